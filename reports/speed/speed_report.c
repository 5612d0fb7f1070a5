#include "reports/speed/speed_report.h"

#include "reports/render/chart.h"
#include "reports/render/words.h"
#include "reports/speed/growth_report.h"
#include "reports/validity/validity_report.h"

#include <math.h>

/* The stage's first peer, which is its best known, or else its first row. */
static const char *baseline_of(const json_t *timing, const char *stage) {
    RECORD_FOR_EACH(row, timing, "results") {
        if (record_has_text(row, "stage", stage) && record_has_text(row, "role", "peer")) {
            return record_text(row, "name");
        }
    }
    return record_text(record_find(json_object_get(timing, "results"), "stage", stage), "name");
}

static bool has_peers(const json_t *timing) {
    return record_find(json_object_get(timing, "results"), "role", "peer") != NULL;
}

static table_column ratio_column(pm_pool *pool, const char *baseline, const char *unit) {
    return (table_column){pm_format(pool, "× %s", baseline), COLUMN_NUMBER, unit, .decimals = 2};
}

static table *scanner_table(pm_pool *pool, const json_t *timing) {
    /* memcpy would be marked as the best. */
    const column_preference preference = has_peers(timing) ? PREFER_NEITHER : PREFER_HIGH;
    const table_column columns[] = {{"Scanner", .kind = COLUMN_SERIES},
                                    {"Text", COLUMN_MEASURE, "MB/s", .preference = preference},
                                    {"Tokens", COLUMN_MEASURE, "M/s", .preference = preference}};
    const pm_string_list names = speed_report_names(pool, timing, true);
    const bool has_flex = speed_report_result(timing, "scan", "flex-default") != NULL;
    const char *const baselines[] = {baseline_of(timing, "scan"),
                                     has_flex ? "flex-default" : "direct"};
    table *self = TABLE_OF(pool, "scanners", NULL, columns);
    for (size_t other = 0; other < PM_COUNT_OF(baselines); other++) {
        table_add_column(self, ratio_column(pool, baselines[other], NULL));
    }
    for (uint32_t i = 0; i < names.count; i++) {
        const json_t *result = speed_report_result(timing, "scan", names.items[i]);
        table_add_text(self, names.items[i]);
        table_add_figure(self, record_figure(result, "mb_per_s"));
        table_add_number(self, record_has_text(result, "role", "limit")
                                   ? NAN
                                   : record_number(result, "mtokens_per_s"));
        for (size_t other = 0; other < PM_COUNT_OF(baselines); other++) {
            table_add_figure(self,
                             speed_report_ratio(timing, "scan", names.items[i], baselines[other]));
        }
    }
    return self;
}

enum {
    PARSE_COLUMN = 1,
    TREE_COLUMN = 3,
    TOTAL_COLUMN = 4
};

static table *backend_table(pm_pool *pool, const json_t *timing) {
    const pm_string_list names = speed_report_names(pool, timing, false);
    const char *baseline = baseline_of(timing, "parse");
    const char *total_baseline = baseline_of(timing, "total");
    const table_column columns[] = {
        {"Back end", .kind = COLUMN_SERIES},
        [PARSE_COLUMN] = {"Parse", COLUMN_MEASURE, "M tokens/s", .preference = PREFER_HIGH},
        ratio_column(pool, baseline, "parse"),
        [TREE_COLUMN] = {"With tree", COLUMN_MEASURE, "M tokens/s", .preference = PREFER_HIGH},
        [TOTAL_COLUMN] = {"From text", COLUMN_MEASURE, "MB/s", .preference = PREFER_HIGH},
        ratio_column(pool, total_baseline, "from text")};
    table *self = table_new(pool, "speed", NULL);
    table_add_columns(self, columns, PM_COUNT_OF(columns) - !has_peers(timing));
    for (uint32_t i = 0; i < names.count; i++) {
        const char *name = names.items[i];
        table_add_text(self, name);
        table_add_figure(self, speed_report_token_rate(speed_report_result(timing, "parse", name)));
        table_add_figure(self, speed_report_ratio(timing, "parse", name, baseline));
        table_add_figure(self, speed_report_token_rate(speed_report_result(timing, "tree", name)));
        table_add_figure(self,
                         record_figure(speed_report_result(timing, "total", name), "mb_per_s"));
        if (has_peers(timing)) {
            table_add_figure(self, speed_report_ratio(timing, "total", name, total_baseline));
        }
    }
    return self;
}

