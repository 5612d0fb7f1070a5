/* Finding the causes for which a parser deviates from the grammar. */
#ifndef HARNESS_FUZZ_DEVIATION_INQUIRY_H
#define HARNESS_FUZZ_DEVIATION_INQUIRY_H

#include "harness/fuzz/deviation/terms.h"

/* Works in another process, which the parser may crash. False if that process did not get through;
 * the clues that it left still hold. Any thread may call it. */
bool inquiry_run(pm_pool *pool, const inquiry *self, clue_list *clues);

#endif
