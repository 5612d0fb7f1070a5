/* Cases from the user's folders: broken files, alone or paired with their fixes by name. */
#ifndef HARNESS_RECOVERY_GIVEN_CASES_H
#define HARNESS_RECOVERY_GIVEN_CASES_H

#include "harness/recovery/cases.h"
#include "harness/session/inputs.h"

/* `fixed` may be NULL. A truth file beside the two folders is read; without one, the truth comes
 * from each pair's token diff. Appends the fixed files to `fixes`. NULL after printing why. */
case_set *given_cases(pm_pool *pool, const session *run, const char *broken, const char *fixed,
                      source_list *fixes);

#endif
