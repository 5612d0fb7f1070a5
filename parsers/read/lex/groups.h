/* The steps of one mode, gathered into as few patterns as their outcomes allow. */
#ifndef PM_READ_LEX_GROUPS_H
#define PM_READ_LEX_GROUPS_H

#include "read/lex/graph.h"

/* Of one rule's patterns, those of a lower rank must be tried first. */
typedef enum pm_lex_rank {
    PM_LEX_RANK_TEXTS,
    PM_LEX_RANK_ANY_CASE,
    PM_LEX_RANK_REST
} pm_lex_rank;

typedef struct pm_lex_group {
    uint32_t rule;
    pm_lex_rank rank;
    bool is_of_input;
    pm_index_list members; /* the graph's matches */
    const pm_regex *regex; /* NULL for the end of the input */
    pm_lex_outcome outcome;
} pm_lex_group;

typedef PM_VECTOR(pm_lex_group) pm_lex_groups;

/* The patterns live in `pool`. Matches that are rejected or cannot occur are left out. */
pm_lex_groups pm_lex_group_steps(pm_pool *pool, const pm_lex_file *file, const pm_lex_graph *graph,
                                 pm_mode_id mode);

#endif
