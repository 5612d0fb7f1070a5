/* Each mutation has a share of the time, so one whose inputs take a hundred times as long is chosen
 * a hundredth as often. The share grows or shrinks with what the mutation has lately gained for its
 * cost, compared with the others. Costs are counted in steps, so a seed repeats a search. */
#include "allotment.h"

enum {
    CHOICES_PER_UPDATE = 256
};

static const double FADING = 0.99; /* of the past, at each update */
static const double LEAST_BOOST = 0.4;
static const double MOST_BOOST = 4;
static const double PRIOR_GAINS = 2; /* keeps one lucky input from deciding */

static void update_weights(allotment *self) {
    arm all = {.tries = 1, .cost = 1};
    for (arm_index i = 0; i < self->count; i++) {
        all.tries += self->arms[i].tries;
        all.cost += self->arms[i].cost;
        all.gains += self->arms[i].gains;
    }
    self->total_weight = 0;
    for (arm_index i = 0; i < self->count; i++) {
        arm *each = &self->arms[i];
        const double due = all.gains * each->cost / all.cost;
        double boost = (each->gains + PRIOR_GAINS) / (due + PRIOR_GAINS);
        boost = boost < LEAST_BOOST ? LEAST_BOOST : boost > MOST_BOOST ? MOST_BOOST : boost;
        const double mean_cost = (each->cost + all.cost / all.tries) / (each->tries + 1);
        each->weight = each->share * boost / mean_cost;
        self->total_weight += each->weight;
        each->tries *= FADING;
        each->cost *= FADING;
        each->gains *= FADING;
    }
}

arm_index allotment_choose(allotment *self, pm_random *random) {
    if (self->choices++ % CHOICES_PER_UPDATE == 0) {
        update_weights(self);
    }
    double lot = self->total_weight * pm_random_below(random, UINT32_MAX) / UINT32_MAX;
    arm_index chosen = 0;
    for (; chosen + 1 < self->count && lot >= self->arms[chosen].weight; chosen++) {
        lot -= self->arms[chosen].weight;
    }
    return chosen;
}

void allotment_record(allotment *self, arm_index chosen, double cost, bool has_gained) {
    self->arms[chosen].tries++;
    self->arms[chosen].cost += cost;
    self->arms[chosen].gains += has_gained;
}
