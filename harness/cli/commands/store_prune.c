#include "harness/cli/commands.h"
#include "harness/cli/tables.h"
#include "harness/store/stores.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "reports/runs/store_report.h"

static exit_status run_store_prune(pm_pool *pool, const arguments *given) {
    if (given->operands.count == 0 && !option_given(given, "keep") &&
        !option_given(given, "older-than")) {
        say_error("say which baselines to drop: by name, with --keep N, or with --older-than DAYS");
        return EXIT_COULD_NOT_RUN;
    }
    const prune_rule rule = {.names = given->operands.count > 0 ? given->operands.items[0] : "*",
                             .keep = (uint32_t)option_integer(given, "keep", 0),
                             .least_days = option_real(given, "older-than", 0),
                             .is_dry_run = option_given(given, "dry-run")};
    const char *folder = settings_store(&given->settings);
    const bool writes = !rule.is_dry_run && path_exists(path_join(pool, folder, STORE_FILE_NAME));
    store *results = stores_open(pool, folder, writes ? STORE_WRITE : STORE_READ);
    stored_baseline_list dropped = {0};
    if (results == NULL || !stores_prune(pool, results, rule, &dropped)) {
        return EXIT_COULD_NOT_RUN;
    }
    if (option_given(given, "json")) {
        print_json(json_pack("{so sb}", "dropped", store_report_baselines_json(dropped), "dry_run",
                             rule.is_dry_run));
    } else if (dropped.count == 0) {
        puts("No baseline matches.");
    } else {
        print_table(store_report_baselines(pool, rule.is_dry_run ? "Would be dropped" : "Dropped",
                                           dropped));
    }
    return EXIT_ALL_WELL;
}

static const option_spec options[] = {
    {"keep", '\0', OPTION_INTEGER, "N", "spare the newest N of each command, language and machine",
     0, UINT32_MAX},
    {"older-than", '\0', OPTION_REAL, "DAYS", "spare those that are younger", 0, 36500},
    {"dry-run", '\0', OPTION_FLAG, NULL, "only show what would be dropped", 0, 0},
    {0}};

const command command_store_prune = {
    .name = "store prune",
    .operands = "[NAME]",
    .most_operands = 1,
    .summary = "drop old baselines, and give back their space",
    .description =
        "NAME may hold * and ?. The runs and their figures stay. The baseline last-good, "
        "with which each night is compared, goes only when it is named in full.",
    .example = "parsemark store prune --older-than 90\n"
               "parsemark store prune 'pr-*' --keep 3 --dry-run",
    .options = options,
    .run = run_store_prune};
