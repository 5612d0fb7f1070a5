/* From a checked workload to figures. */
#include "harness/speed/workload.h"

#include "bench/counters.h"
#include "harness/session/parsing.h"
#include "harness/system/output.h"
#include "harness/system/progress.h"
#include "reports/record/record.h"
#include "reports/speed/speed_report.h"

#include <math.h>

enum {
    LEAST_HONEST_TOKENS = 100000
};

/* Below this share of a core, the timings were disturbed enough to mention. */
static const double LEAST_PROCESSOR_SHARE = 0.9;

typedef struct entry {
    const char *name;
    const char *role;           /* NULL for one of the session */
    const session_backend *who; /* NULL for a scanner of ours */
    pm_instruction_set ceiling;
    pass work;
    size_t bytes;
    const char *crash;
    /* The argument and result of the call in progress. */
    uint32_t repeats; /* 0 to count allocations */
    double measured;
} entry;

typedef PM_VECTOR(entry) entry_list;

bool workload_is_too_small(const workload *self) {
    return self->tokens < LEAST_HONEST_TOKENS;
}

static void measure_unguarded(void *context) {
    entry *self = context;
    self->work.scan->ceiling = self->ceiling;
    self->measured =
        self->repeats > 0 ? pass_time(&self->work, self->repeats) : pass_allocation(&self->work);
}

/* The guard stands outside the clock, so a plug-in pays no more for a call than the others. */
static double measure(void *context, uint32_t repeats) {
    entry *self = context;
    self->repeats = repeats;
    self->measured = NAN;
    if (self->who == NULL) {
        measure_unguarded(self);
    } else if (self->crash == NULL) {
        self->crash =
            backend_guard(self->who, self->bytes * PM_MAX(repeats, 1), measure_unguarded, self);
    }
    return self->measured;
}

static entry_list list_entries(pm_pool *pool, const benchmark *bench, const workload *load) {
    entry_list entries = {0};
    const pm_instruction_set ceiling = bench->run->instructions;
    pass work = {.stage = STAGE_SCAN,
                 .documents = load->documents,
                 .scan = scan_new(pool),
                 .result = result_new(pool)};
    for (uint32_t i = 0; i < session_scanner_count(bench->run); i++) {
        if (load->times_scanner[i]) {
            work.scanner = bench->scanners[i].scanner;
            const char *name = work.scanner->name;
            if (name == load->avx2_scanner) {
                PM_PUSH(pool, &entries,
                        (entry){pm_format(pool, "%s-avx2", name), .ceiling = PM_INSTRUCTIONS_AVX2,
                                .work = work});
            }
            PM_PUSH(pool, &entries, (entry){name, .ceiling = ceiling, .work = work});
        }
    }
    work.scanner = bench->run->scanner;
    for (work.stage = STAGE_PARSE; work.stage < STAGE_COUNT; work.stage++) {
        for (uint32_t i = 0; i < bench->run->backends.count; i++) {
            const session_backend *who = &bench->run->backends.items[i];
            if ((load->backend_stages[i] & STAGE_BIT(work.stage)) != 0) {
                work.backend = who->backend;
                PM_PUSH(pool, &entries,
                        (entry){.name = who->name,
                                .who = who,
                                .ceiling = ceiling,
                                .work = work,
                                .bytes = load->bytes});
            }
        }
    }
    for (uint32_t i = 0; i < load->references.count; i++) {
        const reference *each = &load->references.items[i];
        work.stage = each->stage;
        work.scanner = each->scanner;
        work.backend = each->who != NULL ? each->who->backend : NULL;
        PM_PUSH(pool, &entries,
                (entry){each->name, each->role, each->who, .work = work, .bytes = load->bytes});
    }
    return entries;
}

typedef struct timings {
    pm_pool *pool;
    const workload *load;
    entry_list entries;
    timed_task *tasks;
    uint32_t rounds;
} timings;

/* How many times as fast as each other entry of its stage. */
static json_t *speed_ratios(const timings *self, uint32_t index) {
    json_t *ratios = json_object();
    for (uint32_t other = 0; other < self->entries.count; other++) {
        const entry *rival = &self->entries.items[other];
        if (other != index && self->tasks[other].seconds != NULL &&
            rival->work.stage == self->entries.items[index].work.stage) {
            const estimate ratio = stats_paired_ratio(self->pool, self->tasks[other].seconds,
                                                      self->tasks[index].seconds, self->rounds);
            json_object_set_new(ratios, rival->name, json_of_estimate(ratio, 1));
        }
    }
    return ratios;
}

static void pass_once(void *timed) {
    measure(timed, 1);
}

