/* Instructions executed, as Callgrind counts them: the same on every run. */
#ifndef HARNESS_REGRESS_INSTRUCTIONS_H
#define HARNESS_REGRESS_INSTRUCTIONS_H

#include "harness/regress/paired_benchmark.h"

/* False after printing why not. */
bool instructions_can_be_counted(pm_pool *pool);

/* One count for each of the benchmarks, on the first megabyte or so of their input. NULL after
 * printing why. */
const double *instructions_count(pm_pool *pool, benchmark_list benchmarks, side_name of);

#endif
