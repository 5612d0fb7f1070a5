/* +escape: skips to a token that fits somewhere on the escape route, and inserts the route up to
 * there. The method is Röhrich's ("Methods for the Automatic Construction of Error Correcting
 * Parsers", 1980), as Mössenböck's lectures teach it, but the route comes from the whole stack
 * and not from one guide symbol for each state. The recoveries that search fall back on it. */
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
