/* Leftmost derivation from a symbol. Each choice of a rule comes from the fuzzer's input or from a
 * random generator. When the choices or the depth run out, the first rule is taken, which leads to
 * the shortest derivation. */
#include "derive.h"

#include <assert.h>

enum {
    DEEPEST_FREE_CHOICE = 400, /* keeps the recursion within the stack */
    DEEPEST_DERIVATION = 4000
};

void draft_add(draft *self, const void *bytes, size_t length) {
    assert(self->length <= self->capacity);
    if (length > self->capacity - self->length) {
        self->has_overflowed = true;
    } else if (length > 0) {
        memcpy(self->text + self->length, bytes, length);
        self->length += length;
    }
}

static void add_separator(draft *self) {
    const size_t length = strlen(fuzz_syntax.separator);
    if (self->length >= length &&
        memcmp(self->text + self->length - length, fuzz_syntax.separator, length) != 0) {
        draft_add(self, fuzz_syntax.separator, length);
    }
}

void draft_add_spelt(draft *self, pm_token_kind kind, const char *text, size_t length) {
    if (!fuzz_syntax.clings_left[kind]) {
        add_separator(self);
    }
    draft_add(self, text, length);
    if (!fuzz_syntax.clings_right[kind]) {
        add_separator(self);
    }
    if (self->kinds != NULL && !self->has_overflowed) {
        self->kinds[self->kind_count++] = kind;
    }
}

void draft_add_token(draft *self, pm_token_kind kind, pm_random *random) {
    const uint32_t first = fuzz_syntax.text_starts[kind];
    const uint32_t count = fuzz_syntax.text_starts[kind + 1] - first;
    if (count > 0) {
        const char *text = fuzz_syntax.texts[first + pm_random_below(random, count)];
        draft_add_spelt(self, kind, text, strlen(text));
    }
}

static uint32_t choose(choices *from, uint32_t count) {
    if (count == 1 || from->left == 0 ||
        (count == 2 && from->calm_percent > 0 &&
         pm_random_percent(from->random, from->calm_percent))) {
        return 0;
    }
    from->left--;
    return from->tape != NULL && count <= UINT8_MAX ? *from->tape++ % count
                                                    : pm_random_below(from->random, count);
}

static void derive(draft *self, pm_symbol_id symbol, choices *from, uint32_t depth) {
    if (from->fill != NULL && from->fill(from->context, symbol)) {
        return;
    }
    if (symbol < fuzz_syntax.terminal_count) {
        draft_add_token(self, (pm_token_kind)symbol, from->random);
        return;
    }
    const uint32_t count = row_length(fuzz_syntax.symbol_rules, symbol);
    if (count == 0 || depth > DEEPEST_DERIVATION) {
        self->has_overflowed = true;
        return;
    }
    const uint32_t choice = depth < DEEPEST_FREE_CHOICE ? choose(from, count) : 0;
    const uint32_t rule = row_items(fuzz_syntax.symbol_rules, symbol)[choice];
    const uint32_t *symbols = row_items(fuzz_syntax.rule_symbols, rule);
    const uint32_t length = row_length(fuzz_syntax.rule_symbols, rule);
    for (uint32_t i = 0; i < length && !self->has_overflowed; i++) {
        derive(self, symbols[i], from, depth + 1);
    }
}

void draft_add_derivation(draft *self, pm_symbol_id symbol, choices *from) {
    derive(self, symbol, from, 0);
}
