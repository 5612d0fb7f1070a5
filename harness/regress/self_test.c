#include "harness/regress/self_test.h"

#include "emit/unit.h"
#include "harness/regress/speed.h"
#include "harness/session/generated.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/parallel.h"
#include "harness/system/progress.h"
#include "reports/regress/regression_report.h"
#include "support/limits.h"
#include "support/random.h"

#include <pthread.h>
#include <stdatomic.h>

enum {
    PROGRAMS = 20, /* one more is 5% more work */
    BUSY_BYTES = 64 << 20,
    MOST_BUSY_THREADS = 16
};

/* Unused code in front moves all that follows, as a change elsewhere in a program does. */
static const char PADDING[] = "void pm_padding(void);\n"
                              "void pm_padding(void) {\n"
                              "    __asm__ volatile(\".skip 1200\");\n"
                              "}\n";

static bool find_unit(const session *chosen, const module_image *module, pm_unit *unit) {
    if (module->is_scanner) {
        *unit = session_scanner_unit(chosen, module->name);
        return true;
    }
    for (uint32_t i = 0; i < chosen->backends.count; i++) {
        const session_backend *each = &chosen->backends.items[i];
        if (each->strategy != NULL && strcmp(each->name, module->name) == 0) {
            *unit = pm_unit_of_backend(chosen->lang->generator, each->strategy);
            return true;
        }
    }
    return false;
}

/* The same source, compiled and linked anew. Plug-ins stay as they are. */
static const snapshot *rebuild(pm_pool *pool, const session *chosen, const snapshot *built) {
    snapshot *self = pm_pool_copy(pool, built, 1, sizeof *built);
    self->modules.items =
        pm_pool_copy(pool, built->modules.items, built->modules.count, sizeof(module_image));
    build_job *jobs = PM_NEW_ARRAY(pool, build_job, self->modules.count);
    pm_index_list modules = {0};
    for (uint32_t i = 0; i < self->modules.count; i++) {
        pm_unit unit;
        if (find_unit(chosen, &self->modules.items[i], &unit)) {
            build_job *job = &jobs[modules.count];
            job->label = pm_format(pool, "%s anew", self->modules.items[i].name);
            PM_PUSH(pool, &job->files, (pm_file){"padding.c", PADDING, sizeof PADDING - 1});
            PM_APPEND(pool, &job->files, unit.files);
            PM_PUSH(pool, &modules, i);
        }
    }
    toolchain tools = toolchain_for_modules(pool);
    toolchain_add_words(pool, &tools.flags, "-DPM_REBUILT");
    bool is_built = toolchain_build(pool, &tools, jobs, modules.count, chosen->jobs);
    for (uint32_t i = 0; i < modules.count && is_built; i++) {
        is_built = file_read(pool, jobs[i].output, PM_MAX_INPUT_BYTES,
                             &self->modules.items[modules.items[i]].file);
    }
    return is_built ? self : NULL;
}

typedef struct disturbance {
    atomic_bool is_over;
    pthread_t threads[MOST_BUSY_THREADS];
    uint32_t count;
    const volatile unsigned char *memory;
} disturbance;

/* Misses the cache and mispredicts, as a compiler or a fuzzer does. */
static void *keep_busy(void *context) {
    disturbance *self = context;
    pm_random random = pm_random_new(1, 0);
    while (!atomic_load(&self->is_over)) {
        const uint32_t place = pm_random_below(&random, BUSY_BYTES);
        if ((self->memory[place] + place) % 3 == 0) {
            pm_random_next(&random);
        }
    }
    return NULL;
}

static void disturbance_begin(disturbance *self) {
    atomic_store(&self->is_over, false);
    const uint32_t wanted = PM_MIN(PM_MAX(usable_cores(), 2) - 1, (uint32_t)MOST_BUSY_THREADS);
    while (self->count < wanted &&
           pthread_create(&self->threads[self->count], NULL, keep_busy, self) == 0) {
        self->count++;
    }
}

