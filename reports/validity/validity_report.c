#include "reports/validity/validity_report.h"

#include "reports/render/escape.h"
#include "reports/render/words.h"

#include <math.h>

enum {
    MOST_NAMED = 5
};

static const json_t *validity_in(const json_t *record) {
    return json_object_get(record, "validity");
}

bool validity_allows_ranking(const json_t *record) {
    return !record_flag(validity_in(record), "most_are_rejected");
}

static const char *first_few(pm_pool *pool, pm_string_list all) {
    pm_string_list shown = {0};
    for (uint32_t i = 0; i < PM_MIN(all.count, MOST_NAMED); i++) {
        PM_PUSH(pool, &shown, all.items[i]);
    }
    if (all.count > shown.count) {
        PM_PUSH(pool, &shown, pm_format(pool, "%u more", all.count - shown.count));
    }
    return words_list(pool, shown);
}

static const char *place_of(pm_pool *pool, const json_t *placed) {
    return pm_format(pool, "%s:%.0f:%.0f", record_text(placed, "file"),
                     record_number(placed, "line"), record_number(placed, "column"));
}

static const char *on_rejected_files(pm_pool *pool, const json_t *record) {
    const json_t *validity = validity_in(record);
    const json_t *error = json_object_get(validity, "commonest_error");
    const double files = record_number(validity, "files");
    const double rejected = record_number(validity, "rejected");
    /* Neither one file nor all but one may round to none or all. */
    const double percent = rejected == files ? 100 : fmin(fmax(100 * rejected / files, 0.1), 99.9);
    pm_text text = pm_text_new(pool);
    pm_text_format(&text, "%s of your %s (%.*f%%) %s rejected.", words_number(pool, rejected, 0),
                   words_count(pool, files, "file"),
                   percent < 1 || percent > 99 ? percent < 100 : 0, percent,
                   rejected == 1 ? "is" : "are");
    if (!validity_allows_ranking(record)) {
        pm_text_add(&text, " Unless they are meant to be broken, the grammar or scanner is the "
                           "likely cause: the figures may be about another language than yours, "
                           "so no winner is named.");
    }
    const char *token = record_text(error, "token");
    pm_text_format(&text, " The %s is at %s%s%s: %s.",
                   rejected == 1
                       ? "first error"
                       : pm_format(pool, "commonest first error, in %s,",
                                   words_count(pool, record_number(error, "files"), "file")),
                   place_of(pool, error), token[0] != '\0' ? ", on " : "", token,
                   record_text(error, "message"));
    return text.data;
}

static const char *on_approximations(pm_pool *pool, const json_t *validity) {
    pm_string_list places = {0};
    const char *previous = "";
    RECORD_FOR_EACH(rule, validity, "approximated_rules") {
        const char *file = record_text(rule, "file");
        const double line = record_number(rule, "line");
        PM_PUSH(pool, &places,
                strcmp(file, previous) == 0 ? pm_format(pool, "%.0f", line)
                                            : pm_format(pool, "%s:%.0f", file, line));
        previous = file;
    }
    if (pm_ends_with(previous, ".g4")) {
        return pm_format(pool,
                         "%s of the grammar %s not honoured in full (%s), so its language may "
                         "differ from that of ANTLR's parser.",
                         words_count(pool, places.count, "rule"), places.count == 1 ? "is" : "are",
                         first_few(pool, places));
    }
    return pm_format(pool,
                     "%s of the scanner %s approximated (%s), so its tokens may differ from the "
                     "real scanner's; --scanner host runs the real one.",
                     words_count(pool, places.count, "rule"), places.count == 1 ? "is" : "are",
                     first_few(pool, places));
}

pm_string_list validity_warnings(pm_pool *pool, const json_t *record) {
    const json_t *validity = validity_in(record);
    pm_string_list sentences = {0};
    if (record_number(validity, "rejected") > 0) {
        PM_PUSH(pool, &sentences, on_rejected_files(pool, record));
    }
    const pm_string_list cut = record_texts(pool, validity, "judged_by_beginning");
    if (cut.count > 0) {
        PM_PUSH(pool, &sentences,
                pm_format(pool,
                          "Only the beginning of %s was checked and used, as the tokens of the "
                          "whole would take too much memory; `parsemark parse` checks all.",
                          first_few(pool, cut)));
    }
    if (record_flag(validity, "scans_token_names")) {
        PM_PUSH(
            pool, &sentences,
            "The grammar has no scanner, so each token is spelt by its name; --lexer names one.");
    }
    if (record_count(validity, "approximated_rules") > 0) {
        PM_PUSH(pool, &sentences, on_approximations(pool, validity));
    }
    const pm_string_list missing = record_texts(pool, validity, "tokens_never_scanned");
    if (missing.count > 0) {
        PM_PUSH(pool, &sentences,
                pm_format(pool,
                          "The scanner cannot yield %u of the grammar's %s (%s), so no figure "
                          "covers the rules that need %s.",
                          missing.count,
                          words_count(pool, record_number(validity, "tokens"), "token"),
                          first_few(pool, missing), missing.count == 1 ? "it" : "them"));
    }
    return sentences;
}

