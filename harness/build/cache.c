#include "harness/build/cache.h"

#include "harness/system/files.h"
#include "harness/system/output.h"

#include <inttypes.h>
#include <unistd.h>
#include <xxhash.h>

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
