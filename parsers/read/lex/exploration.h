/* Finds the modes of a flex scanner, and what each rule does in each. */
#ifndef PM_READ_LEX_EXPLORATION_H
#define PM_READ_LEX_EXPLORATION_H

#include "read/lex/graph.h"

/* Fills the scanner's `assumptions`, and lists those that belong to no rule on its grammar. The
 * interpreter tells afterwards which variables matter. NULL if the scanner is too large. */
pm_lex_graph *pm_lex_explore(pm_lex_interpreter *interpreter);

#endif
