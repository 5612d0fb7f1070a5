/* Compares two studies on the cases that both have. Each metric's change gets a paired bootstrap
 * interval, with source files as the resampled units, widened by Bonferroni's correction for the
 * number of metrics and back ends. */
#include "harness/regress/quality.h"

#include "harness/regress/comparison.h"
#include "harness/regress/kept_cases.h"
#include "harness/store/pack.h"
#include "harness/system/output.h"
#include "reports/render/words.h"
#include "reports/store/figures.h"

#include <inttypes.h>
#include <math.h>

#define SCORES_FILE "scores.json"

/* Scores are stored by these names, which must stay. */
static const struct {
    const char *key;
    tally counted;
} kept_tallies[] = {{"cases", TALLY_CASES},
                    {"errors", TALLY_ERRORS},
                    {"found", TALLY_FOUND},
                    {"messages", TALLY_MESSAGES},
                    {"spurious", TALLY_SPURIOUS},
                    {"skipped", TALLY_SKIPPED},
                    {"popped", TALLY_POPPED},
                    {"inserted", TALLY_INSERTED},
                    {"exact", TALLY_EXACT},
                    {"similarity", TALLY_SIMILARITY},
                    {"full_similarity", TALLY_FULL_SIMILARITY},
                    {"finished", TALLY_FINISHED}};

typedef struct compared_metric {
    const char *key;
    const char *numerator;
    const char *denominator;
} compared_metric;

static const compared_metric compared_metrics[] = {
    {"exact_repair", "exact", "cases"},
    {"errors_found", "found", "errors"},
    {"spurious_per_case", "spurious", "cases"},
    {"tree_similarity", "similarity", "full_similarity"},
    {"parsed_to_end", "finished", "cases"}};

/* {"cases": [hash], "sources": [number], "backends": {name: {tally: [count]}}} */
static json_t *scores_of(pm_pool *pool, const score_sheet *sheet) {
    json_t *cases = json_array();
    json_t *sources = json_array();
    json_t *backends = json_object();
    for (uint32_t row = 0; row < sheet->rows.count; row++) {
        json_array_append_new(cases, json_sprintf("%016" PRIx64, sheet->rows.items[row].identity));
        json_array_append_new(
            sources, json_integer(sheet->source_count > 1 ? sheet->rows.items[row].source : row));
    }
    for (uint32_t column = 0; column < sheet->candidates.count; column++) {
        json_t *tallies = json_object();
        for (size_t i = 0; i < PM_COUNT_OF(kept_tallies); i++) {
            json_t *counts = json_array();
            for (uint32_t row = 0; row < sheet->rows.count; row++) {
                const case_score *score = &sheet->rows.items[row].scores[column];
                json_array_append_new(counts,
                                      json_integer(score->tallies[kept_tallies[i].counted]));
            }
            json_object_set_new(tallies, kept_tallies[i].key, counts);
        }
        json_object_set_new(backends, sheet->candidates.items[column].name, tallies);
    }
    return json_in_pool(
        pool, json_pack("{so so so}", "cases", cases, "sources", sources, "backends", backends));
}

typedef struct case_pair {
    uint32_t old; /* positions in the two sets of scores */
    uint32_t new;
    uint32_t unit; /* that is resampled */
} case_pair;

typedef struct pairing {
    const json_t *old;
    const json_t *new;
    PM_VECTOR(case_pair) pairs;
    uint32_t unit_count;
} pairing;

static pairing pair_cases(pm_pool *pool, const json_t *old, const json_t *new) {
    pairing self = {.old = old, .new = new};
    json_t *positions = json_in_pool(pool, json_object());
    const json_t *now = json_object_get(new, "cases");
    for (size_t i = 0; i < json_array_size(now); i++) {
        json_object_set_new(positions, json_string_value(json_array_get(now, i)),
                            json_integer((json_int_t)i));
    }
    const json_t *before = json_object_get(old, "cases");
    pm_interner units = {.pool = pool};
    for (uint32_t i = 0; i < json_array_size(before); i++) {
        const char *identity = json_string_value(json_array_get(before, i));
        const json_t *position = json_object_get(positions, identity);
        const json_int_t source =
            json_integer_value(json_array_get(json_object_get(old, "sources"), i));
        if (position != NULL) {
            PM_PUSH(pool, &self.pairs,
                    (case_pair){i, (uint32_t)json_integer_value(position),
                                pm_interner_add(&units, &source, sizeof source)});
        }
    }
    self.unit_count = units.keys.count;
    return self;
}

