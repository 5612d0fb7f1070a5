#include "harness/build/cache.h"

#include "harness/system/files.h"
#include "harness/system/output.h"

#include <fcntl.h>
#include <fts.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>
#include <xxhash.h>

enum {
    USUAL_MEGABYTES = 2048,
    DAY_SECONDS = 24 * 3600,
    TRIM_EVERY_SECONDS = 3600
};

void cache_key_add(cache_key *self, const void *bytes, size_t size) {
    const XXH128_hash_t part = XXH3_128bits(bytes, size);
    const uint64_t chain[] = {self->words[0], self->words[1], part.low64, part.high64};
    const XXH128_hash_t whole = XXH3_128bits(chain, sizeof chain);
    *self = (cache_key){{whole.low64, whole.high64}};
}

void cache_key_add_strings(cache_key *self, pm_string_list strings) {
    for (uint32_t i = 0; i < strings.count; i++) {
        cache_key_add(self, strings.items[i], strlen(strings.items[i]));
    }
}

void cache_key_add_files(cache_key *self, pm_file_list files) {
    for (uint32_t i = 0; i < files.count; i++) {
        cache_key_add(self, files.items[i].path, strlen(files.items[i].path));
        cache_key_add(self, files.items[i].data, files.items[i].size);
    }
}

const char *cache_key_name(pm_pool *pool, cache_key key) {
    return pm_format(pool, "%016" PRIx64 "%016" PRIx64, key.words[0], key.words[1]);
}

const char *cache_folder(pm_pool *pool) {
    const char *cache_home = getenv("XDG_CACHE_HOME");
    const char *home = getenv("HOME");
    const char *folder =
        cache_home != NULL && cache_home[0] != '\0' ? path_join(pool, cache_home, "parsemark")
        : home != NULL && home[0] != '\0'           ? path_join(pool, home, ".cache/parsemark")
                                                    : NULL;
    if (folder != NULL && folder_try_make(pool, folder) && access(folder, W_OK) == 0) {
        return path_resolved(pool, folder);
    }
    say_note(
        "there is no writable cache, so nothing compiled is kept; set XDG_CACHE_HOME to keep it");
    return folder_temporary(pool);
}

/* Many file systems do not keep the time of reading by themselves. */
static void mark_used(const char *path) {
    utimensat(AT_FDCWD, path, NULL, 0);
}

bool cache_write_sources(pm_pool *pool, const char *folder, const pm_file *files, uint32_t count) {
    pm_pool *scratch = pm_pool_child(pool);
    bool is_written = true;
    for (uint32_t i = 0; i < count && is_written; i++) {
        const char *path = path_join(scratch, folder, files[i].path);
        pm_file kept;
        is_written =
            (file_try_read(scratch, path, files[i].size + 1, &kept) == NULL &&
             kept.size == files[i].size && memcmp(kept.data, files[i].data, kept.size) == 0) ||
            file_write(scratch, path, files[i].data, files[i].size);
    }
    mark_used(folder);
    pm_pool_delete(scratch);
    return is_written;
}

/* A file or a whole folder, two levels under the root. */
typedef struct cached_item {
    char *path;
    bool is_folder;
    time_t used;
    uint64_t bytes;
} cached_item;

typedef PM_VECTOR(cached_item) cached_list;

static cached_list list_cache(pm_pool *pool, const char *root) {
    cached_list items = {0};
    char *roots[] = {pm_format(pool, "%s", root), NULL};
    FTS *walk = fts_open(roots, FTS_PHYSICAL | FTS_NOCHDIR, NULL);
    for (const FTSENT *at; walk != NULL && (at = fts_read(walk)) != NULL;) {
        const bool is_folder = at->fts_info == FTS_D;
        if (at->fts_level < 2 || (!is_folder && at->fts_info != FTS_F)) {
            continue;
        }
        if (at->fts_level == 2) {
            PM_PUSH(pool, &items,
                    (cached_item){pm_format(pool, "%s", at->fts_path), is_folder, 0, 0});
        }
        if (items.count > 0) {
            cached_item *item = &items.items[items.count - 1];
            const struct stat *status = at->fts_statp;
            /* This very walk reads every folder. */
            const time_t read = is_folder ? 0 : status->st_atime;
            item->used = PM_MAX(item->used, PM_MAX(status->st_mtime, read));
            item->bytes += (uint64_t)status->st_size;
        }
    }
    if (walk != NULL) {
        fts_close(walk);
    }
    return items;
}

