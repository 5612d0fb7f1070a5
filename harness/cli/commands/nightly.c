#include "harness/cli/commands.h"
#include "harness/nightly/closing.h"
#include "harness/nightly/job.h"
#include "harness/nightly/slurm.h"
#include "harness/store/publishing.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/process.h"

#include <math.h>
#include <unistd.h>

static const double LEAST_FUZZ_SHARE = 0.1;

static exit_status publish(const night *self, const arguments *given) {
    return publish_report(self->pool, self->plan.store, self->name, self->plan.report,
                          option_given(given, "json"), true);
}

/* Fuzzing shares what the other jobs have left of the night. */
static double fuzz_seconds_for(const night *self, job_index next) {
    double spent = 0;
    uint32_t fuzzers = 0;
    uint32_t due = 0;
    for (job_index job = 0; job < self->plan.jobs.count; job++) {
        const bool is_fuzzer = self->plan.jobs.items[job].kind == JOB_FUZZ;
        const bool is_to_come = job >= next && night_job_is_due(self, job);
        spent += is_to_come ? 0 : night_outcome(self, job).seconds;
        fuzzers += is_fuzzer;
        due += is_fuzzer && is_to_come;
    }
    const double least = self->plan.seconds * LEAST_FUZZ_SHARE / PM_MAX(fuzzers, 1);
    return fmax(fmax((self->plan.seconds - spent) / PM_MAX(due, 1), least), 1);
}

static exit_status run_here(const night *self, const arguments *given) {
    static const char *const outcomes[] = {"all is well", "found something", "could not run: "};
    job_catch_interruptions();
    for (job_index job = 0; job < self->plan.jobs.count; job++) {
        if (!night_job_is_due(self, job)) {
            continue;
        }
        const job_setting setting = {self->plan.store, (uint32_t)given->settings.jobs,
                                     fuzz_seconds_for(self, job)};
        say_note("job %u of %u: %s", job + 1, self->plan.jobs.count, job_title(self, job));
        const job_outcome outcome = job_run(self, job, setting);
        if (job_was_interrupted()) {
            say_error("the night was interrupted; the same command resumes it");
            return EXIT_COULD_NOT_RUN;
        }
        say_note("%s, after %.0f s: %s%s", job_title(self, job), outcome.seconds,
                 outcomes[outcome.status], outcome.problem);
    }
    return night_close(self) ? publish(self, given) : EXIT_COULD_NOT_RUN;
}

static exit_status report_submission(const night *self, const arguments *given,
                                     slurm_jobs submitted) {
    if (!option_given(given, "wait")) {
        if (option_given(given, "json")) {
            print_json(json_pack("{ss ss? ss}", "night", self->name, "array_job", submitted.array,
                                 "merge_job", submitted.merge));
        } else {
            printf("Submitted the night %s. Slurm's job %s will write its report.\n", self->name,
                   submitted.merge);
        }
        return EXIT_ALL_WELL;
    }
    say_note("waiting for Slurm's job %s", submitted.merge);
    for (unsigned pause = 1; slurm_is_at_work(self); pause = PM_MIN(pause + 1, 60)) {
        sleep((pause + 3) / 4);
    }
    const char *unfinished = night_unfinished(self->pool, self->plan.store);
    if (unfinished != NULL && strcmp(unfinished, self->name) == 0) {
        say_error("Slurm's merge step did not finish; its log is in %s, and the same command "
                  "resumes the night",
                  self->folder);
        return EXIT_COULD_NOT_RUN;
    }
    return publish(self, given);
}

/* The unfinished night if it can go on, or else a new one. */
static night *choose_night(pm_pool *pool, const arguments *given, const night_plan *plan) {
    const char *name = night_unfinished(pool, plan->store);
    night *last = name != NULL ? night_open(pool, plan->store, name) : NULL;
    if (last == NULL) {
        return night_begin(pool, plan);
    }
    if (slurm_is_at_work(last)) {
        say_error("the night %s is still in Slurm's queue; wait for it, or end it with scancel",
                  name);
        return NULL;
    }
    const char *obstacle =
        option_given(given, "restart") ? "--restart was given" : night_cannot_resume(last, plan);
    if (obstacle == NULL) {
        say_note("resuming the night %s", name);
        return last;
    }
    say_note("the unfinished night %s is closed as it stands, because %s", name, obstacle);
    return night_close(last) ? night_begin(pool, plan) : NULL;
}

static exit_status show_plan(pm_pool *pool, const arguments *given, const night_plan *plan) {
    json_t *planned = plan_to_json(pool, plan);
    if (planned == NULL) {
        return EXIT_COULD_NOT_RUN;
    }
    if (option_given(given, "json")) {
        print_json(json_incref(planned));
        return EXIT_ALL_WELL;
    }
    pm_text out = pm_text_new(pool);
    for (uint32_t i = 0; i < plan->jobs.count; i++) {
        const planned_job *job = &plan->jobs.items[i];
        pm_string_list words = {0};
        PM_APPEND(pool, &words, job->operands);
        PM_APPEND(pool, &words, job->options);
        pm_text_format(&out, "parsemark %s", job_kind_name(job->kind));
        for (uint32_t word = 0; word < words.count; word++) {
            pm_text_add_char(&out, ' ');
            add_harmless(&out, shell_quote(pool, words.items[word]));
        }
        pm_text_add_char(&out, '\n');
    }
    fputs(out.data, stdout);
    return EXIT_ALL_WELL;
}

