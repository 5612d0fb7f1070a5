/* Grammar-aware mutation and crossover, mixed with libFuzzer's own on bytes. Replacing a subtree,
 * repeating a recursion and splicing from another input follow Aschermann et al., "NAUTILUS:
 * Fishing for Deep Bugs with Grammars", 2019; edits of single tokens reach the error recovery. Each
 * mutation writes the whole new input into a draft, and returns false if it found nothing to work
 * on. */
#include "derive.h"
#include "parsed_input.h"

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed);
size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *other,
                                 size_t other_size, uint8_t *out, size_t max_size, unsigned seed);

enum {
    BYTE_PERCENT = 30,
    SCANNERS_BYTE_PERCENT = 75,
    CROSSOVER_PERCENT = 15, /* libFuzzer asks as often for a crossover as for a mutation */
    USUAL_GROWTH = 96,      /* long inputs are slow, so few mutations may add more bytes */
    MUTATIONS_PER_LONG_ONE = 64,
    MOST_CHOICES = 24
};

typedef struct mutation {
    const parsed_input *input;
    const parsed_input *donor; /* the input itself, or the other one of a crossover */
    pm_random random;
    draft out;
} mutation;

static uint32_t below(mutation *self, uint32_t bound) {
    return pm_random_below(&self->random, bound);
}

static void copy(mutation *self, pm_offset start, pm_offset end) {
    draft_add(&self->out, self->input->text + start, end - start);
}

static bool copy_rest(mutation *self, pm_offset start) {
    copy(self, start, self->input->length);
    return true;
}

/* ---- Subtrees ---- */

static const subtree *any_subtree(mutation *self) {
    const parsed_input *input = self->input;
    return input->subtree_count > 0 ? &input->subtrees[below(self, input->subtree_count)] : NULL;
}

static bool derive_anew(mutation *self, pm_symbol_id symbol) {
    choices from = {NULL, 1 + below(self, MOST_CHOICES), &self->random};
    draft_add_derivation(&self->out, symbol, &from);
    return true;
}

static bool write_program(mutation *self) {
    return derive_anew(self, fuzz_syntax.start);
}

static bool replace_subtree(mutation *self) {
    const subtree *old = any_subtree(self);
    if (old == NULL) {
        return false;
    }
    copy(self, 0, old->start);
    return derive_anew(self, old->symbol) && copy_rest(self, old->end);
}

static bool splice_subtree(mutation *self) {
    const subtree *old = any_subtree(self);
    const uint32_t count = old != NULL ? self->donor->subtree_count : 0;
    const uint32_t first = below(self, count);
    for (uint32_t i = 0; i < count; i++) {
        const subtree *graft = &self->donor->subtrees[(first + i) % count];
        if (graft->symbol == old->symbol && graft != old) {
            copy(self, 0, old->start);
            draft_add(&self->out, self->donor->text + graft->start, graft->end - graft->start);
            return copy_rest(self, old->end);
        }
    }
    return false;
}

/* A subtree within a larger one of its symbol: a level of nesting, or an item of a list. */
typedef struct recursion {
    const subtree *outer;
    const subtree *inner;
} recursion;

static bool find_recursion(mutation *self, bool must_nest, recursion *found) {
    const subtree *end = self->input->subtrees + self->input->subtree_count;
    for (int attempt = 0; attempt < (must_nest ? 16 : 4) && self->input->subtree_count > 0;
         attempt++) {
        const subtree *inner = any_subtree(self);
        for (const subtree *outer = inner + 1; outer < end; outer++) {
            if (outer->symbol == inner->symbol && outer->start + must_nest <= inner->start &&
                outer->end - outer->start > inner->end - inner->start) {
                *found = (recursion){outer, inner};
                return true;
            }
        }
    }
    return false;
}

/* How many more copies of so many bytes to make: any number that fits, and often the most. */
static uint32_t extra_copies(mutation *self, uint32_t bytes) {
    const size_t room =
        self->out.capacity > self->input->length ? self->out.capacity - self->input->length : 0;
    const uint32_t most = (uint32_t)(room / (bytes > 0 ? bytes : 1));
    return most >> below(self, 4);
}

