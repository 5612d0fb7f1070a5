#include "harness/workbench/lr_tables.h"

#include "harness/system/output.h"
#include "lr/explain/guides.h"
#include "lr/explain/item_sets.h"
#include "lr/explain/report.h"
#include "lr/wording.h"
#include "reports/render/table.h"

static const char *rule_text(pm_pool *pool, const lr_view *view, pm_rule_id rule) {
    return pm_lr_item_text(pool, view->automaton->bnf, rule, PM_NO_DOT);
}

void lr_rules_add_text(const lr_view *view, pm_text *out) {
    pm_text_add(out, "Rules\n\n");
    for (pm_rule_id rule = 0; rule < view->automaton->bnf->rules.count; rule++) {
        pm_text_format(out, "%4u  %s\n", rule, rule_text(out->pool, view, rule));
    }
}

json_t *lr_rules_to_json(pm_pool *pool, const lr_view *view) {
    json_t *rules = json_array();
    for (pm_rule_id rule = 0; rule < view->automaton->bnf->rules.count; rule++) {
        json_array_append_new(rules, json_of_text(rule_text(pool, view, rule)));
    }
    return rules;
}

static void add_terminals(const lr_view *view, pm_bitset terminals, pm_text *out) {
    PM_FOR_EACH_BIT(terminal, terminals) {
        pm_text_add_char(out, ' ');
        pm_text_add(out, view->symbols[terminal]);
    }
}

/* The terminals on which the reduction is what the parser does. */
static pm_bitset winning_lookahead(pm_pool *pool, const pm_lr_node *node, uint32_t reduction) {
    const pm_bitset won = pm_bitset_copy(pool, node->reductions[reduction].lookahead);
    PM_FOR_EACH_BIT(terminal, won) {
        const pm_lr_action action = pm_lr_action_of(node, terminal);
        if (action.operation != PM_LR_REDUCE || action.target != node->reductions[reduction].rule) {
            pm_bitset_remove(won, terminal);
        }
    }
    return won;
}

static void add_set_line(const lr_view *view, const char *words, pm_bitset set, pm_text *out) {
    if (pm_bitset_count(set) > 0) {
        pm_text_format(out, "      %s on", words);
        add_terminals(view, set, out);
        pm_text_add_char(out, '\n');
    }
}

static void add_state_actions(pm_pool *scratch, const lr_view *view, const pm_lr_node *node,
                              pm_text *out) {
    for (uint32_t i = 0; i < node->transition_count; i++) {
        const pm_lr_transition transition = node->transitions[i];
        if (transition.target == PM_LR_ACCEPTING) {
            pm_text_add(out, "      accept");
        } else {
            pm_text_format(out, "      shift %u", transition.target);
        }
        pm_text_format(out, " on %s\n", view->symbols[transition.symbol]);
    }
    for (uint32_t i = 0; i < node->reduction_count; i++) {
        add_set_line(view, pm_format(scratch, "reduce %u", node->reductions[i].rule),
                     winning_lookahead(scratch, node, i), out);
    }
    add_set_line(view, "error", node->errors, out);
    add_set_line(view, "conflict", node->conflicts, out);
}

void lr_items_add_text(const lr_view *view, pm_text *out) {
    pm_lr_item_sets sets = pm_lr_item_sets_new(out->pool, view->generator, view->method);
    pm_text_format(out, "%s item sets: %u states\n", view->method->title,
                   view->automaton->states.count);
    for (pm_lr_state state = 0; state < view->automaton->states.count; state++) {
        pm_text_format(out, "\nState %u\n", state);
        const pm_lr_item_list items = pm_lr_item_sets_items(&sets, state);
        for (uint32_t i = 0; i < items.count; i++) {
            pm_text_add(out, "  ");
            pm_bnf_add_item(view->automaton->bnf, items.items[i].rule, items.items[i].dot, out);
            const pm_bitset lookahead = pm_lr_item_sets_lookahead(&sets, state, items.items[i]);
            pm_text_add(out, lookahead.word_count != 0 ? "  /" : "");
            add_terminals(view, lookahead, out);
            pm_text_add_char(out, '\n');
        }
        pm_pool *scratch = pm_pool_child(out->pool);
        add_state_actions(scratch, view, &view->automaton->states.items[state], out);
        pm_pool_delete(scratch);
    }
}

