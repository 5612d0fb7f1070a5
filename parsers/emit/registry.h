/* The scanners and back ends that can be generated. Nothing outside the library knows one by name.
 */
#ifndef PM_EMIT_REGISTRY_H
#define PM_EMIT_REGISTRY_H

#include "emit/generator.h"

typedef enum pm_fit_level {
    PM_FIT_EXACT,    /* no conflicts, or only greedy ones: it must agree with every other such */
    PM_FIT_RESOLVED, /* conflicts were settled by rule, so its language may differ */
    PM_FIT_UNUSABLE
} pm_fit_level;

typedef struct pm_fit {
    pm_fit_level level;
    const char *reason; /* unless exact: one line that names the production and the fix */
    pm_place place;
} pm_fit;

typedef enum pm_family {
    PM_FAMILY_LL, /* top-down, by recursive descent or by a table */
    PM_FAMILY_LR
} pm_family;

/* What must be built, within its limits, for a strategy to run any grammar. */
typedef enum pm_need {
    PM_NEEDS_LL_TABLE = 1 << 0
} pm_need;

typedef struct pm_strategy pm_strategy;
struct pm_strategy {
    const char *name;
    const char *alias; /* or NULL; `lalr-dense+escape` for `lalr-dense` */
    const char *summary;
    const char *automaton; /* `lalr`, for pm_lr_method_find; NULL for a top-down strategy */
    const char *recovery;  /* `escape`; NULL unless the name may end in a choice of recovery */
    pm_family family;
    uint32_t needs;   /* pm_need bits */
    uint32_t traits;  /* pm_backend_trait bits besides PM_BUILDS_TREE and PM_REENTRANT */
    bool is_main;     /* one of the five that run when no back end is named */
    bool is_variant;  /* another strategy with a different recovery */
    bool is_tuned;    /* made for speed; `bench` times it beside the main five */
    const void *data; /* the strategy's own */
    pm_fit (*assess)(const pm_strategy *self, pm_generator *generator);
    /* Or NULL: the traits that it has for this grammar alone. */
    uint32_t (*more_traits)(pm_generator *generator);
    /* Writes C that defines
     *     static pm_verdict parse_tokens(const pm_request *request, pm_result *result);
     *     #define PM_TABLE_BYTES ...
     * It is compiled twice, with PM_TREE as 0 and as 1; emit/unit.h says what stands in front. */
    void (*emit)(const pm_strategy *self, pm_generator *generator, pm_text *out);
};

typedef PM_VECTOR(pm_strategy) pm_strategy_list;

pm_strategy_list pm_strategies(pm_pool *pool);
const pm_strategy *pm_strategy_find(const pm_strategy_list *strategies, const char *name);

/* In ll/strategies.c, lr/strategies.c and glr/strategy.c. */
void pm_add_top_down_strategies(pm_pool *pool, pm_strategy_list *strategies);
void pm_add_bottom_up_strategies(pm_pool *pool, pm_strategy_list *strategies);
void pm_add_general_strategies(pm_pool *pool, pm_strategy_list *strategies);

typedef struct pm_scanner_strategy {
    const char *name;
    const char *summary;
    bool is_default;
    /* Writes C that defines
     *     static bool scan_text(const char *text, uint32_t length, pm_scan *scan);
     *     #define PM_TABLE_BYTES ... */
    void (*emit)(pm_generator *generator, pm_text *out);
} pm_scanner_strategy;

/* In scanner/strategies.c. */
extern const pm_scanner_strategy pm_scanner_strategies[];
extern const uint32_t pm_scanner_strategy_count;

/* The default for NULL; NULL for an unknown name. */
const pm_scanner_strategy *pm_scanner_strategy_find(const char *name);

#endif
