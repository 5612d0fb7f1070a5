/* A reshaped grammar as the tables of runtime/ll/ll_network.h. */
#ifndef PM_LL_EMIT_NETWORK_H
#define PM_LL_EMIT_NETWORK_H

#include "ll/work.h"

typedef struct pm_network {
    /* Per symbol node and decision, its state at level 0. Those of the other levels follow it. */
    const uint32_t *states;
    pm_bitset predicting; /* the productions within whose calls a prediction can happen */
    size_t bytes;
} pm_network;

/* Defines `static const pm_ll_network network`. The work has its decisions. */
const pm_network *pm_network_write(const pm_ll_work *work, pm_text *out);

#endif
