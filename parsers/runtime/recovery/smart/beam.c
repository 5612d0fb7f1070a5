#include "runtime/recovery/smart/beam.h"

void pm_beam_offer(pm_beam *self, pm_work_memory *memory, pm_guess guess, pm_cost margin) {
    const bool had_finished = self->guesses.count > 0 && self->has_finished;
    self->has_finished = had_finished || pm_guess_is_finished(&guess);
    if (!pm_beam_admits(self, guess.rank, margin) && self->has_finished == had_finished) {
        return;
    }
    if (self->guesses.count == 0 || guess.rank < self->best_rank) {
        self->best_rank = guess.rank;
    }
    guess.arrival = self->guesses.count;
    PM_WORK_PUSH(memory, &self->guesses, guess);
}

static int best_first(const void *left, const void *right) {
    const pm_guess *one = left;
    const pm_guess *other = right;
    if (one->rank != other->rank) {
        return one->rank < other->rank ? -1 : 1;
    }
    return (one->arrival > other->arrival) - (one->arrival < other->arrival);
}

static bool go_on_alike(const pm_reader *reader, const pm_guess *one, const pm_guess *other) {
    return one->stack == other->stack && one->indent == other->indent &&
           pm_readings_agree(reader, &one->reading, &other->reading);
}

/* By how much a cost falls when the chance of a rival that costs so much more is added. */
static pm_cost gain_from(pm_cost distance) {
    static const pm_cost by_half_bits[] = {64, 49, 37, 28, 21, 15, 11, 8, 6, 4, 3, 2};
    const pm_cost halves = distance > 0 ? distance * 2 / PM_BIT : 0;
    return halves < (pm_cost)(sizeof by_half_bits / sizeof(pm_cost)) ? by_half_bits[halves] : 0;
}

void pm_beam_narrow(pm_beam *self, const pm_reader *reader, uint32_t width, pm_cost margin) {
    pm_guess *guesses = self->guesses.items;
    if (self->guesses.count > 1) {
        qsort(guesses, self->guesses.count, sizeof *guesses, best_first);
    }
    uint32_t kept = 0;
    bool keeps_finished = false;
    for (uint32_t i = 0; i < self->guesses.count; i++) {
        const bool is_finished = pm_guess_is_finished(&guesses[i]);
        if ((kept >= width || !pm_beam_admits(self, guesses[i].rank, margin)) &&
            (keeps_finished || !is_finished)) {
            continue;
        }
        keeps_finished = keeps_finished || is_finished;
        uint32_t twin = 0;
        while (twin < kept && !go_on_alike(reader, &guesses[twin], &guesses[i])) {
            twin++;
        }
        if (twin == kept) {
            guesses[kept++] = guesses[i];
        } else if (guesses[twin].kinds_hash == guesses[i].kinds_hash) {
            const pm_cost gain = gain_from(guesses[i].cost - guesses[twin].cost);
            guesses[twin].cost -= gain;
            guesses[twin].rank -= gain;
        }
    }
    self->guesses.count = kept;
}
