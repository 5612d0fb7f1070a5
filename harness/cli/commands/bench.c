#include "harness/speed/bench.h"
#include "bench/statistics/statistics.h"
#include "harness/cli/commands.h"
#include "harness/cli/job_options.h"
#include "harness/cli/tables.h"
#include "harness/regress/instructions.h"
#include "harness/regress/self_test.h"
#include "harness/regress/speed.h"
#include "harness/store/report_files.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "reports/regress/regression_report.h"
#include "reports/speed/claims.h"
#include "reports/speed/speed_page.h"
#include "reports/speed/speed_report.h"

#include <math.h>

enum {
    SELF_TEST_BYTES = 2 << 20,
    SELF_TEST_TRIALS = 100
};

static bool options_agree(pm_pool *pool, const arguments *given) {
    static const char *const needs[][2] = {
        {"callgrind", "against"}, {"max-growth", "against"}, {"trials", "self-test"}};
    for (size_t i = 0; i < PM_COUNT_OF(needs); i++) {
        if (option_given(given, needs[i][0]) && !option_given(given, needs[i][1])) {
            say_error("--%s goes with --%s", needs[i][0], needs[i][1]);
            return false;
        }
    }
    if (option_given(given, "self-test") &&
        (option_given(given, "save") || option_given(given, "against") ||
         given->operands.count > 1)) {
        say_error(
            "--self-test makes its own input and baseline; leave out PATH, --save and --against");
        return false;
    }
    return !option_given(given, "callgrind") || instructions_can_be_counted(pool);
}

/* The page has every part. */
static bool wants_part(const arguments *given, const char *name) {
    return option_given(given, name) || option_given(given, "out");
}

static bool open_session(pm_pool *pool, const language *lang, const arguments *given,
                         session *run) {
    if (!session_select(pool, lang, DEFAULT_MAIN_BACKENDS, run)) {
        return false;
    }
    const bool by_default = !option_given(given, "backend");
    const pm_strategy_list strategies = pm_strategies(pool);
    for (uint32_t i = 0; i < strategies.count && by_default; i++) {
        if (strategies.items[i].is_tuned && !strategies.items[i].is_variant) {
            session_add(pool, run, strategies.items[i].name);
        }
    }
    if (option_given(given, "claims") || (by_default && option_given(given, "out"))) {
        const pm_string_list names = claims_backends(pool);
        for (uint32_t i = 0; i < names.count; i++) {
            session_add(pool, run, names.items[i]);
        }
    }
    return session_load(pool, run);
}

static void print_tables(pm_pool *pool, const arguments *given, const json_t *record) {
    const table_format format = terminal_format();
    pm_text out = pm_text_new(pool);
    speed_report_write(record, format, &out);
    if (wants_part(given, "claims")) {
        pm_text_add_char(&out, '\n');
        table_write(claims_table(pool, record), format, &out);
    }
    regression_report_write(json_object_get(record, "comparison"), format, &out);
    fputs(out.data, stdout);
}

static bool write_page(pm_pool *pool, const char *folder, json_t *record) {
    const char *path = path_join(pool, folder, "speed.html");
    if (!report_files_write(pool, path, speed_page(pool, record),
                            path_join(pool, folder, "speed.json"), record)) {
        return false;
    }
    fflush(stdout);
    say_note("the charts are in %s", path);
    return true;
}

