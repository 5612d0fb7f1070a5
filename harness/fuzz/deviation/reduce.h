/* Making a text smaller and plainer while it stays what it is. */
#ifndef HARNESS_FUZZ_DEVIATION_REDUCE_H
#define HARNESS_FUZZ_DEVIATION_REDUCE_H

#include "harness/fuzz/deviation/examiner.h"

typedef enum trial_outcome {
    TRIAL_UNFIT, /* the parser was not even asked */
    TRIAL_LOST,
    TRIAL_KEPT
} trial_outcome;

typedef trial_outcome reduce_trial(examiner *self, const reading *candidate, const void *goal);

/* The pool owns the result. */
const reading *reduce(pm_pool *pool, examiner *self, const reading *text, reduce_trial *trial,
                      const void *goal);

#endif
