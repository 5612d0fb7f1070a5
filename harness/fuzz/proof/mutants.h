/* Mechanical mutants of the runtime, all in one copy of it. */
#ifndef HARNESS_FUZZ_PROOF_MUTANTS_H
#define HARNESS_FUZZ_PROOF_MUTANTS_H

#include "support/files.h"

typedef struct mutant {
    const char *file;
    uint32_t line;
    const char *change; /* as in "`<` becomes `<=`" */
    const char *code;   /* the line, trimmed */
    uint32_t start;     /* these bytes of the file are replaced */
    uint32_t end;
    const char *before; /* by this text, the test whether the mutant is live, and the next text */
    const char *after;
} mutant;

typedef PM_VECTOR(mutant) mutant_list;

/* All that a file of C has a place for, within its functions. Some overlap. */
mutant_list mutants_of_file(pm_pool *pool, const pm_file *file);

/* Up to `count` at random that do not overlap, from each folder in turn. They are sorted by file
 * and place, and the first has number 1. */
mutant_list mutants_choose(pm_pool *pool, pm_file_list files, uint32_t count, uint64_t seed);

/* Copies of those files that have mutants. Mutant n is live where pm_is_mutant(n) is true. */
pm_file_list mutants_plant(pm_pool *pool, pm_file_list files, mutant_list chosen);

#endif
