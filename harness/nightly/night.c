#include "harness/nightly/night.h"

#include "harness/store/pack.h"
#include "harness/system/files.h"
#include "harness/system/locks.h"
#include "harness/system/output.h"
#include "reports/store/store.h"

#include <sys/stat.h>
#include <unistd.h>

/* After that, the next scheduled run should be a whole night of its own. */
static const double MOST_DAYS_TO_RESUME = 0.75;

static const char *in_nights(pm_pool *pool, const char *store_folder, const char *name) {
    return path_join(pool, path_join(pool, store_folder, "nights"), name);
}

const char *own_program(pm_pool *pool) {
    return path_resolved(pool, "/proc/self/exe");
}

const char *night_baseline_name(pm_pool *pool, const char *name) {
    return pm_format(pool, "night-%s", name);
}

bool night_lock_store(pm_pool *pool, const char *store_folder, bool waits) {
    const char *path = in_nights(pool, store_folder, "lock");
    if (!folder_make(pool, path_folder(pool, path))) {
        return false;
    }
    /* Where the file system has no locks, the database's own transactions remain. */
    if (lock_take(pool, path, LOCK_ALONE, waits) == LOCK_BUSY) {
        say_error("another night is running on the store %s; wait for it, or use another store",
                  store_folder);
        return false;
    }
    return true;
}

/* What must stay the same besides the plan: the program, and the folder that paths start from. */
static const char *surroundings(pm_pool *pool) {
    struct stat status = {0};
    stat(own_program(pool), &status);
    const char *all = pm_format(pool, "%s %lld %lld", path_resolved(pool, "."),
                                (long long)status.st_size, (long long)status.st_mtime);
    return store_hash(pool, all, strlen(all));
}

static bool write_json(pm_pool *pool, const char *path, json_t *value) {
    const pm_file file = file_of_json(pool, path, json_in_pool(pool, value));
    return file_write(pool, path, file.data, file.size);
}

night *night_begin(pm_pool *pool, const night_plan *plan) {
    json_t *planned = plan_to_json(pool, plan);
    const char *date = store_date(pool, 0);
    const char *name = pm_format(pool, "%.10s-%.2s%.2s%.2s-%.4s", date, date + 11, date + 14,
                                 date + 17, store_new_id(pool));
    if (planned == NULL ||
        !write_json(pool, path_join(pool, in_nights(pool, plan->store, name), "plan.json"),
                    json_pack("{ss ss sO}", "started", date, "surroundings", surroundings(pool),
                              "plan", planned)) ||
        !file_write(pool, in_nights(pool, plan->store, "unfinished"), name, strlen(name))) {
        return NULL;
    }
    return night_open(pool, plan->store, name);
}

night *night_open(pm_pool *pool, const char *store_folder, const char *name) {
    night *self = PM_NEW(pool, night);
    *self = (night){.pool = pool, .name = name, .folder = in_nights(pool, store_folder, name)};
    const char *path = path_join(pool, self->folder, "plan.json");
    self->kept = json_in_pool(pool, json_load_file(path, 0, NULL));
    self->plan = plan_from_json(pool, json_object_get(self->kept, "plan"), store_folder);
    if (self->plan.jobs.count == 0) {
        say_error("cannot read the plan of a night, %s", path);
        return NULL;
    }
    return self;
}

const char *night_unfinished(pm_pool *pool, const char *store_folder) {
    pm_file note;
    return file_try_read(pool, in_nights(pool, store_folder, "unfinished"), 1 << 10, &note) ==
                       NULL &&
                   path_exists(
                       path_join(pool, in_nights(pool, store_folder, note.data), "plan.json"))
               ? note.data
               : NULL;
}

void night_mark_finished(const night *self) {
    const char *unfinished = night_unfinished(self->pool, self->plan.store);
    if (unfinished != NULL && strcmp(unfinished, self->name) == 0) {
        unlink(in_nights(self->pool, self->plan.store, "unfinished"));
    }
}

const char *night_cannot_resume(const night *self, const night_plan *wanted) {
    if (strcmp(self->plan.commit, wanted->commit) != 0) {
        return "the commit has changed";
    }
    if (!json_equal(json_object_get(self->kept, "plan"), plan_to_json(self->pool, wanted))) {
        return "the configuration has changed";
    }
    if (!record_has_text(self->kept, "surroundings", surroundings(self->pool))) {
        return "parsemark or the working folder has changed";
    }
    const double days = MOST_DAYS_TO_RESUME + self->plan.seconds / 86400 / 4;
    return strcmp(record_text(self->kept, "started"), store_date(self->pool, days)) < 0
               ? "it is too old"
               : NULL;
}

const char *night_job_path(const night *self, job_index job, const char *extension) {
    return pm_format(self->pool, "%s/%u-%s.%s", self->folder, job,
                     job_kind_name(self->plan.jobs.items[job].kind), extension);
}

job_outcome night_outcome(const night *self, job_index job) {
    const json_t *kept =
        json_in_pool(self->pool, json_load_file(night_job_path(self, job, "json"), 0, NULL));
    const json_t *status = json_object_get(kept, "status");
    if (!json_is_integer(status)) {
        return (job_outcome){false, EXIT_COULD_NOT_RUN, 0, "it was stopped before it had finished"};
    }
    return (job_outcome){true, (exit_status)json_integer_value(status),
                         record_number(kept, "seconds"), record_text(kept, "problem")};
}

bool night_set_outcome(const night *self, job_index job, job_outcome outcome) {
    return write_json(self->pool, night_job_path(self, job, "json"),
                      json_pack("{si sf so}", "status", (int)outcome.status, "seconds",
                                outcome.seconds, "problem", json_of_text(outcome.problem)));
}

bool night_job_is_due(const night *self, job_index job) {
    return night_outcome(self, job).status == EXIT_COULD_NOT_RUN;
}
