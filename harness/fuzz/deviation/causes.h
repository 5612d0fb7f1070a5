/* From a text on which the parser deviates to each of the causes in it, in the grammar's words. */
#ifndef HARNESS_FUZZ_DEVIATION_CAUSES_H
#define HARNESS_FUZZ_DEVIATION_CAUSES_H

#include "harness/fuzz/deviation/examiner.h"

/* Tells a clue for each; none if the parser agrees. */
void causes_find(examiner *self, pm_source text);

#endif
