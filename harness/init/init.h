/* Looking at a project's folder, to propose its configuration. None of its code is run. */
#ifndef HARNESS_INIT_INIT_H
#define HARNESS_INIT_INIT_H

#include "harness/init/samples.h"

typedef struct proposed_section {
    const char *name;
    found_grammar grammar;
    found_samples samples;
    const char *cflags; /* or NULL */
} proposed_section;

typedef struct proposal {
    PM_VECTOR(proposed_section) sections;
    const char *flags_source; /* the compilation database, or NULL */
    pm_string_list passed_over;
    pm_string_list missing; /* sentences on what was not found */
} proposal;

proposal proposal_for(pm_pool *pool, const char *folder, const run_settings *settings);

/* Whether the section's own scanner would serve better than the generated one. */
bool section_wants_host(const proposed_section *self);

#endif
