/* Mössenböck's guide symbols: per state, the terminal that its escape route takes.
 *
 * They are for study. A merged lookahead may be wrong in the actual context, so a route of guides
 * need not end, and recovery works its route out from the stack instead. */
#ifndef PM_LR_EXPLAIN_GUIDES_H
#define PM_LR_EXPLAIN_GUIDES_H

#include "lr/automaton.h"

/* PM_NO_SYMBOL for a state that has no action on any terminal. */
const pm_symbol_id *pm_lr_guides(pm_pool *pool, const pm_lr_automaton *automaton);

#endif
