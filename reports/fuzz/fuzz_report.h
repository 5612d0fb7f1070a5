/* Showing the record of a fuzzing campaign. */
#ifndef REPORTS_FUZZ_FUZZ_REPORT_H
#define REPORTS_FUZZ_FUZZ_REPORT_H

#include "reports/render/page.h"

typedef struct fuzz_totals {
    double executions;
    uint32_t findings;
    uint32_t new_findings; /* among those */
    uint32_t fixed;
    uint32_t accepted; /* deviations, which are not among the findings */
    uint32_t errors;   /* targets that could not run */
} fuzz_totals;

fuzz_totals fuzz_report_totals(const json_t *record);

/* What came of it, in a sentence or two. */
const char *fuzz_report_verdict(pm_pool *pool, const json_t *record);

/* For a terminal: the findings; all of it; the logs of a replay. */
void fuzz_report_write_findings(const json_t *record, pm_text *out);
void fuzz_report_write(const json_t *record, table_format format, pm_text *out);
void fuzz_report_write_replay(const json_t *record, pm_text *out);
/* Likewise the record of `fuzz --self-test`. */
void fuzz_report_write_self_test(const json_t *record, table_format format, pm_text *out);

/* One row for each target. */
table *fuzz_report_table(pm_pool *pool, const json_t *record);
/* One row for each planted fault, and a sentence on them. */
table *fuzz_report_fault_table(pm_pool *pool, const json_t *record);
const char *fuzz_report_fault_verdict(pm_pool *pool, const json_t *record);
/* `rd-sets: crash (new): ...` */
const char *fuzz_report_headline(pm_pool *pool, const json_t *target, const json_t *finding);

/* ---- fuzz_deviations.c ---- */

/* A finding's input on one short line. */
const char *fuzz_report_example(pm_pool *pool, const json_t *finding);
/* Deviations against parsers; NULL if there are none. */
table *fuzz_report_deviation_table(pm_pool *pool, const json_t *record);
void fuzz_report_add_deviations(page *self, const json_t *record);

/* ---- fuzz_page.c ---- */

/* A section with this ID and title. */
void fuzz_report_add_section(page *self, const json_t *record, const char *id, const char *title);
void fuzz_report_add(page *self, const json_t *record);
/* Of a campaign or a self-test. */
pm_text fuzz_report_page(pm_pool *pool, const json_t *record);

/* ---- fuzz_formats.c: for CI systems ---- */

/* A test case for each target, finding and planted fault. */
pm_text fuzz_report_junit(pm_pool *pool, const json_t *record);
/* SARIF 2.1.0, which the pool owns. Paths within the folder `root` are relative to it. */
json_t *fuzz_report_sarif(pm_pool *pool, const json_t *record, const char *root);

#endif
