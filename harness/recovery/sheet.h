/* Every score of a study: a row for each usable case, a column for each candidate. */
#ifndef HARNESS_RECOVERY_SHEET_H
#define HARNESS_RECOVERY_SHEET_H

#include "harness/recovery/score.h"
#include "reports/render/table.h"

enum {
    CASE_KIND_SEVERAL = MISTAKE_KIND_COUNT, /* otherwise a case has the kind of its one error */
    CASE_KIND_COUNT
};

typedef struct sheet_row {
    uint32_t index; /* in the case set */
    const char *name;
    const char *source_path;
    uint32_t source; /* numbered by first appearance */
    uint32_t kind;
    uint32_t tokens;
    const case_score *scores;
    uint64_t identity; /* a hash of the broken and the fixed text */
} sheet_row;

/* What a figure needs in order to mean something. */
enum evidence {
    HAS_TRUTH = 1 << 0,
    HAS_WORK = 1 << 1, /* lacking in a plug-in that never gives an edit or a tree */
    HAS_COST = 1 << 2  /* lacking in the controls */
};

typedef struct score_sheet {
    candidate_list candidates;
    uint32_t *evidence; /* per candidate */
    PM_VECTOR(sheet_row) rows;
    uint32_t source_count;
} score_sheet;

static inline bool sheet_has(const score_sheet *self, uint32_t column, uint32_t needed) {
    return (self->evidence[column] & needed) == needed;
}

const char *case_kind_name(uint32_t kind);

/* A line for each case and candidate. */
table *sheet_to_table(pm_pool *pool, const score_sheet *self);

#endif
