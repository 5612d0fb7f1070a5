/* From the patterns for a language's files to the files that are meant. */
#ifndef HARNESS_INIT_EXCLUSIONS_H
#define HARNESS_INIT_EXCLUSIONS_H

#include "harness/init/evidence.h"

typedef struct found_samples {
    pm_string_list patterns; /* none, if nothing was found */
    pm_string_list exclusions;
    uint32_t files; /* that these leave */
    uint32_t tried;
    uint32_t accepted;
    const char *guess; /* without files: a pattern that only names speak for; or NULL */
} found_samples;

/* Excludes files with other extensions, those in the avoided folders or in any that were passed
 * over, and those that are invalid on purpose. Counts the rest. */
found_samples samples_narrowed(pm_pool *pool, const survey *project, examiner *judge,
                               pm_string_list patterns, pm_string_list extensions,
                               pm_string_list avoided);

/* For the first word of the path that calls it invalid, a pattern such as `bad_*`; or NULL. */
const char *exclusion_by_name(pm_pool *pool, const char *path);

#endif
