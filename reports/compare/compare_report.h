/* Showing the record of a comparison. */
#ifndef REPORTS_COMPARE_COMPARE_REPORT_H
#define REPORTS_COMPARE_COMPARE_REPORT_H

#include "reports/render/page.h"

/* For a terminal: one table, and what was found. */
void compare_report_write(const json_t *record, table_format format, pm_text *out);

pm_text compare_report_page(pm_pool *pool, const json_t *record);

/* How often a back end, or for NULL any, crashed on planted errors and invalid files. */
double compare_report_crashes(const json_t *record, const char *backend);

#endif
