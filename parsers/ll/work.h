/* What the top-down analyses share, and the ways in which they walk a grammar. */
#ifndef PM_LL_WORK_H
#define PM_LL_WORK_H

#include "emit/generator.h"

typedef PM_VECTOR(const pm_expr *) pm_ll_expr_list;

/* The parameter of precedence climbing: which of a production's ways are open in this call. */
typedef uint32_t pm_ll_level;

/* What a node of a reshaped grammar (reshape/reshape.h) does besides what it derives. The arrays
 * have an item for each level of its production. */
typedef struct pm_ll_note {
    const pm_expr *original; /* the written node that it is a copy of, or NULL */
    pm_bitset *refused;      /* the next tokens with which it may not begin; or NULL */
    pm_ll_level *levels;     /* of a call: the callee's level; NULL for 0 */
    bool is_implied;         /* the decisions in front of it keep the refused tokens away */
    bool wraps; /* an option or iteration: on entering, what has been read becomes a node */
} pm_ll_note;

/* A production of a reshaped grammar. A continuation is a hidden one, called last if at all: the
 * part of its owner's function that goes on once `corner` has been read. */
typedef struct pm_ll_routine {
    pm_symbol_id owner;  /* the production itself, unless it is a continuation */
    pm_symbol_id corner; /* of a continuation */
    uint32_t level_count;
    pm_index_list continuations; /* the last is the one whose corner is the owner */
} pm_ll_routine;

typedef struct pm_ll_work {
    pm_pool *pool;
    const pm_grammar *grammar;
    const pm_analysis *analysis;
    const pm_expr **successors; /* per node: the next one in its sequence, or NULL */
    pm_ll_expr_list *uses;      /* per symbol: where it stands in productions that are reached */
    pm_bitset starters;         /* the tokens with which an input can begin */
    /* These three only if the grammar is a reshaped one. */
    const pm_ll_note *notes;       /* per node */
    const pm_ll_routine *routines; /* per symbol */
    pm_ll_level start_level;
    /* Each is filled on first use. */
    const struct pm_descent_plan *descent_plan;
    const struct pm_left_recursions *left_recursions;
    const struct pm_decisions *decisions;
    const struct pm_sync_plan *sync_plan;
} pm_ll_work;

pm_ll_work *pm_ll_work_new(pm_pool *pool, const pm_analysis *analysis);
/* For the grammar as it is written. */
pm_ll_work *pm_ll_work_of(pm_generator *generator);

static inline bool pm_ll_is_reshaped(const pm_ll_work *self) {
    return self->notes != NULL;
}

static inline pm_ll_note pm_ll_note_of(const pm_ll_work *self, const pm_expr *expr) {
    return pm_ll_is_reshaped(self) ? self->notes[expr->id] : (pm_ll_note){0};
}

/* The written production in whose function this one's code stands. */
static inline pm_symbol_id pm_ll_owner(const pm_ll_work *self, pm_symbol_id production) {
    return pm_ll_is_reshaped(self) ? self->routines[production].owner : production;
}

static inline bool pm_ll_is_continuation(const pm_ll_work *self, pm_symbol_id symbol) {
    return pm_ll_owner(self, symbol) != symbol;
}

static inline uint32_t pm_ll_level_count(const pm_ll_work *self, pm_symbol_id production) {
    return pm_ll_is_reshaped(self) ? self->routines[production].level_count : 1;
}

static inline pm_ll_level pm_ll_callee_level(const pm_ll_work *self, const pm_expr *call,
                                             pm_ll_level level) {
    if (pm_ll_is_continuation(self, call->symbol)) {
        return level;
    }
    const pm_ll_level *levels = pm_ll_note_of(self, call).levels;
    return levels != NULL ? levels[level] : 0;
}

static inline const pm_expr *pm_ll_body(const pm_ll_work *self, pm_symbol_id production) {
    return self->grammar->symbols.items[production].body;
}

static inline const char *pm_ll_name(const pm_ll_work *self, pm_symbol_id symbol) {
    return self->grammar->symbols.items[symbol].name;
}

static inline bool pm_ll_is_terminal(const pm_ll_work *self, const pm_expr *expr) {
    return expr->kind == PM_EXPR_SYMBOL && pm_grammar_is_terminal(self->grammar, expr->symbol);
}

static inline bool pm_ll_is_call(const pm_ll_work *self, const pm_expr *expr) {
    return expr->kind == PM_EXPR_SYMBOL && !pm_grammar_is_terminal(self->grammar, expr->symbol);
}

/* A SYNC, an action or a resolver. */
static inline bool pm_ll_is_mark(const pm_expr *expr) {
    return expr->kind == PM_EXPR_SYNC || expr->kind == PM_EXPR_ACTION ||
           expr->kind == PM_EXPR_RESOLVER;
}

static inline bool pm_ll_is_reached(const pm_ll_work *self, const pm_expr *expr) {
    return pm_bitset_has(self->analysis->reachable, expr->production);
}

static inline pm_bitset pm_ll_new_set(const pm_ll_work *self) {
    return pm_bitset_new(self->pool, self->grammar->terminal_count);
}

static inline bool pm_ll_is_empty(pm_bitset set) {
    return pm_bitset_next(set, 0) == PM_BITSET_END;
}

bool pm_ll_is_subset(pm_bitset part, pm_bitset whole);

/* The node as a flat list of the parts that follow each other in it. */
pm_ll_expr_list pm_ll_parts(const pm_ll_work *self, const pm_expr *expr);

/* The node without the sequences of one element around it. */
const pm_expr *pm_ll_unwrapped(const pm_expr *expr);

/* Whether the two are written alike. Host code is never alike. */
bool pm_ll_are_alike(const pm_expr *one, const pm_expr *other);

/* Adds the tokens that can come right after the node within its production. True if the production
 * can end there too. */
bool pm_ll_add_local_follow(const pm_ll_work *self, const pm_expr *expr, pm_bitset tokens);

/* The node in EBNF, cut short if it is long. */
const char *pm_ll_quote(const pm_ll_work *self, const pm_expr *expr);

/* Terminals between spaces. */
const char *pm_ll_spell(const pm_ll_work *self, const pm_symbol_id *tokens, uint32_t count);

#endif
