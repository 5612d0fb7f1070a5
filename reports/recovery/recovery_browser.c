#include "reports/recovery/recovery_browser.h"

#include "reports/render/escape.h"
#include "reports/render/words.h"

/* An element that holds the record's text under the key, unless that is empty. */
static void add_field(pm_text *out, const char *tag, const json_t *record, const char *key) {
    const char *text = record_text(record, key);
    if (*text != '\0') {
        pm_text_format(out, "<%s>", tag);
        escape_html(out, text);
        pm_text_format(out, "</%s>", tag);
    }
}

static bool is_fixed_line(const json_t *example, double line) {
    RECORD_FOR_EACH(change, example, "fix") {
        if (record_number(change, "line") == line) {
            return true;
        }
    }
    return false;
}

static void add_listing(pm_text *out, const json_t *example) {
    pm_text_add(out, "<div class=\"listing code\" tabindex=\"0\">\n");
    double previous = 0;
    RECORD_FOR_EACH(line, example, "lines") {
        const double number = record_number(line, "line");
        if (number > previous + 1) {
            pm_text_add(out, "<div><b>⋮</b></div>\n");
        }
        pm_text_format(out, "<div%s><b>%.0f</b>",
                       is_fixed_line(example, number) ? " class=\"faulty\"" : "", number);
        add_field(out, "span", line, "text");
        pm_text_add(out, "</div>\n");
        previous = number;
    }
    pm_text_add(out, "</div>\n");
}

static void add_remainder(page *self, double total, const json_t *shown, const char *noun) {
    const double left = total - (double)json_array_size(shown);
    if (left > 0) {
        page_add_note(self, "and %s", words_count(self->pool, left, noun));
    }
}

static void add_changes(pm_text *out, const json_t *changes) {
    JSON_FOR_EACH(change, changes) {
        pm_text_format(out, "<div class=\"change code\"><b>%.0f</b><span>",
                       record_number(change, "line"));
        escape_html(out, record_text(change, "before"));
        add_field(out, "del", change, "removed");
        add_field(out, "ins", change, "inserted");
        escape_html_between(out, "", record_text(change, "after"), "</span></div>\n");
    }
}

static void add_messages(pm_text *out, const json_t *messages) {
    for (size_t i = 0; i < json_array_size(messages); i++) {
        const json_t *message = json_array_get(messages, i);
        pm_text_format(out, "<p class=\"said\"><b>%.0f:%.0f</b> ", record_number(message, "line"),
                       record_number(message, "column"));
        escape_html(out, record_text(message, "message"));
        pm_text_add(out, record_flag(message, "spurious") ? " <i class=\"bad\">spurious</i></p>\n"
                                                          : "</p>\n");
    }
}

static void add_result(page *self, const json_t *result) {
    pm_text *out = &self->body;
    pm_text_add(out, "<div class=\"card\"><h4>");
    page_add_series_name(self, record_text(result, "backend"));
    pm_text_format(out, "<span class=\"%s\">",
                   record_has_text(result, "rating", "excellent") ? "good"
                   : record_has_text(result, "rating", "good")    ? "warn"
                                                                  : "bad");
    escape_html_between(out, "", record_text(result, "rating"), "</span></h4>\n");
    const json_t *messages = json_object_get(result, "messages");
    add_messages(out, messages);
    add_remainder(self, record_number(result, "message_count"), messages, "more message");
    if (record_number(result, "missed") > 0) {
        pm_text_format(out, "<p class=\"said bad\">%s missed</p>\n",
                       words_count(self->pool, record_number(result, "missed"), "error"));
    }
    if (*record_text(result, "crash") != '\0') {
        page_add_note(self, "Crashed: %s.", record_text(result, "crash"));
    } else if (record_flag(result, "stopped")) {
        page_add_note(self, "Stopped here.");
    }
    const json_t *repair = json_object_get(result, "repair");
    add_changes(out, repair);
    add_remainder(self, record_number(result, "change_count"), repair, "more change");
    pm_text_add(out, "</div>\n");
}

static void add_shared_card(pm_text *out, const char *title, const json_t *items,
                            void (*add_items)(pm_text *out, const json_t *items)) {
    if (json_array_size(items) > 0) {
        pm_text_format(out, "<div class=\"card shared\"><h4>%s</h4>\n", title);
        add_items(out, items);
        pm_text_add(out, "</div>\n");
    }
}

static void add_example(page *self, const json_t *example) {
    pm_text *out = &self->body;
    pm_text_add(out, "<article class=\"recovery-case\">\n<h4 class=\"case-name\">");
    add_field(out, "span", example, "case");
    pm_text_add_char(out, ' ');
    add_field(out, "small", example, "kind");
    pm_text_add(out, "</h4>\n");
    add_listing(out, example);
    pm_text_add(out, "<div class=\"strategies\">\n");
    add_shared_card(out, "The fix", json_object_get(example, "fix"), add_changes);
    add_shared_card(out, "The scanner, for all", json_object_get(example, "lexical_errors"),
                    add_messages);
    RECORD_FOR_EACH(result, example, "results") {
        add_result(self, result);
    }
    pm_text_add(out, "</div>\n</article>\n");
}

void recovery_browser_add(page *self, const json_t *examples) {
    if (json_array_size(examples) == 0) {
        return;
    }
    page_use_asset(self, "recovery.css");
    page_use_asset(self, "recovery.js");
    page_begin_section(self, "recovery-cases", "Case browser");
    page_add_paragraph(self,
                       "The %s on which the back ends disagree most, largest disagreement first. "
                       "Each repair shows what was dropped, struck out, and what was inserted.",
                       words_count(self->pool, (double)json_array_size(examples), "case"));
    JSON_FOR_EACH(example, examples) {
        add_example(self, example);
    }
}
