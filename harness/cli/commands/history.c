#include "harness/cli/commands.h"
#include "harness/cli/job_options.h"
#include "harness/cli/tables.h"
#include "harness/regress/speed.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "reports/regress/history_report.h"
#include "reports/render/words.h"

static exit_status run_history(pm_pool *pool, const arguments *given) {
    store *results = stores_open(pool, settings_store(&given->settings), STORE_READ);
    const run_filter filter = {.language = given->settings.name != NULL ? given->settings.name
                                           : given->operands.count > 0
                                               ? path_stem(pool, given->operands.items[0])
                                               : NULL};
    stored_run_list runs = {0};
    series_list all = {0};
    if (results == NULL ||
        !stores_check(results, store_list_runs(results, pool, filter, &runs) &&
                                   store_load_series(results, pool, runs, &all))) {
        return EXIT_COULD_NOT_RUN;
    }
    const history_change_list changes = history_changes(pool, all, speed_threshold(given));
    if (option_given(given, "json")) {
        json_t *found = json_array();
        for (uint32_t i = 0; i < changes.count; i++) {
            json_array_append_new(found, history_change_to_json(&changes.items[i]));
        }
        print_json(json_pack("{sI sI so}", "runs", (json_int_t)runs.count, "series",
                             (json_int_t)all.count, "changes", found));
        return EXIT_ALL_WELL;
    }
    if (changes.count > 0) {
        print_table(history_table(pool, changes));
        putchar('\n');
    }
    printf("%s in %s of %s.\n", words_count(pool, changes.count, "change"),
           words_count(pool, all.count, "figure"), words_count(pool, runs.count, "run"));
    return EXIT_ALL_WELL;
}

static const option_spec options[] = {{"threshold", '\0', OPTION_REAL, "PERCENT",
                                       "the smallest change worth reporting (default 2.5)", 0.1,
                                       90},
                                      {0}};

const command command_history = {
    .name = "history",
    .operands = "[LANG]",
    .most_operands = 1,
    .summary = "find change points and slow drift in the stored runs",
    .description =
        "Follows every speed, size and recovery figure through the store, and names the "
        "commits between which it changed. Runs on different machines or inputs are never "
        "mixed. A change in speed shows once three runs stand on either side of it.",
    .example = "parsemark history microjava --threshold 5",
    .options = options,
    .run = run_history};
