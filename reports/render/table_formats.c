/* A table as plain text: for a terminal, or as CSV, Markdown or LaTeX. */
#include "reports/render/escape.h"
#include "reports/render/table.h"

#include <math.h>

typedef void escaper(pm_text *out, const char *text);

static const char *escaped(pm_pool *pool, escaper *escape, const char *text) {
    pm_text out = pm_text_new(pool);
    escape(&out, text);
    return out.data;
}

static const char *title_with_unit(pm_pool *pool, const table_column *column) {
    return column->unit == NULL ? column->title
                                : pm_format(pool, "%s (%s)", column->title, column->unit);
}

static const char *cell_value(pm_pool *pool, const table *self, uint32_t row, uint32_t column) {
    const table_cell *cell = table_cell_at(self, row, column);
    return cell->text != NULL ? cell->text
                              : column_show(pool, &self->columns.items[column], cell->number.value);
}

/* With a space in front, or "". */
static const char *cell_interval(pm_pool *pool, const table *self, uint32_t row, uint32_t column) {
    const char *interval = column_show_interval(pool, &self->columns.items[column],
                                                table_cell_at(self, row, column)->number);
    return interval == NULL ? "" : pm_format(pool, " (%s)", interval);
}

/* ---- Terminal ---- */

static const char BOLD[] = "\033[1m";
static const char DIM[] = "\033[2m";
static const char GREEN[] = "\033[1;32m";

typedef struct terminal_column {
    bool is_right_aligned;
    size_t width;
    size_t interval_width; /* the part of `width` at its right that intervals take */
    double best;
} terminal_column;

typedef struct terminal {
    pm_pool *scratch;
    const table *source;
    terminal_column *columns;
    bool has_colour;
    pm_text *out;
} terminal;

static size_t code_points(const char *utf8) {
    size_t count = 0;
    for (; *utf8 != '\0'; utf8++) {
        count += ((unsigned char)*utf8 & 0xC0) != 0x80;
    }
    return count;
}

static size_t shown_width(pm_pool *pool, const char *text) {
    return text == NULL ? 0 : code_points(escaped(pool, escape_terminal, text));
}

static terminal_column measure_column(pm_pool *pool, const table *self, uint32_t column) {
    const table_column *spec = &self->columns.items[column];
    size_t values = 0;
    size_t intervals = 0;
    for (uint32_t row = 0; row < table_row_count(self); row++) {
        const size_t value = shown_width(pool, cell_value(pool, self, row, column));
        const size_t interval = code_points(cell_interval(pool, self, row, column));
        values = PM_MAX(values, value);
        intervals = PM_MAX(intervals, interval);
    }
    const size_t title = shown_width(pool, spec->title);
    const size_t unit = shown_width(pool, spec->unit);
    return (terminal_column){column_is_numeric(spec),
                             PM_MAX(values + intervals, PM_MAX(title, unit)), intervals,
                             table_best(self, column)};
}

static void add_padded(const terminal *self, const char *text, const char *style, size_t width,
                       bool is_right_aligned) {
    const char *safe = escaped(self->scratch, escape_terminal, text);
    const size_t padding = width - PM_MIN(width, code_points(safe));
    const bool is_styled = self->has_colour && style != NULL && *safe != '\0';
    pm_text_add_repeated(self->out, ' ', is_right_aligned ? padding : 0);
    pm_text_format(self->out, "%s%s%s", is_styled ? style : "", safe, is_styled ? "\033[0m" : "");
    pm_text_add_repeated(self->out, ' ', is_right_aligned ? 0 : padding);
}

/* Drops the spaces at the line's end, and the line if nothing else is on it. */
static void end_line(pm_text *out) {
    size_t length = out->length;
    while (length > 0 && out->data[length - 1] == ' ') {
        length--;
    }
    pm_text_truncate(out, length);
    if (length > 0 && out->data[length - 1] != '\n') {
        pm_text_add_char(out, '\n');
    }
}

static void add_terminal_header(const terminal *self) {
    const uint32_t count = self->source->columns.count;
    for (int is_unit = 0; is_unit <= 1; is_unit++) {
        for (uint32_t i = 0; i < count; i++) {
            const table_column *spec = &self->source->columns.items[i];
            const char *text = is_unit ? spec->unit : spec->title;
            add_padded(self, text != NULL ? text : "", is_unit ? DIM : BOLD, self->columns[i].width,
                       self->columns[i].is_right_aligned);
            pm_text_add(self->out, "  ");
        }
        end_line(self->out);
    }
    for (uint32_t i = 0; i < count; i++) {
        pm_text_add_repeated(self->out, '-', self->columns[i].width);
        pm_text_add(self->out, "  ");
    }
    end_line(self->out);
}

static void write_terminal(pm_pool *scratch, const table *source, bool has_colour, pm_text *out) {
    const uint32_t count = source->columns.count;
    const terminal self = {scratch, source, PM_NEW_ARRAY(scratch, terminal_column, count),
                           has_colour, out};
    for (uint32_t i = 0; i < count; i++) {
        self.columns[i] = measure_column(scratch, source, i);
    }
    if (source->title != NULL) {
        add_padded(&self, source->title, BOLD, 0, false);
        pm_text_add(out, "\n\n");
    }
    add_terminal_header(&self);
    for (uint32_t row = 0; row < table_row_count(source); row++) {
        for (uint32_t i = 0; i < count; i++) {
            const terminal_column *column = &self.columns[i];
            const bool is_best = table_cell_at(source, row, i)->number.value == column->best;
            add_padded(&self, cell_value(scratch, source, row, i), is_best ? GREEN : NULL,
                       column->width - column->interval_width, column->is_right_aligned);
            add_padded(&self, cell_interval(scratch, source, row, i), DIM, column->interval_width,
                       false);
            pm_text_add(out, "  ");
        }
        end_line(out);
    }
}

