/* Every automaton and every layout, by name, and each built for a grammar at most once. */
#ifndef PM_LR_CATALOG_H
#define PM_LR_CATALOG_H

#include "emit/registry.h"
#include "lr/table.h"

/* Which lookaheads the items of an automaton carry. */
typedef enum pm_lr_context {
    PM_LR_CONTEXT_NONE,
    PM_LR_CONTEXT_FOLLOW, /* complete items alone have one */
    PM_LR_CONTEXT_EXACT
} pm_lr_context;

typedef struct pm_lr_method {
    const char *name;   /* lalr1 */
    const char *prefix; /* lalr, in the names of back ends; NULL if it only classifies */
    const char *title;  /* LALR(1) */
    pm_lr_context context;
    /* From the LR(0) automaton; NULL for that itself. */
    const pm_lr_automaton *(*build)(pm_pool *pool, const pm_lr_automaton *lr0);
} pm_lr_method;

/* From the weakest to the strongest. */
extern const pm_lr_method pm_lr_methods[];
extern const uint32_t pm_lr_method_count;
extern const pm_lr_layout pm_lr_layouts[];
extern const uint32_t pm_lr_layout_count;

/* NULL for an unknown name. A method answers to its prefix too. */
const pm_lr_method *pm_lr_method_find(const char *name);
const pm_lr_layout *pm_lr_layout_find(const char *name);

/* For a name that a user gave, or NULL for LALR(1). Returns NULL, or why that automaton cannot be
 * had. */
const char *pm_lr_method_choose(pm_generator *generator, const char *name,
                                const pm_lr_method **method);

/* Before precedence or any other rule has acted. See its `limit` first. */
const pm_lr_automaton *pm_lr_unresolved_for(pm_generator *generator, const pm_lr_method *method);

/* With its conflicts resolved. See its `limit` first. */
const pm_lr_automaton *pm_lr_automaton_for(pm_generator *generator, const pm_lr_method *method);

/* The automaton must be within its limits. */
const pm_lr_table *pm_lr_table_for(pm_generator *generator, const pm_lr_method *method,
                                   const pm_lr_layout *layout);

/* A parser that needs no compiler: ("lalr", "packed"). NULL if a limit is in the way. */
const pm_lr_machine *pm_lr_machine_for(pm_generator *generator, const char *method,
                                       const char *layout);

/* How far the back end can be trusted on the grammar. In fit.c, which keeps what holds for all
 * layouts of a method in the cache. */
pm_fit pm_lr_fit_for(pm_generator *generator, const pm_lr_method *method,
                     const pm_lr_layout *layout);
const pm_fit **pm_lr_fit_cache(pm_generator *generator, const pm_lr_method *method);

/* A shift that the canonical automaton makes, and that the other has lost to precedence. */
pm_lr_witness pm_lr_first_lost_shift(pm_pool *pool, const pm_lr_automaton *automaton,
                                     const pm_lr_automaton *canonical);

#endif