static void disturbance_end(disturbance *self) {
    atomic_store(&self->is_over, true);
    while (self->count > 0) {
        pthread_join(self->threads[--self->count], NULL);
    }
}

typedef struct tester {
    testbed *unchanged; /* twenty programs for each side */
    testbed *slowed;    /* and one more for the new */
    benchmark_list benchmarks;
    double smallest_effect;
    json_t *outcomes;
    double *slowdowns; /* as measured, per trial */
} tester;

static void count(json_t *outcome, const char *key, bool has_happened) {
    json_object_set_new(
        outcome, key,
        json_integer(json_integer_value(json_object_get(outcome, key)) + has_happened));
}

static bool is_sound(const paired_benchmark *timed, const detection *found) {
    if (found->verdict == SPEED_FAILED && timed->failure != NULL) {
        say_error("%s %s, so it cannot be timed", timed->name, timed->failure);
    }
    return found->verdict != SPEED_FAILED;
}

/* Counts false alarms in a whole comparison of unchanged code, which the detector is not told is
 * unchanged. Then slows one benchmark, the next in each trial, and counts whether that is caught.
 */
static bool run_trial(pm_pool *pool, tester *self, uint32_t trial, json_t *outcome) {
    const uint32_t family = self->benchmarks.count;
    if (family == 0) {
        say_error("there is nothing to time");
        return false;
    }
    bool verdicts[SPEED_FAILED + 1] = {false};
    detection *first = PM_NEW_ARRAY(pool, detection, family);
    for (uint32_t i = 0; i < family; i++) {
        const detector judge =
            paired_detector(&self->benchmarks.items[i], self->smallest_effect, family);
        first[i] = detector_measure(pool, &judge);
    }
    for (uint32_t i = 0; i < family; i++) {
        paired_benchmark *timed = &self->benchmarks.items[i];
        const detector judge = paired_detector(timed, self->smallest_effect, family);
        const detection found = detector_confirm(pool, &judge, first[i]);
        if (!is_sound(timed, &found)) {
            return false;
        }
        verdicts[found.verdict] = true;
    }
    paired_benchmark slowed = self->benchmarks.items[trial / 2 % family];
    slowed.bed = self->slowed;
    const detector judge = paired_detector(&slowed, self->smallest_effect, family);
    const detection found = detector_confirm(pool, &judge, detector_measure(pool, &judge));
    self->slowdowns[trial] = found.change.value;
    count(outcome, "trials", true);
    count(outcome, "false_alarms", verdicts[SPEED_SLOWER]);
    count(outcome, "false_gains", verdicts[SPEED_FASTER]);
    count(outcome, "too_noisy", verdicts[SPEED_TOO_NOISY]);
    count(outcome, "caught", found.verdict == SPEED_SLOWER);
    return is_sound(&slowed, &found);
}

static bool prepare(pm_pool *pool, size_t bytes, const session *chosen, tester *self) {
    source_list programs = {0};
    const snapshot *built = snapshot_take(pool, chosen, (document_list){0});
    const snapshot *rebuilt = built != NULL ? rebuild(pool, chosen, built) : NULL;
    if (rebuilt == NULL || !inputs_generate(pool, chosen, chosen->lang->settings.seed, PROGRAMS + 1,
                                            bytes / PROGRAMS + 1, &programs)) {
        return false;
    }
    pm_file_list texts = {0};
    for (uint32_t i = 0; i < programs.count; i++) {
        PM_PUSH(pool, &texts, (pm_file){"", programs.items[i].text, programs.items[i].length});
    }
    self->slowed = testbed_open(pool, chosen, built, rebuilt, texts);
    if (self->slowed == NULL) {
        return false;
    }
    if (self->slowed->sides[SIDE_OLD].documents.count <= PROGRAMS) {
        say_error("no chosen back end accepts all generated programs; add one with -b");
        return false;
    }
    self->unchanged = pm_pool_copy(pool, self->slowed, 1, sizeof(testbed));
    self->unchanged->sides[SIDE_OLD].documents.count = PROGRAMS;
    self->unchanged->sides[SIDE_NEW].documents.count = PROGRAMS;
    self->slowed->extra = 1;
    for (uint32_t i = 0; i < session_scanner_count(chosen); i++) {
        PM_PUSH(pool, &self->benchmarks,
                (paired_benchmark){.bed = self->unchanged,
                                   .stage = STAGE_SCAN,
                                   .name = session_scanner_at(chosen, i)->name});
    }
    for (uint32_t i = 0; i < chosen->backends.count; i++) {
        const session_backend *who = &chosen->backends.items[i];
        for (stage each = STAGE_PARSE; each < STAGE_COUNT; each++) {
            if (stage_applies(each, who->backend) &&
                snapshot_find(built, false, who->name) != NULL) {
                PM_PUSH(
                    pool, &self->benchmarks,
                    (paired_benchmark){.bed = self->unchanged, .stage = each, .name = who->name});
            }
        }
    }
    return true;
}

