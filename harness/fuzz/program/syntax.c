#include "harness/fuzz/program/syntax.h"

#include "corpus/generate/mode_writer.h"
#include "corpus/generate/token_text.h"
#include "emit/c_writer.h"
#include "harness/fuzz/target/linked.h"
#include "lr/catalog.h"
#include "runtime/recovery/shared/search_budget.h"
#include "scanner/automaton.h"
#include "support/limits.h"

enum {
    DRAWN_TEXTS = 6, /* for each token class, besides its samples */
    LONGEST_TEXT = 40,
    MOST_ACTIONS = 400000,
    MOST_AUTOMATON_CELLS = 400000
};

typedef struct ragged_list {
    pm_index_list starts;
    pm_index_list items;
} ragged_list;

static void begin_row(pm_pool *pool, ragged_list *self) {
    PM_PUSH(pool, &self->starts, self->items.count);
}

static void add_list(pm_text *out, const char *name, pm_index_list values) {
    pm_c_add_array(out, "uint32_t", name, values.items, values.count);
}

static void add_ragged(pm_text *out, const char *name, ragged_list *rows) {
    begin_row(out->pool, rows);
    add_list(out, pm_format(out->pool, "%s_starts", name), rows->starts);
    add_list(out, pm_format(out->pool, "%s_items", name), rows->items);
}

static pm_string_list texts_of(pm_pool *pool, speller *spelling, const pm_grammar *grammar,
                               pm_token_kind kind) {
    pm_string_list texts = {0};
    const char *sample = kind != PM_TERMINAL_NONE && kind != pm_grammar_eof(grammar)
                             ? speller_sample(spelling, kind)
                             : NULL;
    if (sample == NULL) {
        return texts;
    }
    PM_PUSH(pool, &texts, sample);
    pm_random random = pm_random_new(1, kind);
    for (int i = 0; i < DRAWN_TEXTS && grammar->symbols.items[kind].spelling == NULL; i++) {
        pm_text drawn = pm_text_new(pool);
        if (speller_draw(spelling, kind, &random, &drawn) && drawn.length <= LONGEST_TEXT &&
            strlen(drawn.data) == drawn.length) {
            PM_PUSH(pool, &texts, drawn.data);
        }
    }
    return texts;
}

static void add_texts(const session *run, speller *spelling, pm_text *out) {
    const pm_grammar *grammar = run->lang->grammar;
    pm_index_list starts = {0};
    pm_index_list restricts = {0};
    pm_index_list clings_left = {0};
    pm_index_list clings_right = {0};
    uint32_t count = 0;
    pm_text_add(out, "static const char *const texts[] = {\n");
    for (pm_symbol_id kind = 0; kind < grammar->terminal_count; kind++) {
        const pm_string_list texts = texts_of(out->pool, spelling, grammar, (pm_token_kind)kind);
        PM_PUSH(out->pool, &starts, count);
        for (uint32_t i = 0; i < texts.count; i++, count++) {
            pm_c_add_string(out, texts.items[i], strlen(texts.items[i]));
            pm_text_add(out, ",\n");
        }
        const token_reading reading =
            texts.count > 0 && speller_modes(spelling) != NULL
                ? mode_writer_read(speller_modes(spelling), kind, texts.items[0])
                : (token_reading){0};
        PM_PUSH(out->pool, &clings_left, reading.is_token && !reading.takes_blank_before);
        PM_PUSH(out->pool, &clings_right, reading.is_token && !reading.takes_blank_after);
        PM_PUSH(out->pool, &restricts,
                grammar->symbols.items[kind].precedence > 0 ||
                    pm_bitset_has(run->lang->generator->analysis->greedy, kind));
    }
    PM_PUSH(out->pool, &starts, count);
    pm_text_add(out, "NULL};\n");
    add_list(out, "text_starts", starts);
    add_list(out, "restricts", restricts);
    add_list(out, "clings_left", clings_left);
    add_list(out, "clings_right", clings_right);
}

static bool is_derivable(const pm_bnf *bnf, const pm_rule *rule) {
    for (uint32_t i = 0; i < rule->length; i++) {
        if (bnf->symbols.items[rule->right[i]].shortest == PM_UNDERIVABLE) {
            return false;
        }
    }
    return true;
}

