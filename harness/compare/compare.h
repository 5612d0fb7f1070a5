/* The main job: fuzzing, timing and recovery, one after the other. */
#ifndef HARNESS_COMPARE_COMPARE_H
#define HARNESS_COMPARE_COMPARE_H

#include "harness/fuzz/fuzz.h"
#include "harness/speed/bench.h"

typedef struct compare_settings {
    bench_settings bench;
    fuzz_settings fuzz;      /* 0 seconds for none */
    uint32_t recovery_cases; /* likewise */
    const char *command;     /* as the report shows it */
} compare_settings;

/* The record that `compare --json` prints, which the pool owns. A part that could not run is null
 * and named in "failed"; the others still run. */
json_t *compare_run(pm_pool *pool, const session *run, const sorted_sources *given,
                    const compare_settings *settings);

/* Broken input files are the material of a comparison; a broken back end is a finding. */
exit_status compare_status(const json_t *record);

#endif
