/* The news in two sentences, which claim no more than was checked. */
#include "reports/site/digest.h"

#include "reports/fuzz/fuzz_report.h"
#include "reports/regress/regression_report.h"
#include "reports/render/escape.h"
#include "reports/render/words.h"
#include "reports/runs/store_report.h"

#include <ctype.h>

static const struct {
    const char *key;
    const char *noun;
    const char *predicate;
} topics[NEWS_TOPIC_COUNT] = {
    [NEWS_FAILED] = {"failed", "job", " could not run"},
    [NEWS_WRONG] = {"wrong", "wrong result", ""},
    [NEWS_FINDING] = {"finding", "fuzz finding", ""},
    [NEWS_SLOWER] = {"slower", "benchmark", " got slower"},
    [NEWS_WORSE] = {"worse", "recovery figure", " got worse"},
    [NEWS_LARGER] = {"larger", "size", " grew too much"},
    [NEWS_MISSING] = {"missing", "part", " of a baseline went without comparison"},
    [NEWS_DRIFT] = {"drift", "figure", " drifted for the worse"},
    [NEWS_REJECTED] = {"rejected", "grammar", " rejected most of the files"},
    [NEWS_UNSURE] = {"unsure", "result", " could not be judged"},
    [NEWS_BETTER] = {"better", "improvement", ""},
    [NEWS_NOTE] = {"note", "note", ""}};

static const char *as_sentence(pm_pool *pool, pm_string_list parts) {
    char *sentence = pm_format(pool, "%s.", words_list(pool, parts));
    sentence[0] = (char)toupper((unsigned char)sentence[0]);
    return parts.count > 0 ? sentence : "";
}

static pm_string_list tally_news(const digest *self, news_topic first, news_topic end) {
    pm_string_list parts = {0};
    for (news_topic topic = first; topic < end; topic++) {
        uint32_t count = 0;
        for (uint32_t i = 0; i < self->news.count; i++) {
            count += self->news.items[i].topic == topic;
        }
        if (count > 0) {
            PM_PUSH(self->pool, &parts,
                    pm_format(self->pool, "%s%s",
                              words_count(self->pool, count, topics[topic].noun),
                              topics[topic].predicate));
        }
    }
    return parts;
}

/* What was looked at and found in order. */
static const char *reassurance(const digest *self) {
    pm_pool *pool = self->pool;
    uint32_t timed = 0;
    uint32_t scored = 0;
    uint32_t first_runs = 0;
    double executions = 0;
    for (uint32_t i = 0; i < self->now.runs.count; i++) {
        const shown_run *each = &self->now.runs.items[i];
        const json_t *comparison = json_object_get(each->record, "comparison");
        RECORD_FOR_EACH(row, comparison, "rows") {
            const bool is_sound =
                !record_flag(row, "is_regression") && !record_has_text(row, "verdict", "too noisy");
            timed += is_sound && record_has_text(row, "metric", "seconds");
            scored += is_sound && record_has_text(row, "stage", "recovery");
        }
        if (strcmp(each->kind, "fuzz") == 0) {
            executions += fuzz_report_totals(each->record).executions;
        } else {
            first_runs += comparison == NULL && strcmp(each->kind, "compare") != 0;
        }
    }
    pm_string_list parts = {0};
    if (timed > 0) {
        PM_PUSH(pool, &parts,
                pm_format(pool, "%s did not get slower", words_count(pool, timed, "benchmark")));
    }
    if (scored > 0) {
        PM_PUSH(
            pool, &parts,
            pm_format(pool, "%s did not get worse", words_count(pool, scored, "recovery figure")));
    }
    if (executions > 0) {
        PM_PUSH(pool, &parts,
                pm_format(pool, "the fuzzers tried %s", words_count(pool, executions, "input")));
    }
    return pm_format(pool, "%s%s", as_sentence(pool, parts),
                     first_runs == 0 ? ""
                                     : pm_format(pool, "%s%s had no baseline to be compared with.",
                                                 parts.count > 0 ? " " : "",
                                                 words_count(pool, first_runs, "run")));
}

void digest_judge(digest *self) {
    pm_pool *pool = self->pool;
    const pm_string_list bad = tally_news(self, 0, NEWS_DRIFT);
    const pm_string_list warnings = tally_news(self, NEWS_DRIFT, NEWS_BETTER);
    self->status = self->now.night != NULL ? self->now.night->status : 0;
    uint32_t fresh = 0;
    for (uint32_t i = 0; i < self->news.count; i++) {
        const news_item *item = &self->news.items[i];
        self->status = PM_MAX(self->status, item->topic == NEWS_FAILED ? 2 : news_is_bad(item));
        fresh += news_is_bad(item) && !item->is_old;
    }
    self->headline = bad.count > 0      ? as_sentence(pool, bad)
                     : self->status > 0 ? "A job found something; its log says what."
                     : warnings.count > 0
                         ? pm_format(pool, "Nothing failed, but %s.", words_list(pool, warnings))
                         : "All is well.";
    self->explanation = pm_format(
        pool, "%s%s", bad.count > 0 && fresh == 0 ? "None of it is new. " : "", reassurance(self));
}

const char *digest_subtitle(const digest *self) {
    pm_pool *pool = self->pool;
    const stored_night *night = self->now.night;
    if (night == NULL) {
        return pm_format(pool, "The latest run of each command and language, up to %s",
                         store_report_date(pool, self->now.runs.items[0].run->date));
    }
    const char *started = record_text(self->now.summary, "started");
    return pm_format(pool, "Night of %s%s%s · %s",
                     store_report_date(pool, started[0] != '\0' ? started : night->date),
                     night->commit[0] != '\0' ? " · commit " : "",
                     regression_commit(pool, night->commit), night->machine);
}

void digest_write(const digest *self, pm_text *out) {
    words_add_wrapped(out, "", pm_format(self->pool, "%s %s", self->headline, self->explanation));
    pm_text_add(out, self->news.count > 0 ? "\n" : "");
    for (uint32_t i = 0; i < self->news.count; i++) {
        const news_item *item = &self->news.items[i];
        words_add_wrapped(out, pm_format(self->pool, "%s ", news_sign(item)),
                          news_text(self->pool, item));
        if (item->command != NULL) {
            escape_labelled_line(out, "    ", item->command);
        }
    }
}

json_t *digest_to_json(const digest *self) {
    json_t *news = json_array();
    for (uint32_t i = 0; i < self->news.count; i++) {
        const news_item *item = &self->news.items[i];
        json_array_append_new(news, json_pack("{ss ss ss sb sb ss?}", "topic",
                                              topics[item->topic].key, "language", item->language,
                                              "text", item->sentence, "is_bad", news_is_bad(item),
                                              "is_new", !item->is_old, "reproduce", item->command));
    }
    const stored_night *night = self->now.night;
    return json_pack("{ss? si ss ss so sO?}", "night", night != NULL ? night->name : NULL, "status",
                     self->status, "verdict", self->headline, "explanation", self->explanation,
                     "news", news, "jobs", json_object_get(self->now.summary, "jobs"));
}
