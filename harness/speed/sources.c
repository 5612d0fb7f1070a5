#include "harness/speed/sources.h"

#include "harness/session/validity.h"
#include "support/random.h"

bool sources_read_sorted(pm_pool *pool, const session *run, pm_string_list paths,
                         sorted_sources *sources) {
    source_list all = {0};
    const bool is_read = paths.count == 0 ? inputs_of_corpus(pool, run->lang, "valid", &all) &&
                                                inputs_of_corpus(pool, run->lang, "invalid", &all)
                                          : inputs_read(pool, run->lang, paths, &all);
    return is_read && sources_sort(pool, run, all, paths.count == 0, sources);
}

bool sources_sort(pm_pool *pool, const session *run, source_list all, bool is_corpus,
                  sorted_sources *sources) {
    bool *is_valid = PM_NEW_ARRAY(pool, bool, all.count);
    *sources = (sorted_sources){.validity = validity_assess(pool, run, all, is_valid),
                                .is_corpus = is_corpus};
    if (sources->validity == NULL) {
        return false;
    }
    /* A corpus has invalid files on purpose. */
    if (sources->is_corpus) {
        sources->validity = validity_assess(pool, run, (source_list){0}, NULL);
    }
    for (uint32_t i = 0; i < all.count; i++) {
        source_list *list = is_valid[i] ? &sources->valid : &sources->invalid;
        PM_PUSH(pool, list, all.items[i]);
    }
    return true;
}

/* Selection sampling (Knuth, TAOCP vol. 2, Algorithm 3.4.2 S), by bytes: each source is taken with
 * the share that is still wanted. */
source_list sources_sample(pm_pool *pool, source_list all, size_t most_bytes, uint64_t seed) {
    size_t remaining = 0;
    for (uint32_t i = 0; i < all.count; i++) {
        remaining += all.items[i].length;
    }
    source_list sample = {0};
    pm_random random = pm_random_new(seed, 0);
    size_t wanted = most_bytes;
    for (uint32_t i = 0; i < all.count && wanted > 0; i++) {
        const size_t length = all.items[i].length;
        const bool is_last_chance = sample.count == 0 && length == remaining;
        if (wanted >= remaining || is_last_chance || pm_random_next(&random) % remaining < wanted) {
            PM_PUSH(pool, &sample, all.items[i]);
            wanted -= PM_MIN(wanted, length);
        }
        remaining -= length;
    }
    return sample;
}
