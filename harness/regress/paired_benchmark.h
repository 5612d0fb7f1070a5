/* Times old and new code on the same input. The two sides take short turns, so that a change in
 * the machine's speed meets both alike, and the detector is given their times in pairs. */
#ifndef HARNESS_REGRESS_PAIRED_BENCHMARK_H
#define HARNESS_REGRESS_PAIRED_BENCHMARK_H

#include "bench/statistics/detector.h"
#include "harness/regress/snapshot.h"

typedef enum side_name {
    SIDE_OLD,
    SIDE_NEW,
    SIDE_COUNT
} side_name;

typedef struct side {
    const snapshot *code;
    document_list documents; /* with the tokens of its own scanner, as the grammars may differ */
} side;

/* The code and the input of both sides. */
typedef struct testbed {
    pm_pool *pool;
    const session *run;
    const char *folder; /* for copies of the code */
    side sides[SIDE_COUNT];
    pm_string_list names; /* of the documents; "" for one that has none */
    bool allows_errors;
    size_t bytes;
    uint32_t extra; /* documents at the end that only the new side gets, to slow it down */
    pm_scan *scan;
    pm_result *result;
} testbed;

/* Keeps the texts that both sides take for valid. NULL after printing why. */
testbed *testbed_open(pm_pool *pool, const session *run, const snapshot *old, const snapshot *new,
                      pm_file_list texts);

/* Another for the same code. With `allows_errors` it keeps all the texts. */
testbed *testbed_open_beside(const testbed *first, pm_file_list texts, bool allows_errors);

/* The same with only some of its documents. */
testbed testbed_part(const testbed *self, uint32_t first, uint32_t count);

/* One benchmark, which both sides have. */
typedef struct paired_benchmark {
    const testbed *bed;
    stage stage;
    const char *name;
    /* After the sampler has failed: who did what. NULL if the reason was printed. */
    const char *failure;
    side_name failed_side;
} paired_benchmark;

typedef PM_VECTOR(paired_benchmark) benchmark_list;

/* What the benchmark times on one side: a scanner, a back end or both. */
typedef struct timed_code {
    const module_image *scanner;
    const module_image *backend;
} timed_code;

timed_code paired_code(const paired_benchmark *self, side_name of);
bool paired_has_same_code(const paired_benchmark *self);

/* Its sampler takes the benchmark as context. */
detector paired_detector(paired_benchmark *self, double smallest_effect, uint32_t family);

/* Each document's shortest times in a few turns. It stops at the document that takes the old side
 * past `most_seconds`. Empty if a side fails; then `failure` is as after the sampler. */
timed_pair_list paired_screen(pm_pool *pool, paired_benchmark *self, double most_seconds);

/* As pass_allocation. */
double paired_allocation(paired_benchmark *self, side_name of);

#endif