static int compare_use(const void *left, const void *right) {
    const time_t first = ((const cached_item *)left)->used;
    const time_t second = ((const cached_item *)right)->used;
    return (first > second) - (first < second);
}

static uint64_t most_bytes(void) {
    const char *text = getenv("PARSEMARK_CACHE_MB");
    if (text == NULL || text[0] == '\0') {
        return (uint64_t)USUAL_MEGABYTES << 20;
    }
    if (strspn(text, "0123456789") != strlen(text) || strlen(text) > 9) {
        say_note("PARSEMARK_CACHE_MB is no whole number of megabytes, so the cache is not trimmed");
        return UINT64_MAX;
    }
    return (uint64_t)strtoull(text, NULL, 10) << 20;
}

void cache_trim(pm_pool *pool, const char *root) {
    const char *stamp = path_join(pool, root, "trimmed");
    const time_t now = time(NULL);
    struct stat status;
    if ((stat(stamp, &status) == 0 && now - status.st_mtime < TRIM_EVERY_SECONDS) ||
        !file_write(pool, stamp, "", 0)) {
        return;
    }
    pm_pool *scratch = pm_pool_child(pool);
    const cached_list all = list_cache(scratch, root);
    const uint64_t allowed = most_bytes();
    uint64_t bytes = 0;
    for (uint32_t i = 0; i < all.count; i++) {
        bytes += all.items[i].bytes;
    }
    if (all.count > 0) {
        qsort(all.items, all.count, sizeof *all.items, compare_use);
    }
    for (uint32_t i = 0;
         i < all.count && bytes > allowed && now - all.items[i].used > (time_t)2 * DAY_SECONDS;
         i++) {
        if (all.items[i].is_folder) {
            folder_remove_with(scratch, all.items[i].path);
        } else {
            unlink(all.items[i].path);
        }
        bytes -= all.items[i].bytes;
    }
    pm_pool_delete(scratch);
}

const char *prebuilt_folder(pm_pool *pool) {
    const char *folder = path_folder(pool, path_resolved(pool, "/proc/self/exe"));
    const char *in_build_tree = path_join(pool, folder, "modules");
    return path_is_folder(in_build_tree) ? in_build_tree
                                         : path_join(pool, folder, PARSEMARK_INSTALLED_MODULES);
}

static const char *note_path(pm_pool *pool, const char *path) {
    return pm_format(pool, "%s.json", path);
}

static const char *checksum_of(pm_pool *pool, const char *path) {
    pm_pool *scratch = pm_pool_child(pool);
    pm_file file;
    cache_key key = {0};
    if (file_try_read(scratch, path, PTRDIFF_MAX / 2, &file) == NULL) {
        cache_key_add(&key, file.data, file.size);
    }
    pm_pool_delete(scratch);
    return cache_key_name(pool, key);
}

bool cache_load_entry(pm_pool *pool, const char *path, build_job *job) {
    json_t *note = json_load_file(note_path(pool, path), 0, NULL);
    const char *compiler = NULL;
    const char *checksum = NULL;
    json_int_t code = 0;
    json_int_t data = 0;
    json_int_t runtime_code = 0;
    const bool is_whole =
        note != NULL &&
        json_unpack(note, "{s:s, s:s, s:I, s:I, s:I}", "compiler", &compiler, "checksum", &checksum,
                    "code", &code, "data", &data, "runtime_code", &runtime_code) == 0 &&
        strcmp(checksum, checksum_of(pool, path)) == 0;
    if (is_whole) {
        job->output = path;
        job->compiler_version = pm_format(pool, "%s", compiler);
        job->sizes = (build_sizes){(size_t)code, (size_t)data, (size_t)runtime_code};
    }
    json_decref(note);
    if (is_whole && !pm_starts_with(path, prebuilt_folder(pool))) {
        mark_used(path);
        mark_used(note_path(pool, path));
    }
    return is_whole;
}

bool cache_save_entry(pm_pool *pool, const build_job *job) {
    pm_text note = pm_text_new(pool);
    add_json(&note,
             json_pack("{s:o, s:s, s:I, s:I, s:I}", "compiler", json_of_text(job->compiler_version),
                       "checksum", checksum_of(pool, job->output), "code",
                       (json_int_t)job->sizes.code, "data", (json_int_t)job->sizes.data,
                       "runtime_code", (json_int_t)job->sizes.runtime_code));
    return file_write(pool, note_path(pool, job->output), note.data, note.length);
}
