#include "harness/regress/snapshot.h"

#include "harness/regress/shared_objects.h"
#include "harness/store/pack.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "reports/store/store.h"
#include "support/limits.h"

#include <dlfcn.h>
#include <unistd.h>

enum {
    FORMAT = 1
};

static void add_image(pm_pool *pool, snapshot *self, module_image image) {
    image.hash = store_hash(pool, image.file.data, image.file.size);
    image.file.path = pm_format(pool, "modules/%u", self->modules.count);
    PM_PUSH(pool, &self->modules, image);
}

static bool add_loaded(pm_pool *pool, snapshot *self, const char *name, bool is_scanner,
                       const void *descriptor) {
    Dl_info place;
    if (dladdr(descriptor, &place) == 0 || place.dli_saddr != descriptor) {
        return true; /* it has no file and name of its own, so it cannot be kept */
    }
    module_image image = {.name = name, .is_scanner = is_scanner, .symbol = place.dli_sname};
    if (!file_read(pool, place.dli_fname, PM_MAX_INPUT_BYTES, &image.file)) {
        return false;
    }
    image.libraries = shared_libraries_of(pool, &image.file);
    add_image(pool, self, image);
    return true;
}

static const char *hash_of_texts(pm_pool *pool, pm_file_list texts) {
    pm_text hashes = pm_text_new(pool);
    for (uint32_t i = 0; i < texts.count; i++) {
        pm_text_add(&hashes, store_hash(pool, texts.items[i].data, texts.items[i].size));
    }
    return store_hash(pool, hashes.data, hashes.length);
}

snapshot *snapshot_take(pm_pool *pool, const session *run, document_list timed) {
    snapshot *self = PM_NEW(pool, snapshot);
    const loaded_scanner *scanners = session_load_all_scanners(pool, run);
    bool is_whole = scanners != NULL;
    for (uint32_t i = 0; i < session_scanner_count(run) && is_whole; i++) {
        is_whole = add_loaded(pool, self, scanners[i].scanner->name, true, scanners[i].scanner);
    }
    for (uint32_t i = 0; i < run->backends.count && is_whole; i++) {
        const session_backend *each = &run->backends.items[i];
        is_whole = add_loaded(pool, self, each->name, false, each->backend);
    }
    for (uint32_t i = 0; i < timed.count; i++) {
        PM_PUSH(pool, &self->input, (pm_file){"", timed.items[i].text, timed.items[i].length});
    }
    self->scanner = run->scanner->name;
    self->input_hash = hash_of_texts(pool, self->input);
    return is_whole ? self : NULL;
}

const module_image *snapshot_find(const snapshot *self, bool is_scanner, const char *name) {
    for (uint32_t i = 0; i < self->modules.count; i++) {
        const module_image *each = &self->modules.items[i];
        if (each->is_scanner == is_scanner && strcmp(each->name, name) == 0) {
            return each;
        }
    }
    return NULL;
}

void snapshot_stamp(pm_pool *pool, const snapshot *self, json_t *record) {
    json_object_set_new(record, "input_hash", json_string(self->input_hash));
    const json_t *results = json_object_get(record, "results");
    const module_image *scanner = snapshot_find(self, true, self->scanner);
    for (size_t i = 0; i < json_array_size(results); i++) {
        json_t *result = json_array_get(results, i);
        const module_image *timed =
            snapshot_find(self, record_has_text(result, "stage", stage_name(STAGE_SCAN)),
                          record_text(result, "name"));
        if (timed != NULL && scanner != NULL) {
            const bool scans = record_has_text(result, "stage", stage_name(STAGE_TOTAL));
            const char *both = pm_format(pool, "%s%s", timed->hash, scans ? scanner->hash : "");
            json_object_set_new(result, "code_hash",
                                json_string(store_hash(pool, both, strlen(both))));
        }
    }
}

