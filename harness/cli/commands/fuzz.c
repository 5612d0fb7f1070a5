#include "harness/fuzz/fuzz.h"
#include "harness/cli/commands.h"
#include "harness/cli/job_options.h"
#include "harness/cli/tables.h"
#include "harness/fuzz/oss_fuzz/export.h"
#include "harness/fuzz/proof/mutation_score.h"
#include "harness/fuzz/proof/self_test.h"
#include "harness/fuzz/target/protocol.h"
#include "harness/peers/peers.h"
#include "harness/session/validity.h"
#include "harness/store/report_files.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "reports/fuzz/fuzz_report.h"
#include "reports/fuzz/mutation_report.h"
#include "reports/validity/validity_report.h"

static bool options_fit(const arguments *given, bool is_readers) {
    static const char *const of_languages[] = {"backend", "plugin",    "command",
                                               "peers",   "self-test", "trace"};
    for (size_t i = 0; i < PM_COUNT_OF(of_languages); i++) {
        if (is_readers && option_given(given, of_languages[i])) {
            say_error("--%s goes with a language, and not with " FUZZ_READERS, of_languages[i]);
            return false;
        }
    }
    if (option_given(given, "replay") + option_given(given, "self-test") +
            option_given(given, "export") >
        1) {
        say_error("choose one of --replay, --self-test and --export");
        return false;
    }
    if (option_given(given, "mutants") &&
        (!option_given(given, "self-test") || option_given(given, "fault"))) {
        say_error("--mutants goes with --self-test, and takes the place of --fault");
        return false;
    }
    const char *sanitizer = option_text(given, "sanitizer", "address");
    if (strcmp(sanitizer, "address") != 0 && strcmp(sanitizer, "memory") != 0) {
        say_error("--sanitizer takes address or memory, not \"%s\"", sanitizer);
        return false;
    }
    return true;
}

static bool read_settings(pm_pool *pool, const session *run, const arguments *given,
                          fuzz_settings *settings) {
    *settings = fuzz_settings_read(pool, run, given);
    settings->seconds = option_real(
        given, "time", option_given(given, "mutants") ? MUTANT_SECONDS : settings->seconds);
    settings->max_length = (uint32_t)option_integer(given, "max-length", settings->max_length);
    settings->input_timeout = (uint32_t)option_integer(given, "timeout", settings->input_timeout);
    settings->sanitizer =
        strcmp(option_text(given, "sanitizer", ""), "memory") == 0 ? FUZZ_MEMORY : FUZZ_ADDRESS;
    settings->step_factor = (uint32_t)option_integer(given, "step-factor", settings->step_factor);
    settings->has_seeds = !option_given(given, "no-seeds");
    settings->is_bytes_only = option_given(given, "bytes-only");
    settings->measures_coverage = !option_given(given, "no-coverage");
    settings->is_part = false;
    settings->source = option_text(given, "source", NULL);
    settings->targets = option_texts(pool, given, "target");
    settings->without = option_texts(pool, given, "without");
    settings->seed_paths = operands_from(given, 1);
    return run == NULL || inputs_read(pool, run->lang, settings->seed_paths, &settings->seeds);
}

static bool write_evidence(pm_pool *pool, json_t *record, const char *folder) {
    const pm_text html = fuzz_report_page(pool, record);
    const pm_text junit = fuzz_report_junit(pool, record);
    return json_file_write(pool, path_join(pool, folder, "fuzz.json"), record) &&
           file_write(pool, path_join(pool, folder, "index.html"), html.data, html.length) &&
           file_write(pool, path_join(pool, folder, "junit.xml"), junit.data, junit.length) &&
           json_file_write(pool, path_join(pool, folder, "fuzz.sarif"),
                           fuzz_report_sarif(pool, record, path_resolved(pool, ".")));
}

static void print_record(pm_pool *pool, const arguments *given, json_t *record) {
    const table_format format = terminal_format();
    pm_text out = pm_text_new(pool);
    if (option_given(given, "json")) {
        print_json(json_incref(record));
    } else if (option_given(given, "replay")) {
        fuzz_report_write_replay(record, &out);
    } else if (option_given(given, "mutants")) {
        mutation_report_write(record, format, &out);
    } else if (option_given(given, "self-test")) {
        fuzz_report_write_self_test(record, format, &out);
    } else {
        fuzz_report_write(record, validity_write(record, format, &out), &out);
    }
    fputs(out.data, stdout);
    fuzz_say_errors(pool, record);
}

