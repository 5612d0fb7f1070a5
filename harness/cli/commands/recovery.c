/* parsemark recovery */
#include "harness/cli/commands.h"
#include "harness/cli/job_options.h"
#include "harness/cli/tables.h"
#include "harness/peers/peers.h"
#include "harness/recovery/given_cases.h"
#include "harness/recovery/planted_cases.h"
#include "harness/recovery/study.h"
#include "harness/recovery/study_files.h"
#include "harness/regress/quality.h"
#include "harness/session/parsing.h"
#include "harness/session/validity.h"
#include "harness/speed/bench.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "reports/recovery/recovery_report.h"
#include "reports/regress/regression_report.h"
#include "reports/validity/validity_report.h"

enum {
    DEFAULT_CASES = 10000 /* figures settle only near this many */
};

static const double DEFAULT_THRESHOLD_POINTS = 0.5;

static bool options_agree(const arguments *given) {
    static const char *const planting[] = {"cases", "mix", "kind", "errors", "max-tokens"};
    const bool has_broken = option_given(given, "broken");
    if (!has_broken && option_given(given, "fixed")) {
        say_error("--fixed needs --broken; to plant errors in valid files, give them as PATH");
        return false;
    }
    if (has_broken && given->operands.count > 1) {
        say_error(
            "give either PATH, to plant errors in, or --broken; training files follow --train");
        return false;
    }
    for (size_t i = 0; i < PM_COUNT_OF(planting) && has_broken; i++) {
        if (option_given(given, planting[i])) {
            say_error("--%s is for planted errors; leave it out, or --broken", planting[i]);
            return false;
        }
    }
    return true;
}

static bool read_format(const arguments *given, table_format *format) {
    const char *name = option_text(given, "format", "text");
    if (strcmp(name, "text") == 0) {
        *format = terminal_format();
    } else if (strcmp(name, "markdown") == 0) {
        *format = TABLE_MARKDOWN;
    } else if (strcmp(name, "latex") == 0) {
        *format = TABLE_LATEX;
    } else {
        say_error("no format is called '%s'; choose text, markdown or latex, or --out DIR for CSV",
                  name);
        return false;
    }
    return true;
}

/* Adds the other recoveries of the last main strategy that has some. */
static void add_every_recovery(pm_pool *pool, pm_string_list *backends) {
    if (backends->count == 0) {
        PM_PUSH(pool, backends, "main");
    }
    const uint32_t named = backends->count;
    const pm_strategy_list strategies = pm_strategies(pool);
    for (uint32_t base = strategies.count; base-- > 0 && backends->count == named;) {
        const char *prefix = pm_format(pool, "%s+", strategies.items[base].name);
        for (uint32_t i = 0; i < strategies.count && strategies.items[base].is_main; i++) {
            const pm_strategy *variant = &strategies.items[i];
            if (pm_starts_with(variant->name, prefix) && (variant->traits & PM_RECOVERS) != 0) {
                PM_PUSH(pool, backends, variant->name);
            }
        }
    }
}

/* `sources` receives the files that the cases were made from. */
static const case_set *gather_cases(pm_pool *pool, const arguments *given, const session *run,
                                    const planting_plan *plan, source_list *sources) {
    const char *broken = option_text(given, "broken", NULL);
    if (broken != NULL) {
        return given_cases(pool, run, broken, option_text(given, "fixed", NULL), sources);
    }
    return planting_sources(pool, run, operands_from(given, 1), plan->seed, sources)
               ? planted_cases(pool, run, sources, plan)
               : NULL;
}

static bool any_crashed(const json_t *results) {
    for (size_t i = 0; i < json_array_size(results); i++) {
        if (record_number(json_array_get(results, i), "crashes") > 0) {
            return true;
        }
    }
    return false;
}

/* For the page's chart of quality against speed. The study stands even if this fails. */
static void add_speeds(pm_pool *pool, const session *run, source_list sources, uint64_t seed,
                       json_t *record) {
    const session_backend *referee = session_referee(pool, run);
    source_list valid = {0};
    for (uint32_t i = 0; i < sources.count && referee != NULL; i++) {
        if (source_is_valid(pool, run, referee, &sources.items[i])) {
            PM_PUSH(pool, &valid, sources.items[i]);
        }
    }
    json_t *speeds = valid.count > 0 ? bench_parse_speeds(pool, run, &valid, seed) : NULL;
    if (speeds != NULL) {
        json_object_set(record, "speeds", speeds);
    }
}

static void print_record(pm_pool *pool, const arguments *given, table_format format,
                         json_t *record) {
    if (option_given(given, "json")) {
        print_json(json_incref(record));
        return;
    }
    pm_text text = pm_text_new(pool);
    recovery_report_write(record, format, &text);
    regression_report_write(json_object_get(record, "comparison"), format, &text);
    fputs(text.data, stdout);
}

