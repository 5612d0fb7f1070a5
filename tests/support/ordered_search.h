/* Every parse of an input, in the order in which ANTLR prefers them, as an oracle. It backtracks
 * over the EBNF as written, and climbs precedences in left-recursive productions. */
#ifndef TESTS_SUPPORT_ORDERED_SEARCH_H
#define TESTS_SUPPORT_ORDERED_SEARCH_H

#include "emit/generator.h"

typedef struct ordered_parses {
    /* False if the search was too long or too deep, as with recursion that ANTLR refuses. */
    bool is_certain;
    bool has_operators;
    uint32_t count;
    pm_tree first;
    uint32_t other_trees; /* parses whose tree is not the first */
} ordered_parses;

ordered_parses ordered_search(pm_pool *pool, const pm_generator *generator,
                              const pm_tokens *tokens);

/* A sequence of two or more that begins with its own production. */
bool is_operator_alternative(const pm_expr *alternative);

#endif
