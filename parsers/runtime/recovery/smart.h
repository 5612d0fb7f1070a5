/* +smart: makes the repair that most likely gives what the author meant. */
#ifndef PM_RUNTIME_SMART_H
#define PM_RUNTIME_SMART_H

#include "runtime/lr/lr_machine.h"
#include "runtime/recovery/token_model.h"

pm_lr_recovery pm_recover_smart;

#endif
