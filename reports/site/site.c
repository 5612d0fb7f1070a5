#include "reports/site/site.h"

#include "reports/compare/compare_report.h"
#include "reports/fuzz/fuzz_report.h"
#include "reports/recovery/recovery_report.h"
#include "reports/regress/history_report.h"
#include "reports/regress/regression_report.h"
#include "reports/speed/speed_page.h"
#include "reports/speed/speed_report.h"
#include "reports/validity/validity_report.h"

enum {
    MOST_CHANGES_SHOWN = 500
};

static const char BACK_LINK[] = "<p class=\"back\"><a href=\"index.html\">← The verdict</a></p>\n";

bool site_is_detail_page(const pm_file *file) {
    static const char *const topics[] = {"/speed-", "/recovery-", "/fuzz-", "/history-"};
    for (size_t i = 0; i < PM_COUNT_OF(topics); i++) {
        if (pm_starts_with(strrchr(file->path, '/'), topics[i])) {
            return strstr(file->data, BACK_LINK) != NULL;
        }
    }
    return false;
}

page *site_new_page(const digest *found, const char *title, const char *subtitle) {
    page *self = page_new(found->pool, title, subtitle);
    page_use_asset(self, "site.css");
    static const char *const stages[] = {"parse", "total", "recovery", "scan", "fuzz"};
    for (size_t s = 0; s < PM_COUNT_OF(stages); s++) {
        for (uint32_t i = 0; i < found->all_series.count; i++) {
            const series_key *key = &found->all_series.items[i].key;
            if (strcmp(key->stage, stages[s]) == 0) {
                page_colour(self, key->name);
            }
        }
    }
    return self;
}

const char *site_page_name(pm_pool *pool, const char *topic, const char *language) {
    const size_t plain = strspn(language, "abcdefghijklmnopqrstuvwxyz0123456789_-");
    if (language[plain] == '\0' && plain <= 60) {
        return pm_format(pool, "%s-%s.html", topic, language);
    }
    return pm_format(pool, "%s-%.*s.%.8s.html", topic, (int)PM_MIN(plain, 60), language,
                     store_hash(pool, language, strlen(language)));
}

void site_add_comparison(page *self, const json_t *record, bool is_folded) {
    const json_t *comparison = json_object_get(record, "comparison");
    if (comparison == NULL) {
        return;
    }
    const char *summary = regression_summary(self->pool, comparison);
    if (is_folded) {
        page_begin_details(self, summary);
    } else {
        page_add_paragraph(self, "%s", summary);
    }
    const table *rows = regression_table(self->pool, comparison);
    if (table_row_count(rows) > 0) {
        page_add_table(self, rows);
    }
    page_add_notes(self, record_texts(self->pool, comparison, "missing"));
    page_add_notes(self, record_texts(self->pool, comparison, "notes"));
    if (is_folded) {
        page_end_details(self);
    }
}

static page *begin_detail(const digest *found, const char *topic, const char *language) {
    page *self = site_new_page(
        found, language[0] != '\0' ? pm_format(found->pool, "%s: %s", topic, language) : topic,
        digest_subtitle(found));
    pm_text_add(&self->body, BACK_LINK);
    return self;
}

static void keep(pm_pool *pool, pm_file_list *files, const char *topic, const char *language,
                 pm_text html) {
    PM_PUSH(pool, files, (pm_file){site_page_name(pool, topic, language), html.data, html.length});
}

static void add_baseline_section(page *self, const json_t *record) {
    if (json_object_get(record, "comparison") != NULL) {
        page_begin_section(self, "baseline", "Against the baseline");
        site_add_comparison(self, record, false);
    }
}

static void add_run_pages(const digest *found, const char *language, pm_file_list *files) {
    pm_pool *pool = found->pool;
    const shown_run *bench = edition_find(&found->now, "bench", language);
    const shown_run *recovery = edition_find(&found->now, "recovery", language);
    const shown_run *fuzz = edition_find(&found->now, "fuzz", language);
    const shown_run *compare = edition_find(&found->now, "compare", language);
    if (bench != NULL) {
        page *self = begin_detail(found, "Speed", language);
        validity_add(self, bench->record);
        add_baseline_section(self, bench->record);
        speed_page_add(self, bench->record);
        keep(pool, files, "speed", language, page_finish(self));
    }
    if (recovery != NULL) {
        page *self = begin_detail(found, "Recovery", language);
        validity_add(self, recovery->record);
        add_baseline_section(self, recovery->record);
        recovery_report_add(self, recovery->record,
                            bench != NULL ? speed_report_parse_speeds(pool, bench->record) : NULL);
        keep(pool, files, "recovery", language, page_finish(self));
    }
    if (fuzz != NULL) {
        page *self = begin_detail(found, "Fuzzing", language);
        validity_add(self, fuzz->record);
        fuzz_report_add(self, fuzz->record);
        keep(pool, files, "fuzz", language, page_finish(self));
    }
    if (compare != NULL) {
        keep(pool, files, "compare", language, compare_report_page(pool, compare->record));
    }
}

static pm_text history_page(const digest *found, const char *language) {
    static const char *const sections[][4] = {{"speed", "Speed", NULL, "mb_per_s"},
                                              {"recovery", "Recovery", "recovery", NULL},
                                              {"size", "Size", "size", NULL},
                                              {"memory", "Memory", NULL, "bytes_allocated"},
                                              {"fuzzing", "Fuzzing", "fuzz", NULL}};
    page *self = begin_detail(found, "History", language);
    history_change_list changes = {0};
    for (uint32_t i = 0; i < found->changes.count && changes.count < MOST_CHANGES_SHOWN; i++) {
        if (strcmp(found->changes.items[i].of->key.language, language) == 0) {
            PM_PUSH(self->pool, &changes, found->changes.items[i]);
        }
    }
    page_begin_section(self, "changes", "Changes");
    if (changes.count > 0) {
        page_add_table(self, history_table(self->pool, changes));
    } else {
        page_add_paragraph(self, "No figure has changed by enough to tell.");
    }
    page_add_note(
        self,
        "A triangle marks a step, and a dashed line a drift. A line breaks where the input "
        "changed, since the figures on either side cannot be compared. Long lines are thinned; "
        "history.csv has every run.");
    for (size_t s = 0; s < PM_COUNT_OF(sections); s++) {
        bool has_series = false;
        for (uint32_t i = 0; i < found->all_series.count; i++) {
            const series_key *key = &found->all_series.items[i].key;
            has_series =
                has_series || (strcmp(key->language, language) == 0 &&
                               (sections[s][2] != NULL ? strcmp(key->stage, sections[s][2])
                                                       : strcmp(key->metric, sections[s][3])) == 0);
        }
        if (has_series) {
            page_begin_section(self, sections[s][0], sections[s][1]);
            site_add_history_charts(self, found, language, sections[s][2], sections[s][3]);
        }
    }
    return page_finish(self);
}

pm_file_list site_pages(pm_pool *pool, const digest *found) {
    pm_file_list files = {0};
    for (uint32_t i = 0; i < found->now.languages.count; i++) {
        const char *language = found->now.languages.items[i];
        add_run_pages(found, language, &files);
        keep(pool, &files, "history", language, history_page(found, language));
    }
    const pm_text index = site_overview(found);
    PM_PUSH(pool, &files, (pm_file){"index.html", index.data, index.length});
    return files;
}