static table *peer_table(pm_pool *pool, const json_t *record) {
    static const table_column columns[] = {{"Peer", .kind = COLUMN_SERIES},
                                           {"Stage", .kind = COLUMN_TEXT},
                                           {"Fastest options", .kind = COLUMN_CODE},
                                           {"Code", COLUMN_NUMBER, .unit = "bytes"},
                                           {"Constants", COLUMN_NUMBER, .unit = "bytes"},
                                           {"Version", .kind = COLUMN_TEXT}};
    table *self = TABLE_OF(pool, "peers", NULL, columns);
    RECORD_FOR_EACH(peer, record, "peers") {
        if (record_has_text(peer, "left_out", "")) {
            table_add_text(self, record_text(peer, "name"));
            table_add_text(self, record_text(peer, "stage"));
            table_add_text(self, record_text(peer, "options"));
            table_add_number(self, record_number(peer, "code_bytes"));
            table_add_number(self, record_number(peer, "data_bytes"));
            table_add_text(self, record_text(peer, "version"));
        }
    }
    return self;
}

enum {
    CODE_COLUMN = 1,
    TABLES_COLUMN = 4
};

static table *size_table(pm_pool *pool, const json_t *record, const char *role) {
    const bool is_scanner = strcmp(role, "scanner") == 0;
    const table_column columns[] = {{is_scanner ? "Scanner" : "Back end", .kind = COLUMN_SERIES},
                                    [CODE_COLUMN] = {"Code", COLUMN_NUMBER, .unit = "bytes"},
                                    {"Runtime code", COLUMN_NUMBER, .unit = "bytes"},
                                    {"All code", COLUMN_NUMBER, "bytes", .preference = PREFER_LOW},
                                    [TABLES_COLUMN] = {"Tables", COLUMN_NUMBER, .unit = "bytes"},
                                    {"Allocated", COLUMN_NUMBER, .unit = "bytes"},
                                    {"With tree", COLUMN_NUMBER, .unit = "bytes allocated"}};
    table *self = table_new(pool, is_scanner ? "scanner-sizes" : "sizes", NULL);
    table_add_columns(self, columns, PM_COUNT_OF(columns) - is_scanner);
    RECORD_FOR_EACH(row, record, "sizes") {
        if (!record_has_text(row, "role", role)) {
            continue;
        }
        const char *name = record_text(row, "name");
        table_add_text(self, name);
        table_add_number(self, record_number(row, "code_bytes"));
        table_add_number(self, record_number(row, "runtime_code_bytes"));
        table_add_number(self, record_number(row, "code_bytes") +
                                   record_number(row, "runtime_code_bytes"));
        table_add_number(self, record_number(row, "table_bytes"));
        const json_t *plain = speed_report_result(record, is_scanner ? "scan" : "parse", name);
        table_add_number(self, record_number(plain, "bytes_allocated"));
        if (!is_scanner) {
            table_add_number(
                self, record_number(speed_report_result(record, "tree", name), "bytes_allocated"));
        }
    }
    return self;
}

static const char *timing_title(pm_pool *pool, const json_t *timing) {
    const json_t *input = json_object_get(timing, "input");
    return pm_format(pool, "On %s%s", speed_report_input(pool, input),
                     record_flag(input, "too_small") ? ": too small to time honestly" : "");
}

static const char *method(pm_pool *pool, const json_t *record) {
    return pm_format(pool,
                     "Medians of %.0f shuffled rounds with 95%% intervals; ratios are paired by "
                     "round. \"Parse\" and \"with tree\" start from ready tokens; \"from text\" "
                     "includes the %s scanner.",
                     record_number(record, "rounds"), record_text(record, "scanner"));
}

static void write_pair(table *first, const table *second, const char *title, table_format format,
                       pm_text *out) {
    first->title = title;
    table_write(first, format, out);
    pm_text_add_char(out, '\n');
    table_write(second, format, out);
    pm_text_add_char(out, '\n');
}

