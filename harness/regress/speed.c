#include "harness/regress/speed.h"

#include "harness/regress/comparison.h"
#include "harness/regress/instructions.h"
#include "harness/regress/other_inputs.h"
#include "harness/regress/shared_objects.h"
#include "harness/system/output.h"
#include "harness/system/progress.h"
#include "reports/render/words.h"
#include "reports/speed/speed_report.h"

#include <math.h>

static const double USUAL_ALLOCATION_GROWTH = 0.10;
static const double NEGLIGIBLE_BYTES = 4096; /* from next to nothing, any growth is a large share */

typedef struct speed_comparison {
    comparison out;
    speed_limits limits;
    const session *chosen;
    const json_t *records[SIDE_COUNT];
    const snapshot *code[SIDE_COUNT];
    const testbed *bed;
    benchmark_list benchmarks;
    bool *is_slower; /* per benchmark */
} speed_comparison;

static uint32_t valid_count(const testbed *bed) {
    return bed->sides[SIDE_OLD].documents.count;
}

/* The baseline's input, unless the grammar has changed so that most of it is no longer valid. */
static bool choose_input(speed_comparison *self) {
    pm_pool *pool = self->out.pool;
    const snapshot *old = self->code[SIDE_OLD];
    const snapshot *new = self->code[SIDE_NEW];
    const bool is_same = strcmp(old->input_hash, new->input_hash) == 0;
    uint32_t offered = old->input.count;
    self->bed = testbed_open(pool, self->chosen, old, new, old->input);
    if (self->bed == NULL) {
        return false;
    }
    if (!is_same && valid_count(self->bed) * 2 < offered) {
        const testbed *other = testbed_open(pool, self->chosen, old, new, new->input);
        if (other == NULL) {
            return false;
        }
        if (other->bytes > self->bed->bytes) {
            comparison_omit(&self->out, "Most of the baseline's input is no longer valid, so both "
                                        "sides were timed on this run's.");
            self->bed = other;
            offered = new->input.count;
        }
    } else if (!is_same) {
        comparison_note(&self->out,
                        "This run's input differs from the baseline's. Both sides were timed on "
                        "the baseline's (%s).",
                        words_bytes(pool, (double)self->bed->bytes));
    }
    if (valid_count(self->bed) < offered) {
        comparison_omit(&self->out, "Of %s, the old and the new grammar both accept %u.",
                        words_count(pool, offered, "input file"), valid_count(self->bed));
    }
    if (strcmp(old->scanner, new->scanner) != 0) {
        comparison_note(&self->out,
                        "In the stage total, the baseline scans with %s and this with %s.",
                        old->scanner, new->scanner);
    }
    return true;
}

static bool is_left_out(const session *chosen, const char *name) {
    for (uint32_t i = 0; i < chosen->left_out.count; i++) {
        if (strcmp(chosen->left_out.items[i].name, name) == 0) {
            return true;
        }
    }
    return false;
}

static void note_unpaired(speed_comparison *self, side_name of) {
    const snapshot *code = self->code[of];
    pm_string_list names = {0};
    for (uint32_t i = 0; i < code->modules.count; i++) {
        const module_image *each = &code->modules.items[i];
        if (snapshot_find(self->code[SIDE_NEW - of], each->is_scanner, each->name) != NULL) {
            continue;
        }
        if (of == SIDE_OLD && is_left_out(self->chosen, each->name)) {
            comparison_add_broken(&self->out, stage_name(STAGE_PARSE), each->name,
                                  "can no longer run the grammar");
        } else {
            PM_PUSH(self->out.pool, &names, each->name);
        }
    }
    const char *list = words_list(self->out.pool, names);
    if (names.count > 0 && of == SIDE_OLD) {
        comparison_omit(&self->out, "Only the baseline has %s, which cannot be compared.", list);
    } else if (names.count > 0) {
        comparison_note(&self->out, "Only this run has %s, which cannot be compared.", list);
    }
}