/* Sometimes only the openers are repeated, which nests deepest and leaves all unclosed. */
static bool repeat_recursion(mutation *self, bool must_nest) {
    recursion at;
    if (!find_recursion(self, must_nest, &at)) {
        return false;
    }
    const uint32_t before = at.inner->start - at.outer->start;
    const uint32_t behind = before > 0 && below(self, 4) == 0 ? 0 : at.outer->end - at.inner->end;
    const uint32_t copies = extra_copies(self, before + behind);
    copy(self, 0, at.inner->start);
    for (uint32_t i = 0; i < copies; i++) {
        copy(self, at.outer->start, at.inner->start);
    }
    copy(self, at.inner->start, at.inner->end);
    for (uint32_t i = 0; i < copies; i++) {
        copy(self, at.inner->end, at.inner->end + behind);
    }
    return copies > 0 && copy_rest(self, at.inner->end);
}

static bool repeat_subtree(mutation *self) {
    return repeat_recursion(self, false);
}

static bool nest_subtree(mutation *self) {
    return repeat_recursion(self, true);
}

static bool hoist_subtree(mutation *self) {
    recursion at;
    if (!find_recursion(self, false, &at)) {
        return false;
    }
    copy(self, 0, at.outer->start);
    copy(self, at.inner->start, at.inner->end);
    return copy_rest(self, at.outer->end);
}

/* ---- Tokens ---- */

/* Where the token starts, or the text ends. */
static pm_offset start_of(const parsed_input *input, pm_token_index token) {
    return token < input->scan.tokens.count ? input->scan.tokens.offsets[token] : input->length;
}

/* Half of the edits go where a broken input first goes wrong, and so may repair it. */
static pm_token_index any_token(mutation *self) {
    const parsed_input *input = self->input;
    return input->first_error != PM_NO_TOKEN && below(self, 2) == 0
               ? input->first_error
               : below(self, input->scan.tokens.count);
}

static bool put_token(mutation *self, uint32_t removed) {
    const pm_token_index token = any_token(self);
    copy(self, 0, start_of(self->input, token));
    draft_add_token(&self->out, (pm_token_kind)below(self, fuzz_syntax.terminal_count),
                    &self->random);
    return copy_rest(self, start_of(self->input, token + removed));
}

static bool insert_token(mutation *self) {
    return put_token(self, 0);
}

static bool replace_token(mutation *self) {
    return put_token(self, 1);
}

static bool delete_tokens(mutation *self) {
    const pm_token_index token = any_token(self);
    copy(self, 0, start_of(self->input, token));
    return copy_rest(self, start_of(self->input, token + 1 + (below(self, 8) >> below(self, 4))));
}

static bool swap_tokens(mutation *self) {
    const pm_token_index token = any_token(self);
    const parsed_input *input = self->input;
    copy(self, 0, start_of(input, token));
    copy(self, start_of(input, token + 1), start_of(input, token + 2));
    copy(self, start_of(input, token), start_of(input, token + 1));
    return copy_rest(self, start_of(input, token + 2));
}

static bool repeat_tokens(mutation *self) {
    const pm_token_index token = any_token(self);
    const pm_offset start = start_of(self->input, token);
    const pm_offset end = start_of(self->input, token + 1 + below(self, 3));
    const uint32_t copies = extra_copies(self, end - start);
    copy(self, 0, start);
    for (uint32_t i = 0; i < copies; i++) {
        copy(self, start, end);
    }
    return copies > 0 && end > start && copy_rest(self, start);
}

/* The input up to a token, then the donor from one on; or nothing, which cuts the input short. */
static bool change_tail(mutation *self) {
    const parsed_input *donor = self->donor;
    const pm_offset tail = start_of(donor, below(self, donor->scan.tokens.count * 3 / 2));
    copy(self, 0, start_of(self->input, any_token(self)));
    draft_add(&self->out, donor->text + tail, donor->length - tail);
    return true;
}

