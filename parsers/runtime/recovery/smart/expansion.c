/* Each `try_` function makes the child of a hypothesis for one kind of typo. The tests run from
 * cheap to dear: the typo's own cost against the beam, then whether the parser gets past the
 * error (viability.h), and only then the language model. */
#include "runtime/recovery/smart/expansion.h"

#include "runtime/recovery/shared/escape_route.h"
#include "runtime/recovery/smart/error_model.h"

enum {
    /* Tokens in front of the error at which a move may need another to get past it; and at which a
     * bracket may be put in whose partner is missing too. */
    JOINT_MOVES = 8,
    JOINT_BRACKETS = 80,
    FAR = 24, /* tokens in front of the error, beyond which only the likely typos are tried */
    MAX_FAR_TYPO_COST = 14 * PM_BIT,
    NOTICED_WITHIN = 4, /* tokens from a second typo to where it shows */
    REQUOTED_HYPOTHESES = 2,
    TYPO_TO_COME = 8 * PM_BIT,
    UNNOTICED = 2 * PM_BIT,  /* for a first typo that lies well before the error */
    LONG_RUN = 5 * PM_BIT,   /* from the third deletion on, or unusual code would be cheaper gone */
    CUT_SHORT = 16 * PM_BIT, /* for deleting tokens and then supposing that the author broke off */
    LOST_LINE = 2 * PM_BIT,  /* for the layout of a line that is deleted whole */
    STEPS_PER_JUDGEMENT = 8  /* asking the models takes as long as so many steps of the parser */
};

/* A hypothesis that is about to be extended, with what is worked out only once for it. */
typedef struct parent {
    const pm_hypothesis *hypothesis;
    pm_move last; /* if it has one */
    bool touches_last;
    pm_cost penalty; /* of any typo here */
    bool has_expectation;
    pm_expectation kinds;
} parent;

static parent parent_of(const pm_beam_search *self, const pm_hypothesis *hypothesis) {
    parent from = {.hypothesis = hypothesis};
    if (hypothesis->last_move == 0) {
        from.penalty = self->next + 1 < self->parser->next ? UNNOTICED : 0;
    } else {
        from.last = self->moves.items[hypothesis->last_move - 1];
        from.touches_last = pm_move_end(from.last) == self->next;
    }
    return from;
}

static const pm_laid_out *file_of(const pm_beam_search *self) {
    return &self->likelihood->reader.file;
}

static pm_token_features features_at(const pm_beam_search *self, pm_token_index token,
                                     pm_indent indent) {
    pm_token_features seen = pm_likelihood_features(self->likelihood, token);
    seen.indent = indent;
    return seen;
}

static pm_indent indent_at(const pm_beam_search *self, pm_token_index token) {
    return token < self->viability.horizon ? pm_likelihood_features(self->likelihood, token).indent
                                           : PM_SAME_LINE;
}

static bool closes_assumed(const pm_beam_search *self, const pm_hypothesis *hypothesis,
                           pm_token_kind kind) {
    return pm_bracket_of(file_of(self)->vocabulary, kind) < 0 &&
           pm_reading_bracket(&self->likelihood->reader, &hypothesis->reading).opener.is_assumed;
}

static void pass(pm_beam_search *self, pm_hypothesis *hypothesis, pm_token_features token) {
    hypothesis->open_brackets -=
        hypothesis->open_brackets > 0 && closes_assumed(self, hypothesis, token.kind) ? 1U : 0U;
    hypothesis->open_brackets +=
        token.is_assumed && pm_bracket_of(file_of(self)->vocabulary, token.kind) > 0 ? 1U : 0U;
    hypothesis->kinds_hash = pm_hash_step(hypothesis->kinds_hash, token.kind);
    hypothesis->reading = pm_reading_after(&self->likelihood->reader, &hypothesis->reading, token);
}

static pm_cost cost_of_kind(pm_beam_search *self, parent *from, pm_token_kind kind) {
    if (!from->has_expectation) {
        pm_likelihood_expect(self->likelihood, &from->hypothesis->reading, &from->kinds);
        from->has_expectation = true;
    }
    self->parser->stacks.steps += STEPS_PER_JUDGEMENT / 2;
    return pm_likelihood_of_kind(self->likelihood, &from->kinds, kind);
}

