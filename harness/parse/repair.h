/* A recovery's edits, applied to the source text. */
#ifndef HARNESS_PARSE_REPAIR_H
#define HARNESS_PARSE_REPAIR_H

#include "harness/session/session.h"

/* Adds the repaired text, with layout and comments kept. Inserted token classes are spelt with a
 * sample. Malformed tokens and unclosed comments among the scan's errors are repaired as well. */
void repair_add_text(const session *run, const pm_source *source, const pm_scan *scan,
                     const pm_result *result, pm_text *out);

#endif
