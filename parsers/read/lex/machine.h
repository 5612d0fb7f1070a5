/* Small deterministic automata over code points. What a plain pattern cannot say, such as a lazy
 * loop or the rules of a start condition, is worked out on one of these, and then turned into a
 * plain pattern again. */
#ifndef PM_READ_LEX_MACHINE_H
#define PM_READ_LEX_MACHINE_H

#include "read/lex/regex.h"

#define PM_LEX_NONE UINT32_MAX

typedef struct pm_lex_state {
    const uint32_t *next; /* per letter: a state, or PM_LEX_NONE */
    uint32_t label;       /* what a match that ends here is, or PM_LEX_NONE */
} pm_lex_state;

typedef struct pm_lex_machine {
    pm_pool *pool;
    uint32_t *steps;       /* shared by all machines of a file */
    pm_index_list letters; /* letter i is the code points from [i] up to [i + 1] */
    PM_VECTOR(pm_lex_state) states;
    pm_index_list starts; /* a state for each group */
    bool has_preferred;   /* a preference changed what matches */
    bool is_too_large;
} pm_lex_machine;

static inline uint32_t pm_lex_letter_count(const pm_lex_machine *self) {
    return self->letters.count - 1;
}

/* Counts the work, and tells whether it and `state_count` are still within the limits. */
bool pm_lex_machine_spend(pm_lex_machine *self, uint32_t steps, uint32_t state_count);

/* Fills a machine that has only `pool` and `steps`. Each group lists indices into `patterns`, which
 * become the labels, in rising order; the earliest wins. With `prefers`, as in Perl and Rust, a
 * match rules out all that a backtracking matcher would have tried after it. */
void pm_lex_machine_build(pm_lex_machine *self, const pm_regex *const *patterns,
                          const pm_index_list *groups, uint32_t group_count, bool prefers);

/* The texts, never empty, that lead from the first start to a state with this label. NULL if there
 * are none, or if the machine turns out too large. The pattern lives in `pool`. */
const pm_regex *pm_lex_machine_pattern(pm_pool *pool, pm_lex_machine *self, uint32_t label);

#endif
