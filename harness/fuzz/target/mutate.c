/* What libFuzzer calls to mutate and to cross inputs: the mixture of the grammar's mutations and
 * libFuzzer's own on bytes. */
#include "allotment.h"
#include "mutation.h"
#include "observe.h"

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed);
size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *other,
                                 size_t other_size, uint8_t *out, size_t max_size, unsigned seed);

enum {
    CROSSOVER_PERCENT = 10, /* libFuzzer asks as often for a crossover as for a mutation */
    STACKING_PERCENT = 30,
    USUAL_GROWTH = 96, /* long inputs are slow, so few mutations may add more bytes */
    ATTEMPTS = 6,
    /* What an input costs besides the steps that are counted, in steps. */
    COST_PER_INPUT = 4000,
    COST_PER_BYTE = 10
};

static bool apply(mutation *self, mutator *change) {
    self->out.length = 0;
    self->out.has_overflowed = false;
    return change(self) && !self->out.has_overflowed && self->out.length > 0;
}

static const parsed_input *scan_and_parse(parsed_input *self, const void *data, size_t size) {
    parsed_input_scan(self, data, size);
    parsed_input_parse(self);
    return self;
}

static bool mutate_bytes(mutation *self) {
    copy_rest(self, 0);
    if (!self->out.has_overflowed) {
        self->out.length =
            LLVMFuzzerMutate((uint8_t *)self->out.text, self->out.length, self->out.capacity);
    }
    return true;
}

/* Most inputs of a corpus are long and broken in many places. That makes them slow, and leaves
 * little room for copies. */
static bool change_new_program(mutation *self, mutator *change) {
    static parsed_input program;
    const parsed_input *input = self->input;
    bool is_done = false;
    for (int attempt = 0; attempt < 8 && !is_done; attempt++) {
        if (apply(self, write_program)) {
            mutation_take_input(self, scan_and_parse(&program, self->out.text, self->out.length));
            is_done = apply(self, change);
            mutation_take_input(self, input);
        }
    }
    return is_done;
}

static bool repeat_in_new_program(mutation *self) {
    return change_new_program(self, below(self, 2) == 0 ? nest_subtree : repeat_subtree);
}

/* One mistake, as people make them. */
static bool break_new_program(mutation *self) {
    static mutator *const edits[] = {insert_token, replace_token, delete_tokens, swap_tokens};
    return change_new_program(self, edits[below(self, sizeof edits / sizeof *edits)]);
}

typedef struct ingredient {
    mutator *change;
    uint8_t share;          /* of the time, for a parser */
    uint8_t scanners_share; /* for the scanners */
    bool may_grow_long;
} ingredient;

static const ingredient mixture[] = {
    {mutate_bytes, 16, 50, false},   {write_program, 4, 2, false},
    {replace_subtree, 14, 2, false}, {wrap_subtree, 12, 2, false},
    {splice_subtree, 4, 1, false},   {hoist_subtree, 3, 1, false},
    {repeat_subtree, 2, 1, false},   {repeat_subtree, 4, 1, true},
    {nest_subtree, 1, 0, true},      {repeat_in_new_program, 4, 1, true},
    {insert_token, 4, 2, false},     {replace_token, 5, 2, false},
    {delete_tokens, 4, 2, false},    {swap_tokens, 1, 1, false},
    {repeat_tokens, 2, 2, false},    {repeat_tokens, 2, 2, true},
    {change_tail, 2, 2, false},      {reuse_name, 4, 0, false},
    {respell_token, 6, 8, false},    {misspell_token, 4, 8, false},
    {insert_lexeme, 2, 8, false},    {stretch_lexeme, 2, 4, true},
    {round_number, 3, 2, false},     {break_new_program, 10, 0, false}};

enum {
    INGREDIENT_COUNT = sizeof mixture / sizeof *mixture,
    NO_ARM = MOST_ARMS
};

_Static_assert((int)INGREDIENT_COUNT <= (int)MOST_ARMS, "every ingredient has an arm");

