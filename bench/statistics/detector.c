/* A sequential test on paired timings. The change is the median of the pairs' ratios, with the sign
 * test's interval. While that interval decides nothing, the pairs are doubled. Bonferroni's
 * correction spreads the 5% chance of a false result over all looks and all benchmarks. */
#include "bench/statistics/detector.h"

#include <math.h>

enum {
    FIRST_PAIRS = 16, /* each further look doubles them */
    LOOKS = 4
};

/* What each end of an interval may miss: Bonferroni's correction, for every benchmark and look. */
static double tail_of(const detector *self) {
    return 0.025 / (PM_MAX(self->family, 1) * LOOKS);
}

static bool look(pm_pool *pool, const detector *self, detection *found) {
    const uint32_t taken = found->pairs.count;
    /* With fewer, even pairs that all agree could do so by chance. */
    const uint32_t enough = (uint32_t)ceil(-log2(tail_of(self)));
    const uint32_t count = taken > 0 ? 2 * taken : PM_MAX((uint32_t)FIRST_PAIRS, enough);
    timed_pair *pairs = pm_pool_resize(pool, found->pairs.items, count, sizeof *pairs);
    found->pairs = (timed_pair_list){pairs, taken, count};
    if (!self->sample(self->context, pairs + taken, count - taken)) {
        *found = (detection){.verdict = SPEED_FAILED, .change = {NAN, NAN, NAN}};
        return false;
    }
    found->pairs.count = count;
    double *changes = PM_NEW_ARRAY(pool, double, count);
    for (uint32_t i = 0; i < count; i++) {
        changes[i] = pairs[i].new_seconds / pairs[i].old_seconds - 1;
    }
    found->change = stats_median_within(pool, changes, count, tail_of(self));
    return true;
}

static speed_verdict verdict_of(estimate change, double effect, bool is_last_look) {
    /* Stopping early takes a clearer case than the last look does. */
    const double beyond = is_last_look ? 0 : effect;
    const double near = is_last_look ? effect : effect / 2;
    if (change.value >= effect && change.low > beyond) {
        return SPEED_SLOWER;
    }
    if (change.value <= -effect && change.high < -beyond) {
        return SPEED_FASTER;
    }
    const double reach = fmax(-change.low, change.high);
    return reach < effect || (fabs(change.value) < near && reach < 2 * effect) ? SPEED_UNCHANGED
                                                                               : SPEED_TOO_NOISY;
}

detection detector_measure(pm_pool *pool, const detector *self) {
    detection found = {.verdict = SPEED_TOO_NOISY};
    for (uint32_t looks = 1; looks <= LOOKS && found.verdict == SPEED_TOO_NOISY; looks++) {
        if (look(pool, self, &found)) {
            found.verdict = verdict_of(found.change, self->smallest_effect, looks == LOOKS);
        }
    }
    return found;
}

detection detector_confirm(pm_pool *pool, const detector *self, detection first) {
    if (first.verdict != SPEED_SLOWER && first.verdict != SPEED_FASTER) {
        return first;
    }
    /* The rerun's figures are the ones to quote: the first were picked for being extreme. */
    detection second = detector_measure(pool, self);
    second.is_rerun = true;
    if (second.verdict != first.verdict &&
        (second.verdict == SPEED_SLOWER || second.verdict == SPEED_FASTER)) {
        second.verdict = SPEED_TOO_NOISY;
    }
    return second;
}

detection detector_glance(pm_pool *pool, const detector *self) {
    detection found = {.verdict = SPEED_UNCHANGED};
    look(pool, self, &found);
    return found;
}
