#include "harness/speed/scaling.h"

#include "bench/peak.h"
#include "bench/timer.h"
#include "harness/session/generated.h"
#include "harness/session/parsing.h"
#include "harness/system/output.h"
#include "harness/system/progress.h"
#include "reports/record/record.h"
#include "support/random.h"

#include <math.h>

enum {
    SIZE_COUNT = 4,
    SIZE_FACTOR = 10,
    SMALLEST_BYTES = 1000,
    TOKENS_PER_MISTAKE = 20,
    MOST_ROUNDS = 9
};

typedef enum scenario {
    SCENARIO_VALID,
    SCENARIO_TREE,
    SCENARIO_ERRORS,
    SCENARIO_COUNT
} scenario;

static const char *const scenario_names[SCENARIO_COUNT] = {"valid", "tree", "errors"};

/* Programs of one size. Small ones come in numbers, or the processor would learn them. */
typedef struct batch {
    source_list valid;
    source_list broken; /* as long as the valid ones */
    size_t bytes;
} batch;

typedef struct point {
    const session *run;
    const session_backend *who;
    scenario kind;
    const batch *programs;
    pm_scan *scan;
    pm_result *result;
    /* Of the latest call. */
    uint32_t repeats;
    double seconds;
    size_t errors;
} point;

/* Puts a stray character into the gap in front of a token, or else in its place: an error for the
 * scanner and for the parser. A missing token would not do, since a recovery soon takes some closer
 * for the program's end, and is done early. */
static pm_source broken_copy(pm_pool *pool, const session *run, const pm_source *valid,
                             pm_scan *scan, pm_random *random) {
    char *text = pm_copy_string(pool, valid->text, valid->length);
    scan_source(pool, run->scanner, valid, scan);
    const pm_tokens *tokens = &scan->tokens;
    const bool has_gaps = memchr(text, ' ', valid->length) != NULL;
    for (pm_token_index i = TOKENS_PER_MISTAKE; i + 1 < tokens->count; i++) {
        const pm_offset start = tokens->offsets[i];
        const bool is_behind_gap =
            text[start - 1] == ' ' && tokens->offsets[i - 1] + tokens->lengths[i - 1] < start;
        if (is_behind_gap || !has_gaps) {
            text[start - is_behind_gap] = '\001';
            i += TOKENS_PER_MISTAKE * 3 / 4 + pm_random_below(random, TOKENS_PER_MISTAKE / 4);
        }
    }
    return (pm_source){.path = valid->path, .text = text, .length = valid->length};
}

/* Returns how many sizes there are: fewer for a language without long programs, 0 on failure. */
static uint32_t make_batches(pm_pool *pool, const benchmark *bench, pm_scan *scan, batch *batches) {
    const size_t largest = PM_MAX(bench->settings.generated_bytes, SMALLEST_BYTES * SIZE_FACTOR);
    size_t size = largest;
    uint32_t count = 1;
    for (; count < SIZE_COUNT && size / SIZE_FACTOR >= SMALLEST_BYTES; count++) {
        size /= SIZE_FACTOR;
    }
    pm_random random = pm_random_new(bench->settings.seed, 1);
    for (uint32_t i = 0; i < count; i++, size *= SIZE_FACTOR) {
        batch *made = &batches[i];
        const uint32_t programs = (uint32_t)PM_MAX(largest / SIZE_FACTOR / size, 1);
        if (!inputs_generate(pool, bench->run, bench->settings.seed + i, programs, size,
                             &made->valid)) {
            return 0;
        }
        for (uint32_t j = 0; j < made->valid.count; j++) {
            made->bytes += made->valid.items[j].length;
            PM_PUSH(pool, &made->broken,
                    broken_copy(pool, bench->run, &made->valid.items[j], scan, &random));
        }
        if (made->bytes < programs * size / 2) {
            return i;
        }
    }
    return count;
}

static source_list sources_of(const point *self) {
    return self->kind == SCENARIO_ERRORS ? self->programs->broken : self->programs->valid;
}

static pm_request request_for(const point *self, const pm_source *source) {
    pm_request request = session_request(self->run, source, self->scan);
    request.build_tree = self->kind == SCENARIO_TREE;
    return request;
}

static void run_programs(void *context) {
    point *self = context;
    const source_list sources = sources_of(self);
    const bool reads_tokens = (self->who->backend->traits & PM_READS_TEXT) == 0;
    const stopwatch watch = stopwatch_start();
    self->errors = 0;
    for (uint32_t i = 0; i < self->repeats * sources.count; i++) {
        const pm_request request = request_for(self, &sources.items[i % sources.count]);
        if (reads_tokens && !self->run->scanner->scan(request.text, request.length, self->scan)) {
            return;
        }
        pm_result_clear(self->result);
        const pm_verdict verdict = self->who->backend->parse(&request, self->result);
        if (verdict != PM_ACCEPTED && (verdict != PM_REJECTED || self->kind != SCENARIO_ERRORS)) {
            return;
        }
        self->errors += self->result->errors.count;
    }
    self->seconds = stopwatch_seconds(&watch);
}