static void add_rules(const pm_bnf *bnf, pm_text *out) {
    pm_pool *pool = out->pool;
    pm_index_list lefts = {0};
    ragged_list symbols = {0};
    for (pm_rule_id id = 0; id < bnf->rules.count; id++) {
        const pm_rule *rule = &bnf->rules.items[id];
        PM_PUSH(pool, &lefts, rule->left);
        begin_row(pool, &symbols);
        for (uint32_t i = 0; i < rule->length; i++) {
            PM_PUSH(pool, &symbols.items, rule->right[i]);
        }
    }
    ragged_list rules = {0};
    for (pm_symbol_id id = 0; id < bnf->symbols.count; id++) {
        const pm_bnf_symbol *symbol = &bnf->symbols.items[id];
        begin_row(pool, &rules);
        if (symbol->rules.count == 0 || symbol->shortest == PM_UNDERIVABLE) {
            continue;
        }
        PM_PUSH(pool, &rules.items, symbol->shortest_rule);
        for (uint32_t i = 0; i < symbol->rules.count; i++) {
            const pm_rule_id rule = symbol->rules.items[i];
            if (rule != symbol->shortest_rule && is_derivable(bnf, &bnf->rules.items[rule])) {
                PM_PUSH(pool, &rules.items, rule);
            }
        }
    }
    add_list(out, "rule_lefts", lefts);
    add_ragged(out, "rule_symbols", &symbols);
    add_ragged(out, "symbol_rules", &rules);
}

/* Returns the state's default action. */
static uint32_t list_actions(pm_pool *pool, const pm_lr_automaton *automaton,
                             const pm_lr_node *state, pm_index_list *pairs) {
    const uint32_t first_reduction = automaton->states.count;
    const pm_rule_id usual = pm_lr_default_rule(state);
    for (pm_symbol_id terminal = 1; terminal < automaton->bnf->terminal_count; terminal++) {
        const pm_lr_action action = pm_lr_action_of(state, terminal);
        if (action.operation == PM_LR_ERROR ||
            (action.operation == PM_LR_REDUCE && action.target == usual)) {
            continue;
        }
        PM_PUSH(pool, pairs, terminal);
        PM_PUSH(pool, pairs,
                action.operation == PM_LR_SHIFT    ? action.target
                : action.operation == PM_LR_ACCEPT ? first_reduction
                                                   : first_reduction + action.target);
    }
    for (uint32_t i = state->shift_count; i < state->transition_count; i++) {
        PM_PUSH(pool, pairs, state->transitions[i].symbol);
        PM_PUSH(pool, pairs, state->transitions[i].target);
    }
    return usual != 0 ? first_reduction + usual : 0;
}

/* Returns the number of states. */
static uint32_t add_table(const pm_lr_automaton *automaton, pm_text *out) {
    pm_pool *pool = out->pool;
    ragged_list actions = {0};
    pm_index_list defaults = {0};
    for (pm_lr_state state = 0; state < automaton->states.count; state++) {
        begin_row(pool, &actions);
        PM_PUSH(pool, &defaults,
                list_actions(pool, automaton, &automaton->states.items[state], &actions.items));
        if (actions.items.count / 2 > MOST_ACTIONS) {
            actions.starts.count = actions.items.count = defaults.count = 0;
            break;
        }
    }
    add_ragged(out, "actions", &actions);
    add_list(out, "default_actions", defaults);
    return defaults.count;
}

/* Shortest paths to a match, by relaxing all transitions until nothing changes. */
static pm_index_list distances_of(pm_pool *pool, const pm_dfa *dfa, pm_index_list kinds) {
    pm_index_list distances = {0};
    for (pm_dfa_state_id state = 0; state < kinds.count; state++) {
        PM_PUSH(pool, &distances,
                kinds.items[state] != 0                   ? 0
                : dfa->actions[state] != PM_SCAN_NO_MATCH ? NO_TOKEN_DISTANCE
                                                          : 2 * NO_TOKEN_DISTANCE);
    }
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (pm_dfa_state_id state = kinds.count; state-- > 1;) {
            for (uint32_t byte = 0; byte < PM_BYTE_COUNT; byte++) {
                const uint32_t through = distances.items[pm_dfa_step(dfa, state, byte)] + 1;
                has_changed |= through < distances.items[state];
                distances.items[state] = PM_MIN(distances.items[state], through);
            }
        }
    }
    return distances;
}

