/* Levels that make a top-down parser settle every conflict as an LR automaton has. */
#ifndef PM_LL_RESHAPE_YACC_LEVELS_H
#define PM_LL_RESHAPE_YACC_LEVELS_H

#include "ll/reshape/levels.h"
#include "lr/automaton.h"

/* For a grammar in plain BNF, and its resolved automaton. With `keeps_conflicts`, those that
 * precedence leaves stay open. False if it takes too many steps. */
bool pm_levels_follow_automaton(pm_levels *self, const pm_corners *corners,
                                const pm_lr_automaton *automaton, bool keeps_conflicts);

#endif
