/* libFuzzer's fork, merge and minimise modes pass their arguments through a shell unquoted, hide
 * timeouts and lose exit statuses. So each launch is one process, and we do the rest. */
#include "harness/fuzz/campaign/launch.h"

#include "bench/timer.h"
#include "harness/system/files.h"
#include "harness/system/process.h"
#include "support/random.h"

#include <stdio.h>

enum {
    /* For a large corpus and the symbols of a report; then the process counts as stuck. */
    GRACE_SECONDS = 1800,
    SEARCH_PATIENCE = 20, /* times the usual, for a back end that is held to a budget anyway */
    LONGEST_DERIVATION = 512
};

PM_PRINTF(3) static void add_word(pm_pool *pool, process_spec *spec, const char *format, ...) {
    pm_text word = pm_text_new(pool);
    va_list values;
    va_start(values, format);
    pm_text_vformat(&word, format, values);
    va_end(values);
    PM_PUSH(pool, &spec->words, word.data);
}

static uint32_t input_timeout(const campaign *self, const fuzz_target *target) {
    uint32_t seconds =
        self->settings.input_timeout * (target_searches(target) ? SEARCH_PATIENCE : 1);
    for (uint32_t i = 0; i < target->subjects.count; i++) {
        const session_backend *plugin = target->subjects.items[i]->plugin;
        seconds += plugin != NULL && plugin->command != NULL ? plugin->timeout_seconds : 0;
    }
    return seconds;
}

static process_spec common_spec(pm_pool *pool, const campaign *self, const fuzz_program *program,
                                const fuzz_target *target) {
    process_spec spec = {.timeout_seconds = GRACE_SECONDS + input_timeout(self, target)};
    add_word(pool, &spec, "%s", program->path);
    PM_APPEND(pool, &spec.words,
              fuzzer_options(pool, &self->plan, target, &self->settings, program->libraries));
    add_word(pool, &spec, OPTION_WHILE "%s", self->lifeline);
    add_word(pool, &spec, "-timeout=%u", input_timeout(self, target));
    toolchain_add_words(
        pool, &spec.words,
        "-handle_int=0 -handle_term=0 -exact_artifact_path=/dev/null -print_funcs=0");
    if (self->settings.is_bytes_only) {
        add_word(pool, &spec, OPTION_BYTES_ONLY);
    }
    return spec;
}

static void add_skipped(pm_pool *pool, const campaign *self, const fuzz_target *target,
                        process_spec *spec) {
    const char *path = campaign_work_file(pool, self, "skipped", target);
    pm_file hashes;
    if (file_try_read(pool, path, UINT32_MAX, &hashes) == NULL && hashes.size > 0) {
        add_word(pool, spec, OPTION_SKIP "%s", path);
    }
}

void launch_skip(pm_pool *pool, const campaign *self, const fuzz_target *target, pm_file input) {
    const uint64_t hash = input_hash(input.data, input.size);
    FILE *file = fopen(campaign_work_file(pool, self, "skipped", target), "abe");
    if (file != NULL) {
        fwrite(&hash, sizeof hash, 1, file);
        fclose(file);
    }
}

/* Our options replace the user's, which could send reports elsewhere or hide them. */
static launch run_once(pm_pool *pool, const campaign *self, process_spec spec, bool has_symbols) {
    const char *common = pm_format(pool, "color=never:symbolize=%d", has_symbols);
    pm_string_list environment = {0};
    PM_APPEND(pool, &environment, spec.environment);
    PM_PUSH(pool, &environment,
            pm_format(pool,
                      "ASAN_OPTIONS=%s:quarantine_size_mb=4:max_malloc_fill_size=0:malloc_context_"
                      "size=8:detect_leaks=%d",
                      common, !self->ignores_leaks));
    PM_PUSH(pool, &environment, pm_format(pool, "UBSAN_OPTIONS=%s:print_stacktrace=1", common));
    PM_PUSH(pool, &environment, pm_format(pool, "MSAN_OPTIONS=%s", common));
    PM_PUSH(pool, &environment, "LSAN_OPTIONS=");
    PM_PUSH(pool, &environment, "DEBUGINFOD_URLS=");
    spec.environment = environment;
    process_result result = {0};
    const double start = timer_now();
    const bool has_run = process_run(pool, &spec, &result);
    /* A plug-in may print any bytes. */
    for (size_t i = 0; i < result.output.length; i++) {
        if (result.output.data[i] == '\0') {
            result.output.data[i] = ' ';
        }
    }
    return (launch){.log = result.output.data,
                    .has_started = has_run && fuzz_log_has_started(result.output.data),
                    .has_failed = !has_run || result.exit_code != 0,
                    .seconds = timer_now() - start};
}

