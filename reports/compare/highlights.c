#include "reports/compare/highlights.h"

#include "reports/compare/compare_report.h"
#include "reports/fuzz/fuzz_report.h"
#include "reports/recovery/recovery_tables.h"
#include "reports/render/words.h"
#include "reports/speed/speed_report.h"
#include "reports/validity/validity_report.h"

#include <math.h>

static const char *verb_ending(pm_string_list subjects) {
    return subjects.count == 1 ? "s" : "";
}

/* Whether the interval of their paired difference holds 0. */
static bool are_level(const json_t *recovery, const char *key, const char *one, const char *other) {
    RECORD_FOR_EACH(pair, recovery, "differences") {
        if ((record_has_text(pair, "backend", one) && record_has_text(pair, "against", other)) ||
            (record_has_text(pair, "backend", other) && record_has_text(pair, "against", one))) {
            const figure gap = record_metric(pair, key);
            return gap.value == 0 || (gap.low <= 0 && gap.high >= 0);
        }
    }
    return false;
}

static bool is_scored_on_all(const json_t *result) {
    return !(record_number(result, "cases_left_out") > 0);
}

/* The best result by a metric; the names are its own, and those that cannot be told from it. */
static const json_t *recovery_leader(pm_pool *pool, const json_t *recovery, const char *key,
                                     pm_string_list *names) {
    const json_t *best = NULL;
    RECORD_FOR_EACH(result, recovery, "results") {
        const double value = record_number(result, key);
        if (isfinite(value) && is_scored_on_all(result) &&
            (best == NULL || value > record_number(best, key))) {
            best = result;
        }
    }
    const char *leader = record_text(best, "backend");
    PM_PUSH(pool, names, leader);
    RECORD_FOR_EACH(result, recovery, "results") {
        if (result != best && is_scored_on_all(result) &&
            are_level(recovery, key, leader, record_text(result, "backend"))) {
            PM_PUSH(pool, names, record_text(result, "backend"));
        }
    }
    return best;
}

static void add_recovery(pm_pool *pool, const json_t *recovery, highlight_list *list) {
    pm_string_list finders = {0};
    pm_string_list repairers = {0};
    const json_t *finder = recovery_leader(pool, recovery, "errors_found", &finders);
    const json_t *repairer = recovery_leader(pool, recovery, "exact_repair", &repairers);
    if (finder == NULL || !validity_allows_ranking(recovery)) {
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
    if (record_number(repairer, "exact_repair") > 0) {
        pm_text_format(&text, ". %s restore%s the original most often (%.0f%%)",
                       words_list(pool, repairers), verb_ending(repairers),
                       100 * record_number(repairer, "exact_repair"));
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
    PM_APPEND(pool, &sentences, speed_report_bugs(pool, json_object_get(record, "bench")));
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
    PM_APPEND(pool, &sentences, record_texts(pool, record, "notes"));
    PM_APPEND(pool, &sentences, recovery_left_out(pool, json_object_get(record, "recovery")));
    PM_APPEND(pool, &sentences, speed_report_notes(pool, json_object_get(record, "bench")));
    return sentences;
}
