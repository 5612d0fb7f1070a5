/* Alternatives with a common start are joined. Where they only start with a common token, their
 * first productions are written out in place; that is kept only if it settles the conflict.
 * Source: Aho, Lam, Sethi and Ullman, "Compilers", 2nd edition, section 4.3.4. */
#include "rewrite/steps.h"
#include "support/digraph.h"
#include "support/limits.h"

enum {
    MOST_INLINED_ALTERNATIVES = 100, /* for one conflict */
    DEEPEST_INLINING = 24
};

typedef struct factorer {
    pm_draft *draft;
    const uint32_t *heights; /* of productions: none starts with a higher one */
    pm_symbol_id production;
    bool may_inline;
    uint32_t depth;
    /* Of the attempt at inlining, if one is under way. */
    bool is_inlining;
    bool has_failed;
    uint32_t inlined;
    uint32_t last_depth;
} factorer;

static pm_phrases factor(factorer *self, pm_phrases alternatives);

static pm_phrases only(const factorer *self, const pm_phrase *phrase) {
    pm_phrases list = {0};
    PM_PUSH(self->draft->pool, &list, phrase);
    return list;
}

/* Keeps the order of first appearance. The alternatives are distinct. */
static pm_phrases join_common_starts(factorer *self, pm_phrases alternatives) {
    pm_draft *draft = self->draft;
    pm_interner heads = {.pool = draft->pool};
    pm_phrases *groups = PM_NEW_ARRAY(draft->pool, pm_phrases, alternatives.count);
    for (uint32_t i = 0; i < alternatives.count; i++) {
        const pm_phrase *phrase = alternatives.items[i];
        const uint32_t group = pm_interner_add(&heads, &phrase->head, sizeof(const pm_term *));
        PM_PUSH(draft->pool, &groups[group], phrase);
    }
    pm_phrases out = {0};
    for (uint32_t group = 0; group < heads.keys.count; group++) {
        const pm_phrases own = groups[group];
        const pm_phrase *start = draft->empty;
        for (bool is_common = own.count > 1; is_common && pm_draft_spend(draft, own.count);) {
            start = pm_phrase_join(draft, start,
                                   pm_phrase_new(draft, own.items[0]->head, draft->empty));
            for (uint32_t i = 0; i < own.count; i++) {
                own.items[i] = own.items[i]->rest;
                is_common &= own.items[i]->head != NULL && own.items[i]->head == own.items[0]->head;
            }
        }
        const pm_phrases tails = own.count > 1 ? factor(self, own) : own;
        PM_PUSH(draft->pool, &out,
                pm_phrase_join(draft, start, pm_phrase_of(draft, PM_EXPR_CHOICE, tails)));
    }
    return out;
}

/* Brackets are opened first, and terminals never. */
static uint32_t height_of(const factorer *self, const pm_term *term) {
    if (term->kind != PM_EXPR_SYMBOL) {
        return UINT32_MAX;
    }
    return pm_grammar_is_terminal(self->draft->grammar, term->symbol)
               ? 0
               : self->heights[term->symbol] + 1;
}

static pm_phrases with_highest_opened(factorer *self, pm_phrases rivals) {
    pm_draft *draft = self->draft;
    const pm_term *highest = rivals.items[0]->head;
    for (uint32_t i = 1; i < rivals.count; i++) {
        const pm_term *head = rivals.items[i]->head;
        if (height_of(self, head) > height_of(self, highest)) {
            highest = head;
        }
    }
    pm_phrases opened = {0};
    if (highest->kind == PM_EXPR_SYMBOL) {
        opened = draft->symbols.items[highest->symbol].alternatives;
    } else {
        pm_phrases_add_joined(draft, &opened, highest->inner,
                              highest->kind == PM_EXPR_ITERATION
                                  ? pm_phrase_new(draft, highest, draft->empty)
                                  : draft->empty);
        if (highest->kind != PM_EXPR_CHOICE) {
            PM_PUSH(draft->pool, &opened, draft->empty);
        }
    }
    pm_phrases out = {0};
    for (uint32_t i = 0; i < rivals.count && !self->has_failed; i++) {
        if (rivals.items[i]->head != highest) {
            PM_PUSH(draft->pool, &out, rivals.items[i]);
            continue;
        }
        self->inlined += opened.count;
        self->has_failed = opened.count == 0 || highest->symbol == self->production ||
                           self->inlined > MOST_INLINED_ALTERNATIVES;
        if (!self->has_failed) {
            pm_phrases_add_joined(draft, &out, opened, rivals.items[i]->rest);
        }
    }
    return out;
}

/* False if a new attempt has failed; a failure within one is left for its start to see. */
static bool inline_and_factor(factorer *self, pm_phrases rivals, pm_phrases *out) {
    if (!self->may_inline) {
        return false;
    }
    const bool is_outermost = !self->is_inlining;
    if (is_outermost) {
        self->is_inlining = true;
        self->inlined = 0;
        self->last_depth = self->depth + DEEPEST_INLINING;
    }
    const pm_phrases factored = factor(self, with_highest_opened(self, rivals));
    const bool is_settled = !self->has_failed;
    if (is_outermost) {
        self->is_inlining = self->has_failed = false;
    }
    if (is_settled) {
        PM_APPEND(self->draft->pool, out, factored);
    }
    return is_settled || !is_outermost;
}