/* Adds the cost of the token's layout, and passes it. The caller has added that of its kind. */
static void place(pm_beam_search *self, pm_hypothesis *hypothesis, pm_token_features token) {
    self->parser->stacks.steps += STEPS_PER_JUDGEMENT / 2;
    hypothesis->cost += pm_likelihood_of_layout(self->likelihood, &hypothesis->reading, token);
    pass(self, hypothesis, token);
}

static void read_token(pm_beam_search *self, pm_hypothesis *hypothesis, pm_token_features token) {
    parent from = {.hypothesis = hypothesis};
    hypothesis->cost += cost_of_kind(self, &from, token.kind);
    place(self, hypothesis, token);
}

static pm_cost rank_of(const pm_beam_search *self, const pm_hypothesis *hypothesis) {
    return hypothesis->cost + (hypothesis->reach < self->viability.horizon ? TYPO_TO_COME : 0);
}

static void offer(pm_beam_search *self, pm_beam *beam, pm_hypothesis hypothesis) {
    hypothesis.rank = rank_of(self, &hypothesis);
    pm_beam_offer(beam, &self->parser->memory, hypothesis, PM_SMART_MARGIN);
}

static void go_to(pm_beam_search *self, pm_hypothesis hypothesis, pm_token_index next) {
    hypothesis.indent = indent_at(self, next);
    offer(self, pm_beam_at(self, next), hypothesis);
}

void pm_hypothesis_take(pm_beam_search *self, const pm_hypothesis *hypothesis) {
    if (hypothesis->reach > self->next) {
        const pm_token_features token = features_at(self, self->next, hypothesis->indent);
        pm_hypothesis child = *hypothesis;
        child.stack = pm_stack_after(&self->parser->stacks, hypothesis->stack, token.kind);
        const uint32_t digest = pm_hash_step(
            pm_reading_digest(&self->likelihood->reader, &hypothesis->reading), token.indent);
        pm_known_cost *known = &self->known_costs[digest % PM_SMART_KNOWN_COSTS];
        if (known->after == self->next + 1 && known->digest == digest) {
            child.cost += known->cost;
            pass(self, &child, token);
        } else {
            read_token(self, &child, token);
            *known = (pm_known_cost){self->next + 1, digest, child.cost - hypothesis->cost};
        }
        go_to(self, child, self->next + 1);
    }
}

static bool is_in_first_error(const pm_beam_search *self, const pm_hypothesis *hypothesis) {
    return hypothesis->repair_end == hypothesis->last_move &&
           (self->next < self->parser->next + PM_SMART_ONE_ERROR ||
            self->next <
                pm_move_end(self->moves.items[hypothesis->last_move - 1]) + PM_SMART_ONE_ERROR);
}

bool pm_hypothesis_is_settled(const pm_beam_search *self, const pm_hypothesis *hypothesis) {
    return hypothesis->repair_end != hypothesis->last_move ||
           (!is_in_first_error(self, hypothesis) && hypothesis->open_brackets == 0);
}

static void record(pm_beam_search *self, const pm_hypothesis *from, pm_hypothesis *child,
                   pm_move_type type, pm_token_kind kind) {
    const pm_move move = {type, self->next, kind, from->stack, from->last_move, NULL};
    PM_WORK_PUSH(&self->parser->memory, &self->moves, move);
    if (self->parser->memory.has_failed) {
        return;
    }
    child->last_move = self->moves.count;
    /* Closing a bracket that this repair opened belongs to the same error, however far on. */
    if (is_in_first_error(self, from) ||
        (from->repair_end == from->last_move && pm_move_only_inserts(move) &&
         closes_assumed(self, from, kind))) {
        child->repair_end = child->last_move;
    }
}

/* Finds how far a child gets that goes on at `next`. False if it is not worth judging. */
static bool is_promising(pm_beam_search *self, pm_hypothesis *child, pm_token_index next,
                         pm_token_kind put_in) {
    const pm_token_index error = self->parser->next;
    if (child->stack == PM_NO_STACK ||
        pm_viability_unchanged(&self->viability, child->stack, next)) {
        return false;
    }
    child->reach = pm_viability_reach(&self->viability, child->stack, next);
    if (child->reach > error || next + JOINT_MOVES >= error) {
        return true;
    }
    return pm_bracket_of(file_of(self)->vocabulary, put_in) > 0 && next + JOINT_BRACKETS >= error &&
           child->reach + NOTICED_WITHIN >= error;
}

