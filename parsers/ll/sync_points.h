/* Where rd-sync resumes after an error, and on which tokens. */
#ifndef PM_LL_SYNC_POINTS_H
#define PM_LL_SYNC_POINTS_H

#include "ll/work.h"
#include "runtime/ll/rd_synchronise.h"

typedef enum pm_sync_kind {
    PM_SYNC_MARK,      /* a SYNC in the grammar */
    PM_SYNC_OPTION,    /* in front of an option */
    PM_SYNC_LOOP,      /* in front of each round of an iteration */
    PM_SYNC_SEPARATOR, /* likewise, and the separator that starts a round may be missing */
    PM_SYNC_WEAK,      /* a WEAK terminal */
    PM_SYNC_RESTART    /* after the start symbol, if that is a list and the input goes on */
} pm_sync_kind;

typedef struct pm_sync_point {
    pm_sync_kind kind;
    const pm_expr *expr;
    bool is_chosen;        /* by rule, not by a mark in the grammar */
    pm_bitset expected;    /* any other token is an error here */
    pm_bitset anchors;     /* skipping stops in front of these */
    pm_bitset terminators; /* and behind these, if an expected token is next */
} pm_sync_point;

typedef struct pm_sync_plan {
    PM_VECTOR(const pm_sync_point *) points; /* in the order of the grammar */
    pm_sync_point **at;                      /* per node, or NULL */
    const pm_sync_point *restart;            /* or NULL */
    const uint32_t *roles;                   /* per terminal, its pm_rd_role */
    bool has_marks;
} pm_sync_plan;

const pm_sync_plan *pm_ll_sync_plan(pm_ll_work *work);

/* Where the point stands, in words. */
const char *pm_sync_point_describe(const pm_ll_work *work, const pm_sync_point *self);

#endif
