#include "reports/fuzz/fuzz_report.h"

#include "reports/render/escape.h"
#include "reports/render/words.h"

#include <math.h>

static bool has_error(const json_t *target) {
    return !record_has_text(target, "error", "");
}

fuzz_totals fuzz_report_totals(const json_t *record) {
    fuzz_totals totals = {0};
    RECORD_FOR_EACH(target, record, "targets") {
        totals.executions += record_number(target, "executions");
        totals.findings += (uint32_t)record_count(target, "findings");
        totals.accepted += (uint32_t)record_count(target, "accepted");
        totals.fixed += (uint32_t)record_count(target, "fixed");
        RECORD_FOR_EACH(finding, target, "findings") {
            totals.new_findings += record_has_text(finding, "status", "new");
        }
        totals.errors += has_error(target);
    }
    return totals;
}

const char *fuzz_report_verdict(pm_pool *pool, const json_t *record) {
    const fuzz_totals totals = fuzz_report_totals(record);
    pm_string_list found = {0};
    pm_string_list failed = {0};
    pm_interner listed = {.pool = pool};
    RECORD_FOR_EACH(target, record, "targets") {
        const char *name = record_text(target, "name");
        RECORD_FOR_EACH(finding, target, "findings") {
            const char *what =
                json_object_get(finding, "deviation") != NULL
                    ? pm_format(pool, "%s: deviations", record_text(finding, "backend"))
                    : pm_format(pool, "%s: %s", name, record_text(finding, "kind"));
            if (pm_interner_add(&listed, what, strlen(what)) == found.count) {
                PM_PUSH(pool, &found, what);
            }
        }
        if (has_error(target)) {
            PM_PUSH(pool, &failed, name);
        }
    }
    pm_text text = pm_text_new(pool);
    const bool was_cut = record_flag(record, "interrupted");
    const char *work = pm_format(
        pool, "%s in %g s%s", words_count(pool, totals.executions, "input"),
        was_cut ? round(record_number(record, "elapsed")) : record_number(record, "seconds"),
        was_cut ? ", when it was interrupted" : "");
    if (totals.errors > 0) {
        pm_text_format(&text, "Fuzzing is incomplete: %s could not be run.%s",
                       words_list(pool, failed), totals.findings > 0 ? " " : "");
    }
    if (totals.findings > 0) {
        pm_text_format(&text, "Fuzzing made %s%s (%s), from %s.",
                       words_count(pool, totals.findings, "finding"),
                       totals.new_findings < totals.findings
                           ? pm_format(pool, ", %u new", totals.new_findings)
                           : "",
                       words_list(pool, found), work);
    } else if (totals.errors == 0) {
        pm_text_format(&text, "Fuzzing found nothing wrong with %s.", work);
    }
    if (totals.accepted > 0) {
        pm_text_format(&text, " %s %s accepted.",
                       words_count(pool, totals.accepted, "known deviation"),
                       totals.accepted == 1 ? "is" : "are");
    }
    if (totals.fixed > 0) {
        pm_text_format(&text, " %s %s fixed.", words_count(pool, totals.fixed, "earlier finding"),
                       totals.fixed == 1 ? "is" : "are");
    }
    return text.data;
}

static double share_reached(const json_t *target, const char *key) {
    const json_t *tally = json_object_get(json_object_get(target, "coverage"), key);
    return record_number(tally, "reached") / record_number(tally, "total");
}

/* Those that some target has. */
static pm_string_list add_coverage_columns(table *self, const json_t *record) {
    static const char *const columns[][2] = {{"lines", "Lines"},
                                             {"productions", "Productions"},
                                             {"states", "States"},
                                             {"recovery_paths", "Recovery"}};
    pm_string_list keys = {0};
    for (size_t i = 0; i < PM_COUNT_OF(columns); i++) {
        bool is_measured = false;
        RECORD_FOR_EACH(target, record, "targets") {
            is_measured = is_measured || isfinite(share_reached(target, columns[i][0]));
        }
        if (is_measured) {
            table_add_column(self, (table_column){columns[i][1], .kind = COLUMN_PERCENT});
            PM_PUSH(self->pool, &keys, columns[i][0]);
        }
    }
    return keys;
}

