#include "reports/speed/growth_report.h"

#include "reports/render/chart.h"
#include "reports/render/words.h"

#include <math.h>

/* Ten times the input may cost this many times as much, and still count as linear. */
static const double MOST_GROWTH = 12;

/* If the messages per byte fall below this share of those at the size before, the parser gave up.
 */
static const double LEAST_ERROR_SHARE = 0.6;

static const char *const scenarios[][2] = {{"valid", "Valid input"},
                                           {"tree", "Valid input, with a tree"},
                                           {"errors", "Input full of errors"}};

static const char peak_note[] =
    "Memory is the text and all that the scanner and the back end ask of the allocator, from empty "
    "buffers to the verdict. The C stack is not counted.";

static table *peak_table(pm_pool *pool, const json_t *record) {
    static const table_column columns[] = {{"Back end", .kind = COLUMN_SERIES},
                                           {"Recognising", COLUMN_NUMBER, "× input", .decimals = 2},
                                           {"With tree", COLUMN_NUMBER, "× input", .decimals = 2}};
    table *self = TABLE_OF(pool, "memory", NULL, columns);
    RECORD_FOR_EACH(row, record, "memory") {
        const double bytes = record_number(row, "input_bytes");
        self->title =
            pm_format(pool, "Peak memory on the largest file (%s)", words_bytes(pool, bytes));
        table_add_text(self, record_text(row, "name"));
        table_add_number(self, record_number(row, "peak_bytes") / bytes);
        table_add_number(self, record_number(row, "peak_bytes_with_tree") / bytes);
    }
    return self;
}

static figure figure_under(const json_t *record, const char *key) {
    return record_figure(json_object_get(record, key), "value");
}

static table *allocator_table(pm_pool *pool, const json_t *record) {
    static const table_column columns[] = {
        {"Memory", .kind = COLUMN_SERIES},
        {"Time", COLUMN_MEASURE, "ns a node", .preference = PREFER_LOW},
        {"× flat", COLUMN_NUMBER, .decimals = 2},
        {"Tree", .kind = COLUMN_TEXT}};
    table *self = TABLE_OF(pool, "allocators",
                           "Building and freeing the same trees, without the parsing", columns);
    RECORD_FOR_EACH(row, record, "allocators") {
        table_add_text(self, record_text(row, "name"));
        table_add_figure(self, figure_under(row, "ns_per_node"));
        table_add_figure(self, figure_under(row, "time_against_flat"));
        table_add_text(self, record_text(row, "summary"));
    }
    return self;
}

static table *counter_table(pm_pool *pool, const json_t *record) {
    static const table_column columns[] = {{"Name", .kind = COLUMN_SERIES},
                                           {"Stage", .kind = COLUMN_TEXT},
                                           {"Cycles", COLUMN_MEASURE, .unit = "a token"},
                                           {"Instructions", COLUMN_MEASURE, .unit = "a token"},
                                           {"Branch misses", COLUMN_MEASURE, .unit = "a token"}};
    static const char *const keys[] = {"cycles", "instructions", "branch_misses"};
    const double tokens = record_number(json_object_get(record, "input"), "tokens");
    table *self = TABLE_OF(pool, "counters", "Hardware counters, over one more pass", columns);
    RECORD_FOR_EACH(result, record, "results") {
        const json_t *counts = json_object_get(result, "counters");
        if (isfinite(record_number(counts, keys[0]))) {
            table_add_text(self, record_text(result, "name"));
            table_add_text(self, record_text(result, "stage"));
            for (size_t i = 0; i < PM_COUNT_OF(keys); i++) {
                table_add_number(self, record_number(counts, keys[i]) / tokens);
            }
        }
    }
    return self;
}

static const char *absent_counters(pm_pool *pool, const json_t *record) {
    const char *reason =
        record_text(json_object_get(record, "environment"), "no_hardware_counters");
    return reason[0] != '\0' ? pm_format(pool, "Hardware counters were not used: %s.", reason)
                             : NULL;
}

static const char *growth_verdict(figure time, double memory) {
    if (time.low > MOST_GROWTH || memory > MOST_GROWTH) {
        return "✗ no";
    }
    return time.high <= MOST_GROWTH ? "✓ yes" : "? too close";
}

static void add_growth_row(table *self, const json_t *series, size_t size_count) {
    const json_t *points = json_object_get(series, "points");
    figure time = figure_of(NAN);
    double memory = NAN;
    double highest = NAN;
    double error_rate = 0;
    bool has_stopped = false;
    table_add_text(self, record_text(series, "name"));
    table_add_text(self, record_text(series, "input"));
    for (size_t i = 0; i < size_count; i++) {
        const json_t *point = json_array_get(points, i);
        const figure step = figure_under(point, "time_growth");
        table_add_number(self, figure_under(point, "mb_per_s").value);
        if (isnan(time.value) || step.value > time.value) {
            time = step;
        }
        memory = fmax(memory, record_number(point, "memory_growth"));
        highest = fmax(highest, step.high);
        const double rate = record_number(point, "errors") / record_number(point, "bytes");
        has_stopped |= rate < error_rate * LEAST_ERROR_SHARE;
        error_rate = rate;
    }
    table_add_figure(self, time);
    table_add_number(self, memory);
    table_add_text(self, json_array_size(points) < size_count ? "? unfinished"
                         : has_stopped
                             ? "? stopped early"
                             : growth_verdict((figure){time.value, time.low, highest}, memory));
}

