/* What a comparison found, in plain words. */
#ifndef REPORTS_COMPARE_HIGHLIGHTS_H
#define REPORTS_COMPARE_HIGHLIGHTS_H

#include "reports/render/page.h"

highlight_list highlights_of(pm_pool *pool, const json_t *record);

/* Sentences on what could not run and on what went wrong outside fuzzing. */
pm_string_list problems_of(pm_pool *pool, const json_t *record);

/* Sentences on back ends that were left out, or whose language may differ. */
pm_string_list caveats_of(pm_pool *pool, const json_t *record);

#endif
