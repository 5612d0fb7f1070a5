/* Deletable symbols, First, Follow and shortest derivations, for every node of the grammar.
 * A production's figures are those of its body. All arrays are indexed by pm_expr_id. */
#ifndef PM_GRAMMAR_ANALYSIS_H
#define PM_GRAMMAR_ANALYSIS_H

#include "grammar/grammar.h"
#include "runtime/lr/lr_machine.h"

typedef struct pm_analysis {
    const pm_grammar *grammar;
    const bool *deletable;
    const pm_bitset *first;
    const pm_bitset *follow; /* in any context that the start symbol reaches; may hold eof */
    /* The fewest tokens; PM_UNDERIVABLE where it cannot end or needs a token no scanner yields. */
    const uint32_t *shortest;
    /* Of a choice: the index of an alternative that gets to `shortest` without cycles. */
    const uint32_t *shortest_child;
    const bool *terminalizable; /* derives some string of terminals, scannable or not */
    pm_bitset reachable;        /* symbols that the start symbol uses */
    pm_bitset scannable;        /* terminals that a lexical rule yields without an error, and eof */
    /* Terminals on which taking the token is the meaning of the grammar and no loss: those declared
     * $greedy, and a dangling `else`. Back ends that settle only such conflicts still agree. */
    pm_bitset greedy;
} pm_analysis;

/* The grammar must be numbered, with a body for every production; it need not be checked yet. */
const pm_analysis *pm_analyse(pm_pool *pool, const pm_grammar *grammar);

#endif
