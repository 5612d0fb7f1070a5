/* Mutations that keep to the grammar. Replacing a subtree, repeating a recursion and splicing from
 * another input follow Aschermann et al., "NAUTILUS: Fishing for Deep Bugs with Grammars", 2019. A
 * new derivation takes most of its names and some of its subtrees from the input, so that it passes
 * the checks that a compiler makes beyond syntax. */
#include "mutation.h"

enum {
    MOST_CHOICES = 24,
    REUSED_TOKEN_PERCENT = 70,
    REUSED_SUBTREE_PERCENT = 8
};

static const subtree *any_subtree(mutation *self) {
    return self->live_subtrees > 0 ? &self->input->subtrees[below(self, self->live_subtrees)]
                                   : NULL;
}

typedef struct reuse {
    mutation *of;
    const subtree *wrapped; /* the first place for its symbol gets it; or NULL */
    bool has_begun;
} reuse;

static bool reuse_token(mutation *self, pm_token_kind kind) {
    const pm_tokens *tokens = &self->input->scan.tokens;
    const uint32_t first = below(self, tokens->count);
    for (uint32_t i = 0; i < tokens->count; i++) {
        const pm_token_index token = (first + i) % tokens->count;
        if (tokens->kinds[token] == kind) {
            draft_add_spelt(&self->out, kind, self->input->text + tokens->offsets[token],
                            tokens->lengths[token]);
            return true;
        }
    }
    return false;
}

static bool reuse_symbol(void *context, pm_symbol_id symbol) {
    reuse *state = context;
    mutation *self = state->of;
    if (symbol < fuzz_syntax.terminal_count) {
        return the_target()->scanner->vocabulary->spellings[symbol] == NULL &&
               below(self, 100) < REUSED_TOKEN_PERCENT && reuse_token(self, (pm_token_kind)symbol);
    }
    if (!state->has_begun) {
        state->has_begun = true;
        return false;
    }
    const subtree *old = state->wrapped;
    if (old != NULL && old->symbol == symbol) {
        state->wrapped = NULL;
    } else if (below(self, 100) < REUSED_SUBTREE_PERCENT) {
        old = any_subtree(self);
        for (int attempt = 0; attempt < 8 && old != NULL && old->symbol != symbol; attempt++) {
            old = any_subtree(self);
        }
    }
    if (old == NULL || old->symbol != symbol) {
        return false;
    }
    copy(self, old->start, old->end);
    return true;
}

/* False if `wrapped` found no place in the derivation. */
static bool derive_anew(mutation *self, pm_symbol_id symbol, const subtree *wrapped) {
    static const uint32_t calms[] = {0, 40, 60, 75};
    reuse state = {self, wrapped, false};
    choices from = {.left = 1 + (below(self, MOST_CHOICES) >> below(self, 2)),
                    .random = &self->random,
                    .calm_percent = calms[below(self, sizeof calms / sizeof *calms)],
                    .fill = reuse_symbol,
                    .context = &state};
    draft_add_derivation(&self->out, symbol, &from);
    return state.wrapped == NULL;
}

bool write_program(mutation *self) {
    return derive_anew(self, fuzz_syntax.start, NULL);
}

bool replace_subtree(mutation *self) {
    const subtree *old = any_subtree(self);
    if (old == NULL) {
        return false;
    }
    copy(self, 0, old->start);
    return derive_anew(self, old->symbol, NULL) && copy_rest(self, old->end);
}

/* Derives a subtree around an old one: another item for its list, or another level of nesting. */
bool wrap_subtree(mutation *self) {
    for (int attempt = 0; attempt < 8 && self->live_subtrees > 0; attempt++) {
        const subtree *old = any_subtree(self);
        self->out.length = 0;
        copy(self, 0, old->start);
        if (derive_anew(self, old->symbol, old)) {
            return copy_rest(self, old->end);
        }
    }
    return false;
}

bool splice_subtree(mutation *self) {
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
    for (int attempt = 0; attempt < (must_nest ? 16 : 4) && self->live_subtrees > 0; attempt++) {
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

/* Sometimes only the openers are repeated, which nests deepest and leaves all unclosed. */
static bool repeat_recursion(mutation *self, bool must_nest) {
    recursion at;
    if (!find_recursion(self, must_nest, &at)) {
        return false;
    }
    const uint32_t before = at.inner->start - at.outer->start;
    const uint32_t behind = before > 0 && below(self, 4) == 0 ? 0 : at.outer->end - at.inner->end;
    const uint32_t copies = extra_copies(self, before + behind);
    copy(self, 0, at.outer->start);
    add_copies(self, at.outer->start, at.inner->start, before > 0 ? copies : 0);
    copy(self, at.outer->start, at.inner->end);
    add_copies(self, at.inner->end, at.inner->end + behind, behind > 0 ? copies : 0);
    return copies > 0 && copy_rest(self, at.inner->end);
}

bool repeat_subtree(mutation *self) {
    return repeat_recursion(self, false);
}

bool nest_subtree(mutation *self) {
    return repeat_recursion(self, true);
}

bool hoist_subtree(mutation *self) {
    recursion at;
    if (!find_recursion(self, false, &at)) {
        return false;
    }
    copy(self, 0, at.outer->start);
    copy(self, at.inner->start, at.inner->end);
    return copy_rest(self, at.outer->end);
}
