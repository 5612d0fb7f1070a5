#include "runtime/recovery/model/counts.h"

/* A context's tally holds the sum of its counts above the number of its different outcomes. */
enum {
    VARIETY_BITS = 14,
    MOST_VARIETY = (1 << VARIETY_BITS) - 1,
    MOST_TOTAL = (1 << (32 - VARIETY_BITS)) - 2
};

/* In sixteenths of a count. */
enum {
    WHOLE = 16,
    DISCOUNT = 13,
    BACKOFF = 16 /* given to the wider context, besides the discounts */
};

static pm_triple tally_key(uint32_t context) {
    return (pm_triple){context, 0, 0};
}

static pm_triple count_key(uint32_t context, uint32_t outcome) {
    return (pm_triple){context, 1, outcome};
}

static uint32_t value_at(const pm_triple_map *counts, pm_triple key) {
    const uint32_t value = pm_triple_map_get(counts, key);
    return value == PM_ABSENT ? 0 : value;
}

void pm_counts_learn(pm_triple_map *counts, pm_work_memory *memory, const pm_chain *chain,
                     uint32_t outcome) {
    uint32_t count = 0;
    for (uint32_t i = chain->length; count == 0 && i-- > 0;) {
        const uint32_t context = chain->contexts[i];
        const uint32_t tally = value_at(counts, tally_key(context));
        count = value_at(counts, count_key(context, outcome));
        if (tally >> VARIETY_BITS < MOST_TOTAL && (tally & MOST_VARIETY) < MOST_VARIETY) {
            pm_triple_map_put(counts, memory, count_key(context, outcome), count + 1);
            pm_triple_map_put(counts, memory, tally_key(context),
                              tally + (1U << VARIETY_BITS) + (count == 0 ? 1U : 0U));
        }
    }
}

void pm_counts_forget(pm_triple_map *counts, pm_work_memory *memory, const pm_chain *chain,
                      uint32_t outcome) {
    uint32_t count = 1;
    for (uint32_t i = chain->length; count == 1 && i-- > 0;) {
        const uint32_t context = chain->contexts[i];
        const uint32_t tally = value_at(counts, tally_key(context));
        count = value_at(counts, count_key(context, outcome));
        if (count > 0 && tally > 0) {
            pm_triple_map_put(counts, memory, count_key(context, outcome), count - 1);
            pm_triple_map_put(counts, memory, tally_key(context),
                              tally - (1U << VARIETY_BITS) - (count == 1 ? 1U : 0U));
        }
    }
}

void pm_distribution_init(pm_distribution *self, const pm_triple_map *counts,
                          const pm_chain *chain) {
    self->counts = counts;
    self->known = *chain;
    for (uint32_t i = 0; i < self->known.length; i++) {
        self->tallies[i] = value_at(counts, tally_key(chain->contexts[i]));
        if (self->tallies[i] == 0) {
            self->known.length = i;
        }
    }
}

pm_chance pm_distribution_chance(const pm_distribution *self, uint32_t outcome, pm_chance prior) {
    uint64_t chance = prior;
    uint64_t count = 1;
    for (uint32_t i = 0; i < self->known.length; i++) {
        /* What a context has not seen, no narrower one has. */
        count =
            count == 0 ? 0 : value_at(self->counts, count_key(self->known.contexts[i], outcome));
        const uint64_t kept = count == 0 ? 0 : count * WHOLE - DISCOUNT;
        const uint64_t freed = (uint64_t)(self->tallies[i] & MOST_VARIETY) * DISCOUNT + BACKOFF;
        const uint64_t total = (uint64_t)(self->tallies[i] >> VARIETY_BITS) * WHOLE + BACKOFF;
        chance = (kept * PM_CERTAIN + freed * chance) / total;
    }
    return chance < PM_CERTAIN ? (pm_chance)chance : PM_CERTAIN;
}

pm_cost pm_cost_of(pm_chance chance) {
    uint64_t scaled = chance == 0 ? 1 : chance;
    pm_cost cost = 0;
    for (; scaled < PM_CERTAIN; scaled *= 2) {
        cost += PM_BIT;
    }
    /* Now between 1 and 2, where each squaring shows one more binary digit of the logarithm. */
    for (pm_cost digit = PM_BIT / 2; digit > 0; digit /= 2) {
        scaled = scaled * scaled / PM_CERTAIN;
        const bool is_set = scaled >= 2 * (uint64_t)PM_CERTAIN;
        cost -= is_set ? digit : 0;
        scaled >>= is_set ? 1 : 0;
    }
    return cost;
}
