/* A campaign on a page: its findings, and the coverage that it reached. */
#include "reports/fuzz/fuzz_report.h"
#include "reports/fuzz/mutation_report.h"
#include "reports/render/chart.h"
#include "reports/render/escape.h"
#include "reports/render/words.h"
#include "reports/validity/validity_report.h"

static void begin_card(page *self, const char *tone, const char *title) {
    pm_text_format(&self->body, "<div class=\"card\"><strong class=\"%s\">", tone);
    escape_html_between(&self->body, "", title, "</strong>\n");
}

static void end_card(page *self) {
    pm_text_add(&self->body, "</div>\n");
}

/* With any NUL in it spelt out. */
static void add_excerpt(page *self, const json_t *owner) {
    const json_t *excerpt = json_object_get(owner, "excerpt");
    pm_text text = pm_text_new(self->pool);
    for (size_t i = 0; i < json_string_length(excerpt); i++) {
        const char byte = json_string_value(excerpt)[i];
        pm_text_add(&text, byte == '\0' ? "\\x00" : (const char[]){byte, '\0'});
    }
    if (text.length > 0) {
        page_add_code(self, text.data);
    }
}

static void add_finding(page *self, const json_t *target, const json_t *finding) {
    pm_pool *pool = self->pool;
    begin_card(self, "bad", fuzz_report_headline(pool, target, finding));
    page_add_note(self, "%s, first seen %.10s and met %s in this run. The input has %s%s:",
                  record_text(finding, "id"), record_text(finding, "first_seen"),
                  words_count(pool, record_number(finding, "sightings"), "time"),
                  words_count(pool, record_number(finding, "bytes"), "byte"),
                  record_flag(finding, "minimal") ? ", and is minimal" : "");
    add_excerpt(self, finding);
    if (json_object_get(finding, "message") != NULL) {
        page_add_note(self, "The parser's message, for --beyond-syntax if it is not about syntax:");
        page_add_code(self, record_text(finding, "message"));
    }
    pm_text stack = pm_text_new(pool);
    RECORD_FOR_EACH(frame, finding, "frames") {
        pm_text_format(&stack, "%s  %s:%.0f\n", record_text(frame, "function"),
                       record_text(frame, "file"), record_number(frame, "line"));
    }
    if (stack.length > 0) {
        page_add_note(self, "The top of the stack:");
        page_add_code(self, stack.data);
    }
    page_add_note(self, "This reproduces it:");
    page_add_code(self, record_text(finding, "reproduce"));
    end_card(self);
}

static void add_target_cards(page *self, const json_t *target) {
    if (!record_has_text(target, "error", "")) {
        begin_card(self, "bad",
                   pm_format(self->pool, "%s could not be run", record_text(target, "name")));
        page_add_code(self, record_text(target, "error"));
        end_card(self);
    }
    RECORD_FOR_EACH(finding, target, "findings") {
        add_finding(self, target, finding);
    }
    RECORD_FOR_EACH(finding, target, "fixed") {
        begin_card(self, "good", fuzz_report_headline(self->pool, target, finding));
        end_card(self);
    }
}

/* A moment is [seconds, edges, features]. */
static chart growth_chart(pm_pool *pool, const json_t *record, size_t column, const char *title,
                          const char *unit) {
    chart self = {.kind = CHART_LINES,
                  .title = title,
                  .x_title = "seconds of this target's search",
                  .y_title = unit};
    RECORD_FOR_EACH(target, record, "targets") {
        RECORD_FOR_EACH(moment, target, "timeline") {
            PM_PUSH(
                pool, &self.points,
                (chart_point){.series = record_text(target, "name"),
                              .x = figure_of(json_number_value(json_array_get(moment, 0))),
                              .y = figure_of(json_number_value(json_array_get(moment, column)))});
        }
    }
    return self;
}

static const char *part_reached(pm_pool *pool, const json_t *tally, const char *noun) {
    return pm_format(pool, "%s of %s", words_number(pool, record_number(tally, "reached"), 0),
                     words_count(pool, record_number(tally, "total"), noun));
}

static void add_missed(page *self, const json_t *coverage, const char *key, const char *noun,
                       const char *separator) {
    const json_t *tally = json_object_get(coverage, key);
    pm_text missed = pm_text_new(self->pool);
    RECORD_FOR_EACH(name, tally, "missed") {
        pm_text_format(&missed, "%s%s", missed.length > 0 ? separator : "",
                       json_is_string(name) ? json_string_value(name) : "");
    }
    const bool is_list = strcmp(separator, "\n") == 0;
    if (json_is_object(tally)) {
        page_add_paragraph(self, "It reached %s%s%s", part_reached(self->pool, tally, noun),
                           missed.length > 0 ? ", and never: " : ".", is_list ? "" : missed.data);
    }
    if (is_list && missed.length > 0) {
        page_add_code(self, missed.data);
    }
}

