/* A cluster bootstrap (Efron and Tibshirani, "An Introduction to the Bootstrap", 1993).
 * Every metric is a ratio of two tallies' sums. Cases from one source file are not independent, so
 * the sums are taken per file and the files are resampled. One seed draws the same resamples for
 * every candidate. */
#include "harness/recovery/summary.h"

#include "bench/statistics/statistics.h"
#include "harness/system/output.h"
#include "harness/system/parallel.h"

#include <math.h>

typedef struct metric {
    const char *key;
    tally numerator;
    tally denominator;
    uint32_t needs;
    bool is_main; /* given by kind and as differences too */
} metric;

static const metric metrics[] = {
    {"exact_repair", TALLY_EXACT, TALLY_CASES, HAS_TRUTH | HAS_WORK, true},
    {"errors_found", TALLY_FOUND, TALLY_ERRORS, HAS_TRUTH, true},
    {"spurious_per_case", TALLY_SPURIOUS, TALLY_CASES, HAS_TRUTH, true},
    {"tree_similarity", TALLY_SIMILARITY, TALLY_FULL_SIMILARITY, HAS_TRUTH, true},
    {"errors_missed", TALLY_MISSED, TALLY_ERRORS, HAS_TRUTH, false},
    {"errors_located", TALLY_LOCATED, TALLY_ERRORS, HAS_TRUTH, false},
    {"mean_distance", TALLY_DISTANCE, TALLY_FOUND, HAS_TRUTH, false},
    {"messages_per_case", TALLY_MESSAGES, TALLY_CASES, 0, true},
    {"tokens_skipped", TALLY_SKIPPED, TALLY_CASES, HAS_WORK, false},
    {"tokens_popped", TALLY_POPPED, TALLY_CASES, HAS_WORK, false},
    {"tokens_inserted", TALLY_INSERTED, TALLY_CASES, HAS_WORK, false},
    {"nodes_changed", TALLY_NODES_CHANGED, TALLY_TREES, HAS_TRUTH, false},
    {"excellent", TALLY_EXCELLENT, TALLY_CASES, HAS_TRUTH | HAS_WORK, false},
    {"good", TALLY_GOOD, TALLY_CASES, HAS_TRUTH | HAS_WORK, false},
    {"poor", TALLY_POOR, TALLY_CASES, HAS_TRUTH | HAS_WORK, true},
    {"parsed_to_end", TALLY_FINISHED, TALLY_CASES, HAS_WORK, true},
};

#define NOBODY UINT32_MAX
#define ALL_KINDS UINT32_MAX

/* Some cases, in the units that are resampled. */
typedef struct sample {
    pm_index_list rows;
    pm_index_list units; /* per row */
    uint32_t unit_count;
} sample;

/* A candidate's figures, or how they differ from another's. */
typedef struct comparison {
    uint32_t column;
    uint32_t against; /* or NOBODY */
    json_t *figures;
} comparison;

typedef struct summing {
    const score_sheet *sheet;
    uint64_t seed;
    sample all;
    sample by_kind[CASE_KIND_COUNT];
    PM_VECTOR(comparison) comparisons;
} summing;

/* With a single source file, its cases are all that can be resampled. */
static sample sample_of(pm_pool *pool, const score_sheet *sheet, uint32_t kind) {
    sample self = {0};
    pm_interner units = {.pool = pool};
    for (uint32_t i = 0; i < sheet->rows.count; i++) {
        const sheet_row *row = &sheet->rows.items[i];
        const uint32_t unit = sheet->source_count > 1 ? row->source : i;
        if (kind == ALL_KINDS || row->kind == kind) {
            PM_PUSH(pool, &self.rows, i);
            PM_PUSH(pool, &self.units, pm_interner_add(&units, &unit, sizeof unit));
        }
    }
    self.unit_count = units.keys.count;
    return self;
}

/* A difference is taken case by case, over the cases in which both have a value. */
static estimate estimate_of(pm_pool *pool, const summing *self, const sample *cases,
                            const metric *measured, const comparison *who) {
    double *numerators = PM_NEW_ARRAY(pool, double, cases->unit_count);
    double *denominators = PM_NEW_ARRAY(pool, double, cases->unit_count);
    bool has_value = false;
    for (uint32_t i = 0; i < cases->rows.count; i++) {
        const case_score *scores = self->sheet->rows.items[cases->rows.items[i]].scores;
        const uint32_t *own = scores[who->column].tallies;
        const uint32_t *other = who->against == NOBODY ? NULL : scores[who->against].tallies;
        if (own[measured->denominator] > 0 && (other == NULL || other[measured->denominator] > 0)) {
            const double subtracted = other == NULL ? 0 : other[measured->numerator];
            numerators[cases->units.items[i]] += own[measured->numerator] - subtracted;
            denominators[cases->units.items[i]] += own[measured->denominator];
            has_value = true;
        }
    }
    const bool applies =
        has_value && sheet_has(self->sheet, who->column, measured->needs) &&
        (who->against == NOBODY || sheet_has(self->sheet, who->against, measured->needs));
    return stats_bootstrap_rate(pool, numerators, denominators, applies ? cases->unit_count : 0,
                                self->seed);
}

