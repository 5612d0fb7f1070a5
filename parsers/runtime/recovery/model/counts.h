/* How often each outcome came in each context, and the smoothed probabilities that follow.
 *
 * A question has a chain of contexts, each narrower than the last. Every context discounts its
 * counts and shares what that frees as the wider one would (interpolated absolute discounting;
 * Ney, Essen and Kneser, 1994). The arithmetic is in integers, so every machine ranks alike. */
#ifndef PM_RUNTIME_COUNTS_H
#define PM_RUNTIME_COUNTS_H

#include "runtime/recovery/shared/triple_map.h"

enum {
    PM_LONGEST_CHAIN = 9,
    PM_BIT = 64 /* the cost of an even chance */
};

typedef uint32_t pm_chance; /* of PM_CERTAIN */
typedef int32_t pm_cost;    /* minus the logarithm of a chance */

#define PM_CERTAIN (UINT32_C(1) << 30)

typedef struct pm_chain {
    uint32_t contexts[PM_LONGEST_CHAIN]; /* hashes, the widest first */
    uint32_t length;
} pm_chain;

/* Counts the outcome from the narrowest context to the first that knew it already. A wide context
 * then tells in how many settings an outcome occurs, as in Kneser and Ney's smoothing. */
void pm_counts_learn(pm_triple_map *counts, pm_work_memory *memory, const pm_chain *chain,
                     uint32_t outcome);
/* Takes back one such count. */
void pm_counts_forget(pm_triple_map *counts, pm_work_memory *memory, const pm_chain *chain,
                      uint32_t outcome);

/* A chain that has been looked up, to be asked about many outcomes. */
typedef struct pm_distribution {
    const pm_triple_map *counts;
    pm_chain known; /* as far as its contexts have been seen */
    uint32_t tallies[PM_LONGEST_CHAIN];
} pm_distribution;

void pm_distribution_init(pm_distribution *self, const pm_triple_map *counts,
                          const pm_chain *chain);
/* `prior` is the outcome's chance when nothing has been seen. */
pm_chance pm_distribution_chance(const pm_distribution *self, uint32_t outcome, pm_chance prior);

pm_cost pm_cost_of(pm_chance chance);

#endif
