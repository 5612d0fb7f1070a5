/* An LR automaton: item sets, transitions, and reductions with their lookaheads.
 *
 * States are counted as Mössenböck does: end of file is never shifted, so there is none for
 * S' = S eof . and Bison has one more. */
#ifndef PM_LR_AUTOMATON_H
#define PM_LR_AUTOMATON_H

#include "grammar/bnf.h"

#define PM_LR_ACCEPTING UINT32_MAX /* the target of the transition on end of file */
#define PM_LR_NOT_FOUND UINT32_MAX

typedef struct pm_lr_transition {
    pm_symbol_id symbol;
    pm_lr_state target;
} pm_lr_transition;

typedef struct pm_lr_reduction {
    pm_rule_id rule;
    pm_bitset lookahead; /* may be shared, so never changed in place */
} pm_lr_reduction;

typedef struct pm_lr_node {
    pm_lr_state core;         /* the LR(0) state with these items */
    const pm_lr_item *kernel; /* by rule, then dot */
    uint32_t kernel_count;
    const pm_lr_transition *transitions; /* by symbol, so shifts come before gotos */
    uint32_t transition_count;
    uint32_t shift_count;
    const pm_lr_reduction *reductions; /* by rule */
    uint32_t reduction_count;
    /* Set by pm_lr_resolve. The sets have no words where they would be empty. */
    pm_lr_state origin;  /* its number in the unresolved automaton */
    pm_bitset conflicts; /* terminals with several actions that precedence has left */
    pm_bitset errors;    /* terminals that are refused whatever else the state says */
} pm_lr_node;

/* A rule and a terminal to name in a message; the rule is 0 if there is nothing to say. */
typedef struct pm_lr_witness {
    pm_rule_id rule;
    pm_symbol_id terminal;
} pm_lr_witness;

typedef struct pm_lr_automaton pm_lr_automaton;
struct pm_lr_automaton {
    const pm_bnf *bnf;
    const char *limit; /* NULL, or the limit that stopped the construction; then it has no states */
    PM_VECTOR(pm_lr_node) states;
    /* Set by pm_lr_resolve. */
    const pm_lr_automaton *unresolved;
    uint32_t shift_reduce;
    uint32_t reduce_reduce;
    pm_lr_witness precedence_shifts;   /* precedence chose a shift on a token that is not greedy */
    pm_lr_witness precedence_declines; /* precedence chose a reduction or an error */
    pm_lr_witness endless;             /* a reduction that pm_lr_cut_endless_reductions removed */
};

/* An automaton without states, whose limit reads "more than `most` `units`". */
pm_lr_automaton *pm_lr_automaton_past_limit(pm_pool *pool, const pm_bnf *bnf, uint32_t most,
                                            const char *units);

/* The same states, sharing their parts until those are replaced. */
pm_lr_automaton *pm_lr_automaton_copy(pm_pool *pool, const pm_lr_automaton *self);

/* Gives the state a copy of its reductions, and returns that to be changed. */
pm_lr_reduction *pm_lr_own_reductions(pm_pool *pool, pm_lr_node *self);
void pm_lr_add_error(pm_pool *pool, const pm_bnf *bnf, pm_lr_node *self, pm_symbol_id terminal);

/* Numbers the transitions on nonterminals: state s has those from [s] up to [s + 1]. */
uint32_t *pm_lr_number_gotos(pm_pool *pool, const pm_lr_automaton *self);

/* Positions within the state, or PM_LR_NOT_FOUND. */
uint32_t pm_lr_find_transition(const pm_lr_node *self, pm_symbol_id symbol);
uint32_t pm_lr_find_reduction(const pm_lr_node *self, pm_rule_id rule);
uint32_t pm_lr_find_kernel_item(const pm_lr_node *self, pm_lr_item item);

/* Of several actions, a shift wins, and then the earliest rule. */
pm_lr_action pm_lr_action_of(const pm_lr_node *self, pm_symbol_id terminal);

/* The reduction with the most lookaheads, or 0. */
pm_rule_id pm_lr_default_rule(const pm_lr_node *self);

/* The state's one item is complete, so that fusion can do without the state. */
static inline bool pm_lr_only_reduces(const pm_lr_node *self, const pm_bnf *bnf) {
    return self->kernel_count == 1 &&
           self->kernel[0].dot == bnf->rules.items[self->kernel[0].rule].length;
}

/* For the sets that may have no words. */
static inline bool pm_lr_set_has(pm_bitset set, pm_symbol_id terminal) {
    return set.word_count != 0 && pm_bitset_has(set, terminal);
}

static inline bool pm_lr_is_deletable(const pm_bnf *bnf, pm_symbol_id symbol) {
    return symbol >= bnf->terminal_count && bnf->symbols.items[symbol].deletable;
}

/* The symbol after the dot, or PM_NO_SYMBOL. */
static inline pm_symbol_id pm_lr_next_symbol(const pm_bnf *bnf, pm_lr_item item) {
    const pm_rule *rule = &bnf->rules.items[item.rule];
    return item.dot < rule->length ? rule->right[item.dot] : PM_NO_SYMBOL;
}

/* Adds First of the rule's symbols from `dot` on, and tells whether they are all deletable. */
bool pm_lr_add_first(const pm_bnf *bnf, const pm_rule *rule, uint32_t dot, pm_bitset set);

/* For qsort and bsearch. */
int pm_lr_compare_items(const void *left, const void *right);

typedef PM_VECTOR(pm_lr_item) pm_lr_item_list;

/* Work space for closing one kernel after another. */
typedef struct pm_lr_closure {
    pm_pool *pool;
    const pm_bnf *bnf;
    pm_lr_item_list items;
    uint32_t *expanded_in; /* per symbol, the last round that added its rules */
    uint32_t round;
} pm_lr_closure;

pm_lr_closure pm_lr_closure_new(pm_pool *pool, const pm_bnf *bnf);
/* Replaces `items` by the state's: its kernel, then the others breadth first. */
void pm_lr_close(pm_lr_closure *self, const pm_lr_node *state);

#endif
