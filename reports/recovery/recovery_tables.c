#include "reports/recovery/recovery_tables.h"

#include "reports/render/words.h"
#include "reports/validity/validity_report.h"

#include <assert.h>
#include <math.h>

enum {
    FEW_SOURCES = 20, /* below this, a percentile bootstrap covers clearly less than 95% */
    MOST_COLUMNS = 8
};

typedef struct shown_metric {
    const char *key;
    table_column column;
} shown_metric;

static const shown_metric shown_metrics[] = {
    {"exact_repair", {"Exact repair", COLUMN_PERCENT, NULL, 1, PREFER_HIGH}},
    {"errors_found", {"Errors found", COLUMN_PERCENT, NULL, 1, PREFER_HIGH}},
    {"spurious_per_case", {"Spurious", COLUMN_NUMBER, "per case", 3, PREFER_NEITHER}},
    {"tree_similarity", {"Tree similarity", COLUMN_PERCENT, NULL, 1, PREFER_HIGH}},
    {"excellent", {"Excellent", COLUMN_PERCENT, NULL, 1, PREFER_HIGH}},
    {"good", {"Good", COLUMN_PERCENT, NULL, 1, PREFER_NEITHER}},
    {"poor", {"Poor", COLUMN_PERCENT, NULL, 1, PREFER_LOW}},
    {"parsed_to_end", {"Parsed to the end", COLUMN_PERCENT, NULL, 2, PREFER_HIGH}},
    /* PREFER_NEITHER marks the columns that a parser would win by stopping at the first error. */
    {"messages_per_case", {"Messages", COLUMN_NUMBER, "per case", 2, PREFER_NEITHER}},
    {"errors_located", {"At the true place", COLUMN_PERCENT, NULL, 1, PREFER_HIGH}},
    {"mean_distance", {"Distance", COLUMN_NUMBER, "tokens", 1, PREFER_NEITHER}},
    {"tokens_skipped", {"Skipped", COLUMN_NUMBER, NULL, 1, PREFER_NEITHER}},
    {"tokens_popped", {"Popped", COLUMN_NUMBER, NULL, 1, PREFER_NEITHER}},
    {"tokens_inserted", {"Inserted", COLUMN_NUMBER, NULL, 1, PREFER_NEITHER}},
    {"nodes_changed", {"Tree nodes changed", COLUMN_NUMBER, NULL, 1, PREFER_LOW}},
    {"steps_median", {"Steps", COLUMN_NUMBER, "median", 0, PREFER_NEITHER}},
    {"steps_p99", {"Steps", COLUMN_NUMBER, "99th percentile", 0, PREFER_NEITHER}},
    {"time_median_ms", {"Time", COLUMN_MEASURE, "median, ms", 0, PREFER_NEITHER}},
    {"time_p99_ms", {"Time", COLUMN_MEASURE, "99th percentile, ms", 0, PREFER_NEITHER}},
    {"fallbacks", {"Fallbacks", COLUMN_NUMBER, "in all", 0, PREFER_NEITHER}},
};

typedef struct table_plan {
    const char *name;
    const char *title;
    const char *keys[MOST_COLUMNS];
} table_plan;

/* The record's figures for one row, with what names it. */
typedef struct table_row {
    const char *labels[2];
    const json_t *figures;
    bool is_negated;
} table_row;

typedef PM_VECTOR(table_row) row_list;

static const table_column BACKEND_COLUMN = {.title = "Back end", .kind = COLUMN_SERIES};

static table_column column_for(const char *key) {
    const shown_metric *shown = shown_metrics;
    while (strcmp(shown->key, key) != 0) {
        shown++;
        assert(shown < shown_metrics + PM_COUNT_OF(shown_metrics));
    }
    return shown->column;
}

static bool any_row_has(const row_list *rows, const char *key) {
    for (uint32_t i = 0; i < rows->count; i++) {
        if (!isnan(record_number(rows->items[i].figures, key))) {
            return true;
        }
    }
    return false;
}

static bool lacks_cases(const json_t *result) {
    return record_number(result, "cases_left_out") > 0;
}

bool recovery_cases_are_shared(const json_t *record) {
    RECORD_FOR_EACH(result, record, "results") {
        if (lacks_cases(result)) {
            return false;
        }
    }
    return true;
}

/* With a second label, or on different cases, rows are not rivals, and none is marked as the best.
 */
