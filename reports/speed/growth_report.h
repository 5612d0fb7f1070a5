/* The parts of a benchmark's record on memory, growth and event counts. Each shows only if the
 * record has it. */
#ifndef REPORTS_SPEED_GROWTH_REPORT_H
#define REPORTS_SPEED_GROWTH_REPORT_H

#include "reports/render/page.h"

void growth_report_write(const json_t *record, table_format format, pm_text *out);
void growth_report_add(page *self, const json_t *record);

#endif
