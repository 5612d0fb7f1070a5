#include "harness/nightly/closing.h"

#include "harness/store/recording.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "reports/render/words.h"

#include <unistd.h>

static bool merge_task(const night *self, job_index job) {
    const char *folder = night_job_path(self, job, "store");
    const char *file = path_join(self->pool, folder, STORE_FILE_NAME);
    merge_counts added = {0};
    return !path_exists(file) ||
           (stores_merge(self->pool, self->plan.store, folder, &added) && unlink(file) == 0);
}

static const stored_run *last_run_of(stored_run_list runs, const char *kind, const char *name) {
    for (uint32_t i = runs.count; i-- > 0;) {
        if (strcmp(runs.items[i].kind, kind) == 0 && strcmp(runs.items[i].language, name) == 0) {
            return &runs.items[i];
        }
    }
    return NULL;
}

/* A run that was too noisy to judge may hide a regression. */
static bool is_good(pm_pool *pool, store *results, const stored_run *run) {
    const json_t *comparison =
        json_object_get(store_load_record(results, pool, run->id), "comparison");
    return run->status == EXIT_ALL_WELL && !record_has_text(comparison, "verdict", "too noisy");
}

/* Appends those of the night's baselines that became the ones to beat. */
static bool promote(pm_pool *pool, store *results, const char *night_name, bool takes_all,
                    stored_baseline_list *promoted) {
    stored_baseline_list all = {0};
    bool is_done = store_list_baselines(results, pool, &all);
    const char *name = night_baseline_name(pool, night_name);
    for (uint32_t i = 0; i < all.count && is_done; i++) {
        if (strcmp(all.items[i].name, name) == 0 &&
            (takes_all || is_good(pool, results, &all.items[i].run))) {
            is_done = store_copy_baseline(results, &all.items[i], LAST_GOOD_NIGHT);
            PM_PUSH(pool, promoted, all.items[i]);
        }
    }
    return stores_check(results, is_done);
}

static json_t *job_to_json(const night *self, job_index job, job_outcome outcome,
                           const stored_run *run) {
    const planned_job *planned = &self->plan.jobs.items[job];
    return json_pack("{ss ss si so ss so ss?}", "kind", job_kind_name(planned->kind), "language",
                     planned->language, "status", (int)outcome.status, "seconds",
                     json_of_number(outcome.seconds), "problem", outcome.problem, "log",
                     json_of_text(night_job_path(self, job, "log")), "run",
                     run != NULL ? run->id : NULL);
}

bool night_close(const night *self) {
    pm_pool *pool = self->pool;
    bool *is_merged = PM_NEW_ARRAY(pool, bool, self->plan.jobs.count);
    for (job_index job = 0; job < self->plan.jobs.count; job++) {
        is_merged[job] = merge_task(self, job);
    }
    store *results = stores_open(pool, self->plan.store, STORE_WRITE);
    stored_run_list runs = {0};
    if (results == NULL ||
        !stores_check(results,
                      store_list_runs(results, pool, (run_filter){.night = self->name}, &runs))) {
        return false;
    }
    stored_run summary = run_describe(pool, "nightly", ".");
    summary.night = self->name;
    summary.commit = self->plan.commit;
    json_t *jobs = json_array();
    const json_t *record =
        json_in_pool(pool, json_pack("{ss ss so}", "night", self->name, "started",
                                     record_text(self->kept, "started"), "jobs", jobs));
    for (job_index job = 0; job < self->plan.jobs.count; job++) {
        const planned_job *planned = &self->plan.jobs.items[job];
        job_outcome outcome = night_outcome(self, job);
        if (!is_merged[job]) {
            outcome = (job_outcome){true, EXIT_COULD_NOT_RUN, outcome.seconds,
                                    "its store could not be merged"};
        }
        summary.status = PM_MAX(summary.status, (int)outcome.status);
        json_array_append_new(
            jobs, job_to_json(self, job, outcome,
                              last_run_of(runs, job_kind_name(planned->kind), planned->language)));
    }
    stored_baseline_list promoted = {0};
    stored_baseline_list dropped = {0};
    const prune_rule rule = {.names = night_baseline_name(pool, "[0-9]*"),
                             .keep = self->plan.kept_nights};
    if (!promote(pool, results, self->name, false, &promoted) ||
        !stores_prune(pool, results, rule, &dropped) ||
        !stores_check(results,
                      store_add_runs(results, &summary, &(run_contents){.record = record}, 1))) {
        return false;
    }
    night_mark_finished(self);
    return true;
}

/* A host prefers its own last good night, which would undo what was accepted on another. */
static bool drop_outdated(pm_pool *pool, store *results, stored_baseline_list accepted) {
    stored_baseline_list all = {0};
    stored_baseline_list outdated = {0};
    const bool is_listed = store_list_baselines(results, pool, &all);
    for (uint32_t i = 0; i < all.count; i++) {
        const stored_baseline *each = &all.items[i];
        const stored_baseline *heir =
            accepted.count > 0 ? baselines_find(accepted, accepted.items[0].name, &each->run)
                               : NULL;
        if (heir != NULL && strcmp(each->name, LAST_GOOD_NIGHT) == 0 &&
            strcmp(each->run.machine, heir->run.machine) != 0) {
            PM_PUSH(pool, &outdated, *each);
        }
    }
    return stores_check(
        results, is_listed && (outdated.count == 0 || store_drop_baselines(results, outdated)));
}

exit_status night_accept(pm_pool *pool, const char *store_folder, bool as_json) {
    const bool exists = path_exists(path_join(pool, store_folder, STORE_FILE_NAME));
    store *results = stores_open(pool, store_folder, exists ? STORE_WRITE : STORE_READ);
    stored_run_list last = {0};
    if (results == NULL ||
        !stores_check(
            results,
            store_list_runs(results, pool, (run_filter){.kind = "nightly", .newest = 1}, &last))) {
        return EXIT_COULD_NOT_RUN;
    }
    if (last.count == 0) {
        say_error("%s holds no finished night to accept", store_folder);
        return EXIT_COULD_NOT_RUN;
    }
    stored_baseline_list promoted = {0};
    if (!promote(pool, results, last.items[0].night, true, &promoted) ||
        !drop_outdated(pool, results, promoted)) {
        return EXIT_COULD_NOT_RUN;
    }
    if (as_json) {
        print_json(json_pack("{ss sI}", "night", last.items[0].night, "accepted",
                             (json_int_t)promoted.count));
    } else {
        printf("The next night will be compared with the last one (%s).\n",
               words_count(pool, promoted.count, "baseline"));
    }
    return EXIT_ALL_WELL;
}
