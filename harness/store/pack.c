#include "harness/store/pack.h"

#include "reports/record/record.h"

void pack_add(pm_text *pack, const char *bytes, size_t size) {
    pm_text_format(pack, "%zu\n", size);
    pm_text_add_bytes(pack, bytes, size);
}

pm_file_list pack_read(pm_pool *pool, const pm_file *pack) {
    pm_file_list texts = {0};
    for (size_t at = 0; pack != NULL && at < pack->size;) {
        char *end = NULL;
        const size_t size = strtoull(pack->data + at, &end, 10);
        at = (size_t)(end - pack->data) + 1;
        if (*end != '\n' || size > pack->size - at) {
            break;
        }
        PM_PUSH(pool, &texts, (pm_file){"", pm_copy_string(pool, pack->data + at, size), size});
        at += size;
    }
    return texts;
}

pm_file file_of_json(pm_pool *pool, const char *path, const json_t *value) {
    pm_text text = pm_text_new(pool);
    json_add_to_text(&text, value, JSON_COMPACT);
    return (pm_file){path, text.data, text.length};
}

const pm_file *files_find(pm_file_list files, const char *path) {
    return pm_embedded_find(&(pm_embedded_files){files.items, files.count}, path);
}

json_t *files_find_json(pm_pool *pool, pm_file_list files, const char *path) {
    const pm_file *file = files_find(files, path);
    return file != NULL
               ? json_in_pool(pool, json_loadb(file->data, file->size, JSON_ALLOW_NUL, NULL))
               : NULL;
}
