#include "reports/render/page.h"

#include "reports/render/escape.h"

page *page_new(pm_pool *pool, const char *title, const char *subtitle) {
    page *self = PM_NEW(pool, page);
    *self = (page){.pool = pool,
                   .title = title,
                   .subtitle = subtitle,
                   .body = pm_text_new(pool),
                   .navigation = pm_text_new(pool),
                   .series = {.pool = pool}};
    page_use_asset(self, "page.css");
    page_use_asset(self, "tables.js");
    return self;
}

void page_use_asset(page *self, const char *name) {
    for (uint32_t i = 0; i < self->assets.count; i++) {
        if (strcmp(self->assets.items[i], name) == 0) {
            return;
        }
    }
    PM_PUSH(self->pool, &self->assets, name);
}

const char *page_colour(page *self, const char *series) {
    /* Of middle lightness, so that each shows on the light and on the dark background. */
    static const char *const palette[] = {"#3b7dd8", "#e8833a", "#2ca58d", "#d1495b",
                                          "#8f6bd1", "#c9a60a", "#41b6e0", "#dc74b8",
                                          "#7aa833", "#a0714f", "#7d8ba1", "#5558c9"};
    const uint32_t number = pm_interner_add(&self->series, series, strlen(series));
    if (number < PM_COUNT_OF(palette)) {
        return palette[number];
    }
    /* Steps of the golden angle keep any number of hues apart. */
    return pm_format(self->pool, "hsl(%u, 45%%, %u%%)", number * 137 % 360, 42 + number % 3 * 11);
}

static void end_section(page *self) {
    if (self->navigation.length > 0) {
        pm_text_add(&self->body, "</section>\n");
    }
}

void page_begin_section(page *self, const char *id, const char *title) {
    end_section(self);
    escape_html_between(&self->body, "<section id=\"", id, "\">\n");
    escape_html_between(&self->body, "<h2>", title, "</h2>\n");
    escape_html_between(&self->navigation, "<a href=\"#", id, "\">");
    escape_html_between(&self->navigation, "", title, "</a>\n");
}

void page_add_heading(page *self, const char *title) {
    escape_html_between(&self->body, "<h3>", title, "</h3>\n");
}

__attribute__((format(printf, 3, 0))) static void
add_formatted(page *self, const char *open, const char *format, va_list values) {
    pm_text text = pm_text_new(self->pool);
    pm_text_vformat(&text, format, values);
    escape_html_between(&self->body, open, text.data, "</p>\n");
}

void page_add_paragraph(page *self, const char *format, ...) {
    va_list values;
    va_start(values, format);
    add_formatted(self, "<p>", format, values);
    va_end(values);
}

void page_add_note(page *self, const char *format, ...) {
    va_list values;
    va_start(values, format);
    add_formatted(self, "<p class=\"note\">", format, values);
    va_end(values);
}

void page_add_notes(page *self, pm_string_list notes) {
    for (uint32_t i = 0; i < notes.count; i++) {
        page_add_note(self, "%s", notes.items[i]);
    }
}

void page_add_code(page *self, const char *text) {
    escape_html_between(&self->body, "<pre><code>", text, "</code></pre>\n");
}

void page_add_series_name(page *self, const char *series) {
    pm_text_format(&self->body, "<span class=\"series\" style=\"--series:%s\">",
                   page_colour(self, series));
    escape_html_between(&self->body, "", series, "</span>");
}

void page_begin_details(page *self, const char *summary) {
    escape_html_between(&self->body, "<details><summary>", summary, "</summary>\n");
}

void page_end_details(page *self) {
    pm_text_add(&self->body, "</details>\n");
}

/* In JSON a `<` can only stand within a string, where its escape cannot end the element. */
static int add_json_piece(const char *piece, size_t size, void *out) {
    for (size_t i = 0; i < size; i++) {
        if (piece[i] == '<') {
            pm_text_add(out, "\\u003c");
        } else {
            pm_text_add_char(out, piece[i]);
        }
    }
    return 0;
}

void page_add_data(page *self, const char *class_name, const json_t *data) {
    escape_html_between(&self->body, "<script type=\"application/json\" class=\"", class_name,
                        "\">");
    json_dump_callback(data, add_json_piece, &self->body,
                       JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(10));
    pm_text_add(&self->body, "</script>\n");
}

static void add_assets(const page *self, const char *extension, const char *element, pm_text *out) {
    for (uint32_t i = 0; i < self->assets.count; i++) {
        const pm_file *asset = pm_embedded_find(&report_assets, self->assets.items[i]);
        if (asset != NULL && pm_ends_with(asset->path, extension)) {
            pm_text_format(out, "<%s>\n%s</%s>\n", element, asset->data, element);
        }
    }
}

void page_add_findings(page *self, pm_string_list problems, highlight_list highlights) {
    pm_text *out = &self->body;
    page_use_asset(self, "compare.css");
    for (uint32_t i = 0; i < problems.count; i++) {
        escape_html_between(out, "<div class=\"card bad\">", problems.items[i], "</div>\n");
    }
    pm_text_add(out, "<div class=\"highlights\">\n");
    for (uint32_t i = 0; i < highlights.count; i++) {
        const highlight *each = &highlights.items[i];
        pm_text_format(out, "<div class=\"card\"><h3>%s</h3><strong%s>", each->topic,
                       each->is_bad ? " class=\"bad\"" : "");
        escape_html_between(out, "", each->headline, "</strong>");
        page_add_paragraph(self, "%s", each->sentence);
        pm_text_add(out, "</div>\n");
    }
    pm_text_add(out, "</div>\n");
}

pm_text page_finish(page *self) {
    end_section(self);
    pm_text out = pm_text_new(self->pool);
    pm_text_add(&out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                      "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
                      "img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n"
                      "<link rel=\"icon\" href=\"data:,\">\n");
    escape_html_between(&out, "<title>", self->title, " · parsemark</title>\n");
    add_assets(self, ".css", "style", &out);
    pm_text_add(&out, "</head>\n<body>\n<header>\n<p class=\"brand\">parsemark</p>\n");
    escape_html_between(&out, "<h1>", self->title, "</h1>\n");
    escape_html_between(&out, "<p class=\"subtitle\">", self->subtitle, "</p>\n</header>\n");
    pm_text_format(&out, "<nav><div>\n%s</div></nav>\n<main>\n%s</main>\n", self->navigation.data,
                   self->body.data);
    add_assets(self, ".js", "script", &out);
    pm_text_add(&out, "</body>\n</html>\n");
    return out;
}
