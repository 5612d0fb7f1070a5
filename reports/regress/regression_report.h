/* Showing a comparison with a baseline: the "comparison" in the record of `bench` or `recovery`.
 *
 *   "baseline"         "name", and the fields of its stored_run: "id", "date", "commit", ...
 *   "verdict"          of the whole: that of its worst row; `incomplete` if none is a regression
 *                      but something is missing; `not compared` if everything is
 *   "smallest_effect"  0.025 is 2.5%
 *   "notes"            sentences: what differs besides the code
 *   "missing"          sentences: what the baseline had, and was not compared
 *   "allows_missing"   whether the run may pass all the same
 *   "other_inputs"     of `bench`: how many `small`, `invalid` and `damaged` texts were compared
 *   "rows"             each with
 *       "stage"        `scan`, `parse`, `tree` or `total`; `size` or `recovery`
 *       "name"         the scanner or back end
 *       "metric"       `seconds`, `instructions`, or a key that metric_find knows
 *       "old", "new"
 *       "change", "low", "high"   new / old - 1, but for `recovery` new - old; a count has no
 *                      interval
 *       "verdict"      `faster`, `slower`, `unchanged` or `too noisy`; of a count `smaller` or
 *                      `larger`; of recovery `better` or `worse`; `broken` if the new code fails
 *       "is_regression"
 *       "input"        only if the row is about other than the whole timed input: a file, or words
 *
 * The rows that are regressions stand in the record's "regressions" too, and make the status 1. */
#ifndef REPORTS_REGRESS_REGRESSION_REPORT_H
#define REPORTS_REGRESS_REGRESSION_REPORT_H

#include "reports/render/table.h"

/* `Against main (2026-01-31, 3f2a9c1d0): 2 slower and 16 unchanged.` */
const char *regression_summary(pm_pool *pool, const json_t *comparison);
/* Something that the baseline had, or all of it, was not compared. */
bool regression_is_incomplete(const json_t *comparison);
/* `lalr-fast takes 5.2% more time when parsing (+4.1% to +6.3%).` */
const char *regression_sentence(pm_pool *pool, const json_t *row);
/* A count that stayed the same, which summaries and tables leave out. */
bool regression_is_idle_count(const json_t *row);
table *regression_table(pm_pool *pool, const json_t *comparison);

/* Shortened as people quote it. */
const char *regression_commit(pm_pool *pool, const char *commit);

/* The table, the notes and the summary; nothing for NULL. */
void regression_report_write(const json_t *comparison, table_format format, pm_text *out);

/* The record of `bench --self-test`, for a terminal. */
void regression_self_test_write(const json_t *record, pm_text *out);

#endif
