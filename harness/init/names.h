/* Names for sections, although half of all grammars are called parser.y. */
#ifndef HARNESS_INIT_NAMES_H
#define HARNESS_INIT_NAMES_H

#include "harness/init/grammars.h"

/* One for each grammar. All differ, and none means anything else as LANG. */
pm_string_list section_names(pm_pool *pool, const survey *project, found_grammar_list grammars);

#endif
