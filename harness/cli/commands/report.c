#include "harness/cli/commands.h"
#include "harness/store/publishing.h"

static exit_status run_report(pm_pool *pool, const arguments *given) {
    return publish_report(pool, settings_store(&given->settings), option_text(given, "night", NULL),
                          option_text(given, "out", "parsemark-report"),
                          option_given(given, "json"), false);
}

static const option_spec options[] = {
    {"out", '\0', OPTION_TEXT, "DIR", "where the site goes (default parsemark-report)", 0, 0},
    {"night", '\0', OPTION_TEXT, "NAME", "report on this night, or the last whose name starts so",
     0, 0},
    {0}};

const command command_report = {
    .name = "report",
    .operands = "",
    .summary = "write the report from the store",
    .description =
        "Writes a static site that works offline, with summary.md for a pull request, CSV files, "
        "and "
        "files for Bencher and github-action-benchmark. If the newest run belongs to a night, the "
        "report is on that night; otherwise on the latest run of each command and language. It "
        "runs "
        "nothing, and needs nothing but the store.",
    .example = "parsemark report --out site\n"
               "parsemark report --night 2026-01-31",
    .options = options,
    .run = run_report};
