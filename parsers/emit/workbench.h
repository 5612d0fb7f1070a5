/* What the top-down and bottom-up analyses tell a grammar's author. */
#ifndef PM_EMIT_WORKBENCH_H
#define PM_EMIT_WORKBENCH_H

#include "emit/generator.h"

/* PM_UNKNOWN where a limit cut the analysis short. */
typedef enum pm_tristate {
    PM_NO,
    PM_YES,
    PM_UNKNOWN
} pm_tristate;

typedef struct pm_top_down_summary {
    bool is_ll1;
    pm_tristate is_ll_k; /* for some k up to PM_MAX_LOOKAHEAD */
    uint32_t k;          /* the least such */
} pm_top_down_summary;

/* Warns of left recursion and of each conflict, with its alternatives, a shortest input and the
 * remedy; notes where more lookahead is used, which SYNC points were chosen, and any limit hit. */
pm_top_down_summary pm_top_down_check(pm_generator *generator, pm_diagnostics *diagnostics);

typedef struct pm_automaton_summary {
    const char *name;     /* lr0, slr1, lalr1, lr1 */
    pm_tristate in_class; /* free of conflicts */
    uint32_t states;      /* this and the counts below hold only if `is_built` */
    uint32_t shift_reduce;
    uint32_t reduce_reduce;
    bool is_built;
} pm_automaton_summary;

typedef struct pm_layout_summary {
    const char *name; /* dense, fused, packed, list */
    size_t bytes;     /* of the LALR(1) table */
} pm_layout_summary;

typedef struct pm_bottom_up_summary {
    PM_VECTOR(pm_automaton_summary) automata;
    PM_VECTOR(pm_layout_summary) layouts; /* bytes are 0 if LALR(1) was not built */
} pm_bottom_up_summary;

/* Warns of each LALR(1) conflict, with its items, a shortest input and the remedy; holds the counts
 * against %expect; notes any limit hit. */
pm_bottom_up_summary pm_bottom_up_check(pm_generator *generator, pm_diagnostics *diagnostics);

#endif
