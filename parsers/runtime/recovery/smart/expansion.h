/* Expanding a hypothesis at one token: by taking the token, or by supposing a typo there. */
#ifndef PM_RUNTIME_EXPANSION_H
#define PM_RUNTIME_EXPANSION_H

#include "runtime/recovery/smart/beam.h"
#include "runtime/recovery/smart/likelihood.h"
#include "runtime/recovery/smart/move.h"
#include "runtime/recovery/smart/viability.h"

enum {
    PM_SMART_BEAMS = 3, /* most moves take at most two tokens */
    PM_SMART_KNOWN_COSTS = 32,
    PM_SMART_MARGIN = 30 * PM_BIT,
    PM_SMART_ONE_ERROR = 3 /* moves with fewer tokens between them repair the same error */
};

/* A hypothesis whose move took more tokens than there are beams; it waits for `next`. */
typedef struct pm_pending_hypothesis {
    pm_hypothesis hypothesis;
    pm_token_index next;
} pm_pending_hypothesis;

/* What a token cost after some reading. Hypotheses that differ further back pay the same. */
typedef struct pm_known_cost {
    pm_token_index after; /* the token's index plus 1 */
    uint32_t digest;
    pm_cost cost;
} pm_known_cost;

typedef struct pm_beam_search {
    pm_recovery_parser *parser;
    pm_likelihood *likelihood;
    pm_viability viability;
    const pm_requoting_list *requotings;
    uint32_t requotings_passed;
    pm_move_list moves;
    pm_token_index next;
    pm_beam beams[PM_SMART_BEAMS]; /* for `next` and the tokens after it, in rotation */
    pm_beam inserted;              /* hypotheses that have inserted one more token at `next` */
    PM_WORK_LIST(pm_pending_hypothesis) ahead;
    pm_known_cost known_costs[PM_SMART_KNOWN_COSTS];
} pm_beam_search;

static inline pm_beam *pm_beam_at(pm_beam_search *self, pm_token_index token) {
    return &self->beams[token % PM_SMART_BEAMS];
}

void pm_hypothesis_take(pm_beam_search *self, const pm_hypothesis *hypothesis);
void pm_hypothesis_try_typos(pm_beam_search *self, const pm_hypothesis *hypothesis,
                             bool may_insert);
/* Those that begin at the next token, for the best hypotheses. */
void pm_hypothesis_try_requotings(pm_beam_search *self, const pm_beam *beam);
/* Puts the hypotheses that were ahead and go on at the next token into its beam. */
void pm_search_admit_pending(pm_beam_search *self);
/* For a hypothesis at which the next token does not fit. */
void pm_hypothesis_try_completion(pm_beam_search *self, const pm_hypothesis *hypothesis);
/* Whether no further move can belong to the error at hand. */
bool pm_hypothesis_is_settled(const pm_beam_search *self, const pm_hypothesis *hypothesis);

#endif
