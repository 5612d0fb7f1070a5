#include "reports/regress/regression_report.h"

#include "reports/record/metric.h"
#include "reports/render/escape.h"
#include "reports/render/words.h"

#include <math.h>

const char *regression_commit(pm_pool *pool, const char *commit) {
    const size_t digits = strspn(commit, "0123456789abcdef");
    return digits < 20 ? commit : pm_format(pool, "%.9s%s", commit, commit + digits);
}

static const char *baseline_title(pm_pool *pool, const json_t *comparison) {
    const json_t *baseline = json_object_get(comparison, "baseline");
    const char *commit = regression_commit(pool, record_text(baseline, "commit"));
    return pm_format(pool, "%s (%.10s%s%s)", record_text(baseline, "name"),
                     record_text(baseline, "date"), commit[0] != '\0' ? ", " : "", commit);
}

const char *regression_summary(pm_pool *pool, const json_t *comparison) {
    static const char *const verdicts[] = {"broken", "slower",  "worse",     "larger",   "faster",
                                           "better", "smaller", "too noisy", "unchanged"};
    pm_string_list parts = {0};
    for (size_t i = 0; i < PM_COUNT_OF(verdicts); i++) {
        uint32_t count = 0;
        RECORD_FOR_EACH(row, comparison, "rows") {
            count += record_has_text(row, "verdict", verdicts[i]) && !regression_is_idle_count(row);
        }
        if (count > 0) {
            PM_PUSH(pool, &parts,
                    pm_format(pool, "%u %s%s", count, verdicts[i],
                              strcmp(verdicts[i], "too noisy") == 0 ? " to tell" : ""));
        }
    }
    return pm_format(pool, "Against %s: %s%s.", baseline_title(pool, comparison),
                     parts.count > 0 ? words_list(pool, parts) : "nothing could be compared",
                     parts.count > 0 && regression_is_incomplete(comparison)
                         ? ", but not all that it had was compared"
                         : "");
}

bool regression_is_incomplete(const json_t *comparison) {
    return record_count(comparison, "missing") > 0 ||
           record_has_text(comparison, "verdict", "not compared");
}

static bool is_quality(const json_t *row) {
    return record_has_text(row, "stage", "recovery");
}

bool regression_is_idle_count(const json_t *row) {
    return !is_quality(row) && !record_has_text(row, "metric", "seconds") &&
           record_has_text(row, "verdict", "unchanged");
}

static const char *show_change(pm_pool *pool, const json_t *row, double change) {
    if (!isfinite(change)) {
        return "–";
    }
    if (is_quality(row) && strcmp(metric_find(record_text(row, "metric")).unit, "%") != 0) {
        return pm_format(pool, "%+.3f", change);
    }
    return pm_format(pool, "%+.1f%s", change * 100, is_quality(row) ? "" : "%");
}

static const char *show_interval(pm_pool *pool, const json_t *row) {
    const figure change = record_figure(row, "change");
    return isnan(change.low) ? ""
                             : pm_format(pool, "%s to %s", show_change(pool, row, change.low),
                                         show_change(pool, row, change.high));
}

static const char *doing(const json_t *row) {
    static const char *const stages[][2] = {{"scan", " when scanning"},
                                            {"parse", " when parsing"},
                                            {"tree", " when building trees"},
                                            {"total", " from text to verdict"}};
    for (size_t i = 0; i < PM_COUNT_OF(stages); i++) {
        if (record_has_text(row, "stage", stages[i][0])) {
            return stages[i][1];
        }
    }
    return "";
}

static const char *on_input(pm_pool *pool, const json_t *row) {
    const char *input = record_text(row, "input");
    return input[0] != '\0' ? pm_format(pool, " on %s", input) : "";
}

const char *regression_sentence(pm_pool *pool, const json_t *row) {
    const char *name = record_text(row, "name");
    const char *key = record_text(row, "metric");
    const char *when = pm_format(pool, "%s%s", doing(row), on_input(pool, row));
    if (record_has_text(row, "verdict", "broken")) {
        return pm_format(pool, "%s is broken%s: it %s.", name, when, record_text(row, "problem"));
    }
    if (strcmp(key, "seconds") != 0) {
        return pm_format(pool, "%s: %s%s went from %s to %s.", name, metric_find(key).title,
                         doing(row), words_metric(pool, key, record_number(row, "old")),
                         words_metric(pool, key, record_number(row, "new")));
    }
    const double change = record_number(row, "change");
    if (record_has_text(row, "verdict", "too noisy")) {
        return pm_format(pool, "%s was too noisy to judge%s (%s).", name, when,
                         show_interval(pool, row));
    }
    return pm_format(pool, "%s takes %.1f%% %s time%s (%s).", name, fabs(change) * 100,
                     change > 0 ? "more" : "less", when, show_interval(pool, row));
}

static const char *show_verdict(pm_pool *pool, const json_t *row) {
    const char *verdict = record_text(row, "verdict");
    const bool is_good = strstr("faster better smaller", verdict) != NULL;
    if (record_has_text(row, "verdict", "unchanged")) {
        return record_flag(row, "same_code") ? "same code" : verdict;
    }
    return pm_format(pool, "%s %s",
                     record_flag(row, "is_regression") ? "✗"
                     : is_good                         ? "✓"
                                                       : "?",
                     verdict);
}

