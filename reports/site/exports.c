#include "reports/site/exports.h"

#include "reports/regress/regression_report.h"
#include "reports/render/escape.h"
#include "reports/speed/speed_report.h"

#include <math.h>

enum {
    MOST_MARKDOWN_NEWS = 50,
    MOST_MARKDOWN_BYTES = 40000 /* GitHub refuses a comment of 65,536 characters */
};

static void add_markdown_line(pm_text *out, const char *prefix, const char *text,
                              const char *suffix) {
    pm_text_add(out, prefix);
    escape_markdown(out, text);
    pm_text_add(out, suffix);
}

static pm_text markdown_of(pm_pool *pool, const digest *found) {
    pm_text out = pm_text_new(pool);
    add_markdown_line(&out,
                      found->status == 0 ? "## ✓ parsemark: " : "## ✗ parsemark: ", found->headline,
                      "\n\n");
    add_markdown_line(&out, "", digest_subtitle(found), ". ");
    add_markdown_line(&out, "", found->explanation, "\n\n");
    for (uint32_t i = 0; i < PM_MIN(found->news.count, (uint32_t)MOST_MARKDOWN_NEWS); i++) {
        const news_item *item = &found->news.items[i];
        add_markdown_line(&out, pm_format(pool, "- %s ", news_sign(item)), news_text(pool, item),
                          "\n");
        if (item->command != NULL) {
            /* Indented rather than fenced, since a command could contain the fence. */
            pm_text_add(&out, "\n      ");
            escape_terminal(&out, item->command);
            pm_text_add(&out, "\n\n");
        }
    }
    if (found->news.count > MOST_MARKDOWN_NEWS) {
        pm_text_format(&out, "- and %u more, which the report shows\n",
                       found->news.count - MOST_MARKDOWN_NEWS);
    }
    for (uint32_t i = found->now.runs.count; i-- > 0 && out.length < MOST_MARKDOWN_BYTES;) {
        const shown_run *each = &found->now.runs.items[i];
        const json_t *comparison = json_object_get(each->record, "comparison");
        if (record_count(comparison, "rows") > 0) {
            pm_text_format(&out, "\n<details><summary>%s</summary>\n\n",
                           strcmp(each->kind, "bench") == 0 ? "Speed" : "Recovery");
            add_markdown_line(&out, "", each->run->language, ". ");
            add_markdown_line(&out, "", regression_summary(pool, comparison), "\n\n");
            table_write(regression_table(pool, comparison), TABLE_MARKDOWN, &out);
            pm_text_add(&out, "\n</details>\n");
        }
    }
    return out;
}

static const char CSV_HEADER[] =
    "language,stage,name,metric,machine,input,date,commit,night,run,value,low,high\r\n";

static void add_fields(pm_text *out, const char *const *fields, size_t count) {
    for (size_t i = 0; i < count; i++) {
        escape_csv(out, fields[i]);
        pm_text_add_char(out, ',');
    }
}

static void add_key(pm_text *out, const series_key *key) {
    add_fields(out,
               (const char *const[]){key->language, key->stage, key->name, key->metric,
                                     key->machine, key->input},
               6);
}

static void add_point(pm_text *out, const stored_run *run, figure measured) {
    add_fields(out, (const char *const[]){run->date, run->commit, run->night, run->id}, 4);
    if (isfinite(measured.low) && isfinite(measured.high)) {
        pm_text_format(out, "%.10g,%.10g,%.10g\r\n", measured.value, measured.low, measured.high);
    } else {
        pm_text_format(out, "%.15g,,\r\n", measured.value);
    }
}

static pm_text results_csv(pm_pool *pool, const digest *found) {
    pm_text out = pm_text_new(pool);
    pm_text_add(&out, CSV_HEADER);
    for (uint32_t i = found->now.runs.count; i-- > 0;) {
        const shown_run *each = &found->now.runs.items[i];
        stored_run part = *each->run;
        part.kind = strcmp(each->kind, "compare") == 0 ? "" : each->kind;
        const keyed_figure_list figures = figures_of_run(pool, &part, each->record);
        for (uint32_t f = 0; f < figures.count; f++) {
            add_key(&out, &figures.items[f].key);
            add_point(&out, each->run, figures.items[f].measured);
        }
    }
    return out;
}

