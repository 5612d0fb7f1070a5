/* A recovery study, as `recovery` and `compare` run it. */
#ifndef HARNESS_RECOVERY_STUDY_H
#define HARNESS_RECOVERY_STUDY_H

#include "harness/recovery/sheet.h"
#include "harness/session/inputs.h"
#include "harness/session/session.h"

#include <jansson.h>

enum {
    DEFAULT_FOLDS = 10,
    DEFAULT_EXAMPLES = 25
};

typedef struct study_settings {
    uint64_t seed;
    pm_string_list training_paths;
    uint32_t folds;
    uint32_t examples;
    bool with_controls;
} study_settings;

/* Scores the session on the cases, and fills the sheet. Returns a new reference to the record that
 * `recovery --json` prints, or NULL after printing why. */
json_t *recovery_study(pm_pool *pool, const session *run, const case_set *cases,
                       const study_settings *settings, score_sheet *sheet);

/* The same on errors planted in the valid sources, with the default settings. JSON's null if
 * there is no place for errors in them. */
json_t *recovery_study_planted(pm_pool *pool, const session *run, const source_list *valid,
                               uint32_t case_count, uint64_t seed);

#endif
