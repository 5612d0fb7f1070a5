/* Reading the files of a comparison within six times their memory. */
#ifndef HARNESS_COMPARE_READING_H
#define HARNESS_COMPARE_READING_H

#include "harness/speed/settings.h"
#include "harness/speed/sources.h"

/* As sources_read_sorted, but a long file that is dense with tokens is judged by its beginning. */
bool compare_read_sources(pm_pool *pool, const session *run, pm_string_list paths,
                          const bench_settings *limits, sorted_sources *sources);

#endif