table *regression_table(pm_pool *pool, const json_t *comparison) {
    const bool of_quality = is_quality(json_array_get(json_object_get(comparison, "rows"), 0));
    const table_column columns[] = {
        {.title = "Name", .kind = COLUMN_SERIES},
        {.title = "Figure"},
        {.title = "Verdict", .kind = COLUMN_VERDICT},
        {.title = "Change", .kind = COLUMN_NUMBER, .unit = of_quality ? "shares in points" : NULL},
        {.title = "Interval", .kind = COLUMN_NUMBER},
        {.title = "Old", .kind = COLUMN_NUMBER},
        {.title = "New", .kind = COLUMN_NUMBER}};
    table *self = TABLE_OF(pool, "comparison", NULL, columns);
    RECORD_FOR_EACH(row, comparison, "rows") {
        if (regression_is_idle_count(row)) {
            continue;
        }
        const char *key = record_text(row, "metric");
        const char *title = metric_find(key).title;
        table_add_text(self, record_text(row, "name"));
        table_add_text(self, doing(row)[0] == '\0'
                                 ? title
                                 : pm_format(pool, "%s %s%s", record_text(row, "stage"), title,
                                             on_input(pool, row)));
        table_add_text(self, show_verdict(pool, row));
        table_add_shown(self, show_change(pool, row, record_number(row, "change")),
                        record_number(row, "change"));
        table_add_shown(self, show_interval(pool, row), record_number(row, "low"));
        table_add_shown(self, words_metric(pool, key, record_number(row, "old")),
                        record_number(row, "old"));
        table_add_shown(self, words_metric(pool, key, record_number(row, "new")),
                        record_number(row, "new"));
    }
    return self;
}

static void add_line(pm_text *out, table_format format, const char *prefix, const char *text) {
    if (format == TABLE_MARKDOWN) {
        pm_text_add(out, prefix[0] != '\0' ? "- " : "");
        escape_markdown(out, text);
        pm_text_add_char(out, '\n');
    } else {
        words_add_wrapped(out, prefix, text);
    }
}

static void add_conclusion(const json_t *comparison, table_format format, pm_text *out) {
    add_line(out, format, "", regression_summary(out->pool, comparison));
    pm_text_add(out, format == TABLE_MARKDOWN ? "\n" : "");
    RECORD_FOR_EACH(row, comparison, "rows") {
        if (record_flag(row, "is_regression")) {
            add_line(out, format, "✗ ", regression_sentence(out->pool, row));
        }
    }
    RECORD_FOR_EACH(gap, comparison, "missing") {
        add_line(out, format, record_flag(comparison, "allows_missing") ? "Note: " : "✗ ",
                 json_string_value(gap));
    }
    RECORD_FOR_EACH(note, comparison, "notes") {
        add_line(out, format, "Note: ", json_string_value(note));
    }
}

void regression_report_write(const json_t *comparison, table_format format, pm_text *out) {
    if (comparison == NULL) {
        return;
    }
    /* A terminal is read from its end, and a pull request from its top. */
    if (format == TABLE_MARKDOWN) {
        add_conclusion(comparison, format, out);
    }
    pm_text_add_char(out, '\n');
    const table *rows = regression_table(out->pool, comparison);
    if (table_row_count(rows) > 0) {
        table_write(rows, format, out);
    }
    if (format != TABLE_MARKDOWN) {
        pm_text_add_char(out, '\n');
        add_conclusion(comparison, format, out);
    }
}

void regression_self_test_write(const json_t *record, pm_text *out) {
    static const char *const counts[][2] = {{"trials", "Trials"},
                                            {"false_alarms", "False alarms"},
                                            {"false_gains", "Falsely faster"},
                                            {"too_noisy", "Too noisy"},
                                            {"caught", "5% caught"}};
    table *outcomes = table_new(out->pool, "self-test", NULL);
    table_add_column(outcomes, (table_column){.title = "Other cores"});
    for (size_t i = 0; i < PM_COUNT_OF(counts); i++) {
        table_add_column(outcomes, (table_column){.title = counts[i][1], .kind = COLUMN_NUMBER});
    }
    RECORD_FOR_EACH(outcome, record, "conditions") {
        table_add_text(outcomes, record_text(outcome, "other_cores"));
        for (size_t i = 0; i < PM_COUNT_OF(counts); i++) {
            table_add_number(outcomes, record_number(outcome, counts[i][0]));
        }
    }
    table_write(outcomes, TABLE_TERMINAL, out);
    pm_text_add_char(out, '\n');
    words_add_wrapped(
        out, "",
        pm_format(
            out->pool,
            "Each trial compared rebuilt code in %.0f benchmarks on %s, then gave one of them 5%% "
            "more to do, which measured as %.1f%%. The targets are at most 1 false alarm and "
            "at least 95 slowdowns caught in 100: %s.",
            record_number(record, "benchmarks"),
            words_bytes(out->pool, record_number(record, "input_bytes")),
            record_number(record, "measured_slowdown") * 100,
            record_flag(record, "passed")
                ? "both are met"
                : "they are not met here; use a quieter machine, or a higher --threshold"));
}
