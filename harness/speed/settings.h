/* What a benchmark is to time, and for how long. */
#ifndef HARNESS_SPEED_SETTINGS_H
#define HARNESS_SPEED_SETTINGS_H

#include "harness/regress/snapshot.h"

typedef struct bench_settings {
    size_t generated_bytes;
    size_t most_bytes; /* of larger input a sample is timed */
    uint32_t rounds;
    double budget_seconds; /* or 0; see round_plan */
    uint64_t seed;
    bool with_peers;
    bool with_scaling;
    bool with_allocators;
    const snapshot **kept; /* or NULL; receives the code and the input that were timed */
} bench_settings;

#endif