static table *tabulate(pm_pool *pool, const table_plan *plan, const table_column *second_label,
                       const row_list *rows) {
    table *self = table_new(pool, plan->name, plan->title);
    table_add_column(self, BACKEND_COLUMN);
    table_add_columns(self, second_label, second_label != NULL);
    bool are_rivals = second_label == NULL;
    for (uint32_t i = 0; i < rows->count; i++) {
        are_rivals = are_rivals && !lacks_cases(rows->items[i].figures);
    }
    pm_string_list keys = {0};
    for (const char *const *key = plan->keys; *key != NULL; key++) {
        if (any_row_has(rows, *key)) {
            table_column column = column_for(*key);
            if (!are_rivals) {
                column.preference = PREFER_NEITHER;
            }
            table_add_column(self, column);
            PM_PUSH(pool, &keys, *key);
        }
    }
    for (uint32_t i = 0; i < rows->count; i++) {
        const table_row *row = &rows->items[i];
        table_add_text(self, row->labels[0]);
        if (second_label != NULL) {
            table_add_text(self, row->labels[1]);
        }
        for (uint32_t k = 0; k < keys.count; k++) {
            const figure value = record_metric(row->figures, keys.items[k]);
            table_add_figure(self, row->is_negated
                                       ? (figure){0 - value.value, 0 - value.high, 0 - value.low}
                                       : value);
        }
    }
    return keys.count > 0 ? self : NULL;
}

/* By fewest poor recoveries or, without truth, by most files parsed to the end. */
static const char *best_backend(const json_t *results) {
    const char *best = record_text(json_array_get(results, 0), "backend");
    double best_merit = -1;
    JSON_FOR_EACH(result, results) {
        const double poor = record_number(result, "poor");
        const double merit = isnan(poor) ? record_number(result, "parsed_to_end") : 1 - poor;
        if (merit > best_merit && !record_flag(result, "control") && !lacks_cases(result)) {
            best = record_text(result, "backend");
            best_merit = merit;
        }
    }
    return best;
}

static void tabulate_differences(pm_pool *pool, const json_t *record, recovery_tables *self) {
    const char *best = best_backend(json_object_get(record, "results"));
    const json_t *differences = json_object_get(record, "differences");
    row_list all = {0};
    row_list from_best = {0};
    JSON_FOR_EACH(pair, differences) {
        const char *backend = record_text(pair, "backend");
        const char *against = record_text(pair, "against");
        PM_PUSH(pool, &all, (table_row){{backend, against}, pair, false});
        if (strcmp(against, best) == 0) {
            PM_PUSH(pool, &from_best, (table_row){{backend, against}, pair, false});
        } else if (strcmp(backend, best) == 0) {
            PM_PUSH(pool, &from_best, (table_row){{against, backend}, pair, true});
        }
    }
    static const table_column minus = {.title = "Minus", .kind = COLUMN_SERIES};
    const bool has_truth = !isnan(record_number(record, "errors"));
    table_plan plan = {"differences",
                       "Paired differences, on the same cases",
                       {"exact_repair", "errors_found", "spurious_per_case", "tree_similarity",
                        "poor", has_truth ? NULL : "messages_per_case", "parsed_to_end"}};
    self->differences = tabulate(pool, &plan, &minus, &all);
    plan.name = "against-best";
    plan.title = pm_format(pool, "Paired differences from %s, on the same cases", best);
    if (has_truth) {
        plan.keys[3] = NULL; /* the first three metrics are enough here */
    }
    self->against_best =
        validity_allows_ranking(record) ? tabulate(pool, &plan, &minus, &from_best) : NULL;
}

static const char *kind_label(pm_pool *pool, const json_t *kind) {
    return pm_format(pool, "%s (%s)", record_text(kind, "kind"),
                     words_number(pool, record_number(kind, "cases"), 0));
}

static const json_t *kind_at(const json_t *results, size_t result, size_t kind) {
    return json_array_get(json_object_get(json_array_get(results, result), "by_kind"), kind);
}

