/* The tables and the plain words of a recovery record, for every kind of output. */
#ifndef REPORTS_RECOVERY_RECOVERY_TABLES_H
#define REPORTS_RECOVERY_RECOVERY_TABLES_H

#include "reports/render/table.h"

/* Columns in which no back end has a figure are left out; a table without any is NULL. */
typedef struct recovery_tables {
    table *quality;
    table *ratings;
    table *messages;
    table *tokens;
    table *cost;
    table *against_best; /* each back end's paired differences from the best */
    table *differences;  /* of all pairs */
    table *by_kind;      /* a row for each kind and back end */
} recovery_tables;

typedef PM_VECTOR(const table *) table_list;

recovery_tables recovery_tables_of(pm_pool *pool, const json_t *record);
/* Those that exist, in the order above. */
table_list recovery_tables_list(pm_pool *pool, const recovery_tables *self);

/* One figure of the breakdown, without intervals: back ends down, kinds of error across. */
table *recovery_kind_matrix(pm_pool *pool, const json_t *record, const char *key);

/* What was studied, in one sentence. */
const char *recovery_subject(pm_pool *pool, const json_t *record);
/* What a reader must know to trust the figures, a sentence each. */
pm_string_list recovery_caveats(pm_pool *pool, const json_t *record);

/* Whether every back end was scored on every case; and if not, a sentence on that. */
bool recovery_cases_are_shared(const json_t *record);
pm_string_list recovery_left_out(pm_pool *pool, const json_t *record);

#endif
