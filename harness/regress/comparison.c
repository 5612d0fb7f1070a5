#include "harness/regress/comparison.h"

#include "harness/system/output.h"

#include <math.h>

void comparison_note(comparison *self, const char *format, ...) {
    pm_text note = pm_text_new(self->pool);
    va_list values;
    va_start(values, format);
    pm_text_vformat(&note, format, values);
    va_end(values);
    json_array_append_new(json_object_get(self->whole, "notes"), json_of_text(note.data));
}

void comparison_omit(comparison *self, const char *format, ...) {
    pm_text sentence = pm_text_new(self->pool);
    va_list values;
    va_start(values, format);
    pm_text_vformat(&sentence, format, values);
    va_end(values);
    json_array_append_new(json_object_get(self->whole, "missing"), json_of_text(sentence.data));
}

static void note_differences(comparison *self, const stored_run *old, const stored_run *new) {
    if (strcmp(old->grammar_hash, new->grammar_hash) != 0) {
        comparison_note(self, "The grammar has changed.");
    }
    if (strcmp(old->version, new->version) != 0) {
        comparison_note(self, "The baseline was made by parsemark %s, and this is %s.",
                        old->version, new->version);
    }
    if (strcmp(new->kind, "bench") != 0) {
        return;
    }
    if (strcmp(old->machine, new->machine) != 0 || strcmp(old->processor, new->processor) != 0) {
        comparison_note(self,
                        "The baseline comes from another machine (%s: %s). Its timings were not "
                        "used: its code was run again here.",
                        old->machine, old->processor);
    }
    if (strcmp(old->compiler, new->compiler) != 0 || strcmp(old->flags, new->flags) != 0) {
        comparison_note(self, "The baseline was compiled by %s with %s, and this by %s with %s.",
                        old->compiler, old->flags, new->compiler, new->flags);
    }
}

comparison comparison_begin(const recording *run, double smallest_effect, json_t *record) {
    const stored_baseline *baseline = &run->against->baseline;
    json_t *described = stored_run_to_json(&baseline->run);
    json_object_set_new(described, "name", json_of_text(baseline->name));
    comparison self = {run->pool,
                       json_pack("{so sn sf sb s[] s[] s[]}", "baseline", described, "verdict",
                                 "smallest_effect", smallest_effect, "allows_missing",
                                 run->allows_missing, "missing", "notes", "rows"),
                       json_array()};
    json_object_set_new(record, "comparison", self.whole);
    json_object_set_new(record, "regressions", self.regressions);
    note_differences(&self, &baseline->run, &run->run);
    return self;
}

json_t *comparison_add(comparison *self, comparison_row row) {
    json_t *added =
        json_pack("{ss so ss so so so so so ss sb}", "stage", row.stage, "name",
                  json_of_text(row.name), "metric", row.metric, "old", json_of_number(row.old),
                  "new", json_of_number(row.new), "change", json_of_number(row.change.value), "low",
                  json_of_number(row.change.low), "high", json_of_number(row.change.high),
                  "verdict", row.verdict, "is_regression", row.is_regression);
    json_array_append_new(json_object_get(self->whole, "rows"), added);
    if (row.is_regression) {
        json_array_append(self->regressions, added);
    }
    return added;
}

json_t *comparison_add_timing(comparison *self, const char *stage, const char *name,
                              const detection *found) {
    static const char *const verdicts[] = {[SPEED_UNCHANGED] = "unchanged",
                                           [SPEED_FASTER] = "faster",
                                           [SPEED_SLOWER] = "slower",
                                           [SPEED_TOO_NOISY] = "too noisy"};
    double *old = PM_NEW_ARRAY(self->pool, double, found->pairs.count);
    json_t *pairs = json_array();
    for (uint32_t i = 0; i < found->pairs.count; i++) {
        const timed_pair pair = found->pairs.items[i];
        old[i] = pair.old_seconds;
        json_array_append_new(pairs, json_pack("[ff]", pair.old_seconds, pair.new_seconds));
    }
    const double before = stats_median(self->pool, old, found->pairs.count).value;
    json_t *row = comparison_add(self, (comparison_row){stage, name, "seconds", before,
                                                        before * (1 + found->change.value),
                                                        found->change, verdicts[found->verdict],
                                                        found->verdict == SPEED_SLOWER});
    json_object_update_new(
        row, json_pack("{sb sb so}", "same_code", false, "rerun", found->is_rerun, "pairs", pairs));
    return row;
}

json_t *comparison_add_broken(comparison *self, const char *stage, const char *name,
                              const char *how) {
    json_t *row = comparison_add(
        self, (comparison_row){stage, name, "seconds", NAN, NAN, {NAN, NAN, NAN}, "broken", true});
    json_object_set_new(row, "problem", json_of_text(how));
    return row;
}

void comparison_end(comparison *self) {
    /* Worst first. A count that changed is a verdict of the whole only as a regression. */
    static const char *const verdicts[] = {"broken",    "slower", "worse",  "larger",
                                           "too noisy", "faster", "better", "unchanged"};
    size_t worst = PM_COUNT_OF(verdicts);
    RECORD_FOR_EACH(row, self->whole, "rows") {
        const bool is_count =
            json_is_null(json_object_get(row, "low")) && !record_has_text(row, "stage", "recovery");
        for (size_t i = 0; i < worst && (!is_count || record_flag(row, "is_regression")); i++) {
            if (record_has_text(row, "verdict", verdicts[i])) {
                worst = i;
            }
        }
    }
    const bool is_incomplete =
        record_count(self->whole, "missing") > 0 && json_array_size(self->regressions) == 0;
    json_object_set_new(self->whole, "verdict",
                        json_string(worst == PM_COUNT_OF(verdicts) ? "not compared"
                                    : is_incomplete                ? "incomplete"
                                                                   : verdicts[worst]));
}
