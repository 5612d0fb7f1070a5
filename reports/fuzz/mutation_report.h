/* Showing the record of a mutation score. */
#ifndef REPORTS_FUZZ_MUTATION_REPORT_H
#define REPORTS_FUZZ_MUTATION_REPORT_H

#include "reports/render/page.h"

void mutation_report_write(const json_t *record, table_format format, pm_text *out);
void mutation_report_add(page *self, const json_t *record);

#endif
