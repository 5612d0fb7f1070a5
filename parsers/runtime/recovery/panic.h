/* +panic: pops states and skips tokens until they fit; by the grammar's `error` rules if it has
 * any. */
#ifndef PM_RUNTIME_PANIC_H
#define PM_RUNTIME_PANIC_H

#include "runtime/lr/lr_machine.h"

pm_lr_recovery pm_recover_panic;

#endif
