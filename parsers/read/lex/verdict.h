/* What an action does with some of its matches in one situation, and how certain that is. */
#ifndef PM_READ_LEX_VERDICT_H
#define PM_READ_LEX_VERDICT_H

#include "read/lex/situations.h"

typedef struct pm_lex_verdict {
    pm_lex_outcome outcome; /* the only one, or the most useful */
    const char *assumption; /* NULL if it is certain */
    pm_index_list origins;  /* of which to know more would help */
    bool only_others_fail;  /* all other outcomes are errors */
    PM_VECTOR(pm_lex_text) compared;
} pm_lex_verdict;

/* Resumes the state with these matches, or starts it if it does not wait. The scanner goes on in
 * the situation `refuge` if it gives up. `named` lists origins that need no mention again. */
pm_lex_verdict pm_lex_judge(pm_pool *pool, pm_lex_situations *situations, const pm_lex_state *start,
                            pm_lex_matches matches, uint32_t refuge, pm_index_list named);

#endif