/* A figure that repeats exactly has a line only where it changes. */
static pm_text history_csv(pm_pool *pool, const digest *found) {
    pm_text out = pm_text_new(pool);
    pm_text_add(&out, CSV_HEADER);
    for (uint32_t i = 0; i < found->all_series.count; i++) {
        const series *each = &found->all_series.items[i];
        const series_point *points = each->points.items;
        const bool is_exact = metric_find(each->key.metric).is_exact;
        pm_text key = pm_text_new(pool);
        add_key(&key, &each->key);
        for (uint32_t p = 0; p < each->points.count; p++) {
            if (!is_exact || p == 0 || points[p].measured.value != points[p - 1].measured.value) {
                pm_text_add_bytes(&out, key.data, key.length);
                add_point(&out, points[p].run, points[p].measured);
            }
        }
    }
    return out;
}

static json_t *bencher_metric(figure measured) {
    const bool has_interval = isfinite(measured.low) && isfinite(measured.high);
    return json_pack("{sf so* so*}", "value", measured.value, "lower_value",
                     has_interval ? json_real(measured.low) : NULL, "upper_value",
                     has_interval ? json_real(measured.high) : NULL);
}

/* Per megabyte and per second, so that the figures do not hang on the input's size. */
static void add_speeds(pm_pool *pool, const shown_run *bench, json_t *bencher, json_t *github) {
    const char *language = bench->run->language;
    RECORD_FOR_EACH(result, bench->record, "results") {
        const figure speed = record_figure(result, "mb_per_s");
        if (!(speed.value > 0)) {
            continue;
        }
        const char *name = pm_format(pool, "%s/%s/%s", language, record_text(result, "stage"),
                                     record_text(result, "name"));
        const figure latency = {1e9 / speed.value, 1e9 / speed.high, 1e9 / speed.low};
        json_object_set_new(
            bencher, name,
            json_pack("{so so*}", "latency", bencher_metric(latency), "throughput",
                      bencher_metric(figure_scaled(speed_report_token_rate(result), 1e6))));
        json_array_append_new(
            github,
            json_pack("{ss ss sf ss ss}", "name", name, "unit", "MB/s", "value", speed.value,
                      "range", pm_format(pool, "± %.3g", (speed.high - speed.low) / 2), "extra",
                      speed_report_input(pool, json_object_get(bench->record, "input"))));
    }
    RECORD_FOR_EACH(size, bench->record, "sizes") {
        const double bytes = record_number(size, "code_bytes") + record_number(size, "data_bytes");
        if (isfinite(bytes)) {
            json_object_set_new(bencher,
                                pm_format(pool, "%s/size/%s", language, record_text(size, "name")),
                                json_pack("{so}", "file-size", bencher_metric(figure_of(bytes))));
        }
    }
}

static pm_text text_of_json(pm_pool *pool, const json_t *value) {
    pm_text out = pm_text_new(pool);
    json_add_to_text(&out, value, JSON_INDENT(2) | JSON_REAL_PRECISION(10));
    pm_text_add_char(&out, '\n');
    return out;
}

pm_file_list exports_of(pm_pool *pool, const digest *found) {
    json_t *bencher = json_in_pool(pool, json_object());
    json_t *github = json_in_pool(pool, json_array());
    for (uint32_t i = found->now.runs.count; i-- > 0;) {
        if (strcmp(found->now.runs.items[i].kind, "bench") == 0) {
            add_speeds(pool, &found->now.runs.items[i], bencher, github);
        }
    }
    static const char *const names[] = {"summary.md", "results.csv", "history.csv", "bencher.json",
                                        "github-action-benchmark.json"};
    const pm_text texts[] = {markdown_of(pool, found), results_csv(pool, found),
                             history_csv(pool, found), text_of_json(pool, bencher),
                             text_of_json(pool, github)};
    pm_file_list files = {0};
    for (size_t i = 0; i < PM_COUNT_OF(names); i++) {
        PM_PUSH(pool, &files, (pm_file){names[i], texts[i].data, texts[i].length});
    }
    return files;
}
