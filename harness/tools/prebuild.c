/* Run by the build: compiles the scanners and main back ends of the built-in languages into a
 * folder, under the names that the program will look for. */
#include "emit/unit.h"
#include "harness/build/cache.h"
#include "harness/session/session.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/parallel.h"

typedef PM_VECTOR(build_job) job_list;

static bool add_language(pm_pool *pool, const char *name, job_list *jobs) {
    const run_settings defaults = settings_default();
    const language *lang = language_open(pool, &defaults, name);
    session run;
    if (lang == NULL || !session_select(pool, lang, DEFAULT_MAIN_BACKENDS, &run)) {
        return false;
    }
    for (uint32_t i = 0; i < pm_scanner_strategy_count; i++) {
        PM_PUSH(pool, jobs,
                (build_job){
                    .label = name,
                    .files = pm_unit_of_scanner(lang->generator, &pm_scanner_strategies[i]).files});
    }
    for (uint32_t i = 0; i < run.backends.count; i++) {
        PM_PUSH(pool, jobs,
                (build_job){
                    .label = name,
                    .files =
                        pm_unit_of_backend(lang->generator, run.backends.items[i].strategy).files});
    }
    return true;
}

static bool prebuild(pm_pool *pool, const char *folder) {
    const pm_string_list names = built_in_languages(pool);
    job_list jobs = {0};
    for (uint32_t i = 0; i < names.count; i++) {
        if (!add_language(pool, names.items[i], &jobs)) {
            return false;
        }
    }
    const toolchain tools = toolchain_for_modules(pool);
    if (!toolchain_build(pool, &tools, jobs.items, jobs.count, usable_cores())) {
        return false;
    }
    for (uint32_t i = 0; i < jobs.count; i++) {
        build_job *job = &jobs.items[i];
        pm_file module;
        if (!file_read(pool, job->output, PTRDIFF_MAX / 2, &module)) {
            return false;
        }
        job->output = path_join(pool, folder, path_name(job->output));
        if (!file_write(pool, job->output, module.data, module.size) ||
            !cache_save_entry(pool, job)) {
            return false;
        }
    }
    return true;
}

int main(int argc, char **argv) {
    pm_pool *pool = pm_pool_new(NULL);
    const bool is_done = argc == 2 && pool != NULL && prebuild(pool, argv[1]);
    pm_pool_delete(pool);
    return is_done ? EXIT_SUCCESS : EXIT_FAILURE;
}
