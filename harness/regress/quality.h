/* What `recovery` does with baselines. Scores repeat exactly, so a baseline keeps them, and its
 * cases for the day that the same command makes other ones. */
#ifndef HARNESS_REGRESS_QUALITY_H
#define HARNESS_REGRESS_QUALITY_H

#include "harness/recovery/study.h"
#include "harness/store/recording.h"

typedef struct finished_study {
    const session *chosen;
    const case_set *cases;
    const study_settings *settings;
    const score_sheet *sheet;
} finished_study;

/* Gives the run its scores as raw samples, then follows --against and --save. `threshold` is the
 * smallest change worth reporting. False after printing why. */
bool quality_baselines(recording *run, double threshold, finished_study study, json_t *record);

#endif
