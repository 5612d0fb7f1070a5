/* What code outside a scanner's rules can do to it. */
#ifndef PM_READ_LEX_OUTSIDE_H
#define PM_READ_LEX_OUTSIDE_H

#include "read/lex/run.h"

/* After the exploration, lists as approximated: kept variables that others can set, functions
 * through which others change them or the start condition, a yylex elsewhere, and macros that are
 * not known. */
void pm_lex_list_outside_influences(pm_lex_interpreter *interpreter);

#endif
