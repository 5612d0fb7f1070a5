/* What a maintainer should hear of, a sentence each. */
#include "reports/site/digest.h"

#include "reports/regress/history_report.h"
#include "reports/regress/regression_report.h"
#include "reports/render/words.h"
#include "reports/speed/speed_report.h"
#include "reports/validity/validity_report.h"

typedef struct reporter {
    pm_pool *pool;
    const char *language;
    news_list items;
} reporter;

static news_item *tell(reporter *self, news_topic topic, const char *key, const char *sentence) {
    PM_PUSH(
        self->pool, &self->items,
        (news_item){.topic = topic,
                    .language = self->language,
                    .sentence = sentence,
                    .key = pm_format(self->pool, "%d\n%s\n%s", (int)topic, self->language, key)});
    return &self->items.items[self->items.count - 1];
}

static void tell_of_jobs(reporter *self, const edition *of) {
    RECORD_FOR_EACH(job, of->summary, "jobs") {
        if (record_number(job, "status") >= 2) {
            self->language = record_text(job, "language");
            tell(self, NEWS_FAILED, record_text(job, "kind"),
                 pm_format(self->pool, "The %s job could not run (%s). Its log is %s.",
                           record_text(job, "kind"), record_text(job, "problem"),
                           record_text(job, "log")));
        }
    }
    for (uint32_t i = 0; i < of->runs.count && of->summary == NULL; i++) {
        const shown_run *each = &of->runs.items[i];
        if (each->run->status >= 2 && strcmp(each->kind, each->run->kind) == 0) {
            self->language = each->run->language;
            tell(self, NEWS_FAILED, each->kind,
                 pm_format(self->pool, "%s could not do all of its work.", each->kind));
        }
    }
    if (of->night != NULL && !of->night->is_finished) {
        self->language = "";
        tell(self, NEWS_UNSURE, "unfinished", "This night is still running, or was interrupted.");
    }
}

static news_topic topic_of_row(const json_t *row) {
    if (!record_flag(row, "is_regression")) {
        return record_has_text(row, "verdict", "too noisy") ? NEWS_UNSURE
               : record_has_text(row, "verdict", "larger")  ? NEWS_NOTE
                                                            : NEWS_BETTER;
    }
    return record_has_text(row, "verdict", "slower")   ? NEWS_SLOWER
           : record_has_text(row, "verdict", "worse")  ? NEWS_WORSE
           : record_has_text(row, "verdict", "larger") ? NEWS_LARGER
                                                       : NEWS_WRONG;
}

static void tell_of_comparison(reporter *self, const shown_run *shown) {
    const json_t *comparison = json_object_get(shown->record, "comparison");
    pm_string_list counts = {0};
    RECORD_FOR_EACH(row, comparison, "rows") {
        const bool is_count =
            record_has_text(row, "verdict", "larger") || record_has_text(row, "verdict", "smaller");
        if (is_count && !record_flag(row, "is_regression")) {
            PM_PUSH(self->pool, &counts, regression_sentence(self->pool, row));
        } else if (!record_has_text(row, "verdict", "unchanged")) {
            tell(self, topic_of_row(row),
                 pm_format(self->pool, "%s %s %s %s", record_text(row, "stage"),
                           record_text(row, "name"), record_text(row, "metric"),
                           record_text(row, "input")),
                 regression_sentence(self->pool, row));
        }
    }
    if (counts.count > 0) {
        const char *others =
            pm_format(self->pool, " The speed page has %s.",
                      words_count(self->pool, counts.count - 1, "more such change"));
        tell(self, NEWS_NOTE, "counts",
             pm_format(self->pool, "%s%s", counts.items[0], counts.count > 1 ? others : ""));
    }
    /* Before there was this key, what was missing let a run pass. */
    const news_topic gaps =
        json_is_false(json_object_get(comparison, "allows_missing")) ? NEWS_MISSING : NEWS_UNSURE;
    RECORD_FOR_EACH(gap, comparison, "missing") {
        tell(self, gaps, json_string_value(gap), json_string_value(gap));
    }
    if (record_has_text(comparison, "verdict", "not compared")) {
        tell(self, gaps, shown->kind,
             pm_format(self->pool, "Nothing of %s could be compared with the baseline.",
                       shown->kind));
    }
    RECORD_FOR_EACH(note, comparison, "notes") {
        tell(self, NEWS_NOTE, json_string_value(note), json_string_value(note));
    }
}

