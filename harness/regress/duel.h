/* Old and new code on the same input, turn by turn. */
#ifndef HARNESS_REGRESS_DUEL_H
#define HARNESS_REGRESS_DUEL_H

#include "bench/statistics/detector.h"
#include "harness/regress/snapshot.h"

typedef enum side_name {
    SIDE_OLD,
    SIDE_NEW,
    SIDE_COUNT
} side_name;

typedef struct side {
    const snapshot *code;
    document_list documents; /* with the tokens of its own scanner, as the grammars may differ */
} side;

typedef struct arena {
    pm_pool *pool;
    const session *run;
    const char *folder; /* for copies of the code */
    side sides[SIDE_COUNT];
    size_t bytes;
    uint32_t extra; /* documents at the end that only the new side gets, to slow it down */
    pm_scan *scan;
    pm_result *result;
} arena;

/* Keeps the texts that both sides take for valid. NULL after printing why. */
arena *arena_open(pm_pool *pool, const session *run, const snapshot *old, const snapshot *new,
                  pm_file_list texts);

/* One benchmark, which both sides have. */
typedef struct duel {
    const arena *place;
    stage stage;
    const char *name;
    /* After the sampler has failed: who did what. NULL if the reason was printed. */
    const char *failure;
    side_name loser;
} duel;

typedef PM_VECTOR(duel) duel_list;

/* What the duel times on one side: a scanner, a back end or both. */
typedef struct duellist {
    const module_image *scanner;
    const module_image *backend;
} duellist;

duellist duel_code(const duel *self, side_name of);
bool duel_has_same_code(const duel *self);

/* Its sampler takes the duel as context. */
detector duel_detector(duel *self, double smallest_effect, uint32_t family);

/* As pass_allocation. */
double duel_allocation(duel *self, side_name of);

#endif
