/* Choosing the files of a run. */
#ifndef HARNESS_SPEED_SOURCES_H
#define HARNESS_SPEED_SOURCES_H

#include "harness/session/inputs.h"
#include "harness/session/session.h"

#include <jansson.h>

typedef struct sorted_sources {
    source_list valid;
    source_list invalid;
    json_t *validity; /* for validity_set */
    bool is_corpus;   /* the language's own files, since the user named none */
} sorted_sources;

/* Reads the paths, or else the language's corpus, and asks the referee about each file. False after
 * printing why. */
bool sources_read_sorted(pm_pool *pool, const session *run, pm_string_list paths,
                         sorted_sources *sources);

/* The same for files that have been read. */
bool sources_sort(pm_pool *pool, const session *run, source_list all, bool is_corpus,
                  sorted_sources *sources);

/* A seeded choice of about `most_bytes`, in the given order; at least one source, if there is one.
 */
source_list sources_sample(pm_pool *pool, source_list all, size_t most_bytes, uint64_t seed);

#endif