static void add_file_table(page *self, const json_t *lines, const char *name) {
    static const table_column columns[] = {{"File", .kind = COLUMN_CODE},
                                           {"Lines", .kind = COLUMN_NUMBER},
                                           {"Reached", .kind = COLUMN_PERCENT},
                                           {"Never reached", .kind = COLUMN_CODE}};
    table *files = TABLE_OF(self->pool, name, NULL, columns);
    RECORD_FOR_EACH(file, lines, "files") {
        table_add_text(files, record_text(file, "name"));
        table_add_number(files, record_number(file, "total"));
        table_add_number(files, record_number(file, "reached") / record_number(file, "total"));
        table_add_text(files, record_text(file, "missed"));
    }
    page_add_table(self, files);
}

static void add_gaps(page *self, const json_t *record) {
    const json_t *all = json_object_get(record, "lines");
    if (!json_is_object(all)) {
        return;
    }
    page_add_heading(self, "What was never reached");
    page_add_note(
        self, "llvm-cov counted the lines that each target's corpus and seeds run. A production "
              "is reached when an accepted input's tree has it. States are those of a "
              "table-driven parser. A recovery path is a place in generated code that handles an "
              "error, or a function of the recovery.");
    page_begin_details(
        self, pm_format(self->pool, "All targets together: %s (%.1f%%)",
                        part_reached(self->pool, all, "line"),
                        100 * record_number(all, "reached") / record_number(all, "total")));
    add_file_table(self, all, "lines");
    page_end_details(self);
    RECORD_FOR_EACH(target, record, "targets") {
        const json_t *coverage = json_object_get(target, "coverage");
        const json_t *lines = json_object_get(coverage, "lines");
        if (lines == NULL) {
            continue;
        }
        const char *name = record_text(target, "name");
        page_begin_details(
            self, pm_format(self->pool, "%s: %s", name, part_reached(self->pool, lines, "line")));
        add_missed(self, coverage, "tokens", "token kind", ", ");
        add_missed(self, coverage, "productions", "production", ", ");
        add_missed(self, coverage, "states", "state", ", ");
        add_missed(self, coverage, "recovery_paths", "recovery path", "\n");
        add_file_table(self, lines, pm_format(self->pool, "lines-%s", name));
        page_end_details(self);
    }
}

void fuzz_report_add_section(page *self, const json_t *record, const char *id, const char *title) {
    pm_pool *pool = self->pool;
    page_begin_section(self, id, title);
    page_add_paragraph(self, "%s", fuzz_report_verdict(pool, record));
    fuzz_report_add_deviations(self, record);
    RECORD_FOR_EACH(target, record, "targets") {
        add_target_cards(self, target);
    }
    page_add_table(self, fuzz_report_table(pool, record));
    const bool has_scanners =
        record_find(json_object_get(record, "targets"), "check", "scanners") != NULL;
    page_add_note(self, "libFuzzer ran each target under %s, on inputs of up to %s.%s",
                  record_has_text(record, "sanitizer", "memory")
                      ? "MemorySanitizer"
                      : "AddressSanitizer and UndefinedBehaviorSanitizer",
                  words_count(pool, record_number(record, "max_length"), "byte"),
                  has_scanners
                      ? " \"Agreement\" compares the back ends' verdicts, first errors and "
                        "trees; \"derivations\" gives them programs that the grammar "
                        "derives; \"scanners\" compares the tokens of every scanner."
                      : "");
    page_add_notes(self, record_texts(self->pool, record, "notes"));
    RECORD_FOR_EACH(difference, record, "differences") {
        begin_card(self, "warn", record_text(difference, "summary"));
        add_excerpt(self, difference);
        end_card(self);
    }
    const chart charts[] = {growth_chart(pool, record, 1, "Code reached over time", "edges"),
                            growth_chart(pool, record, 2, "Behaviours seen over time", "features")};
    page_add_charts(self, charts, PM_COUNT_OF(charts));
    page_add_note(self,
                  "Features are edges with their counts, and the states and actions of tables. "
                  "A curve that still rises asks for a longer search.");
    add_gaps(self, record);
}

void fuzz_report_add(page *self, const json_t *record) {
    fuzz_report_add_section(self, record, "fuzzing", "Fuzzing");
}

static void add_self_test(page *self, const json_t *record) {
    page_begin_section(self, "faults", "Planted faults");
    page_add_paragraph(self, "%s", fuzz_report_fault_verdict(self->pool, record));
    page_add_table(self, fuzz_report_fault_table(self->pool, record));
    page_add_notes(self, record_texts(self->pool, record, "notes"));
    RECORD_FOR_EACH(fault, record, "faults") {
        begin_card(self, record_flag(fault, "found") ? "good" : "bad",
                   pm_format(self->pool, "%s: %s", record_text(fault, "name"),
                             record_text(fault, "description")));
        page_add_note(self, "%s", record_text(fault, "summary"));
        add_excerpt(self, fault);
        end_card(self);
    }
}

pm_text fuzz_report_page(pm_pool *pool, const json_t *record) {
    page *self = page_new(pool, pm_format(pool, "Fuzzing %s", record_text(record, "language")),
                          pm_format(pool, "%s, seed %.0f", record_text(record, "compiler"),
                                    record_number(record, "seed")));
    if (json_object_get(record, "faults") != NULL) {
        add_self_test(self, record);
    } else if (json_object_get(record, "mutants") != NULL) {
        mutation_report_add(self, record);
    } else {
        validity_add(self, record);
        fuzz_report_add(self, record);
    }
    return page_finish(self);
}
