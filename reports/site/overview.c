/* index.html: the one page to read in the morning. */
#include "reports/site/site.h"

#include "reports/fuzz/fuzz_report.h"
#include "reports/recovery/recovery_tables.h"
#include "reports/regress/history_report.h"
#include "reports/regress/regression_report.h"
#include "reports/render/chart.h"
#include "reports/render/escape.h"
#include "reports/runs/store_report.h"
#include "reports/speed/speed_report.h"
#include "reports/validity/validity_report.h"

#include <math.h>

enum {
    MOST_OPEN_NEWS = 12,
    MOST_CHANGES = 20,
    MOST_NIGHTS = 14
};

static void add_link(page *self, const char *topic, const char *language, const char *text) {
    pm_text_format(&self->body, " <a href=\"%s\">", site_page_name(self->pool, topic, language));
    escape_html_between(&self->body, "", text, "</a>");
}

static void begin_language(page *self, const char *topic, const shown_run *shown) {
    pm_text_add(&self->body, "<h3>");
    escape_html(&self->body, shown->run->language);
    add_link(self, topic, shown->run->language, "details →");
    pm_text_add(&self->body, "</h3>\n");
    validity_add(self, shown->record);
}

static void add_verdict(page *self, const digest *found) {
    const bool has_warnings = found->news.count > 0 && found->news.items[0].topic < NEWS_BETTER;
    pm_text_format(&self->body, "<div id=\"verdict\" class=\"card %s\"><strong>",
                   found->status > 0 ? "bad"
                   : has_warnings    ? "warn"
                                     : "good");
    escape_html_between(&self->body, "", found->headline, "</strong>\n");
    page_add_paragraph(self, "%s", found->explanation);
    pm_text_add(&self->body, "</div>\n");
}

static void add_news_items(page *self, const news_item *items, uint32_t count) {
    pm_text_add(&self->body, "<ul class=\"news\">\n");
    for (const news_item *item = items; item < items + count; item++) {
        const char *tone = news_is_bad(item)            ? "bad"
                           : item->topic == NEWS_BETTER ? "good"
                           : item->topic == NEWS_NOTE   ? "note"
                                                        : "warn";
        pm_text_format(&self->body, "<li><span class=\"%s\">%s</span><div>", tone, news_sign(item));
        escape_html(&self->body, news_text(self->pool, item));
        if (item->command != NULL) {
            page_add_code(self, item->command);
        }
        pm_text_add(&self->body, "</div></li>\n");
    }
    pm_text_add(&self->body, "</ul>\n");
}

static void add_news(page *self, const digest *found) {
    const stored_night *before = found->before.night;
    page_begin_section(self, "news", before != NULL ? "Since last night" : "What was found");
    const uint32_t open = PM_MIN(found->news.count, (uint32_t)MOST_OPEN_NEWS);
    if (open > 0) {
        add_news_items(self, found->news.items, open);
    } else {
        page_add_paragraph(
            self, "%s", before != NULL ? "Nothing has changed." : "Nothing that needs attention.");
    }
    if (open < found->news.count) {
        page_begin_details(self, pm_format(self->pool, "%u more", found->news.count - open));
        add_news_items(self, found->news.items + open, found->news.count - open);
        page_end_details(self);
    }
    if (before != NULL) {
        page_add_note(
            self,
            "The night before was that of %s%s%s. Speed and recovery are compared with their last "
            "good night; `parsemark nightly --accept` takes an intended change for good.",
            store_report_date(self->pool, before->date),
            before->commit[0] != '\0' ? ", at commit " : "",
            regression_commit(self->pool, before->commit));
    }
}

static chart chart_of_stage(pm_pool *pool, const json_t *record, const char *stage,
                            const char *title) {
    chart self = {.kind = CHART_BARS, .title = title, .x_title = "MB/s, with 95% intervals"};
    RECORD_FOR_EACH(result, record, "results") {
        if (record_has_text(result, "stage", stage)) {
            PM_PUSH(pool, &self.points,
                    (chart_point){.series = record_text(result, "name"),
                                  .x = record_figure(result, "mb_per_s")});
        }
    }
    return self;
}

static void add_speed(page *self, const shown_run *bench) {
    begin_language(self, "speed", bench);
    const chart charts[] = {
        chart_of_stage(self->pool, bench->record, "scan", "Scanning"),
        chart_of_stage(self->pool, bench->record, "parse", "Parsing ready tokens"),
        chart_of_stage(self->pool, bench->record, "total", "Text to verdict")};
    page_add_charts(self, charts, PM_COUNT_OF(charts));
    page_add_note(self, "Timed on %s.",
                  speed_report_input(self->pool, json_object_get(bench->record, "input")));
    site_add_comparison(self, bench->record, true);
}

static void add_recovery(page *self, const shown_run *study) {
    begin_language(self, "recovery", study);
    const recovery_tables tables = recovery_tables_of(self->pool, study->record);
    page_add_notes(self, recovery_left_out(self->pool, study->record));
    page_add_table(self, tables.quality != NULL ? tables.quality : tables.messages);
    page_add_note(self, "%s", recovery_subject(self->pool, study->record));
    site_add_comparison(self, study->record, true);
}

static void add_fuzzing(page *self, const shown_run *campaign) {
    begin_language(self, "fuzz", campaign);
    page_add_paragraph(self, "%s", fuzz_report_verdict(self->pool, campaign->record));
}

