#include "harness/store/report_files.h"

#include "harness/system/files.h"
#include "harness/system/output.h"

bool json_file_write(pm_pool *pool, const char *path, json_t *record) {
    pm_text json = pm_text_new(pool);
    add_json(&json, json_incref(record));
    pm_text_add_char(&json, '\n');
    return file_write(pool, path, json.data, json.length);
}

bool report_files_write(pm_pool *pool, const char *page_path, pm_text html, const char *record_path,
                        json_t *record) {
    return file_write(pool, page_path, html.data, html.length) &&
           json_file_write(pool, record_path, record);
}