static table *tabulate_kinds(pm_pool *pool, const json_t *results) {
    row_list rows = {0};
    for (size_t kind = 0; kind_at(results, 0, kind) != NULL; kind++) {
        for (size_t i = 0; i < json_array_size(results); i++) {
            const json_t *figures = kind_at(results, i, kind);
            PM_PUSH(pool, &rows,
                    (table_row){{record_text(json_array_get(results, i), "backend"),
                                 kind_label(pool, figures)},
                                figures,
                                false});
        }
    }
    static const table_plan plan = {
        "by-kind",
        "By kind of error",
        {"exact_repair", "errors_found", "spurious_per_case", "tree_similarity", "poor"}};
    return tabulate(pool, &plan, &(table_column){.title = "Kind", .unit = "cases"}, &rows);
}

recovery_tables recovery_tables_of(pm_pool *pool, const json_t *record) {
    static const table_plan plans[] = {
        {"quality",
         "Quality",
         {"exact_repair", "errors_found", "spurious_per_case", "tree_similarity"}},
        {"ratings", "Ratings", {"excellent", "good", "poor", "parsed_to_end"}},
        {"messages", "Messages", {"messages_per_case", "errors_located", "mean_distance"}},
        {"tokens",
         "Tokens and nodes, per case",
         {"tokens_skipped", "tokens_popped", "tokens_inserted", "nodes_changed"}},
        {"cost",
         "Cost of one broken file, with its tree",
         {"steps_median", "steps_p99", "time_median_ms", "time_p99_ms", "fallbacks"}}};
    const json_t *results = json_object_get(record, "results");
    row_list rows = {0};
    row_list backends = {0};
    JSON_FOR_EACH(result, results) {
        const table_row row = {{record_text(result, "backend")}, result, false};
        PM_PUSH(pool, &rows, row);
        if (!record_flag(result, "control")) {
            PM_PUSH(pool, &backends, row);
        }
    }
    recovery_tables self = {.quality = tabulate(pool, &plans[0], NULL, &rows),
                            .ratings = tabulate(pool, &plans[1], NULL, &rows),
                            .messages = tabulate(pool, &plans[2], NULL, &rows),
                            .tokens = tabulate(pool, &plans[3], NULL, &rows),
                            .cost = tabulate(pool, &plans[4], NULL, &backends),
                            .by_kind = tabulate_kinds(pool, results)};
    tabulate_differences(pool, record, &self);
    return self;
}

table_list recovery_tables_list(pm_pool *pool, const recovery_tables *self) {
    const table *const all[] = {self->quality,     self->ratings, self->messages,
                                self->tokens,      self->cost,    self->against_best,
                                self->differences, self->by_kind};
    table_list list = {0};
    for (size_t i = 0; i < PM_COUNT_OF(all); i++) {
        if (all[i] != NULL) {
            PM_PUSH(pool, &list, all[i]);
        }
    }
    return list;
}

table *recovery_kind_matrix(pm_pool *pool, const json_t *record, const char *key) {
    const json_t *results = json_object_get(record, "results");
    const table_column shown = column_for(key);
    table *self =
        table_new(pool, pm_format(pool, "%s-by-kind", key),
                  pm_format(pool, "%s%s%s, by kind of error", shown.title,
                            shown.unit != NULL ? " " : "", shown.unit != NULL ? shown.unit : ""));
    table_add_column(self, (table_column){"Back end", COLUMN_SERIES, "cases", 0, PREFER_NEITHER});
    for (size_t kind = 0; kind_at(results, 0, kind) != NULL; kind++) {
        table_column column = shown;
        column.preference = recovery_cases_are_shared(record) ? shown.preference : PREFER_NEITHER;
        column.title = record_text(kind_at(results, 0, kind), "kind");
        column.unit = words_number(pool, record_number(kind_at(results, 0, kind), "cases"), 0);
        table_add_column(self, column);
    }
    for (size_t i = 0; i < json_array_size(results); i++) {
        table_add_text(self, record_text(json_array_get(results, i), "backend"));
        for (size_t kind = 0; kind + 1 < self->columns.count; kind++) {
            table_add_number(self, record_number(kind_at(results, i, kind), key));
        }
    }
    return self->columns.count > 1 ? self : NULL;
}

static const char *counted(pm_pool *pool, const json_t *record, const char *key, const char *noun) {
    return words_count(pool, record_number(record, key), noun);
}

