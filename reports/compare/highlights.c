#include "reports/compare/highlights.h"

#include "reports/compare/compare_report.h"
#include "reports/fuzz/fuzz_report.h"
#include "reports/recovery/recovery_tables.h"
#include "reports/render/escape.h"
#include "reports/render/words.h"
#include "reports/speed/speed_report.h"

#include <math.h>

/* Where code lands in memory moves a speed by about this factor, so less is not worth a ranking. */
static const double LEAST_SPEED_GAP = 1.03;

static const char *verb_ending(pm_string_list subjects) {
    return subjects.count == 1 ? "s" : "";
}

/* The fastest of a stage, and those that cannot be told from it. */
static pm_string_list speed_leaders(pm_pool *pool, const json_t *bench, const char *stage,
                                    const char *fastest) {
    pm_string_list names = {0};
    PM_PUSH(pool, &names, fastest);
    RECORD_FOR_EACH(result, bench, "results") {
        const char *name = record_text(result, "name");
        const figure lead = speed_report_ratio(bench, stage, fastest, name);
        if (record_has_text(result, "stage", stage) && strcmp(name, fastest) != 0 &&
            !speed_report_is_guest(result) && (lead.low <= 1 || lead.value < LEAST_SPEED_GAP)) {
            PM_PUSH(pool, &names, name);
        }
    }
    return names;
}

typedef struct speed_topic {
    const char *stage;
    const char *topic;
    const char *verb;
    const char *key;
    const char *short_unit;
    const char *unit;
} speed_topic;

/* Whoever wins, against the fastest peer of the stage. */
static void add_fastest_peer(const json_t *bench, const char *stage, const char *ours,
                             pm_text *out) {
    const json_t *best = NULL;
    RECORD_FOR_EACH(result, bench, "results") {
        if (record_has_text(result, "stage", stage) && record_has_text(result, "role", "peer") &&
            (best == NULL || record_number(result, "mb_per_s") > record_number(best, "mb_per_s"))) {
            best = result;
        }
    }
    if (best != NULL) {
        const double ratio =
            speed_report_ratio(bench, stage, ours, record_text(best, "name")).value;
        pm_text_format(out, " That is %s times the speed of %s, the fastest peer.",
                       words_number(out->pool, ratio, ratio < 2 ? 2 : 1),
                       record_text(best, "name"));
    }
}

static void add_speed(pm_pool *pool, const json_t *bench, const speed_topic *about,
                      highlight_list *list) {
    const json_t *best = speed_report_extreme(bench, about->stage, true);
    if (best == NULL) {
        return;
    }
    const char *fastest = record_text(best, "name");
    const char *slowest = record_text(speed_report_extreme(bench, about->stage, false), "name");
    const pm_string_list leaders = speed_leaders(pool, bench, about->stage, fastest);
    const char *speed = words_measure(pool, record_number(best, about->key));
    const figure lead = speed_report_ratio(bench, about->stage, fastest, slowest);
    pm_text text = pm_text_new(pool);
    pm_text_format(&text, "%s %ss %s %s", fastest, about->verb, speed, about->unit);
    if (lead.low > 1 && lead.value >= LEAST_SPEED_GAP) {
        pm_text_format(&text, ", %s times as fast as %s, the slowest",
                       words_number(pool, lead.value, lead.value < 2 ? 2 : 1), slowest);
    }
    if (leaders.count > 1) {
        const pm_string_list others = {leaders.items + 1, leaders.count - 1, 0};
        pm_text_format(&text, "; %s cannot be told from it", words_list(pool, others));
    }
    pm_text_add_char(&text, '.');
    add_fastest_peer(bench, about->stage, fastest, &text);
    PM_PUSH(pool, list,
            (highlight){about->topic, pm_format(pool, "%s %s", speed, about->short_unit), text.data,
                        false});
}

