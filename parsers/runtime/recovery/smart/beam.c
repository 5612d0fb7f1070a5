#include "runtime/recovery/smart/beam.h"

void pm_beam_offer(pm_beam *self, pm_work_memory *memory, pm_hypothesis hypothesis,
                   pm_cost margin) {
    const bool had_finished = self->hypotheses.count > 0 && self->has_finished;
    self->has_finished = had_finished || pm_hypothesis_is_finished(&hypothesis);
    if (!pm_beam_admits(self, hypothesis.rank, margin) && self->has_finished == had_finished) {
        return;
    }
    if (self->hypotheses.count == 0 || hypothesis.rank < self->best_rank) {
        self->best_rank = hypothesis.rank;
    }
    hypothesis.arrival = self->hypotheses.count;
    PM_WORK_PUSH(memory, &self->hypotheses, hypothesis);
}

static int best_first(const void *left, const void *right) {
    const pm_hypothesis *one = left;
    const pm_hypothesis *other = right;
    if (one->rank != other->rank) {
        return one->rank < other->rank ? -1 : 1;
    }
    return (one->arrival > other->arrival) - (one->arrival < other->arrival);
}

static bool are_equivalent(const pm_reader *reader, const pm_hypothesis *one,
                           const pm_hypothesis *other) {
    return one->stack == other->stack && one->indent == other->indent &&
           pm_readings_agree(reader, &one->reading, &other->reading);
}

/* log2(1 + 2^-distance) as a cost: what a hypothesis gains when the probability of one that
 * costs `distance` more is added to its own. */
static pm_cost gain_from(pm_cost distance) {
    static const pm_cost by_half_bits[] = {64, 49, 37, 28, 21, 15, 11, 8, 6, 4, 3, 2};
    const pm_cost halves = distance > 0 ? distance * 2 / PM_BIT : 0;
    return halves < (pm_cost)(sizeof by_half_bits / sizeof(pm_cost)) ? by_half_bits[halves] : 0;
}

void pm_beam_narrow(pm_beam *self, const pm_reader *reader, uint32_t width, pm_cost margin) {
    pm_hypothesis *hypotheses = self->hypotheses.items;
    if (self->hypotheses.count > 1) {
        qsort(hypotheses, self->hypotheses.count, sizeof *hypotheses, best_first);
    }
    uint32_t kept = 0;
    bool keeps_finished = false;
    for (uint32_t i = 0; i < self->hypotheses.count; i++) {
        const bool is_finished = pm_hypothesis_is_finished(&hypotheses[i]);
        if ((kept >= width || !pm_beam_admits(self, hypotheses[i].rank, margin)) &&
            (keeps_finished || !is_finished)) {
            continue;
        }
        keeps_finished = keeps_finished || is_finished;
        uint32_t twin = 0;
        while (twin < kept && !are_equivalent(reader, &hypotheses[twin], &hypotheses[i])) {
            twin++;
        }
        if (twin == kept) {
            hypotheses[kept++] = hypotheses[i];
        } else if (hypotheses[twin].kinds_hash == hypotheses[i].kinds_hash) {
            const pm_cost gain = gain_from(hypotheses[i].cost - hypotheses[twin].cost);
            hypotheses[twin].cost -= gain;
            hypotheses[twin].rank -= gain;
        }
    }
    self->hypotheses.count = kept;
}