static exit_status run_on(pm_pool *pool, const session *run, const arguments *given) {
    fuzz_settings settings;
    const char *folder = option_text(given, "out", NULL);
    if (!read_settings(pool, run, given, &settings) ||
        (folder != NULL && !folder_make(pool, folder))) {
        return EXIT_COULD_NOT_RUN;
    }
    if (option_given(given, "export") && run != NULL && run->lang->host != NULL) {
        say_error(
            "an exported fuzzer cannot take the host scanner along; choose another --scanner");
        return EXIT_COULD_NOT_RUN;
    }
    if (option_given(given, "export")) {
        return fuzz_export(pool, run, settings, option_text(given, "export", NULL))
                   ? EXIT_ALL_WELL
                   : EXIT_COULD_NOT_RUN;
    }
    const bool is_self_test = option_given(given, "self-test");
    const char *replayed = option_text(given, "replay", NULL);
    const bool is_campaign = !is_self_test && replayed == NULL;
    recording kept;
    if (is_campaign && !recording_begin(pool, &given->settings, baseline_settings_read(given),
                                        "fuzz", run, &kept)) {
        return EXIT_COULD_NOT_RUN;
    }
    const uint32_t mutants = (uint32_t)option_integer(given, "mutants", 0);
    json_t *record = mutants > 0 ? fuzz_mutation_score(pool, run, settings, mutants)
                     : is_self_test
                         ? fuzz_self_test(pool, run, settings, option_texts(pool, given, "fault"))
                     : replayed != NULL ? fuzz_replay(pool, run, settings, replayed)
                                        : fuzz_run(pool, run, settings);
    if (record == NULL) {
        return EXIT_COULD_NOT_RUN;
    }
    if (is_campaign && run != NULL) {
        validity_set(pool, record, validity_assess(pool, run, settings.seeds, NULL));
    }
    print_record(pool, given, record);
    exit_status status = is_self_test ? fuzz_self_test_status(record) : fuzz_status(record);
    if (is_campaign) {
        status = recording_finish(&kept, record, status);
    }
    return folder == NULL || write_evidence(pool, record, folder) ? status : EXIT_COULD_NOT_RUN;
}

/* They write the seeds. The other back ends run in the fuzzer alone, and are compiled for that. */
static bool load_scanner_and_referee(pm_pool *pool, session *run) {
    session needed = *run;
    needed.backends.count = 0;
    for (uint32_t i = 0; i < run->backends.count && needed.backends.count == 0; i++) {
        session_backend *who = &run->backends.items[i];
        if (who->strategy != NULL && who->fit.level == PM_FIT_EXACT) {
            needed.backends = (backend_list){who, 1, 1};
        }
    }
    const bool is_loaded = session_load(pool, &needed);
    run->scanner = needed.scanner;
    if (is_loaded) {
        session_study_plugins(pool, run);
    }
    return is_loaded;
}

static exit_status run_fuzz(pm_pool *pool, const arguments *given) {
    const bool is_readers = strcmp(given->operands.items[0], FUZZ_READERS) == 0;
    if (!options_fit(given, is_readers)) {
        return EXIT_COULD_NOT_RUN;
    }
    if (is_readers) {
        return run_on(pool, NULL, given);
    }
    const language *lang = language_open(pool, &given->settings, given->operands.items[0]);
    if (lang != NULL && option_given(given, "mutants") && lang->settings.backends.count == 0) {
        language *widened = pm_pool_copy(pool, lang, 1, sizeof *lang);
        widened->settings.backends = mutation_score_backends(pool, lang);
        lang = widened;
    }
    session run;
    const bool has_peers = option_given(given, "peers");
    if (lang == NULL || !session_select(pool, lang, DEFAULT_MAIN_BACKENDS, &run) ||
        !(has_peers ? session_load(pool, &run) : load_scanner_and_referee(pool, &run))) {
        return EXIT_COULD_NOT_RUN;
    }
    if (has_peers) {
        peers_join(pool, &run, PEERS_AS_ORACLES);
    }
    return run_on(pool, &run, given);
}

