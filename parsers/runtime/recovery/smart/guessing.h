/* The ways in which a guess goes on at one token: by taking it, or by supposing a slip. */
#ifndef PM_RECOVERY_GUESSING_H
#define PM_RECOVERY_GUESSING_H

#include "runtime/recovery/smart/beam.h"
#include "runtime/recovery/smart/likelihood.h"
#include "runtime/recovery/smart/move.h"
#include "runtime/recovery/smart/prospects.h"

enum {
    PM_SMART_BEAMS = 3, /* most moves take at most two tokens */
    PM_SMART_KNOWN_COSTS = 32,
    PM_SMART_MARGIN = 30 * PM_BIT,
    PM_SMART_ONE_ERROR = 3 /* moves with fewer tokens between them mend the same error */
};

/* One whose move has taken more tokens than the beams are ahead. */
typedef struct pm_early_guess {
    pm_guess guess;
    pm_token_index next;
} pm_early_guess;

/* What a token cost after some reading. Guesses that differ further back pay the same. */
typedef struct pm_known_cost {
    pm_token_index after; /* the token's index plus 1 */
    uint32_t gist;
    pm_cost cost;
} pm_known_cost;

typedef struct pm_guessing {
    pm_careful_parser *parser;
    pm_likelihood *likelihood;
    pm_prospects prospects;
    const pm_requoting_list *requotings;
    uint32_t requotings_passed;
    pm_move_list moves;
    pm_token_index next;
    pm_beam beams[PM_SMART_BEAMS]; /* for `next` and the tokens after it, in rotation */
    pm_beam inserted;              /* guesses that have inserted one more token at `next` */
    PM_WORK_LIST(pm_early_guess) ahead;
    pm_known_cost known_costs[PM_SMART_KNOWN_COSTS];
} pm_guessing;

static inline pm_beam *pm_guessing_beam(pm_guessing *self, pm_token_index token) {
    return &self->beams[token % PM_SMART_BEAMS];
}

void pm_guess_take(pm_guessing *self, const pm_guess *guess);
void pm_guess_slips(pm_guessing *self, const pm_guess *guess, bool may_insert);
/* Those that begin at the next token, for the best guesses. */
void pm_guess_requotings(pm_guessing *self, const pm_beam *beam);
/* Puts the guesses that were ahead and go on at the next token into its beam. */
void pm_guessing_arrive(pm_guessing *self);
/* For a guess at which the next token does not fit. */
void pm_guess_completion(pm_guessing *self, const pm_guess *guess);
/* Whether no further move can belong to the error at hand. */
bool pm_guess_is_settled(const pm_guessing *self, const pm_guess *guess);

#endif
