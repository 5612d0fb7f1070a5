/* Generating a predictive recursive-descent parser: one C function for each production. */
#ifndef PM_LL_EMIT_DESCENT_H
#define PM_LL_EMIT_DESCENT_H

#include "ll/emit/network.h"
#include "ll/emit/writer.h"

typedef struct pm_descent pm_descent;

/* How a parser treats errors. Any of the functions may be NULL. */
typedef struct pm_descent_style {
    const char *header;
    bool recovers;
    const char *parameter;     /* one more for each production, with its comma; or "" */
    const char *root_argument; /* what the start symbol gets for it */
    /* What a call or an rd_expect gets besides the usual, each with its comma. */
    const char *(*arguments)(pm_descent *self, const pm_expr *symbol);
    /* Writes what comes in front of the node. True if that may have skipped tokens. */
    bool (*write_guard)(pm_descent *self, const pm_expr *expr, pm_known known);
    /* Writes a terminal in its own way, or returns false. */
    bool (*write_terminal)(pm_descent *self, const pm_expr *terminal);
    /* Whether the iteration is left only for certain tokens. If so, write_loop_exit writes the
     * `else` arms behind the one that enters it. A separator, if any, is all that this has read. */
    bool (*guards_loop)(const pm_descent *self, const pm_expr *loop, const pm_expr **separator);
    void (*write_loop_exit)(pm_descent *self, const pm_expr *loop);
    /* Writes what comes between the start symbol's call and the check for end of file. */
    void (*write_restart)(pm_descent *self, const char *call);
    bool guards_choices; /* write_guard reports the error, so a choice needs no arm for it */
} pm_descent_style;

struct pm_descent {
    pm_rd_writer out;
    const pm_descent_style *style;
    const void *plan; /* the style's own */
    const pm_decisions *decisions;
    pm_index_list called; /* productions in the order of their first call */
    pm_bitset is_called;
    pm_bitset is_inlined;
    const char **choosers;     /* per node: the call of its function, once that is written */
    pm_bitset written_nodes;   /* of lookahead */
    const pm_network *network; /* NULL unless a decision needs prediction */
};

void pm_descent_emit(pm_generator *generator, const pm_descent_style *style, const void *plan,
                     pm_text *out);

void pm_descent_write(pm_descent *self, const pm_expr *expr, pm_known known);
/* Opens the block of an `if` or a `while` that enters the option or iteration. */
void pm_descent_enter(pm_descent *self, const char *keyword, const pm_expr *expr);
/* The tokens of its First on which an iteration may end, since its level refuses them. */
pm_bitset pm_descent_refused_starters(const pm_descent *self, const pm_expr *loop);
/* The name of the production's function, which will be written. */
const char *pm_descent_call(pm_descent *self, pm_symbol_id production);
/* C that gives the branch to take at a decision that looks ahead. */
const char *pm_descent_choose(pm_descent *self, const pm_decision *decision);

/* In descent_levels.c. C for the one of the `values`, which has an item for each level of the
 * production, that belongs to the level of the call. */
const char *pm_descent_by_level(const pm_descent *self, pm_symbol_id production,
                                const char *const *values);
/* C for the node's state in the network. */
const char *pm_descent_state(const pm_descent *self, const pm_expr *expr);
/* Writes a call, or the jump to a continuation. `arguments` are those of the style. */
void pm_descent_write_call(pm_descent *self, const pm_expr *call, const char *arguments);
/* Writes the test for the tokens that the part refuses, if they can get there from `before`. */
void pm_descent_write_refusal(pm_descent *self, const pm_expr *part, const pm_expr *before);
const char *pm_descent_label(const pm_descent *self, pm_symbol_id continuation);

/* In inlining.c. */
pm_bitset pm_descent_choose_inlined(const pm_ll_work *work, pm_bitset cycle_heads);

#endif
