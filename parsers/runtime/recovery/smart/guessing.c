#include "runtime/recovery/smart/guessing.h"

#include "runtime/recovery/shared/escape_route.h"
#include "runtime/recovery/smart/slips.h"

enum {
    /* Tokens in front of the error at which a move may need another to get past it; and at which a
     * bracket may be put in whose partner is missing too. */
    JOINT_MOVES = 8,
    JOINT_BRACKETS = 80,
    FAR = 24, /* tokens in front of the error, beyond which only the likely slips are tried */
    DEAREST_FAR_SLIP = 14 * PM_BIT,
    NOTICED_WITHIN = 4, /* tokens from a second slip to where it shows */
    REQUOTED_GUESSES = 2,
    SLIP_TO_COME = 8 * PM_BIT,
    UNNOTICED = 2 * PM_BIT,  /* a model is too sure of what it prefers, far from any error */
    LONG_RUN = 5 * PM_BIT,   /* from the third deletion on, or unusual code would be cheaper gone */
    CUT_SHORT = 16 * PM_BIT, /* for deleting tokens and then supposing that the author broke off */
    LOST_LINE = 2 * PM_BIT,  /* for the layout of a line that is deleted whole */
    STEPS_PER_JUDGEMENT = 8  /* asking the models takes as long as so many steps of the parser */
};

/* A guess that is about to be extended, with what is worked out only once for it. */
typedef struct parent {
    const pm_guess *guess;
    pm_move last; /* if it has one */
    bool touches_last;
    pm_cost handicap; /* of any slip here */
    bool has_expectation;
    pm_expectation kinds;
} parent;

static parent parent_of(const pm_guessing *self, const pm_guess *guess) {
    parent from = {.guess = guess};
    if (guess->last_move == 0) {
        from.handicap = self->next + 1 < self->parser->next ? UNNOTICED : 0;
    } else {
        from.last = self->moves.items[guess->last_move - 1];
        from.touches_last = pm_move_end(from.last) == self->next;
    }
    return from;
}

static const pm_laid_out *file_of(const pm_guessing *self) {
    return &self->likelihood->reader.file;
}

static pm_sighting sight(const pm_guessing *self, pm_token_index token, pm_indent indent) {
    pm_sighting seen = pm_likelihood_sight(self->likelihood, token);
    seen.indent = indent;
    return seen;
}

static pm_indent indent_at(const pm_guessing *self, pm_token_index token) {
    return token < self->prospects.horizon ? pm_likelihood_sight(self->likelihood, token).indent
                                           : PM_SAME_LINE;
}

static bool closes_assumed(const pm_guessing *self, const pm_guess *guess, pm_token_kind kind) {
    return pm_bracket_of(file_of(self)->vocabulary, kind) < 0 &&
           pm_reading_bracket(&self->likelihood->reader, &guess->reading).opener.is_assumed;
}

static void pass(pm_guessing *self, pm_guess *guess, pm_sighting token) {
    guess->open_brackets -=
        guess->open_brackets > 0 && closes_assumed(self, guess, token.kind) ? 1U : 0U;
    guess->open_brackets +=
        token.is_assumed && pm_bracket_of(file_of(self)->vocabulary, token.kind) > 0 ? 1U : 0U;
    guess->kinds_hash = pm_hash_step(guess->kinds_hash, token.kind);
    guess->reading = pm_reading_after(&self->likelihood->reader, &guess->reading, token);
}

static pm_cost cost_of_kind(pm_guessing *self, parent *from, pm_token_kind kind) {
    if (!from->has_expectation) {
        pm_likelihood_expect(self->likelihood, &from->guess->reading, &from->kinds);
        from->has_expectation = true;
    }
    self->parser->stacks.steps += STEPS_PER_JUDGEMENT / 2;
    return pm_likelihood_of_kind(self->likelihood, &from->kinds, kind);
}

