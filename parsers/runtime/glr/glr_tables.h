/* The tables of a generalised LR parser: an LR automaton that keeps its conflicts.
 *
 * With S states and R rules, an action is
 *     0           error
 *     s           shift to state s
 *     S + r       reduce by rule r; accept for rule 0
 *     S + R       reduce by the state's own rule, so that states with like lookaheads share a row
 *     S + R + f   all the actions from forks[f] up to a 0 */
#ifndef PM_RUNTIME_GLR_TABLES_H
#define PM_RUNTIME_GLR_TABLES_H

#include "runtime/lr/lr_entry.h"

enum {
    PM_GLR_BLOCK_BITS = 4,
    PM_GLR_BLOCK_SIZE = 1 << PM_GLR_BLOCK_BITS
};

/* A small matrix is stored whole. In a large one each row is cut into blocks, and equal blocks and
 * equal rows are stored once. */
typedef struct pm_glr_matrix {
    pm_lr_array cells;
    pm_lr_array blocks; /* the rows, as numbers of blocks in `cells` */
    pm_lr_array rows;   /* per state, where its row begins in `blocks`; left out of a whole one */
    uint32_t columns;
} pm_glr_matrix;

/* Which of two readings of the same tokens is taken. */
typedef enum pm_glr_order {
    PM_GLR_BY_ACTIONS,     /* Yacc's: a shift before a reduction, then the earlier rule */
    PM_GLR_BY_ALTERNATIVES /* ANTLR's: the earlier alternative at the leftmost decision */
} pm_glr_order;

/* For PM_GLR_BY_ALTERNATIVES, each production as it was written is a graph of points. A point is a
 * symbol or the production's end, which have no branches, or a decision. */
typedef uint32_t pm_glr_point; /* 0 is none */

/* How a symbol of a rule stands in that graph. */
typedef enum pm_glr_role {
    PM_GLR_NAMED, /* at a point of its own */
    PM_GLR_PART,  /* a helper, which ends at the point */
    PM_GLR_LOOP,  /* the rounds of a loop so far, or a left operand; both end at the point */
    PM_GLR_ROLES
} pm_glr_role;

typedef struct pm_glr_points {
    uint32_t count;
    pm_lr_array first;     /* per point: a decision's preferred branch, or what follows a symbol */
    pm_lr_array second;    /* per point: a decision's other branch; otherwise 0 */
    pm_lr_array bindings;  /* per point: that of the operator which it is part of, or 0 */
    pm_lr_array operands;  /* per point: if it is a right operand, the least binding in it */
    pm_lr_array places;    /* per item: its point times PM_GLR_ROLES, plus its role */
    pm_lr_array entries;   /* per nonterminal: its first point */
    pm_lr_array ends;      /* per nonterminal: the end of the production that it belongs to */
    pm_lr_array operators; /* per rule: whether it has an operand with a precedence */
} pm_glr_points;

typedef struct pm_glr_tables {
    uint32_t state_count;
    uint32_t rule_count;
    uint32_t terminal_count;
    uint32_t named_count; /* of nonterminals; later ones are helpers, which get no tree node */
    uint32_t nonterminal_count;
    pm_glr_matrix actions; /* by state and token kind */
    pm_glr_matrix gotos;   /* by state and nonterminal, counted from 0 */
    pm_lr_array own_rules; /* per state; left out where `actions` is whole */
    pm_lr_array forks;
    pm_lr_array lengths;   /* per rule */
    pm_lr_array lefts;     /* per rule, its nonterminal */
    pm_lr_array items;     /* per rule, the number of its first item */
    pm_lr_array ranks;     /* per rule, its %dprec or 0 */
    pm_lr_array scannable; /* per terminal, whether a message may ask for it */
    /* Some symbol derives itself, perhaps behind symbols that derive nothing. A single stack could
     * then reduce for ever. */
    bool has_cycles;
    pm_glr_order order;
    pm_glr_points points;
} pm_glr_tables;

PM_ALWAYS_INLINE pm_lr_entry pm_glr_cell(const pm_glr_matrix *self, pm_lr_state state,
                                         pm_lr_column column) {
    if (self->rows.width == 0) {
        return pm_lr_array_in(&self->cells, column, (size_t)state * self->columns);
    }
    const size_t block = pm_lr_array_in(&self->blocks, column >> PM_GLR_BLOCK_BITS,
                                        pm_lr_array_at(&self->rows, state));
    return pm_lr_array_in(&self->cells, column % PM_GLR_BLOCK_SIZE, block << PM_GLR_BLOCK_BITS);
}

/* The action, with the state's own rule spelt out. */
PM_ALWAYS_INLINE pm_lr_entry pm_glr_spell_out(const pm_glr_tables *self, pm_lr_state state,
                                              pm_lr_entry action) {
    return self->own_rules.width != 0 && action == self->state_count + self->rule_count
               ? self->state_count + pm_lr_array_at(&self->own_rules, state)
               : action;
}

PM_ALWAYS_INLINE pm_lr_entry pm_glr_action(const pm_glr_tables *self, pm_lr_state state,
                                           pm_token_kind kind) {
    return pm_glr_spell_out(self, state, pm_glr_cell(&self->actions, state, kind));
}

#endif
