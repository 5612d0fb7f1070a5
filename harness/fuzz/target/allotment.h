/* Sharing the time of a search among its mutations. */
#ifndef HARNESS_FUZZ_TARGET_ALLOTMENT_H
#define HARNESS_FUZZ_TARGET_ALLOTMENT_H

#include "support/random.h"

enum {
    MOST_ARMS = 32
};

typedef uint32_t arm_index;

typedef struct arm {
    double share; /* of the time, while nothing is gained */
    double tries;
    double cost;
    double gains;
    double weight; /* of being chosen */
} arm;

/* Start from a zeroed one with the arms' shares and their count. */
typedef struct allotment {
    arm arms[MOST_ARMS];
    uint32_t count;
    uint32_t choices;
    double total_weight;
} allotment;

arm_index allotment_choose(allotment *self, pm_random *random);
void allotment_record(allotment *self, arm_index chosen, double cost, bool has_gained);

#endif
