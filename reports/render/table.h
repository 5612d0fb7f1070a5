/* A table of texts and figures, filled once and written in any format. */
#ifndef REPORTS_RENDER_TABLE_H
#define REPORTS_RENDER_TABLE_H

#include "reports/record/record.h"
#include "support/vector.h"

typedef enum column_kind {
    COLUMN_TEXT,
    COLUMN_CODE,    /* file names, source text and commands */
    COLUMN_SERIES,  /* a back end or a scanner; a page shows its colour */
    COLUMN_VERDICT, /* starts with ✓, ✗ or ?, by which a page colours it */
    COLUMN_NUMBER,  /* with the column's `decimals` */
    COLUMN_PERCENT, /* given as shares from 0 to 1, which CSV keeps */
    COLUMN_MEASURE  /* to three significant digits */
} column_kind;

/* The best figure of a column stands out on a page and in a terminal with colour. */
typedef enum column_preference {
    PREFER_NEITHER,
    PREFER_HIGH,
    PREFER_LOW
} column_preference;

typedef struct table_column {
    const char *title;
    column_kind kind;
    const char *unit; /* or NULL */
    int decimals;
    column_preference preference;
} table_column;

/* A text or, if that is NULL, a figure. Either may stand in any column. */
typedef struct table_cell {
    const char *text;
    figure number;
} table_cell;

typedef struct table {
    pm_pool *pool;
    const char *name;  /* for exported files: `speed` */
    const char *title; /* or NULL */
    PM_VECTOR(table_column) columns;
    PM_VECTOR(table_cell) cells; /* row after row */
} table;

table *table_new(pm_pool *pool, const char *name, const char *title);
table *table_with_columns(pm_pool *pool, const char *name, const char *title,
                          const table_column *columns, size_t count);
/* The same, for an array of columns. */
#define TABLE_OF(pool, name, title, columns)                                                       \
    table_with_columns(pool, name, title, columns, PM_COUNT_OF(columns))
void table_add_column(table *self, table_column column);
void table_add_columns(table *self, const table_column *columns, size_t count);

/* Each fills the next cell, once all columns are there. Texts are copied; NAN shows as a dash. */
void table_add_text(table *self, const char *text);
void table_add_number(table *self, double value);
void table_add_figure(table *self, figure value);
/* A text that sorts as the number, for a column whose rows differ in unit. */
void table_add_shown(table *self, const char *text, double value);

uint32_t table_row_count(const table *self);
const table_cell *table_cell_at(const table *self, uint32_t row, uint32_t column);

typedef enum table_format {
    TABLE_TERMINAL,
    TABLE_TERMINAL_COLOUR,
    TABLE_CSV, /* unrounded, with the ends of intervals in columns of their own */
    TABLE_MARKDOWN,
    TABLE_LATEX /* a tabular with the rules of booktabs */
} table_format;

void table_write(const table *self, table_format format, pm_text *out);

/* ---- For writers ---- */

bool column_is_numeric(const table_column *self);
/* A figure of the column as people read it, and its interval as `low–high` or NULL. */
const char *column_show(pm_pool *pool, const table_column *self, double value);
const char *column_show_interval(pm_pool *pool, const table_column *self, figure value);
/* The preferred value; NAN if none is preferred or all are alike. */
double table_best(const table *self, uint32_t column);

#endif
