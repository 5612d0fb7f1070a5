#include "harness/nightly/slurm.h"

#include "harness/build/toolchain.h"
#include "harness/nightly/job.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/process.h"

#include <errno.h>
#include <unistd.h>

enum {
    PATIENCE_SECONDS = 300,
    SPARE_MINUTES = 180 /* of a job, beyond its fuzzing */
};

bool slurm_is_installed(pm_pool *pool) {
    return process_find(pool, "sbatch") != NULL;
}

/* No #SBATCH line is written, and sbatch reads none after the first command, so that no name can
 * become an option. */
static const char *write_script(const night *self, const char *name, const char *step) {
    pm_pool *pool = self->pool;
    const char *text =
        pm_format(pool, "#!/bin/sh\nset -e\ncd %s\nexec %s nightly %s %s %s\n",
                  shell_quote(pool, path_resolved(pool, ".")), shell_quote(pool, own_program(pool)),
                  shell_quote(pool, pm_format(pool, "--store=%s", self->plan.store)),
                  shell_quote(pool, pm_format(pool, "--night=%s", self->name)), step);
    const char *path = path_join(pool, path_resolved(pool, self->folder), name);
    return file_write(pool, path, text, strlen(text)) ? path : NULL;
}

/* In such a pattern `%` starts a field, and a backslash turns all fields off. */
static const char *output_option(const night *self, const char *name) {
    const char *folder = path_resolved(self->pool, self->folder);
    if (strchr(folder, '\\') != NULL) {
        return "--output=/dev/null";
    }
    pm_text option = pm_text_new(self->pool);
    pm_text_add(&option, "--output=");
    for (const char *at = folder; *at != '\0'; at++) {
        pm_text_add_repeated(&option, *at, *at == '%' ? 2 : 1);
    }
    pm_text_format(&option, "/%s", name);
    return option.data;
}

static double fuzz_share(const night *self) {
    uint32_t fuzzers = 0;
    for (uint32_t i = 0; i < self->plan.jobs.count; i++) {
        fuzzers += self->plan.jobs.items[i].kind == JOB_FUZZ;
    }
    return self->plan.seconds / PM_MAX(fuzzers, 1);
}

/* A cluster's own defaults are often a few minutes and a gigabyte. */
static pm_string_list default_limits(const night *self, pm_string_list options) {
    bool has_time = getenv("SBATCH_TIMELIMIT") != NULL;
    bool has_memory = getenv("SBATCH_MEM_PER_NODE") != NULL || getenv("SBATCH_MEM_PER_CPU") != NULL;
    for (uint32_t i = 0; i < options.count; i++) {
        const char *option = options.items[i];
        has_time |= pm_starts_with(option, "--time=") || pm_starts_with(option, "-t");
        has_memory |= pm_starts_with(option, "--mem=") || pm_starts_with(option, "--mem-per-");
    }
    pm_string_list limits = {0};
    if (!has_time) {
        const double minutes = 1.5 * fuzz_share(self) / 60;
        PM_PUSH(self->pool, &limits, pm_format(self->pool, "--time=%.0f", minutes + SPARE_MINUTES));
        /* With this, a partition that allows less gives what it can. */
        PM_PUSH(self->pool, &limits, pm_format(self->pool, "--time-min=%.0f", minutes + 1));
    }
    if (!has_memory) {
        PM_PUSH(self->pool, &limits, "--mem-per-cpu=4G");
    }
    return limits;
}

/* The first line that is `id` or `id;cluster`, with `_` for an array in the queue; or NULL. */
static const char *job_in(pm_pool *pool, const char *output) {
    for (const char *line = output; *line != '\0'; line += strspn(line, "\n")) {
        const size_t digits = strspn(line, "0123456789");
        const size_t length = strcspn(line, "\n");
        if (digits > 0 && digits == strcspn(line, ";_\n")) {
            return pm_copy_string(pool, line, length);
        }
        line += length;
    }
    return NULL;
}

static const char *id_of(pm_pool *pool, const char *job) {
    return pm_copy_string(pool, job, strcspn(job, ";"));
}

/* A job is known only to the cluster that took it. */
static void add_cluster_of(pm_pool *pool, const char *job, pm_string_list *words) {
    const char *cluster = strchr(job, ';');
    if (cluster != NULL) {
        PM_PUSH(pool, words, pm_format(pool, "--clusters=%s", cluster + 1));
    }
}

