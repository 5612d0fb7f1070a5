/* +cpct: CPCT+, from Diekmann and Tratt, "Don't Panic! Better, Fewer, Syntax Errors for LR Parsers"
 * (2020). */
#ifndef PM_RUNTIME_CPCT_H
#define PM_RUNTIME_CPCT_H

#include "runtime/lr/lr_machine.h"

pm_lr_recovery pm_recover_cpct;

#endif