static exit_status run_recovery(pm_pool *pool, const arguments *given) {
    table_format format;
    planting_plan plan;
    if (!options_agree(given) || !read_format(given, &format) ||
        !planting_plan_read(pool, given, (uint32_t)option_integer(given, "cases", DEFAULT_CASES),
                            &plan)) {
        return EXIT_COULD_NOT_RUN;
    }
    const char *folder = option_text(given, "out", NULL);
    const char *csv_path = option_text(given, "csv", NULL);
    const bool wants_all = option_given(given, "all");
    run_settings shared = given->settings;
    if (wants_all) {
        add_every_recovery(pool, &shared.backends);
    }
    const language *lang = language_open(pool, &shared, given->operands.items[0]);
    session run;
    if (lang == NULL || (folder != NULL && !folder_make(pool, folder)) ||
        !session_open(pool, lang, DEFAULT_MAIN_BACKENDS, &run)) {
        return EXIT_COULD_NOT_RUN;
    }
    if (option_given(given, "peers")) {
        peers_join(pool, &run, PEERS_THAT_RECOVER);
    }
    recording kept;
    if (!recording_begin(pool, &given->settings, baseline_settings_read(given), "recovery", &run,
                         &kept)) {
        return EXIT_COULD_NOT_RUN;
    }
    source_list sources = {0};
    const case_set *cases = gather_cases(pool, given, &run, &plan, &sources);
    const study_settings settings = {
        .seed = plan.seed,
        .training_paths = option_texts(pool, given, "train"),
        .folds = (uint32_t)option_integer(given, "folds", DEFAULT_FOLDS),
        .examples = (uint32_t)option_integer(given, "examples", DEFAULT_EXAMPLES),
        .with_controls = wants_all || option_given(given, "controls")};
    score_sheet sheet;
    json_t *record = cases == NULL ? NULL : recovery_study(pool, &run, cases, &settings, &sheet);
    if (record == NULL) {
        return EXIT_COULD_NOT_RUN;
    }
    json_in_pool(pool, record);
    const bool are_users = given->operands.count > 1 || option_given(given, "fixed");
    validity_set(pool, record,
                 validity_assess(pool, &run, are_users ? sources : (source_list){0}, NULL));
    const double threshold = option_real(given, "threshold", DEFAULT_THRESHOLD_POINTS) / 100;
    if (!quality_baselines(&kept, threshold, (finished_study){&run, cases, &settings, &sheet},
                           record)) {
        return EXIT_COULD_NOT_RUN;
    }
    const bool has_crash = any_crashed(json_object_get(record, "results"));
    if (folder != NULL && !has_crash) {
        add_speeds(pool, &run, sources, plan.seed, record);
    }
    print_record(pool, given, format, record);
    const exit_status status =
        recording_finish(&kept, record, has_crash ? EXIT_FOUND_SOMETHING : EXIT_ALL_WELL);
    if ((csv_path != NULL && !study_write_cases(pool, &sheet, csv_path)) ||
        (folder != NULL && !study_write_folder(pool, record, &sheet, folder))) {
        return EXIT_COULD_NOT_RUN;
    }
    if (folder != NULL) {
        say_note("the report is %s", path_join(pool, folder, "index.html"));
    }
    return status;
}

static const option_spec options[] = {
    {"all", 0, OPTION_FLAG, NULL, "add every other LR recovery, and the two controls", 0, 0},
    {"controls", 0, OPTION_FLAG, NULL, "add the controls: stop at the first error; skip to the end",
     0, 0},
    {"peers", 0, OPTION_FLAG, NULL, "add Coco/R's and ANTLR's own recovery, where installed", 0, 0},
    {"broken", 0, OPTION_TEXT, "DIR", "score these files instead of planting errors", 0, 0},
    {"fixed", 0, OPTION_TEXT, "DIR", "their fixes, paired by name", 0, 0},
    {"cases", 0, OPTION_INTEGER, "N", "broken files to make (default 10000)", 1, MOST_CASES},
    PLANTING_OPTIONS,
    {"train", 0, OPTION_TEXT, "PATH",
     "valid files for +smart to learn from (default: the language's corpus)", 0, 0},
    {"folds", 0, OPTION_INTEGER, "N",
     "folds that keep a case's own file from its model (default 10)", 2, 100},
    {"format", 0, OPTION_TEXT, "NAME", "print the tables as text (the default), markdown or latex",
     0, 0},
    {"csv", 0, OPTION_TEXT, "FILE", "write a line for each case and back end", 0, 0},
    {"out", 0, OPTION_TEXT, "DIR", "write the report page, the record, the cases and every table",
     0, 0},
    {"examples", 0, OPTION_INTEGER, "N", "cases for the case browser (default 25)", 0, 10000},
    BASELINE_OPTIONS,
    {"threshold", 0, OPTION_REAL, "POINTS",
     "the smallest change worth reporting, in hundredths (default 0.5)", 0, 100},
    {0}};

const command command_recovery = {
    .name = "recovery",
    .operands = "LANG [PATH...]",
    .least_operands = 1,
    .most_operands = ANY_NUMBER_OF_OPERANDS,
    .summary = "score error recovery on planted errors or real mistakes",
    .description =
        "Plants errors in the valid files under PATH (without one, in the language's corpus and "
        "generated programs), or takes real mistakes from --broken, and scores every back end on "
        "the same cases. The same seed gives the same quality figures on any machine. The exit "
        "status is 1 only if a plug-in crashed, or if a figure is worse than in the baseline.",
    .example = "parsemark recovery microjava --all --out study\n"
               "parsemark recovery c --broken broken --fixed fixed --train fixed --all",
    .setting_groups = SETTINGS_LANGUAGE | SETTINGS_SCANNER | SETTINGS_BACKENDS | SETTINGS_SEED,
    .options = options,
    .run = run_recovery,
};
