/* The fastest of each stage of a benchmark, in plain words. */
#include "reports/speed/speed_report.h"

#include "reports/render/words.h"
#include "reports/validity/validity_report.h"

/* Where code lands in memory moves a speed by about this factor, so less is not worth a ranking. */
static const double LEAST_SPEED_GAP = 1.03;

/* The fastest of a stage, and those that cannot be told from it. */
static pm_string_list speed_leaders(pm_pool *pool, const json_t *bench, const char *stage,
                                    const char *fastest) {
    pm_string_list names = {0};
    PM_PUSH(pool, &names, fastest);
    RECORD_FOR_EACH(result, bench, "results") {
        const char *name = record_text(result, "name");
        const figure lead = speed_report_ratio(bench, stage, fastest, name);
        if (record_has_text(result, "stage", stage) && strcmp(name, fastest) != 0 &&
            !speed_report_is_external(result) && (lead.low <= 1 || lead.value < LEAST_SPEED_GAP)) {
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
    if (best == NULL || !validity_allows_ranking(bench)) {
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

highlight_list speed_highlights(pm_pool *pool, const json_t *bench, bool with_total) {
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
