/* One grammar and all that has been worked out about it, each part at most once. */
#ifndef PM_EMIT_GENERATOR_H
#define PM_EMIT_GENERATOR_H

#include "grammar/bnf.h"

typedef struct pm_generator_options {
    bool actions; /* run semantic actions; PM_ACTIONS in generated code */
    bool trace;   /* call the request's tracer; PM_TRACE in generated code */
} pm_generator_options;

typedef struct pm_generator {
    pm_pool *pool;
    const pm_grammar *grammar;
    const pm_analysis *analysis;
    pm_generator_options options;
    /* Per symbol, its constant in generated code: T_ident, T_while, T_plus_equals, N_Statement.
     * What follows the first two characters is a unique C identifier too. */
    const char *const *constants;
    const struct pm_attributes *attributes; /* once prepared, with options.actions */
    /* Each stage fills its own part on first use. */
    const pm_bnf *lowered[2];
    struct pm_scanner_work *scanner;
    struct pm_ll_work *ll;
    struct pm_lr_work *lr;
} pm_generator;

pm_generator *pm_generator_new(pm_pool *pool, const pm_grammar *grammar,
                               pm_generator_options options);
/* Does what can still refuse a checked grammar, and must come before anything is emitted. */
bool pm_generator_prepare(pm_generator *self, pm_diagnostics *diagnostics);
const pm_bnf *pm_generator_bnf(pm_generator *self, pm_bnf_style style);

/* The part of preparing that builds the automaton which all scanners share; false, with errors, if
 * the tokens are unusable. In scanner/strategies.c. */
bool pm_scanner_prepare(pm_generator *generator, pm_diagnostics *diagnostics);

#endif
