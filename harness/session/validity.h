/* How far the language that a run measures is the user's own: what the scanner approximates or
 * cannot yield, and what becomes of the user's files. docs/projects.md has the record. */
#ifndef HARNESS_SESSION_VALIDITY_H
#define HARNESS_SESSION_VALIDITY_H

#include "harness/session/inputs.h"
#include "harness/session/session.h"

#include <jansson.h>

/* For validity_set; the pool owns it. `files` are the user's own, and may be none. `is_valid`
 * receives the verdict on each, unless it is NULL. NULL after printing why. */
json_t *validity_assess(pm_pool *pool, const session *run, source_list files, bool *is_valid);

#endif