static exit_status run_slurm_step(pm_pool *pool, const arguments *given) {
    const char *name = option_text(given, "night", NULL);
    if (name == NULL || option_given(given, "task") == option_given(given, "merge")) {
        say_error("--night goes with either --task or --merge, in the scripts that --slurm writes");
        return EXIT_COULD_NOT_RUN;
    }
    const night *self = night_open(pool, settings_store(&given->settings), name);
    if (self != NULL && option_given(given, "task")) {
        return slurm_run_task(self, (job_index)option_integer(given, "task", 0));
    }
    return self != NULL && night_lock_store(pool, self->plan.store, true) && night_close(self)
               ? publish(self, given)
               : EXIT_COULD_NOT_RUN;
}

static exit_status run_nightly(pm_pool *pool, const arguments *given) {
    if (option_given(given, "night") || option_given(given, "task") ||
        option_given(given, "merge")) {
        return run_slurm_step(pool, given);
    }
    const night_settings settings = {
        .shared = &given->settings,
        .config_path = given->operands.count > 0 ? given->operands.items[0] : NULL,
        .report = option_text(given, "out", NULL),
        .duration = option_text(given, "time", NULL),
        .is_quick = option_given(given, "quick")};
    night_plan plan;
    if (!plan_make(pool, &settings, &plan)) {
        return EXIT_COULD_NOT_RUN;
    }
    if (option_given(given, "dry-run")) {
        return show_plan(pool, given, &plan);
    }
    if (option_given(given, "accept")) {
        return night_accept(pool, plan.store, option_given(given, "json"));
    }
    pm_pool *lock = pm_pool_child(pool);
    const bool is_ready = stores_open(lock, plan.store, STORE_WRITE) != NULL &&
                          folder_make(pool, plan.report) &&
                          night_lock_store(lock, plan.store, false);
    const night *self = is_ready ? choose_night(pool, given, &plan) : NULL;
    if (self == NULL) {
        return EXIT_COULD_NOT_RUN;
    }
    if (option_given(given, "slurm") && !slurm_is_installed(pool)) {
        say_note("there is no sbatch, so the jobs run on this machine");
    } else if (option_given(given, "slurm")) {
        slurm_jobs submitted;
        const bool is_submitted = slurm_submit(self, plan.slurm_options, &submitted);
        pm_pool_delete(lock); /* the merge step needs it */
        return is_submitted ? report_submission(self, given, submitted) : EXIT_COULD_NOT_RUN;
    }
    return run_here(self, given);
}

static const option_spec options[] = {
    {"time", '\0', OPTION_TEXT, "DURATION", "for the whole night: 90, 45m, 6h (default 15m)", 0, 0},
    {"quick", '\0', OPTION_FLAG, NULL, "a trial run, with small inputs and little fuzzing", 0, 0},
    {"out", '\0', OPTION_TEXT, "DIR", "where the report goes (default parsemark-report)", 0, 0},
    {"dry-run", '\0', OPTION_FLAG, NULL, "check the configuration, and show the jobs", 0, 0},
    {"accept", '\0', OPTION_FLAG, NULL,
     "run nothing, and take the last night for good, regressions and all", 0, 0},
    {"restart", '\0', OPTION_FLAG, NULL, "start anew rather than resume an interrupted night", 0,
     0},
    {"slurm", '\0', OPTION_FLAG, NULL, "submit the jobs as a Slurm array, with a merge step", 0, 0},
    {"wait", '\0', OPTION_FLAG, NULL, "with --slurm: wait for the night, and end with its status",
     0, 0},
    {"night", '\0', OPTION_TEXT, "NAME", "in Slurm's scripts: the night to work on", 0, 0},
    {"task", '\0', OPTION_INTEGER, "N", "in Slurm's scripts: run this job of it", 0, UINT32_MAX},
    {"merge", '\0', OPTION_FLAG, NULL, "in Slurm's scripts: merge, and write the report", 0, 0},
    {0}};

const command command_nightly = {
    .name = "nightly",
    .operands = "[CONFIG]",
    .most_operands = 1,
    .summary = "time, score and fuzz, compare with the last good night, and report",
    .description =
        "CONFIG is parsemark.conf unless given; without one, every built-in language is run. It "
        "has `key = value` lines, and a heading for each language: [json], [my.atg], or a name "
        "with "
        "`grammar = FILE` under it. An interrupted night resumes. The exit status is 1 for a "
        "regression or a finding, and 2 if a job could not run.",
    .more_help = config_keys_help,
    .example = "parsemark nightly --quick\n"
               "parsemark nightly ci/parsemark.conf --time 6h --slurm",
    .options = options,
    .run = run_nightly};
