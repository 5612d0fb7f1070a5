/* A grammar while it is rewritten. Terms and phrases are never changed, and equal ones are one
 * object. Every step keeps each production's language, so First and deletability stay true. */
#ifndef PM_REWRITE_DRAFT_H
#define PM_REWRITE_DRAFT_H

#include "grammar/grammar.h"
#include "support/interner.h"

typedef struct pm_term pm_term;
typedef struct pm_phrase pm_phrase;

/* Alternatives. */
typedef PM_VECTOR(const pm_phrase *) pm_phrases;

/* What a term or phrase derives, and how large it is when written. */
typedef struct pm_measures {
    bool is_deletable;
    pm_bitset first;
    uint32_t size;
    uint32_t depth;
} pm_measures;

struct pm_term {
    pm_expr_kind kind; /* a symbol, SYNC, or brackets: a choice, an option or an iteration */
    pm_symbol_id symbol;
    bool is_weak;
    pm_phrases inner;
    pm_measures measures;
};

/* A sequence. The empty one has no head. */
struct pm_phrase {
    const pm_term *head;
    const pm_phrase *rest;
    pm_measures measures;
};

typedef struct pm_draft_symbol {
    const char *name;
    pm_measures measures;
    pm_phrases alternatives;
    pm_symbol_id origin;   /* itself, or the written production that it was made for */
    pm_symbol_id nonempty; /* its twin without the empty string, once there is one; or 0 */
    bool is_dropped;
} pm_draft_symbol;

typedef struct pm_draft {
    pm_pool *pool;
    const pm_grammar *grammar;
    PM_VECTOR(pm_draft_symbol) symbols; /* the grammar's, then new productions */
    pm_interner names;
    pm_interner keys;
    PM_VECTOR(const void *) objects; /* by key */
    const pm_phrase *empty;
    uint32_t steps;
    bool is_too_large; /* from then on results are meaningless, and come quickly */
} pm_draft;

bool pm_draft_spend(pm_draft *self, uint32_t steps);

const pm_term *pm_term_of_symbol(pm_draft *self, pm_symbol_id symbol);
/* Of a symbol or SYNC. */
const pm_term *pm_term_of_leaf(pm_draft *self, const pm_expr *leaf);
const pm_phrase *pm_phrase_new(pm_draft *self, const pm_term *head, const pm_phrase *rest);
const pm_phrase *pm_phrase_join(pm_draft *self, const pm_phrase *front, const pm_phrase *back);
/* The alternatives in brackets, as simply as they can be written. */
const pm_phrase *pm_phrase_of(pm_draft *self, pm_expr_kind brackets, pm_phrases alternatives);

/* Appends each of `fronts`, followed by `back`. */
void pm_phrases_add_joined(pm_draft *self, pm_phrases *out, pm_phrases fronts,
                           const pm_phrase *back);
/* Without repetitions, and with groups that stand alone opened. */
pm_phrases pm_phrases_tidied(pm_draft *self, pm_phrases alternatives);

/* Alternatives for all that the term or phrases derive but the empty string. None of them starts
 * with a deletable term. */
pm_phrases pm_term_nonempty(pm_draft *self, const pm_term *term);
pm_phrases pm_phrases_nonempty(pm_draft *self, pm_phrases alternatives);

/* A production without alternatives, named after another. */
pm_symbol_id pm_draft_add(pm_draft *self, pm_symbol_id after, const char *suffix,
                          pm_measures measures);

/* Appends the productions that the phrase uses, or with `at_left` those that it can start with. */
void pm_phrase_add_productions(pm_draft *self, const pm_phrase *phrase, bool at_left,
                               pm_index_list *out);
/* The same for each production. */
const pm_index_list *pm_draft_uses(pm_draft *self, bool at_left);

#endif
