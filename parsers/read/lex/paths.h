/* Interprets a scanner's program along all its paths. */
#ifndef PM_READ_LEX_PATHS_H
#define PM_READ_LEX_PATHS_H

#include "read/lex/run.h"

/* The state in which the program starts; its variables are not bound yet. */
pm_lex_state pm_lex_first_state(pm_lex_interpreter *interpreter);

/* Hands the end of each path to the run's `finish`, the likeliest first. */
void pm_lex_follow_paths(pm_lex_run *run, pm_lex_state *state);

#endif
