/* The grammar from which a recursive-descent parser is generated, where the written one will not
 * do. It has the written one's symbols under their numbers, and its parser builds the same trees.
 */
#ifndef PM_LL_RESHAPE_RESHAPE_H
#define PM_LL_RESHAPE_RESHAPE_H

#include "ll/work.h"
#include "lr/automaton.h"

typedef struct pm_reshaped {
    pm_ll_work *work;         /* NULL if a limit was in the way */
    uint32_t shared_prefixes; /* that are read once for several alternatives */
    bool refuses_tokens;
} pm_reshaped;

/* With an automaton, which must be that of a Yacc grammar, the result has its language and is
 * unambiguous, unless it keeps the conflicts that precedence leaves. Otherwise it has the written
 * one's, and keeps the order of the branches. Left recursion remains only where it is hidden behind
 * a deletable production, or reads nothing. */
pm_reshaped pm_ll_reshape(pm_ll_work *written, const pm_lr_automaton *automaton,
                          bool keeps_conflicts);

#endif
