/* A deterministic automaton over classes of bytes that it treats alike. */
#ifndef PM_SCANNER_DFA_H
#define PM_SCANNER_DFA_H

#include "scanner/nfa.h"

typedef uint32_t pm_dfa_state_id;

enum {
    PM_DFA_DEAD = 0, /* the state from which nothing matches */
    PM_BYTE_COUNT = 256,
    PM_ASCII_COUNT = 128
};

typedef struct pm_dfa {
    uint32_t state_count;
    uint32_t class_count;
    uint8_t class_of[PM_BYTE_COUNT];
    pm_dfa_state_id *next;      /* a row of classes per state */
    pm_scan_action_id *actions; /* per state; PM_SCAN_NO_MATCH unless it accepts */
    pm_index_list roots;        /* the states in which a match may start */
    bool reads_end;
    uint32_t end_class; /* if so, that of the end of the text */
} pm_dfa;

static inline const pm_dfa_state_id *pm_dfa_row(const pm_dfa *self, pm_dfa_state_id state) {
    return self->next + (size_t)state * self->class_count;
}

static inline pm_dfa_state_id pm_dfa_step(const pm_dfa *self, pm_dfa_state_id state,
                                          uint32_t byte) {
    return pm_dfa_row(self, state)[self->class_of[byte]];
}

static inline pm_dfa_state_id pm_dfa_step_end(const pm_dfa *self, pm_dfa_state_id state) {
    return self->reads_end ? pm_dfa_row(self, state)[self->end_class] : PM_DFA_DEAD;
}

#define PM_NO_PART UINT32_MAX

typedef struct pm_subset_options {
    uint32_t max_states;
    uint64_t max_cells; /* states times classes */
    uint64_t max_steps;
} pm_subset_options;

typedef struct pm_subsets {
    pm_dfa dfa;
    /* Per part of the NFA: itself if it wins on some text, otherwise a part that it loses to, or
     * PM_NO_PART if it matches nothing at all. */
    uint32_t *winners;
    uint32_t exploding_part; /* or PM_NO_PART; otherwise a limit was passed, and there is no DFA */
} pm_subsets;

/* The subset construction. Each root is a list of NFA states. In subsets.c. */
pm_subsets pm_dfa_of_nfa(pm_pool *pool, const pm_nfa *nfa, const pm_index_list *roots,
                         uint32_t root_count, pm_subset_options options);

/* With the fewest states and classes. Its states are numbered breadth first: from so many of the
 * first roots together, and then from each other root in turn. In minimise.c. */
pm_dfa pm_dfa_minimise(pm_pool *pool, const pm_dfa *dfa, uint32_t joint_roots);

#endif