/* The token's kind has been paid for. */
static void place(pm_guessing *self, pm_guess *guess, pm_sighting token) {
    self->parser->stacks.steps += STEPS_PER_JUDGEMENT / 2;
    guess->cost += pm_likelihood_of_layout(self->likelihood, &guess->reading, token);
    pass(self, guess, token);
}

static void read_token(pm_guessing *self, pm_guess *guess, pm_sighting token) {
    parent from = {.guess = guess};
    guess->cost += cost_of_kind(self, &from, token.kind);
    place(self, guess, token);
}

static pm_cost rank_of(const pm_guessing *self, const pm_guess *guess) {
    return guess->cost + (guess->reach < self->prospects.horizon ? SLIP_TO_COME : 0);
}

static void offer(pm_guessing *self, pm_beam *beam, pm_guess guess) {
    guess.rank = rank_of(self, &guess);
    pm_beam_offer(beam, &self->parser->memory, guess, PM_SMART_MARGIN);
}

static void go_to(pm_guessing *self, pm_guess guess, pm_token_index next) {
    guess.indent = indent_at(self, next);
    offer(self, pm_guessing_beam(self, next), guess);
}

void pm_guess_take(pm_guessing *self, const pm_guess *guess) {
    if (guess->reach > self->next) {
        const pm_sighting token = sight(self, self->next, guess->indent);
        pm_guess child = *guess;
        child.stack = pm_stack_after(&self->parser->stacks, guess->stack, token.kind);
        const uint32_t gist =
            pm_hash_step(pm_reading_gist(&self->likelihood->reader, &guess->reading), token.indent);
        pm_known_cost *known = &self->known_costs[gist % PM_SMART_KNOWN_COSTS];
        if (known->after == self->next + 1 && known->gist == gist) {
            child.cost += known->cost;
            pass(self, &child, token);
        } else {
            read_token(self, &child, token);
            *known = (pm_known_cost){self->next + 1, gist, child.cost - guess->cost};
        }
        go_to(self, child, self->next + 1);
    }
}

static bool is_in_first_error(const pm_guessing *self, const pm_guess *guess) {
    return guess->repair_end == guess->last_move &&
           (self->next < self->parser->next + PM_SMART_ONE_ERROR ||
            self->next < pm_move_end(self->moves.items[guess->last_move - 1]) + PM_SMART_ONE_ERROR);
}

bool pm_guess_is_settled(const pm_guessing *self, const pm_guess *guess) {
    return guess->repair_end != guess->last_move ||
           (!is_in_first_error(self, guess) && guess->open_brackets == 0);
}

static void record(pm_guessing *self, const pm_guess *from, pm_guess *child, pm_move_type type,
                   pm_token_kind kind) {
    const pm_move move = {type, self->next, kind, from->stack, from->last_move, NULL};
    PM_WORK_PUSH(&self->parser->memory, &self->moves, move);
    if (self->parser->memory.has_failed) {
        return;
    }
    child->last_move = self->moves.count;
    /* A pair of brackets is forgotten at once, but each wrong one gets a message of its own. */
    if (is_in_first_error(self, from) ||
        (from->repair_end == from->last_move && pm_move_only_inserts(move) &&
         closes_assumed(self, from, kind))) {
        child->repair_end = child->last_move;
    }
}

/* Finds how far a child gets that goes on at `next`. False if it is not worth judging. */
static bool is_promising(pm_guessing *self, pm_guess *child, pm_token_index next,
                         pm_token_kind put_in) {
    const pm_token_index error = self->parser->next;
    if (child->stack == PM_NO_STACK ||
        pm_prospects_unchanged(&self->prospects, child->stack, next)) {
        return false;
    }
    child->reach = pm_prospects_reach(&self->prospects, child->stack, next);
    if (child->reach > error || next + JOINT_MOVES >= error) {
        return true;
    }
    return pm_bracket_of(file_of(self)->vocabulary, put_in) > 0 && next + JOINT_BRACKETS >= error &&
           child->reach + NOTICED_WITHIN >= error;
}

