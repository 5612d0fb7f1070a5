/* Slowdowns that the time of the whole valid input does not show: on one file among many, on files
 * too small to quote a speed for, and on broken input. */
#ifndef HARNESS_REGRESS_OTHER_INPUTS_H
#define HARNESS_REGRESS_OTHER_INPUTS_H

#include "harness/regress/comparison.h"
#include "harness/regress/paired_benchmark.h"

/* Adds a row for each that it finds. The benchmarks have been timed on `whole`, and `is_slower`
 * says what came of it. False after printing why. */
bool other_inputs_compare(comparison *out, const testbed *whole, benchmark_list benchmarks,
                          const bool *is_slower, double threshold);

#endif