/* ---- The mixture ---- */

typedef bool mutator(mutation *self);

/* One that stands here twice is twice as likely. */
static mutator *const mutators[] = {
    write_program,  replace_subtree, replace_subtree, replace_subtree,
    splice_subtree, repeat_subtree,  hoist_subtree,   insert_token,
    insert_token,   replace_token,   replace_token,   delete_tokens,
    delete_tokens,  swap_tokens,     repeat_tokens,   change_tail};

static size_t size_limit(pm_random *random, size_t size, size_t max_size) {
    const bool may_grow_long = pm_random_below(random, MUTATIONS_PER_LONG_ONE) == 0;
    return may_grow_long || size + USUAL_GROWTH > max_size ? max_size : size + USUAL_GROWTH;
}

static const parsed_input *scan_and_parse(parsed_input *self, const uint8_t *data, size_t size) {
    parsed_input_scan(self, data, size);
    parsed_input_parse(self);
    return self;
}

static bool apply(mutation *self, mutator *change) {
    self->out.length = 0;
    self->out.has_overflowed = false;
    return change(self) && !self->out.has_overflowed && self->out.length > 0;
}

/* Most of a corpus is broken early on, where a parser that stops at an error never gets deep. */
static bool nest_new_program(mutation *self) {
    static parsed_input program;
    const parsed_input *input = self->input;
    bool is_nested = false;
    for (int attempt = 0; attempt < 8 && !is_nested; attempt++) {
        self->input = input;
        if (apply(self, write_program)) {
            self->input =
                scan_and_parse(&program, (const uint8_t *)self->out.text, self->out.length);
            is_nested = apply(self, nest_subtree);
        }
    }
    self->input = input;
    return is_nested;
}

static bool reads_programs(void) {
    return !the_target()->is_bytes_only && the_target()->check != check_derivations;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed) {
    static parsed_input input;
    if (!reads_programs()) {
        return LLVMFuzzerMutate(data, size, max_size);
    }
    mutation self = {.random = pm_random_new(seed, 0)};
    const size_t limit = size_limit(&self.random, size, max_size);
    const bool is_scanners = the_target()->check == check_scanners;
    if (pm_random_percent(&self.random, is_scanners ? SCANNERS_BYTE_PERCENT : BYTE_PERCENT)) {
        return LLVMFuzzerMutate(data, size, limit);
    }
    self.input = self.donor = scan_and_parse(&input, data, size);
    self.out = (draft){.text = (char *)data, .capacity = limit};
    if (limit > size + USUAL_GROWTH && below(&self, 4) == 0 && nest_new_program(&self)) {
        return self.out.length;
    }
    for (int attempt = 0; attempt < 4; attempt++) {
        if (apply(&self, mutators[below(&self, sizeof mutators / sizeof *mutators)])) {
            return self.out.length;
        }
    }
    memcpy(data, input.text, size);
    return LLVMFuzzerMutate(data, size, limit);
}

/* Returning 0 makes libFuzzer choose again. Its own crossover is part of LLVMFuzzerMutate. */
/* NOLINTBEGIN(readability-non-const-parameter): `out` is written through the draft */
size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *other,
                                 size_t other_size, uint8_t *out, size_t max_size, unsigned seed) {
    static parsed_input input;
    static parsed_input donor;
    mutation self = {.random = pm_random_new(seed, 1)};
    if (!reads_programs() || !pm_random_percent(&self.random, CROSSOVER_PERCENT)) {
        return 0;
    }
    self.input = scan_and_parse(&input, data, size);
    self.donor = scan_and_parse(&donor, other, other_size);
    self.out = (draft){.text = (char *)out, .capacity = size_limit(&self.random, size, max_size)};
    const bool has_child =
        (below(&self, 4) > 0 && apply(&self, splice_subtree)) || apply(&self, change_tail);
    return has_child ? self.out.length : 0;
}
/* NOLINTEND(readability-non-const-parameter) */
