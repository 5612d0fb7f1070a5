/* A reading is a sequence of events, and of two readings the one that is earlier in dictionary
 * order wins. Under Yacc's order the events are the parser's actions, so the winner is what a
 * deterministic parser finds whenever it finds anything. Under ANTLR's they are the symbols that a
 * top-down parser enters, and the first decision at which two readings part tells the winner.
 *
 * A comparison unfolds both sides only where they differ, and a long one is remembered. */
#include "runtime/glr/glr_order.h"

enum {
    STEPS_WORTH_REMEMBERING = 6
};

/* A phrase that is still to be unfolded, or else the end of one. */
typedef struct pm_comparer_event {
    pm_phrase_id phrase;
    uint32_t label; /* by actions: the rule that ends; by alternatives: as in `places` */
} event;

/* Two phrases for one symbol, from one token, inside which the comparison stands. */
typedef struct pm_comparer_pair {
    pm_phrase_id phrases[2];
    uint32_t heights[2]; /* of the events below them */
    uint32_t least_binding;
} open_pair;

void pm_comparer_release(pm_comparer *self) {
    pm_work_memory *memory = &self->forest->effort->memory;
    pm_work_free(memory, self->events[0].items);
    pm_work_free(memory, self->events[1].items);
    pm_work_free(memory, self->pairs.items);
    pm_work_free(memory, self->pending.items);
    pm_work_free(memory, self->visited_in);
    pm_triple_map_release(&self->preferences, memory);
    pm_triple_map_release(&self->recent, memory);
}

static const pm_phrase *phrase_at(const pm_comparer *self, pm_phrase_id id) {
    return &self->forest->phrases.items[id];
}

static uint32_t left_of(const pm_comparer *self, pm_reading reading) {
    return pm_lr_array_at(&self->forest->tables->lefts, reading.rule);
}

static event top_event(const pm_comparer *self, int side) {
    return self->events[side].items[self->events[side].count - 1];
}

static void push_event(pm_comparer *self, int side, pm_phrase_id phrase, uint32_t label) {
    PM_WORK_PUSH(&self->forest->effort->memory, &self->events[side], (event){phrase, label});
}

static uint32_t place_of(const pm_glr_tables *tables, pm_rule_id rule, uint32_t dot) {
    return pm_lr_array_at(&tables->points.places, pm_lr_array_at(&tables->items, rule) + dot);
}

static void push_parts(pm_comparer *self, int side, pm_reading reading, uint32_t dot) {
    const pm_glr_tables *tables = self->forest->tables;
    if (reading.tail != 0) {
        push_event(self, side, reading.tail, PM_GLR_PART);
    }
    if (reading.head != 0) {
        push_event(self, side, reading.head,
                   tables->order == PM_GLR_BY_ACTIONS ? 0 : place_of(tables, reading.rule, dot));
    }
}

/* Replaces the top event by its parts, and by the event that ends it unless that is 0. */
static void unfold(pm_comparer *self, int side, uint32_t ending) {
    const pm_phrase *phrase = phrase_at(self, top_event(self, side).phrase);
    self->events[side].count--;
    if (ending != 0) {
        push_event(self, side, 0, ending);
    }
    push_parts(self, side, phrase->reading, phrase->dot);
}

static void skip_both(pm_comparer *self) {
    self->events[0].count--;
    self->events[1].count--;
    while (self->pairs.count > 0) {
        const uint32_t *heights = self->pairs.items[self->pairs.count - 1].heights;
        if (self->events[0].count > heights[0] && self->events[1].count > heights[1]) {
            return;
        }
        self->pairs.count--;
    }
}

/* Of the two top events, both phrases: the one that may have the other as its beginning. */
static int outer_side(const pm_comparer *self) {
    const pm_phrase_id ids[] = {top_event(self, 0).phrase, top_event(self, 1).phrase};
    const pm_token_index ends[] = {phrase_at(self, ids[0])->end, phrase_at(self, ids[1])->end};
    return ends[0] != ends[1] ? ends[1] > ends[0] : ids[1] > ids[0];
}