static double time_point(void *context, uint32_t repeats) {
    point *self = context;
    self->repeats = repeats;
    self->seconds = NAN;
    backend_guard(self->who, self->programs->bytes * repeats, run_programs, self);
    return self->seconds;
}

/* The mean of the files, in bytes for each byte of input. */
static double peak_of(const point *self) {
    const source_list sources = sources_of(self);
    double bytes = self->who->plugin_path != NULL ? NAN : 0;
    for (uint32_t i = 0; i < sources.count && !isnan(bytes); i++) {
        bytes += peak_bytes(self->run->scanner, self->who->backend,
                            request_for(self, &sources.items[i]));
    }
    return bytes / (double)self->programs->bytes;
}

/* `tasks` are those of one back end and scenario, by rising size. Growth is scaled to a step of
 * exactly SIZE_FACTOR. */
static json_t *list_points(pm_pool *pool, const timed_task *tasks, uint32_t count,
                           uint32_t rounds) {
    json_t *rows = json_array();
    double peak_before = NAN;
    for (uint32_t i = 0; i < count && tasks[i].seconds != NULL; i++) {
        const point *self = tasks[i].context;
        const double bytes = (double)self->programs->bytes;
        const double files = self->programs->valid.count;
        const estimate seconds = stats_median(pool, tasks[i].seconds, rounds);
        const double peak = peak_of(self);
        json_t *growth = json_null();
        if (i > 0) {
            const point *before = tasks[i - 1].context;
            growth = json_of_estimate(
                stats_paired_ratio(pool, tasks[i].seconds, tasks[i - 1].seconds, rounds),
                SIZE_FACTOR * (double)before->programs->bytes / bytes);
        }
        json_array_append_new(
            rows, json_pack("{so sI so so so so so}", "bytes", json_of_count(bytes / files),
                            "files", (json_int_t)files, "errors",
                            json_of_count((double)self->errors / self->repeats / files), "mb_per_s",
                            json_of_estimate(
                                (estimate){1 / seconds.value, 1 / seconds.high, 1 / seconds.low},
                                bytes / 1e6),
                            "peak_per_byte", json_of_number(peak), "time_growth", growth,
                            "memory_growth", json_of_number(SIZE_FACTOR * peak / peak_before)));
        peak_before = peak;
    }
    return rows;
}

static bool takes_part(const session_backend *who, scenario kind) {
    const uint32_t needed[SCENARIO_COUNT] = {0, PM_BUILDS_TREE, PM_RECOVERS};
    return (who->backend->traits & needed[kind]) == needed[kind] &&
           (kind != SCENARIO_TREE || stage_applies(STAGE_TREE, who->backend));
}

json_t *benchmark_scaling(benchmark *self) {
    pm_pool *scratch = pm_pool_child(self->pool);
    point shared = {.run = self->run, .scan = scan_new(scratch), .result = result_new(scratch)};
    shared.scan->ceiling = self->run->instructions;
    batch batches[SIZE_COUNT] = {0};
    progress_begin("generating programs of each size");
    const uint32_t sizes = make_batches(scratch, self, shared.scan, batches);
    progress_end();
    if (sizes < 2) {
        benchmark_note(self, "Growth was not measured: the language has no long programs.");
    }
    PM_VECTOR(timed_task) tasks = {0};
    for (shared.kind = 0; shared.kind < SCENARIO_COUNT && sizes >= 2; shared.kind++) {
        for (uint32_t i = 0; i < self->run->backends.count; i++) {
            shared.who = &self->run->backends.items[i];
            for (uint32_t size = 0; size < sizes && takes_part(shared.who, shared.kind); size++) {
                shared.programs = &batches[size];
                PM_PUSH(scratch, &tasks,
                        (timed_task){.run = time_point,
                                     .context = pm_pool_copy(scratch, &shared, 1, sizeof shared)});
            }
        }
    }
    round_plan plan = benchmark_plan(self);
    if (plan.budget_seconds > 0) {
        plan.rounds = PM_MIN(plan.rounds, MOST_ROUNDS);
    }
    progress_begin("timing each size, valid and full of errors");
    const uint32_t rounds = timer_run_rounds(scratch, tasks.items, tasks.count, plan).rounds;
    json_t *rows = json_in_pool(self->pool, json_array());
    for (uint32_t first = 0; first < tasks.count; first += sizes) {
        const point *series = tasks.items[first].context;
        json_t *points = list_points(scratch, tasks.items + first, sizes, rounds);
        if (json_array_size(points) < sizes) {
            benchmark_note(
                self,
                "In the growth series `%s`, %s gave no verdict, or a wrong one, from some size on.",
                scenario_names[series->kind], series->who->name);
        }
        json_array_append_new(rows,
                              json_pack("{so ss sI so}", "name", json_of_text(series->who->name),
                                        "input", scenario_names[series->kind], "rounds",
                                        (json_int_t)rounds, "points", points));
    }
    progress_end();
    pm_pool_delete(scratch);
    return rows;
}