void speed_report_write(const json_t *record, table_format format, pm_text *out) {
    pm_pool *pool = out->pool;
    format = validity_write(record, format, out);
    const json_t *const timings[] = {record, json_object_get(record, "small_input")};
    for (size_t i = 0; i < PM_COUNT_OF(timings) && json_is_object(timings[i]); i++) {
        write_pair(scanner_table(pool, timings[i]), backend_table(pool, timings[i]),
                   timing_title(pool, timings[i]), format, out);
    }
    write_pair(size_table(pool, record, "scanner"), size_table(pool, record, "backend"),
               "Size, and bytes allocated in one pass", format, out);
    if (has_peers(record)) {
        table_write(peer_table(pool, record), format, out);
        pm_text_add_char(out, '\n');
    }
    growth_report_write(record, format, out);
    words_add_wrapped(out, "", method(pool, record));
    words_add_wrapped(out, "", speed_report_setting(pool, record));
    words_add_each(out, "note: ", speed_report_notes(pool, record));
    words_add_each(out, "problem: ", speed_report_bugs(pool, record));
}

static void add_speed_section(page *self, const json_t *record) {
    pm_pool *pool = self->pool;
    page_begin_section(self, "speed", "Speed");
    page_add_paragraph(self, "Error-free input: %s. Longer bars are faster.",
                       speed_report_input(pool, json_object_get(record, "input")));
    const table *backends = backend_table(pool, record);
    const chart charts[] = {
        chart_of_column(backends, PARSE_COLUMN, "Parsing ready tokens", "million tokens a second"),
        chart_of_column(backends, TREE_COLUMN, "Building the tree too", "million tokens a second"),
        chart_of_column(backends, TOTAL_COLUMN, "From text to verdict", "MB a second")};
    page_add_charts(self, charts, PM_COUNT_OF(charts));
    page_add_table(self, backends);
    page_add_note(self, "%s", method(pool, record));

    page_add_heading(self, "Scanners");
    const table *scanners = scanner_table(pool, record);
    chart scanning = chart_of_column(scanners, 1, "From text to tokens", "MB a second");
    const json_t *limit = record_find(json_object_get(record, "results"), "role", "limit");
    scanning.points.count -= limit != NULL; /* the last bar would dwarf the others */
    page_add_charts(self, &scanning, 1);
    page_add_table(self, scanners);
    if (limit != NULL) {
        page_add_note(self,
                      "%s only copies the text, which is as fast as anything that reads it and "
                      "writes as much can be.",
                      record_text(limit, "name"));
    }
    if (has_peers(record)) {
        page_add_heading(self, "Peers");
        page_add_table(self, peer_table(pool, record));
        page_add_note(
            self,
            "Peers are generated from the same grammar, compiled with the same compiler and flags, "
            "and checked "
            "before timing. Scanners write the same token arrays, and parsers read the same ready "
            "tokens. Where a "
            "tool has several options for speed, a short trial on this input chose the fastest.");
    }

    const json_t *small = json_object_get(record, "small_input");
    if (json_is_object(small)) {
        page_begin_details(self, timing_title(pool, small));
        table *const tables[] = {backend_table(pool, small), scanner_table(pool, small)};
        for (size_t i = 0; i < PM_COUNT_OF(tables); i++) {
            tables[i]->name = pm_format(pool, "%s-small-input", tables[i]->name);
            page_add_table(self, tables[i]);
        }
        page_end_details(self);
    }
}

static void add_size_section(page *self, const json_t *record) {
    page_begin_section(self, "size", "Size");
    const table *backends = size_table(self->pool, record, "backend");
    const chart charts[] = {
        chart_of_column(backends, CODE_COLUMN, "Machine code of the recogniser", "bytes"),
        chart_of_column(backends, TABLES_COLUMN, "Tables read on valid input", "bytes")};
    page_add_charts(self, charts, PM_COUNT_OF(charts));
    page_add_table(self, backends);
    page_add_table(self, size_table(self->pool, record, "scanner"));
    page_add_note(self, "Runtime code is linked in beside the generated code: messages and, for LR "
                        "parsers, recovery. Allocated bytes are jemalloc's count for one pass over "
                        "the timed input, each file starting with empty buffers.");
}

void speed_report_add(page *self, const json_t *record) {
    add_speed_section(self, record);
    add_size_section(self, record);
    growth_report_add(self, record);
}

void speed_report_add_setting(page *self, const char *command, const json_t *record) {
    page_add_code(self, command);
    const json_t *environment = json_object_get(record, "environment");
    if (environment != NULL) {
        page_add_note(self, "%s Measured at %s by parsemark %s on %s.",
                      speed_report_setting(self->pool, record), record_text(environment, "date"),
                      record_text(environment, "parsemark"), record_text(environment, "system"));
    }
}