static pm_guess child_of(const parent *from, pm_stack stack, pm_cost slip) {
    pm_guess child = *from->guess;
    child.stack = stack;
    child.cost += slip + from->handicap;
    return child;
}

static bool can_afford(pm_guessing *self, pm_token_index next, pm_cost cost) {
    return pm_beam_admits(pm_guessing_beam(self, next), cost, PM_SMART_MARGIN);
}

/* Where a forgotten line would have begun. */
static pm_indent indent_of_new_line(const pm_guessing *self, const pm_guess *guess,
                                    pm_token_kind kind) {
    const pm_reader *reader = &self->likelihood->reader;
    const pm_indent last = guess->reading.indent;
    if (pm_bracket_of(reader->file.vocabulary, kind) < 0) {
        return pm_reading_bracket(reader, &guess->reading).opener.indent;
    }
    if (guess->indent < last) {
        return last - guess->indent > reader->step ? last - reader->step : guess->indent;
    }
    return guess->indent - last > reader->step ? last + reader->step : last;
}

static void insert_at(pm_guessing *self, const parent *from, pm_guess child, pm_token_kind kind,
                      pm_indent indent, pm_indent indent_after) {
    place(self, &child, (pm_sighting){kind, true, 0, indent});
    child.indent = indent_after;
    if (can_afford(self, self->next + 1, rank_of(self, &child))) {
        const bool goes_before =
            indent != PM_SAME_LINE || pm_bracket_of(file_of(self)->vocabulary, kind) > 0;
        const bool is_at_break = from->guess->indent != PM_SAME_LINE;
        record(self, from->guess, &child,
               (is_at_break ? indent != PM_SAME_LINE : goes_before) ? PM_MOVE_PREPEND
                                                                    : PM_MOVE_APPEND,
               kind);
        offer(self, &self->inserted, child);
    }
}

static pm_slip_setting setting_of_insertion(const pm_guessing *self, const parent *from,
                                            pm_token_kind kind) {
    const pm_guess *guess = from->guess;
    if (closes_assumed(self, guess, kind)) {
        return PM_SLIP_PARTNER;
    }
    if (from->touches_last && pm_move_only_inserts(from->last)) {
        return PM_SLIP_IN_RUN;
    }
    return guess->reading.kinds[0] == kind ? PM_SLIP_BY_TWIN
           : guess->indent != PM_SAME_LINE ? PM_SLIP_AT_LINE_END
                                           : PM_SLIP_ALONE;
}

static void try_insertion(pm_guessing *self, parent *from, pm_opening opening) {
    const pm_guess *guess = from->guess;
    const pm_slip_setting setting = setting_of_insertion(self, from, opening.kind);
    pm_guess child =
        child_of(from, opening.after, pm_slip_omission(file_of(self), opening.kind, setting));
    if (!can_afford(self, self->next + 1, child.cost) ||
        !is_promising(self, &child, self->next, opening.kind) ||
        !can_afford(self, self->next + 1, rank_of(self, &child))) {
        return;
    }
    child.cost += cost_of_kind(self, from, opening.kind);
    if (!can_afford(self, self->next + 1, rank_of(self, &child))) {
        return;
    }
    /* At a line break it may have ended the one line, begun the other, or had its own. */
    insert_at(self, from, child, opening.kind, PM_SAME_LINE, guess->indent);
    if (guess->indent != PM_SAME_LINE) {
        if (self->next < pm_careful_last_token(self->parser)) {
            insert_at(self, from, child, opening.kind, guess->indent, PM_SAME_LINE);
        }
        insert_at(self, from, child, opening.kind, indent_of_new_line(self, guess, opening.kind),
                  guess->indent);
    }
}

