/* A text's first syntax error, as a fault in a production. */
#ifndef HARNESS_FUZZ_DEVIATION_SYNTAX_FAULT_H
#define HARNESS_FUZZ_DEVIATION_SYNTAX_FAULT_H

#include "harness/fuzz/deviation/examiner.h"

/* "an `Array` that lacks `,`", of a reduced text on which the parser deviates this way. */
const char *syntax_fault_name(pm_pool *pool, examiner *self, const reading *text, direction way);

#endif
