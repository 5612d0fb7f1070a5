#include "reports/store/figures.h"

#include <math.h>

const json_t *record_part(const stored_run *run, const json_t *record, const char *kind) {
    const json_t *part = strcmp(run->kind, "compare") == 0 ? json_object_get(record, kind)
                         : strcmp(run->kind, kind) == 0    ? record
                                                           : NULL;
    return json_is_object(part) ? part : NULL;
}

static void add(pm_pool *pool, keyed_figure_list *all, keyed_figure one) {
    if (isfinite(one.measured.value)) {
        PM_PUSH(pool, all, one);
    }
}

static void add_bench(pm_pool *pool, series_key key, const json_t *record, keyed_figure_list *all) {
    const char *input = record_text(record, "input_hash");
    const char *path = record_text(json_object_get(record, "environment"), "vector_path");
    const char *machine = key.machine;
    RECORD_FOR_EACH(result, record, "results") {
        key.stage = record_text(result, "stage");
        key.name = record_text(result, "name");
        /* Another scanner, or another path of it, is another thing to time. */
        const bool is_total = strcmp(key.stage, "total") == 0;
        key.input = is_total || strcmp(key.name, "vector") == 0
                        ? pm_format(pool, "%s %s %s", input,
                                    is_total ? record_text(record, "scanner") : key.name, path)
                        : input;
        key.metric = "mb_per_s";
        key.machine = machine;
        const char *code = pm_format(pool, "%.15s", record_text(result, "code_hash"));
        add(pool, all,
            (keyed_figure){key, record_figure(result, key.metric), strtoll(code, NULL, 16)});
        key.metric = "bytes_allocated";
        key.machine = "";
        add(pool, all, (keyed_figure){key, figure_of(record_number(result, key.metric)), 0});
    }
    static const char *const sizes[] = {"code_bytes", "table_bytes"};
    RECORD_FOR_EACH(size, record, "sizes") {
        for (size_t i = 0; i < PM_COUNT_OF(sizes); i++) {
            const series_key sized = {key.language, "size",  record_text(size, "name"),
                                      sizes[i],     machine, ""};
            add(pool, all, (keyed_figure){sized, figure_of(record_number(size, sizes[i])), 0});
        }
    }
}

static void add_recovery(pm_pool *pool, const char *language, const json_t *record,
                         keyed_figure_list *all) {
    static const char *const keys[] = {"exact_repair", "errors_found", "spurious_per_case",
                                       "tree_similarity"};
    RECORD_FOR_EACH(result, record, "results") {
        for (size_t i = 0; i < PM_COUNT_OF(keys) && !record_flag(result, "control"); i++) {
            const series_key key = {language, "recovery", record_text(result, "backend"),
                                    keys[i],  "",         record_text(record, "input_hash")};
            add(pool, all, (keyed_figure){key, record_metric(result, keys[i]), 0});
        }
    }
}

keyed_figure_list figures_of_run(pm_pool *pool, const stored_run *run, const json_t *record) {
    keyed_figure_list all = {0};
    series_key key = {.language = run->language,
                      .machine = pm_format(pool, "%s: %s", run->machine, run->processor),
                      .input = ""};
    /* Without the hash of its input, nothing says what a figure can be compared with. */
    const json_t *bench = record_part(run, record, "bench");
    if (json_object_get(bench, "input_hash") != NULL) {
        add_bench(pool, key, bench, &all);
    }
    const json_t *recovery = record_part(run, record, "recovery");
    if (json_object_get(recovery, "input_hash") != NULL) {
        add_recovery(pool, run->language, recovery, &all);
    }
    static const char *const counts[] = {"edges", "executions"};
    key.stage = "fuzz";
    const json_t *fuzz = record_part(run, record, "fuzz");
    RECORD_FOR_EACH(target, fuzz, "targets") {
        key.name = record_text(target, "name");
        for (size_t i = 0; i < PM_COUNT_OF(counts); i++) {
            key.metric = counts[i];
            add(pool, &all, (keyed_figure){key, figure_of(record_number(target, counts[i])), 0});
        }
    }
    return all;
}
