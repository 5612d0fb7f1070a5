/* A lexicon as one minimal DFA, and what to do on each match: what all scanners are made from. */
#ifndef PM_SCANNER_AUTOMATON_H
#define PM_SCANNER_AUTOMATON_H

#include "emit/generator.h"
#include "scanner/dfa.h"

/* The DFA's roots: for each mode in turn, one for each pm_scan_anchor. Further ones serve contexts.
 * These are the initial mode's. */
enum {
    PM_ROOT_TOKEN = PM_SCAN_WITHIN_LINE,
    PM_ROOT_TEXT_START = PM_SCAN_AT_TEXT_START
};

/* A match that takes more than noting a token: the generator's side of pm_scan_special. */
typedef struct pm_special_action {
    const pm_lexical_rule *rule;
    uint32_t context_length;
    uint32_t pattern_root; /* or 0 */
    uint32_t context_root; /* or 0 */
    pm_scan_action_id if_stack_empty;
    bool may_be_empty;
} pm_special_action;

typedef struct pm_scanner_work {
    const pm_grammar *grammar;
    pm_dfa dfa;
    pm_scan_action_id first_special;
    PM_VECTOR(pm_special_action) specials;
    uint32_t start_count; /* the roots that serve no context */
    bool has_modes;       /* as pm_scan_rules means it */
    bool has_pieces;
} pm_scanner_work;

static inline uint32_t pm_scanner_mode_count(const pm_scanner_work *self) {
    return self->start_count / PM_SCAN_ANCHOR_COUNT;
}

static inline pm_dfa_state_id pm_scanner_start(const pm_scanner_work *self, pm_mode_id mode,
                                               pm_scan_anchor anchor) {
    return self->dfa.roots.items[mode * PM_SCAN_ANCHOR_COUNT + anchor];
}

/* NULL, with errors, if the grammar's tokens are unusable. */
pm_scanner_work *pm_scanner_work_new(pm_pool *pool, const pm_grammar *grammar,
                                     pm_diagnostics *diagnostics);

/* NULL unless the action is special. */
static inline const pm_special_action *pm_scanner_special(const pm_scanner_work *self,
                                                          pm_scan_action_id action) {
    return action < self->first_special ? NULL
                                        : &self->specials.items[action - self->first_special];
}

/* The rule's $max without leading zeros. */
const char *pm_scanner_maximum(const pm_lexical_rule *rule);

/* For a token that is plain but for its $max: how many digits are always allowed. Otherwise 0. */
uint32_t pm_scanner_safe_digits(const pm_scanner_work *self, pm_scan_action_id action);

/* The token that the action yields, or PM_NO_SYMBOL. */
pm_symbol_id pm_scanner_terminal(const pm_scanner_work *self, pm_scan_action_id action);

/* `ident`, `"while"`, `comment`, `error: empty character constant`. */
const char *pm_scanner_action_name(pm_pool *pool, const pm_scanner_work *self,
                                   pm_scan_action_id action);

/* Whether a match can look arbitrarily far past its end, around a cycle of states that do not
 * accept. */
bool pm_scanner_looks_far_ahead(pm_pool *pool, const pm_scanner_work *self);

/* Whether pm_scan_needs_care can hold for some match. */
bool pm_scanner_may_need_care(const pm_scanner_work *self);

#endif
