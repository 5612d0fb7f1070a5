#include "harness/recovery/study_files.h"

#include "harness/system/files.h"
#include "harness/system/output.h"
#include "reports/recovery/recovery_report.h"
#include "reports/recovery/recovery_tables.h"
#include "reports/validity/validity_report.h"

static bool write_table(pm_pool *pool, const table *source, table_format format, const char *path) {
    pm_text text = pm_text_new(pool);
    table_write(source, format, &text);
    return file_write(pool, path, text.data, text.length);
}

bool study_write_cases(pm_pool *pool, const score_sheet *sheet, const char *path) {
    pm_pool *scratch = pm_pool_child(pool);
    const bool is_written = write_table(scratch, sheet_to_table(scratch, sheet), TABLE_CSV, path);
    pm_pool_delete(scratch);
    return is_written;
}

static bool write_tables(pm_pool *pool, const json_t *record, const char *folder) {
    static const struct {
        table_format format;
        const char *extension;
    } forms[] = {{TABLE_CSV, "csv"}, {TABLE_MARKDOWN, "md"}, {TABLE_LATEX, "tex"}};
    const recovery_tables tables = recovery_tables_of(pool, record);
    const table_list all = recovery_tables_list(pool, &tables);
    for (uint32_t i = 0; i < all.count; i++) {
        for (size_t form = 0; form < PM_COUNT_OF(forms); form++) {
            const char *name = pm_format(pool, "%s.%s", all.items[i]->name, forms[form].extension);
            if (!write_table(pool, all.items[i], forms[form].format,
                             path_join(pool, folder, name))) {
                return false;
            }
        }
    }
    return true;
}

bool study_write_folder(pm_pool *pool, const json_t *record, const score_sheet *sheet,
                        const char *folder) {
    page *report =
        page_new(pool, pm_format(pool, "Error recovery in %s", record_text(record, "language")),
                 "What each strategy makes of the same broken files");
    validity_add(report, record);
    recovery_report_add(report, record, json_object_get(record, "speeds"));
    const pm_text html = page_finish(report);
    pm_text json = pm_text_new(pool);
    add_json(&json, json_deep_copy(record));
    pm_text_add_char(&json, '\n');
    return file_write(pool, path_join(pool, folder, "index.html"), html.data, html.length) &&
           file_write(pool, path_join(pool, folder, "recovery.json"), json.data, json.length) &&
           study_write_cases(pool, sheet, path_join(pool, folder, "cases.csv")) &&
           write_tables(pool, record, path_join(pool, folder, "tables"));
}
