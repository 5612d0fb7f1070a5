#include "harness/nightly/slurm.h"

#include "harness/build/toolchain.h"
#include "harness/nightly/job.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/process.h"

#include <errno.h>
#include <unistd.h>

enum {
    PATIENCE_SECONDS = 300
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

/* Returns the job's id. */
static const char *submit(const night *self, pm_string_list options, pm_string_list own,
                          const char *script) {
    pm_pool *pool = self->pool;
    process_spec spec = {.timeout_seconds = PATIENCE_SECONDS};
    toolchain_add_words(pool, &spec.words, "sbatch --parsable --chdir=/");
    PM_APPEND(pool, &spec.words, options);
    PM_APPEND(pool, &spec.words, own);
    PM_PUSH(pool, &spec.words, script);
    process_result result;
    if (process_run(pool, &spec, &result) && result.exit_code == 0) {
        /* Warnings may come before the line with `id` or `id;cluster`. */
        for (const char *line = result.output.data; *line != '\0'; line += strspn(line, "\n")) {
            const size_t digits = strspn(line, "0123456789");
            if (digits > 0 && digits == strcspn(line, ";\n")) {
                return pm_copy_string(pool, line, digits);
            }
            line += strcspn(line, "\n");
        }
    }
    say_error("sbatch did not take the night; without --slurm it runs here. sbatch said:\n%.2000s",
              result.output.data);
    return NULL;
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
    const char *closing[] = {"--job-name=parsemark-merge", output_option(self, "slurm-merge.log"),
                             NULL};
    if (due.length > 0) {
        const char *own[] = {"--job-name=parsemark", output_option(self, "slurm-%a.log"), due.data};
        submitted->array = submit(self, options, (pm_string_list){own, 3, 3}, task);
        if (submitted->array == NULL || !note_jobs(self, submitted->array)) {
            return false;
        }
        closing[2] = pm_format(pool, "--dependency=afterany:%s", submitted->array);
    }
    submitted->merge =
        submit(self, options, (pm_string_list){closing, closing[2] != NULL ? 3 : 2, 3}, merge);
    /* The merge step outlasts the array. */
    return submitted->merge != NULL && note_jobs(self, submitted->merge);
}

bool slurm_is_at_work(const night *self) {
    pm_pool *pool = pm_pool_child(self->pool);
    pm_file noted;
    bool is_at_work = false;
    if (file_try_read(pool, path_join(pool, self->folder, "slurm-jobs"), 1 << 10, &noted) == NULL) {
        process_spec spec = {.timeout_seconds = PATIENCE_SECONDS};
        toolchain_add_words(pool, &spec.words, "squeue --noheader --format=%i");
        PM_PUSH(pool, &spec.words, pm_format(pool, "--jobs=%s", noted.data));
        process_result result;
        /* A job that Slurm has forgotten is an error to it. One that cannot be asked about may run.
         */
        is_at_work = process_run(pool, &spec, &result) &&
                     (result.exit_code == 0 ? result.output.length > 0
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
    uint32_t fuzzers = 0;
    for (uint32_t i = 0; i < self->plan.jobs.count; i++) {
        fuzzers += self->plan.jobs.items[i].kind == JOB_FUZZ;
    }
    const char *granted = getenv("SLURM_CPUS_PER_TASK");
    const long cores = granted != NULL ? strtol(granted, NULL, 10) : 1;
    const job_setting setting = {night_job_path(self, job, "store"),
                                 (uint32_t)PM_MIN(PM_MAX(cores, 1), 1024),
                                 self->plan.seconds / PM_MAX(fuzzers, 1)};
    if (!share_folder(self, setting.store, "fuzz") ||
        !share_folder(self, setting.store, "corpus")) {
        return EXIT_COULD_NOT_RUN;
    }
    job_catch_interruptions();
    return job_run(self, job, setting).status;
}
