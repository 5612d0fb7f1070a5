/* Covers the pairs of bytes that may continue an operator with buckets, for a kernel to test by
 * nibble look-ups, as Hyperscan's Teddy does. A bucket is a product of four sets of nibbles. The
 * two whose product grows least are merged until few enough remain. That may take in further pairs,
 * which cost only speed: the hash lacks their lexemes, so they fall back. Only NUL must stay
 * out, because an operator with a NUL behind it has the operator's key. */
#include "scanner/vector/plan.h"

#include <assert.h>

enum {
    FIRST_LOW,
    FIRST_HIGH,
    SECOND_LOW,
    SECOND_HIGH,
    NIBBLES_PER_PAIR
};

typedef struct bucket {
    uint32_t nibbles[NIBBLES_PER_PAIR];
    int32_t pairs;
} bucket;

typedef PM_VECTOR(bucket) bucket_list;

static bucket merge(const bucket *left, const bucket *right) {
    bucket both = {.pairs = 1};
    for (uint32_t i = 0; i < NIBBLES_PER_PAIR; i++) {
        both.nibbles[i] = left->nibbles[i] | right->nibbles[i];
        both.pairs *= __builtin_popcount(both.nibbles[i]);
    }
    return both;
}

/* One for each first byte and high nibble of the second, which is always exact. */
static bucket_list exact_buckets(pm_pool *pool, const pm_vector_plan *plan) {
    bucket_list buckets = {0};
    for (uint32_t first = 0; first < PM_ASCII_COUNT; first++) {
        uint32_t lows[PM_SCAN_NIBBLES] = {0};
        PM_FOR_EACH_BYTE(second, plan->paired[first]) {
            lows[second / PM_SCAN_NIBBLES] |= 1U << second % PM_SCAN_NIBBLES;
        }
        for (uint32_t high = 0; high < PM_SCAN_NIBBLES; high++) {
            if (lows[high] != 0) {
                PM_PUSH(pool, &buckets,
                        (bucket){{1U << first % PM_SCAN_NIBBLES, 1U << first / PM_SCAN_NIBBLES,
                                  lows[high], 1U << high},
                                 __builtin_popcount(lows[high])});
            }
        }
    }
    return buckets;
}

/* Merges the two whose product grows least, unless it would grow by more than `tolerated`. */
static bool merge_closest(bucket_list *buckets, int32_t tolerated) {
    bucket *items = buckets->items;
    int32_t least = INT32_MAX;
    uint32_t kept = 0;
    uint32_t dropped = 0;
    for (uint32_t i = 0; i < buckets->count && least > 0; i++) {
        for (uint32_t j = i + 1; j < buckets->count; j++) {
            const bucket both = merge(&items[i], &items[j]);
            const int32_t growth = both.pairs - items[i].pairs - items[j].pairs;
            const bool takes_nul = (both.nibbles[SECOND_LOW] & both.nibbles[SECOND_HIGH] & 1) != 0;
            if (growth < least && !takes_nul) {
                least = growth;
                kept = i;
                dropped = j;
            }
        }
    }
    if (dropped == 0 || least > tolerated) {
        return false;
    }
    items[kept] = merge(&items[kept], &items[dropped]);
    items[dropped] = items[--buckets->count];
    return true;
}

uint32_t pm_vector_plan_banks(pm_pool *pool, const pm_vector_plan *self,
                              pm_scan_bank banks[PM_SCAN_MAX_BANKS]) {
    enum {
        MAX_BUCKETS = PM_SCAN_MAX_BANKS * PM_SCAN_BUCKETS_PER_BANK
    };
    bucket_list buckets = exact_buckets(pool, self);
    while (buckets.count > PM_SCAN_BUCKETS_PER_BANK &&
           merge_closest(&buckets, buckets.count > MAX_BUCKETS ? INT32_MAX : 0)) {
    }
    assert(buckets.count <= MAX_BUCKETS);
    memset(banks, 0, PM_SCAN_MAX_BANKS * sizeof *banks);
    for (uint32_t i = 0; i < buckets.count; i++) {
        pm_scan_bank *bank = &banks[i / PM_SCAN_BUCKETS_PER_BANK];
        uint8_t *tables[] = {bank->first_low, bank->first_high, bank->second_low,
                             bank->second_high};
        for (uint32_t table = 0; table < NIBBLES_PER_PAIR; table++) {
            for (uint32_t nibble = 0; nibble < PM_SCAN_NIBBLES; nibble++) {
                const uint32_t has = buckets.items[i].nibbles[table] >> nibble & 1;
                tables[table][nibble] |= (uint8_t)(has << i % PM_SCAN_BUCKETS_PER_BANK);
            }
        }
    }
    return (buckets.count + PM_SCAN_BUCKETS_PER_BANK - 1) / PM_SCAN_BUCKETS_PER_BANK;
}