static launch run_process(pm_pool *pool, campaign *self, process_spec spec, bool has_symbols) {
    const launch first = run_once(pool, self, spec, has_symbols);
    if (!fuzz_log_leak_checker_failed(first.log)) {
        return first;
    }
    self->ignores_leaks = true;
    campaign_note(pool, self, "Leaks were not looked for: LeakSanitizer needs ptrace.");
    return run_once(pool, self, spec, has_symbols);
}

static const char *add_suspects(pm_pool *pool, campaign *self, process_spec *spec) {
    const char *path = pm_format(pool, "%s/suspects-%u", self->work, self->suspect_files++);
    add_word(pool, spec, OPTION_SUSPECTS "%s", path);
    return path;
}

static launch search_into(pm_pool *pool, campaign *self, const fuzz_target *target, double seconds,
                          slot *held, const char *corpus, pm_string_list options) {
    const uint32_t number = self->serial++;
    const char *examples = pm_format(pool, "%s/example-%u-", self->work, number);
    slot_clear(held, target->name);
    if (!folder_make(pool, corpus)) {
        return (launch){.log = "the folder of its corpus could not be made", .has_failed = true};
    }
    pm_random random = pm_random_new(self->settings.seed, number);
    process_spec spec = common_spec(pool, self, &self->program, target);
    spec.timeout_seconds += (uint32_t)seconds;
    add_skipped(pool, self, target, &spec);
    add_word(pool, &spec, OPTION_SECONDS "%.3f", seconds);
    add_word(pool, &spec, OPTION_SLOT "%s", held->path);
    add_word(pool, &spec, OPTION_EXAMPLES "%s", examples);
    const char *suspects = add_suspects(pool, self, &spec);
    add_word(pool, &spec, "-seed=%u", pm_random_below(&random, INT32_MAX) + 1); /* 0 is the clock */
    add_word(pool, &spec, "-max_len=%u",
             strcmp(target->check, CHECK_DERIVATIONS) == 0
                 ? PM_MIN(self->settings.max_length, LONGEST_DERIVATION)
                 : self->settings.max_length);
    if (target->dictionary != NULL) {
        add_word(pool, &spec, "-dict=%s", campaign_work_file(pool, self, "dictionary", target));
    }
    if (self->settings.is_bytes_only) {
        add_word(pool, &spec, "-len_control=100"); /* the default, without a custom mutator */
    }
    toolchain_add_words(pool, &spec.words,
                        "-entropic_scale_per_exec_time=1 -entropic_feature_frequency_threshold=32 "
                        "-print_final_stats=1 -close_fd_mask=3");
    add_word(pool, &spec, "-detect_leaks=0"); /* the driver looks for them */
    PM_APPEND(pool, &spec.words, options);
    add_word(pool, &spec, "%s", corpus); /* the first folder gets what is new */
    add_word(pool, &spec, "%s", campaign_work_file(pool, self, "seeds", target));
    launch search = run_process(pool, self, spec, options.count == 0);
    search.examples = examples;
    search.suspects = suspects;
    /* A plug-in that calls _exit(0) leaves no other sign. */
    search.has_failed = search.has_failed || strstr(search.log, "stat::") == NULL;
    return search;
}

launch launch_search(pm_pool *pool, campaign *self, const fuzz_target *target, double seconds,
                     slot *held) {
    return search_into(pool, self, target, seconds, held,
                       campaign_folder(pool, self, "corpus", target->name), (pm_string_list){0});
}

