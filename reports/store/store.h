/* The results store: one SQLite file in the store's folder. docs/store.md has the schema.
 *
 * Every write is one transaction. Nothing here prints: after false or NULL, store_problem says why.
 * What is returned lives in the pool that was passed. A store belongs to one thread at a time. */
#ifndef REPORTS_STORE_STORE_H
#define REPORTS_STORE_STORE_H

#include "reports/record/record.h"
#include "support/files.h"

#define STORE_FILE_NAME "results.sqlite"

typedef struct store store;

typedef enum store_access {
    STORE_READ, /* changes nothing; a store that does not exist reads as empty */
    STORE_WRITE /* makes or upgrades the file; the folder must exist */
} store_access;

/* Open until the pool goes. NULL, with `*problem` set, also for the store of a newer release. */
store *store_open(pm_pool *pool, const char *folder, store_access access, const char **problem);
const char *store_problem(const store *self);

/* What a run was made with. A text that is not known is "" when read, and may be NULL when added.
 */
typedef struct stored_run {
    const char *id;   /* the same in every store; store_add_runs makes one up for NULL */
    const char *date; /* `2026-01-31T02:00:00.000Z`; likewise now for NULL */
    const char *kind; /* the command: `bench`, `recovery`, `fuzz`, `compare`, `nightly` */
    const char *language;
    const char *night; /* shared by the runs of one night, and "" for any other run */
    const char *commit;
    const char *grammar_hash;
    const char *corpus_hash;
    const char *compiler;
    const char *flags;
    const char *machine;
    const char *processor;
    const char *version; /* of parsemark */
    uint64_t seed;
    int status; /* the command's exit status */
} stored_run;

typedef PM_VECTOR(stored_run) stored_run_list;

/* All that a run leaves. */
typedef struct run_contents {
    const json_t *record; /* as the command's --json prints it */
    pm_file_list samples; /* raw samples that are too many for the record */
    const char *baseline; /* a name to save the run under, or NULL */
    pm_file_list baseline_files;
} run_contents;

/* Adds the runs, and their figures to the series. A baseline replaces that of the same name, kind,
 * language and machine. */
bool store_add_runs(store *self, stored_run *runs, const run_contents *contents, uint32_t count);

/* NULL matches anything. */
typedef struct run_filter {
    const char *id; /* or its beginning */
    const char *kind;
    const char *language;
    const char *night;
    const char *machine;
    uint32_t newest; /* only so many; 0 for all */
} run_filter;

/* Oldest first. No record is read, so this is fast. */
bool store_list_runs(store *self, pm_pool *pool, run_filter filter, stored_run_list *runs);
json_t *store_load_record(store *self, pm_pool *pool, const char *id);
bool store_load_samples(store *self, pm_pool *pool, const char *id, pm_file_list *samples);

typedef struct stored_night {
    const char *name;
    const char *date; /* of its first run */
    const char *commit;
    const char *machine;
    int status;
    bool is_finished; /* then its last run is its summary, of the kind `nightly` */
    stored_run_list runs;
} stored_night;

typedef PM_VECTOR(stored_night) stored_night_list;

/* Oldest first. */
stored_night_list nights_of_runs(pm_pool *pool, stored_run_list runs);

/* A hash, a date and an id as the store writes them. */
const char *store_hash(pm_pool *pool, const void *bytes, size_t size);
const char *store_date(pm_pool *pool, double days_ago);
const char *store_new_id(pm_pool *pool);

/* The keys are the names of the fields. The caller owns it. */
json_t *stored_run_to_json(const stored_run *self);

#endif
