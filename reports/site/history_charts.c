/* One chart for each stage, metric and machine, with a line for each back end. */
#include "reports/site/site.h"

#include "reports/regress/history_report.h"
#include "reports/regress/regression_report.h"
#include "reports/render/chart.h"

#include <stdio.h>
#include <time.h>

enum {
    MOST_POINTS = 150, /* of one line, but for those at its changes */
    NEWEST_POINTS = 30 /* which are all kept */
};

static double seconds_of(const stored_run *run) {
    struct tm fields = {0};
    strptime(run->date, "%Y-%m-%dT%H:%M:%S", &fields);
    return (double)timegm(&fields);
}

static double factor_of(const metric_spec *metric) {
    return strcmp(metric->unit, "%") == 0 ? 100 : strcmp(metric->unit, "bytes") == 0 ? 1e-3 : 1;
}

static void add_line(const digest *found, const series *of, chart *drawn) {
    pm_pool *pool = found->pool;
    const series_point *points = of->points.items;
    const uint32_t count = of->points.count;
    const metric_spec metric = metric_find(of->key.metric);
    const double factor = factor_of(&metric);
    bool *is_marked = PM_NEW_ARRAY(pool, bool, count);
    for (uint32_t i = 0; i < found->changes.count; i++) {
        const history_change *change = &found->changes.items[i];
        if (change->of == of) {
            is_marked[change->at.from] = is_marked[change->at.to] = true;
            PM_PUSH(
                pool, &drawn->marks,
                (chart_mark){of->key.name,
                             history_sentence(pool, change),
                             change->at.kind == CHANGE_DRIFT,
                             {seconds_of(points[change->at.from].run), change->at.before * factor},
                             {seconds_of(points[change->at.to].run), change->at.after * factor}});
        }
    }
    const uint32_t stride = (count + MOST_POINTS - 1) / MOST_POINTS;
    for (uint32_t i = 0; i < count; i++) {
        const bool is_flat = metric.is_exact && i > 0 && i + 1 < count &&
                             points[i - 1].measured.value == points[i].measured.value &&
                             points[i + 1].measured.value == points[i].measured.value;
        if (is_marked[i] || (!is_flat && (i % stride == 0 || i + NEWEST_POINTS >= count))) {
            PM_PUSH(pool, &drawn->points,
                    (chart_point){.series = of->key.name,
                                  .group = regression_commit(pool, points[i].run->commit),
                                  .x = figure_of(seconds_of(points[i].run)),
                                  .y = figure_scaled(points[i].measured, factor),
                                  .starts_anew = i == 0});
        }
    }
}

static bool share_chart(const series_key *left, const series_key *right) {
    return strcmp(left->language, right->language) == 0 && strcmp(left->stage, right->stage) == 0 &&
           strcmp(left->metric, right->metric) == 0 && strcmp(left->machine, right->machine) == 0;
}

static chart new_chart(const digest *found, const series *first, bool names_language) {
    pm_pool *pool = found->pool;
    const series_key *key = &first->key;
    const metric_spec metric = metric_find(key->metric);
    const char *unit = strcmp(metric.unit, "bytes") == 0 ? "kB" : metric.unit;
    return (chart){
        .kind = CHART_LINES,
        .title = pm_format(pool, "%s%s%s%s%s", names_language ? key->language : "",
                           names_language ? ": " : "", history_figure_title(pool, key),
                           key->machine[0] != '\0' ? " on " : "",
                           key->machine[0] != '\0' ? first->points.items[0].run->machine : ""),
        .x_title = "date (UTC)",
        .y_title = unit[0] != '\0' ? unit : metric.title,
        .has_dates = true};
}

void site_add_history_charts(page *self, const digest *found, const char *language,
                             const char *stage, const char *metric) {
    PM_VECTOR(chart) charts = {0};
    const series *previous = NULL;
    for (uint32_t i = 0; i < found->all_series.count; i++) {
        const series *each = &found->all_series.items[i];
        const series_key *key = &each->key;
        if ((language != NULL && strcmp(key->language, language) != 0) ||
            (stage != NULL && strcmp(key->stage, stage) != 0) ||
            (metric != NULL && strcmp(key->metric, metric) != 0)) {
            continue;
        }
        if (previous == NULL || !share_chart(&previous->key, key)) {
            PM_PUSH(self->pool, &charts, new_chart(found, each, language == NULL));
        }
        add_line(found, each, &charts.items[charts.count - 1]);
        previous = each;
    }
    pm_text_add(&self->body, "<div class=\"wide\">\n");
    page_add_charts(self, charts.items, charts.count);
    pm_text_add(&self->body, "</div>\n");
}
