#include "reports/fuzz/fuzz_report.h"
#include "reports/render/escape.h"

#include <ctype.h>
#include <math.h>

/* ---- JUnit ---- */

typedef struct suite {
    pm_text cases;
    const char *name;
    uint32_t tests;
    uint32_t failures;
    uint32_t errors;
    double seconds;
} suite;

/* XML, unlike HTML, has no place for U+FFFE and U+FFFF. */
static void add_xml(pm_text *out, const char *text) {
    char *copy = pm_format(out->pool, "%s", text);
    for (char *at = strstr(copy, "\xEF\xBF"); at != NULL; at = strstr(at + 1, "\xEF\xBF")) {
        if (at[2] == '\xBE' || at[2] == '\xBF') {
            at[2] = '\xBD';
        }
    }
    escape_html(out, copy);
}

/* `outcome` is "failure", "error", or NULL for a pass. */
static void add_case(suite *self, const char *name, double seconds, const char *outcome,
                     const char *message, const char *details) {
    pm_text *out = &self->cases;
    self->tests++;
    self->seconds += isfinite(seconds) ? seconds : 0;
    pm_text_add(out, "    <testcase classname=\"");
    add_xml(out, self->name);
    pm_text_add(out, "\" name=\"");
    add_xml(out, name);
    pm_text_format(out, "\" time=\"%.3f\"", isfinite(seconds) ? seconds : 0);
    if (outcome == NULL) {
        pm_text_add(out, "/>\n");
        return;
    }
    *(strcmp(outcome, "error") == 0 ? &self->errors : &self->failures) += 1;
    pm_text_format(out, ">\n      <%s message=\"", outcome);
    add_xml(out, message);
    pm_text_add(out, "\">");
    add_xml(out, details);
    pm_text_format(out, "</%s>\n    </testcase>\n", outcome);
}

static void add_target_cases(pm_pool *pool, suite *self, const json_t *target) {
    const char *name = record_text(target, "name");
    double seconds = record_number(target, "seconds");
    if (!record_has_text(target, "error", "")) {
        add_case(self, name, seconds, "error", "it could not be run", record_text(target, "error"));
        seconds = 0;
    } else if (record_count(target, "findings") == 0) {
        add_case(self, name, seconds, NULL, NULL, NULL);
    }
    RECORD_FOR_EACH(finding, target, "findings") {
        add_case(self, pm_format(pool, "%s %s", name, record_text(finding, "id")), seconds,
                 "failure", fuzz_report_headline(pool, target, finding),
                 record_text(finding, "reproduce"));
        seconds = 0;
    }
    RECORD_FOR_EACH(finding, target, "fixed") {
        add_case(self, pm_format(pool, "%s %s", name, record_text(finding, "id")), 0, NULL, NULL,
                 NULL);
    }
}

pm_text fuzz_report_junit(pm_pool *pool, const json_t *record) {
    suite all = {pm_text_new(pool),
                 .name = pm_format(pool, "fuzz.%s", record_text(record, "language"))};
    RECORD_FOR_EACH(target, record, "targets") {
        add_target_cases(pool, &all, target);
    }
    RECORD_FOR_EACH(fault, record, "faults") {
        add_case(&all, record_text(fault, "name"), record_number(fault, "seconds"),
                 record_flag(fault, "found") ? NULL : "failure", "the planted fault was not found",
                 record_text(fault, "description"));
    }
    const char *counts = pm_format(pool, "tests=\"%u\" failures=\"%u\" errors=\"%u\" time=\"%.3f\"",
                                   all.tests, all.failures, all.errors, all.seconds);
    pm_text out = pm_text_new(pool);
    pm_text_format(
        &out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites %s>\n  <testsuite name=\"",
        counts);
    add_xml(&out, all.name);
    pm_text_format(&out, "\" %s>\n%s  </testsuite>\n</testsuites>\n", counts, all.cases.data);
    return out;
}

/* ---- SARIF ---- */

static const char *uri_of(pm_pool *pool, const char *path, const char *root) {
    pm_text uri = pm_text_new(pool);
    if (pm_starts_with(path, root) && path[strlen(root)] == '/') {
        path += strlen(root) + 1;
    } else if (path[0] == '/') {
        pm_text_add(&uri, "file://");
    }
    for (; *path != '\0'; path++) {
        const unsigned char byte = (unsigned char)*path;
        pm_text_format(&uri, isalnum(byte) || strchr("/._-~", byte) != NULL ? "%c" : "%%%02X",
                       byte);
    }
    return uri.data;
}

