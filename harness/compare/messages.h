/* What each back end says about the invalid files of a comparison. */
#ifndef HARNESS_COMPARE_MESSAGES_H
#define HARNESS_COMPARE_MESSAGES_H

#include "harness/session/inputs.h"
#include "harness/session/session.h"

#include <jansson.h>

/* For the first files, up to a bound: [{"file", "excerpts": [{"line", "text"}], "results":
 * [{"backend", "accepted", "crash", "diagnostics"}]}]. The pool owns it. NULL after printing why.
 */
json_t *messages_side_by_side(pm_pool *pool, const session *run, source_list invalid);

#endif
