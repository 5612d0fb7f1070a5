/* Decisions of a recursive-descent parser that no fixed number of tokens settles. */
#ifndef PM_RUNTIME_RD_PREDICT_H
#define PM_RUNTIME_RD_PREDICT_H

#include "runtime/ll/ll_network.h"
#include "runtime/ll/rd_parser.h"

/* The branch to take at the fork, of which the next token selects two or more. It ends the parse
 * when the budget is spent. */
uint32_t pm_rd_predict(pm_rd_parser *self, const pm_ll_network *network, pm_ll_state_id fork,
                       pm_ll_cursor at, pm_rd_room room);

void pm_rd_grow_open_calls(pm_rd_parser *self);

/* Notes a call by its state in the network, for predictions within it. Returns the callee's room.
 */
static inline pm_rd_room rd_descend(pm_rd_parser *p, pm_rd_room room, pm_ll_state_id call) {
    const size_t depth = (size_t)((pm_rd_room)p->request->max_depth - room);
    if (PM_UNLIKELY(depth >= p->open_call_capacity)) {
        pm_rd_grow_open_calls(p);
    }
    p->open_calls[depth] = call;
    return room - 1;
}

#endif