static pm_hypothesis child_of(const parent *from, pm_stack stack, pm_cost typo) {
    pm_hypothesis child = *from->hypothesis;
    child.stack = stack;
    child.cost += typo + from->penalty;
    return child;
}

static bool can_afford(pm_beam_search *self, pm_token_index next, pm_cost cost) {
    return pm_beam_admits(pm_beam_at(self, next), cost, PM_SMART_MARGIN);
}

/* Where a forgotten line would have begun. */
static pm_indent indent_of_new_line(const pm_beam_search *self, const pm_hypothesis *hypothesis,
                                    pm_token_kind kind) {
    const pm_reader *reader = &self->likelihood->reader;
    const pm_indent last = hypothesis->reading.indent;
    if (pm_bracket_of(reader->file.vocabulary, kind) < 0) {
        return pm_reading_bracket(reader, &hypothesis->reading).opener.indent;
    }
    if (hypothesis->indent < last) {
        return last - hypothesis->indent > reader->step ? last - reader->step : hypothesis->indent;
    }
    return hypothesis->indent - last > reader->step ? last + reader->step : last;
}

static void insert_at(pm_beam_search *self, const parent *from, pm_hypothesis child,
                      pm_token_kind kind, pm_indent indent, pm_indent indent_after) {
    place(self, &child, (pm_token_features){kind, true, 0, indent});
    child.indent = indent_after;
    if (can_afford(self, self->next + 1, rank_of(self, &child))) {
        const bool goes_before =
            indent != PM_SAME_LINE || pm_bracket_of(file_of(self)->vocabulary, kind) > 0;
        const bool is_at_break = from->hypothesis->indent != PM_SAME_LINE;
        record(self, from->hypothesis, &child,
               (is_at_break ? indent != PM_SAME_LINE : goes_before) ? PM_MOVE_PREPEND
                                                                    : PM_MOVE_APPEND,
               kind);
        offer(self, &self->inserted, child);
    }
}

static pm_typo_setting setting_of_insertion(const pm_beam_search *self, const parent *from,
                                            pm_token_kind kind) {
    const pm_hypothesis *hypothesis = from->hypothesis;
    if (closes_assumed(self, hypothesis, kind)) {
        return PM_TYPO_PARTNER;
    }
    if (from->touches_last && pm_move_only_inserts(from->last)) {
        return PM_TYPO_IN_RUN;
    }
    return hypothesis->reading.kinds[0] == kind ? PM_TYPO_BY_TWIN
           : hypothesis->indent != PM_SAME_LINE ? PM_TYPO_AT_LINE_END
                                                : PM_TYPO_ALONE;
}

static void try_insertion(pm_beam_search *self, parent *from, pm_continuation option) {
    const pm_hypothesis *hypothesis = from->hypothesis;
    const pm_typo_setting setting = setting_of_insertion(self, from, option.kind);
    pm_hypothesis child =
        child_of(from, option.after, pm_typo_omission(file_of(self), option.kind, setting));
    if (!can_afford(self, self->next + 1, child.cost) ||
        !is_promising(self, &child, self->next, option.kind) ||
        !can_afford(self, self->next + 1, rank_of(self, &child))) {
        return;
    }
    child.cost += cost_of_kind(self, from, option.kind);
    if (!can_afford(self, self->next + 1, rank_of(self, &child))) {
        return;
    }
    /* At a line break it may have ended the one line, begun the other, or had its own. */
    insert_at(self, from, child, option.kind, PM_SAME_LINE, hypothesis->indent);
    if (hypothesis->indent != PM_SAME_LINE) {
        if (self->next < pm_recovery_last_token(self->parser)) {
            insert_at(self, from, child, option.kind, hypothesis->indent, PM_SAME_LINE);
        }
        insert_at(self, from, child, option.kind, indent_of_new_line(self, hypothesis, option.kind),
                  hypothesis->indent);
    }
}

