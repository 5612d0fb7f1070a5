#include "rewrite/draft.h"

#include "support/limits.h"

bool pm_draft_spend(pm_draft *self, uint32_t steps) {
    self->steps += self->is_too_large ? 0 : steps;
    self->is_too_large |= self->steps > PM_MAX_REWRITE_STEPS;
    return !self->is_too_large;
}

/* The slot for the object with this key; it is NULL if the key is new. */
static const void **slot_for(pm_draft *self, const void *key, size_t size) {
    const uint32_t index = pm_interner_add(&self->keys, key, size);
    if (index == self->objects.count) {
        PM_PUSH(self->pool, &self->objects, NULL);
        pm_draft_spend(self, 8 + self->empty->measures.first.word_count);
    }
    return &self->objects.items[index];
}

static void check_size(pm_draft *self, pm_measures *measures) {
    self->is_too_large |=
        measures->size > PM_MAX_EXPRESSIONS || measures->depth >= PM_MAX_GRAMMAR_NESTING;
    measures->size = PM_MIN(measures->size, (uint32_t)PM_MAX_EXPRESSIONS);
}

static const pm_term *term_new(pm_draft *self, pm_term term) {
    PM_VECTOR(uintptr_t) key = {0};
    PM_PUSH(self->pool, &key, (uintptr_t)term.kind * 2 + term.is_weak);
    PM_PUSH(self->pool, &key, term.symbol);
    PM_PUSH(self->pool, &key, term.inner.count); /* no phrase's key has three parts */
    for (uint32_t i = 0; i < term.inner.count; i++) {
        PM_PUSH(self->pool, &key, (uintptr_t)term.inner.items[i]);
    }
    pm_draft_spend(self, key.count);
    const void **slot = slot_for(self, key.items, key.count * sizeof *key.items);
    if (*slot != NULL) {
        return *slot;
    }
    pm_measures *measures = &term.measures;
    *measures =
        term.kind == PM_EXPR_SYMBOL
            ? self->symbols.items[term.symbol].measures
            : (pm_measures){.is_deletable = term.kind != PM_EXPR_CHOICE,
                            .first = pm_bitset_new(self->pool, self->grammar->terminal_count)};
    measures->size = 1;
    measures->depth = 0;
    for (uint32_t i = 0; i < term.inner.count; i++) {
        const pm_measures *inner = &term.inner.items[i]->measures;
        measures->is_deletable |= inner->is_deletable;
        pm_bitset_unite(measures->first, inner->first);
        measures->size += inner->size + 1;
        measures->depth = PM_MAX(measures->depth, inner->depth + 1);
        check_size(self, measures);
    }
    return *slot = pm_pool_copy(self->pool, &term, 1, sizeof term);
}

const pm_term *pm_term_of_symbol(pm_draft *self, pm_symbol_id symbol) {
    return term_new(self, (pm_term){.kind = PM_EXPR_SYMBOL, .symbol = symbol});
}

const pm_term *pm_term_of_leaf(pm_draft *self, const pm_expr *leaf) {
    return term_new(self,
                    (pm_term){.kind = leaf->kind, .symbol = leaf->symbol, .is_weak = leaf->weak});
}

const pm_phrase *pm_phrase_new(pm_draft *self, const pm_term *head, const pm_phrase *rest) {
    if (!pm_draft_spend(self, 1)) {
        return self->empty;
    }
    const void *const key[] = {head, rest};
    const void **slot = slot_for(self, key, sizeof key);
    if (*slot == NULL) {
        pm_phrase phrase = {head, rest, head->measures};
        if (head->measures.is_deletable) {
            phrase.measures.is_deletable = rest->measures.is_deletable;
            phrase.measures.first = pm_bitset_copy(self->pool, head->measures.first);
            pm_bitset_unite(phrase.measures.first, rest->measures.first);
        }
        phrase.measures.size += rest->measures.size;
        phrase.measures.depth = PM_MAX(phrase.measures.depth, rest->measures.depth);
        check_size(self, &phrase.measures);
        *slot = pm_pool_copy(self->pool, &phrase, 1, sizeof phrase);
    }
    return *slot;
}

const pm_phrase *pm_phrase_join(pm_draft *self, const pm_phrase *front, const pm_phrase *back) {
    if (back->head == NULL) {
        return front;
    }
    PM_VECTOR(const pm_term *) terms = {0};
    for (; front->head != NULL && !self->is_too_large; front = front->rest) {
        PM_PUSH(self->pool, &terms, front->head);
    }
    while (terms.count > 0) {
        back = pm_phrase_new(self, terms.items[--terms.count], back);
    }
    return back;
}

void pm_phrases_add_joined(pm_draft *self, pm_phrases *out, pm_phrases fronts,
                           const pm_phrase *back) {
    for (uint32_t i = 0; i < fronts.count && pm_draft_spend(self, 1); i++) {
        PM_PUSH(self->pool, out, pm_phrase_join(self, fronts.items[i], back));
    }
}

static bool is_only(const pm_phrase *phrase, pm_expr_kind kind) {
    return phrase->head != NULL && phrase->rest->head == NULL && phrase->head->kind == kind;
}

pm_phrases pm_phrases_tidied(pm_draft *self, pm_phrases alternatives) {
    pm_interner seen = {.pool = pm_pool_child(self->pool)};
    pm_phrases out = {0};
    for (uint32_t i = 0; i < alternatives.count; i++) {
        const pm_phrase **phrase = &alternatives.items[i];
        const pm_phrases opened =
            is_only(*phrase, PM_EXPR_CHOICE) ? (*phrase)->head->inner : (pm_phrases){phrase, 1, 0};
        for (uint32_t j = 0; j < opened.count && pm_draft_spend(self, 1); j++) {
            if (pm_interner_add(&seen, &opened.items[j], sizeof(const pm_phrase *)) == out.count) {
                PM_PUSH(self->pool, &out, opened.items[j]);
            }
        }
    }
    pm_pool_delete(seen.pool);
    return out;
}