/* Whether the interval of their paired difference holds 0. */
static bool are_level(const json_t *recovery, const char *key, const char *one, const char *other) {
    RECORD_FOR_EACH(pair, recovery, "differences") {
        if ((record_has_text(pair, "backend", one) && record_has_text(pair, "against", other)) ||
            (record_has_text(pair, "backend", other) && record_has_text(pair, "against", one))) {
            const figure gap = recovery_figure(pair, key);
            return gap.value == 0 || (gap.low <= 0 && gap.high >= 0);
        }
    }
    return false;
}

/* The best result by a metric; the names are its own, and those that cannot be told from it. */
static const json_t *recovery_leader(pm_pool *pool, const json_t *recovery, const char *key,
                                     pm_string_list *names) {
    const json_t *best = NULL;
    RECORD_FOR_EACH(result, recovery, "results") {
        const double value = record_number(result, key);
        if (isfinite(value) && (best == NULL || value > record_number(best, key))) {
            best = result;
        }
    }
    const char *leader = record_text(best, "backend");
    PM_PUSH(pool, names, leader);
    RECORD_FOR_EACH(result, recovery, "results") {
        if (result != best && are_level(recovery, key, leader, record_text(result, "backend"))) {
            PM_PUSH(pool, names, record_text(result, "backend"));
        }
    }
    return best;
}

static void add_recovery(pm_pool *pool, const json_t *recovery, highlight_list *list) {
    pm_string_list finders = {0};
    pm_string_list menders = {0};
    const json_t *finder = recovery_leader(pool, recovery, "errors_found", &finders);
    const json_t *mender = recovery_leader(pool, recovery, "exact_repair", &menders);
    if (finder == NULL) {
        return;
    }
    const double found = 100 * record_number(finder, "errors_found");
    pm_text text = pm_text_new(pool);
    pm_text_format(&text,
                   "%s finds %.0f%% of the errors planted in %s, with %.2f spurious messages "
                   "a file",
                   finders.items[0], found,
                   words_count(pool, record_number(recovery, "cases"), "file"),
                   record_number(finder, "spurious_per_case"));
    if (finders.count > 1) {
        const pm_string_list others = {finders.items + 1, finders.count - 1, 0};
        pm_text_format(&text, "; %s find%s about as many", words_list(pool, others),
                       verb_ending(others));
    }
    if (record_number(mender, "exact_repair") > 0) {
        pm_text_format(&text, ". %s restore%s the original most often (%.0f%%)",
                       words_list(pool, menders), verb_ending(menders),
                       100 * record_number(mender, "exact_repair"));
    }
    pm_text_add_char(&text, '.');
    PM_PUSH(pool, list,
            (highlight){"Best recovery", pm_format(pool, "%.0f%% of errors found", found),
                        text.data, false});
}

static void add_fuzzing(pm_pool *pool, const json_t *fuzz, highlight_list *list) {
    const fuzz_totals totals = fuzz_report_totals(fuzz);
    const char *headline = totals.findings > 0 ? words_count(pool, totals.findings, "finding")
                           : totals.errors > 0 ? "Incomplete"
                                               : "No findings";
    PM_PUSH(pool, list,
            (highlight){"Fuzzing", headline, fuzz_report_verdict(pool, fuzz),
                        totals.findings + totals.errors > 0});
}

static highlight_list speed_highlights(pm_pool *pool, const json_t *bench, bool with_total) {
    static const speed_topic speeds[] = {
        {"parse", "Fastest parser", "parse", "mtokens_per_s", "M tokens/s",
         "million tokens a second"},
        {"scan", "Fastest scanner", "scan", "mb_per_s", "MB/s", "MB a second"},
        {"total", "From text to verdict", "check", "mb_per_s", "MB/s", "MB a second"}};
    highlight_list list = {0};
    for (size_t i = 0; i < PM_COUNT_OF(speeds) - !with_total; i++) {
        add_speed(pool, bench, &speeds[i], &list);
    }
    return list;
}

