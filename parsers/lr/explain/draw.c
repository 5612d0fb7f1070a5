#include "lr/explain/draw.h"

#include "lr/explain/item_sets.h"
#include "lr/wording.h"
#include "support/dot.h"

/* A larger state shows its kernel and its empty rules alone, as the rest follows from those. */
enum {
    MOST_ITEMS_IN_FULL = 12,
    MOST_SHOWN_LOOKAHEADS = 8
};

static void add_item(pm_pool *scratch, const pm_lr_item_sets *sets, pm_lr_state state,
                     pm_lr_item item, pm_text *out) {
    const pm_bnf *bnf = sets->automaton->bnf;
    pm_dot_add_text(out, pm_lr_item_text(scratch, bnf, item.rule, item.dot));
    const pm_bitset lookahead = pm_lr_item_sets_lookahead(sets, state, item);
    if (lookahead.word_count != 0) {
        pm_text_add(out, "  / ");
        pm_dot_add_text(out,
                        pm_lr_terminals_text(scratch, bnf, lookahead, " ", MOST_SHOWN_LOOKAHEADS));
    }
    pm_text_add(out, "\\l");
}

static void add_state(pm_pool *scratch, pm_lr_item_sets *sets, pm_lr_state state, pm_text *out) {
    const pm_bnf *bnf = sets->automaton->bnf;
    const pm_lr_node *node = &sets->automaton->states.items[state];
    const pm_lr_item_list items = pm_lr_item_sets_items(sets, state);
    pm_text_format(out, "  s%u [label=\"%u\\n", state, state);
    uint32_t left_out = 0;
    for (uint32_t i = 0; i < items.count; i++) {
        if (i < node->kernel_count || items.count <= MOST_ITEMS_IN_FULL ||
            pm_lr_next_symbol(bnf, items.items[i]) == PM_NO_SYMBOL) {
            add_item(scratch, sets, state, items.items[i], out);
        } else {
            left_out++;
        }
    }
    if (left_out > 0) {
        pm_text_format(out, "and %u items of the closure\\l", left_out);
    }
    if (node->conflicts.word_count != 0) {
        pm_text_add(out, "conflict on ");
        pm_dot_add_text(
            out, pm_lr_terminals_text(scratch, bnf, node->conflicts, " ", MOST_SHOWN_LOOKAHEADS));
        pm_text_add(out, "\\l");
    }
    const bool accepts =
        pm_lr_action_of(node, pm_grammar_eof(bnf->grammar)).operation == PM_LR_ACCEPT;
    pm_text_format(out, "\"%s%s];\n", accepts ? ", peripheries=2" : "",
                   node->conflicts.word_count != 0 ? ", color=red" : "");
}

static void add_edges(pm_pool *scratch, const pm_lr_automaton *automaton, pm_lr_state state,
                      pm_text *out) {
    const pm_lr_node *node = &automaton->states.items[state];
    for (uint32_t i = 0; i < node->transition_count; i++) {
        const pm_lr_transition transition = node->transitions[i];
        if (transition.target != PM_LR_ACCEPTING) {
            pm_text_format(out, "  s%u -> s%u [label=\"", state, transition.target);
            pm_dot_add_text(out, pm_lr_symbol_text(scratch, automaton->bnf, transition.symbol));
            pm_text_add(out, i < node->shift_count ? "\"];\n" : "\", style=dashed];\n");
        }
    }
}

const char *pm_lr_draw(pm_generator *generator, const char *name, pm_text *out) {
    const pm_lr_method *method = NULL;
    const char *problem = pm_lr_method_choose(generator, name, &method);
    if (problem != NULL) {
        return problem;
    }
    pm_pool *pool = pm_pool_child(generator->pool);
    pm_lr_item_sets sets = pm_lr_item_sets_new(pool, generator, method);
    pm_text_format(out,
                   "digraph %s {\n  rankdir=LR;\n  node [fontname=\"Helvetica\", shape=box];\n"
                   "  edge [fontname=\"Helvetica\"];\n",
                   method->name);
    for (pm_lr_state state = 0; state < sets.automaton->states.count; state++) {
        pm_pool *scratch = pm_pool_child(pool);
        add_state(scratch, &sets, state, out);
        add_edges(scratch, sets.automaton, state, out);
        pm_pool_delete(scratch);
    }
    pm_text_add(out, "}\n");
    pm_pool_delete(pool);
    return NULL;
}
