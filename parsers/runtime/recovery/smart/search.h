/* The search of +smart: a beam of hypotheses that starts well in front of the error and moves
 * through the input, until all that are left agree on its repair. */
#ifndef PM_RUNTIME_SEARCH_H
#define PM_RUNTIME_SEARCH_H

#include "runtime/recovery/smart/likelihood.h"
#include "runtime/recovery/smart/move.h"

/* The first token that a repair of the error at hand may touch. */
pm_token_index pm_smart_first_token(const pm_recovery_parser *parser);

/* `reading` stands in front of that token. The moves come in reading order, and the caller frees
 * them. There are none if the budget ran out before any hypothesis got past the error. */
pm_move_list pm_smart_search(pm_recovery_parser *parser, pm_token_index first,
                             pm_likelihood *likelihood, const pm_reading *reading,
                             const pm_requoting_list *requotings);

#endif
