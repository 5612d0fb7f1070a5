/* Showing what a store holds. The caller owns the JSON. */
#ifndef REPORTS_RUNS_STORE_REPORT_H
#define REPORTS_RUNS_STORE_REPORT_H

#include "reports/render/table.h"
#include "reports/store/baselines.h"

/* `2026-01-31 02:00 UTC` */
const char *store_report_date(pm_pool *pool, const char *date);
/* An exit status, as a table's verdict. */
const char *store_report_status(int status);

table *store_report_runs(pm_pool *pool, stored_run_list runs);
json_t *store_report_runs_json(stored_run_list runs);

table *store_report_baselines(pm_pool *pool, const char *title, stored_baseline_list baselines);
json_t *store_report_baselines_json(stored_baseline_list baselines);

/* What the run was made with, and what its command printed. */
void store_report_write_run(const stored_run *run, const json_t *record, table_format format,
                            pm_text *out);

#endif