static void tell_of_faults(reporter *self, const shown_run *shown) {
    RECORD_FOR_EACH(mismatch, shown->record, "mismatches") {
        if (record_flag(mismatch, "is_bug")) {
            tell(self, NEWS_WRONG, record_text(mismatch, "name"),
                 speed_report_mismatch(self->pool, mismatch));
        }
    }
    RECORD_FOR_EACH(result, shown->record, "results") {
        const json_t *first = json_object_get(result, "first_crash");
        if (record_number(result, "crashes") > 0) {
            tell(self, NEWS_WRONG,
                 pm_format(self->pool, "%s crashes", record_text(result, "backend")),
                 pm_format(self->pool, "%s crashed on %s, first on %s.",
                           record_text(result, "backend"),
                           words_count(self->pool, record_number(result, "crashes"), "broken file"),
                           record_text(first, "case")));
        }
    }
}

static const char *finding_in_words(pm_pool *pool, const json_t *target, const json_t *finding) {
    const char *summary = record_text(finding, "summary");
    return pm_format(pool, "%s in %s%s%s%s", record_text(finding, "kind"),
                     record_text(target, "name"), summary[0] != '\0' ? " (" : "", summary,
                     summary[0] != '\0' ? ")" : "");
}

static void tell_of_fuzzing(reporter *self, const shown_run *shown) {
    RECORD_FOR_EACH(target, shown->record, "targets") {
        RECORD_FOR_EACH(finding, target, "findings") {
            const char *what = finding_in_words(self->pool, target, finding);
            news_item *item = tell(self, NEWS_FINDING,
                                   pm_format(self->pool, "%s %s", record_text(target, "name"),
                                             record_text(finding, "id")),
                                   pm_format(self->pool, "Fuzzing found: %s.", what));
            item->command = record_text(finding, "reproduce");
            item->is_old = record_has_text(finding, "status", "known");
        }
        RECORD_FOR_EACH(finding, target, "fixed") {
            const char *what = finding_in_words(self->pool, target, finding);
            tell(self, NEWS_BETTER, pm_format(self->pool, "fixed %s", record_text(finding, "id")),
                 pm_format(self->pool, "Fixed: %s.", what))
                ->is_fix = true;
        }
    }
}

/* A language's jobs say the same, which is told once. */
static void tell_of_validity(reporter *self, const shown_run *shown) {
    const pm_string_list warnings = validity_warnings(self->pool, shown->record);
    for (uint32_t i = 0; i < warnings.count; i++) {
        const bool is_grave = i == 0 && !validity_allows_ranking(shown->record);
        tell(self, is_grave ? NEWS_REJECTED : NEWS_NOTE, is_grave ? "files" : warnings.items[i],
             warnings.items[i]);
    }
}

static news_list news_of_edition(pm_pool *pool, const edition *of) {
    reporter self = {.pool = pool};
    tell_of_jobs(&self, of);
    for (uint32_t i = of->runs.count; i-- > 0;) {
        const shown_run *shown = &of->runs.items[i];
        self.language = shown->run->language;
        tell_of_validity(&self, shown);
        if (strcmp(shown->kind, "fuzz") == 0) {
            tell_of_fuzzing(&self, shown);
        } else if (strcmp(shown->kind, "compare") != 0) {
            tell_of_faults(&self, shown);
            tell_of_comparison(&self, shown);
        }
    }
    return self.items;
}

