/* The LR recoveries on tables in memory, with an Earley recogniser as the judge. */
#include "tests/support/testing.h"

#include "harness/session/parsing.h"
#include "lr/catalog.h"
#include "runtime/recovery/cpct.h"
#include "runtime/recovery/cpct/cpct_search.h"
#include "runtime/recovery/escape.h"
#include "runtime/recovery/panic.h"
#include "runtime/recovery/shared/search_budget.h"
#include "runtime/recovery/smart.h"
#include "tests/support/earley.h"
#include "tests/support/random_grammar.h"

enum {
    DEAREST_REPAIR = 3,
    LONGEST_INPUT = 64
};

static pm_lr_recovery *const repairing[] = {pm_recover_escape, pm_recover_cpct, pm_recover_smart};

static pm_generator *random_lalr_grammar(pm_pool *pool, pm_random *random) {
    const pm_strategy_list strategies = pm_strategies(pool);
    const pm_strategy *dense = pm_strategy_find(&strategies, "lalr-dense");
    for (;;) {
        pm_generator *generator = random_grammar(pool, random, (grammar_recipe){3, 4, true, true});
        /* A greedy token would make the table's language smaller than the judge's. */
        if (generator->grammar->exprs.count >= 10 &&
            dense->assess(dense, generator).level == PM_FIT_EXACT) {
            bool has_greedy = false;
            PM_FOR_EACH_BIT(terminal, generator->analysis->greedy) {
                has_greedy = true;
            }
            if (!has_greedy) {
                return generator;
            }
        }
    }
}

static void add_edit_text(pm_text *out, pm_edit edit) {
    pm_text_format(out, "%c%u:%u ", "-+^"[edit.kind], edit.token, edit.inserted);
}

/* Tries every script of inserts, deletes and shifts, as the paper defines a repair. */
typedef struct brute_force {
    pm_pool *pool;
    const pm_grammar *grammar;
    const pm_tokens *input;
    pm_token_kind repaired[LONGEST_INPUT];
    pm_text script;
    pm_token_index furthest;
    pm_string_list best;
} brute_force;

static void note_success(brute_force *self, uint32_t length, pm_token_index next) {
    const uint32_t rest = self->input->count - 1 - next;
    memcpy(self->repaired + length, self->input->kinds + next, rest * sizeof(pm_token_kind));
    const uint32_t error = earley_first_error(self->grammar, self->repaired, length + rest);
    const pm_token_index reach =
        error == EARLEY_ACCEPTED ? self->input->count : next + error - length;
    if (reach > self->furthest) {
        self->furthest = reach;
        self->best.count = 0;
    }
    if (reach == self->furthest) {
        PM_PUSH(self->pool, &self->best, pm_format(self->pool, "%s", self->script.data));
    }
}

static void explore(brute_force *self, uint32_t length, pm_token_index next, uint32_t shifts,
                    bool has_just_deleted, uint32_t edits_left) {
    const uint32_t error = earley_first_error(self->grammar, self->repaired, length);
    const bool is_at_end = next == self->input->count - 1;
    if (error < length) {
        return;
    }
    if (shifts == PM_CPCT_SHIFTS || (is_at_end && error == EARLEY_ACCEPTED)) {
        note_success(self, length, next);
        return;
    }
    if (!is_at_end) {
        self->repaired[length] = self->input->kinds[next];
        explore(self, length + 1, next + 1, shifts + 1, false, edits_left);
    }
    const size_t script_length = self->script.length;
    for (pm_token_kind kind = 1;
         edits_left > 0 && !has_just_deleted && kind < pm_grammar_eof(self->grammar); kind++) {
        add_edit_text(&self->script, (pm_edit){PM_EDIT_INSERT, next, kind});
        self->repaired[length] = kind;
        explore(self, length + 1, next, 0, false, edits_left - 1);
        pm_text_truncate(&self->script, script_length);
    }
    if (edits_left > 0 && !is_at_end) {
        add_edit_text(&self->script, (pm_edit){PM_EDIT_DELETE, next, 0});
        explore(self, length, next + 1, 0, true, edits_left - 1);
        pm_text_truncate(&self->script, script_length);
    }
}

