/* What the parts of a campaign share. Any thread may call its functions, with a pool of its own. */
#ifndef HARNESS_FUZZ_CAMPAIGN_CAMPAIGN_H
#define HARNESS_FUZZ_CAMPAIGN_CAMPAIGN_H

#include "harness/fuzz/program/build.h"

#include <jansson.h>
#include <pthread.h>
#include <stdatomic.h>

typedef struct campaign {
    fuzzer plan;
    fuzz_settings settings;
    uint32_t jobs;
    fuzz_program program;
    fuzz_program surveyor; /* for llvm-cov; its path is NULL if coverage is not measured */
    pm_index_list chosen;  /* the targets to run */
    const char *folder;    /* the language's, in the store */
    const char *work;      /* temporary */
    const char *lifeline;  /* a file whose removal ends every search */
    double deadline;       /* by timer_now */
    atomic_bool ignores_leaks;
    atomic_uint serial;
    atomic_uint suspect_files;
    /* The lock guards the rest. A target's row joins the record at the end, if it has news. */
    pthread_mutex_t lock;
    json_t *record;
    json_t *rows;
    json_t *findings; /* by ID, each with its "target" */
    json_t *passed;   /* by ID, the stored findings that did not fail again */
} campaign;

/* Each does more than the one before: chooses the targets, then builds. NULL after printing why. */
campaign *campaign_of_plan(pm_pool *pool, fuzzer plan, fuzz_settings settings);
campaign *campaign_plan(pm_pool *pool, const session *run, fuzz_settings settings);
campaign *campaign_new(pm_pool *pool, const session *run, fuzz_settings settings);
/* Writes the seeds and dictionaries of the chosen targets into `work`. */
bool campaign_write_seeds(pm_pool *pool, const campaign *self);
json_t *campaign_finish(campaign *self);

bool campaign_is_chosen(const campaign *self, target_index target);
/* The chosen target under which deviations are listed, or NO_TARGET. */
target_index campaign_examining_target(const campaign *self);
/* A joint target without the back ends that the settings leave out. */
fuzz_target campaign_target(pm_pool *pool, const campaign *self, target_index target);
fuzz_target target_without(pm_pool *pool, fuzz_target target, const char *subject);

/* The name made safe for a file, below the campaign's folder and `kind`. */
const char *campaign_folder(pm_pool *pool, const campaign *self, const char *kind,
                            const char *name);
/* A target's own file in `work`: its "seeds", "dictionary" or "skipped". */
const char *campaign_work_file(pm_pool *pool, const campaign *self, const char *kind,
                               const fuzz_target *target);
/* A new, empty folder in `work` that is removed with the pool; or NULL. */
const char *campaign_scratch_folder(pm_pool *pool, campaign *self);

/* A sentence on what limits the result; each is recorded once. */
PM_PRINTF(3) void campaign_note(pm_pool *pool, campaign *self, const char *format, ...);
void campaign_add_error(pm_pool *pool, campaign *self, target_index target, const char *problem,
                        const char *log);
/* Takes the value over. */
void campaign_set(campaign *self, target_index target, const char *key, json_t *value);

/* From now on, Ctrl-C and SIGTERM end the searches and not the process. */
void campaign_catch_signals(const campaign *self);
/* Returns the signal that came, or 0. */
int campaign_release_signals(void);
bool campaign_is_interrupted(void);

#endif