/* Outcomes for phrases that end at the token in hand are many, and of no use later. */
static pm_triple_map *memory_for(pm_comparer *self, const pm_phrase_id ids[2]) {
    const bool is_recent =
        phrase_at(self, ids[0])->end == self->end || phrase_at(self, ids[1])->end == self->end;
    return is_recent ? &self->recent : &self->forest->comparisons;
}

/* The outcome that is remembered for the two top events; otherwise they become an open pair. */
static pm_outcome enter_pair(pm_comparer *self, uint32_t least_binding) {
    const open_pair pair = {{top_event(self, 0).phrase, top_event(self, 1).phrase},
                            {self->events[0].count - 1, self->events[1].count - 1},
                            least_binding};
    const bool is_swapped = pair.phrases[0] > pair.phrases[1];
    const uint32_t known = pm_triple_map_get(
        memory_for(self, pair.phrases),
        (pm_triple){pair.phrases[is_swapped], pair.phrases[!is_swapped], least_binding});
    if (known != PM_ABSENT) {
        return (pm_outcome)(known ^ is_swapped);
    }
    PM_WORK_PUSH(&self->forest->effort->memory, &self->pairs, pair);
    return PM_UNDECIDED;
}

/* Only phrases of the same tokens as the contested one may yet change their readings. */
static bool is_settled(const pm_phrase *part, const pm_phrase *contested) {
    return part->start > contested->start || part->end < contested->end;
}

static void remember_outermost_pair(pm_comparer *self, pm_outcome found,
                                    const pm_phrase *contested) {
    for (uint32_t i = 0; i < self->pairs.count; i++) {
        const pm_phrase_id *ids = self->pairs.items[i].phrases;
        const bool is_swapped = ids[0] > ids[1];
        if (is_settled(phrase_at(self, ids[0]), contested) &&
            is_settled(phrase_at(self, ids[1]), contested)) {
            pm_triple_map_put(
                memory_for(self, ids), &self->forest->effort->memory,
                (pm_triple){ids[is_swapped], ids[!is_swapped], self->pairs.items[i].least_binding},
                (uint32_t)found ^ is_swapped);
            return;
        }
    }
}

/* ---- Yacc's order ---- */

static void unfold_actions(pm_comparer *self, int side) {
    const pm_phrase *phrase = phrase_at(self, top_event(self, side).phrase);
    unfold(self, side, phrase->dot == 0 ? phrase->reading.rule : 0);
}

static pm_outcome step_by_actions(pm_comparer *self) {
    const event tops[] = {top_event(self, 0), top_event(self, 1)};
    const pm_phrase *phrases[] = {phrase_at(self, tops[0].phrase), phrase_at(self, tops[1].phrase)};
    bool has_parts[2];
    for (int side = 0; side < 2; side++) {
        has_parts[side] = tops[side].phrase != 0 && pm_reading_has_parts(phrases[side]->reading);
        if (has_parts[side] && phrases[side]->dot > 0) {
            unfold_actions(self, side);
            return PM_UNDECIDED;
        }
    }
    if (has_parts[0] && has_parts[1]) {
        const bool are_alike =
            left_of(self, phrases[0]->reading) == left_of(self, phrases[1]->reading);
        if (are_alike && phrases[0]->end == phrases[1]->end) {
            skip_both(self);
            return PM_UNDECIDED;
        }
        const pm_outcome known = are_alike ? enter_pair(self, 0) : PM_UNDECIDED;
        unfold_actions(self, outer_side(self));
        return known;
    }
    if (has_parts[0] || has_parts[1]) {
        unfold_actions(self, has_parts[1]);
        return PM_UNDECIDED;
    }
    if (tops[0].label != tops[1].label) {
        return tops[0].label < tops[1].label ? PM_FIRST_WINS : PM_SECOND_WINS;
    }
    skip_both(self);
    return PM_UNDECIDED;
}

/* ---- ANTLR's order ---- */