/* The texts go into a file called `key`, and their names into the index. */
static void keep_texts(pm_pool *pool, pm_file_list texts, const char *key, json_t *index,
                       pm_file_list *files) {
    pm_text pack = pm_text_new(pool);
    json_t *names = json_array();
    for (uint32_t i = 0; i < texts.count; i++) {
        pack_add(&pack, texts.items[i].data, texts.items[i].size);
        json_array_append_new(names, json_of_text(texts.items[i].path));
    }
    json_object_set_new(index, key, names);
    PM_PUSH(pool, files, (pm_file){key, pack.data, pack.length});
}

static pm_file_list kept_texts(pm_pool *pool, const char *key, const json_t *index,
                               pm_file_list files) {
    const pm_file *pack = files_find(files, key);
    const pm_file_list texts = pack != NULL ? pack_read(pool, pack) : (pm_file_list){0};
    for (uint32_t i = 0; i < texts.count; i++) {
        const char *name = json_string_value(json_array_get(json_object_get(index, key), i));
        texts.items[i].path = name != NULL ? name : "";
    }
    return texts;
}

pm_file_list snapshot_to_files(pm_pool *pool, const snapshot *self) {
    pm_file_list files = {0};
    json_t *modules = json_array();
    for (uint32_t i = 0; i < self->modules.count; i++) {
        const module_image *each = &self->modules.items[i];
        json_array_append_new(modules, json_pack("{ss sb ss ss so}", "name", each->name,
                                                 "is_scanner", each->is_scanner, "symbol",
                                                 each->symbol, "file", each->file.path, "libraries",
                                                 json_of_text(each->libraries)));
        PM_PUSH(pool, &files, each->file);
    }
    json_t *index = json_in_pool(pool, json_pack("{si ss so}", "format", FORMAT, "scanner",
                                                 self->scanner, "modules", modules));
    keep_texts(pool, self->input, "input", index, &files);
    keep_texts(pool, self->small, "small", index, &files);
    keep_texts(pool, self->invalid, "invalid", index, &files);
    PM_PUSH(pool, &files, file_of_json(pool, "snapshot.json", index));
    return files;
}

snapshot *snapshot_from_files(pm_pool *pool, pm_file_list files) {
    const json_t *index = files_find_json(pool, files, "snapshot.json");
    snapshot *self = PM_NEW(pool, snapshot);
    RECORD_FOR_EACH(module, index, "modules") {
        const pm_file *file = files_find(files, record_text(module, "file"));
        if (file != NULL) {
            add_image(pool, self,
                      (module_image){record_text(module, "name"), record_flag(module, "is_scanner"),
                                     record_text(module, "symbol"), *file, NULL,
                                     record_text(module, "libraries")});
        }
    }
    self->scanner = record_text(index, "scanner");
    if (record_number(index, "format") != FORMAT ||
        snapshot_find(self, true, self->scanner) == NULL) {
        say_error(
            "this parsemark cannot read the baseline; upgrade it, or save the baseline again");
        return NULL;
    }
    self->input = kept_texts(pool, "input", index, files);
    self->small = kept_texts(pool, "small", index, files);
    self->invalid = kept_texts(pool, "invalid", index, files);
    self->input_hash = hash_of_texts(pool, self->input);
    return self;
}

const char *module_image_write(pm_pool *pool, const module_image *self, const char *folder) {
    const char *path = pm_format(pool, "%s/%s.so", folder, store_new_id(pool));
    pm_pool *scratch = pm_pool_child(pool);
    const pm_file copy = shared_object_apart(scratch, &self->file);
    const bool is_written = file_write(scratch, path, copy.data, copy.size);
    pm_pool_delete(scratch);
    return is_written ? path : NULL;
}

static void unload(void *module) {
    dlclose(module);
}

const void *module_image_load(pm_pool *pool, const module_image *self, const char *folder) {
    const char *path = module_image_write(pool, self, folder);
    if (path == NULL) {
        return NULL;
    }
    void *module = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    unlink(path);
    const void *descriptor = module != NULL ? dlsym(module, self->symbol) : NULL;
    if (descriptor == NULL) {
        say_error("cannot load a copy of %s: %s. A baseline runs only on the kind of processor and "
                  "build that saved it, and TMPDIR must allow programs",
                  self->name, dlerror());
    }
    if (module != NULL) {
        pm_pool_on_delete(pool, unload, module);
    }
    return descriptor;
}
