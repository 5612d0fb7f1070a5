/* An LR automaton for Graphviz. */
#ifndef PM_LR_EXPLAIN_DRAW_H
#define PM_LR_EXPLAIN_DRAW_H

#include "emit/generator.h"

/* Adds the automaton of this name (lr0, slr1, lalr1, lr1; NULL for lalr1) as DOT. Returns NULL, or
 * why it cannot be drawn. */
const char *pm_lr_draw(pm_generator *generator, const char *name, pm_text *out);

#endif
