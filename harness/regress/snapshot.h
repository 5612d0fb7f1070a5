/* The compiled code and the input of one benchmark: what it takes to run it again. */
#ifndef HARNESS_REGRESS_SNAPSHOT_H
#define HARNESS_REGRESS_SNAPSHOT_H

#include "bench/pass.h"
#include "harness/session/session.h"

#include <jansson.h>

typedef struct module_image {
    const char *name;
    bool is_scanner;
    const char *symbol; /* of its pm_scanner or pm_backend */
    pm_file file;       /* the shared object */
    const char *hash;
    const char *libraries; /* as shared_libraries_of gives them */
} module_image;

typedef struct snapshot {
    PM_VECTOR(module_image) modules;
    const char *scanner; /* the one that feeds the back ends */
    pm_file_list input;
    const char *input_hash;
    /* The user's files that are not in `input`. A text's path is its name, or "" if it has none. */
    pm_file_list small;
    pm_file_list invalid;
} snapshot;

/* Of the loaded session and every scanner. NULL after printing why. */
snapshot *snapshot_take(pm_pool *pool, const session *run, document_list timed);

/* Sets a benchmark record's "input_hash", and each result's "code_hash". */
void snapshot_stamp(pm_pool *pool, const snapshot *self, json_t *record);

/* As a baseline keeps it. The second is NULL after printing why. */
pm_file_list snapshot_to_files(pm_pool *pool, const snapshot *self);
snapshot *snapshot_from_files(pm_pool *pool, pm_file_list files);

const module_image *snapshot_find(const snapshot *self, bool is_scanner, const char *name);

/* Writes a copy into the folder, and returns its path; NULL after printing why. */
const char *module_image_write(pm_pool *pool, const module_image *self, const char *folder);

/* The descriptor in a new copy of the code, at an address and in pages of its own, which goes with
 * the pool. NULL after printing why. */
const void *module_image_load(pm_pool *pool, const module_image *self, const char *folder);

#endif