static void keep_repairs(pm_recovery_parser *parser, void *repairs) {
    *(pm_cpct_repairs *)repairs = pm_cpct_search(parser);
}

static int by_text(const void *one, const void *other) {
    return strcmp(*(const char *const *)one, *(const char *const *)other);
}

static const char *as_set(pm_pool *pool, pm_string_list scripts) {
    pm_text all = pm_text_new(pool);
    if (scripts.count > 1) {
        qsort((void *)scripts.items, scripts.count, sizeof *scripts.items, by_text);
    }
    for (uint32_t i = 0; i < scripts.count; i++) {
        pm_text_format(&all, "%s| ", scripts.items[i]);
    }
    return all.data;
}

/* Returns the cost of the repairs, or 0 if the input is valid or brute force found none. */
static uint32_t compare_with_brute_force(pm_pool *pool, pm_generator *generator,
                                         const random_input *input) {
    const pm_grammar *grammar = generator->grammar;
    const uint32_t length = input->tokens.count - 1;
    const uint32_t error = earley_first_error(grammar, input->tokens.kinds, length);
    if (error == EARLEY_ACCEPTED || length + DEAREST_REPAIR >= LONGEST_INPUT) {
        return 0;
    }
    brute_force oracle = {pool, grammar, &input->tokens, {0}, pm_text_new(pool), 0, {0}};
    memcpy(oracle.repaired, input->tokens.kinds, error * sizeof(pm_token_kind));
    for (uint32_t cost = 1; cost <= DEAREST_REPAIR && oracle.best.count == 0; cost++) {
        explore(&oracle, error, error, 0, false, cost);
    }
    pm_cpct_repairs repairs = {0};
    const pm_request request = request_for_input(vocabulary_of(pool, grammar), input);
    pm_recovery_parse(
        pm_lr_machine_for(generator, "lalr", "dense"), &request, result_new(pool),
        (pm_recovery_plan){.handle = keep_repairs, .context = &repairs, .stops = true});
    pm_string_list found = {0};
    for (uint32_t i = 0; i < repairs.count && repairs.cost <= DEAREST_REPAIR; i++) {
        pm_text script = pm_text_new(pool);
        for (uint32_t e = 0; e < repairs.cost; e++) {
            add_edit_text(&script, repairs.edits.items[i * repairs.cost + e]);
        }
        PM_PUSH(pool, &found, script.data);
    }
    free(repairs.edits.items);
    assert_string_equal(as_set(pool, found), as_set(pool, oracle.best));
    return found.count > 0 ? repairs.cost : 0;
}

static void cpct_finds_just_the_repairs_of_brute_force(void **state) {
    uint32_t by_cost[DEAREST_REPAIR + 1] = {0};
    for (uint64_t seed = 0; seed < 40; seed++) {
        pm_pool *pool = pm_pool_child(*state);
        pm_random random = pm_random_new(seed, 0);
        pm_generator *generator = random_lalr_grammar(pool, &random);
        for (uint32_t round = 0; round < 16; round++) {
            const random_input input =
                random_near_sentence(pool, &random, generator, 2 + round / 2, 1 + round % 4);
            by_cost[compare_with_brute_force(pool, generator, &input)]++;
        }
        pm_pool_delete(pool);
    }
    assert_true(by_cost[1] > 100 && by_cost[2] > 50 && by_cost[3] > 10);
}

static const pm_result *recover(pm_pool *pool, pm_generator *generator, const char *layout,
                                pm_lr_recovery *recovery, const random_input *input) {
    pm_request request = request_for_input(vocabulary_of(pool, generator->grammar), input);
    request.build_tree = true;
    pm_result *result = result_new(pool);
    assert_int_not_equal(recovery(pm_lr_machine_for(generator, "lalr", layout), &request, result),
                         PM_OUT_OF_MEMORY);
    return result;
}

