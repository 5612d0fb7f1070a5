#include "reports/compare/messages_report.h"

#include "reports/render/escape.h"
#include "reports/render/words.h"

enum {
    FILES_IN_TERMINAL = 2,
    REMARKS_IN_TERMINAL = 3,
    FILES_UNFOLDED = 2
};

typedef struct remark {
    const char *place; /* `line:column`, or "" */
    const char *text;
} remark;

typedef PM_VECTOR(remark) remark_list;

static remark_list remarks_of(pm_pool *pool, const json_t *result) {
    remark_list remarks = {0};
    if (!record_has_text(result, "crash", "")) {
        PM_PUSH(pool, &remarks, (remark){"", record_text(result, "crash")});
        return remarks;
    }
    RECORD_FOR_EACH(error, result, "diagnostics") {
        const char *place = pm_format(pool, "%.0f:%.0f", record_number(error, "line"),
                                      record_number(error, "column"));
        PM_PUSH(pool, &remarks, (remark){place, record_text(error, "message")});
    }
    if (record_number(result, "omitted_diagnostics") > 0) {
        PM_PUSH(pool, &remarks, (remark){"", "and more, which parsemark parse shows"});
    }
    if (record_flag(result, "accepted")) {
        PM_PUSH(pool, &remarks, (remark){"", "accepts this file"});
    }
    return remarks;
}

static double invalid_count(const json_t *record) {
    return record_number(json_object_get(record, "files"), "invalid");
}

/* The first back end that says the same, which may be this one. */
static const json_t *first_alike(const json_t *file, const json_t *result) {
    RECORD_FOR_EACH(other, file, "results") {
        if (json_equal(json_object_get(other, "diagnostics"),
                       json_object_get(result, "diagnostics")) &&
            record_has_text(other, "crash", record_text(result, "crash"))) {
            return other;
        }
    }
    return result;
}

static remark_list brief_remarks(pm_pool *pool, const json_t *file, const json_t *result) {
    remark_list remarks = remarks_of(pool, result);
    const json_t *alike = first_alike(file, result);
    if (alike != result && remarks.count > 1) {
        remarks.items[0] = (remark){"", pm_format(pool, "as %s", record_text(alike, "backend"))};
        remarks.count = 1;
    } else if (remarks.count > REMARKS_IN_TERMINAL + 1) {
        remarks.items[REMARKS_IN_TERMINAL] = (remark){"", "and more"};
        remarks.count = REMARKS_IN_TERMINAL + 1;
    }
    return remarks;
}

static void write_file(const json_t *file, pm_text *out) {
    escape_labelled_line(out, "\n", record_text(file, "file"));
    size_t width = 0;
    RECORD_FOR_EACH(result, file, "results") {
        width = PM_MAX(width, strlen(record_text(result, "backend")));
    }
    RECORD_FOR_EACH(result, file, "results") {
        const remark_list remarks = brief_remarks(out->pool, file, result);
        for (uint32_t i = 0; i < remarks.count; i++) {
            escape_labelled_line(out, "",
                                 pm_format(out->pool, "  %-*s  %-6s %s", (int)width,
                                           i == 0 ? record_text(result, "backend") : "",
                                           remarks.items[i].place, remarks.items[i].text));
        }
    }
}

/* The number of distinct results, scaled down where a back end gives too many messages to show. */
static double interest_of(const json_t *file) {
    double distinct = 0;
    size_t most = 0;
    RECORD_FOR_EACH(result, file, "results") {
        distinct += first_alike(file, result) == result;
        most = PM_MAX(most, record_count(result, "diagnostics"));
    }
    return most > REMARKS_IN_TERMINAL + 1 ? distinct / (double)most : distinct;
}