/* The class of the text's end has no byte, and leads nowhere here. */
static void add_automaton(const pm_scanner_work *work, pm_text *out) {
    pm_pool *pool = out->pool;
    if (work == NULL ||
        (uint64_t)work->dfa.state_count * work->dfa.class_count > MOST_AUTOMATON_CELLS) {
        pm_text_add(out, "const linked_automaton fuzz_automaton = {0};\n");
        return;
    }
    const pm_dfa *dfa = &work->dfa;
    pm_index_list class_of = {0};
    ragged_list class_bytes = {0};
    pm_index_list next = {0};
    pm_index_list kinds = {0};
    pm_index_list starts = {0};
    for (uint32_t byte = 0; byte < PM_BYTE_COUNT; byte++) {
        PM_PUSH(pool, &class_of, dfa->class_of[byte]);
    }
    for (uint32_t each = 0; each < dfa->class_count; each++) {
        begin_row(pool, &class_bytes);
        for (uint32_t byte = 0; byte < PM_BYTE_COUNT; byte++) {
            if (dfa->class_of[byte] == each) {
                PM_PUSH(pool, &class_bytes.items, byte);
            }
        }
    }
    add_ragged(out, "class_bytes", &class_bytes);
    for (pm_dfa_state_id state = 0; state < dfa->state_count; state++) {
        for (uint32_t each = 0; each < dfa->class_count; each++) {
            const bool has_bytes =
                class_bytes.starts.items[each] < class_bytes.starts.items[each + 1];
            PM_PUSH(pool, &next, has_bytes ? pm_dfa_row(dfa, state)[each] : PM_DFA_DEAD);
        }
        const pm_scan_action_id action = dfa->actions[state];
        const pm_symbol_id kind =
            action != PM_SCAN_NO_MATCH ? pm_scanner_terminal(work, action) : PM_NO_SYMBOL;
        const pm_special_action *special = pm_scanner_special(work, action);
        const bool is_error = special != NULL && special->rule->error != NULL;
        PM_PUSH(pool, &kinds, kind != PM_NO_SYMBOL && !is_error ? kind : 0);
    }
    for (pm_mode_id mode = 0; mode < pm_scanner_mode_count(work); mode++) {
        PM_PUSH(pool, &starts, pm_scanner_start(work, mode, PM_SCAN_WITHIN_LINE));
    }
    add_list(out, "class_of", class_of);
    add_list(out, "next_states", next);
    add_list(out, "start_states", starts);
    add_list(out, "state_kinds", kinds);
    add_list(out, "distances", distances_of(pool, dfa, kinds));
    pm_text_format(out,
                   "const linked_automaton fuzz_automaton = {\n"
                   "    %u, class_of, {class_bytes_starts, class_bytes_items}, next_states,\n"
                   "    %u, start_states, state_kinds, distances};\n",
                   dfa->class_count, starts.count);
}

static const char *separator_of(speller *spelling) {
    static const char *const blanks[] = {" ", "\n", "\t"};
    for (size_t i = 0; i < PM_COUNT_OF(blanks); i++) {
        if (speller_skips(spelling, blanks[i])) {
            return blanks[i];
        }
    }
    return "";
}

void syntax_add_definition(const session *run, pm_text *out) {
    const pm_grammar *grammar = run->lang->grammar;
    const pm_lr_automaton *automaton =
        pm_lr_automaton_for(run->lang->generator, pm_lr_method_find("lalr1"));
    speller *spelling = speller_new(out->pool, grammar, run->scanner);
    add_texts(run, spelling, out);
    add_automaton(run->lang->generator->scanner, out);
    add_rules(automaton->bnf, out);
    const uint32_t state_count = add_table(automaton, out);
    pm_text_format(out,
                   "const linked_syntax fuzz_syntax = {\n"
                   "    .terminal_count = %u, .start = %u, .rule_lefts = rule_lefts,\n"
                   "    .rule_symbols = {rule_symbols_starts, rule_symbols_items},\n"
                   "    .symbol_rules = {symbol_rules_starts, symbol_rules_items},\n"
                   "    .text_starts = text_starts, .texts = texts, .restricts = restricts,\n"
                   "    .clings_left = clings_left, .clings_right = clings_right,\n"
                   "    .state_count = %u, .actions = {actions_starts, actions_items},\n"
                   "    .default_actions = default_actions,\n"
                   "    .search_budget = %d, .search_budget_per_token = %d, .separator = ",
                   grammar->terminal_count, grammar->start, state_count,
                   PM_MAX((int)PM_SEARCH_STEPS_PER_FILE, (int)PM_MAX_BACKTRACK_STEPS),
                   PM_MAX((int)PM_SEARCH_STEPS_PER_TOKEN, (int)PM_MAX_BACKTRACK_STEPS_PER_TOKEN));
    const char *separator = separator_of(spelling);
    pm_c_add_string(out, separator, strlen(separator));
    const pm_scanner_work *scanner = run->lang->generator->scanner;
    pm_text_format(out, ",\n    .has_modes = %d};\n", scanner != NULL && scanner->has_modes);
}
