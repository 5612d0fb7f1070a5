/* Showing the record of a benchmark. */
#ifndef REPORTS_SPEED_SPEED_REPORT_H
#define REPORTS_SPEED_SPEED_REPORT_H

#include "reports/render/page.h"

/* A `timing` is the record itself or its "small_input". */

/* The row of "results", or NULL. */
const json_t *speed_report_result(const json_t *timing, const char *stage, const char *name);
/* The row of "sizes" for a `scanner` or a `backend`, or NULL. */
const json_t *speed_report_sizes(const json_t *record, const char *role, const char *name);
/* Those timed at scanning, or else at any other stage, each once. */
pm_string_list speed_report_names(pm_pool *pool, const json_t *timing, bool scanners);
/* Whether it is a peer or memcpy, and so not one of the strategies compared. */
bool speed_report_is_external(const json_t *result);
/* The row of the stage's fastest or slowest that is not external, or NULL. */
const json_t *speed_report_extreme(const json_t *timing, const char *stage, bool fastest);
/* How many times as fast `name` is as `other`, paired by round. */
figure speed_report_ratio(const json_t *timing, const char *stage, const char *name,
                          const char *other);
/* A result in million tokens a second. */
figure speed_report_token_rate(const json_t *result);

/* {backend: {"value", "low", "high"}} in million tokens a second, owned by the pool. */
json_t *speed_report_parse_speeds(pm_pool *pool, const json_t *record);

/* `16 generated programs (16.8 MB, 2,850,000 tokens)`, from a timing's "input". */
const char *speed_report_input(pm_pool *pool, const json_t *input);
/* One sentence on the machine, the compiler and the seed. */
const char *speed_report_setting(pm_pool *pool, const json_t *record);
/* One sentence on an item of "mismatches". */
const char *speed_report_mismatch(pm_pool *pool, const json_t *mismatch);
/* Those sentences, for the mismatches that are bugs. */
pm_string_list speed_report_bugs(pm_pool *pool, const json_t *record);
uint32_t speed_report_bug_count(const json_t *record);

/* The record's notes, and its mismatches that are no bugs. */
pm_string_list speed_report_notes(pm_pool *pool, const json_t *record);

/* The fastest parser and scanner and, `with_total`, the fastest from text to verdict. */
highlight_list speed_highlights(pm_pool *pool, const json_t *bench, bool with_total);

/* All of it, for a terminal. */
void speed_report_write(const json_t *record, table_format format, pm_text *out);

/* The sections on speed, size, growth and memory, without the notes. */
void speed_report_add(page *self, const json_t *record);
/* The command, the machine and the date. The record may be null. */
void speed_report_add_setting(page *self, const char *command, const json_t *record);

#endif