static void try_replacement(pm_guessing *self, parent *from, pm_opening opening, pm_move_type type,
                            pm_cost slip) {
    const pm_token_index next = self->next + (type == PM_MOVE_JOIN ? 2 : 1);
    pm_guess child = child_of(from, opening.after, slip);
    if (slip == PM_NO_SLIP || !can_afford(self, next, child.cost) ||
        !is_promising(self, &child, next, opening.kind) ||
        !can_afford(self, next, rank_of(self, &child))) {
        return;
    }
    child.cost += cost_of_kind(self, from, opening.kind);
    if (can_afford(self, next, rank_of(self, &child))) {
        place(self, &child, (pm_sighting){opening.kind, true, 0, child.indent});
        record(self, from->guess, &child, type, opening.kind);
        go_to(self, child, next);
    }
}

static void try_deletion(pm_guessing *self, const parent *from) {
    const pm_token_index next = self->next + 1;
    const bool is_in_run = from->touches_last && from->last.type == PM_MOVE_DELETE;
    pm_guess child = child_of(
        from, from->guess->stack,
        pm_slip_surplus(file_of(self), self->next, is_in_run ? PM_SLIP_IN_RUN : PM_SLIP_ALONE));
    if (is_in_run && from->last.previous != 0) {
        const pm_move earlier = self->moves.items[from->last.previous - 1];
        child.cost +=
            earlier.type == PM_MOVE_DELETE && earlier.token + 1 == from->last.token ? LONG_RUN : 0;
    }
    if (!is_promising(self, &child, next, 0)) {
        return;
    }
    record(self, from->guess, &child, PM_MOVE_DELETE, 0);
    if (indent_at(self, next) != PM_SAME_LINE) {
        child.cost += child.indent != PM_SAME_LINE ? LOST_LINE : 0;
        child.indent = indent_at(self, next);
    }
    offer(self, pm_guessing_beam(self, next), child);
}

static void try_swap(pm_guessing *self, const parent *from) {
    pm_stack_store *stacks = &self->parser->stacks;
    const pm_sighting first = sight(self, self->next + 1, from->guess->indent);
    const pm_sighting second = sight(self, self->next, indent_at(self, self->next + 1));
    const pm_cost slip = pm_slip_exchange(file_of(self), self->next);
    pm_guess child = child_of(
        from,
        pm_stack_after(stacks, pm_stack_after(stacks, from->guess->stack, first.kind), second.kind),
        slip);
    if (slip != PM_NO_SLIP && is_promising(self, &child, self->next + 2, 0)) {
        read_token(self, &child, first);
        read_token(self, &child, second);
        record(self, from->guess, &child, PM_MOVE_SWAP, 0);
        go_to(self, child, self->next + 2);
    }
}

/* How many tokens from the next on a move may take. */
static uint32_t tokens_in_hand(const pm_guessing *self) {
    const pm_token_index last = pm_careful_last_token(self->parser);
    return (last < self->prospects.horizon ? last : self->prospects.horizon) - self->next;
}

static void try_opening(pm_guessing *self, parent *from, pm_opening opening, bool is_far) {
    const pm_laid_out *file = file_of(self);
    if (tokens_in_hand(self) > 0 && opening.kind != file->tokens->kinds[self->next]) {
        const pm_slip_setting setting =
            closes_assumed(self, from->guess, opening.kind) ? PM_SLIP_PARTNER : PM_SLIP_ALONE;
        const pm_cost slip = pm_slip_confusion(file, self->next, opening.kind, setting);
        if (!is_far || slip <= DEAREST_FAR_SLIP) {
            try_replacement(self, from, opening, PM_MOVE_REPLACE, slip);
        }
    }
    if (tokens_in_hand(self) > 1) {
        try_replacement(self, from, opening, PM_MOVE_JOIN,
                        pm_slip_split(file, self->next, opening.kind));
    }
}

