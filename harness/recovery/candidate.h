/* Whatever a study scores: the session's back ends, and two controls that any sound metric must put
 * last. */
#ifndef HARNESS_RECOVERY_CANDIDATE_H
#define HARNESS_RECOVERY_CANDIDATE_H

#include "harness/recovery/cases.h"

typedef enum candidate_role {
    CANDIDATE_BACKEND,
    CANDIDATE_STOP, /* reports the first error, and stops */
    CANDIDATE_SKIP  /* reports it, skips to the end, and closes whatever is open */
} candidate_role;

typedef struct candidate {
    const char *name;
    candidate_role role;
    const session_backend *parser; /* for a control, the referee */
} candidate;

typedef PM_VECTOR(candidate) candidate_list;

/* What a candidate made of one case. */
typedef struct trial {
    uint32_t traits;
    pm_verdict verdict;
    const char *crash;       /* or NULL */
    const pm_result *result; /* on the broken file */
    const pm_tree *original; /* its own tree of the fixed file, or NULL */
    bool rejects_original;   /* then the case says nothing about its recovery */
    double seconds;          /* of processor time, on the broken file; NAN for a control */
} trial;

candidate_list candidates_of(pm_pool *pool, const session *run, const session_backend *referee,
                             bool with_controls);

trial candidate_try(pm_pool *pool, const candidate *self, const session *run, const case_set *set,
                    const study_case *subject, const pm_token_model *model);

#endif
