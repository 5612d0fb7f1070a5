/* What all generated top-down parsers use: sets of tokens, and the tree. */
#ifndef PM_RUNTIME_LL_COMMON_H
#define PM_RUNTIME_LL_COMMON_H

#include "runtime/common/hints.h"
#include "runtime/common/message.h"

/* The next token. It never moves past end of file. */
typedef const pm_token_kind *pm_ll_cursor;

/* A set has a bit for each terminal. */
static inline bool pm_ll_set_has(const uint64_t *set, pm_token_kind token) {
    return (set[token / 64] >> (token % 64) & 1) != 0;
}

/* The list is empty only where the grammar asks for a token that no scanner yields. */
static inline void pm_ll_add_expected(pm_message *message, const pm_vocabulary *vocabulary,
                                      const pm_token_kind *kinds, uint32_t count) {
    pm_message_add_choices(message, vocabulary, kinds, count);
    pm_message_add(message, count > 0 ? " expected" : "no token can continue the input here");
}

#ifdef PM_TERMINAL_COUNT
enum {
    PM_LL_SET_WORDS = (PM_TERMINAL_COUNT + 63) / 64
};

/* A constant set of one word becomes an operand in the code. */
static inline bool in_set(const uint64_t *set, pm_token_kind token) {
    return PM_LL_SET_WORDS == 1 ? (set[0] >> (token % 64) & 1) != 0 : pm_ll_set_has(set, token);
}

static PM_COLD void pm_ll_grow_and_add_node(pm_result *result, pm_symbol_id symbol, uint32_t link) {
    pm_result_add_node(result, symbol, link);
}

static inline void pm_ll_add_node(pm_result *result, pm_symbol_id symbol, uint32_t link) {
    const uint32_t count = result->tree.count;
    if (PM_UNLIKELY(count == result->tree.capacity)) {
        pm_ll_grow_and_add_node(result, symbol, link);
        return;
    }
    result->tree.nodes[count] = (pm_node){symbol, link};
    result->tree.count = count + 1;
}
#endif

#endif
