/* One self-contained HTML page. Whatever is passed as text is escaped. Everything but the charts
 * reads without scripts. */
#ifndef REPORTS_RENDER_PAGE_H
#define REPORTS_RENDER_PAGE_H

#include "reports/render/table.h"
#include "support/files.h"
#include "support/interner.h"

/* reports/assets/, and Chart.js as `chart.min.js`. */
extern const pm_embedded_files report_assets;

typedef struct page {
    pm_pool *pool;
    const char *title;
    const char *subtitle;
    pm_text body; /* for markup of one's own, with escape_html; page.css has the common classes */
    pm_text navigation;
    pm_string_list assets;
    pm_interner series;
    bool marks_no_best; /* in the tables that are added from now on */
} page;

typedef struct highlight {
    const char *topic;    /* `Fastest parser` */
    const char *headline; /* a figure or a few words */
    const char *sentence; /* complete without the other two */
    bool is_bad;
} highlight;

typedef PM_VECTOR(highlight) highlight_list;

page *page_new(pm_pool *pool, const char *title, const char *subtitle);

/* Includes a `.css` or `.js` file of report_assets, once. Scripts run in order, after the body. */
void page_use_asset(page *self, const char *name);

/* The CSS colour of a back end or scanner, which its first mention settles for the whole page. */
const char *page_colour(page *self, const char *series);

/* Ends the section before, and adds this one to the navigation. */
void page_begin_section(page *self, const char *id, const char *title);
void page_add_heading(page *self, const char *title);
PM_PRINTF(2) void page_add_paragraph(page *self, const char *format, ...);
/* In small print: method, definitions, what was left out. */
PM_PRINTF(2) void page_add_note(page *self, const char *format, ...);
void page_add_notes(page *self, pm_string_list notes);
void page_add_code(page *self, const char *text);
/* The name behind a dot of its colour. */
void page_add_series_name(page *self, const char *series);

/* A card for each problem and each highlight. */
void page_add_findings(page *self, pm_string_list problems, highlight_list highlights);

/* What comes between these two is folded away under the summary. */
void page_begin_details(page *self, const char *summary);
void page_end_details(page *self);

/* Sortable, with links that save it as CSV, Markdown and LaTeX. Adds nothing for NULL. */
void page_add_table(page *self, const table *source);

/* A <script type="application/json"> of this class, for a script to read with JSON.parse. */
void page_add_data(page *self, const char *class_name, const json_t *data);

pm_text page_finish(page *self);

#endif