static bool has_key(news_list items, const char *key) {
    for (uint32_t i = 0; i < items.count; i++) {
        if (strcmp(items.items[i].key, key) == 0) {
            return true;
        }
    }
    return false;
}

/* Small changes pass every night's comparison, and yet add up. */
static void tell_of_drift(reporter *self, const digest *whole) {
    for (uint32_t i = 0; i < whole->changes.count; i++) {
        const history_change *change = &whole->changes.items[i];
        const series_key *key = &change->of->key;
        const char *latest = change->of->points.items[change->at.to].run->id;
        bool is_current = false;
        for (uint32_t r = 0; r < whole->now.runs.count; r++) {
            is_current = is_current || strcmp(whole->now.runs.items[r].run->id, latest) == 0;
        }
        /* Other tools' timings have no hash of their code, and are not ours to watch. */
        const bool is_ours =
            metric_find(key->metric).is_exact || change->of->points.items[change->at.to].code != 0;
        if (is_current && is_ours && change->at.kind == CHANGE_DRIFT && change->is_worse &&
            !change->is_same_code) {
            self->language = key->language;
            tell(self, NEWS_DRIFT, key->name, history_sentence(self->pool, change));
        }
    }
}

/* Regressions of the night before that are gone although their job ran. They are not called fixed,
 * since they may have been accepted. */
static void tell_of_past_regressions(reporter *self, const digest *whole, news_list before) {
    for (uint32_t i = 0; i < before.count; i++) {
        const news_item *old = &before.items[i];
        const char *kind = old->topic == NEWS_WORSE ? "recovery" : "bench";
        const shown_run *again = edition_find(&whole->now, kind, old->language);
        const bool is_regression = old->topic >= NEWS_SLOWER && old->topic <= NEWS_LARGER;
        if (is_regression && again != NULL &&
            json_object_get(again->record, "comparison") != NULL &&
            !has_key(self->items, old->key)) {
            self->language = old->language;
            tell(self, NEWS_NOTE, old->key,
                 pm_format(self->pool, "No longer reported: %s", old->sentence));
        }
    }
}

news_list news_of(const digest *self) {
    pm_pool *pool = self->pool;
    reporter all = {.pool = pool, .items = news_of_edition(pool, &self->now)};
    const news_list before = news_of_edition(pool, &self->before);
    for (uint32_t i = 0; i < all.items.count; i++) {
        news_item *item = &all.items.items[i];
        const bool was_told = has_key(before, item->key);
        /* A job that was killed leaves findings that are known to the store, and to nobody else. */
        item->is_old = item->topic == NEWS_FINDING
                           ? item->is_old && (was_told || self->now.night == NULL)
                           : was_told;
    }
    tell_of_past_regressions(&all, self, before);
    tell_of_drift(&all, self);
    news_list ordered = {0};
    for (uint32_t rank = 0; rank < 2 * NEWS_TOPIC_COUNT; rank++) {
        for (uint32_t i = 0; i < all.items.count; i++) {
            const news_item *item = &all.items.items[i];
            const bool is_stale = item->is_old && item->is_fix;
            if (item->topic * 2U + item->is_old == rank && !is_stale &&
                !has_key(ordered, item->key)) {
                PM_PUSH(pool, &ordered, *item);
            }
        }
    }
    return ordered;
}

const char *news_sign(const news_item *self) {
    return news_is_bad(self)            ? "✗"
           : self->topic == NEWS_BETTER ? "✓"
           : self->topic == NEWS_NOTE   ? "·"
                                        : "?";
}

const char *news_text(pm_pool *pool, const news_item *self) {
    return pm_format(pool, "%s%s%s%s", self->language, self->language[0] != '\0' ? ": " : "",
                     self->sentence, self->is_old && news_is_bad(self) ? " This is not new." : "");
}
