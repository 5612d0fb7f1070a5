/* A recovery record, as a section of a page or as text. */
#ifndef REPORTS_RECOVERY_RECOVERY_REPORT_H
#define REPORTS_RECOVERY_RECOVERY_REPORT_H

#include "reports/render/page.h"

/* `speeds` is NULL, or {backend: {"value", "low", "high"}} in million tokens a second. */
void recovery_report_add(page *self, const json_t *record, const json_t *speeds);

/* For a terminal, the main tables between what was studied and the caveats; otherwise every table.
 */
void recovery_report_write(const json_t *record, table_format format, pm_text *out);

#endif