static struct {
    allotment time;
    parsed_input parent;
    /* Of the input that was made last, which libFuzzer has run since. */
    arm_index arm;
    progress before;
    uint64_t hash;
    size_t size;
} history = {.arm = NO_ARM};

static void settle_accounts(void) {
    for (; history.time.count < INGREDIENT_COUNT; history.time.count++) {
        const ingredient *each = &mixture[history.time.count];
        history.time.arms[history.time.count].share =
            the_target()->check == check_scanners ? each->scanners_share : each->share;
    }
    const progress now = observe_progress();
    if (history.arm != NO_ARM) {
        const uint64_t cost =
            now.steps - history.before.steps + COST_PER_INPUT + COST_PER_BYTE * history.size;
        allotment_record(&history.time, history.arm, (double)cost,
                         now.discoveries > history.before.discoveries);
    }
    history.arm = NO_ARM;
}

/* libFuzzer hands each mutant back for further mutations. Errors and copies would pile up that way,
 * so most of the time its parent is mutated again, which also saves a parse. */
static const parsed_input *parent_for(const uint8_t *data, size_t size, pm_random *random) {
    const bool is_mutant = history.parent.text != NULL && size == history.size &&
                           input_hash(data, size) == history.hash;
    const bool stacks = size <= (size_t)history.parent.length + USUAL_GROWTH &&
                        pm_random_percent(random, STACKING_PERCENT);
    return is_mutant && !stacks ? &history.parent : scan_and_parse(&history.parent, data, size);
}

static size_t usual_limit(size_t size, size_t max_size) {
    return size + USUAL_GROWTH < max_size ? size + USUAL_GROWTH : max_size;
}

static bool reads_programs(void) {
    return !the_target()->is_bytes_only && the_target()->check != check_derivations;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed) {
    if (!reads_programs()) {
        return LLVMFuzzerMutate(data, size, max_size);
    }
    settle_accounts();
    mutation self = {.random = pm_random_new(seed, 0), .out = {.text = (char *)data}};
    self.donor = parent_for(data, size, &self.random);
    mutation_take_input(&self, self.donor);
    history.before = observe_progress();
    for (int attempt = 0; attempt < ATTEMPTS && history.arm == NO_ARM; attempt++) {
        const arm_index chosen = allotment_choose(&history.time, &self.random);
        self.out.capacity =
            mixture[chosen].may_grow_long ? max_size : usual_limit(self.input->length, max_size);
        history.arm = apply(&self, mixture[chosen].change) ? chosen : NO_ARM;
    }
    if (history.arm == NO_ARM) {
        const size_t length = self.input->length < max_size ? self.input->length : max_size;
        self.out.length = LLVMFuzzerMutate(memcpy(data, self.input->text, length), length,
                                           usual_limit(length, max_size));
    }
    history.size = self.out.length;
    history.hash = input_hash(data, history.size);
    return history.size;
}

/* Returning 0 makes libFuzzer choose again. Its own crossover is part of LLVMFuzzerMutate. */
/* NOLINTBEGIN(readability-non-const-parameter): `out` is written through the draft */
size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *other,
                                 size_t other_size, uint8_t *out, size_t max_size, unsigned seed) {
    static parsed_input donor;
    mutation self = {.random = pm_random_new(seed, 1)};
    if (!reads_programs() || !pm_random_percent(&self.random, CROSSOVER_PERCENT)) {
        return 0;
    }
    settle_accounts();
    mutation_take_input(&self, parent_for(data, size, &self.random));
    self.donor = scan_and_parse(&donor, other, other_size);
    self.out = (draft){.text = (char *)out, .capacity = usual_limit(self.input->length, max_size)};
    if (!(below(&self, 4) > 0 && apply(&self, splice_subtree)) && !apply(&self, change_tail)) {
        return 0;
    }
    history.size = self.out.length;
    history.hash = input_hash(out, history.size);
    return history.size;
}
/* NOLINTEND(readability-non-const-parameter) */
