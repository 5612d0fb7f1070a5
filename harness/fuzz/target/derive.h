/* Writing what the grammar derives, into a buffer of fixed size. */
#ifndef HARNESS_FUZZ_TARGET_DERIVE_H
#define HARNESS_FUZZ_TARGET_DERIVE_H

#include "linked.h"
#include "support/random.h"

typedef struct draft {
    char *text;
    size_t length;
    size_t capacity;
    bool has_overflowed;  /* then the text is incomplete */
    pm_token_kind *kinds; /* NULL, or room for `capacity` of them: the tokens that were spelt */
    uint32_t kind_count;
} draft;

void draft_add(draft *self, const void *bytes, size_t length);
/* One of the terminal's texts between separators, or nothing if it has none. */
void draft_add_token(draft *self, pm_token_kind kind, pm_random *random);
/* Likewise with this text. */
void draft_add_spelt(draft *self, pm_token_kind kind, const char *text, size_t length);

/* Where a derivation gets its choices. Once `left` are made, it ends as soon as it can. */
typedef struct choices {
    const uint8_t *tape; /* or NULL, to choose at random */
    size_t left;
    pm_random *random;
    /* The chance of passing over an option or a loop, which does not count as a choice. Without it,
     * a cascade of operators uses up all the choices in the first expression. */
    uint32_t calm_percent;
    /* Or NULL. It may write a symbol's text itself, and then returns true. */
    bool (*fill)(void *context, pm_symbol_id symbol);
    void *context;
} choices;

void draft_add_derivation(draft *self, pm_symbol_id symbol, choices *from);

#endif
