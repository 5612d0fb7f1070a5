#include "harness/cli/commands.h"
#include "harness/cli/tables.h"
#include "harness/store/stores.h"
#include "harness/system/output.h"
#include "reports/runs/store_report.h"

enum {
    USUAL_RUNS = 20
};

static exit_status run_store_list(pm_pool *pool, const arguments *given) {
    store *results = stores_open(pool, settings_store(&given->settings), STORE_READ);
    const run_filter filter = {.kind = option_text(given, "kind", NULL),
                               .language = option_text(given, "language", NULL),
                               .newest = (uint32_t)option_integer(given, "last", USUAL_RUNS)};
    stored_run_list runs = {0};
    stored_baseline_list all = {0};
    if (results == NULL || !stores_check(results, store_list_runs(results, pool, filter, &runs) &&
                                                      store_list_baselines(results, pool, &all))) {
        return EXIT_COULD_NOT_RUN;
    }
    stored_baseline_list baselines = {0};
    for (uint32_t i = 0; i < all.count; i++) {
        const stored_run *run = &all.items[i].run;
        if ((filter.kind == NULL || strcmp(run->kind, filter.kind) == 0) &&
            (filter.language == NULL || strcmp(run->language, filter.language) == 0)) {
            PM_PUSH(pool, &baselines, all.items[i]);
        }
    }
    if (option_given(given, "json")) {
        print_json(json_pack("{so so}", "runs", store_report_runs_json(runs), "baselines",
                             store_report_baselines_json(baselines)));
    } else if (runs.count == 0) {
        say_note("%s holds no such run; bench, recovery, fuzz, compare and nightly add theirs",
                 settings_store(&given->settings));
    } else {
        print_table(store_report_runs(pool, runs));
        if (baselines.count > 0) {
            putchar('\n');
            print_table(store_report_baselines(pool, "Baselines", baselines));
        }
    }
    return EXIT_ALL_WELL;
}

static const option_spec options[] = {
    {"kind", '\0', OPTION_TEXT, "NAME", "only runs of this command, such as bench", 0, 0},
    {"language", '\0', OPTION_TEXT, "NAME", "only runs on this language", 0, 0},
    {"last", '\0', OPTION_INTEGER, "N", "how many runs (default 20; 0 for all)", 0, UINT32_MAX},
    {0}};

const command command_store_list = {.name = "store list",
                                    .operands = "",
                                    .summary = "show the stored runs and baselines",
                                    .example = "parsemark store list --kind bench --last 5",
                                    .options = options,
                                    .run = run_store_list};
