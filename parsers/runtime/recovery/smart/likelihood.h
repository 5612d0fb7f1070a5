/* The language model: the cost of a token in its context. It interpolates the trained model, if
 * there is one, with a cache model (Kuhn and De Mori, 1990) counted from the broken file itself. */
#ifndef PM_RUNTIME_LIKELIHOOD_H
#define PM_RUNTIME_LIKELIHOOD_H

#include "runtime/recovery/model/reading.h"

typedef struct pm_studied_token {
    pm_reading before;
    pm_token_features seen;
} pm_studied_token;

typedef struct pm_likelihood {
    pm_reader reader;
    const pm_triple_map *trained; /* or NULL */
    pm_triple_map cache;
    pm_token_index first_studied;
    PM_WORK_LIST(pm_studied_token) studied;
} pm_likelihood;

/* Give the reader its memory before any other use. */
void pm_likelihood_init(pm_likelihood *self, const pm_request *request);
void pm_likelihood_release(pm_likelihood *self, pm_work_memory *memory);

/* Fills the cache model from these tokens and those around, unless that has been done. */
void pm_likelihood_study(pm_likelihood *self, pm_token_index first, pm_token_index end);
/* Leave-one-out: a token is taken out of the cache model while it is judged, or a mistake would
 * make itself look likely. */
void pm_likelihood_leave_out(pm_likelihood *self, pm_token_index token);
void pm_likelihood_take_in(pm_likelihood *self, pm_token_index token);

static inline pm_token_features pm_likelihood_features(const pm_likelihood *self,
                                                       pm_token_index studied) {
    return self->studied.items[studied - self->first_studied].seen;
}

/* A question put to both models. */
typedef struct pm_expectation {
    pm_distribution trained;
    pm_distribution cache;
} pm_expectation;

/* Which kind of token follows the reading? */
void pm_likelihood_expect(const pm_likelihood *self, const pm_reading *reading,
                          pm_expectation *kinds);
pm_cost pm_likelihood_of_kind(const pm_likelihood *self, const pm_expectation *kinds,
                              pm_token_kind kind);
/* Of all else about the token, given its kind. */
pm_cost pm_likelihood_of_layout(const pm_likelihood *self, const pm_reading *reading,
                                pm_token_features token);

#endif
