/* The machine for the generated tables in front of this: ll_table, with a row for each nonterminal,
 * ll_rule_starts, ll_rule_symbols, ll_lookahead and ll_is_scannable. */
#ifndef PM_RUNTIME_LL_TABLES_H
#define PM_RUNTIME_LL_TABLES_H

#include "runtime/ll/ll_machine.h"

static inline uint32_t ll_entry(pm_symbol_id nonterminal, pm_token_kind token) {
    return ll_table[(size_t)(nonterminal - PM_TERMINAL_COUNT) * PM_TERMINAL_COUNT + token];
}

static inline uint32_t ll_rule_start(uint32_t rule) {
    return ll_rule_starts[rule];
}

static inline pm_symbol_id ll_rule_symbol(uint32_t index) {
    return ll_rule_symbols[index];
}

static const pm_ll_machine ll_machine = {.terminal_count = PM_TERMINAL_COUNT,
                                         .symbol_count = LL_SYMBOL_COUNT,
                                         .rule_count = LL_RULE_COUNT,
                                         .start = LL_START,
                                         .k = LL_K,
                                         .entry = ll_entry,
                                         .rule_start = ll_rule_start,
                                         .rule_symbol = ll_rule_symbol,
                                         .lookahead = ll_lookahead,
                                         .is_scannable = ll_is_scannable};

#endif