const char *recovery_subject(pm_pool *pool, const json_t *record) {
    const char *cases = counted(pool, record, "cases", "broken file");
    if (isnan(record_number(record, "errors"))) {
        return pm_format(pool, "%s, without their fixes: only what needs no truth is measured.",
                         cases);
    }
    const json_t *planting = json_object_get(record, "planting");
    if (!json_is_object(planting)) {
        return pm_format(pool, "%s with %s, each paired with its fix.", cases,
                         counted(pool, record, "errors", "error"));
    }
    return pm_format(pool, "%s with %s, planted %s in %s.", cases,
                     counted(pool, record, "errors", "error"),
                     record_has_text(planting, "mix", "human") ? "as people err" : "uniformly",
                     counted(pool, record, "source_files", "valid file"));
}

static const char *interval_caveat(pm_pool *pool, const json_t *record) {
    const char *settings =
        pm_format(pool, "seed %.0f, message-suppression distance %.0f",
                  record_number(record, "seed"), record_number(record, "error_distance"));
    if (record_has_text(record, "resampled_by", "case")) {
        return pm_format(pool,
                         "All cases come from one source file, so the 95%% bootstrap intervals "
                         "resample cases and hold for that file alone; %s.",
                         settings);
    }
    return pm_format(pool, "Ranges are 95%% bootstrap intervals, resampled by source file%s; %s.",
                     record_number(record, "source_files") < FEW_SOURCES
                         ? ", and too narrow with so few files"
                         : "",
                     settings);
}

static void add_trouble(pm_pool *pool, const json_t *record, pm_string_list *caveats) {
    RECORD_FOR_EACH(reason, record, "unusable") {
        const char *first = json_string_value(json_array_get(json_object_get(reason, "files"), 0));
        PM_PUSH(pool, caveats,
                pm_format(pool, "%s not used: %s (first: %s).",
                          words_number(pool, record_number(reason, "count"), 0),
                          record_text(reason, "description"), first != NULL ? first : ""));
    }
    RECORD_FOR_EACH(result, record, "results") {
        const json_t *first = json_object_get(result, "first_crash");
        if (record_number(result, "crashes") > 0) {
            PM_PUSH(pool, caveats,
                    pm_format(pool, "%s crashed on %s, which count against it (first: %s, %s).",
                              record_text(result, "backend"),
                              counted(pool, result, "crashes", "case"), record_text(first, "case"),
                              record_text(first, "crash")));
        }
    }
}

pm_string_list recovery_left_out(pm_pool *pool, const json_t *record) {
    pm_string_list counts = {0};
    RECORD_FOR_EACH(result, record, "results") {
        if (lacks_cases(result)) {
            PM_PUSH(pool, &counts,
                    pm_format(pool, "%s for %s",
                              words_number(pool, record_number(result, "cases_left_out"), 0),
                              record_text(result, "backend")));
        }
    }
    pm_string_list sentences = {0};
    if (counts.count > 0) {
        PM_PUSH(pool, &sentences,
                pm_format(pool,
                          "Recovery is not scored where a back end rejects the unbroken file. Of "
                          "%s, that leaves out %s; figures on different cases are not ranked.",
                          counted(pool, record, "cases", "case"), words_list(pool, counts)));
    }
    return sentences;
}

pm_string_list recovery_caveats(pm_pool *pool, const json_t *record) {
    const json_t *training = json_object_get(record, "training");
    const json_t *planting = json_object_get(record, "planting");
    pm_string_list caveats = {0};
    PM_PUSH(pool, &caveats, interval_caveat(pool, record));
    if (json_is_object(training)) {
        PM_PUSH(pool, &caveats,
                pm_format(pool,
                          "The token model learned from %s; %s that cases come from were held out "
                          "of those cases' models, in %s.",
                          counted(pool, training, "files", "valid file"),
                          words_number(pool, record_number(training, "held_out_files"), 0),
                          counted(pool, training, "folds", "fold")));
    }
    if (record_number(planting, "files_cut") > 0) {
        PM_PUSH(pool, &caveats,
                pm_format(pool, "Valid excerpts stand in for %s of over %s.",
                          counted(pool, planting, "files_cut", "file"),
                          counted(pool, planting, "max_tokens", "token")));
    }
    if (record_number(record, "cases_with_unrelated_changes") > 0) {
        PM_PUSH(pool, &caveats,
                pm_format(pool,
                          "In %s the fix also changes tokens that caused no syntax error; they "
                          "count against exact repair all the same.",
                          counted(pool, record, "cases_with_unrelated_changes", "case")));
    }
    add_trouble(pool, record, &caveats);
    return caveats;
}
