/* Sharing a campaign's time among its targets and cores. */
#ifndef HARNESS_FUZZ_SCHEDULE_H
#define HARNESS_FUZZ_SCHEDULE_H

#include "harness/fuzz/campaign/campaign.h"

/* Searches until the campaign's deadline, merging and surveying each corpus within that time. */
void schedule_run(pm_pool *pool, campaign *self);

#endif