/* Per alternative, the first one with which it is linked by common first tokens. */
static const uint32_t *find_leaders(const factorer *self, pm_phrases alternatives) {
    pm_draft *draft = self->draft;
    uint32_t *leaders = PM_NEW_ARRAY(draft->pool, uint32_t, alternatives.count);
    pm_bitset all = pm_bitset_new(draft->pool, draft->grammar->terminal_count);
    for (uint32_t i = 0; i < alternatives.count; i++) {
        const pm_phrase *phrase = alternatives.items[i];
        leaders[i] = i;
        const bool has_rivals = pm_bitset_overlaps(all, phrase->measures.first) ||
                                (phrase->head != NULL && phrase->head->measures.is_deletable);
        pm_bitset_unite(all, phrase->measures.first);
        for (uint32_t j = 0; j < i && has_rivals && pm_draft_spend(draft, j % 16 == 0); j++) {
            const pm_phrase *other = alternatives.items[j];
            if (other->head != phrase->head &&
                !pm_bitset_overlaps(other->measures.first, phrase->measures.first)) {
                continue;
            }
            const uint32_t high = PM_MAX(leaders[i], leaders[j]);
            const uint32_t low = PM_MIN(leaders[i], leaders[j]);
            leaders[i] = low;
            for (uint32_t k = 0; k < i && high != low && high != i; k++) {
                if (leaders[k] == high) {
                    leaders[k] = low;
                }
            }
        }
    }
    return leaders;
}

static pm_phrases factor(factorer *self, pm_phrases alternatives) {
    pm_draft *draft = self->draft;
    self->has_failed |= self->is_inlining && self->depth > self->last_depth;
    if (self->has_failed || self->depth > PM_MAX_GRAMMAR_NESTING / 2) {
        return alternatives;
    }
    self->depth++;
    alternatives = pm_phrases_tidied(draft, alternatives);
    const uint32_t *leaders = find_leaders(self, alternatives);
    pm_phrases *clusters = PM_NEW_ARRAY(draft->pool, pm_phrases, alternatives.count);
    bool *is_mixed = PM_NEW_ARRAY(draft->pool, bool, alternatives.count);
    for (uint32_t i = 0; i < alternatives.count; i++) {
        PM_PUSH(draft->pool, &clusters[leaders[i]], alternatives.items[i]);
        is_mixed[leaders[i]] |= alternatives.items[i]->head != alternatives.items[leaders[i]]->head;
    }
    pm_phrases out = {0};
    for (uint32_t i = 0; i < alternatives.count; i++) {
        if (clusters[i].count == 1) {
            PM_PUSH(draft->pool, &out, clusters[i].items[0]);
        } else if (clusters[i].count > 1 &&
                   !(is_mixed[i] && inline_and_factor(self, clusters[i], &out))) {
            PM_APPEND(draft->pool, &out, join_common_starts(self, clusters[i]));
        }
    }
    self->depth--;
    return out;
}

static pm_phrases factor_all(factorer *self, pm_phrases alternatives);

/* Within its brackets; and `[a b] a c` is a choice in disguise. */
static const pm_phrase *factor_phrase(factorer *self, const pm_phrase *phrase) {
    pm_draft *draft = self->draft;
    PM_VECTOR(const pm_term *) terms = {0};
    for (; phrase->head != NULL && !draft->is_too_large; phrase = phrase->rest) {
        PM_PUSH(draft->pool, &terms, phrase->head);
    }
    phrase = draft->empty;
    while (terms.count > 0) {
        const pm_term *term = terms.items[--terms.count];
        const bool clashes = term->kind == PM_EXPR_OPTION &&
                             pm_bitset_overlaps(term->measures.first, phrase->measures.first);
        pm_phrases settled = {0};
        phrase = term->inner.count == 0
                     ? pm_phrase_new(draft, term, phrase)
                     : pm_phrase_join(
                           draft, pm_phrase_of(draft, term->kind, factor_all(self, term->inner)),
                           phrase);
        if (clashes && phrase->head != NULL &&
            inline_and_factor(self, only(self, phrase), &settled)) {
            phrase = pm_phrase_of(draft, PM_EXPR_CHOICE, settled);
        }
    }
    return phrase;
}

static pm_phrases factor_all(factorer *self, pm_phrases alternatives) {
    pm_phrases out = {0};
    for (uint32_t i = 0; i < alternatives.count; i++) {
        PM_PUSH(self->draft->pool, &out, factor_phrase(self, alternatives.items[i]));
    }
    return factor(self, out);
}

void pm_draft_left_factor(pm_draft *draft) {
    const uint32_t count = draft->symbols.count;
    factorer self = {
        draft, .heights = pm_digraph_components(draft->pool, pm_draft_uses(draft, true), count)};
    /* What the second pass writes out in place has been through the first. */
    for (int pass = 0; pass < 2; pass++, self.may_inline = true) {
        for (self.production = draft->grammar->terminal_count; self.production < count;
             self.production++) {
            pm_phrases *alternatives = &draft->symbols.items[self.production].alternatives;
            *alternatives = pm_phrases_tidied(draft, factor_all(&self, *alternatives));
        }
    }
}