/* ---- CSV ---- */

static bool has_intervals(const table *self, uint32_t column) {
    for (uint32_t row = 0; row < table_row_count(self); row++) {
        if (isfinite(table_cell_at(self, row, column)->number.low)) {
            return true;
        }
    }
    return false;
}

static void add_csv_number(pm_text *out, const char *separator, double value) {
    pm_text_add(out, separator);
    if (isfinite(value)) {
        pm_text_format(out, "%.12g", value);
    }
}

static void write_csv(pm_pool *scratch, const table *self, pm_text *out) {
    bool *is_split = PM_NEW_ARRAY(scratch, bool, self->columns.count);
    for (uint32_t i = 0; i < self->columns.count; i++) {
        static const char *const suffixes[] = {"", " low", " high"};
        const char *title = title_with_unit(scratch, &self->columns.items[i]);
        is_split[i] = has_intervals(self, i);
        for (size_t part = 0; part < (is_split[i] ? PM_COUNT_OF(suffixes) : 1); part++) {
            pm_text_add(out, i + part == 0 ? "" : ",");
            escape_csv(out, pm_format(scratch, "%s%s", title, suffixes[part]));
        }
    }
    pm_text_add_char(out, '\n');
    for (uint32_t row = 0; row < table_row_count(self); row++) {
        for (uint32_t i = 0; i < self->columns.count; i++) {
            const table_cell *cell = table_cell_at(self, row, i);
            add_csv_number(out, i == 0 ? "" : ",", cell->number.value);
            if (cell->text != NULL && !isfinite(cell->number.value) &&
                strcmp(cell->text, "–") != 0) {
                escape_csv(out, cell->text);
            }
            if (is_split[i]) {
                add_csv_number(out, ",", cell->number.low);
                add_csv_number(out, ",", cell->number.high);
            }
        }
        pm_text_add_char(out, '\n');
    }
}

/* ---- Markdown and LaTeX ---- */

typedef struct markup {
    escaper *escape;
    const char *row_start;
    const char *separator;
    const char *row_end;
} markup;

static void add_markup_header(pm_pool *scratch, const table *self, const markup *style,
                              pm_text *out) {
    for (uint32_t i = 0; i < self->columns.count; i++) {
        pm_text_add(out, i == 0 ? style->row_start : style->separator);
        style->escape(out, title_with_unit(scratch, &self->columns.items[i]));
    }
    pm_text_add(out, style->row_end);
}

static void add_markup_rows(pm_pool *scratch, const table *self, const markup *style,
                            pm_text *out) {
    for (uint32_t row = 0; row < table_row_count(self); row++) {
        for (uint32_t i = 0; i < self->columns.count; i++) {
            pm_text_add(out, i == 0 ? style->row_start : style->separator);
            style->escape(out, cell_value(scratch, self, row, i));
            style->escape(out, cell_interval(scratch, self, row, i));
        }
        pm_text_add(out, style->row_end);
    }
}

static void write_markdown(pm_pool *scratch, const table *self, pm_text *out) {
    static const markup style = {escape_markdown, "| ", " | ", " |\n"};
    if (self->title != NULL) {
        pm_text_format(out, "**%s**\n\n", escaped(scratch, escape_markdown, self->title));
    }
    add_markup_header(scratch, self, &style, out);
    for (uint32_t i = 0; i < self->columns.count; i++) {
        pm_text_add(out, column_is_numeric(&self->columns.items[i]) ? "|--:" : "|---");
    }
    pm_text_add(out, "|\n");
    add_markup_rows(scratch, self, &style, out);
}

static void write_latex(pm_pool *scratch, const table *self, pm_text *out) {
    static const markup style = {escape_latex, "", " & ", " \\\\\n"};
    if (self->title != NULL) {
        pm_text_format(out, "%% %s\n", escaped(scratch, escape_terminal, self->title));
    }
    pm_text_add(out, "\\begin{tabular}{");
    for (uint32_t i = 0; i < self->columns.count; i++) {
        pm_text_add_char(out, column_is_numeric(&self->columns.items[i]) ? 'r' : 'l');
    }
    pm_text_add(out, "}\n\\toprule\n");
    add_markup_header(scratch, self, &style, out);
    pm_text_add(out, "\\midrule\n");
    add_markup_rows(scratch, self, &style, out);
    pm_text_add(out, "\\bottomrule\n\\end{tabular}\n");
}

void table_write(const table *self, table_format format, pm_text *out) {
    pm_pool *scratch = pm_pool_child(self->pool);
    switch (format) {
    case TABLE_TERMINAL:
    case TABLE_TERMINAL_COLOUR:
        write_terminal(scratch, self, format == TABLE_TERMINAL_COLOUR, out);
        break;
    case TABLE_CSV:
        write_csv(scratch, self, out);
        break;
    case TABLE_MARKDOWN:
        write_markdown(scratch, self, out);
        break;
    case TABLE_LATEX:
        write_latex(scratch, self, out);
        break;
    }
    pm_pool_delete(scratch);
}