static const char *edits_text(pm_pool *pool, const pm_result *result) {
    pm_text text = pm_text_new(pool);
    for (uint32_t i = 0; i < result->edits.count; i++) {
        add_edit_text(&text, result->edits.items[i]);
    }
    return text.data;
}

static void check_repair(pm_pool *pool, pm_generator *generator, pm_lr_recovery *recovery,
                         const random_input *input) {
    const pm_grammar *grammar = generator->grammar;
    const pm_result *result = recover(pool, generator, "dense", recovery, input);
    const uint32_t error =
        earley_first_error(grammar, input->tokens.kinds, input->tokens.count - 1);
    assert_int_equal(result->errors.count > 0 ? result->errors.items[0].token : EARLEY_ACCEPTED,
                     error);
    pm_token_kind *leaves = PM_NEW_ARRAY(pool, pm_token_kind, result->tree.count);
    uint32_t count = 0;
    for (pm_node_index i = 0; i < result->tree.count; i++) {
        if (pm_grammar_is_terminal(grammar, result->tree.nodes[i].symbol)) {
            leaves[count++] = (pm_token_kind)result->tree.nodes[i].symbol;
        }
    }
    assert_int_equal(earley_first_error(grammar, leaves, count), EARLEY_ACCEPTED);
    assert_string_equal(edits_text(pool, result),
                        edits_text(pool, recover(pool, generator, "packed", recovery, input)));
    assert_string_equal(edits_text(pool, result),
                        edits_text(pool, recover(pool, generator, "list", recovery, input)));
}

static void repairs_are_sentences_and_alike_in_every_layout(void **state) {
    for (uint64_t seed = 0; seed < 20; seed++) {
        pm_pool *pool = pm_pool_child(*state);
        pm_random random = pm_random_new(seed, 1);
        pm_generator *generator = random_lalr_grammar(pool, &random);
        for (uint32_t round = 0; round < 12; round++) {
            const random_input input =
                random_near_sentence(pool, &random, generator, 2 + round, round % 4);
            check_repair(pool, generator, repairing[round % PM_COUNT_OF(repairing)], &input);
        }
        pm_pool_delete(pool);
    }
}

/* Resolved conflicts leave stacks from which one guide for each state would go round for ever. */
static void escape_and_panic_end_with_a_tree_on_any_grammar(void **state) {
    for (uint64_t seed = 0; seed < 40; seed++) {
        pm_pool *pool = pm_pool_child(*state);
        pm_random random = pm_random_new(seed, 2);
        pm_generator *generator =
            random_grammar(pool, &random, (grammar_recipe){4, 3, true, false});
        for (uint32_t round = 0; round < 6; round++) {
            const random_input input = random_near_sentence(pool, &random, generator, 2 + round, 2);
            pm_lr_recovery *recovery = round % 2 == 0 ? pm_recover_escape : pm_recover_panic;
            const pm_tree *tree = &recover(pool, generator, "dense", recovery, &input)->tree;
            assert_true(tree->count > 0);
            assert_int_equal(tree->nodes[tree->count - 1].symbol, generator->grammar->start);
        }
        pm_pool_delete(pool);
    }
}

/* The text is the words, which stand one blank apart. */
static random_input input_of(pm_pool *pool, const pm_generator *generator, const char *words) {
    random_input input = {tokens_of_words(pool, generator->grammar, words), words,
                          (uint32_t)strlen(words)};
    input.tokens.offsets = PM_NEW_ARRAY(pool, pm_offset, input.tokens.count);
    input.tokens.lengths = PM_NEW_ARRAY(pool, uint32_t, input.tokens.count);
    pm_offset at = 0;
    for (pm_token_index token = 0; token < input.tokens.count; token++) {
        input.tokens.offsets[token] = PM_MIN(at, input.length);
        input.tokens.lengths[token] = (uint32_t)strcspn(words + input.tokens.offsets[token], " ");
        at += input.tokens.lengths[token] + 1;
    }
    return input;
}

