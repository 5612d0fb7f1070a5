/* Valid sources on their way to being timed: checked first, then measured. */
#ifndef HARNESS_SPEED_WORKLOAD_H
#define HARNESS_SPEED_WORKLOAD_H

#include "bench/pass.h"
#include "bench/statistics/statistics.h"
#include "bench/timer.h"
#include "harness/peers/peers.h"
#include "harness/speed/bench.h"

typedef uint32_t stage_set; /* bit s stands for stage s */

#define STAGE_BIT(stage) (1U << (stage))
#define ALL_STAGES (STAGE_BIT(STAGE_COUNT) - 1)

/* What all workloads of one benchmark share. */
typedef struct benchmark {
    pm_pool *pool;
    const session *run;
    const session_backend *referee;
    const loaded_scanner *scanners;
    peer_list peers;
    bench_settings settings;
    stage_set stages;
    pm_instruction_set vector_path; /* the best that any scanner used */
    json_t *notes;                  /* sentences */
    json_t *mismatches;
    document_list quoted; /* the input of the figures to quote */
} benchmark;

PM_PRINTF(2) void benchmark_note(benchmark *self, const char *format, ...);

/* Records a wrong result. It is a bug unless `may_differ`; `file` may be NULL. */
void benchmark_mismatch(benchmark *self, const char *name, const char *file, const char *problem,
                        bool may_differ);

round_plan benchmark_plan(const benchmark *self);

/* The record's "scaling", owned by the pool. */
json_t *benchmark_scaling(benchmark *self);

/* A whole number, or null for NAN. */
json_t *json_of_count(double count);
json_t *json_of_estimate(estimate value, double factor);

/* What is timed beside the session. */
typedef struct guest {
    const char *name;
    const char *role; /* `peer` or `limit` */
    stage stage;
    const pm_scanner *scanner;  /* at STAGE_SCAN */
    const session_backend *who; /* or NULL, for code of our own */
} guest;

typedef struct workload {
    const char *kind; /* `files`, `corpus` or `generated` */
    document_list documents;
    pm_string_list paths; /* of the documents */
    size_t bytes;
    size_t tokens;
    bool *times_scanner;       /* per scanner */
    stage_set *backend_stages; /* per back end, those to time */
    const char *avx2_scanner;  /* the one that used more than AVX2, and so is timed with that too */
    PM_VECTOR(guest) guests;
    json_t *peers; /* each with its options, or the reason why it is no guest */
} workload;

/* Holds every scanner and back end against the referee on the sources, and leaves out the files or
 * the back ends without which all do the same work, with the same result. */
workload workload_check(benchmark *bench, const char *kind, source_list valid);

/* Checks the benchmark's peers likewise, and adds those that pass, each at its fastest. */
void workload_add_peers(benchmark *bench, workload *self);

/* Too few tokens to keep a branch predictor from learning them. */
bool workload_is_too_small(const workload *self);

/* {"input", "rounds", "results", "peers"}, owned by the pool. */
json_t *workload_time(benchmark *bench, const workload *self);

/* The record's "memory" and "allocators", owned by the pool. */
json_t *workload_peaks(const benchmark *bench, const workload *self);
json_t *workload_time_allocators(benchmark *bench, const workload *self);

#endif
