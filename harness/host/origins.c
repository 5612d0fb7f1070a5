#include "harness/host/origins.h"

#include "harness/system/files.h"
#include "support/interner.h"
#include "support/text.h"

#include <pthread.h>
#include <xxhash.h>

typedef struct origin {
    uint64_t hash;
    const char *path;
} origin;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pm_interner hashes; /* its pool lasts as long as the program */
static pm_string_list paths;
static const char *beside_first;
/* Equal files in two folders may include different ones, and a thread scans what it has read. */
static _Thread_local origin latest;

static void add_latest(void *source) {
    const char *path = ((const pm_source *)source)->path;
    latest.path = pm_format(hashes.pool, "%s", path);
    if (beside_first == NULL) {
        beside_first = pm_format(hashes.pool, "%.*sparsemark-input%s",
                                 (int)(path_name(path) - path), path, path_extension(path));
    }
    if (pm_interner_add(&hashes, &latest.hash, sizeof latest.hash) == paths.count) {
        PM_PUSH(hashes.pool, &paths, latest.path);
    }
}

void origin_remember(const pm_source *source) {
    latest = (origin){XXH3_64bits(source->text, source->length), NULL};
    pthread_mutex_lock(&lock);
    hashes.pool = hashes.pool != NULL ? hashes.pool : pm_pool_new(NULL);
    if (hashes.pool != NULL && strcmp(source->path, "-") != 0) {
        pm_pool_guard(hashes.pool, add_latest, (void *)source);
    }
    pthread_mutex_unlock(&lock);
}

const char *origin_of(const char *text, uint32_t length) {
    const uint64_t hash = XXH3_64bits(text, length);
    if (latest.path != NULL && latest.hash == hash) {
        return latest.path;
    }
    pthread_mutex_lock(&lock);
    const uint32_t index =
        paths.count > 0 ? pm_interner_find(&hashes, &hash, sizeof hash) : PM_NOT_INTERNED;
    const char *path = index < paths.count ? paths.items[index] : beside_first;
    pthread_mutex_unlock(&lock);
    return path;
}
