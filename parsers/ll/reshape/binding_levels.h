/* Levels for the left-recursive rules of ANTLR, whose alternatives bind in their order. */
#ifndef PM_LL_RESHAPE_BINDING_LEVELS_H
#define PM_LL_RESHAPE_BINDING_LEVELS_H

#include "ll/reshape/levels.h"

void pm_levels_follow_bindings(pm_levels *self, const pm_corners *corners);

/* Whether the path ends in a call of its own production, other than its corner and not in brackets.
 */
bool pm_path_has_right_operand(const pm_path *self);

#endif
