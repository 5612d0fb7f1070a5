/* How clues get from the process of an inquiry to ours. */
#ifndef HARNESS_FUZZ_DEVIATION_CLUE_FILE_H
#define HARNESS_FUZZ_DEVIATION_CLUE_FILE_H

#include "harness/fuzz/deviation/terms.h"

/* NULL marks the end. */
void clue_write(int file, const clue *found);

/* Appends those that are whole. False if the end is not marked. */
bool clues_read(pm_pool *pool, int file, clue_list *clues);

#endif
