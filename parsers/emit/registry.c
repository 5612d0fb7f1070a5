#include "emit/registry.h"

pm_strategy_list pm_strategies(pm_pool *pool) {
    pm_strategy_list strategies = {0};
    pm_add_top_down_strategies(pool, &strategies);
    pm_add_bottom_up_strategies(pool, &strategies);
    pm_add_general_strategies(pool, &strategies);
    return strategies;
}

const pm_strategy *pm_strategy_find(const pm_strategy_list *strategies, const char *name) {
    for (uint32_t i = 0; i < strategies->count; i++) {
        const pm_strategy *strategy = &strategies->items[i];
        if (strcmp(strategy->name, name) == 0 ||
            (strategy->alias != NULL && strcmp(strategy->alias, name) == 0)) {
            return strategy;
        }
    }
    return NULL;
}

const pm_scanner_strategy *pm_scanner_strategy_find(const char *name) {
    for (uint32_t i = 0; i < pm_scanner_strategy_count; i++) {
        const pm_scanner_strategy *strategy = &pm_scanner_strategies[i];
        if (name == NULL ? strategy->is_default : strcmp(strategy->name, name) == 0) {
            return strategy;
        }
    }
    return NULL;
}