/* Null without hardware counters, which saves the pass. */
static json_t *count_events(entry *timed) {
    if (counters_obstacle() != NULL) {
        return json_null();
    }
    double counts[COUNTER_COUNT];
    counters_measure(pass_once, timed, counts);
    json_t *named = json_object();
    for (counter each = 0; each < COUNTER_COUNT; each++) {
        json_object_set_new(named, counter_name(each), json_of_count(counts[each]));
    }
    return named;
}

static json_t *result_of(const timings *self, uint32_t index) {
    entry *timed = &self->entries.items[index];
    const double *samples = self->tasks[index].seconds;
    const estimate seconds = stats_median(self->pool, samples, self->rounds);
    const double megabytes = (double)self->load->bytes / 1e6;
    const double megatokens = (double)self->load->tokens / 1e6;
    json_t *raw = json_array();
    for (uint32_t round = 0; round < self->rounds; round++) {
        json_array_append_new(raw, json_of_number(samples[round]));
    }
    json_t *result = json_object();
    json_object_set_new(result, "stage", json_string(stage_name(timed->work.stage)));
    json_object_set_new(result, "name", json_of_text(timed->name));
    json_object_set_new(result, "role", json_string(timed->role != NULL ? timed->role : "own"));
    json_object_set_new(result, "input", json_string(self->load->kind));
    json_object_set_new(result, "mb_per_s", json_of_number(megabytes / seconds.value));
    json_object_set_new(result, "low", json_of_number(megabytes / seconds.high));
    json_object_set_new(result, "high", json_of_number(megabytes / seconds.low));
    json_object_set_new(result, "mtokens_per_s", json_of_number(megatokens / seconds.value));
    json_object_set_new(result, "mtokens_low", json_of_number(megatokens / seconds.high));
    json_object_set_new(result, "mtokens_high", json_of_number(megatokens / seconds.low));
    json_object_set_new(result, "bytes_allocated",
                        json_of_count(timed->role == NULL ? measure(timed, 0) : NAN));
    json_object_set_new(result, "counters", count_events(timed));
    json_object_set_new(result, "times_as_fast_as", speed_ratios(self, index));
    json_object_set_new(result, "seconds", raw);
    return result;
}

static void report_dropout(benchmark *bench, const entry *dropped) {
    const char *what = dropped->crash != NULL ? dropped->crash : "failed";
    benchmark_mismatch(bench, dropped->name, NULL,
                       pm_format(bench->pool, "%s in the stage `%s`, on input that it had accepted",
                                 what, stage_name(dropped->work.stage)),
                       false);
}

static json_t *json_of_input(const workload *self) {
    return json_pack("{ss sI sI sI sb}", "kind", self->kind, "files",
                     (json_int_t)self->documents.count, "bytes", (json_int_t)self->bytes, "tokens",
                     (json_int_t)self->tokens, "too_small", workload_is_too_small(self));
}

json_t *workload_time(benchmark *bench, const workload *self) {
    pm_pool *scratch = pm_pool_child(bench->pool);
    timings all = {.pool = scratch, .load = self};
    if (self->documents.count > 0) {
        all.entries = list_entries(scratch, bench, self);
    }
    all.tasks = PM_NEW_ARRAY(scratch, timed_task, all.entries.count);
    for (uint32_t i = 0; i < all.entries.count; i++) {
        all.tasks[i] = (timed_task){.run = measure, .context = &all.entries.items[i]};
    }
    json_t *input = json_in_pool(bench->pool, json_of_input(self));
    progress_begin("timing %s", speed_report_input(scratch, input));
    const round_summary summary =
        timer_run_rounds(scratch, all.tasks, all.entries.count, benchmark_plan(bench));
    all.rounds = summary.rounds;

    json_t *results = json_in_pool(bench->pool, json_array());
    for (uint32_t i = 0; i < all.entries.count; i++) {
        if (all.tasks[i].seconds != NULL) {
            json_array_append_new(results, result_of(&all, i));
        } else {
            report_dropout(bench, &all.entries.items[i]);
        }
    }
    progress_end();
    if (summary.processor_share < LEAST_PROCESSOR_SHARE && !workload_is_too_small(self)) {
        benchmark_note(bench,
                       "The machine was busy: the benchmark had a core for %.0f%% of the time. "
                       "Trust the ratios more than the speeds.",
                       summary.processor_share * 100);
    }
    pm_pool_delete(scratch);
    return json_in_pool(bench->pool,
                        json_pack("{sO sO sO sI}", "results", results, "peers", self->peers,
                                  "input", input, "rounds", (json_int_t)summary.rounds));
}
