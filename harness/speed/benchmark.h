/* The state of one benchmark, and the notes and figures that its parts record. */
#ifndef HARNESS_SPEED_BENCHMARK_H
#define HARNESS_SPEED_BENCHMARK_H

#include "bench/pass.h"
#include "bench/statistics/statistics.h"
#include "bench/timer.h"
#include "harness/peers/peers.h"
#include "harness/speed/settings.h"

typedef uint32_t stage_set; /* bit s stands for stage s */

#define STAGE_BIT(stage) (1U << (stage))
#define ALL_STAGES (STAGE_BIT(STAGE_COUNT) - 1)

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
    pm_file_list given;   /* the valid files that were timed, whether quoted or not */
    bool quotes_given;
} benchmark;

PM_PRINTF(2) void benchmark_note(benchmark *self, const char *format, ...);

/* Records a wrong result. It is a bug unless `may_differ`; `file` may be NULL. */
void benchmark_mismatch(benchmark *self, const char *name, const char *file, const char *problem,
                        bool may_differ);

round_plan benchmark_plan(const benchmark *self);

/* A whole number, or null for NAN. */
json_t *json_of_count(double count);
json_t *json_of_estimate(estimate value, double factor);

#endif
