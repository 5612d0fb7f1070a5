/* From the inputs on which a user's parser disagrees with the grammar to one finding for each
 * cause.
 */
#ifndef HARNESS_FUZZ_CAMPAIGN_DEVIATIONS_H
#define HARNESS_FUZZ_CAMPAIGN_DEVIATIONS_H

#include "harness/fuzz/campaign/launch.h"

/* Before the search: examines the stored deviations again, and probes each parser. */
void deviations_probe(pm_pool *pool, campaign *self);

/* Examines the inputs that a search has put aside. */
void deviations_take(pm_pool *pool, campaign *self, const fuzz_target *as_run,
                     const launch *search);

/* Appends the deviations in the files that this replay ran to `findings`, and stores nothing. */
void deviations_of_replay(pm_pool *pool, campaign *self, const fuzz_target *as_run,
                          const launch *replay, pm_string_list paths, const char *shown_path,
                          json_t *findings);

#endif
