/* A compiler would take seconds for each language, so these run the generators' tables from memory,
 * through the runtime's own code. */
#include "tests/support/random_languages.h"

#include "harness/fuzz/readers/readers.h"
#include "harness/fuzz/target/protocol.h"
#include "harness/session/equality.h"
#include "lr/catalog.h"
#include "lr/fast.h"
#include "runtime/recovery/cpct.h"
#include "runtime/recovery/escape.h"
#include "runtime/recovery/panic.h"
#include "runtime/recovery/smart.h"
#include "runtime/recovery/stop.h"
#include "runtime/steps/step_machine.h"
#include "tests/support/earley.h"
#include "tests/support/naive_scanner.h"
#include "tests/support/random_grammar.h"
#include "tests/support/random_lexicon.h"

enum {
    CHOOSING_BYTES = 4,
    DRAWN_INPUTS = 6, /* besides the fuzzer's own */
    MOST_TOKENS = 24,
    REPAIR_STEPS = 3000,
    DRAWN_TEXT_BYTES = 30
};

static pm_random take_choice(const char **bytes, size_t *size) {
    const size_t taken = PM_MIN(*size, CHOOSING_BYTES);
    const pm_random random = pm_random_new(input_hash(*bytes, taken), 0);
    *bytes += taken;
    *size -= taken;
    return random;
}

/* ---- Grammars ---- */

typedef pm_verdict recovery(const pm_lr_machine *machine, const pm_request *request,
                            pm_result *result);

typedef struct parsers {
    const pm_grammar *grammar;
    const pm_vocabulary *vocabulary;
    bool is_exact;
    const pm_lr_machine *dense;
    const pm_lr_machine *other;   /* the same automaton in any layout */
    const pm_step_machine *steps; /* or NULL */
} parsers;

static uint32_t earley_error_of(const parsers *self, const pm_tokens *tokens) {
    return earley_first_error(self->grammar, tokens->kinds, tokens->count - 1);
}

static bool is_valid_repair(pm_pool *pool, const parsers *self, const pm_tokens *tokens,
                            const pm_edits *edits) {
    pm_tokens repaired = {.kinds = PM_NEW_ARRAY(pool, pm_token_kind, tokens->count + edits->count)};
    for (pm_token_index token = 0; token < tokens->count; token++) {
        bool is_kept = true;
        for (uint32_t i = 0; i < edits->count; i++) {
            if (edits->items[i].token == token && edits->items[i].kind == PM_EDIT_INSERT) {
                repaired.kinds[repaired.count++] = edits->items[i].inserted;
            } else if (edits->items[i].token == token) {
                is_kept = false;
            }
        }
        if (is_kept) {
            repaired.kinds[repaired.count++] = tokens->kinds[token];
        }
    }
    return earley_error_of(self, &repaired) == EARLEY_ACCEPTED;
}

static void release_result(void *result) {
    pm_result_release(result);
}

static pm_result *result_in(pm_pool *pool) {
    pm_result *result = PM_NEW(pool, pm_result);
    pm_pool_on_delete(pool, release_result, result);
    return result;
}

static const char *flaw_of_recovery(pm_pool *pool, const parsers *self, const pm_request *request,
                                    recovery *recover, bool repairs) {
    pm_result *dense = result_in(pool);
    pm_result *other = result_in(pool);
    const pm_verdict verdict = recover(self->dense, request, dense);
    if (recover(self->other, request, other) != verdict ||
        first_different_error(&dense->errors, &other->errors) != NO_DIFFERENCE ||
        first_different_edit(&dense->edits, &other->edits) != NO_DIFFERENCE ||
        first_different_node(&dense->tree, &other->tree) != NO_DIFFERENCE) {
        return "two layouts of one table parse or recover differently";
    }
    const uint32_t error = verdict == PM_REJECTED ? dense->errors.items[0].token : EARLEY_ACCEPTED;
    if ((self->is_exact || verdict == PM_ACCEPTED) &&
        error != earley_error_of(self, request->tokens)) {
        return "an LR parser and Earley's differ in the verdict or the first error";
    }
    if (self->is_exact && repairs && !is_valid_repair(pool, self, request->tokens, &dense->edits)) {
        return "Earley's parser rejects a repair";
    }
    if (recover == pm_recover_stop && self->steps != NULL) {
        pm_result *stepped = result_in(pool);
        const bool accepts = pm_step_accepts(&self->steps->tables, request, stepped);
        if (accepts != (verdict == PM_ACCEPTED) ||
            (accepts && first_different_node(&dense->tree, &stepped->tree) != NO_DIFFERENCE)) {
            return "a step machine differs from the table that it abridges";
        }
    }
    return NULL;
}

static const char *flaw_of_parses(pm_pool *pool, const parsers *self, const random_input *input) {
    static recovery *const recoveries[] = {pm_recover_stop, pm_recover_panic, pm_recover_escape,
                                           pm_recover_cpct, pm_recover_smart};
    pm_request request = request_for_input(self->vocabulary, input);
    request.build_tree = true;
    request.max_steps = REPAIR_STEPS;
    const char *flaw = NULL;
    for (size_t i = 0; i < PM_COUNT_OF(recoveries) && flaw == NULL; i++) {
        const bool repairs = recoveries[i] != pm_recover_stop && recoveries[i] != pm_recover_panic;
        flaw = flaw_of_recovery(pool, self, &request, recoveries[i], repairs);
    }
    return flaw;
}