/* Code that the baseline timed, and does not hold: a command, or a plug-in's shared libraries. */
static void note_unkept(speed_comparison *self) {
    const snapshot *old = self->code[SIDE_OLD];
    RECORD_FOR_EACH(size, self->records[SIDE_OLD], "sizes") {
        const char *name = record_text(size, "name");
        const bool is_scanner = record_has_text(size, "role", "scanner");
        const module_image *before = snapshot_find(old, is_scanner, name);
        const module_image *after = snapshot_find(self->code[SIDE_NEW], is_scanner, name);
        const char *stage_text = stage_name(is_scanner ? STAGE_SCAN : STAGE_TOTAL);
        if (before == NULL &&
            speed_report_result(self->records[SIDE_OLD], stage_text, name) != NULL) {
            comparison_omit(&self->out,
                            "The baseline could not keep the code of %s, so it cannot be compared.",
                            name);
        } else if (before != NULL && after != NULL && before->libraries[0] != '\0' &&
                   !shared_libraries_remain(self->out.pool, before->libraries, after->libraries)) {
            comparison_omit(&self->out,
                            "A shared library that %s loads has changed, and both sides ran with "
                            "today's. Link it statically to have it compared.",
                            name);
        }
    }
}

static void list_benchmarks(speed_comparison *self) {
    for (stage each = STAGE_SCAN; each < STAGE_COUNT; each++) {
        const snapshot *old = self->code[SIDE_OLD];
        for (uint32_t i = 0; i < old->modules.count; i++) {
            const module_image *module = &old->modules.items[i];
            if (module->is_scanner != (each == STAGE_SCAN) ||
                snapshot_find(self->code[SIDE_NEW], module->is_scanner, module->name) == NULL ||
                speed_report_result(self->records[SIDE_OLD], stage_name(each), module->name) ==
                    NULL) {
                continue;
            }
            if (speed_report_result(self->records[SIDE_NEW], stage_name(each), module->name) ==
                NULL) {
                comparison_add_broken(&self->out, stage_name(each), module->name,
                                      "no longer gives a result that can be timed");
            } else if (valid_count(self->bed) > 0) {
                PM_PUSH(self->out.pool, &self->benchmarks,
                        (paired_benchmark){.bed = self->bed, .stage = each, .name = module->name});
            }
        }
    }
}

/* Reruns come after all first runs, so that one disturbance is unlikely to span both. */
static bool time_benchmarks(speed_comparison *self) {
    pm_pool *pool = self->out.pool;
    const uint32_t count = self->benchmarks.count;
    const double effect = self->limits.threshold;
    detection *found = PM_NEW_ARRAY(pool, detection, count);
    self->is_slower = PM_NEW_ARRAY(pool, bool, count);
    progress_begin("timing old against new code");
    for (uint32_t i = 0; i < count; i++) {
        paired_benchmark *timed = &self->benchmarks.items[i];
        const detector judge = paired_detector(timed, effect, count);
        found[i] = paired_has_same_code(timed) ? detector_glance(pool, &judge)
                                               : detector_measure(pool, &judge);
        progress_update((i + 1.0) / (count + 1));
    }
    for (uint32_t i = 0; i < count; i++) {
        const detector judge = paired_detector(&self->benchmarks.items[i], effect, count);
        found[i] = detector_confirm(pool, &judge, found[i]);
    }
    progress_end();
    for (uint32_t i = 0; i < count; i++) {
        const paired_benchmark *timed = &self->benchmarks.items[i];
        if (found[i].verdict != SPEED_FAILED) {
            json_object_set_new(
                comparison_add_timing(&self->out, stage_name(timed->stage), timed->name, &found[i]),
                "same_code", json_boolean(paired_has_same_code(timed)));
            self->is_slower[i] = found[i].verdict == SPEED_SLOWER;
        } else if (timed->failure == NULL) {
            return false;
        } else if (timed->failed_side == SIDE_NEW) {
            comparison_add_broken(&self->out, stage_name(timed->stage), timed->name,
                                  timed->failure);
        } else {
            comparison_omit(&self->out, "The baseline's %s %s in the stage %s, and was left out.",
                            timed->name, timed->failure, stage_name(timed->stage));
        }
    }
    return true;
}

