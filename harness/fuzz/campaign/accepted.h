/* The deviations that a user accepts, from the file of --deviations. docs/deviations.md has its
 * form.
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

/* The first entry that accepts the finding, or NULL. */
const acceptance *accepted_find(acceptance_list accepted, const json_t *finding);

/* Moves those findings of each row to its "accepted". */
void accepted_apply(pm_pool *pool, campaign *self, acceptance_list accepted);

/* Notes the entries that name a parser of this run, and none of its deviations. */
void accepted_note_unused(pm_pool *pool, campaign *self, acceptance_list accepted);

#endif
