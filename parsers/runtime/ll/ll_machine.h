/* An LL table with its rules, as the search for an error's exact place sees it.
 *
 * The table is strong LL(k): it knows what may follow a symbol anywhere, not what follows it here.
 * That never harms valid input. On invalid input, though, a parser may take the wrong rule within
 * k - 1 tokens of the first wrong one, and fail before it gets there. */
#ifndef PM_RUNTIME_LL_MACHINE_H
#define PM_RUNTIME_LL_MACHINE_H

#include "runtime/common/message.h"
#include "runtime/ll/ll_common.h"

/* An entry of the table is 0 for an error, then a rule, and from `rule_count` on an offset into
 * `lookahead`, which holds two kinds of record:
 *
 *     a decision:  first test, n, then n times: branch, rule
 *     a test:      distance of the token, branch for all others, n, then n times: token, target
 *
 * A target is twice the offset of the next test, or twice a branch plus 1. */
enum {
    PM_LL_DECISION_HEAD = 2,
    PM_LL_TEST_HEAD = 3
};

typedef struct pm_ll_machine {
    uint32_t terminal_count;
    uint32_t symbol_count; /* with helpers; larger numbers in a rule stand for semantic actions */
    uint32_t rule_count;
    pm_symbol_id start;
    uint32_t k;
    uint32_t (*entry)(pm_symbol_id nonterminal, pm_token_kind token);
    /* A rule's symbols stand last to first, from its start up to that of the next rule. */
    uint32_t (*rule_start)(uint32_t rule);
    pm_symbol_id (*rule_symbol)(uint32_t index);
    const uint32_t *lookahead;
    const uint8_t *is_scannable; /* per terminal; the others are never said to be expected */
} pm_ll_machine;

/* The rule that the decision at this offset takes. */
static inline uint32_t pm_ll_look_ahead(const uint32_t *lookahead, uint32_t offset,
                                        pm_ll_cursor at) {
    uint32_t target = lookahead[offset] * 2;
    while (target % 2 == 0) {
        const uint32_t *test = lookahead + target / 2;
        target = test[1] * 2 + 1;
        for (uint32_t i = 0; i < test[2]; i++) {
            if (test[PM_LL_TEST_HEAD + 2 * i] == at[test[0]]) {
                target = test[PM_LL_TEST_HEAD + 2 * i + 1];
                break;
            }
        }
    }
    const uint32_t *rival = lookahead + offset + PM_LL_DECISION_HEAD;
    while (rival[0] != target / 2) {
        rival += 2;
    }
    return rival[1];
}

/* For input on which the machine fails at `noticed`: returns the first token that cannot continue
 * a valid program, and says which ones could. Sets the result's out_of_memory if it must. */
pm_token_index pm_ll_locate_error(const pm_ll_machine *machine, const pm_request *request,
                                  pm_result *result, pm_token_index noticed, pm_message *message);

#endif