launch launch_mutant(pm_pool *pool, campaign *self, const fuzz_target *target, double seconds,
                     slot *held, uint32_t mutant) {
    const char *corpus = mutant == 0 ? campaign_work_file(pool, self, "seeds", target)
                                     : campaign_scratch_folder(pool, self);
    const char *options[] = {OPTION_PROCESSOR_TIME, pm_format(pool, OPTION_MUTANT "%u", mutant)};
    return corpus != NULL ? search_into(pool, self, target, seconds, held, corpus,
                                        (pm_string_list){options, 2, 2})
                          : (launch){.log = "TMPDIR has no room", .has_failed = true};
}

static launch run_files(pm_pool *pool, campaign *self, process_spec spec, pm_string_list paths,
                        bool has_symbols) {
    PM_APPEND(pool, &spec.words, paths);
    launch replay = run_process(pool, self, spec, has_symbols);
    for (const char *at = replay.log; replay.passed < paths.count; replay.passed++) {
        at = strstr(at, pm_format(pool, "Executed %s in ", paths.items[replay.passed]));
        if (at == NULL) {
            break;
        }
    }
    replay.has_failed = replay.has_failed || replay.passed < paths.count;
    return replay;
}

launch launch_replay(pm_pool *pool, campaign *self, const fuzz_target *target, pm_string_list paths,
                     replay_purpose purpose) {
    process_spec spec = common_spec(pool, self, &self->program, target);
    if (purpose != REPLAY_AS_SEARCHED) {
        add_word(pool, &spec, OPTION_THOROUGH);
    }
    if (purpose == REPLAY_TO_SHRINK) {
        add_word(pool, &spec, "-timeout=%u", (input_timeout(self, target) + 4) / 5);
        add_word(pool, &spec, "-close_fd_mask=3");
    }
    const char *suspects = purpose == REPLAY_TO_REPORT ? add_suspects(pool, self, &spec) : NULL;
    launch replay = run_files(pool, self, spec, paths, purpose == REPLAY_TO_REPORT);
    replay.suspects = suspects;
    return replay;
}

launch launch_replay_input(pm_pool *pool, campaign *self, const fuzz_target *target, pm_file input,
                           replay_purpose purpose) {
    const char *folder = campaign_scratch_folder(pool, self);
    const char *path = folder != NULL ? path_join(pool, folder, "input") : NULL;
    if (path == NULL || !file_write(pool, path, input.data, input.size)) {
        return (launch){.log = "the input could not be written", .has_failed = true};
    }
    return launch_replay(pool, self, target, (pm_string_list){&path, 1, 1}, purpose);
}

launch launch_survey(pm_pool *pool, campaign *self, const fuzz_target *target, pm_string_list paths,
                     const char *profile_prefix, double seconds) {
    process_spec spec = common_spec(pool, self, &self->surveyor, target);
    add_skipped(pool, self, target, &spec);
    add_word(pool, &spec, OPTION_SURVEY);
    add_word(pool, &spec, OPTION_SECONDS "%.3f", seconds);
    add_word(pool, &spec, "-close_fd_mask=3");
    /* With %m, a plug-in's library gets a file of its own. */
    PM_PUSH(pool, &spec.environment, pm_format(pool, "LLVM_PROFILE_FILE=%s%%m", profile_prefix));
    return run_files(pool, self, spec, paths, false);
}

launch launch_merge(pm_pool *pool, campaign *self, const fuzz_target *target, const char *control,
                    double seconds) {
    process_spec spec = common_spec(pool, self, &self->program, target);
    add_skipped(pool, self, target, &spec);
    add_word(pool, &spec, "-merge_control_file=%s", control);
    add_word(pool, &spec, OPTION_SECONDS "%.3f", seconds);
    toolchain_add_words(pool, &spec.words, OPTION_ABRUPT " -merge_inner=1 -close_fd_mask=3");
    return run_process(pool, self, spec, false);
}
