#include "harness/compare/compare.h"
#include "harness/cli/commands.h"
#include "harness/cli/job_options.h"
#include "harness/cli/tables.h"
#include "harness/compare/reading.h"
#include "harness/store/recording.h"
#include "harness/store/report_files.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "reports/compare/compare_report.h"

static compare_settings settings_of(pm_pool *pool, const session *run, const arguments *given) {
    const bool is_quick = option_given(given, "quick");
    const size_t size = option_integer(given, "size", is_quick ? 4 << 20 : 16 << 20);
    /* The project's own scanner checks each program many times over as it is generated. */
    const bool generates_less = run->lang->host != NULL && !option_given(given, "size");
    compare_settings settings = {
        .bench = {.generated_bytes = generates_less ? size / 4 : size,
                  .most_bytes = 2 * size,
                  .rounds = is_quick ? 11 : 21,
                  .budget_seconds = is_quick ? 3 : 15,
                  .seed = given->settings.seed,
                  .with_peers = option_given(given, "peers")},
        .fuzz = fuzz_settings_read(pool, run, given),
        .recovery_cases = (uint32_t)option_integer(given, "cases", is_quick ? 500 : 3000),
        .command = command_as_given(pool, "compare", given)};
    settings.fuzz.seconds = option_real(given, "fuzz-time", is_quick ? 4 : 24);
    return settings;
}

static exit_status run_compare(pm_pool *pool, const arguments *given) {
    const char *folder = option_text(given, "out", "parsemark-report");
    const language *lang = language_open(
        pool, &given->settings, given->operands.count > 0 ? given->operands.items[0] : "microjava");
    session run;
    sorted_sources sources;
    recording kept;
    if (lang == NULL || !session_open(pool, lang, DEFAULT_MAIN_AND_EXACT, &run)) {
        return EXIT_COULD_NOT_RUN;
    }
    const compare_settings settings = settings_of(pool, &run, given);
    if (!compare_read_sources(pool, &run, operands_from(given, 1), &settings.bench, &sources) ||
        !folder_make(pool, folder) ||
        !recording_begin(pool, &given->settings, baseline_settings_read(given), "compare", &run,
                         &kept)) {
        return EXIT_COULD_NOT_RUN;
    }
    json_t *record = compare_run(pool, &run, &sources, &settings);
    const char *index = path_join(pool, folder, "index.html");
    const bool is_written = report_files_write(pool, index, compare_report_page(pool, record),
                                               path_join(pool, folder, "results.json"), record);
    if (option_given(given, "json")) {
        json_object_set_new(record, "report", is_written ? json_of_text(index) : json_null());
        print_json(json_incref(record));
    } else {
        pm_text out = pm_text_new(pool);
        compare_report_write(record, terminal_format(), &out);
        if (is_written) {
            pm_text_add(&out, "\nThe full report, with charts: ");
            add_harmless(&out, index);
            pm_text_add_char(&out, '\n');
        }
        fputs(out.data, stdout);
    }
    return recording_finish(&kept, record,
                            is_written ? compare_status(record) : EXIT_COULD_NOT_RUN);
}

static const option_spec options[] = {
    {"quick", '\0', OPTION_FLAG, NULL, "take seconds rather than a minute; intervals are wider", 0,
     0},
    {"out", '\0', OPTION_TEXT, "DIR",
     "where index.html and results.json go (default parsemark-report)", 0, 0},
    {"peers", '\0', OPTION_FLAG, NULL, "also time other generators, and score their recovery", 0,
     0},
    {"fuzz-time", '\0', OPTION_REAL, "SECONDS", "how long to fuzz (default 24; 0 for not at all)",
     0, 1e8},
    {"size", '\0', OPTION_INTEGER, "BYTES",
     "how much to generate for timing (default 16M); of files, twice that is timed", 1,
     (double)(1 << 30)},
    {"cases", '\0', OPTION_INTEGER, "N", "files with planted errors (default 3000; 0 for none)", 0,
     1e7},
    {0}};

const command command_compare = {
    .name = "compare",
    .operands = "[LANG] [PATH...]",
    .least_operands = 0,
    .most_operands = ANY_NUMBER_OF_OPERANDS,
    .summary = "fuzz, time and score the back ends, and write one report",
    .description =
        "Fuzzes the back ends, times them on the valid files, scores their recovery from planted "
        "errors, and shows their messages on the invalid files side by side. Prints one table and "
        "writes one self-contained HTML page. LANG is microjava unless given; without a PATH, its "
        "corpus and generated programs serve. The exit status is 1 if a back end is at fault; "
        "invalid files are not.",
    .example = "parsemark compare --quick\n"
               "parsemark compare json data/ --out report\n"
               "parsemark compare my.atg programs/ -b all --plugin my_parser.c",
    .setting_groups = SETTINGS_LANGUAGE | SETTINGS_SCANNER | SETTINGS_BACKENDS | SETTINGS_SEED,
    .options = options,
    .run = run_compare};
