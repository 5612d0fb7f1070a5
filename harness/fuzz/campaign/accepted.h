/* The deviations that a user accepts, from the file of --deviations. docs/fuzzing.md has its form.
 */
#ifndef HARNESS_FUZZ_CAMPAIGN_ACCEPTED_H
#define HARNESS_FUZZ_CAMPAIGN_ACCEPTED_H

#include "harness/fuzz/campaign/campaign.h"

typedef struct acceptance {
    const char *subject; /* a finding's summary, the same with `*` for the parser, or its ID */
    const char *reason;
    uint32_t line;
} acceptance;

typedef PM_VECTOR(acceptance) acceptance_list;

/* None, without the option. False after printing why. */
bool accepted_read(pm_pool *pool, const campaign *self, acceptance_list *accepted);

/* Moves those findings of each row to its "accepted". */
void accepted_apply(pm_pool *pool, campaign *self, acceptance_list accepted);

/* Notes the entries that name a parser of this run, and none of its deviations. */
void accepted_note_unused(pm_pool *pool, campaign *self, acceptance_list accepted);

#endif