static double count_of(const json_t *tallies, const char *key, uint32_t position) {
    return json_number_value(json_array_get(json_object_get(tallies, key), position));
}

/* How much wider than a 95% interval it takes for all of the family to hold at once. */
static double widening(uint32_t family) {
    double z = 1.96;
    while (erfc(z / sqrt(2)) > 0.05 / family) {
        z += 0.01;
    }
    return z / 1.96;
}

typedef struct judging {
    comparison out;
    pairing cases;
    double smallest_effect;
    uint32_t family;
    uint64_t seed;
} judging;

/* Returns how many cases counted in the baseline, and do not now. */
static uint32_t compare_metric(judging *self, const char *backend, const compared_metric *metric) {
    pm_pool *pool = self->out.pool;
    const json_t *old = json_object_get(json_object_get(self->cases.old, "backends"), backend);
    const json_t *new = json_object_get(json_object_get(self->cases.new, "backends"), backend);
    double *gains = PM_NEW_ARRAY(pool, double, self->cases.unit_count);
    double *weights = PM_NEW_ARRAY(pool, double, self->cases.unit_count);
    double before = 0;
    double whole = 0;
    uint32_t lost = 0;
    for (uint32_t i = 0; i < self->cases.pairs.count; i++) {
        const case_pair pair = self->cases.pairs.items[i];
        const double weight = count_of(old, metric->denominator, pair.old);
        const double new_weight = count_of(new, metric->denominator, pair.new);
        lost += weight > 0 && new_weight == 0;
        if (weight > 0 && new_weight > 0) {
            const double was = count_of(old, metric->numerator, pair.old);
            gains[pair.unit] +=
                count_of(new, metric->numerator, pair.new) * weight / new_weight - was;
            weights[pair.unit] += weight;
            before += was;
            whole += weight;
        }
    }
    if (whole == 0) {
        return lost;
    }
    estimate change =
        stats_bootstrap_rate(pool, gains, weights, self->cases.unit_count, self->seed);
    change.low = change.value - (change.value - change.low) * widening(self->family);
    change.high = change.value + (change.high - change.value) * widening(self->family);
    const bool is_worse = change.value * metric_find(metric->key).direction < 0;
    const bool is_large = change.value != 0 && fabs(change.value) >= self->smallest_effect;
    const bool is_sure = change.low > 0 || change.high < 0;
    const char *verdict = !is_large  ? "unchanged"
                          : !is_sure ? "too noisy"
                          : is_worse ? "worse"
                                     : "better";
    comparison_add(&self->out, (comparison_row){"recovery", backend, metric->key, before / whole,
                                                before / whole + change.value, change, verdict,
                                                is_large && is_sure && is_worse});
    return lost;
}

static void compare_backend(judging *self, const json_t *old, const json_t *result) {
    pm_pool *pool = self->out.pool;
    const char *name = record_text(result, "backend");
    pm_string_list gone = {0};
    uint32_t lost = 0;
    for (size_t i = 0; i < PM_COUNT_OF(compared_metrics); i++) {
        const char *key = compared_metrics[i].key;
        if (isnan(record_number(old, key))) {
            continue;
        }
        if (isnan(record_number(result, key))) {
            PM_PUSH(pool, &gone, metric_find(key).title);
        } else {
            const uint32_t uncounted = compare_metric(self, name, &compared_metrics[i]);
            lost = PM_MAX(lost, uncounted);
        }
    }
    if (gone.count > 0) {
        comparison_omit(&self->out, "Of %s, only the baseline has these figures: %s.", name,
                        words_list(pool, gone));
    }
    if (lost > 0) {
        comparison_omit(&self->out,
                        "%s now leaves out %s that it was scored on in the baseline, as it does "
                        "when it rejects the unbroken file.",
                        name, words_count(pool, lost, "case"));
    }
}

