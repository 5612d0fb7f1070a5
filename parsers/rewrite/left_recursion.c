/* Within each set of productions that start with one another, earlier ones are substituted into
 * later ones, and X = X a | b becomes X = b {a}. That needs each recursive call to stand at the
 * very front of its alternative, so brackets and deletable symbols before one are opened first.
 * This is Paull's algorithm (Aho, Lam, Sethi and Ullman, "Compilers", 2nd edition, section 4.3.3).
 */
#include "rewrite/steps.h"
#include "support/digraph.h"

typedef struct remover {
    pm_draft *draft;
    const uint32_t *components;
    uint32_t known; /* symbols that have a component */
    pm_index_list found;
    bool has_opened;
} remover;

static bool is_member(const remover *self, pm_symbol_id symbol, uint32_t component) {
    return symbol < self->known && self->components[symbol] == component;
}

static bool reaches(remover *self, const pm_phrase *phrase, uint32_t component) {
    self->found.count = 0;
    pm_phrase_add_productions(self->draft, phrase, true, &self->found);
    for (uint32_t i = 0; i < self->found.count; i++) {
        if (is_member(self, self->found.items[i], component)) {
            return true;
        }
    }
    return false;
}

static pm_phrases with_calls_in_front(remover *self, pm_phrases alternatives, uint32_t component) {
    pm_draft *draft = self->draft;
    pm_phrases out = {0};
    for (uint32_t i = 0; i < alternatives.count; i++) {
        const pm_phrase *phrase = alternatives.items[i];
        const pm_term *head = phrase->head;
        if (!reaches(self, phrase, component) ||
            (head->kind == PM_EXPR_SYMBOL &&
             !(head->measures.is_deletable && reaches(self, phrase->rest, component)))) {
            PM_PUSH(draft->pool, &out, phrase);
            continue;
        }
        self->has_opened = true;
        const bool is_group = head->kind == PM_EXPR_CHOICE;
        pm_phrases_add_joined(draft, &out, is_group ? head->inner : pm_term_nonempty(draft, head),
                              phrase->rest);
        if (!is_group) {
            PM_PUSH(draft->pool, &out, phrase->rest);
        }
    }
    return pm_phrases_tidied(draft, out);
}

static pm_symbol_id called_first(const pm_phrase *phrase) {
    return phrase->head != NULL ? phrase->head->symbol : PM_NO_SYMBOL;
}

/* Each alternative followed by `back`; those that start with no member share one copy of it. */
static void add_followed(const remover *self, pm_phrases *out, pm_phrases alternatives,
                         const pm_phrase *back, uint32_t component) {
    pm_draft *draft = self->draft;
    pm_phrases calls = {0};
    pm_phrases others = {0};
    for (uint32_t i = 0; i < alternatives.count; i++) {
        const pm_phrase *phrase = alternatives.items[i];
        pm_phrases *own = is_member(self, called_first(phrase), component) ? &calls : &others;
        PM_PUSH(draft->pool, own, phrase);
    }
    if (others.count > 0) {
        PM_PUSH(draft->pool, out,
                pm_phrase_join(draft, pm_phrase_of(draft, PM_EXPR_CHOICE, others), back));
    }
    pm_phrases_add_joined(draft, out, calls, back);
}

/* Parts the alternatives into what follows `callee` at their front, and the others. */
static pm_phrases take_tails(pm_draft *draft, pm_phrases *alternatives, pm_symbol_id callee) {
    pm_phrases tails = {0};
    pm_phrases others = {0};
    for (uint32_t i = 0; i < alternatives->count && pm_draft_spend(draft, 1); i++) {
        const pm_phrase *phrase = alternatives->items[i];
        const bool calls = called_first(phrase) == callee;
        PM_PUSH(draft->pool, calls ? &tails : &others, calls ? phrase->rest : phrase);
    }
    *alternatives = others;
    return tails;
}

static void solve(const remover *self, pm_index_list members, uint32_t index) {
    pm_draft *draft = self->draft;
    const pm_symbol_id own = members.items[index];
    const uint32_t component = self->components[own];
    pm_phrases alternatives = draft->symbols.items[own].alternatives;
    for (uint32_t i = 0; i < index && !draft->is_too_large; i++) {
        const pm_phrases tails = take_tails(draft, &alternatives, members.items[i]);
        if (tails.count > 0) {
            add_followed(self, &alternatives, draft->symbols.items[members.items[i]].alternatives,
                         pm_phrase_of(draft, PM_EXPR_CHOICE, tails), component);
        }
    }
    const pm_phrases tails = take_tails(draft, &alternatives, own);
    pm_phrases solved = {0};
    add_followed(self, &solved, alternatives, pm_phrase_of(draft, PM_EXPR_ITERATION, tails),
                 component);
    draft->symbols.items[own].alternatives =
        pm_phrases_tidied(draft, tails.count > 0 ? solved : alternatives);
}

/* The member that the others call most comes last, so that they can stay as they are. */
static void solve_component(const remover *self, pm_index_list members, const uint32_t *calls) {
    uint32_t *hub = &members.items[0];
    for (uint32_t i = 1; i < members.count; i++) {
        if (calls[members.items[i]] > calls[*hub]) {
            hub = &members.items[i];
        }
    }
    const pm_symbol_id last = *hub;
    memmove(hub, hub + 1, (size_t)(members.items + members.count - 1 - hub) * sizeof *hub);
    members.items[members.count - 1] = last;
    for (uint32_t i = 0; i < members.count; i++) {
        solve(self, members, i);
    }
}

/* True once nothing needs opening, and all is solved. */
static bool run_round(pm_draft *draft) {
    const pm_index_list *corners = pm_draft_uses(draft, true);
    remover self = {draft, pm_digraph_components(draft->pool, corners, draft->symbols.count),
                    .known = draft->symbols.count};
    uint32_t *calls = PM_NEW_ARRAY(draft->pool, uint32_t, self.known);
    for (pm_symbol_id id = 0; id < self.known; id++) {
        for (uint32_t i = 0; i < corners[id].count; i++) {
            calls[corners[id].items[i]] +=
                is_member(&self, corners[id].items[i], self.components[id]);
        }
    }
    pm_index_list *members = PM_NEW_ARRAY(draft->pool, pm_index_list, self.known);
    for (pm_symbol_id id = 0; id < self.known; id++) {
        if (calls[id] > 0) {
            const pm_phrases opened = with_calls_in_front(
                &self, draft->symbols.items[id].alternatives, self.components[id]);
            draft->symbols.items[id].alternatives = opened;
            PM_PUSH(draft->pool, &members[self.components[id]], id);
        }
    }
    for (uint32_t component = 0; component < self.known && !self.has_opened; component++) {
        if (members[component].count > 0) {
            solve_component(&self, members[component], calls);
        }
    }
    return !self.has_opened;
}

void pm_draft_remove_left_recursion(pm_draft *draft) {
    while (!draft->is_too_large && !run_round(draft)) {
    }
}
