/* Numbers and lists as they stand in sentences and tables. NAN shows as a dash. */
#ifndef REPORTS_RENDER_WORDS_H
#define REPORTS_RENDER_WORDS_H

#include "support/text.h"
#include "support/vector.h"

/* `12,345.6` */
const char *words_number(pm_pool *pool, double value, int decimals);
/* At least three significant digits: `0.987`, `45.3`, `1,204`. */
const char *words_measure(pm_pool *pool, double value);
/* In powers of 1000, as speeds are: `512 bytes`, `16.8 MB`. */
const char *words_bytes(pm_pool *pool, double bytes);
/* `1 file`, `1,000 files` */
const char *words_count(pm_pool *pool, double count, const char *noun);
/* In the unit of the metric with this key: `1,204 MB/s`, `61.5%` */
const char *words_metric(pm_pool *pool, const char *key, double value);
/* `a`, `a and b`, `a, b and c` */
const char *words_list(pm_pool *pool, pm_string_list items);

/* Adds a paragraph for a terminal: escaped, and broken at spaces. */
void words_add_wrapped(pm_text *out, const char *first_prefix, const char *text);
void words_add_each(pm_text *out, const char *prefix, pm_string_list texts);

#endif
