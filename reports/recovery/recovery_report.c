#include "reports/recovery/recovery_report.h"

#include "reports/recovery/recovery_browser.h"
#include "reports/recovery/recovery_tables.h"
#include "reports/render/chart.h"
#include "reports/render/words.h"
#include "reports/validity/validity_report.h"

#include <math.h>

static bool has_truth(const json_t *record) {
    return !isnan(record_number(record, "errors"));
}

static chart bars_of(pm_pool *pool, const json_t *record, const char *key, double factor,
                     const char *title, const char *x_title) {
    chart self = {.kind = CHART_BARS, .title = title, .x_title = x_title};
    RECORD_FOR_EACH(result, record, "results") {
        PM_PUSH(pool, &self.points,
                (chart_point){.series = record_text(result, "backend"),
                              .x = figure_scaled(record_metric(result, key), factor)});
    }
    return self;
}

static void add_quality_charts(page *self, const json_t *record) {
    pm_pool *pool = self->pool;
    if (has_truth(record)) {
        const chart charts[] = {bars_of(pool, record, "exact_repair", 100, "Exact repair",
                                        "% of cases; more is better"),
                                bars_of(pool, record, "errors_found", 100, "Errors found",
                                        "% of errors; more is better"),
                                bars_of(pool, record, "spurious_per_case", 1, "Spurious messages",
                                        "per case; fewer is better")};
        page_add_charts(self, charts, PM_COUNT_OF(charts));
    } else {
        const chart charts[] = {
            bars_of(pool, record, "parsed_to_end", 100, "Parsed to the end", "% of cases"),
            bars_of(pool, record, "messages_per_case", 1, "Messages", "per case")};
        page_add_charts(self, charts, PM_COUNT_OF(charts));
    }
}

/* A scatter chart with each bar's value as y, and its back end's speed as x. */
static chart against_speed(chart bars, const json_t *speeds) {
    chart self = {CHART_SCATTER, bars.title, "million tokens a second, on valid input",
                  .y_title = bars.x_title};
    self.points.items = bars.points.items;
    self.points.count = bars.points.count;
    for (uint32_t i = 0; i < self.points.count; i++) {
        chart_point *point = &self.points.items[i];
        point->y = point->x;
        point->x = record_figure(json_object_get(speeds, point->series), "value");
    }
    return self;
}

static void add_speed_charts(page *self, const json_t *record, const json_t *speeds) {
    if (json_object_size(speeds) == 0 || !has_truth(record)) {
        return;
    }
    const chart charts[] = {against_speed(bars_of(self->pool, record, "exact_repair", 100,
                                                  "Exact repair", "% of cases; more is better"),
                                          speeds),
                            against_speed(bars_of(self->pool, record, "poor", 100,
                                                  "Poor recoveries", "% of cases; fewer is better"),
                                          speeds)};
    page_add_heading(self, "Quality against error-free speed");
    page_add_charts(self, charts, PM_COUNT_OF(charts));
}

static void add_folded_table(page *self, const char *summary, const table *source) {
    if (source != NULL) {
        page_begin_details(self, summary);
        page_add_table(self, source);
        page_end_details(self);
    }
}

static void add_definitions(page *self) {
    page_add_note(self, "Exact repair: the recovery's edits restore the author's sequence of token "
                        "kinds. An error is found by a message between its place and the token at "
                        "which it shows; any other message is spurious. Tree similarity: the share "
                        "of nodes that the recovered tree and the original's have in common. "
                        "Excellent: exact, with nothing missed or spurious. Good: not exact, but "
                        "little input is lost. Poor: all the rest, giving up included.");
}

void recovery_report_add(page *self, const json_t *record, const json_t *speeds) {
    const recovery_tables tables = recovery_tables_of(self->pool, record);
    page_begin_section(self, "recovery", "Error recovery");
    page_add_paragraph(self, "%s", recovery_subject(self->pool, record));
    page_add_notes(self, recovery_left_out(self->pool, record));
    add_quality_charts(self, record);
    page_add_table(self, tables.quality);
    page_add_table(self, tables.ratings);
    if (has_truth(record)) {
        add_definitions(self);
    }
    page_add_notes(self, recovery_caveats(self->pool, record));
    add_speed_charts(self, record, speeds);
    if (tables.against_best != NULL) {
        page_add_heading(self, "Differences");
        page_add_note(self, "A difference whose interval holds 0 may be chance. Differences of "
                            "shares are in percentage points.");
        page_add_table(self, tables.against_best);
        add_folded_table(self, "Every pair of back ends", tables.differences);
    }
    if (tables.by_kind != NULL) {
        page_add_heading(self, "Kinds of error");
        page_add_table(self, recovery_kind_matrix(self->pool, record, "exact_repair"));
        page_add_table(self, recovery_kind_matrix(self->pool, record, "spurious_per_case"));
        add_folded_table(self, "Every figure by kind, with intervals", tables.by_kind);
    }
    page_add_heading(self, "Messages, lost input and cost");
    page_add_table(self, tables.messages);
    page_add_table(self, tables.tokens);
    page_add_table(self, tables.cost);
    recovery_browser_add(self, json_object_get(record, "examples"));
}

static void write_tables(const table *const *tables, size_t count, table_format format,
                         pm_text *out) {
    for (size_t i = 0; i < count; i++) {
        if (tables[i] != NULL) {
            pm_text_add(out, out->length > 0 ? "\n" : "");
            table_write(tables[i], format, out);
        }
    }
}

void recovery_report_write(const json_t *record, table_format format, pm_text *out) {
    pm_pool *pool = out->pool;
    const recovery_tables tables = recovery_tables_of(pool, record);
    format = validity_write(record, format, out);
    validity_write_sentences(recovery_left_out(pool, record), "warning: ", format, out);
    if (format != TABLE_TERMINAL && format != TABLE_TERMINAL_COLOUR) {
        const table_list all = recovery_tables_list(pool, &tables);
        write_tables(all.items, all.count, format, out);
        return;
    }
    const table *const shown[] = {
        tables.quality,     tables.ratings, tables.messages,
        tables.tokens,      tables.cost,    recovery_kind_matrix(pool, record, "exact_repair"),
        tables.against_best};
    words_add_wrapped(
        out, "",
        pm_format(pool, "%s: %s", record_text(record, "language"), recovery_subject(pool, record)));
    write_tables(shown, PM_COUNT_OF(shown), format, out);
    pm_text_add_char(out, '\n');
    words_add_each(out, "- ", recovery_caveats(pool, record));
}
