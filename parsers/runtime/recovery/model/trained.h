/* The inside of a pm_token_model. */
#ifndef PM_RUNTIME_TRAINED_H
#define PM_RUNTIME_TRAINED_H

#include "runtime/recovery/shared/triple_map.h"

struct pm_token_model {
    const pm_vocabulary *vocabulary;
    pm_work_memory memory;
    pm_triple_map counts;
};

#endif
