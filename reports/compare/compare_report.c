#include "reports/compare/compare_report.h"

#include "reports/compare/highlights.h"
#include "reports/compare/messages_report.h"
#include "reports/fuzz/fuzz_report.h"
#include "reports/recovery/recovery_report.h"
#include "reports/recovery/recovery_tables.h"
#include "reports/render/words.h"
#include "reports/speed/claims.h"
#include "reports/speed/speed_report.h"
#include "reports/validity/validity_report.h"

#include <math.h>

double compare_report_crashes(const json_t *record, const char *backend) {
    double crashes = 0;
    RECORD_FOR_EACH(result, json_object_get(record, "recovery"), "results") {
        if (backend == NULL || record_has_text(result, "backend", backend)) {
            crashes += fmax(0, record_number(result, "crashes"));
        }
    }
    RECORD_FOR_EACH(file, record, "messages") {
        RECORD_FOR_EACH(result, file, "results") {
            crashes += (backend == NULL || record_has_text(result, "backend", backend)) &&
                       !record_has_text(result, "crash", "");
        }
    }
    return crashes;
}

static void add_summary_row(table *self, const json_t *record, const char *name,
                            bool with_intervals) {
    const json_t *bench = json_object_get(record, "bench");
    const json_t *sizes = speed_report_sizes(bench, "backend", name);
    const json_t *scores = record_find(
        json_object_get(json_object_get(record, "recovery"), "results"), "backend", name);
    const json_t *fuzzed =
        record_find(json_object_get(json_object_get(record, "fuzz"), "targets"), "name", name);
    const bool was_fuzzed = fuzzed != NULL && record_has_text(fuzzed, "error", "");
    const figure figures[] = {
        speed_report_token_rate(speed_report_result(bench, "tree", name)),
        record_figure(speed_report_result(bench, "total", name), "mb_per_s"),
        figure_of(record_number(sizes, "code_bytes") + record_number(sizes, "runtime_code_bytes")),
        figure_of(record_number(sizes, "table_bytes")),
        record_metric(scores, "errors_found"),
        record_metric(scores, "spurious_per_case"),
        record_metric(scores, "exact_repair"),
        figure_of(was_fuzzed ? (double)record_count(fuzzed, "findings") : NAN)};
    table_add_text(self, name);
    table_add_figure(self, speed_report_token_rate(speed_report_result(bench, "parse", name)));
    for (size_t i = 0; i < PM_COUNT_OF(figures); i++) {
        table_add_figure(self, with_intervals ? figures[i] : figure_of(figures[i].value));
    }
}

/* No column prefers few spurious messages: giving up at the first error would win it. */
static table *summary_table(pm_pool *pool, const json_t *record, bool with_intervals) {
    static const table_column columns[] = {
        {"Back end", .kind = COLUMN_SERIES},
        {"Parse", COLUMN_MEASURE, "M tokens/s", .preference = PREFER_HIGH},
        {"With tree", COLUMN_MEASURE, "M tokens/s", .preference = PREFER_HIGH},
        {"From text", COLUMN_MEASURE, "MB/s", .preference = PREFER_HIGH},
        {"All code", COLUMN_NUMBER, "bytes", .preference = PREFER_LOW},
        {"Tables", COLUMN_NUMBER, .unit = "bytes"},
        {"Errors", COLUMN_PERCENT, "found", .preference = PREFER_HIGH},
        {"Spurious", COLUMN_NUMBER, "per file", .decimals = 2},
        {"Repairs", COLUMN_PERCENT, "exact", .preference = PREFER_HIGH},
        {"Fuzzing", COLUMN_NUMBER, .unit = "findings"}};
    table *self = TABLE_OF(pool, "summary", NULL, columns);
    for (uint32_t i = 0; i < self->columns.count; i++) {
        if (columns[i].kind == COLUMN_PERCENT &&
            !recovery_cases_are_shared(json_object_get(record, "recovery"))) {
            self->columns.items[i].preference = PREFER_NEITHER;
        }
    }
    RECORD_FOR_EACH(backend, record, "backends") {
        add_summary_row(self, record, record_text(backend, "name"), with_intervals);
    }
    const json_t *bench = json_object_get(record, "bench");
    const pm_string_list timed = speed_report_names(pool, bench, false);
    for (uint32_t i = 0; i < timed.count; i++) {
        if (record_find(json_object_get(record, "backends"), "name", timed.items[i]) == NULL) {
            add_summary_row(self, record, timed.items[i], with_intervals);
        }
    }
    return self;
}