static const char *try_grammar(pm_pool *pool, const char *bytes, size_t size) {
    static const char *const methods[] = {"lalr", "slr", "lr1"};
    pm_random random = take_choice(&bytes, &size);
    grammar_recipe recipe = {.most_productions = 2 + pm_random_below(&random, 5)};
    recipe.most_terminals = 2 + pm_random_below(&random, 9);
    recipe.ebnf = pm_random_percent(&random, 60);
    recipe.mostly_ll = pm_random_percent(&random, 60);
    pm_generator *generator = random_grammar(pool, &random, recipe);
    const char *name = methods[pm_random_below(&random, PM_COUNT_OF(methods))];
    const pm_lr_method *method = pm_lr_method_find(name);
    const pm_lr_layout *layout = &pm_lr_layouts[pm_random_below(&random, pm_lr_layout_count)];
    parsers self = {generator->grammar, vocabulary_of(pool, generator->grammar),
                    .dense = pm_lr_machine_for(generator, name, "dense"),
                    .other = pm_lr_machine_for(generator, name, layout->name)};
    if (self.dense == NULL || self.other == NULL) {
        return NULL;
    }
    self.is_exact = pm_lr_fit_for(generator, method, layout).level == PM_FIT_EXACT;
    const pm_step_source source = pm_lr_step_source(pool, pm_lr_automaton_for(generator, method));
    self.steps = pm_step_machine_of_reach(pool, &source, true, pm_random_below(&random, 3));
    pm_index_list kinds = {0};
    for (size_t i = 0; i < size && i < MOST_TOKENS; i++) {
        PM_PUSH(pool, &kinds, 1 + (unsigned char)bytes[i] % (self.grammar->terminal_count - 2));
    }
    const random_input given = input_of_kinds(pool, self.grammar, kinds);
    const char *flaw = flaw_of_parses(pool, &self, &given);
    for (uint32_t i = 0; i < DRAWN_INPUTS && flaw == NULL; i++) {
        const random_input drawn = random_near_sentence(pool, &random, generator, 2 + 2 * i, i % 3);
        flaw = flaw_of_parses(pool, &self, &drawn);
    }
    return flaw;
}

const char *fuzz_random_grammar(const char *bytes, size_t size) {
    return reader_try_once(try_grammar, bytes, size);
}

/* ---- Scanners ---- */

const char *flaw_of_first_match(const pm_scanner_work *work, const char *text, uint32_t length) {
    const pm_dfa *dfa = &work->dfa;
    pm_dfa_state_id state = dfa->roots.items[PM_ROOT_TEXT_START];
    pm_symbol_id terminal = PM_TERMINAL_NONE;
    pm_offset reach = 0;
    for (pm_offset at = 0; at < length; at++) {
        state = pm_dfa_step(dfa, state, (unsigned char)text[at]);
        if (dfa->actions[state] != PM_SCAN_NO_MATCH) {
            terminal = pm_scanner_terminal(work, dfa->actions[state]);
            reach = at + 1;
        }
    }
    const naive_match match = naive_match_at(&work->grammar->lexicon, text, length, 0);
    if (terminal != match.terminal) {
        return "the automaton and the naive scanner match different tokens";
    }
    /* The DFA takes a run of ignored characters at once. */
    return (match.rule != NULL || match.is_error) && reach != match.reach
               ? "the automaton and the naive scanner match texts of different lengths"
               : NULL;
}

static const char *try_scanner(pm_pool *pool, const char *bytes, size_t size) {
    pm_random random = take_choice(&bytes, &size);
    const bool is_like_a_language = pm_random_percent(&random, 20);
    const pm_grammar *grammar = random_lexicon_grammar(pool, &random, is_like_a_language);
    pm_diagnostics diagnostics = {.pool = pool};
    const pm_scanner_work *work = pm_scanner_work_new(pool, grammar, &diagnostics);
    if (work == NULL) {
        return reader_flaw_of_diagnostics(&diagnostics, true);
    }
    const char *flaw = NULL;
    for (uint32_t i = 0; i < DRAWN_INPUTS && flaw == NULL; i++) {
        /* The fuzzer's bytes follow a beginning that the lexicon can read. */
        pm_text text = random_lexical_text(pool, &random, &grammar->lexicon,
                                           i * DRAWN_TEXT_BYTES / DRAWN_INPUTS);
        pm_text_add_bytes(&text, bytes, PM_MIN(size, DRAWN_TEXT_BYTES));
        if (text.length > 0) {
            flaw =
                flaw_of_first_match(work, text.data, (uint32_t)PM_MIN(text.length, NAIVE_MAX_TEXT));
        }
    }
    return flaw;
}

const char *fuzz_random_scanner(const char *bytes, size_t size) {
    return reader_try_once(try_scanner, bytes, size);
}
