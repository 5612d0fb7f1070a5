/* SLR(1) (DeRemer, "Simple LR(k) Grammars", 1971): the LR(0) automaton, in which a rule for X is
 * reduced on Follow(X), whatever the context. */
#include "lr/construct.h"

const pm_lr_automaton *pm_slr_build(pm_pool *pool, const pm_lr_automaton *lr0) {
    const pm_bnf *bnf = lr0->bnf;
    pm_lr_automaton *automaton = pm_lr_automaton_copy(pool, lr0);
    for (pm_lr_state state = 0; state < automaton->states.count; state++) {
        pm_lr_node *node = &automaton->states.items[state];
        pm_lr_reduction *reductions = pm_lr_own_reductions(pool, node);
        for (uint32_t i = 0; i < node->reduction_count; i++) {
            const pm_symbol_id left = bnf->rules.items[reductions[i].rule].left;
            reductions[i].lookahead = bnf->symbols.items[left].follow;
        }
    }
    return automaton;
}