static void add_count(speed_comparison *self, const char *stage_text, const char *name,
                      const char *metric, const double *counts) {
    const double old = counts[SIDE_OLD];
    const double new = counts[SIDE_NEW];
    const double usual =
        strcmp(metric, "bytes_allocated") == 0 ? USUAL_ALLOCATION_GROWTH : INFINITY;
    const double allowed = isnan(self->limits.max_growth) ? usual : self->limits.max_growth;
    if (!isnan(old) && isnan(new) && isfinite(allowed)) {
        comparison_omit(&self->out, "Of %s, only the baseline has this figure: %s %s.", name,
                        stage_text, metric);
    }
    if (isnan(old) || isnan(new)) {
        return;
    }
    const bool is_negligible = isnan(self->limits.max_growth) && new - old < NEGLIGIBLE_BYTES;
    const double change = old == new ? 0 : new / old - 1;
    comparison_add(&self->out, (comparison_row){stage_text,
                                                name,
                                                metric,
                                                old,
                                                new,
                                                {change, NAN, NAN},
                                                change > 0   ? "larger"
                                                : change < 0 ? "smaller"
                                                             : "unchanged",
                                                change > allowed && !is_negligible});
}

static void compare_sizes(speed_comparison *self) {
    static const char *const keys[] = {"code_bytes", "table_bytes"};
    RECORD_FOR_EACH(size, self->records[SIDE_NEW], "sizes") {
        const char *name = record_text(size, "name");
        const json_t *old =
            speed_report_sizes(self->records[SIDE_OLD], record_text(size, "role"), name);
        for (size_t i = 0; i < PM_COUNT_OF(keys); i++) {
            add_count(self, "size", name, keys[i],
                      (const double[]){record_number(old, keys[i]), record_number(size, keys[i])});
        }
    }
}

static bool compare_work(speed_comparison *self) {
    pm_pool *pool = self->out.pool;
    benchmark_list sound = {0};
    for (uint32_t i = 0; i < self->benchmarks.count; i++) {
        paired_benchmark *each = &self->benchmarks.items[i];
        if (each->failure == NULL) {
            PM_PUSH(pool, &sound, *each);
            add_count(self, stage_name(each->stage), each->name, "bytes_allocated",
                      (const double[]){paired_allocation(each, SIDE_OLD),
                                       paired_allocation(each, SIDE_NEW)});
        }
    }
    if (!self->limits.counts_instructions || sound.count == 0) {
        return true;
    }
    const double *old = instructions_count(pool, sound, SIDE_OLD);
    const double *new = old != NULL ? instructions_count(pool, sound, SIDE_NEW) : NULL;
    for (uint32_t i = 0; i < sound.count && new != NULL; i++) {
        add_count(self, stage_name(sound.items[i].stage), sound.items[i].name, "instructions",
                  (const double[]){old[i], new[i]});
    }
    return new != NULL;
}

bool speed_baselines(recording *run, speed_limits limits, const session *chosen,
                     const snapshot *current, json_t *record) {
    if (run->contents.baseline != NULL) {
        run->contents.baseline_files = snapshot_to_files(run->pool, current);
    }
    if (run->against == NULL) {
        return true;
    }
    speed_comparison self = {
        .out = comparison_begin(run, limits.threshold, record),
        .limits = limits,
        .chosen = chosen,
        .records = {run->against->record, record},
        .code = {snapshot_from_files(run->pool, run->against->files), current}};
    if (self.code[SIDE_OLD] == NULL || !choose_input(&self)) {
        return false;
    }
    note_unpaired(&self, SIDE_OLD);
    note_unpaired(&self, SIDE_NEW);
    note_unkept(&self);
    list_benchmarks(&self);
    if (!time_benchmarks(&self) ||
        !other_inputs_compare(&self.out, self.bed, self.benchmarks, self.is_slower,
                              limits.threshold) ||
        !compare_work(&self)) {
        return false;
    }
    compare_sizes(&self);
    comparison_end(&self.out);
    return true;
}
