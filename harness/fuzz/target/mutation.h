/* What the mutators share. Each writes the whole new input into a draft, and returns false if it
 * found nothing to work on. */
#ifndef HARNESS_FUZZ_TARGET_MUTATION_H
#define HARNESS_FUZZ_TARGET_MUTATION_H

#include "derive.h"
#include "parsed_input.h"

typedef struct mutation {
    const parsed_input *input;
    const parsed_input *donor; /* the input itself, or the other one of a crossover */
    /* How many of the input's first tokens and subtrees are worth changing. A parser that stops at
     * an error never sees the others. */
    uint32_t live_tokens;
    uint32_t live_subtrees;
    pm_random random;
    draft out;
} mutation;

typedef bool mutator(mutation *self);

/* In mutate_subtrees.c. */
mutator write_program, replace_subtree, wrap_subtree, splice_subtree, hoist_subtree, repeat_subtree,
    nest_subtree;
/* In mutate_tokens.c. */
mutator insert_token, replace_token, delete_tokens, swap_tokens, repeat_tokens, change_tail,
    reuse_name;
/* In mutate_lexemes.c. */
mutator respell_token, misspell_token, insert_lexeme, stretch_lexeme, round_number;

/* ---- mutation.c ---- */

void mutation_take_input(mutation *self, const parsed_input *input);

static inline uint32_t below(mutation *self, uint32_t bound) {
    return pm_random_below(&self->random, bound);
}

static inline void copy(mutation *self, pm_offset start, pm_offset end) {
    draft_add(&self->out, self->input->text + start, end - start);
}

static inline bool copy_rest(mutation *self, pm_offset start) {
    copy(self, start, self->input->length);
    return true;
}

/* Where the token starts, or the text ends. */
static inline pm_offset start_of(const parsed_input *input, pm_token_index token) {
    return token < input->scan.tokens.count ? input->scan.tokens.offsets[token] : input->length;
}

/* A token of a class, such as a name or a string, among those from `first` up to `end`; or
 * PM_NO_TOKEN. */
pm_token_index any_class_token(mutation *self, pm_token_index first, pm_token_index end);

/* How many more copies of so many bytes to make: a few, a number near a round limit, or as many as
 * fit. */
uint32_t extra_copies(mutation *self, uint32_t bytes);
/* Writes that many copies of a piece. In half of the calls, one of its names, numbers or strings
 * differs in each copy, which fills a compiler's tables. */
void add_copies(mutation *self, pm_offset start, pm_offset end, uint32_t copies);

#endif
