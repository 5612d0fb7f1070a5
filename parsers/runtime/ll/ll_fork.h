/* Lookahead for ll-fast. Generated tables and ll_tables.h stand in front of this. */
#ifndef PM_RUNTIME_LL_FORK_H
#define PM_RUNTIME_LL_FORK_H

#include "runtime/ll/ll_machine.h"

/* Which of the rivals in this row of the table the next tokens select. */
static inline uint32_t ll_choose_rival(uint32_t row, pm_ll_cursor at) {
    const uint32_t decision = ll_entry(PM_TERMINAL_COUNT + row, *at) - LL_RULE_COUNT;
    const uint32_t rule = pm_ll_look_ahead(ll_lookahead, decision, at);
    const uint32_t *rivals = ll_lookahead + decision + PM_LL_DECISION_HEAD;
    uint32_t rival = 0;
    while (rivals[2 * rival + 1] != rule) {
        rival++;
    }
    return rival;
}

#endif