void messages_report_write(const json_t *record, pm_text *out) {
    const json_t *files = json_object_get(record, "messages");
    const size_t shown = PM_MIN(json_array_size(files), FILES_IN_TERMINAL);
    bool *is_shown = PM_NEW_ARRAY(out->pool, bool, json_array_size(files));
    for (size_t turn = 0; turn < shown; turn++) {
        size_t best = 0;
        for (size_t i = 1; i < json_array_size(files); i++) {
            if (!is_shown[i] && (is_shown[best] || interest_of(json_array_get(files, i)) >
                                                       interest_of(json_array_get(files, best)))) {
                best = i;
            }
        }
        is_shown[best] = true;
        write_file(json_array_get(files, best), out);
    }
    if (shown > 0 && (double)shown < invalid_count(record)) {
        pm_text_format(out, "\nThose are %zu of %s; the report shows %zu.\n", shown,
                       words_count(out->pool, invalid_count(record), "invalid file"),
                       json_array_size(files));
    }
}

/* Each excerpt is a source line and a caret line. */
static void add_excerpts(page *self, const json_t *file) {
    pm_text_add(&self->body, "<div class=\"excerpts\">");
    RECORD_FOR_EACH(excerpt, file, "excerpts") {
        pm_text_format(&self->body, "<span>%.0f</span><pre>\n", record_number(excerpt, "line"));
        escape_html_between(&self->body, "", record_text(excerpt, "text"), "</pre>");
    }
    pm_text_add(&self->body, "</div>\n");
}

static void add_result(page *self, const json_t *result) {
    pm_text_add(&self->body, "<div>");
    page_add_series_name(self, record_text(result, "backend"));
    pm_text_add(&self->body, "<ul>");
    const remark_list remarks = remarks_of(self->pool, result);
    for (uint32_t i = 0; i < remarks.count; i++) {
        pm_text_format(&self->body, "<li><span>%s</span> ", remarks.items[i].place);
        escape_html_between(&self->body, "", remarks.items[i].text, "</li>");
    }
    pm_text_add(&self->body, "</ul></div>\n");
}

static const char *message_range(pm_pool *pool, const json_t *file) {
    size_t least = SIZE_MAX;
    size_t most = 0;
    bool is_cut = false;
    RECORD_FOR_EACH(result, file, "results") {
        const size_t count = record_count(result, "diagnostics");
        least = PM_MIN(least, count);
        most = PM_MAX(most, count);
        is_cut = is_cut || record_number(result, "omitted_diagnostics") > 0;
    }
    const char *from = least < most ? pm_format(pool, "%zu to ", least) : "";
    return pm_format(pool, "%s%s%s", from, is_cut ? "over " : "",
                     words_count(pool, (double)most, "message"));
}

static void add_file(page *self, const json_t *file, bool is_unfolded) {
    pm_text_format(&self->body, "<details class=\"invalid\"%s><summary><code>",
                   is_unfolded ? " open" : "");
    escape_html(&self->body, record_text(file, "file"));
    pm_text_format(&self->body, "</code> <small>%s</small></summary>\n",
                   message_range(self->pool, file));
    add_excerpts(self, file);
    pm_text_add(&self->body, "<div class=\"side-by-side\">\n");
    RECORD_FOR_EACH(result, file, "results") {
        add_result(self, result);
    }
    pm_text_add(&self->body, "</div>\n");
    const json_t *first = json_array_get(json_object_get(file, "results"), 0);
    if (!record_has_text(first, "encoding_note", "")) {
        page_add_note(self, "%s", record_text(first, "encoding_note"));
    }
    page_end_details(self);
}

void messages_report_add(page *self, const json_t *record) {
    const json_t *files = json_object_get(record, "messages");
    const size_t shown = json_array_size(files);
    if (shown == 0) {
        return;
    }
    page_begin_section(self, "invalid-files", "Invalid files");
    page_add_paragraph(
        self, "What each back end says about the %s%s.",
        (double)shown < invalid_count(record) ? pm_format(self->pool, "first %zu of ", shown) : "",
        words_count(self->pool, invalid_count(record), "invalid file"));
    pm_text_add(&self->body, "<div class=\"card\">\n");
    for (size_t i = 0; i < shown; i++) {
        add_file(self, json_array_get(files, i), i < FILES_UNFOLDED);
    }
    pm_text_add(&self->body, "</div>\n");
}