static void compare_backends(judging *self, const json_t *old_record, const json_t *record) {
    const json_t *old_results = json_object_get(old_record, "results");
    const json_t *results = json_object_get(record, "results");
    self->family = (uint32_t)(json_array_size(results) * PM_COUNT_OF(compared_metrics));
    RECORD_FOR_EACH(result, record, "results") {
        const char *name = record_text(result, "backend");
        const json_t *old = record_find(old_results, "backend", name);
        if (old == NULL) {
            comparison_note(&self->out, "Only this run has %s, which cannot be compared.", name);
        } else if (!record_flag(result, "control")) {
            compare_backend(self, old, result);
        }
    }
    RECORD_FOR_EACH(old, old_record, "results") {
        if (record_find(results, "backend", record_text(old, "backend")) == NULL &&
            !record_flag(old, "control")) {
            comparison_omit(&self->out, "Only the baseline has %s, which cannot be compared.",
                            record_text(old, "backend"));
        }
    }
}

/* The scores of today's code on the baseline's cases; NULL if it can use none of them. */
static const json_t *score_again(pm_pool *pool, finished_study study, pm_file_list files) {
    const case_set *cases = kept_cases_load(pool, study.chosen, files);
    study_settings settings = *study.settings;
    settings.examples = 0;
    score_sheet sheet;
    json_t *record =
        cases != NULL ? recovery_study(pool, study.chosen, cases, &settings, &sheet) : NULL;
    json_decref(record);
    return record != NULL ? scores_of(pool, &sheet) : NULL;
}

static void compare(const recording *run, double smallest_effect, finished_study study,
                    const json_t *scores, json_t *record) {
    pm_pool *pool = run->pool;
    const reference *against = run->against;
    const json_t *old = files_find_json(pool, against->files, SCORES_FILE);
    const size_t old_count = json_array_size(json_object_get(old, "cases"));
    judging self = {.out = comparison_begin(run, smallest_effect, record),
                    .cases = pair_cases(pool, old, scores),
                    .smallest_effect = smallest_effect,
                    .seed = against->baseline.run.seed};
    if (self.cases.pairs.count < old_count) {
        self.cases = pair_cases(pool, old, score_again(pool, study, against->files));
        comparison_note(
            &self.out,
            "This run's cases differ from the baseline's, so the baseline's were scored "
            "too, and are the ones compared: %u of its %s could be used.",
            self.cases.pairs.count, words_count(pool, (double)old_count, "case"));
        if (self.cases.pairs.count < old_count) {
            comparison_omit(&self.out, "%zu of the baseline's cases can no longer be scored.",
                            old_count - self.cases.pairs.count);
        }
    } else if (old_count < study.sheet->rows.count) {
        comparison_note(&self.out, "Only the baseline's %s were compared.",
                        words_count(pool, (double)old_count, "case"));
    }
    if (record_number(against->record, "error_distance") !=
        record_number(record, "error_distance")) {
        comparison_note(&self.out,
                        "The baseline's error distance was %.0f, and this run's is %.0f.",
                        record_number(against->record, "error_distance"),
                        record_number(record, "error_distance"));
    }
    compare_backends(&self, against->record, record);
    comparison_end(&self.out);
}

bool quality_baselines(recording *run, double threshold, finished_study study, json_t *record) {
    pm_pool *pool = run->pool;
    const json_t *scores = scores_of(pool, study.sheet);
    const pm_file file = file_of_json(pool, SCORES_FILE, scores);
    PM_PUSH(pool, &run->contents.samples, file);
    if (run->contents.baseline != NULL) {
        PM_PUSH(pool, &run->contents.baseline_files, file);
        kept_cases_save(pool, study.chosen, study.cases, study.sheet,
                        &run->contents.baseline_files);
    }
    if (run->against == NULL) {
        return true;
    }
    if (files_find(run->against->files, SCORES_FILE) == NULL) {
        say_error(
            "this parsemark cannot read the baseline; upgrade it, or save the baseline again");
        return false;
    }
    compare(run, threshold, study, scores, record);
    return true;
}
