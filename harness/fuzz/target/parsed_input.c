/* Finds an input's subtrees with an LALR(1) table that is linked in as data. At an error it
 * recovers in panic mode: it pops to a state near the top that shifts the token, or else skips the
 * token. */
#include "parsed_input.h"

#include <assert.h>

enum {
    NO_ACTION = 0,
    MOVES_PER_TOKEN = 64, /* a table with conflicts may reduce for ever */
    DEEPEST_RESTART = 8
};

static void *reserve(void *items, uint32_t *capacity, size_t needed, size_t item_size) {
    void *grown = pm_reserve(&(pm_allocator){0}, items, capacity, needed, item_size);
    if (grown == NULL) {
        abort();
    }
    return grown;
}

void parsed_input_scan(parsed_input *self, const uint8_t *data, size_t size) {
    self->text = reserve(self->text, &self->text_capacity, size + 1, 1);
    memcpy(self->text, data, size);
    self->text[size] = '\0';
    self->length = (uint32_t)size;
    self->subtree_count = 0;
    self->first_error = PM_NO_TOKEN;
    if (!the_target()->scanner->scan(self->text, self->length, &self->scan)) {
        abort();
    }
}

static uint32_t listed_action(uint32_t state, pm_symbol_id symbol) {
    const uint32_t *pairs = row_items(fuzz_syntax.actions, state);
    uint32_t low = 0;
    for (uint32_t high = row_length(fuzz_syntax.actions, state) / 2; low < high;) {
        const uint32_t middle = (low + high) / 2;
        if (pairs[2 * middle] == symbol) {
            return pairs[2 * middle + 1];
        }
        if (pairs[2 * middle] < symbol) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return NO_ACTION;
}

/* Returns the stack's new depth. */
static uint32_t reduce(parsed_input *self, uint32_t depth, uint32_t rule, pm_offset next) {
    const uint32_t length = row_length(fuzz_syntax.rule_symbols, rule);
    assert(length < depth);
    depth -= length;
    const subtree found = {fuzz_syntax.rule_lefts[rule],
                           length > 0 ? self->frames[depth].start : next, next};
    self->subtrees = reserve(self->subtrees, &self->subtree_capacity,
                             (size_t)self->subtree_count + 1, sizeof found);
    self->subtrees[self->subtree_count++] = found;
    self->frames[depth] =
        (stack_frame){listed_action(self->frames[depth - 1].state, found.symbol), found.start};
    return depth + 1;
}

/* The depth of a state near the top that shifts the token, or 0. */
static uint32_t depth_that_shifts(const parsed_input *self, uint32_t depth, pm_token_kind kind) {
    for (uint32_t popped = 1; popped < depth && popped <= DEEPEST_RESTART; popped++) {
        const uint32_t action = listed_action(self->frames[depth - 1 - popped].state, kind);
        if (action != NO_ACTION && action < fuzz_syntax.state_count) {
            return depth - popped;
        }
    }
    return 0;
}

void parsed_input_parse(parsed_input *self) {
    const pm_tokens *tokens = &self->scan.tokens;
    uint64_t moves = fuzz_syntax.state_count > 0 ? (uint64_t)tokens->count * MOVES_PER_TOKEN : 0;
    uint32_t depth = 1;
    for (pm_token_index next = 0; next < tokens->count && moves > 0; moves--) {
        self->frames =
            reserve(self->frames, &self->frame_capacity, (size_t)depth + 1, sizeof *self->frames);
        self->frames[0] = (stack_frame){0, 0};
        const uint32_t state = self->frames[depth - 1].state;
        uint32_t action = listed_action(state, tokens->kinds[next]);
        if (action == NO_ACTION) {
            action = fuzz_syntax.default_actions[state];
        }
        if (action == fuzz_syntax.state_count) {
            return; /* rule 0 accepts */
        }
        if (action > fuzz_syntax.state_count) {
            depth = reduce(self, depth, action - fuzz_syntax.state_count, tokens->offsets[next]);
        } else if (action != NO_ACTION) {
            self->frames[depth++] = (stack_frame){action, tokens->offsets[next++]};
        } else {
            if (self->first_error == PM_NO_TOKEN) {
                self->first_error = next;
            }
            const uint32_t lower = depth_that_shifts(self, depth, tokens->kinds[next]);
            if (lower > 0) {
                depth = lower;
            } else {
                next++;
            }
        }
    }
}
