/* Why the parser accepts an invalid text, or sees its error elsewhere. */
#ifndef HARNESS_FUZZ_DEVIATION_INVALID_TEXT_H
#define HARNESS_FUZZ_DEVIATION_INVALID_TEXT_H

#include "harness/fuzz/deviation/examiner.h"

/* Tells of the first error. Returns the text without it if that deviates too, or NULL. */
const reading *invalid_text_examine(pm_pool *pool, examiner *self, const reading *text,
                                    direction way);

#endif
