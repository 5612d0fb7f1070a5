/* A hypothesis is one account of what the author meant up to some token. A beam holds those that
 * end at the same token, and keeps the best. */
#ifndef PM_RUNTIME_BEAM_H
#define PM_RUNTIME_BEAM_H

#include "runtime/recovery/model/reading.h"
#include "runtime/recovery/shared/stack_store.h"

typedef uint32_t pm_move_id; /* from 1; 0 is none */

typedef struct pm_hypothesis {
    pm_stack stack;
    pm_token_index reach; /* the first token that will not fit, or the horizon */
    pm_reading reading;
    pm_indent indent; /* of the next token */
    pm_cost cost;     /* of its typos, and of the text that they leave */
    pm_cost rank;     /* with an estimate of the typos that it still needs */
    pm_move_id last_move;
    pm_move_id repair_end;  /* the last move that belongs to the error at hand */
    uint32_t open_brackets; /* that its moves put in, and that are not closed yet */
    uint32_t kinds_hash;    /* of the tokens that it takes to have been meant */
    uint32_t arrival;       /* breaks ties */
} pm_hypothesis;

/* Start from a zeroed one. */
typedef struct pm_beam {
    PM_WORK_LIST(pm_hypothesis) hypotheses;
    pm_cost best_rank; /* if there are any */
    bool has_finished;
} pm_beam;

/* Whether it needs no further typo. The best such hypothesis is never dropped, since the others may
 * need far more than their rank allows for. */
static inline bool pm_hypothesis_is_finished(const pm_hypothesis *self) {
    return self->rank == self->cost;
}

static inline bool pm_beam_admits(const pm_beam *self, pm_cost rank, pm_cost margin) {
    return self->hypotheses.count == 0 || rank <= self->best_rank + margin;
}

/* Adds the hypothesis if it is within the margin, or the first that is finished. */
void pm_beam_offer(pm_beam *self, pm_work_memory *memory, pm_hypothesis hypothesis, pm_cost margin);
/* Sorts the hypotheses, best first, and prunes them. Of those with equal stacks and contexts
 * only the best stays; where they also stand for the same tokens, it gains their probability. */
void pm_beam_narrow(pm_beam *self, const pm_reader *reader, uint32_t width, pm_cost margin);

#endif
