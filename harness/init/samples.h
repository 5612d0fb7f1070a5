/* The files of a project that are written in a grammar's language, as patterns. */
#ifndef HARNESS_INIT_SAMPLES_H
#define HARNESS_INIT_SAMPLES_H

#include "harness/init/evidence.h"
#include "harness/init/grammars.h"

typedef struct found_samples {
    pm_string_list patterns; /* none, if nothing was found */
    pm_string_list exclusions;
    uint32_t files; /* that these leave */
    uint32_t tried;
    uint32_t accepted;
} found_samples;

/* For the grammar of this index. */
found_samples samples_find(pm_pool *pool, const survey *project, found_grammar_list grammars,
                           uint32_t index, const char *name, examiner *judge);

#endif