static exit_status run_bench(pm_pool *pool, const arguments *given) {
    const language *lang = language_open(pool, &given->settings, given->operands.items[0]);
    const char *folder =
        option_text(given, "out", option_given(given, "scaling") ? "parsemark-report" : NULL);
    session run;
    sorted_sources sources;
    recording kept;
    if (lang == NULL || !options_agree(pool, given) || !open_session(pool, lang, given, &run)) {
        return EXIT_COULD_NOT_RUN;
    }
    if (option_given(given, "self-test")) {
        const self_test_settings test = {
            .threshold = speed_threshold(given),
            .trials = (uint32_t)option_integer(given, "trials", SELF_TEST_TRIALS),
            .bytes = option_integer(given, "size", SELF_TEST_BYTES),
            .as_json = option_given(given, "json")};
        return detector_self_test(pool, test, &run);
    }
    if (!recording_begin(pool, &given->settings, baseline_settings_read(given), "bench", &run,
                         &kept) ||
        !sources_read_sorted(pool, &run, operands_from(given, 1), &sources) ||
        (folder != NULL && !folder_make(pool, folder))) {
        return EXIT_COULD_NOT_RUN;
    }
    bench_settings settings = bench_default_settings(given->settings.seed);
    settings.generated_bytes = option_integer(given, "size", settings.generated_bytes);
    settings.with_peers = option_given(given, "peers");
    settings.with_scaling = wants_part(given, "scaling");
    settings.with_allocators = wants_part(given, "allocators");
    if (option_given(given, "rounds")) {
        settings.rounds = (uint32_t)option_integer(given, "rounds", 0);
        settings.budget_seconds = 0;
    }
    const snapshot *timed = NULL;
    settings.kept = &timed;
    json_t *record = bench_run(pool, &run, &sources, settings);
    const speed_limits limits = {.threshold = speed_threshold(given),
                                 .max_growth = option_real(given, "max-growth", NAN) / 100,
                                 .counts_instructions = option_given(given, "callgrind")};
    if (record == NULL || !speed_baselines(&kept, limits, &run, timed, record)) {
        return EXIT_COULD_NOT_RUN;
    }
    json_object_set_new(record, "command", json_of_text(command_as_given(pool, "bench", given)));
    if (option_given(given, "json")) {
        print_json(json_incref(record));
    } else {
        print_tables(pool, given, record);
    }
    const exit_status status = recording_finish(
        &kept, record, speed_report_bug_count(record) > 0 ? EXIT_FOUND_SOMETHING : EXIT_ALL_WELL);
    return folder == NULL || write_page(pool, folder, record) ? status : EXIT_COULD_NOT_RUN;
}

static const option_spec options[] = {
    {"peers", '\0', OPTION_FLAG, NULL,
     "also time re2c, flex, Bison, byacc, Lemon, Coco/R and ANTLR, where installed", 0, 0},
    {"scaling", '\0', OPTION_FLAG, NULL,
     "plot time and memory against size, valid and full of errors", 0, 0},
    {"allocators", '\0', OPTION_FLAG, NULL, "time tree building with an arena, jemalloc and glibc",
     0, 0},
    {"claims", '\0', OPTION_FLAG, NULL, "test the textbook's claims, adding the back ends for that",
     0, 0},
    {"out", '\0', OPTION_TEXT, "DIR", "do those three, and write speed.html and speed.json", 0, 0},
    {"size", '\0', OPTION_INTEGER, "BYTES", "how much to generate (default 16M)", 1,
     (double)(1 << 30)},
    {"rounds", '\0', OPTION_INTEGER, "N", "rounds to time (default 21, or what fits in 20 s)",
     STATS_LEAST_SAMPLES, 100000},
    BASELINE_OPTIONS,
    {"threshold", 0, OPTION_REAL, "PERCENT",
     "the smallest change in time worth reporting (default 2.5)", 0.1, 90},
    {"max-growth", 0, OPTION_REAL, "PERCENT",
     "more code, tables, allocation or instructions than this is a regression (default: 10 for "
     "allocation alone)",
     0, 1e6},
    {"callgrind", 0, OPTION_FLAG, NULL, "compare instruction counts too; needs Valgrind", 0, 0},
    {"self-test", 0, OPTION_FLAG, NULL, "measure the regression detector on this machine", 0, 0},
    {"trials", 0, OPTION_INTEGER, "N", "of the self-test (default 100)", 1, 100000},
    {0}};

const command command_bench = {
    .name = "bench",
    .operands = "LANG [PATH...]",
    .least_operands = 1,
    .most_operands = ANY_NUMBER_OF_OPERANDS,
    .summary = "time the scanners and back ends on valid input",
    .description =
        "Checks that all give the same results, then times them in shuffled, interleaved rounds: "
        "scanning, parsing ready tokens without and with a tree, and text to verdict. Where no "
        "PATH is given, or the files are too small to time honestly, generated programs are timed "
        "as well. The exit status is 1 if a back end gave a wrong result, is slower than in the "
        "baseline, or was not compared with it.",
    .example = "parsemark bench microjava --peers --out report\n"
               "parsemark bench microjava --save main\n"
               "parsemark bench microjava --against main\n"
               "parsemark bench json data/ -b rd-plain,lalr-packed --rounds 51 --json",
    .setting_groups = SETTINGS_LANGUAGE | SETTINGS_SCANNER | SETTINGS_BACKENDS | SETTINGS_SEED,
    .options = options,
    .run = run_bench};
