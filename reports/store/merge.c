#include "reports/store/merge.h"

#include "reports/store/baselines.h"
#include "reports/store/database.h"

static bool merge_run(store *self, store *other, const stored_run *run) {
    if (database_find_run(self, run) != 0) {
        return false;
    }
    pm_pool *scratch = pm_pool_child(self->pool);
    run_contents contents = {.record = store_load_record(other, scratch, run->id)};
    if (store_load_samples(other, scratch, run->id, &contents.samples)) {
        database_add_run(self, run, &contents);
    }
    pm_pool_delete(scratch);
    return true;
}

static bool merge_baseline(store *self, store *other, const stored_baseline *baseline) {
    const row_id number = database_find_run(self, &baseline->run);
    if (number == 0 || !database_wants_baseline(self, baseline->name, number)) {
        return false;
    }
    pm_pool *scratch = pm_pool_child(self->pool);
    pm_file_list files = {0};
    if (store_load_baseline(other, scratch, baseline, &files)) {
        database_set_baseline(self, baseline->name, number, files);
    }
    pm_pool_delete(scratch);
    return true;
}

bool store_merge(store *self, store *other, merge_counts *added) {
    pm_pool *scratch = pm_pool_child(self->pool);
    stored_baseline_list baselines = {0};
    stored_run_list runs = {0};
    /* In this order, so that each baseline's run is listed even while the other is written to. */
    store_list_baselines(other, scratch, &baselines);
    store_list_runs(other, scratch, (run_filter){0}, &runs);
    database_begin(self);
    for (uint32_t i = 0; i < runs.count && self->problem == NULL; i++) {
        added->runs += merge_run(self, other, &runs.items[i]);
    }
    for (uint32_t i = 0; i < baselines.count && self->problem == NULL; i++) {
        added->baselines += merge_baseline(self, other, &baselines.items[i]);
    }
    if (self->problem == NULL && other->problem != NULL) {
        self->problem = pm_format(self->pool, "%s", other->problem);
    }
    pm_pool_delete(scratch);
    return database_end(self);
}
