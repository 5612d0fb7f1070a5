/* Time and memory against the size of one file, from text to verdict. */
#ifndef HARNESS_SPEED_SCALING_H
#define HARNESS_SPEED_SCALING_H

#include "harness/speed/benchmark.h"

/* The record's "scaling", owned by the pool. */
json_t *benchmark_scaling(benchmark *self);

#endif
