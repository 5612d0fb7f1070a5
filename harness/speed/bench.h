/* A benchmark, as `bench` and `compare` run it. docs/benchmarks.md has the method and the record.
 */
#ifndef HARNESS_SPEED_BENCH_H
#define HARNESS_SPEED_BENCH_H

#include "harness/speed/settings.h"
#include "harness/speed/sources.h"

#include <jansson.h>

bench_settings bench_default_settings(uint64_t seed);

/* The record that `bench --json` prints, which the pool owns; NULL after printing why. */
json_t *bench_run(pm_pool *pool, const session *run, const sorted_sources *sources,
                  bench_settings settings);

/* A short benchmark of the stage `parse` alone, in million tokens a second:
 * {backend: {"value", "low", "high"}}. The pool owns it; NULL after printing why. */
json_t *bench_parse_speeds(pm_pool *pool, const session *run, const source_list *valid,
                           uint64_t seed);

#endif
