/* Two slow and simple parsers, which say what tree an ambiguous grammar means. */
#ifndef TESTS_SUPPORT_REFERENCE_PARSERS_H
#define TESTS_SUPPORT_REFERENCE_PARSERS_H

#include "lr/automaton.h"

typedef struct reference_parse {
    bool is_known;              /* false if it took too long */
    pm_token_index first_error; /* PM_NO_TOKEN if the input is accepted */
    PM_VECTOR(pm_node) tree;
} reference_parse;

/* As Yacc: by the actions of a resolved automaton. */
reference_parse parse_by_automaton(pm_pool *pool, const pm_lr_automaton *automaton,
                                   const pm_tokens *tokens);

/* As ANTLR: the first whole parse, trying branches in order, with operators by their bindings. */
reference_parse parse_in_order(pm_pool *pool, const pm_grammar *grammar, const pm_tokens *tokens);

#endif
