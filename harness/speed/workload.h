/* Valid sources on their way to being timed: checked first, then measured. */
#ifndef HARNESS_SPEED_WORKLOAD_H
#define HARNESS_SPEED_WORKLOAD_H

#include "harness/session/inputs.h"
#include "harness/speed/benchmark.h"

/* A peer or an upper limit, timed beside the session's own scanners and back ends. */
typedef struct reference {
    const char *name;
    const char *role; /* `peer` or `limit` */
    stage stage;
    const pm_scanner *scanner;  /* at STAGE_SCAN */
    const session_backend *who; /* or NULL, for code of our own */
} reference;

typedef struct workload {
    const char *kind; /* `files`, `corpus` or `generated` */
    document_list documents;
    pm_string_list paths; /* of the documents */
    size_t bytes;
    size_t tokens;
    bool *times_scanner;       /* per scanner */
    stage_set *backend_stages; /* per back end, those to time */
    const char *avx2_scanner;  /* the one that used more than AVX2, and so is timed with that too */
    PM_VECTOR(reference) references;
    json_t *peers; /* each with its options, or the reason why it is not timed */
} workload;

/* Compares every scanner and back end with the referee on the sources. Leaves out files or back
 * ends until all that remain do the same work, with the same result. */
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
