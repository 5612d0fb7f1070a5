/* Charts on a page, which assets/charts.js draws. Intervals show as whiskers. */
#ifndef REPORTS_RENDER_CHART_H
#define REPORTS_RENDER_CHART_H

#include "reports/render/page.h"

typedef enum chart_kind {
    CHART_BARS,    /* horizontal, of length x; points of one `group` stand together */
    CHART_SCATTER, /* x against y */
    CHART_LINES    /* likewise, with the points of a series joined in their order */
} chart_kind;

typedef struct chart_point {
    const char *series; /* the back end or scanner, which gives the colour */
    const char *group;  /* or NULL, in all points alike; on a line, it heads the tooltip */
    figure x;
    figure y;
    bool starts_anew; /* its line has a gap in front of it */
} chart_point;

/* A change on a line: a step, drawn as a triangle at its end, or a drift, drawn dashed. */
typedef struct chart_mark {
    const char *series;
    const char *text;
    bool is_drift;
    double from[2]; /* x and y */
    double to[2];
} chart_mark;

/* Titles name the unit. Points without a value are passed over. */
typedef struct chart {
    chart_kind kind;
    const char *title;
    const char *x_title;
    const char *y_title; /* unless it has bars */
    PM_VECTOR(chart_point) points;
    bool has_log_x; /* of lines, as are the next two */
    bool has_log_y;
    bool has_dates; /* x is in seconds since 1970 */
    PM_VECTOR(chart_mark) marks;
} chart;

/* One bar for each row of the table, named by its first column. Shares become percentages. */
chart chart_of_column(const table *source, uint32_t column, const char *title, const char *x_title);

/* Side by side where the screen is wide enough. A chart with nothing to show is left out. */
void page_add_charts(page *self, const chart *charts, size_t count);

#endif