static void try_replacement(pm_beam_search *self, parent *from, pm_continuation option,
                            pm_move_type type, pm_cost typo) {
    const pm_token_index next = self->next + (type == PM_MOVE_JOIN ? 2 : 1);
    pm_hypothesis child = child_of(from, option.after, typo);
    if (typo == PM_NO_TYPO || !can_afford(self, next, child.cost) ||
        !is_promising(self, &child, next, option.kind) ||
        !can_afford(self, next, rank_of(self, &child))) {
        return;
    }
    child.cost += cost_of_kind(self, from, option.kind);
    if (can_afford(self, next, rank_of(self, &child))) {
        place(self, &child, (pm_token_features){option.kind, true, 0, child.indent});
        record(self, from->hypothesis, &child, type, option.kind);
        go_to(self, child, next);
    }
}

static void try_deletion(pm_beam_search *self, const parent *from) {
    const pm_token_index next = self->next + 1;
    const bool is_in_run = from->touches_last && from->last.type == PM_MOVE_DELETE;
    pm_hypothesis child = child_of(
        from, from->hypothesis->stack,
        pm_typo_surplus(file_of(self), self->next, is_in_run ? PM_TYPO_IN_RUN : PM_TYPO_ALONE));
    if (is_in_run && from->last.previous != 0) {
        const pm_move earlier = self->moves.items[from->last.previous - 1];
        child.cost +=
            earlier.type == PM_MOVE_DELETE && earlier.token + 1 == from->last.token ? LONG_RUN : 0;
    }
    if (!is_promising(self, &child, next, 0)) {
        return;
    }
    record(self, from->hypothesis, &child, PM_MOVE_DELETE, 0);
    if (indent_at(self, next) != PM_SAME_LINE) {
        child.cost += child.indent != PM_SAME_LINE ? LOST_LINE : 0;
        child.indent = indent_at(self, next);
    }
    offer(self, pm_beam_at(self, next), child);
}

static void try_swap(pm_beam_search *self, const parent *from) {
    pm_stack_store *stacks = &self->parser->stacks;
    const pm_token_features first = features_at(self, self->next + 1, from->hypothesis->indent);
    const pm_token_features second = features_at(self, self->next, indent_at(self, self->next + 1));
    const pm_cost typo = pm_typo_exchange(file_of(self), self->next);
    pm_hypothesis child =
        child_of(from,
                 pm_stack_after(stacks, pm_stack_after(stacks, from->hypothesis->stack, first.kind),
                                second.kind),
                 typo);
    if (typo != PM_NO_TYPO && is_promising(self, &child, self->next + 2, 0)) {
        read_token(self, &child, first);
        read_token(self, &child, second);
        record(self, from->hypothesis, &child, PM_MOVE_SWAP, 0);
        go_to(self, child, self->next + 2);
    }
}

/* How many tokens from the next on a move may take. */
static uint32_t tokens_in_hand(const pm_beam_search *self) {
    const pm_token_index last = pm_recovery_last_token(self->parser);
    return (last < self->viability.horizon ? last : self->viability.horizon) - self->next;
}

static void try_substitutions(pm_beam_search *self, parent *from, pm_continuation option,
                              bool is_far) {
    const pm_laid_out *file = file_of(self);
    if (tokens_in_hand(self) > 0 && option.kind != file->tokens->kinds[self->next]) {
        const pm_typo_setting setting =
            closes_assumed(self, from->hypothesis, option.kind) ? PM_TYPO_PARTNER : PM_TYPO_ALONE;
        const pm_cost typo = pm_typo_confusion(file, self->next, option.kind, setting);
        if (!is_far || typo <= MAX_FAR_TYPO_COST) {
            try_replacement(self, from, option, PM_MOVE_REPLACE, typo);
        }
    }
    if (tokens_in_hand(self) > 1) {
        try_replacement(self, from, option, PM_MOVE_JOIN,
                        pm_typo_split(file, self->next, option.kind));
    }
}

