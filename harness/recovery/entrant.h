/* Whatever a study scores: the session's back ends, and two controls that any sound metric must put
 * last. */
#ifndef HARNESS_RECOVERY_ENTRANT_H
#define HARNESS_RECOVERY_ENTRANT_H

#include "harness/recovery/cases.h"

typedef enum entrant_role {
    ENTRANT_BACKEND,
    ENTRANT_STOP, /* reports the first error, and stops */
    ENTRANT_SKIP  /* reports it, skips to the end, and closes whatever is open */
} entrant_role;

typedef struct entrant {
    const char *name;
    entrant_role role;
    const session_backend *parser; /* for a control, the referee */
} entrant;

typedef PM_VECTOR(entrant) entrant_list;

/* What an entrant made of one case. */
typedef struct trial {
    uint32_t traits;
    pm_verdict verdict;
    const char *crash;       /* or NULL */
    const pm_result *result; /* on the broken file */
    const pm_tree *original; /* its own tree of the fixed file, or NULL */
    double seconds;          /* of processor time, on the broken file; NAN for a control */
} trial;

entrant_list entrants_of(pm_pool *pool, const session *run, const session_backend *referee,
                         bool with_controls);

trial entrant_try(pm_pool *pool, const entrant *self, const session *run, const case_set *set,
                  const study_case *subject, const pm_token_model *model);

#endif