static void add_metrics(pm_pool *pool, const summing *self, const sample *cases,
                        const comparison *who, json_t *figures) {
    const bool wants_all = cases == &self->all && who->against == NOBODY;
    json_t *intervals = json_object();
    json_object_set_new(figures, "intervals", intervals);
    for (const metric *measured = metrics; measured < metrics + PM_COUNT_OF(metrics); measured++) {
        if (wants_all || measured->is_main) {
            const estimate found = estimate_of(pool, self, cases, measured, who);
            json_object_set_new(figures, measured->key, json_of_number(found.value));
            json_object_set_new(intervals, measured->key,
                                isnan(found.low)
                                    ? json_null()
                                    : json_pack("{sf sf}", "low", found.low, "high", found.high));
        }
    }
}

static void add_percentiles(json_t *figures, const char *median_key, const char *p99_key,
                            double *values, size_t count) {
    stats_sort(values, count);
    json_object_set_new(figures, median_key, json_of_number(stats_percentile(values, count, 0.5)));
    json_object_set_new(figures, p99_key, json_of_number(stats_percentile(values, count, 0.99)));
}

static void add_costs(pm_pool *pool, const score_sheet *sheet, uint32_t column, json_t *figures) {
    uint32_t count = 0;
    double *steps = PM_NEW_ARRAY(pool, double, sheet->rows.count);
    double *milliseconds = PM_NEW_ARRAY(pool, double, sheet->rows.count);
    json_int_t fallbacks = 0;
    json_int_t crashes = 0;
    for (uint32_t i = 0; i < sheet->rows.count; i++) {
        const case_score *score = &sheet->rows.items[i].scores[column];
        if (score_is_left_out(score)) {
            continue;
        }
        steps[count] = (double)score->steps;
        milliseconds[count++] = score->seconds * 1000;
        fallbacks += score->tallies[TALLY_FALLBACKS];
        crashes += score->tallies[TALLY_CRASHES];
    }
    add_percentiles(figures, "steps_median", "steps_p99", steps,
                    sheet_has(sheet, column, HAS_COST | HAS_WORK) ? count : 0);
    add_percentiles(figures, "time_median_ms", "time_p99_ms", milliseconds,
                    sheet_has(sheet, column, HAS_COST) ? count : 0);
    json_object_set_new(figures, "cases_left_out", json_integer(sheet->rows.count - count));
    json_object_set_new(figures, "fallbacks", json_integer(fallbacks));
    json_object_set_new(figures, "crashes", json_integer(crashes));
}

static void add_breakdown(pm_pool *pool, const summing *self, const comparison *who) {
    json_t *kinds = json_array();
    json_object_set_new(who->figures, "by_kind", kinds);
    for (uint32_t kind = 0; kind < CASE_KIND_COUNT; kind++) {
        const sample *cases = &self->by_kind[kind];
        if (cases->rows.count > 0 && sheet_has(self->sheet, who->column, HAS_TRUTH)) {
            json_t *figures = json_pack("{ss sI}", "kind", case_kind_name(kind), "cases",
                                        (json_int_t)cases->rows.count);
            json_array_append_new(kinds, figures);
            add_metrics(pool, self, cases, who, figures);
        }
    }
}

static void sum_up(void *context, uint32_t index, uint32_t worker, pm_pool *scratch) {
    (void)worker;
    const summing *self = context;
    const comparison *who = &self->comparisons.items[index];
    add_metrics(scratch, self, &self->all, who, who->figures);
    if (who->against == NOBODY) {
        add_costs(scratch, self->sheet, who->column, who->figures);
        add_breakdown(scratch, self, who);
    }
}

void summary_add(pm_pool *pool, const score_sheet *sheet, uint64_t seed, uint32_t jobs,
                 json_t *record) {
    summing self = {.sheet = sheet, .seed = seed, .all = sample_of(pool, sheet, ALL_KINDS)};
    for (uint32_t kind = 0; kind < CASE_KIND_COUNT; kind++) {
        self.by_kind[kind] = sample_of(pool, sheet, kind);
    }
    json_t *results = json_array();
    json_t *differences = json_array();
    json_object_set_new(record, "resampled_by",
                        json_string(sheet->source_count > 1 ? "source_file" : "case"));
    json_object_set_new(record, "results", results);
    json_object_set_new(record, "differences", differences);
    for (uint32_t column = 0; column < sheet->candidates.count; column++) {
        const candidate *one = &sheet->candidates.items[column];
        json_t *figures = json_pack("{so sb}", "backend", json_of_text(one->name), "control",
                                    one->role != CANDIDATE_BACKEND);
        json_array_append_new(results, figures);
        PM_PUSH(pool, &self.comparisons, (comparison){column, NOBODY, figures});
        for (uint32_t against = 0; against < column; against++) {
            figures = json_pack("{so so}", "backend", json_of_text(one->name), "against",
                                json_of_text(sheet->candidates.items[against].name));
            json_array_append_new(differences, figures);
            PM_PUSH(pool, &self.comparisons, (comparison){column, against, figures});
        }
    }
    parallel_for(pool, self.comparisons.count, jobs, sum_up, &self);
}