void pm_guess_slips(pm_guessing *self, const pm_guess *guess, bool may_insert) {
    if (guess->last_move != 0 &&
        (guess->reach == self->prospects.horizon || guess->reach > self->next + NOTICED_WITHIN)) {
        return;
    }
    parent from = parent_of(self, guess);
    const bool is_far = self->next + FAR < self->parser->next;
    if (tokens_in_hand(self) > 0) {
        try_deletion(self, &from);
    }
    if (tokens_in_hand(self) > 1) {
        try_swap(self, &from);
    }
    for (uint32_t i = pm_prospects_openings(&self->prospects, guess->stack, is_far);
         !self->parser->memory.has_failed && self->prospects.openings.items[i].kind != 0; i++) {
        const pm_opening opening = self->prospects.openings.items[i];
        if (may_insert) {
            try_insertion(self, &from, opening);
        }
        try_opening(self, &from, opening, is_far);
    }
}

static void try_requoting(pm_guessing *self, const pm_guess *guess, const pm_requoting *typed) {
    pm_guess child = *guess;
    child.cost += typed->cost;
    for (uint32_t i = 0; i < typed->kind_count; i++) {
        child.stack = pm_stack_after(&self->parser->stacks, child.stack, typed->kinds[i]);
    }
    if (typed->end > self->prospects.horizon || !is_promising(self, &child, typed->end, 0)) {
        return;
    }
    for (uint32_t i = 0; i < typed->kind_count; i++) {
        read_token(self, &child,
                   (pm_sighting){typed->kinds[i], false, 0, i == 0 ? guess->indent : PM_SAME_LINE});
    }
    record(self, guess, &child, PM_MOVE_REQUOTE, 0);
    if (!self->parser->memory.has_failed) {
        self->moves.items[child.last_move - 1].requoting = typed;
        PM_WORK_PUSH(&self->parser->memory, &self->ahead, (pm_early_guess){child, typed->end});
    }
}

void pm_guess_requotings(pm_guessing *self, const pm_beam *beam) {
    const pm_requoting_list *all = self->requotings;
    for (; self->requotings_passed < all->count &&
           all->items[self->requotings_passed].first == self->next;
         self->requotings_passed++) {
        for (uint32_t i = 0; i < beam->guesses.count && i < REQUOTED_GUESSES; i++) {
            try_requoting(self, &beam->guesses.items[i], &all->items[self->requotings_passed]);
        }
    }
}

void pm_guessing_arrive(pm_guessing *self) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < self->ahead.count; i++) {
        const pm_early_guess early = self->ahead.items[i];
        if (early.next == self->next) {
            go_to(self, early.guess, early.next);
        } else {
            self->ahead.items[kept++] = early;
        }
    }
    self->ahead.count = kept;
}

void pm_guess_completion(pm_guessing *self, const pm_guess *guess) {
    pm_stack_store *stacks = &self->parser->stacks;
    const pm_token_kind kind = pm_careful_kind(self->parser, self->next);
    const pm_cost least = guess->cost + pm_slip_breaking_off(file_of(self), self->next, 1);
    if (!can_afford(self, self->next + 1, least) || !pm_route_find(stacks, guess->stack) ||
        !pm_route_has_anchor(stacks, guess->stack, kind)) {
        return;
    }
    pm_guess child = *guess;
    const parent from = parent_of(self, guess);
    child.cost += from.touches_last && from.last.type == PM_MOVE_DELETE ? CUT_SHORT : 0;
    uint32_t owed = 0;
    for (; pm_stack_after(stacks, child.stack, kind) == PM_NO_STACK; owed++) {
        if (self->parser->memory.has_failed) {
            return;
        }
        const pm_token_kind guide = pm_route_guide(stacks, child.stack);
        child.stack = pm_stack_after(stacks, child.stack, guide);
        pass(self, &child, (pm_sighting){guide, false, 0, PM_SAME_LINE});
    }
    child.cost += pm_slip_breaking_off(file_of(self), self->next, owed);
    child.reach = pm_prospects_reach(&self->prospects, child.stack, self->next);
    record(self, guess, &child, PM_MOVE_COMPLETE, 0);
    pm_guess_take(self, &child);
}
