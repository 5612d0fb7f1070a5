/* Showing the invalid files of a comparison, with every back end's messages side by side. */
#ifndef REPORTS_COMPARE_MESSAGES_REPORT_H
#define REPORTS_COMPARE_MESSAGES_REPORT_H

#include "reports/render/page.h"

/* Both take the comparison's record, and add nothing if no file was invalid. A terminal gets only
 * the first few files. */
void messages_report_write(const json_t *record, pm_text *out);
void messages_report_add(page *self, const json_t *record);

#endif