static const char *overview(pm_pool *pool, const json_t *record) {
    const json_t *bench = json_object_get(record, "bench");
    const char *backends = words_count(pool, (double)record_count(record, "backends"), "back end");
    return json_is_object(bench)
               ? pm_format(pool, "%s, timed on %s", backends,
                           speed_report_input(pool, json_object_get(bench, "input")))
               : backends;
}

static void write_sentences(pm_string_list sentences, const char *prefix, pm_text *out) {
    pm_text_add(out, sentences.count > 0 ? "\n" : "");
    words_add_each(out, prefix, sentences);
}

void compare_report_write(const json_t *record, table_format format, pm_text *out) {
    pm_pool *pool = out->pool;
    if (record_has_text(json_object_get(record, "files"), "kind", "files")) {
        messages_report_write(record, out);
    }
    write_sentences(caveats_of(pool, record), "note: ", out);
    pm_text_add_char(out, '\n');
    format = validity_write(record, format, out);
    table *summary = summary_table(pool, record, false);
    summary->title =
        pm_format(pool, "%s: %s", record_text(record, "language"), overview(pool, record));
    table_write(summary, format, out);
    pm_text_add_char(out, '\n');
    const highlight_list highlights = highlights_of(pool, record);
    for (uint32_t i = 0; i < highlights.count; i++) {
        words_add_wrapped(out, "- ", highlights.items[i].sentence);
    }
    write_sentences(problems_of(pool, record), "problem: ", out);
    fuzz_report_write_findings(json_object_get(record, "fuzz"), out);
}

static void add_summary(page *self, const json_t *record) {
    page_begin_section(self, "summary", "What was found");
    validity_add(self, record);
    page_add_findings(self, problems_of(self->pool, record), highlights_of(self->pool, record));
    page_add_table(self, summary_table(self->pool, record, true));
    page_add_note(self, "Small figures are 95%% intervals. All code includes the runtime that is "
                        "linked in, with its recovery. Click a heading to sort.");
    page_add_notes(self, caveats_of(self->pool, record));
}

static void add_setting(page *self, const json_t *record) {
    static const table_column columns[] = {{"Back end", .kind = COLUMN_SERIES},
                                           {"Strategy", .kind = COLUMN_TEXT}};
    page_begin_section(self, "setting", "Setting");
    page_add_paragraph(self, "The back ends are generated as C from one grammar, and share one "
                             "scanner, one interface and one compiler. What differs between them "
                             "is the strategy.");
    table *strategies = TABLE_OF(self->pool, "backends", NULL, columns);
    RECORD_FOR_EACH(backend, record, "backends") {
        table_add_text(strategies, record_text(backend, "name"));
        table_add_text(strategies, record_text(backend, "strategy"));
    }
    page_add_table(self, strategies);
    speed_report_add_setting(self, record_text(record, "command"),
                             json_object_get(record, "bench"));
}

pm_text compare_report_page(pm_pool *pool, const json_t *record) {
    const json_t *bench = json_object_get(record, "bench");
    const json_t *recovery = json_object_get(record, "recovery");
    const json_t *fuzz = json_object_get(record, "fuzz");
    page *self =
        page_new(pool, pm_format(pool, "Parser strategies on %s", record_text(record, "language")),
                 overview(pool, record));
    add_summary(self, record);
    if (json_is_object(bench)) {
        claims_add(self, bench);
        speed_report_add(self, bench);
    }
    if (json_is_object(recovery)) {
        recovery_report_add(self, recovery,
                            json_is_object(bench) ? speed_report_parse_speeds(pool, bench) : NULL);
    }
    messages_report_add(self, record);
    if (json_is_object(fuzz)) {
        fuzz_report_add(self, fuzz);
    }
    add_setting(self, record);
    return page_finish(self);
}
