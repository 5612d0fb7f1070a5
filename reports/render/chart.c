#include "reports/render/chart.h"

#include "reports/render/escape.h"

#include <math.h>

chart chart_of_column(const table *source, uint32_t column, const char *title,
                      const char *x_title) {
    chart self = {.kind = CHART_BARS, .title = title, .x_title = x_title};
    const double factor = source->columns.items[column].kind == COLUMN_PERCENT ? 100 : 1;
    for (uint32_t row = 0; row < table_row_count(source); row++) {
        const figure length = figure_scaled(table_cell_at(source, row, column)->number, factor);
        PM_PUSH(source->pool, &self.points,
                (chart_point){.series = table_cell_at(source, row, 0)->text, .x = length});
    }
    return self;
}

static json_t *json_of_points(page *self, const chart *source) {
    json_t *points = json_in_pool(self->pool, json_array());
    for (uint32_t i = 0; i < source->points.count; i++) {
        const chart_point *point = &source->points.items[i];
        const bool has_y = source->kind != CHART_BARS;
        if (isfinite(point->x.value) && (!has_y || isfinite(point->y.value))) {
            json_array_append_new(points,
                                  json_pack("{ss ss ss? so so? so*}", "series", point->series,
                                            "colour", page_colour(self, point->series), "group",
                                            point->group, "x", json_of_figure(point->x), "y",
                                            has_y ? json_of_figure(point->y) : NULL, "anew",
                                            point->starts_anew ? json_true() : NULL));
        }
    }
    return points;
}

static json_t *json_of_marks(page *self, const chart *source) {
    json_t *marks = json_array();
    for (uint32_t i = 0; i < source->marks.count; i++) {
        const chart_mark *mark = &source->marks.items[i];
        json_array_append_new(marks, json_pack("{ss ss ss sb s[ff] s[ff]}", "series", mark->series,
                                               "colour", page_colour(self, mark->series), "text",
                                               mark->text, "isDrift", mark->is_drift, "from",
                                               mark->from[0], mark->from[1], "to", mark->to[0],
                                               mark->to[1]));
    }
    return marks;
}

static void add_chart(page *self, const chart *source) {
    json_t *points = json_of_points(self, source);
    if (json_array_size(points) == 0) {
        return;
    }
    page_use_asset(self, "chart.min.js");
    page_use_asset(self, "charts.js");
    /* Hidden until it is drawn, so that a page without scripts has no empty frames. */
    escape_html_between(&self->body, "<figure class=\"chart\" hidden><figcaption>", source->title,
                        "</figcaption>\n");
    static const char *const kinds[] = {"bars", "scatter", "lines"};
    json_t *spec = json_pack("{ss ss ss? sb sb sb sO so}", "kind", kinds[source->kind], "xTitle",
                             source->x_title, "yTitle", source->y_title, "logX", source->has_log_x,
                             "logY", source->has_log_y, "dates", source->has_dates, "points",
                             points, "marks", json_of_marks(self, source));
    page_add_data(self, "chart-data", json_in_pool(self->pool, spec));
    pm_text_add(&self->body, "</figure>\n");
}

void page_add_charts(page *self, const chart *charts, size_t count) {
    pm_text_add(&self->body, "<div class=\"charts\">\n");
    for (size_t i = 0; i < count; i++) {
        add_chart(self, &charts[i]);
    }
    pm_text_add(&self->body, "</div>\n");
}
