/* A nondeterministic automaton over bytes, by Thompson's construction. It is built from back to
 * front: each function takes the state that follows, and returns the state that begins. */
#ifndef PM_SCANNER_NFA_H
#define PM_SCANNER_NFA_H

#include "grammar/lexicon.h"
#include "runtime/scan/scan_run.h"

typedef uint32_t pm_nfa_state_id;

enum {
    PM_NFA_END = 256 /* the symbol behind the bytes, which stands for the end of the text */
};

typedef struct pm_nfa_edge {
    uint32_t first; /* symbols, both included */
    uint32_t last;
    pm_nfa_state_id target;
} pm_nfa_edge;

/* The states that were added for one rule. They are consecutive, and earlier parts win ties. */
typedef struct pm_nfa_part {
    const pm_lexical_rule *rule; /* NULL for the ignored characters */
    pm_scan_action_id action;    /* what its final state stands for */
    uint32_t rank;
    uint32_t silences;  /* once it has matched, parts of a lower rank than this stop matching */
    bool ignores_empty; /* it does not match at a root */
    bool is_ordered;    /* it has something lazy, so the order of the ways through it matters */
} pm_nfa_part;

typedef struct pm_nfa_state {
    PM_VECTOR(pm_nfa_edge) edges;
    pm_index_list empty_edges; /* the preferred one first */
    uint32_t part;
    bool is_final;
    bool is_lazy; /* a way that has passed it yields to a match by an earlier way */
} pm_nfa_state;

/* Start from `{.pool = pool}`. */
typedef struct pm_nfa {
    pm_pool *pool;
    PM_VECTOR(pm_nfa_state) states;
    PM_VECTOR(pm_nfa_part) parts;
    uint32_t steps;
    bool reads_end;    /* some edge has PM_NFA_END */
    bool is_too_large; /* then nothing more is added, and it must not be used */
} pm_nfa;

typedef struct pm_nfa_options {
    bool ignore_case;
    bool matches_bytes;
    /* An iteration over a set with all that is not ASCII takes malformed bytes too. */
    bool tolerates_malformed;
} pm_nfa_options;

static inline pm_nfa_options pm_nfa_options_for(const pm_lexical_rule *rule) {
    return (pm_nfa_options){.ignore_case = rule->ignore_case,
                            .matches_bytes = rule->matches_bytes && rule->delimiters == NULL,
                            .tolerates_malformed = rule->terminal == PM_NO_SYMBOL && !rule->more};
}

/* Later states belong to this part. Returns its final state. */
pm_nfa_state_id pm_nfa_begin_part(pm_nfa *self, pm_nfa_part part);
pm_nfa_state_id pm_nfa_add_state(pm_nfa *self);
pm_nfa_state_id pm_nfa_add_pattern(pm_nfa *self, const pm_pattern *pattern, pm_nfa_options options,
                                   pm_nfa_state_id next);
/* A way into `next` that is lazy from its start. */
pm_nfa_state_id pm_nfa_add_lazy(pm_nfa *self, pm_nfa_state_id next);
/* One character of the set, in UTF-8. In nfa_utf8.c. */
pm_nfa_state_id pm_nfa_add_set(pm_nfa *self, pm_char_set set, pm_nfa_state_id next);

#endif
