#include "harness/nightly/job.h"

#include "bench/timer.h"
#include "harness/store/recording.h"
#include "harness/system/files.h"
#include "harness/system/locks.h"
#include "harness/system/output.h"
#include "harness/system/process.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>
#include <xxhash.h>

/* Not under TMPDIR, which a scheduler may set for each job. */
#define MACHINE_LOCK "/tmp/parsemark-timing.lock"

enum {
    SPARE_SECONDS = 3 * 3600, /* beyond its fuzzing, a job that takes longer has hung */
    POLL_MICROSECONDS = 200000,
    LONGEST_PROBLEM = 500
};

static volatile sig_atomic_t is_interrupted;

static void note_interruption(int number) {
    (void)number;
    is_interrupted = 1;
}

void job_catch_interruptions(void) {
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < PM_COUNT_OF(numbers); i++) {
        struct sigaction before;
        /* One that is ignored, as under nohup, stays so. */
        if (sigaction(numbers[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN) {
            sigaction(numbers[i], &(struct sigaction){.sa_handler = note_interruption}, NULL);
        }
    }
}

bool job_was_interrupted(void) {
    return is_interrupted != 0;
}

const char *job_title(const night *of, job_index job) {
    const planned_job *planned = &of->plan.jobs.items[job];
    return pm_format(of->pool, "%s %s", job_kind_name(planned->kind), planned->language);
}

static bool has_good_night(pm_pool *pool, const night *of, const planned_job *job) {
    const char *problem = NULL;
    store *results = store_open(pool, of->plan.store, STORE_READ, &problem);
    stored_baseline_list all = {0};
    const stored_run like = {
        .kind = job_kind_name(job->kind), .language = job->language, .machine = ""};
    /* An unreadable store is left for the job itself to report. */
    return results == NULL || !store_list_baselines(results, pool, &all) ||
           baselines_find(all, LAST_GOOD_NIGHT, &like) != NULL;
}

static pm_string_list command_of(pm_pool *pool, const night *of, const planned_job *job,
                                 job_setting setting) {
    pm_string_list words = {0};
    PM_PUSH(pool, &words, own_program(pool));
    PM_PUSH(pool, &words, job_kind_name(job->kind));
    PM_PUSH(pool, &words, pm_format(pool, "--store=%s", setting.store));
    PM_PUSH(pool, &words, pm_format(pool, "--jobs=%u", setting.cores));
    PM_APPEND(pool, &words, job->options);
    if (job->kind == JOB_FUZZ) {
        PM_PUSH(pool, &words, pm_format(pool, "--time=%.1f", setting.fuzz_seconds));
        /* A new seed each night, so that the fuzzer tries other inputs. */
        PM_PUSH(pool, &words,
                pm_format(pool, "--seed=%u", XXH32(of->name, strlen(of->name), 0) / 2));
    } else {
        PM_PUSH(pool, &words, pm_format(pool, "--save=%s", night_baseline_name(pool, of->name)));
        if (has_good_night(pool, of, job)) {
            PM_PUSH(pool, &words, "--against=" LAST_GOOD_NIGHT);
            PM_PUSH(pool, &words, pm_format(pool, "--baselines=%s", of->plan.store));
            PM_APPEND(pool, &words, job->comparing);
        }
    }
    PM_PUSH(pool, &words, "--");
    PM_APPEND(pool, &words, job->operands);
    return words;
}

/* Timing has the machine to itself, whichever night or Slurm task the other jobs belong to. */
static void wait_for_machine(pm_pool *pool, const night *of, job_index job) {
    const char *named = getenv("PARSEMARK_MACHINE_LOCK");
    const char *path = named != NULL && named[0] != '\0' ? named : MACHINE_LOCK;
    const lock_mode mode = of->plan.jobs.items[job].kind == JOB_BENCH ? LOCK_ALONE : LOCK_TOGETHER;
    for (bool is_told = false; !is_interrupted; is_told = true) {
        pm_pool *attempt = pm_pool_child(pool);
        const lock_outcome outcome = lock_take(attempt, path, mode, false);
        if (outcome == LOCK_UNAVAILABLE) {
            say_note("cannot lock %s (%s), so another night's jobs may run beside this one", path,
                     strerror(errno));
        }
        if (outcome != LOCK_BUSY) {
            return;
        }
        pm_pool_delete(attempt);
        if (!is_told) {
            say_note("%s waits for another job on this machine", job_title(of, job));
        }
        usleep(POLL_MICROSECONDS);
    }
}

/* The first error that it printed, or else its last line. */
static const char *problem_in(pm_pool *pool, const char *log_path) {
    pm_file log;
    if (file_try_read(pool, log_path, PTRDIFF_MAX / 2, &log) != NULL) {
        return "it left no log";
    }
    const char *line = log.data;
    for (const char *at = log.data; *at != '\0'; at += strspn(at, "\n")) {
        line = at;
        at += strcspn(at, "\n");
        if (line != log.data &&
            memmem(line, (size_t)(at - line), "error: ", strlen("error: ")) != NULL) {
            break;
        }
    }
    line += pm_starts_with(line, "parsemark: error: ") ? strlen("parsemark: error: ") : 0;
    return pm_copy_string(pool, line, PM_MIN(strcspn(line, "\n"), (size_t)LONGEST_PROBLEM));
}

static uint32_t stored_runs_of(pm_pool *pool, const night *of, const planned_job *job,
                               const char *folder) {
    const char *problem = NULL;
    store *results = store_open(pool, folder, STORE_READ, &problem);
    stored_run_list runs = {0};
    if (results != NULL) {
        store_list_runs(results, pool,
                        (run_filter){.kind = job_kind_name(job->kind),
                                     .language = job->language,
                                     .night = of->name},
                        &runs);
    }
    return runs.count;
}

static job_outcome run_logged(pm_pool *pool, const night *of, job_index job, job_setting setting,
                              int log) {
    const planned_job *planned = &of->plan.jobs.items[job];
    const pm_string_list words = command_of(pool, of, planned, setting);
    for (uint32_t i = 0; i < words.count; i++) {
        dprintf(log, "%s%c", shell_quote(pool, words.items[i]), i + 1 < words.count ? ' ' : '\n');
    }
    const uint32_t runs_before = stored_runs_of(pool, of, planned, setting.store);
    const double began = timer_now();
    const process_spec spec = {
        .words = words,
        .timeout_seconds = (uint32_t)PM_MIN(1.5 * setting.fuzz_seconds + SPARE_SECONDS, UINT32_MAX),
        .supervision = &(process_supervision){log, &is_interrupted}};
    process_result result;
    if (!process_run(pool, &spec, &result)) {
        return (job_outcome){true, EXIT_COULD_NOT_RUN, 0,
                             pm_format(of->pool, "%s", result.output.data)};
    }
    job_outcome outcome = {!is_interrupted, EXIT_COULD_NOT_RUN, timer_now() - began, ""};
    if (result.timed_out) {
        outcome.problem = "it ran for hours longer than planned, and was stopped";
    } else if (result.signal != 0) {
        outcome.problem =
            pm_format(of->pool, "it was ended by a signal: %s", strsignal(result.signal));
    } else if (result.exit_code >= EXIT_COULD_NOT_RUN ||
               stored_runs_of(pool, of, planned, setting.store) == runs_before) {
        /* A plug-in that exits or hangs ends its job before anything is stored. */
        outcome.problem = problem_in(of->pool, night_job_path(of, job, "log"));
    } else {
        outcome.status = (exit_status)result.exit_code;
    }
    return outcome;
}

job_outcome job_run(const night *of, job_index job, job_setting setting) {
    pm_pool *pool = pm_pool_child(of->pool);
    job_outcome outcome = {false, EXIT_COULD_NOT_RUN, 0, ""};
    wait_for_machine(pool, of, job);
    const char *log_path = night_job_path(of, job, "log");
    const int log =
        is_interrupted ? -1 : open(log_path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (log >= 0) {
        setenv("PARSEMARK_NIGHT", of->name, 1);
        outcome = run_logged(pool, of, job, setting, log);
        close(log);
    } else if (!is_interrupted) {
        outcome.has_ended = true;
        outcome.problem = pm_format(of->pool, "cannot write %s: %s", log_path, strerror(errno));
    }
    if (outcome.has_ended) {
        night_set_outcome(of, job, outcome);
    }
    pm_pool_delete(pool);
    return outcome;
}
