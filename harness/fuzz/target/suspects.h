/* A user's parser that disagrees ends no search. The input is put aside, and parsemark finds the
 * cause afterwards. */
#ifndef HARNESS_FUZZ_TARGET_SUSPECTS_H
#define HARNESS_FUZZ_TARGET_SUSPECTS_H

#include "checked_run.h"

/* `first_error` is the grammar's, or PM_NO_TOKEN. */
void suspects_add(const target *self, subject_index number, const scanned *input,
                  const checked_parse *given, pm_token_index first_error);

#endif
