/* +smart: makes the repair that most likely gives what the author meant. It is a noisy-channel
 * model, as spelling correctors use: a repair costs the bits of the repaired text under a
 * language model (smart/likelihood.h), plus those of the typos that would turn it into the input
 * (smart/error_model.h). A beam search (smart/search.h) looks for the least sum. */
#ifndef PM_RUNTIME_SMART_H
#define PM_RUNTIME_SMART_H

#include "runtime/lr/lr_machine.h"
#include "runtime/recovery/token_model.h"

pm_lr_recovery pm_recover_smart;

#endif