table *fuzz_report_table(pm_pool *pool, const json_t *record) {
    static const table_column columns[] = {{"Target", .kind = COLUMN_TEXT},
                                           {"Inputs", .kind = COLUMN_NUMBER},
                                           {"Time", COLUMN_NUMBER, "s", .decimals = 1},
                                           {"Speed", COLUMN_NUMBER, .unit = "inputs/s"},
                                           {"Edges", .kind = COLUMN_NUMBER}};
    table *self = TABLE_OF(pool, "fuzzing", NULL, columns);
    const pm_string_list keys = add_coverage_columns(self, record);
    table_add_column(self, (table_column){"Findings", .kind = COLUMN_NUMBER});
    RECORD_FOR_EACH(target, record, "targets") {
        const double executions = record_number(target, "executions");
        table_add_text(self, record_text(target, "name"));
        table_add_number(self, executions);
        table_add_number(self, record_number(target, "seconds"));
        table_add_number(self, executions / record_number(target, "seconds"));
        table_add_number(self, record_number(target, "edges"));
        for (uint32_t i = 0; i < keys.count; i++) {
            table_add_number(self, share_reached(target, keys.items[i]));
        }
        if (has_error(target)) {
            table_add_text(self, "did not run");
        } else {
            table_add_number(self, (double)record_count(target, "findings"));
        }
    }
    return self;
}

const char *fuzz_report_headline(pm_pool *pool, const json_t *target, const json_t *finding) {
    const bool is_flaky = json_is_false(json_object_get(finding, "repeats"));
    const char *status =
        record_flag(finding, "was_fixed") && record_has_text(finding, "status", "new")
            ? "back again"
            : record_text(finding, "status");
    return pm_format(
        pool, "%s: %s%s: %s%s", record_text(target, "name"), record_text(finding, "kind"),
        status[0] != '\0' ? pm_format(pool, " (%s)", status) : "", record_text(finding, "summary"),
        is_flaky ? " (it did not repeat on this input alone)" : "");
}

void fuzz_report_write_findings(const json_t *record, pm_text *out) {
    RECORD_FOR_EACH(target, record, "targets") {
        RECORD_FOR_EACH(finding, target, "findings") {
            escape_labelled_line(out, "\n", fuzz_report_headline(out->pool, target, finding));
            if (json_object_get(finding, "unsaved_hex") != NULL) {
                escape_labelled_line(
                    out, "  input, in hexadecimal: ", record_text(finding, "unsaved_hex"));
                continue;
            }
            escape_labelled_line(
                out, "  input:      ",
                pm_format(out->pool, "%s (%s)", record_text(finding, "input"),
                          words_count(out->pool, record_number(finding, "bytes"), "byte")));
            if (json_object_get(finding, "deviation") != NULL) {
                escape_labelled_line(out,
                                     "  example:    ", fuzz_report_example(out->pool, finding));
            } else {
                escape_labelled_line(out, "  log:        ", record_text(finding, "log"));
            }
            if (json_object_get(finding, "message") != NULL) {
                escape_labelled_line(out, "  message:    ", record_text(finding, "message"));
            }
            escape_labelled_line(out, "  reproduce:  ", record_text(finding, "reproduce"));
        }
        RECORD_FOR_EACH(finding, target, "fixed") {
            escape_labelled_line(out, "\n", fuzz_report_headline(out->pool, target, finding));
        }
    }
}

static bool has_open_rejection(const json_t *record) {
    RECORD_FOR_EACH(target, record, "targets") {
        if (record_find(json_object_get(target, "findings"), "direction", "rejects") != NULL) {
            return true;
        }
    }
    return false;
}