static json_t *summarise(pm_pool *pool, const tester *self, const session *chosen,
                         uint32_t trials) {
    json_int_t false_alarms = 0;
    json_int_t caught = 0;
    for (size_t i = 0; i < json_array_size(self->outcomes); i++) {
        const json_t *outcome = json_array_get(self->outcomes, i);
        false_alarms += json_integer_value(json_object_get(outcome, "false_alarms"));
        caught += json_integer_value(json_object_get(outcome, "caught"));
    }
    const bool passed = false_alarms * 100 <= trials && caught * 100 >= 95 * (json_int_t)trials;
    return json_in_pool(pool,
                        json_pack("{so sI sI sI sb sI sI sf so sO}", "language",
                                  json_of_text(chosen->lang->name), "trials", (json_int_t)trials,
                                  "false_alarms", false_alarms, "caught", caught, "passed", passed,
                                  "benchmarks", (json_int_t)self->benchmarks.count, "input_bytes",
                                  (json_int_t)self->unchanged->bytes, "smallest_effect",
                                  self->smallest_effect, "measured_slowdown",
                                  json_of_number(stats_median(pool, self->slowdowns, trials).value),
                                  "conditions", self->outcomes));
}

exit_status detector_self_test(pm_pool *pool, self_test_settings settings, const session *chosen) {
    const uint32_t trials = settings.trials;
    tester self = {.smallest_effect = settings.threshold,
                   .outcomes = json_in_pool(pool, json_pack("[{ss} {ss}]", "other_cores", "idle",
                                                            "other_cores", "busy")),
                   .slowdowns = PM_NEW_ARRAY(pool, double, trials)};
    if (!prepare(pool, settings.bytes, chosen, &self)) {
        return EXIT_COULD_NOT_RUN;
    }
    disturbance *others = PM_NEW(pool, disturbance);
    others->memory = memset(pm_pool_allocate(pool, BUSY_BYTES, 1), 1, BUSY_BYTES);
    bool is_done = true;
    progress_begin("testing the detector %u times", trials);
    for (uint32_t trial = 0; trial < trials && is_done; trial++) {
        if (trial % 2 == 1) {
            disturbance_begin(others);
        }
        pm_pool *scratch = pm_pool_child(pool);
        is_done = run_trial(scratch, &self, trial, json_array_get(self.outcomes, trial % 2));
        pm_pool_delete(scratch);
        disturbance_end(others);
        progress_update((trial + 1.0) / trials);
    }
    progress_end();
    if (!is_done) {
        return EXIT_COULD_NOT_RUN;
    }
    json_t *record = summarise(pool, &self, chosen, trials);
    if (settings.as_json) {
        print_json(json_incref(record));
    } else {
        pm_text out = pm_text_new(pool);
        regression_self_test_write(record, &out);
        fputs(out.data, stdout);
    }
    return record_flag(record, "passed") ? EXIT_ALL_WELL : EXIT_FOUND_SOMETHING;
}
