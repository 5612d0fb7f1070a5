/* The files of a project that are written in a grammar's language, as patterns. */
#ifndef HARNESS_INIT_SAMPLES_H
#define HARNESS_INIT_SAMPLES_H

#include "harness/init/exclusions.h"
#include "harness/init/grammars.h"

/* For the grammar of this index. Without a judge there can only be a guess. */
found_samples samples_find(pm_pool *pool, const survey *project, found_grammar_list grammars,
                           uint32_t index, const char *name, examiner *judge);

#endif
