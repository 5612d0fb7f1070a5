/* What limits every figure of a record: how far the language that was measured is the user's own.
 * Each function takes a whole record, which may lack its "validity", as older ones do. */
#ifndef REPORTS_VALIDITY_VALIDITY_REPORT_H
#define REPORTS_VALIDITY_VALIDITY_REPORT_H

#include "reports/render/page.h"

/* Puts the facts first in the record, with their sentences. Does nothing if either is NULL. */
void validity_set(pm_pool *pool, json_t *record, json_t *validity);

/* False if most of the user's files were rejected: then nothing may name a winner. */
bool validity_allows_ranking(const json_t *record);

/* Sentences on what is amiss, the gravest first. */
pm_string_list validity_warnings(pm_pool *pool, const json_t *record);

/* These come before any figure. The first returns the format for the tables that follow; after the
 * second, the page's tables mark a best figure only if ranking is allowed. */
table_format validity_write(const json_t *record, table_format format, pm_text *out);
void validity_add(page *self, const json_t *record);

/* As paragraphs behind the label in a terminal, as text in Markdown, and as comments in LaTeX. */
void validity_write_sentences(pm_string_list sentences, const char *label, table_format format,
                              pm_text *out);

#endif