/* The strings are shared with `names`, or a large automaton would take gigabytes. */
static json_t *terminals_to_json(const json_t *names, pm_bitset terminals) {
    json_t *list = json_array();
    PM_FOR_EACH_BIT(terminal, terminals) {
        json_array_append(list, json_array_get(names, terminal));
    }
    return list;
}

static json_t *state_to_json(pm_pool *pool, pm_lr_item_sets *sets, const json_t *names,
                             pm_lr_state state) {
    const pm_lr_node *node = &sets->automaton->states.items[state];
    const pm_lr_item_list items = pm_lr_item_sets_items(sets, state);
    json_t *list = json_array();
    for (uint32_t i = 0; i < items.count; i++) {
        const pm_lr_item item = items.items[i];
        const pm_bitset lookahead = pm_lr_item_sets_lookahead(sets, state, item);
        const char *text = pm_lr_item_text(pool, sets->automaton->bnf, item.rule, item.dot);
        json_array_append_new(
            list, json_pack("{s:o, s:I, s:I, s:b, s:o}", "text", json_of_text(text), "rule",
                            (json_int_t)item.rule, "dot", (json_int_t)item.dot, "kernel",
                            i < node->kernel_count, "lookahead",
                            lookahead.word_count != 0 ? terminals_to_json(names, lookahead)
                                                      : json_null()));
    }
    return json_pack("{s:I, s:o, s:o}", "state", (json_int_t)state, "items", list, "conflicts",
                     terminals_to_json(names, node->conflicts));
}

json_t *lr_items_to_json(pm_pool *pool, const lr_view *view) {
    pm_lr_item_sets sets = pm_lr_item_sets_new(pool, view->generator, view->method);
    json_t *names = json_array();
    for (pm_symbol_id terminal = 0; terminal < view->automaton->bnf->terminal_count; terminal++) {
        json_array_append_new(names, json_of_text(view->symbols[terminal]));
    }
    json_t *states = json_array();
    for (pm_lr_state state = 0; state < view->automaton->states.count; state++) {
        json_array_append_new(states, state_to_json(pool, &sets, names, state));
    }
    json_decref(names);
    return states;
}

void lr_guides_add_text(const lr_view *view, pm_text *out) {
    static const table_column columns[] = {{.title = "state", .kind = COLUMN_NUMBER},
                                           {.title = "guide", .kind = COLUMN_CODE}};
    const pm_symbol_id *guides = pm_lr_guides(out->pool, view->automaton);
    table *shown = table_new(out->pool, "guides", "Guide symbols");
    table_add_columns(shown, columns, PM_COUNT_OF(columns));
    for (pm_lr_state state = 0; state < view->automaton->states.count; state++) {
        table_add_text(shown, pm_format(out->pool, "%u", state));
        table_add_text(shown, guides[state] != PM_NO_SYMBOL ? view->symbols[guides[state]] : "-");
    }
    table_write(shown, TABLE_TERMINAL, out);
}

json_t *lr_guides_to_json(pm_pool *pool, const lr_view *view) {
    const pm_symbol_id *guides = pm_lr_guides(pool, view->automaton);
    json_t *list = json_array();
    for (pm_lr_state state = 0; state < view->automaton->states.count; state++) {
        json_array_append_new(list, guides[state] != PM_NO_SYMBOL
                                        ? json_of_text(view->symbols[guides[state]])
                                        : json_null());
    }
    return list;
}

void lr_conflicts_add_text(const lr_view *view, pm_text *out) {
    pm_diagnostics diagnostics = {.pool = out->pool};
    pm_lr_report_conflicts(view->generator, view->method, &diagnostics);
    pm_text_format(out, "%s conflicts: %u shift/reduce, %u reduce/reduce\n%s", view->method->title,
                   view->automaton->shift_reduce, view->automaton->reduce_reduce,
                   diagnostics.list.count > 0 ? "\n" : "");
    add_diagnostics(out, &diagnostics, wants_colour(stdout));
}

json_t *lr_conflicts_to_json(pm_pool *pool, const lr_view *view) {
    pm_diagnostics diagnostics = {.pool = pool};
    pm_lr_report_conflicts(view->generator, view->method, &diagnostics);
    return json_pack("{s:I, s:I, s:o}", "shift_reduce", (json_int_t)view->automaton->shift_reduce,
                     "reduce_reduce", (json_int_t)view->automaton->reduce_reduce, "diagnostics",
                     diagnostics_to_json(&diagnostics, true));
}