static void panic_pops_states_and_then_skips_tokens(void **state) {
    pm_generator *generator =
        generator_of_productions(*state, "S = {T ';'}. T = 'a' '=' 'b' | 'c' 'd'.");
    const random_input input = input_of(*state, generator, "a = d d c d ;");
    const pm_result *result = recover(*state, generator, "dense", pm_recover_panic, &input);
    assert_string_equal(edits_text(*state, result), "^0:0 ^1:0 -2:0 -3:0 ");
    assert_int_equal(result->errors.count, 1);
}

static void escape_repairs_the_lectures_example(void **state) {
    pm_generator *generator = generator_of_productions(
        *state, "S = X Y | S X Y. X = 'a' | 'a' 'a' 'b'. Y = 'b' | 'b' 'b' 'a'.");
    const random_input input = input_of(*state, generator, "a a a b");
    const pm_result *result = recover(*state, generator, "dense", pm_recover_escape, &input);
    assert_string_equal(edits_text(*state, result), "+2:2 +2:2 ");
    assert_int_equal(result->errors.count, 1);
    assert_string_equal(pm_errors_message(&result->errors, 0), "\"b b\" inserted");
}

static void twenty_unmatched_brackets_stay_within_the_budget(void **state) {
    pm_generator *generator = generator_of_built_in(*state, "microjava");
    pm_text words = pm_text_new(*state);
    pm_text_add(&words, "program ident { void ident ( ) { ident = ");
    for (int i = 0; i < 20; i++) {
        pm_text_add(&words, "( ");
    }
    pm_text_add(&words, "ident ; } }");
    const random_input input = input_of(*state, generator, words.data);
    for (size_t i = 0; i < PM_COUNT_OF(repairing); i++) {
        const pm_result *result = recover(*state, generator, "dense", repairing[i], &input);
        assert_int_equal(result->errors.count, 1);
        assert_int_equal(result->fallbacks, repairing[i] == pm_recover_cpct);
        assert_int_equal(result->edits.count, 20);
        assert_true(result->search_steps < PM_SEARCH_STEPS_PER_ERROR + 10000);
    }
}

static void any_allocation_may_fail(void **state) {
    pm_generator *generator = generator_of_productions(*state, "S = {'(' S ')' | 'a' ';'}.");
    const random_input input = input_of(*state, generator, "( a ( a ; ) a ; ; a ; a ; ( (");
    pm_request request = request_for_input(vocabulary_of(*state, generator->grammar), &input);
    request.build_tree = true;
    const pm_lr_machine *machine = pm_lr_machine_for(generator, "lalr", "dense");
    for (size_t i = 0; i <= PM_COUNT_OF(repairing); i++) {
        pm_lr_recovery *recovery = i < PM_COUNT_OF(repairing) ? repairing[i] : pm_recover_panic;
        const char *wanted =
            edits_text(*state, recover(*state, generator, "dense", recovery, &input));
        size_t granted = 0;
        for (pm_verdict verdict = PM_OUT_OF_MEMORY; verdict == PM_OUT_OF_MEMORY; granted++) {
            size_t remaining = granted;
            pm_result result = {.allocator = failing_allocator(&remaining)};
            verdict = recovery(machine, &request, &result);
            if (verdict != PM_OUT_OF_MEMORY) {
                assert_string_equal(edits_text(*state, &result), wanted);
            }
            pm_result_release(&result);
        }
        assert_true(granted > 5);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        POOL_TEST(cpct_finds_just_the_repairs_of_brute_force),
        POOL_TEST(repairs_are_sentences_and_alike_in_every_layout),
        POOL_TEST(escape_and_panic_end_with_a_tree_on_any_grammar),
        POOL_TEST(panic_pops_states_and_then_skips_tokens),
        POOL_TEST(escape_repairs_the_lectures_example),
        POOL_TEST(twenty_unmatched_brackets_stay_within_the_budget),
        POOL_TEST(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
