/* A benchmark, as `bench` and `compare` run it. docs/benchmarks.md has the method and the record.
 */
#ifndef HARNESS_SPEED_BENCH_H
#define HARNESS_SPEED_BENCH_H

#include "harness/regress/snapshot.h"
#include "harness/session/inputs.h"
#include "harness/session/session.h"

#include <jansson.h>

typedef struct sorted_sources {
    source_list valid;
    source_list invalid;
    bool is_corpus; /* the language's own files, since the user named none */
} sorted_sources;

/* Reads the paths, or else the language's corpus, and asks the referee about each file. False after
 * printing why. */
bool sources_read_sorted(pm_pool *pool, const session *run, pm_string_list paths,
                         sorted_sources *sources);

/* A seeded choice of about `most_bytes`, in the given order; at least one source, if there is one.
 */
source_list sources_sample(pm_pool *pool, source_list all, size_t most_bytes, uint64_t seed);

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

bench_settings bench_default_settings(uint64_t seed);

/* The record that `bench --json` prints, which the pool owns; NULL after printing why. */
json_t *bench_run(pm_pool *pool, const session *run, const sorted_sources *sources,
                  bench_settings settings);

/* A short benchmark of the stage `parse` alone, in million tokens a second:
 * {backend: {"value", "low", "high"}}. The pool owns it; NULL after printing why. */
json_t *bench_parse_speeds(pm_pool *pool, const session *run, const source_list *valid,
                           uint64_t seed);

#endif