/* What is no fault, and yet bounds what the figures say. */
static pm_string_list remarks_on(pm_pool *pool, const json_t *record) {
    const json_t *validity = validity_in(record);
    const double files = record_number(validity, "files");
    pm_string_list sentences = {0};
    if (files > 0 && record_number(validity, "rejected") == 0 &&
        record_count(validity, "judged_by_beginning") == 0) {
        PM_PUSH(pool, &sentences,
                files == 1 ? "Your file is accepted."
                           : pm_format(pool, "All your %s are accepted.",
                                       words_count(pool, files, "file")));
    }
    const pm_string_list unused = record_texts(pool, validity, "tokens_not_in_files");
    if (unused.count > 0) {
        PM_PUSH(pool, &sentences,
                pm_format(pool, "Your files never use %u of the grammar's %s (%s).", unused.count,
                          words_count(pool, record_number(validity, "tokens"), "token"),
                          first_few(pool, unused)));
    }
    return sentences;
}

void validity_set(pm_pool *pool, json_t *record, json_t *validity) {
    if (record == NULL || validity == NULL) {
        return;
    }
    json_t *rest = json_copy(record);
    json_object_clear(record);
    json_object_set(record, "validity", validity);
    json_object_update_missing(record, rest);
    json_decref(rest);
    const pm_string_list warnings = validity_warnings(pool, record);
    json_t *sentences = json_array();
    for (uint32_t i = 0; i < warnings.count; i++) {
        json_array_append_new(sentences, json_string(warnings.items[i]));
    }
    json_object_set_new(validity, "warnings", sentences);
}

void validity_write_sentences(pm_string_list sentences, const char *label, table_format format,
                              pm_text *out) {
    for (uint32_t i = 0; i < sentences.count; i++) {
        if (format == TABLE_MARKDOWN) {
            escape_markdown(out, sentences.items[i]);
            pm_text_add_char(out, '\n');
        } else if (format == TABLE_LATEX) {
            escape_labelled_line(out, "% ", sentences.items[i]);
        } else {
            words_add_wrapped(out, label, sentences.items[i]);
        }
    }
}

table_format validity_write(const json_t *record, table_format format, pm_text *out) {
    const size_t before = out->length;
    validity_write_sentences(validity_warnings(out->pool, record), "warning: ", format, out);
    validity_write_sentences(remarks_on(out->pool, record), "note: ", format, out);
    pm_text_add(out, out->length > before ? "\n" : "");
    return format == TABLE_TERMINAL_COLOUR && !validity_allows_ranking(record) ? TABLE_TERMINAL
                                                                               : format;
}

static void add_approximations(page *self, const json_t *validity) {
    static const table_column columns[] = {{"Place", .kind = COLUMN_CODE},
                                           {"Rule", .kind = COLUMN_CODE},
                                           {"What was assumed", .kind = COLUMN_TEXT}};
    table *rules = TABLE_OF(self->pool, "approximated-rules", NULL, columns);
    RECORD_FOR_EACH(rule, validity, "approximated_rules") {
        table_add_text(rules, place_of(self->pool, rule));
        table_add_text(rules, record_text(rule, "rule"));
        table_add_text(rules, record_text(rule, "assumption"));
    }
    if (table_row_count(rules) > 0) {
        page_begin_details(self, "The approximated rules");
        page_add_table(self, rules);
        page_end_details(self);
    }
}

static void add_tokens(page *self, const json_t *validity, const char *key, const char *title) {
    const pm_string_list tokens = record_texts(self->pool, validity, key);
    if (tokens.count > MOST_NAMED) {
        page_begin_details(self, title);
        page_add_note(self, "%s", words_list(self->pool, tokens));
        page_end_details(self);
    }
}

void validity_add(page *self, const json_t *record) {
    const pm_string_list warnings = validity_warnings(self->pool, record);
    const pm_string_list remarks = remarks_on(self->pool, record);
    self->marks_no_best = !validity_allows_ranking(record);
    if (warnings.count + remarks.count == 0) {
        return;
    }
    pm_text_format(&self->body, "<div class=\"card validity%s\">\n",
                   self->marks_no_best  ? " grave"
                   : warnings.count > 0 ? " doubtful"
                                        : "");
    for (uint32_t i = 0; i < warnings.count; i++) {
        page_add_paragraph(self, "%s", warnings.items[i]);
    }
    page_add_notes(self, remarks);
    const json_t *validity = validity_in(record);
    add_approximations(self, validity);
    add_tokens(self, validity, "tokens_never_scanned", "Tokens that the scanner cannot yield");
    add_tokens(self, validity, "tokens_not_in_files", "Tokens that your files never use");
    pm_text_add(&self->body, "</div>\n");
}
