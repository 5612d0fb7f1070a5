/* The precedence of ANTLR's left-recursive rules, in an LR automaton. */
#ifndef PM_LR_OPERANDS_H
#define PM_LR_OPERANDS_H

#include "lr/automaton.h"

/* Whether the rule is an alternative with a binding that begins with its own production. */
bool pm_lr_has_left_operand(const pm_rule *rule);
/* If the rule ends in such an operand, the least binding of the operators in it; otherwise 0. */
uint32_t pm_lr_right_operand_binding(const pm_rule *rule);

/* Takes from a new kernel the operators that bind too loosely for the operand at hand. */
void pm_lr_drop_loose_operators(const pm_bnf *bnf, pm_lr_item_list *kernel);
/* For a rule in the state's closure: false if it is dropped after its first symbol. */
bool pm_lr_can_begin(const pm_lr_automaton *automaton, pm_lr_state state, pm_rule_id rule);

/* Ends no operand at a token that can only be an operator which the operand could take itself. */
void pm_lr_keep_operands_greedy(pm_pool *pool, pm_lr_automaton *automaton);

#endif
