/* The C of an exported scanner's actions, in the macros that lexer_plan.h lists. */
#ifndef PM_EXPORT_LEXER_ACTIONS_H
#define PM_EXPORT_LEXER_ACTIONS_H

#include "export/lexer_plan.h"

const char *pm_lexer_report(pm_pool *pool, const char *message);

/* All that follows a match of the rule. `leaves`: the match was made outside the current mode. */
const char *pm_lexer_action(const pm_generator *generator, pm_lexer_plan *plan,
                            const pm_lexical_rule *rule, bool leaves);

/* The same for a rule that has matched the end of the text. */
const char *pm_lexer_end_action(const pm_generator *generator, pm_lexer_plan *plan,
                                const pm_lexical_rule *rule);

#endif
