/* The growth oracle: the steps of our own scanners and back ends grow linearly with the input. */
#ifndef HARNESS_FUZZ_TARGET_GROWTH_H
#define HARNESS_FUZZ_TARGET_GROWTH_H

#include "target.h"

/* Each tests a sample of the inputs, and aborts at a finding. */
void check_backend_growth(const target *self, fuzz_input input, const pm_tokens *tokens);
void check_scanner_growth(const target *self, fuzz_input input);

#endif