void pm_hypothesis_try_typos(pm_beam_search *self, const pm_hypothesis *hypothesis,
                             bool may_insert) {
    if (hypothesis->last_move != 0 && (hypothesis->reach == self->viability.horizon ||
                                       hypothesis->reach > self->next + NOTICED_WITHIN)) {
        return;
    }
    parent from = parent_of(self, hypothesis);
    const bool is_far = self->next + FAR < self->parser->next;
    if (tokens_in_hand(self) > 0) {
        try_deletion(self, &from);
    }
    if (tokens_in_hand(self) > 1) {
        try_swap(self, &from);
    }
    for (uint32_t i = pm_viability_continuations(&self->viability, hypothesis->stack, is_far);
         !self->parser->memory.has_failed && self->viability.continuations.items[i].kind != 0;
         i++) {
        const pm_continuation option = self->viability.continuations.items[i];
        if (may_insert) {
            try_insertion(self, &from, option);
        }
        try_substitutions(self, &from, option, is_far);
    }
}

static void try_requoting(pm_beam_search *self, const pm_hypothesis *hypothesis,
                          const pm_requoting *typed) {
    pm_hypothesis child = *hypothesis;
    child.cost += typed->cost;
    for (uint32_t i = 0; i < typed->kind_count; i++) {
        child.stack = pm_stack_after(&self->parser->stacks, child.stack, typed->kinds[i]);
    }
    if (typed->end > self->viability.horizon || !is_promising(self, &child, typed->end, 0)) {
        return;
    }
    for (uint32_t i = 0; i < typed->kind_count; i++) {
        read_token(self, &child,
                   (pm_token_features){typed->kinds[i], false, 0,
                                       i == 0 ? hypothesis->indent : PM_SAME_LINE});
    }
    record(self, hypothesis, &child, PM_MOVE_REQUOTE, 0);
    if (!self->parser->memory.has_failed) {
        self->moves.items[child.last_move - 1].requoting = typed;
        PM_WORK_PUSH(&self->parser->memory, &self->ahead,
                     (pm_pending_hypothesis){child, typed->end});
    }
}

void pm_hypothesis_try_requotings(pm_beam_search *self, const pm_beam *beam) {
    const pm_requoting_list *all = self->requotings;
    for (; self->requotings_passed < all->count &&
           all->items[self->requotings_passed].first == self->next;
         self->requotings_passed++) {
        for (uint32_t i = 0; i < beam->hypotheses.count && i < REQUOTED_HYPOTHESES; i++) {
            try_requoting(self, &beam->hypotheses.items[i], &all->items[self->requotings_passed]);
        }
    }
}

void pm_search_admit_pending(pm_beam_search *self) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < self->ahead.count; i++) {
        const pm_pending_hypothesis early = self->ahead.items[i];
        if (early.next == self->next) {
            go_to(self, early.hypothesis, early.next);
        } else {
            self->ahead.items[kept++] = early;
        }
    }
    self->ahead.count = kept;
}

void pm_hypothesis_try_completion(pm_beam_search *self, const pm_hypothesis *hypothesis) {
    pm_stack_store *stacks = &self->parser->stacks;
    const pm_token_kind kind = pm_recovery_kind(self->parser, self->next);
    const pm_cost least = hypothesis->cost + pm_typo_breaking_off(file_of(self), self->next, 1);
    if (!can_afford(self, self->next + 1, least) || !pm_route_find(stacks, hypothesis->stack) ||
        !pm_route_has_anchor(stacks, hypothesis->stack, kind)) {
        return;
    }
    pm_hypothesis child = *hypothesis;
    const parent from = parent_of(self, hypothesis);
    child.cost += from.touches_last && from.last.type == PM_MOVE_DELETE ? CUT_SHORT : 0;
    uint32_t owed = 0;
    for (; pm_stack_after(stacks, child.stack, kind) == PM_NO_STACK; owed++) {
        if (self->parser->memory.has_failed) {
            return;
        }
        const pm_token_kind guide = pm_route_guide(stacks, child.stack);
        child.stack = pm_stack_after(stacks, child.stack, guide);
        pass(self, &child, (pm_token_features){guide, false, 0, PM_SAME_LINE});
    }
    child.cost += pm_typo_breaking_off(file_of(self), self->next, owed);
    child.reach = pm_viability_reach(&self->viability, child.stack, self->next);
    record(self, hypothesis, &child, PM_MOVE_COMPLETE, 0);
    pm_hypothesis_take(self, &child);
}
