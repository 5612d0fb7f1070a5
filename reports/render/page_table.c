/* A table as HTML. */
#include "reports/render/escape.h"
#include "reports/render/page.h"

#include <ctype.h>
#include <math.h>

static void add_header(pm_text *out, const table *source) {
    pm_text_add(out, "<thead><tr>");
    for (uint32_t i = 0; i < source->columns.count; i++) {
        const table_column *column = &source->columns.items[i];
        pm_text_format(out, "<th scope=\"col\"%s>",
                       column_is_numeric(column) ? " class=\"number\"" : "");
        escape_html(out, column->title);
        if (column->unit != NULL) {
            escape_html_between(out, " <small>", column->unit, "</small>");
        }
        pm_text_add(out, "</th>");
    }
    pm_text_add(out, "</tr></thead>\n");
}

static const char *text_cell_class(const table_column *column, const char *text) {
    if (column->kind == COLUMN_VERDICT) {
        return pm_starts_with(text, "✓")   ? " class=\"verdict good\""
               : pm_starts_with(text, "✗") ? " class=\"verdict bad\""
               : pm_starts_with(text, "?") ? " class=\"verdict warn\""
                                           : " class=\"verdict plain\"";
    }
    if (column->kind == COLUMN_CODE) {
        return " class=\"code\"";
    }
    return column_is_numeric(column) ? " class=\"number\"" : "";
}

static void add_text_cell(page *self, const table_column *column, const table_cell *cell) {
    const char *text = cell->text;
    pm_text_format(&self->body, "<td%s", text_cell_class(column, text));
    if (isfinite(cell->number.value)) {
        pm_text_format(&self->body, " data-value=\"%.12g\"", cell->number.value);
    }
    pm_text_add_char(&self->body, '>');
    if (column->kind == COLUMN_SERIES && *text != '\0') {
        page_add_series_name(self, text);
    } else {
        escape_html(&self->body, text);
    }
    pm_text_add(&self->body, "</td>");
}

static void add_figure_cell(page *self, const table_column *column, figure number, bool is_best) {
    pm_text *out = &self->body;
    pm_text_format(out, "<td class=\"number%s\"", is_best ? " best" : "");
    if (isfinite(number.value)) {
        pm_text_format(out, " data-value=\"%.12g\"", number.value);
    }
    pm_text_format(out, ">%s", column_show(self->pool, column, number.value));
    const char *interval = column_show_interval(self->pool, column, number);
    if (interval != NULL) {
        pm_text_format(out, " <small>%s</small>", interval);
    }
    pm_text_add(out, "</td>");
}

static void add_rows(page *self, const table *source) {
    double *best = PM_NEW_ARRAY(self->pool, double, source->columns.count);
    for (uint32_t i = 0; i < source->columns.count; i++) {
        best[i] = self->marks_no_best ? NAN : table_best(source, i);
    }
    for (uint32_t row = 0; row < table_row_count(source); row++) {
        pm_text_add(&self->body, "<tr>");
        for (uint32_t i = 0; i < source->columns.count; i++) {
            const table_cell *cell = table_cell_at(source, row, i);
            if (cell->text != NULL) {
                add_text_cell(self, &source->columns.items[i], cell);
            } else {
                add_figure_cell(self, &source->columns.items[i], cell->number,
                                cell->number.value == best[i]);
            }
        }
        pm_text_add(&self->body, "</tr>\n");
    }
}

static void add_export(page *self, const table *source, table_format format, const char *label,
                       const char *extension) {
    pm_text content = pm_text_new(self->pool);
    table_write(source, format, &content);
    pm_text *out = &self->body;
    pm_text_add(out, " <a download=\"");
    escape_html(out, source->name);
    pm_text_format(out, ".%s\" href=\"data:text/plain;charset=utf-8,", extension);
    for (size_t i = 0; i < content.length; i++) {
        const unsigned char byte = (unsigned char)content.data[i];
        const bool is_plain = (byte < 0x80 && isalnum(byte)) || strchr(",.-_()", byte) != NULL;
        pm_text_format(out, is_plain ? "%c" : "%%%02X", byte);
    }
    pm_text_format(out, "\">%s</a>", label);
}

void page_add_table(page *self, const table *source) {
    if (source == NULL) {
        return;
    }
    pm_text *out = &self->body;
    pm_text_add(out, "<figure class=\"table\">\n");
    if (source->title != NULL) {
        escape_html_between(out, "<figcaption>", source->title, "</figcaption>\n");
    }
    pm_text_add(out, "<div class=\"scroll\"><table class=\"sortable\">\n");
    add_header(out, source);
    pm_text_add(out, "<tbody>\n");
    add_rows(self, source);
    pm_text_add(out, "</tbody></table></div>\n<p class=\"exports\">Save as");
    add_export(self, source, TABLE_CSV, "CSV", "csv");
    add_export(self, source, TABLE_MARKDOWN, "Markdown", "md");
    add_export(self, source, TABLE_LATEX, "LaTeX", "tex");
    pm_text_add(out, "</p>\n</figure>\n");
}
