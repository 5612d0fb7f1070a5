/* What a back end promises of an input that it rejects. */
#ifndef HARNESS_FUZZ_TARGET_CHECK_RECOVERY_H
#define HARNESS_FUZZ_TARGET_CHECK_RECOVERY_H

#include "checked_run.h"

/* Of the target's one subject. Aborts at a finding. */
void check_recovery(const target *self, fuzz_input text, const pm_request *request,
                    const checked_parse *given);

#endif
