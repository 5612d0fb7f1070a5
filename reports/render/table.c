#include "reports/render/table.h"

#include "reports/render/words.h"

#include <assert.h>
#include <math.h>

table *table_new(pm_pool *pool, const char *name, const char *title) {
    table *self = PM_NEW(pool, table);
    *self = (table){.pool = pool, .name = name, .title = title};
    return self;
}

table *table_with_columns(pm_pool *pool, const char *name, const char *title,
                          const table_column *columns, size_t count) {
    table *self = table_new(pool, name, title);
    table_add_columns(self, columns, count);
    return self;
}

void table_add_column(table *self, table_column column) {
    assert(self->cells.count == 0);
    PM_PUSH(self->pool, &self->columns, column);
}

void table_add_columns(table *self, const table_column *columns, size_t count) {
    for (size_t i = 0; i < count; i++) {
        table_add_column(self, columns[i]);
    }
}

void table_add_text(table *self, const char *text) {
    PM_PUSH(self->pool, &self->cells,
            (table_cell){pm_copy_string(self->pool, text, strlen(text)), figure_of(NAN)});
}

void table_add_shown(table *self, const char *text, double value) {
    table_add_text(self, text);
    self->cells.items[self->cells.count - 1].number.value = value;
}

void table_add_number(table *self, double value) {
    table_add_figure(self, figure_of(value));
}

void table_add_figure(table *self, figure value) {
    PM_PUSH(self->pool, &self->cells, (table_cell){NULL, value});
}

uint32_t table_row_count(const table *self) {
    return self->columns.count == 0 ? 0 : self->cells.count / self->columns.count;
}

const table_cell *table_cell_at(const table *self, uint32_t row, uint32_t column) {
    assert(row < table_row_count(self) && column < self->columns.count);
    return &self->cells.items[row * self->columns.count + column];
}

bool column_is_numeric(const table_column *self) {
    return self->kind == COLUMN_NUMBER || self->kind == COLUMN_PERCENT ||
           self->kind == COLUMN_MEASURE;
}

static const char *show_digits(pm_pool *pool, const table_column *self, double value) {
    if (self->kind == COLUMN_MEASURE) {
        return words_measure(pool, value);
    }
    return words_number(pool, self->kind == COLUMN_PERCENT ? value * 100 : value, self->decimals);
}

const char *column_show(pm_pool *pool, const table_column *self, double value) {
    const char *digits = show_digits(pool, self, value);
    return self->kind == COLUMN_PERCENT && isfinite(value) ? pm_format(pool, "%s%%", digits)
                                                           : digits;
}

const char *column_show_interval(pm_pool *pool, const table_column *self, figure value) {
    if (!isfinite(value.low) || !isfinite(value.high)) {
        return NULL;
    }
    /* A dash is hard to read beside a minus sign. */
    return pm_format(pool, "%s%s%s", show_digits(pool, self, value.low),
                     value.low < 0 ? " to " : "–", show_digits(pool, self, value.high));
}

double table_best(const table *self, uint32_t column) {
    double least = NAN;
    double most = NAN;
    for (uint32_t row = 0; row < table_row_count(self); row++) {
        least = fmin(least, table_cell_at(self, row, column)->number.value);
        most = fmax(most, table_cell_at(self, row, column)->number.value);
    }
    const column_preference preference = self->columns.items[column].preference;
    if (preference == PREFER_NEITHER || least == most) {
        return NAN;
    }
    return preference == PREFER_HIGH ? most : least;
}
