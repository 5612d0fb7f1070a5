/* A page, and beside it the record that it shows. */
#ifndef HARNESS_STORE_REPORT_FILES_H
#define HARNESS_STORE_REPORT_FILES_H

#include "reports/record/record.h"

/* False after printing why. */
bool report_files_write(pm_pool *pool, const char *page_path, pm_text html, const char *record_path,
                        json_t *record);

bool json_file_write(pm_pool *pool, const char *path, json_t *record);

#endif
