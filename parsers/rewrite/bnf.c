/* Each pair of brackets becomes a production, and equal ones share it. */
#include "rewrite/steps.h"

typedef struct lowering {
    pm_draft *draft;
    pm_interner terms;
    pm_index_list helpers; /* by term */
} lowering;

/* The alternatives of a production that stands for the brackets. */
static pm_phrases meaning_of(pm_draft *draft, const pm_term *term, pm_symbol_id own) {
    const bool repeats = term->kind == PM_EXPR_ITERATION;
    pm_phrases inner = {0};
    for (uint32_t i = 0; i < term->inner.count; i++) {
        const pm_phrases one = {&term->inner.items[i], 1, 0};
        /* A deletable item would make its list left-recursive. */
        PM_APPEND(draft->pool, &inner,
                  repeats && one.items[0]->measures.is_deletable ? pm_phrases_nonempty(draft, one)
                                                                 : one);
    }
    pm_phrases out = {0};
    pm_phrases_add_joined(
        draft, &out, inner,
        repeats ? pm_phrase_new(draft, pm_term_of_symbol(draft, own), draft->empty) : draft->empty);
    if (term->kind != PM_EXPR_CHOICE) {
        PM_PUSH(draft->pool, &out, draft->empty);
    }
    return out;
}

static const pm_term *helper_for(lowering *self, const pm_term *term, pm_symbol_id user) {
    pm_draft *draft = self->draft;
    const uint32_t index = pm_interner_add(&self->terms, &term, sizeof(const pm_term *));
    if (index >= self->helpers.count) {
        const char *suffix = term->kind == PM_EXPR_OPTION      ? "opt"
                             : term->kind == PM_EXPR_ITERATION ? "list"
                                                               : "part";
        const pm_symbol_id helper = pm_draft_add(draft, user, suffix, term->measures);
        PM_PUSH(draft->pool, &self->helpers, helper);
        const pm_phrases meaning = meaning_of(draft, term, helper);
        draft->symbols.items[helper].alternatives = meaning;
    }
    return pm_term_of_symbol(draft, self->helpers.items[index]);
}

static const pm_phrase *lowered(lowering *self, const pm_phrase *phrase, pm_symbol_id user) {
    PM_VECTOR(const pm_term *) terms = {0};
    for (; phrase->head != NULL; phrase = phrase->rest) {
        const pm_term *term = phrase->head;
        PM_PUSH(self->draft->pool, &terms,
                term->inner.count > 0 ? helper_for(self, term, user) : term);
    }
    while (terms.count > 0) {
        phrase = pm_phrase_new(self->draft, terms.items[--terms.count], phrase);
    }
    return phrase;
}

void pm_draft_lower_to_bnf(pm_draft *draft) {
    lowering self = {draft, .terms = {.pool = draft->pool}};
    for (pm_symbol_id id = draft->grammar->terminal_count;
         id < draft->symbols.count && !draft->is_too_large; id++) {
        pm_phrases alternatives = pm_phrases_tidied(draft, draft->symbols.items[id].alternatives);
        const pm_phrase *sole = alternatives.count == 1 ? alternatives.items[0] : draft->empty;
        if (sole->head != NULL && sole->rest->head == NULL && sole->head->inner.count > 0) {
            alternatives = meaning_of(draft, sole->head, id);
        }
        pm_phrases out = {0};
        for (uint32_t i = 0; i < alternatives.count; i++) {
            PM_PUSH(draft->pool, &out, lowered(&self, alternatives.items[i], id));
        }
        draft->symbols.items[id].alternatives = pm_phrases_tidied(draft, out);
    }
}
