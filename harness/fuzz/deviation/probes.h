/* Trying the parser at the edges of the grammar, in an order that is the same in every run. */
#ifndef HARNESS_FUZZ_DEVIATION_PROBES_H
#define HARNESS_FUZZ_DEVIATION_PROBES_H

#include "harness/fuzz/deviation/examiner.h"

/* Fills the examiner's phrases, from the small programs that the parser accepts. */
void probes_collect_phrases(examiner *self);

/* Examines each probe on which the parser deviates, while there is time. */
void probes_run(examiner *self);

#endif
