/* One candidate's score on one case. docs/recovery.md defines each count in words. */
#ifndef HARNESS_RECOVERY_SCORE_H
#define HARNESS_RECOVERY_SCORE_H

#include "harness/recovery/applied_repair.h"
#include "harness/recovery/tree_similarity.h"

/* Whole numbers, so that their sums are the same in any order and on any machine. */
typedef enum tally {
    TALLY_CASES, /* 1; but all is 0 if the candidate rejects the case's unbroken file */
    TALLY_ERRORS,
    TALLY_FOUND,
    TALLY_MISSED,
    TALLY_LOCATED,  /* found, at distance 0 */
    TALLY_DISTANCE, /* of those found, together */
    TALLY_MESSAGES,
    TALLY_SPURIOUS,
    TALLY_SKIPPED,
    TALLY_POPPED,
    TALLY_INSERTED,
    TALLY_EXACT,
    TALLY_SIMILARITY,      /* in millionths */
    TALLY_FULL_SIMILARITY, /* a million if the trees could be compared */
    TALLY_TREES,           /* 1 if so */
    TALLY_NODES_CHANGED,
    TALLY_EXCELLENT,
    TALLY_GOOD,
    TALLY_POOR,
    TALLY_FINISHED,
    TALLY_FALLBACKS,
    TALLY_CRASHES,
    TALLY_COUNT
} tally;

typedef struct case_score {
    uint32_t tallies[TALLY_COUNT];
    uint64_t steps;
    double seconds;
    bool shows_work; /* it gave an edit or a tree */
} case_score;

static inline bool score_is_left_out(const case_score *self) {
    return self->tallies[TALLY_CASES] == 0;
}

typedef enum message_fate {
    MESSAGE_SPURIOUS,
    MESSAGE_FINDS_ERROR,
    MESSAGE_HIDDEN /* the scanner has reported its token already */
} message_fate;

typedef struct assessment {
    case_score score;
    applied_repair repair;
    message_fate *message_fates; /* per error of the result */
} assessment;

/* `marks` is NULL for a case without truth. */
assessment assess(pm_pool *pool, const pm_vocabulary *vocabulary, const study_case *subject,
                  const landmarks *marks, const trial *done);

const char *score_rating(const case_score *self);

#endif