static const option_spec options[] = {
    {"time", '\0', OPTION_REAL, "SECONDS",
     "how long to fuzz, all targets together; with --self-test, for each fault (default 60)", 0.1,
     1e8},
    {"out", '\0', OPTION_TEXT, "DIR", "write index.html, fuzz.json, junit.xml and fuzz.sarif there",
     0, 0},
    {"target", '\0', OPTION_TEXT, "NAME",
     "run only this one: a back end, agreement, derivations, scanners or a reader (repeatable)", 0,
     0},
    {"without", '\0', OPTION_TEXT, "NAME", "leave this back end out of agreement and derivations",
     0, 0},
    {"peers", '\0', OPTION_FLAG, NULL, "add Bison, byacc, Lemon, Coco/R, flex and re2c as oracles",
     0, 0},
    {"replay", '\0', OPTION_TEXT, "PATH",
     "run the targets on this file or folder, and show their logs", 0, 0},
    {"sanitizer", '\0', OPTION_TEXT, "NAME",
     "address (the default, with UBSan and leaks) or memory", 0, 0},
    {"max-length", '\0', OPTION_INTEGER, "BYTES",
     "the longest input to try (default 4096; readers 512)", 1, 1 << 24},
    {"timeout", '\0', OPTION_INTEGER, "SECONDS", "when one input counts as a hang (default 5)", 1,
     100000},
    {"step-factor", '\0', OPTION_INTEGER, "N",
     "allow N times the steps, for a parser that is not linear", 1, 1e6},
    {"trace", '\0', OPTION_FLAG, NULL, "fuzz the back ends as `parse --trace` generates them", 0,
     0},
    {"bytes-only", '\0', OPTION_FLAG, NULL, "plain libFuzzer, without the grammar's help", 0, 0},
    {"no-seeds", '\0', OPTION_FLAG, NULL, "start from the store's corpus alone", 0, 0},
    {"no-coverage", '\0', OPTION_FLAG, NULL, "skip the second build, for llvm-cov", 0, 0},
    {"self-test", '\0', OPTION_FLAG, NULL,
     "plant faults in separate builds, and time the search for each", 0, 0},
    {"fault", '\0', OPTION_TEXT, "NAME", "with --self-test, plant only this one (repeatable)", 0,
     0},
    {"mutants", '\0', OPTION_INTEGER, "N",
     "with --self-test, score the oracles on N mechanical mutants of the runtime instead; --time "
     "is "
     "then processor time for each (default 2)",
     1, MOST_MUTANTS},
    {"export", '\0', OPTION_TEXT, "DIR", "write the targets' sources and a build.sh for OSS-Fuzz",
     0, 0},
    {"source", '\0', OPTION_TEXT, "DIR", "parsemark's source tree, for `fuzz readers`", 0, 0},
    {0}};

const command command_fuzz = {
    .name = "fuzz",
    .operands = "LANG [PATH...]",
    .least_operands = 1,
    .most_operands = ANY_NUMBER_OF_OPERANDS,
    .summary = "search for crashes and disagreements with libFuzzer",
    .description =
        "Fuzzes each back end under AddressSanitizer and UndefinedBehaviorSanitizer, with a "
        "mutator "
        "that knows the grammar. It checks trees, diagnostics, repairs and step counts, that the "
        "back ends agree, and that all scanners give the same tokens. The corpus, generated "
        "programs "
        "and each PATH are the seeds. Findings are grouped, minimised and kept in the store with "
        "the "
        "command that reproduces them, and make the exit status 1; later runs mark them known or "
        "fixed. For a --plugin or --command, each cause for which it differs from the grammar is "
        "one finding. "
        "`readers` as LANG fuzzes parsemark's own readers of grammars and files.",
    .example = "parsemark fuzz microjava --time 600 --out fuzz-report\n"
               "parsemark fuzz json -b rd-plain --plugin my_parser.c --json\n"
               "parsemark fuzz lua --command 'luac5.4 -p {}' --deviations accepted.txt\n"
               "parsemark fuzz microjava --self-test",
    .setting_groups = SETTINGS_LANGUAGE | SETTINGS_SCANNER | SETTINGS_BACKENDS | SETTINGS_SEED,
    .options = options,
    .run = run_fuzz};