/* Returns `id` or `id;cluster`. */
static const char *submit(const night *self, pm_string_list options, pm_string_list own,
                          const char *script) {
    pm_pool *pool = self->pool;
    for (pm_string_list limits = default_limits(self, options);; limits.count = 0) {
        process_spec spec = {.timeout_seconds = PATIENCE_SECONDS};
        toolchain_add_words(pool, &spec.words, "sbatch --parsable --chdir=/");
        PM_APPEND(pool, &spec.words, limits);
        PM_APPEND(pool, &spec.words, options);
        PM_APPEND(pool, &spec.words, own);
        PM_PUSH(pool, &spec.words, script);
        process_result result;
        const bool has_run = process_run(pool, &spec, &result);
        const char *job =
            has_run && result.exit_code == 0 ? job_in(pool, result.output.data) : NULL;
        if (job != NULL) {
            return job;
        }
        /* After any other failure the job may have been taken. */
        const bool is_about_limits = has_run && !result.timed_out &&
                                     (strcasestr(result.output.data, "memory") != NULL ||
                                      strcasestr(result.output.data, "limit") != NULL);
        if (limits.count == 0 || !is_about_limits) {
            say_error("sbatch did not take the night; without --slurm it runs here. sbatch "
                      "said:\n%.2000s",
                      result.output.data);
            return NULL;
        }
        say_note("sbatch refused the usual limits of time and memory, so the cluster's own are "
                 "tried; `slurm = --time=...` and `slurm = --mem=...` set others");
    }
}

static bool note_jobs(const night *self, const char *ids) {
    return file_write(self->pool, path_join(self->pool, self->folder, "slurm-jobs"), ids,
                      strlen(ids));
}

bool slurm_submit(const night *self, pm_string_list options, slurm_jobs *submitted) {
    pm_pool *pool = self->pool;
    pm_text due = pm_text_new(pool);
    for (job_index job = 0; job < self->plan.jobs.count; job++) {
        if (night_job_is_due(self, job)) {
            pm_text_format(&due, "%s%u", due.length > 0 ? "," : "--array=", job);
        }
    }
    const char *task = write_script(self, "task.sh", "--task=\"$SLURM_ARRAY_TASK_ID\"");
    const char *merge = task != NULL ? write_script(self, "merge.sh", "--merge") : NULL;
    if (merge == NULL) {
        return false;
    }
    *submitted = (slurm_jobs){0};
    pm_string_list closing = {0};
    PM_PUSH(pool, &closing, "--job-name=parsemark-merge");
    PM_PUSH(pool, &closing, output_option(self, "slurm-merge.log"));
    if (due.length > 0) {
        const char *own[] = {"--job-name=parsemark", output_option(self, "slurm-%a.log"), due.data};
        const char *array = submit(self, options, (pm_string_list){own, 3, 3}, task);
        if (array == NULL || !note_jobs(self, array)) {
            return false;
        }
        submitted->array = id_of(pool, array);
        PM_PUSH(pool, &closing, pm_format(pool, "--dependency=afterany:%s", submitted->array));
        add_cluster_of(pool, array, &closing);
    }
    const char *last = submit(self, options, closing, merge);
    submitted->merge = last != NULL ? id_of(pool, last) : NULL;
    /* The merge step outlasts the array. */
    return last != NULL && note_jobs(self, last);
}

bool slurm_is_at_work(const night *self) {
    pm_pool *pool = pm_pool_child(self->pool);
    pm_file noted;
    bool is_at_work = false;
    if (file_try_read(pool, path_join(pool, self->folder, "slurm-jobs"), 1 << 10, &noted) == NULL) {
        process_spec spec = {.timeout_seconds = PATIENCE_SECONDS};
        toolchain_add_words(pool, &spec.words, "squeue --noheader --format=%i");
        PM_PUSH(pool, &spec.words, pm_format(pool, "--jobs=%s", id_of(pool, noted.data)));
        add_cluster_of(pool, noted.data, &spec.words);
        process_result result;
        /* A job that Slurm has forgotten is an error to it. One that cannot be asked about may run.
         */
        is_at_work = process_run(pool, &spec, &result) &&
                     (result.exit_code == 0 ? job_in(pool, result.output.data) != NULL
                                            : strstr(result.output.data, "Invalid job id") == NULL);
    }
    pm_pool_delete(pool);
    return is_at_work;
}

/* Each language has its own folders in there, so no two tasks write the same file. */
static bool share_folder(const night *self, const char *own_store, const char *name) {
    pm_pool *pool = self->pool;
    const char *shared = path_join(pool, self->plan.store, name);
    const char *link = path_join(pool, own_store, name);
    if (!folder_make(pool, shared) || !folder_make(pool, own_store)) {
        return false;
    }
    if (symlink(pm_format(pool, "../../../%s", name), link) != 0 && errno != EEXIST) {
        say_error("cannot make the link %s: %s", link, strerror(errno));
        return false;
    }
    return true;
}

exit_status slurm_run_task(const night *self, job_index job) {
    if (job >= self->plan.jobs.count) {
        say_error("the night %s has no task %u", self->name, job);
        return EXIT_COULD_NOT_RUN;
    }
    const char *granted = getenv("SLURM_CPUS_PER_TASK");
    const long cores = granted != NULL ? strtol(granted, NULL, 10) : 1;
    const job_setting setting = {night_job_path(self, job, "store"),
                                 (uint32_t)PM_MIN(PM_MAX(cores, 1), 1024), fuzz_share(self)};
    if (!share_folder(self, setting.store, "fuzz") ||
        !share_folder(self, setting.store, "corpus")) {
        return EXIT_COULD_NOT_RUN;
    }
    job_catch_interruptions();
    return job_run(self, job, setting).status;
}
