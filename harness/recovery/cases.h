/* The broken files of a study. A case is made when it is asked for, from its number alone, so that
 * any thread may make any case and few are in memory at once. */
#ifndef HARNESS_RECOVERY_CASES_H
#define HARNESS_RECOVERY_CASES_H

#include "harness/recovery/training.h"
#include "harness/recovery/truth.h"

#include <jansson.h>

typedef enum case_fault {
    CASE_USABLE,
    CASE_UNREADABLE,
    CASE_NO_FIXED_FILE,
    CASE_NO_BROKEN_FILE,
    CASE_BROKEN_IS_VALID,
    CASE_LEXICAL_ONLY,
    CASE_FIXED_IS_INVALID,
    CASE_TOO_DIFFERENT,
    CASE_LIMIT_REACHED,
    CASE_TRUTH_MISMATCH,
    CASE_SOURCE_IS_INVALID,
    CASE_NO_ROOM,
    CASE_FAULT_COUNT
} case_fault;

typedef struct study_case {
    const char *name;
    const char *source_path; /* of the valid file that it comes from */
    uint64_t source;         /* that file's fingerprint; cases that share it are not independent */
    file_pair pair;          /* with `broken` alone, if the set has no truth */
    ground_truth truth;
    uint32_t dropped_mutants;
} study_case;

typedef struct unusable_file {
    const char *name;
    case_fault fault;
} unusable_file;

typedef PM_VECTOR(unusable_file) unusable_list;

typedef struct case_set case_set;
struct case_set {
    const session_backend *referee;
    judge judge;
    uint32_t count;
    bool has_truth;
    const char *origin;     /* `planted`, `pairs` or `broken` */
    json_t *planting;       /* the settings, for the record; NULL unless planted */
    held_out_list held_out; /* what the cases' models must not learn from */
    unusable_list unusable; /* files that never became cases */
    /* Fills in all but the truth. Even an unusable case gets its name. */
    case_fault (*make)(pm_pool *pool, const case_set *self, uint32_t index, study_case *made);
    const void *data;
};

/* An empty set. Its referee is the same whichever back ends are compared, and so are its cases.
 * NULL after printing why. */
case_set *case_set_new(pm_pool *pool, const session *run);

case_fault case_set_load(pm_pool *pool, const case_set *self, uint32_t index, study_case *loaded);

/* [{"reason", "description", "count", "files"}], with the first few files of each reason. */
json_t *unusable_to_json(const unusable_list *files);
void unusable_say(const unusable_list *files);

#endif
