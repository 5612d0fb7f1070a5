/* The report's pages: index.html, and for each language one on each topic. */
#ifndef REPORTS_SITE_SITE_H
#define REPORTS_SITE_SITE_H

#include "reports/render/page.h"
#include "reports/site/digest.h"

/* The index comes last, so that it is written once all that it links to is there. */
pm_file_list site_pages(pm_pool *pool, const digest *found);

/* Whether site_pages made the file, under the name that it has. */
bool site_is_detail_page(const pm_file *file);

/* ---- For the files of this folder ---- */

/* With the colours that the back ends have on all pages. */
page *site_new_page(const digest *found, const char *title, const char *subtitle);

/* `speed-json.html`; safe whatever the language is called. */
const char *site_page_name(pm_pool *pool, const char *topic, const char *language);

/* A run's comparison with its baseline, if it has one. */
void site_add_comparison(page *self, const json_t *record, bool is_folded);

/* overview.c */
pm_text site_overview(const digest *found);

/* history_charts.c: of one language; for a stage and a metric, or for NULL all of them. */
void site_add_history_charts(page *self, const digest *found, const char *language,
                             const char *stage, const char *metric);

#endif
