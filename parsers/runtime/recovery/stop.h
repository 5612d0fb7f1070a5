/* +stop: one message, with exactly the tokens that can follow. */
#ifndef PM_RUNTIME_STOP_H
#define PM_RUNTIME_STOP_H

#include "runtime/lr/lr_machine.h"

pm_lr_recovery pm_recover_stop;

#endif
