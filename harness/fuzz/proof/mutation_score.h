/* `fuzz --self-test --mutants N`: how many mechanical faults of the runtime the oracles catch. */
#ifndef HARNESS_FUZZ_PROOF_MUTATION_SCORE_H
#define HARNESS_FUZZ_PROOF_MUTATION_SCORE_H

#include "harness/fuzz/settings.h"

#include <jansson.h>

enum {
    MUTANT_SECONDS = 2 /* unless others are given */
};

/* Those that between them use each part of the runtime, as far as the language allows them. */
pm_string_list mutation_score_backends(pm_pool *pool, const language *lang);

/* Each search of a mutant gets the settings' seconds, of processor time. Returns the record, which
 * the pool owns; or NULL after printing why. */
json_t *fuzz_mutation_score(pm_pool *pool, const session *run, fuzz_settings settings,
                            uint32_t count);

#endif
