/* Looking things up in the record of a benchmark, and putting them into words. */
#include "reports/speed/speed_report.h"

#include "reports/render/words.h"

static const json_t *find_row(const json_t *record, const char *rows, const char *key,
                              const char *text, const char *name) {
    RECORD_FOR_EACH(row, record, rows) {
        if (record_has_text(row, key, text) && record_has_text(row, "name", name)) {
            return row;
        }
    }
    return NULL;
}

const json_t *speed_report_result(const json_t *timing, const char *stage, const char *name) {
    return find_row(timing, "results", "stage", stage, name);
}

const json_t *speed_report_sizes(const json_t *record, const char *role, const char *name) {
    return find_row(record, "sizes", "role", role, name);
}

bool speed_report_is_external(const json_t *result) {
    return record_has_text(result, "role", "peer") || record_has_text(result, "role", "limit");
}

const json_t *speed_report_extreme(const json_t *timing, const char *stage, bool fastest) {
    const json_t *extreme = NULL;
    RECORD_FOR_EACH(result, timing, "results") {
        const bool is_faster =
            record_number(result, "mtokens_per_s") > record_number(extreme, "mtokens_per_s");
        if (record_has_text(result, "stage", stage) && !speed_report_is_external(result) &&
            (extreme == NULL || is_faster == fastest)) {
            extreme = result;
        }
    }
    return extreme;
}

figure speed_report_ratio(const json_t *timing, const char *stage, const char *name,
                          const char *other) {
    const json_t *result = speed_report_result(timing, stage, name);
    if (result != NULL && strcmp(name, other) == 0) {
        return figure_of(1);
    }
    return record_figure(json_object_get(json_object_get(result, "times_as_fast_as"), other),
                         "value");
}

figure speed_report_token_rate(const json_t *result) {
    return (figure){record_number(result, "mtokens_per_s"), record_number(result, "mtokens_low"),
                    record_number(result, "mtokens_high")};
}

json_t *speed_report_parse_speeds(pm_pool *pool, const json_t *record) {
    json_t *speeds = json_in_pool(pool, json_object());
    RECORD_FOR_EACH(result, record, "results") {
        if (record_has_text(result, "stage", "parse")) {
            json_object_set_new(speeds, record_text(result, "name"),
                                json_of_figure(speed_report_token_rate(result)));
        }
    }
    return speeds;
}

const char *speed_report_input(pm_pool *pool, const json_t *input) {
    const char *noun = record_has_text(input, "kind", "generated") ? "generated program"
                       : record_has_text(input, "kind", "corpus")  ? "corpus file"
                                                                   : "file";
    return pm_format(pool, "%s (%s, %s)", words_count(pool, record_number(input, "files"), noun),
                     words_bytes(pool, record_number(input, "bytes")),
                     words_count(pool, record_number(input, "tokens"), "token"));
}

const char *speed_report_setting(pm_pool *pool, const json_t *record) {
    const json_t *environment = json_object_get(record, "environment");
    return pm_format(pool, "%s; %s, with %s; vector path %s; seed %llu.",
                     record_text(environment, "processor"), record_text(environment, "compiler"),
                     record_text(environment, "flags"), record_text(environment, "vector_path"),
                     (unsigned long long)json_integer_value(json_object_get(record, "seed")));
}

const char *speed_report_mismatch(pm_pool *pool, const json_t *mismatch) {
    pm_text text = pm_text_new(pool);
    pm_text_format(&text, "%s %s.", record_text(mismatch, "name"),
                   record_text(mismatch, "problem"));
    if (!record_has_text(mismatch, "file", "")) {
        pm_text_format(&text, " First seen on %s.", record_text(mismatch, "file"));
    }
    if (!record_flag(mismatch, "is_bug")) {
        pm_text_add(&text, " Conflicts were settled by rule, so the languages may differ.");
    }
    return text.data;
}

static pm_string_list mismatches_of(pm_pool *pool, const json_t *record, bool are_bugs) {
    pm_string_list sentences = {0};
    RECORD_FOR_EACH(mismatch, record, "mismatches") {
        if (record_flag(mismatch, "is_bug") == are_bugs) {
            PM_PUSH(pool, &sentences, speed_report_mismatch(pool, mismatch));
        }
    }
    return sentences;
}

pm_string_list speed_report_bugs(pm_pool *pool, const json_t *record) {
    return mismatches_of(pool, record, true);
}

/* A peer may be absent from several stages for one reason. */
static void add_absent_peers(pm_pool *pool, const json_t *peers, pm_string_list *notes) {
    for (size_t i = 0; i < json_array_size(peers); i++) {
        const json_t *peer = json_array_get(peers, i);
        const char *name = record_text(peer, "name");
        const char *reason = record_text(peer, "left_out");
        pm_string_list stages = {0};
        bool is_told = reason[0] == '\0';
        for (size_t j = 0; j < json_array_size(peers); j++) {
            const json_t *other = json_array_get(peers, j);
            if (record_has_text(other, "name", name) &&
                record_has_text(other, "left_out", reason)) {
                PM_PUSH(pool, &stages, record_text(other, "stage"));
                is_told |= j < i;
            }
        }
        if (!is_told) {
            PM_PUSH(pool, notes,
                    pm_format(pool, "%s is left out of %s: %s.", name, words_list(pool, stages),
                              reason));
        }
    }
}

pm_string_list speed_report_notes(pm_pool *pool, const json_t *record) {
    pm_string_list notes = record_texts(pool, record, "notes");
    add_absent_peers(pool, json_object_get(record, "peers"), &notes);
    PM_APPEND(pool, &notes, mismatches_of(pool, record, false));
    return notes;
}

uint32_t speed_report_bug_count(const json_t *record) {
    uint32_t count = 0;
    RECORD_FOR_EACH(mismatch, record, "mismatches") {
        count += record_flag(mismatch, "is_bug");
    }
    return count;
}

pm_string_list speed_report_names(pm_pool *pool, const json_t *timing, bool scanners) {
    pm_string_list names = {0};
    pm_interner seen = {.pool = pool};
    RECORD_FOR_EACH(row, timing, "results") {
        const char *name = record_text(row, "name");
        if (record_has_text(row, "stage", "scan") == scanners &&
            pm_interner_add(&seen, name, strlen(name)) == names.count) {
            PM_PUSH(pool, &names, name);
        }
    }
    return names;
}