static table *table_of_nights(pm_pool *pool, stored_night_list nights) {
    const table_column columns[] = {{.title = "Night"},
                                    {.title = "Outcome", .kind = COLUMN_VERDICT},
                                    {.title = "Commit"},
                                    {.title = "Machine"}};
    table *self = TABLE_OF(pool, "nights", "Recent nights", columns);
    for (uint32_t i = nights.count; i-- > 0 && nights.count - i <= MOST_NIGHTS;) {
        const stored_night *night = &nights.items[i];
        table_add_text(self, night->name);
        table_add_text(self,
                       night->is_finished ? store_report_status(night->status) : "? unfinished");
        table_add_text(self, regression_commit(pool, night->commit));
        table_add_text(self, night->machine);
    }
    return self;
}

static void add_history(page *self, const digest *found) {
    page_begin_section(self, "history", "History");
    history_change_list newest = found->changes;
    newest.count = PM_MIN(newest.count, (uint32_t)MOST_CHANGES);
    bool has_past = false;
    for (uint32_t i = 0; i < found->all_series.count; i++) {
        has_past = has_past || found->all_series.items[i].points.count > 1;
    }
    if (has_past) {
        site_add_history_charts(self, found, NULL, "parse", "mb_per_s");
    }
    if (newest.count > 0) {
        table *changes = history_table(self->pool, newest);
        changes->title =
            newest.count < found->changes.count ? "The latest change points" : "Change points";
        page_add_table(self, changes);
    } else {
        page_add_paragraph(self, "%s",
                           has_past ? "No figure has a change point or a drift."
                                    : "The history begins with these results.");
    }
    pm_text_add(&self->body, "<p class=\"links\">Every figure over time:");
    for (uint32_t i = 0; i < found->now.languages.count; i++) {
        add_link(self, "history", found->now.languages.items[i], found->now.languages.items[i]);
    }
    pm_text_add(&self->body, "</p>\n");
    if (found->nights.count > 1) {
        page_add_table(self, table_of_nights(self->pool, found->nights));
    }
}

static table *table_of_jobs(pm_pool *pool, const json_t *summary) {
    const table_column columns[] = {{.title = "Job"},
                                    {.title = "Language"},
                                    {.title = "Outcome", .kind = COLUMN_VERDICT},
                                    {.title = "Time", .kind = COLUMN_NUMBER, .unit = "s"},
                                    {.title = "Run", .kind = COLUMN_CODE}};
    table *self = TABLE_OF(pool, "jobs", NULL, columns);
    RECORD_FOR_EACH(job, summary, "jobs") {
        table_add_text(self, record_text(job, "kind"));
        table_add_text(self, record_text(job, "language"));
        table_add_text(
            self, store_report_status((int)json_integer_value(json_object_get(job, "status"))));
        table_add_number(self, record_number(job, "seconds"));
        table_add_text(self, record_text(job, "run"));
    }
    return self;
}

static void add_runs(page *self, const digest *found) {
    page_begin_section(self, "runs", "Runs");
    stored_run_list runs = {0};
    for (uint32_t i = found->now.runs.count; i-- > 0;) {
        const shown_run *each = &found->now.runs.items[i];
        if (strcmp(each->kind, each->run->kind) == 0) {
            PM_PUSH(self->pool, &runs, *each->run);
        }
        if (strcmp(each->kind, "compare") == 0) {
            pm_text_add(&self->body, "<p class=\"links\">The strategies side by side:");
            add_link(self, "compare", each->run->language, each->run->language);
            pm_text_add(&self->body, "</p>\n");
        }
    }
    page_add_table(self, found->now.summary != NULL ? table_of_jobs(self->pool, found->now.summary)
                                                    : store_report_runs(self->pool, runs));
    if (runs.count > 0) {
        const stored_run *run = &runs.items[0];
        page_add_note(
            self, "%s; %s with %s; parsemark %s. `parsemark store show RUN` prints a run again.",
            run->processor, run->compiler, run->flags, run->version);
    }
    pm_text_add(
        &self->body,
        "<p class=\"links\">For other programs: <a href=\"summary.md\">Markdown</a> "
        "<a href=\"results.csv\">results as CSV</a> <a href=\"history.csv\">history as CSV</a> "
        "<a href=\"bencher.json\">Bencher</a> "
        "<a href=\"github-action-benchmark.json\">github-action-benchmark</a></p>\n");
}

pm_text site_overview(const digest *found) {
    static const struct {
        const char *kind;
        const char *id;
        const char *title;
        void (*add)(page *self, const shown_run *shown);
    } topics[] = {{"bench", "speed", "Speed", add_speed},
                  {"recovery", "recovery", "Recovery", add_recovery},
                  {"fuzz", "fuzzing", "Fuzzing", add_fuzzing}};
    page *self =
        site_new_page(found, found->now.night != NULL ? "Nightly report" : "Latest results",
                      digest_subtitle(found));
    add_verdict(self, found);
    add_news(self, found);
    for (size_t t = 0; t < PM_COUNT_OF(topics); t++) {
        bool has_begun = false;
        for (uint32_t i = 0; i < found->now.languages.count; i++) {
            const shown_run *shown =
                edition_find(&found->now, topics[t].kind, found->now.languages.items[i]);
            if (shown != NULL && !has_begun) {
                page_begin_section(self, topics[t].id, topics[t].title);
                has_begun = true;
            }
            if (shown != NULL) {
                topics[t].add(self, shown);
            }
        }
    }
    add_history(self, found);
    add_runs(self, found);
    return page_finish(self);
}
