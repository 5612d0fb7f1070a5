/* What a comparison found, in plain words. */
#ifndef REPORTS_COMPARE_HIGHLIGHTS_H
#define REPORTS_COMPARE_HIGHLIGHTS_H

#include "reports/render/page.h"

typedef struct highlight {
    const char *topic;    /* `Fastest parser` */
    const char *headline; /* a figure or a few words */
    const char *sentence; /* complete without the other two */
    bool is_bad;
} highlight;

typedef PM_VECTOR(highlight) highlight_list;

highlight_list highlights_of(pm_pool *pool, const json_t *record);
/* The same for a benchmark alone. */
highlight_list speed_highlights_of(pm_pool *pool, const json_t *bench);

/* As cards. */
void page_add_findings(page *self, pm_string_list problems, highlight_list highlights);

/* Sentences on what could not run and on what went wrong outside fuzzing. */
pm_string_list problems_of(pm_pool *pool, const json_t *record);

/* Sentences on back ends that were left out, or whose language may differ. */
pm_string_list caveats_of(pm_pool *pool, const json_t *record);

#endif
