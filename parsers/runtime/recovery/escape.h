/* +escape: skips to a token that fits somewhere on the escape route, and inserts the route up to
 * there. It is also the fallback of the recoveries that search. */
#ifndef PM_RUNTIME_ESCAPE_H
#define PM_RUNTIME_ESCAPE_H

#include "runtime/recovery/shared/recovery_parser.h"

pm_lr_recovery pm_recover_escape;

/* Recovers from the error at hand, and counts that as a fallback. */
void pm_escape_as_fallback(pm_recovery_parser *parser);
/* Whether an escape route is left after the edits. A repair cannot be taken back, so one that
 * leads into a dead end must not be made. */
bool pm_escape_stays_open(pm_recovery_parser *parser, const pm_edit *edits, uint32_t count);

#endif