const pm_phrase *pm_phrase_of(pm_draft *self, pm_expr_kind brackets, pm_phrases alternatives) {
    alternatives = pm_phrases_tidied(self, alternatives);
    pm_phrases inner = {0};
    bool is_deletable = false;
    for (uint32_t i = 0; i < alternatives.count; i++) {
        if (alternatives.items[i]->head != NULL) {
            PM_PUSH(self->pool, &inner, alternatives.items[i]);
            is_deletable |= alternatives.items[i]->measures.is_deletable;
        } else if (brackets == PM_EXPR_CHOICE) {
            brackets = PM_EXPR_OPTION;
        }
    }
    if (brackets == PM_EXPR_OPTION && is_deletable) {
        brackets = PM_EXPR_CHOICE;
    }
    if (inner.count == 0 || (inner.count == 1 && brackets == PM_EXPR_CHOICE)) {
        return inner.count == 0 ? self->empty : inner.items[0];
    }
    const pm_term term = {.kind = brackets, .symbol = PM_NO_SYMBOL, .inner = inner};
    return pm_phrase_new(self, term_new(self, term), self->empty);
}

pm_symbol_id pm_draft_add(pm_draft *self, pm_symbol_id after, const char *suffix,
                          pm_measures measures) {
    const pm_symbol_id origin = self->symbols.items[after].origin;
    const char *stem = pm_format(self->pool, "%s_%s", self->symbols.items[origin].name, suffix);
    const char *name = stem;
    const uint32_t known = self->names.keys.count;
    for (uint32_t number = 2;
         pm_interner_add(&self->names, name, strlen(name)) < known && pm_draft_spend(self, 1);
         number++) {
        name = pm_format(self->pool, "%s%u", stem, number);
    }
    PM_PUSH(self->pool, &self->symbols, (pm_draft_symbol){name, measures, .origin = origin});
    return self->symbols.count - 1;
}

static pm_symbol_id nonempty_twin(pm_draft *self, pm_symbol_id symbol) {
    if (self->symbols.items[symbol].nonempty == 0) {
        pm_measures measures = self->symbols.items[symbol].measures;
        measures.is_deletable = false;
        const pm_symbol_id twin = pm_draft_add(self, symbol, "some", measures);
        self->symbols.items[symbol].nonempty = twin;
        const pm_phrases alternatives =
            pm_phrases_nonempty(self, self->symbols.items[symbol].alternatives);
        self->symbols.items[twin].alternatives = alternatives;
    }
    return self->symbols.items[symbol].nonempty;
}

pm_phrases pm_term_nonempty(pm_draft *self, const pm_term *term) {
    pm_phrases out = {0};
    if (pm_bitset_next(term->measures.first, 0) == PM_BITSET_END) {
        return out;
    }
    if (term->kind == PM_EXPR_SYMBOL) {
        const pm_term *twin = term->measures.is_deletable
                                  ? pm_term_of_symbol(self, nonempty_twin(self, term->symbol))
                                  : term;
        PM_PUSH(self->pool, &out, pm_phrase_new(self, twin, self->empty));
        return out;
    }
    const bool repeats = term->kind == PM_EXPR_ITERATION;
    pm_phrases_add_joined(self, &out, pm_phrases_nonempty(self, term->inner),
                          repeats ? pm_phrase_new(self, term, self->empty) : self->empty);
    return out;
}

pm_phrases pm_phrases_nonempty(pm_draft *self, pm_phrases alternatives) {
    pm_phrases out = {0};
    for (uint32_t i = 0; i < alternatives.count; i++) {
        const pm_phrase *at = alternatives.items[i];
        for (; at->head != NULL && at->head->measures.is_deletable && pm_draft_spend(self, 1);
             at = at->rest) {
            pm_phrases_add_joined(self, &out, pm_term_nonempty(self, at->head), at->rest);
        }
        if (at->head != NULL) {
            PM_PUSH(self->pool, &out, at);
        }
    }
    return out;
}

void pm_phrase_add_productions(pm_draft *self, const pm_phrase *phrase, bool at_left,
                               pm_index_list *out) {
    for (; phrase->head != NULL && pm_draft_spend(self, 1); phrase = phrase->rest) {
        const pm_term *term = phrase->head;
        if (term->kind == PM_EXPR_SYMBOL && !pm_grammar_is_terminal(self->grammar, term->symbol)) {
            PM_PUSH(self->pool, out, term->symbol);
        }
        for (uint32_t i = 0; i < term->inner.count; i++) {
            pm_phrase_add_productions(self, term->inner.items[i], at_left, out);
        }
        if (at_left && !term->measures.is_deletable) {
            return;
        }
    }
}

const pm_index_list *pm_draft_uses(pm_draft *self, bool at_left) {
    pm_index_list *edges = PM_NEW_ARRAY(self->pool, pm_index_list, self->symbols.count);
    for (pm_symbol_id id = 0; id < self->symbols.count && pm_draft_spend(self, 1); id++) {
        const pm_phrases alternatives = self->symbols.items[id].alternatives;
        for (uint32_t i = 0; i < alternatives.count; i++) {
            pm_phrase_add_productions(self, alternatives.items[i], at_left, &edges[id]);
        }
    }
    return edges;
}