highlight_list speed_highlights_of(pm_pool *pool, const json_t *bench) {
    return speed_highlights(pool, bench, true);
}

highlight_list highlights_of(pm_pool *pool, const json_t *record) {
    highlight_list list = speed_highlights(pool, json_object_get(record, "bench"), false);
    add_recovery(pool, json_object_get(record, "recovery"), &list);
    const json_t *fuzz = json_object_get(record, "fuzz");
    if (json_is_object(fuzz)) {
        add_fuzzing(pool, fuzz, &list);
    }
    return list;
}

pm_string_list problems_of(pm_pool *pool, const json_t *record) {
    pm_string_list sentences = {0};
    RECORD_FOR_EACH(part, record, "failed") {
        PM_PUSH(pool, &sentences,
                pm_format(pool, "The part \"%s\" could not run; the command printed why.",
                          json_string_value(part)));
    }
    RECORD_FOR_EACH(mismatch, json_object_get(record, "bench"), "mismatches") {
        if (record_flag(mismatch, "is_bug")) {
            PM_PUSH(pool, &sentences, speed_report_mismatch(pool, mismatch));
        }
    }
    RECORD_FOR_EACH(backend, record, "backends") {
        const char *name = record_text(backend, "name");
        const double crashes = compare_report_crashes(record, name);
        if (crashes > 0) {
            PM_PUSH(pool, &sentences,
                    pm_format(pool, "%s crashed on %s.", name,
                              words_count(pool, crashes, "broken file")));
        }
    }
    return sentences;
}

/* One sentence for the back ends that share a conflict. */
static void add_conflicts(pm_pool *pool, const json_t *record, const char *key,
                          const char *predicate, pm_string_list *sentences) {
    RECORD_FOR_EACH(first, record, key) {
        const char *conflict = record_text(first, "conflict");
        if (*conflict == '\0' ||
            record_find(json_object_get(record, key), "conflict", conflict) != first) {
            continue;
        }
        pm_string_list names = {0};
        RECORD_FOR_EACH(backend, record, key) {
            if (record_has_text(backend, "conflict", conflict)) {
                PM_PUSH(pool, &names, record_text(backend, "name"));
            }
        }
        PM_PUSH(pool, sentences,
                pm_format(pool, "%s %s: %s.", words_list(pool, names), predicate, conflict));
    }
}

pm_string_list caveats_of(pm_pool *pool, const json_t *record) {
    pm_string_list sentences = {0};
    add_conflicts(pool, record, "left_out", "cannot run this grammar", &sentences);
    add_conflicts(pool, record, "backends", "may accept another language", &sentences);
    RECORD_FOR_EACH(note, record, "notes") {
        PM_PUSH(pool, &sentences, json_string_value(note));
    }
    PM_APPEND(pool, &sentences, speed_report_notes(pool, json_object_get(record, "bench")));
    return sentences;
}

void page_add_findings(page *self, pm_string_list problems, highlight_list highlights) {
    pm_text *out = &self->body;
    page_use_asset(self, "compare.css");
    for (uint32_t i = 0; i < problems.count; i++) {
        pm_text_add(out, "<div class=\"card bad\">");
        escape_html(out, problems.items[i]);
        pm_text_add(out, "</div>\n");
    }
    pm_text_add(out, "<div class=\"highlights\">\n");
    for (uint32_t i = 0; i < highlights.count; i++) {
        const highlight *each = &highlights.items[i];
        pm_text_format(out, "<div class=\"card\"><h3>%s</h3><strong%s>", each->topic,
                       each->is_bad ? " class=\"bad\"" : "");
        escape_html(out, each->headline);
        pm_text_add(out, "</strong>");
        page_add_paragraph(self, "%s", each->sentence);
        pm_text_add(out, "</div>\n");
    }
    pm_text_add(out, "</div>\n");
}
