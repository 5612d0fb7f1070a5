/* Showing the changes that were found in the history. */
#ifndef REPORTS_REGRESS_HISTORY_REPORT_H
#define REPORTS_REGRESS_HISTORY_REPORT_H

#include "reports/regress/history.h"
#include "reports/render/table.h"

/* Of all the series, newest first. */
history_change_list history_changes(pm_pool *pool, series_list all, double smallest_effect);

/* `parse speed`, `exact repairs` */
const char *history_figure_title(pm_pool *pool, const series_key *key);

/* One sentence, which names the commits between which the change falls. */
const char *history_sentence(pm_pool *pool, const history_change *change);
table *history_table(pm_pool *pool, history_change_list changes);
/* The caller owns it. */
json_t *history_change_to_json(const history_change *change);

#endif