/* The first frame in a source file; a fault in generated code is located at its grammar. */
static json_t *location_of(pm_pool *pool, const json_t *record, const json_t *finding,
                           const char *root) {
    const char *language = record_text(record, "language");
    const bool is_ours = strcmp(language, "readers") == 0;
    const char *path = record_text(finding, "plugin");
    if (path[0] == '\0') {
        path = record_text(record, "grammar");
    }
    if (path[0] == '\0') {
        path = is_ours ? "harness/fuzz/readers/readers.c"
                       : pm_format(pool, "corpus/languages/%s/%s.atg", language, language);
    }
    double line = 0;
    RECORD_FOR_EACH(frame, finding, "frames") {
        const char *file = record_text(frame, "file");
        if (line == 0 && record_number(frame, "line") > 0 && (file[0] == '/' || is_ours)) {
            line = record_number(frame, "line");
            path = file[0] == '/' || pm_starts_with(file, "harness/")
                       ? file
                       : pm_format(pool, "parsers/%s", file);
        }
    }
    /* GitHub wants all four ends. This is the whole line, up to the start of the next. */
    const json_int_t first = (json_int_t)fmax(line, 1);
    return json_pack("{s{s{ss} s{sI si sI si}}}", "physicalLocation", "artifactLocation", "uri",
                     uri_of(pool, path, root), "region", "startLine", first, "startColumn", 1,
                     "endLine", first + 1, "endColumn", 1);
}

/* GitHub matches alerts by primaryLocationLineHash alone. Findings may share a line, so it is the
 * id. */
static json_t *result_of(pm_pool *pool, const json_t *record, const json_t *target,
                         const json_t *finding, const char *root) {
    const char *text =
        pm_format(pool, "%s\nReproduce it with: %s", fuzz_report_headline(pool, target, finding),
                  record_text(finding, "reproduce"));
    return json_pack(
        "{ss ss s{ss} s[o] s{ss ss} ss s{ss ss}}", "ruleId", record_text(finding, "kind"), "level",
        "error", "message", "text", text, "locations", location_of(pool, record, finding, root),
        "partialFingerprints", "primaryLocationLineHash", record_text(finding, "id"),
        "parsemarkFinding/v1", record_text(finding, "id"), "baselineState",
        record_has_text(finding, "status", "known") ? "unchanged" : "new", "properties", "target",
        record_text(target, "name"), "input", record_text(finding, "input"));
}

json_t *fuzz_report_sarif(pm_pool *pool, const json_t *record, const char *root) {
    json_t *rules = json_array();
    json_t *results = json_array();
    RECORD_FOR_EACH(target, record, "targets") {
        RECORD_FOR_EACH(finding, target, "findings") {
            const char *kind = record_text(finding, "kind");
            if (record_find(rules, "id", kind) == NULL) {
                json_array_append_new(
                    rules, json_pack("{ss s{ss} s{ss} s{ss}}", "id", kind, "shortDescription",
                                     "text", pm_format(pool, "A fuzz finding: %s", kind),
                                     "fullDescription", "text",
                                     pm_format(pool,
                                               "Fuzzing found an input on which a scanner or "
                                               "parser fails. The kind of failure is: %s.",
                                               kind),
                                     "help", "text",
                                     "Run the command in the message to see the failure again. The "
                                     "finding is fixed when that command passes."));
            }
            json_array_append_new(results, result_of(pool, record, target, finding, root));
        }
    }
    json_t *run = json_pack("{s{s{ss ss so}} s{ss} s[{sb}] so}", "tool", "driver", "name",
                            "parsemark", "version", PM_VERSION, "rules", rules, "automationDetails",
                            "id", pm_format(pool, "fuzz/%s/", record_text(record, "language")),
                            "invocations", "executionSuccessful",
                            fuzz_report_totals(record).errors == 0, "results", results);
    return json_in_pool(pool, json_pack("{ss ss s[o]}", "$schema",
                                        "https://json.schemastore.org/sarif-2.1.0.json", "version",
                                        "2.1.0", "runs", run));
}