/* Which of two points a top-down parser at `from` tries first. */
static pm_outcome search_points(pm_comparer *self, pm_glr_point from, const pm_glr_point goals[2]) {
    const pm_glr_points *points = &self->forest->tables->points;
    pm_work_memory *memory = &self->forest->effort->memory;
    if (self->visited_in == NULL) {
        self->visited_in = pm_work_new(memory, points->count, sizeof *self->visited_in);
    }
    self->search++;
    self->pending.count = 0;
    PM_WORK_PUSH(memory, &self->pending, from);
    while (self->pending.count > 0 && self->visited_in != NULL) {
        const pm_glr_point at = self->pending.items[--self->pending.count];
        if (at == goals[0] || at == goals[1]) {
            return at == goals[0] ? PM_FIRST_WINS : PM_SECOND_WINS;
        }
        const pm_glr_point second = pm_lr_array_at(&points->second, at);
        if (second != 0 && self->visited_in[at] != self->search) {
            self->visited_in[at] = self->search;
            PM_WORK_PUSH(memory, &self->pending, second);
            PM_WORK_PUSH(memory, &self->pending, pm_lr_array_at(&points->first, at));
        }
    }
    return PM_FIRST_WINS;
}

static pm_outcome decide(pm_comparer *self, pm_glr_point from) {
    const event tops[] = {top_event(self, 0), top_event(self, 1)};
    const pm_glr_point goals[] = {tops[0].label / PM_GLR_ROLES, tops[1].label / PM_GLR_ROLES};
    /* The automaton lets in a loose operator where the operand might also be something else. */
    const uint32_t least =
        self->pairs.count > 0 ? self->pairs.items[self->pairs.count - 1].least_binding : 0;
    for (int side = 0; side < 2; side++) {
        const uint32_t binding =
            pm_lr_array_at(&self->forest->tables->points.bindings, goals[side]);
        if (tops[!side].phrase == 0 && binding != 0 && binding < least) {
            return side == 0 ? PM_SECOND_BINDS : PM_FIRST_BINDS;
        }
    }
    const pm_triple key = {from, goals[0], goals[1]};
    uint32_t found = pm_triple_map_get(&self->preferences, key);
    if (found == PM_ABSENT) {
        found = search_points(self, from, goals);
        pm_triple_map_put(&self->preferences, &self->forest->effort->memory, key, found);
    }
    /* One side ends an operand where the other goes on with it. */
    return (pm_outcome)(tops[0].phrase == 0 || tops[1].phrase == 0 ? found + PM_FIRST_BINDS
                                                                   : found);
}

static uint32_t end_place(const pm_comparer *self, pm_reading reading) {
    return pm_lr_array_at(&self->forest->tables->points.ends, left_of(self, reading)) *
           PM_GLR_ROLES;
}

/* `from` is the point that both sides have come to. */
static pm_outcome step_by_alternatives(pm_comparer *self, pm_glr_point *from) {
    const pm_glr_points *points = &self->forest->tables->points;
    const event tops[] = {top_event(self, 0), top_event(self, 1)};
    const pm_phrase *phrases[] = {phrase_at(self, tops[0].phrase), phrase_at(self, tops[1].phrase)};
    const pm_glr_point point = tops[0].label / PM_GLR_ROLES;
    const uint32_t role = tops[0].label % PM_GLR_ROLES;
    const bool are_alike = tops[0].label == tops[1].label;
    if (are_alike && (role == PM_GLR_PART ? point != 0 && tops[0].phrase == tops[1].phrase
                                          : phrases[0]->end == phrases[1]->end)) {
        *from = role == PM_GLR_NAMED ? pm_lr_array_at(&points->first, point) : point;
        skip_both(self);
        return PM_UNDECIDED;
    }
    bool has_parts[2];
    bool is_inner[2];
    for (int side = 0; side < 2; side++) {
        has_parts[side] = tops[side].phrase != 0 && pm_reading_has_parts(phrases[side]->reading);
        is_inner[side] = has_parts[side] && tops[side].label % PM_GLR_ROLES != PM_GLR_NAMED;
    }
    if (is_inner[0] || is_inner[1]) {
        unfold(self, is_inner[0] && is_inner[1] ? outer_side(self) : is_inner[1], 0);
        return PM_UNDECIDED;
    }
    if (!are_alike || (!has_parts[0] && !has_parts[1])) {
        return decide(self, *from);
    }
    const pm_outcome known = enter_pair(self, pm_lr_array_at(&points->operands, point));
    const pm_reading known_reading = phrases[has_parts[1]]->reading;
    *from = pm_lr_array_at(&points->entries, left_of(self, known_reading));
    for (int side = 0; side < 2; side++) {
        if (has_parts[side]) {
            unfold(self, side, end_place(self, known_reading));
        } else {
            /* What a single stack has read is part of every reading: here, as a left operand. */
            self->events[side].count--;
            push_event(self, side, 0, end_place(self, known_reading));
            push_event(self, side, tops[side].phrase,
                       place_of(self->forest->tables, known_reading.rule, 0));
        }
    }
    return known;
}