static void write_notes(const json_t *record, pm_text *out) {
    if (has_open_rejection(record)) {
        words_add_wrapped(
            out, "note: ",
            "If a rejection is for a reason beyond syntax, such as an unknown label or a limit, "
            "name its message with --beyond-syntax REGEX. To accept a deviation, list it "
            "in a file for --deviations.");
    }
    words_add_each(out, "note: ", record_texts(out->pool, record, "notes"));
    RECORD_FOR_EACH(difference, record, "differences") {
        escape_labelled_line(out, "note: ", record_text(difference, "summary"));
        escape_labelled_line(out, "      for example ", record_text(difference, "input"));
    }
}

void fuzz_report_write(const json_t *record, table_format format, pm_text *out) {
    table_write(fuzz_report_table(out->pool, record), format, out);
    fuzz_report_write_findings(record, out);
    pm_text_add_char(out, '\n');
    const table *deviations = fuzz_report_deviation_table(out->pool, record);
    if (deviations != NULL) {
        table_write(deviations, format, out);
        pm_text_add_char(out, '\n');
    }
    write_notes(record, out);
    const json_t *lines = json_object_get(record, "lines");
    if (json_is_object(lines)) {
        pm_text_format(out, "Together the targets reached %s of %s (%.1f%%).\n",
                       words_number(out->pool, record_number(lines, "reached"), 0),
                       words_count(out->pool, record_number(lines, "total"), "line"),
                       100 * record_number(lines, "reached") / record_number(lines, "total"));
    }
    words_add_wrapped(out, "", fuzz_report_verdict(out->pool, record));
}

void fuzz_report_write_replay(const json_t *record, pm_text *out) {
    RECORD_FOR_EACH(target, record, "targets") {
        RECORD_FOR_EACH(finding, target, "findings") {
            escape_terminal_lines(out, record_text(finding, "output"));
            escape_labelled_line(out, "\n", fuzz_report_headline(out->pool, target, finding));
            escape_labelled_line(out, "  input: ", record_text(finding, "input"));
        }
        if (record_count(target, "findings") == 0 && !has_error(target)) {
            escape_labelled_line(out, "",
                                 pm_format(out->pool, "%s: passed", record_text(target, "name")));
        }
    }
}

table *fuzz_report_fault_table(pm_pool *pool, const json_t *record) {
    static const table_column columns[] = {{"Fault", .kind = COLUMN_TEXT},
                                           {"Target", .kind = COLUMN_TEXT},
                                           {"Result", .kind = COLUMN_VERDICT},
                                           {"Time", COLUMN_NUMBER, "s", .decimals = 2},
                                           {"Inputs", .kind = COLUMN_NUMBER}};
    table *self = TABLE_OF(pool, "faults", NULL, columns);
    RECORD_FOR_EACH(fault, record, "faults") {
        table_add_text(self, record_text(fault, "name"));
        table_add_text(self, record_text(fault, "target"));
        table_add_text(self, record_flag(fault, "found")
                                 ? pm_format(pool, "✓ %s", record_text(fault, "kind"))
                                 : "✗ not found");
        table_add_number(self, record_number(fault, "seconds"));
        table_add_number(self, record_number(fault, "executions"));
    }
    return self;
}

const char *fuzz_report_fault_verdict(pm_pool *pool, const json_t *record) {
    uint32_t found = 0;
    double slowest = 0;
    RECORD_FOR_EACH(fault, record, "faults") {
        found += record_flag(fault, "found");
        slowest = fmax(slowest, record_flag(fault, "found") ? record_number(fault, "seconds") : 0);
    }
    const double count = (double)record_count(record, "faults");
    return pm_format(pool, "Fuzzing found %u of %s, starting from no inputs at all%s.", found,
                     words_count(pool, count, "planted fault"),
                     found > 0 ? pm_format(pool, "; the slowest took %.1f s", slowest) : "");
}

void fuzz_report_write_self_test(const json_t *record, table_format format, pm_text *out) {
    table_write(fuzz_report_fault_table(out->pool, record), format, out);
    pm_text_add_char(out, '\n');
    write_notes(record, out);
    words_add_wrapped(out, "", fuzz_report_fault_verdict(out->pool, record));
}
