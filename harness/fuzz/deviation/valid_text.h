/* Why the parser rejects a valid text, or builds another tree. */
#ifndef HARNESS_FUZZ_DEVIATION_VALID_TEXT_H
#define HARNESS_FUZZ_DEVIATION_VALID_TEXT_H

#include "harness/fuzz/deviation/examiner.h"

/* Tells of one cause. Returns the text without it, or NULL. */
const reading *valid_text_examine(pm_pool *pool, examiner *self, const reading *text,
                                  direction way);

#endif