static pm_glr_point first_point(const pm_comparer *self, pm_reading reading, uint32_t dot) {
    const pm_glr_tables *tables = self->forest->tables;
    if (dot == 0) {
        return pm_lr_array_at(&tables->points.entries, left_of(self, reading));
    }
    const uint32_t place = place_of(tables, reading.rule, dot);
    const pm_reading head = phrase_at(self, reading.head)->reading;
    return place % PM_GLR_ROLES == PM_GLR_PART && pm_reading_has_parts(head)
               ? pm_lr_array_at(&tables->points.entries, left_of(self, head))
               : place / PM_GLR_ROLES;
}

/* ---- Either ---- */

static pm_outcome compare_events(pm_comparer *self, const pm_phrase *phrase, pm_reading one,
                                 pm_reading other) {
    const pm_glr_tables *tables = self->forest->tables;
    pm_glr_effort *effort = self->forest->effort;
    const bool by_actions = tables->order == PM_GLR_BY_ACTIONS;
    self->pairs.count = 0;
    for (int side = 0; side < 2; side++) {
        const pm_reading reading = side == 0 ? one : other;
        self->events[side].count = 0;
        push_event(self, side, 0, by_actions ? reading.rule : end_place(self, reading));
        push_parts(self, side, reading, phrase->dot);
    }
    pm_glr_point from = by_actions ? 0 : first_point(self, one, phrase->dot);
    const uint64_t steps_before = effort->steps;
    while (self->events[0].count > 0 && self->events[1].count > 0 && pm_glr_can_go_on(effort)) {
        effort->steps++;
        const pm_outcome found =
            by_actions ? step_by_actions(self) : step_by_alternatives(self, &from);
        if (found != PM_UNDECIDED) {
            if (effort->steps - steps_before > STEPS_WORTH_REMEMBERING) {
                remember_outermost_pair(self, found, phrase);
            }
            return found;
        }
    }
    return PM_FIRST_WINS;
}

static bool is_operator(const pm_glr_tables *tables, pm_reading reading) {
    return tables->order == PM_GLR_BY_ALTERNATIVES &&
           pm_lr_array_at(&tables->points.operators, reading.rule) != 0;
}

pm_outcome pm_comparer_compare(pm_comparer *self, const pm_phrase *phrase, pm_reading one,
                               pm_reading other) {
    const pm_glr_tables *tables = self->forest->tables;
    const uint32_t rank = pm_lr_array_at(&tables->ranks, one.rule);
    const uint32_t other_rank = pm_lr_array_at(&tables->ranks, other.rule);
    if (rank != 0 && other_rank != 0 && rank != other_rank) {
        return rank > other_rank ? PM_FIRST_BINDS : PM_SECOND_BINDS;
    }
    if (self->end != phrase->end) {
        self->end = phrase->end;
        pm_triple_map_release(&self->recent, &self->forest->effort->memory);
    }
    const pm_outcome found = compare_events(self, phrase, one, other);
    return is_operator(tables, one) && is_operator(tables, other)
               ? found
               : (pm_outcome)(found % PM_FIRST_BINDS);
}
