/* A grammar rewritten into another for the same language, in the same notation. */
#ifndef PM_REWRITE_REWRITE_H
#define PM_REWRITE_REWRITE_H

#include "grammar/grammar.h"

/* In the order in which they run. */
typedef enum pm_rewrite_step {
    PM_REWRITE_USELESS,
    PM_REWRITE_LEFT_RECURSION,
    PM_REWRITE_LEFT_FACTOR,
    PM_REWRITE_BNF,
    PM_REWRITE_STEP_COUNT
} pm_rewrite_step;

typedef struct pm_rewritten {
    const char *text; /* NULL after errors */
    pm_string_list
        changed[PM_REWRITE_STEP_COUNT]; /* productions that each step changed or removed */
    bool drops_host_code;
} pm_rewritten;

/* `steps` has a bit for each pm_rewrite_step. The grammar may be circular, and hold productions
 * that cannot end, which are always removed. Yacc grammars always come out in BNF. */
pm_rewritten pm_rewrite(pm_pool *pool, const pm_source *source, const pm_source *lexer,
                        uint32_t steps, pm_diagnostics *diagnostics);

#endif