static table *growth_table(pm_pool *pool, const json_t *record) {
    static const table_column first[] = {{"Back end", .kind = COLUMN_SERIES},
                                         {"Input", .kind = COLUMN_TEXT}};
    static const table_column last[] = {{"Time", COLUMN_NUMBER, "× at worst", .decimals = 1},
                                        {"Memory", COLUMN_NUMBER, "× at worst", .decimals = 1},
                                        {"Linear", .kind = COLUMN_VERDICT}};
    const json_t *longest = NULL;
    RECORD_FOR_EACH(series, record, "scaling") {
        const json_t *points = json_object_get(series, "points");
        if (json_array_size(points) > json_array_size(longest)) {
            longest = points;
        }
    }
    table *self =
        TABLE_OF(pool, "growth", "From text to verdict, and what ten times the input costs", first);
    for (size_t i = 0; i < json_array_size(longest); i++) {
        table_add_column(
            self,
            (table_column){words_bytes(pool, record_number(json_array_get(longest, i), "bytes")),
                           COLUMN_MEASURE, .unit = "MB/s"});
    }
    table_add_columns(self, last, PM_COUNT_OF(last));
    RECORD_FOR_EACH(series, record, "scaling") {
        add_growth_row(self, series, json_array_size(longest));
    }
    return self;
}

static const char *growth_note(pm_pool *pool, const json_t *record) {
    double errors = 0;
    double bytes = 0;
    RECORD_FOR_EACH(series, record, "scaling") {
        const json_t *points = json_object_get(series, "points");
        const json_t *largest = json_array_get(points, json_array_size(points) - 1);
        if (record_number(largest, "errors") > errors) {
            errors = record_number(largest, "errors");
            bytes = record_number(largest, "bytes");
        }
    }
    return pm_format(
        pool,
        "Linear means at most %.0f times the time and the memory at every step. Input full of "
        "errors has a stray character at about every twentieth token%s.",
        MOST_GROWTH,
        errors > 0 ? pm_format(pool, ", which gave up to %s in %s",
                               words_count(pool, errors, "message"), words_bytes(pool, bytes))
                   : "");
}

static bool write_table(const table *source, table_format format, pm_text *out) {
    if (table_row_count(source) > 0) {
        table_write(source, format, out);
        pm_text_add_char(out, '\n');
    }
    return table_row_count(source) > 0;
}

void growth_report_write(const json_t *record, table_format format, pm_text *out) {
    pm_pool *pool = out->pool;
    write_table(peak_table(pool, record), format, out);
    write_table(allocator_table(pool, record), format, out);
    if (write_table(growth_table(pool, record), format, out)) {
        words_add_wrapped(out, "", growth_note(pool, record));
    }
    write_table(counter_table(pool, record), format, out);
    if (absent_counters(pool, record) != NULL) {
        words_add_wrapped(out, "", absent_counters(pool, record));
    }
}

static chart growth_chart(pm_pool *pool, const json_t *record, size_t scenario, bool of_memory) {
    chart self = {CHART_LINES, scenarios[scenario][1], "size of one file, kB",
                  of_memory ? "peak memory, × input" : "MB a second", .has_log_x = true};
    RECORD_FOR_EACH(series, record, "scaling") {
        if (!record_has_text(series, "input", scenarios[scenario][0])) {
            continue;
        }
        RECORD_FOR_EACH(point, series, "points") {
            PM_PUSH(pool, &self.points,
                    (chart_point){record_text(series, "name"), NULL,
                                  figure_of(record_number(point, "bytes") / 1000),
                                  of_memory ? figure_of(record_number(point, "peak_per_byte"))
                                            : figure_under(point, "mb_per_s"),
                                  false});
        }
    }
    return self;
}

static void add_growth_charts(page *self, const json_t *record, bool of_memory) {
    chart charts[PM_COUNT_OF(scenarios)];
    for (size_t i = 0; i < PM_COUNT_OF(scenarios); i++) {
        charts[i] = growth_chart(self->pool, record, i, of_memory);
    }
    page_add_heading(self, of_memory ? "Memory against size" : "Speed against size");
    page_add_charts(self, charts, PM_COUNT_OF(charts));
}

void growth_report_add(page *self, const json_t *record) {
    pm_pool *pool = self->pool;
    const table *growth = growth_table(pool, record);
    if (table_row_count(growth) > 0) {
        page_begin_section(self, "growth", "Growth");
        page_add_paragraph(self, "Generated programs of each size. A level line means that the "
                                 "cost grows as the input does.");
        add_growth_charts(self, record, false);
        add_growth_charts(self, record, true);
        page_add_table(self, growth);
        page_add_note(self, "%s", growth_note(pool, record));
    }
    const table *peaks = peak_table(pool, record);
    if (table_row_count(peaks) > 0) {
        page_begin_section(self, "memory", "Memory");
        page_add_table(self, peaks);
        page_add_note(self, "%s", peak_note);
    }
    const table *allocators = allocator_table(pool, record);
    if (table_row_count(allocators) > 0) {
        const chart bars = chart_of_column(allocators, 1, "Building and freeing a node",
                                           "nanoseconds; shorter is faster");
        page_add_heading(self, "Allocators");
        page_add_charts(self, &bars, 1);
        page_add_table(self, allocators);
    }
    const table *counters = counter_table(pool, record);
    if (table_row_count(counters) > 0) {
        page_begin_section(self, "counters", "Counters");
        page_add_table(self, counters);
    } else if (absent_counters(pool, record) != NULL) {
        page_add_note(self, "%s", absent_counters(pool, record));
    }
}
