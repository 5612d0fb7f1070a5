/* What recursive descent needs on a grammar, for `grammar check` and `compare`. */
#ifndef HARNESS_WORKBENCH_DESCENT_SUMMARY_H
#define HARNESS_WORKBENCH_DESCENT_SUMMARY_H

#include "emit/generator.h"

#include <jansson.h>

/* A new reference; null if recursive descent cannot run the grammar. */
json_t *descent_to_json(pm_generator *generator);

/* Whole sentences; NULL likewise. */
const char *descent_in_words(pm_pool *pool, pm_generator *generator);

/* Whether the parsers need more than the textbook's. */
bool descent_is_reshaped(pm_generator *generator);

#endif
