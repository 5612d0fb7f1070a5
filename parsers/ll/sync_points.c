/* Plans recovery by synchronisation points and weak separators, the method of Coco/R and of
 * Mössenböck's lectures. Points come from the grammar's SYNC and WEAK. A grammar without SYNC
 * gets them by rules of our own, at iterations and options that look like lists of statements,
 * members or sections. A point's anchors are the tokens that seldom stand anywhere else
 * (token_roles.h). */
#include "ll/sync_points.h"

#include "ll/token_roles.h"

#include <assert.h>

/* An option or iteration counts as a section if only keywords can come at its start, and at
 * least this many. */
enum {
    LEAST_SECTION_KEYWORDS = 3
};

typedef struct planner {
    const pm_ll_work *work;
    pm_sync_plan *plan;
    pm_token_roles tokens;
    uint32_t *visits; /* per production, the node id plus 1 of the last SYNC traced through it */
} planner;

static pm_bitset first_of(const planner *self, const pm_expr *expr) {
    return self->work->analysis->first[expr->id];
}

static pm_bitset follow_of(const planner *self, const pm_expr *expr) {
    return self->work->analysis->follow[expr->id];
}

static pm_bitset common(const planner *self, pm_bitset one, pm_bitset other) {
    const pm_bitset both = pm_bitset_copy(self->work->pool, one);
    pm_bitset_intersect(both, other);
    return both;
}

static bool can_end_with(const planner *self, const pm_expr *expr, pm_symbol_id token) {
    return token != PM_NO_SYMBOL && pm_bitset_has(self->tokens.last[expr->id], token);
}

static pm_sync_point *new_point(const planner *self, pm_sync_kind kind, const pm_expr *expr,
                                bool is_chosen) {
    const pm_ll_work *work = self->work;
    pm_sync_point *point = PM_NEW(work->pool, pm_sync_point);
    *point = (pm_sync_point){
        kind, expr, is_chosen, pm_ll_new_set(work), pm_ll_new_set(work), pm_ll_new_set(work)};
    pm_bitset_unite(point->expected, first_of(self, expr));
    pm_bitset_unite(point->expected, follow_of(self, expr));
    pm_bitset_add(point->anchors, pm_grammar_eof(work->grammar));
    return point;
}

static pm_sync_point *add_point(const planner *self, pm_sync_kind kind, const pm_expr *expr,
                                bool is_chosen) {
    assert(self->plan->at[expr->id] == NULL);
    return self->plan->at[expr->id] = new_point(self, kind, expr, is_chosen);
}

/* Token classes such as `ident`, and operators, stand anywhere. They become anchors only where
 * nothing else would let the parser resume. */
static void anchor_on_starters(const planner *self, pm_sync_point *point, pm_bitset starters) {
    pm_bitset anchors = common(self, starters, self->tokens.safe);
    if (pm_ll_is_empty(anchors) && pm_ll_is_empty(point->terminators)) {
        anchors = common(self, starters, self->tokens.fixed);
        pm_bitset_remove(anchors, pm_grammar_eof(self->work->grammar));
        if (pm_ll_is_empty(anchors)) {
            anchors = starters;
        }
    }
    pm_bitset_unite(point->anchors, anchors);
}

/* Skipping stops at the end of the list, and behind the end of an item. */
static void anchor_on_ends(const planner *self, pm_sync_point *point, const pm_expr *loop) {
    const pm_symbol_id ends[] = {self->tokens.semicolon, self->tokens.closing_brace};
    pm_bitset_unite(point->anchors, common(self, follow_of(self, loop), self->tokens.fixed));
    for (size_t i = 0; i < PM_COUNT_OF(ends); i++) {
        if (can_end_with(self, loop, ends[i])) {
            pm_bitset_add(point->terminators, ends[i]);
        }
    }
}

static void add_loop_point(const planner *self, const pm_expr *loop, bool is_chosen) {
    if (self->plan->at[loop->id] == NULL) {
        pm_sync_point *point = add_point(self, PM_SYNC_LOOP, loop, is_chosen);
        anchor_on_ends(self, point, loop);
        anchor_on_starters(self, point, first_of(self, loop));
    }
}

/* ---- What the grammar marks ---- */

static bool leads_its_parent(const pm_expr *expr) {
    const pm_expr *parent = expr->parent;
    for (uint32_t i = 0; parent->kind == PM_EXPR_SEQUENCE; i++) {
        if (parent->children.items[i] == expr || !pm_ll_is_mark(parent->children.items[i])) {
            return parent->children.items[i] == expr;
        }
    }
    return true;
}

/* An iteration whose body begins with a SYNC would be left on a wrong token before it got there,
 * so it synchronises itself. */
static void reach_mark_from_loops(const planner *self, pm_sync_point *mark) {
    const pm_ll_work *work = self->work;
    pm_ll_expr_list pending = {0};
    PM_PUSH(work->pool, &pending, mark->expr);
    while (pending.count > 0) {
        const pm_expr *expr = pending.items[--pending.count];
        if (expr->parent != NULL && expr->parent->kind == PM_EXPR_ITERATION) {
            anchor_on_ends(self, mark, expr->parent);
            add_loop_point(self, expr->parent, false);
        } else if (expr->parent != NULL && leads_its_parent(expr)) {
            PM_PUSH(work->pool, &pending, expr->parent);
        } else if (expr->parent == NULL && self->visits[expr->production] != mark->expr->id + 1) {
            self->visits[expr->production] = mark->expr->id + 1;
            for (uint32_t i = 0; i < work->uses[expr->production].count; i++) {
                PM_PUSH(work->pool, &pending, work->uses[expr->production].items[i]);
            }
        }
    }
}

static void add_mark(const planner *self, const pm_expr *expr) {
    pm_sync_point *mark = add_point(self, PM_SYNC_MARK, expr, false);
    reach_mark_from_loops(self, mark);
    const pm_expr *next = self->work->successors[expr->id];
    const pm_expr *loop = next != NULL || expr->parent == NULL ? next : expr->parent->parent;
    if (loop != NULL && loop->kind == PM_EXPR_ITERATION) {
        anchor_on_ends(self, mark, loop);
    }
    anchor_on_starters(self, mark, mark->expected);
}

static void add_separator_point(const planner *self, const pm_expr *loop, const pm_expr *separator,
                                bool is_chosen) {
    pm_sync_point *point = add_point(self, PM_SYNC_SEPARATOR, loop, is_chosen);
    const pm_bitset starters = follow_of(self, separator);
    pm_bitset_unite(point->expected, starters);
    pm_bitset_unite(point->anchors, first_of(self, loop));
    pm_bitset_unite(point->anchors, common(self, follow_of(self, loop), self->tokens.fixed));
    pm_bitset_unite(point->anchors,
                    is_chosen ? common(self, starters, self->tokens.safe) : starters);
}

static void add_weak_terminal(const planner *self, const pm_expr *terminal) {
    const pm_expr *loop = terminal->parent != NULL ? terminal->parent->parent : NULL;
    if (loop != NULL && loop->kind == PM_EXPR_ITERATION &&
        terminal->parent->kind == PM_EXPR_SEQUENCE &&
        terminal->parent->children.items[0] == terminal) {
        add_separator_point(self, loop, terminal, false);
    } else {
        pm_sync_point *point = add_point(self, PM_SYNC_WEAK, terminal, false);
        pm_bitset_unite(point->anchors, point->expected);
    }
}

/* ---- Choosing points ---- */

static bool is_one_token(const planner *self, const pm_expr *expr) {
    expr = pm_ll_unwrapped(expr);
    if (pm_ll_is_call(self->work, expr)) {
        expr = pm_ll_unwrapped(pm_ll_body(self->work, expr->symbol));
    }
    for (uint32_t i = 0; expr->kind == PM_EXPR_CHOICE && i < expr->children.count; i++) {
        if (!pm_ll_is_terminal(self->work, pm_ll_unwrapped(expr->children.items[i]))) {
            return false;
        }
    }
    return expr->kind == PM_EXPR_CHOICE || pm_ll_is_terminal(self->work, expr);
}

/* Nothing but a closing bracket, a trailing separator or the end of the file follows. */
static bool is_enclosed(const planner *self, const pm_expr *loop) {
    const pm_bitset others = pm_bitset_copy(self->work->pool, follow_of(self, loop));
    pm_bitset_subtract(others, self->tokens.closers);
    pm_bitset_subtract(others, common(self, first_of(self, loop), self->tokens.separators));
    pm_bitset_remove(others, pm_grammar_eof(self->work->grammar));
    return pm_ll_is_empty(others);
}

static bool is_section(const planner *self, const pm_expr *expr) {
    const pm_bitset expected = pm_bitset_copy(self->work->pool, first_of(self, expr));
    return !pm_ll_add_local_follow(self->work, expr, expected) &&
           pm_bitset_count(expected) >= LEAST_SECTION_KEYWORDS &&
           pm_ll_is_subset(expected, self->tokens.keywords);
}

/* Lists of statements, declarations and members, as opposed to chains of operators or modifiers. */
static void choose_at_loop(const planner *self, const pm_expr *loop) {
    const pm_token_roles *tokens = &self->tokens;
    const pm_expr *body = pm_ll_unwrapped(loop->children.items[0]);
    const pm_bitset first = first_of(self, loop);
    const bool is_led = body->kind == PM_EXPR_SEQUENCE && body->children.count > 1 &&
                        is_one_token(self, body->children.items[0]);
    const bool is_operator_loop = pm_ll_note_of(self->work, loop).wraps &&
                                  pm_ll_level_count(self->work, loop->production) > 2;
    if (!pm_ll_is_subset(follow_of(self, loop), tokens->fixed) || pm_ll_is_empty(first) ||
        is_operator_loop) {
        return;
    }
    if (is_led && pm_ll_is_subset(first, tokens->separators)) {
        const bool has_semicolons =
            tokens->semicolon != PM_NO_SYMBOL && pm_bitset_has(first, tokens->semicolon);
        if (has_semicolons || is_enclosed(self, loop)) {
            add_separator_point(self, loop, body->children.items[0], true);
        }
        return;
    }
    const bool is_chain =
        is_one_token(self, body) ||
        (is_led && pm_ll_is_subset(first, tokens->fixed) && body->children.count == 2);
    if (can_end_with(self, loop, tokens->semicolon) || is_section(self, loop) ||
        (is_enclosed(self, loop) && (!is_chain || pm_ll_is_subset(first, tokens->keywords))) ||
        (!is_chain && pm_bitset_overlaps(first, tokens->keywords))) {
        add_loop_point(self, loop, true);
    }
}

/* The list with a separator that the option holds, if any. */
static const pm_sync_point *list_within(const planner *self, const pm_expr *option) {
    const pm_expr *body = pm_ll_unwrapped(option->children.items[0]);
    if (pm_ll_is_call(self->work, body)) {
        body = pm_ll_unwrapped(pm_ll_body(self->work, body->symbol));
    }
    for (uint32_t i = 0; body->kind == PM_EXPR_SEQUENCE && i < body->children.count; i++) {
        const pm_sync_point *point = self->plan->at[body->children.items[i]->id];
        if (point != NULL && point->kind == PM_SYNC_SEPARATOR) {
            return point;
        }
    }
    return NULL;
}

static void choose_at_option(const planner *self, const pm_expr *option) {
    const pm_sync_point *list = list_within(self, option);
    if (list != NULL && is_enclosed(self, option)) {
        pm_sync_point *point = add_point(self, PM_SYNC_OPTION, option, true);
        pm_bitset_unite(point->terminators, first_of(self, list->expr));
        pm_bitset_unite(point->anchors, list->anchors);
        pm_bitset_subtract(point->anchors, point->terminators);
    } else if (is_section(self, option)) {
        pm_sync_point *point = add_point(self, PM_SYNC_OPTION, option, true);
        pm_bitset_unite(point->anchors, point->expected);
    }
}

/* ---- The plan ---- */

/* A point within a statement must not skip past the statement's end. */
static bool is_minor(const planner *self, const pm_sync_point *point) {
    return point->kind == PM_SYNC_WEAK || (point->kind == PM_SYNC_SEPARATOR &&
                                           (!point->is_chosen || is_enclosed(self, point->expr)));
}

static void widen_minor_points(const planner *self) {
    const uint32_t count = self->work->grammar->exprs.count;
    const pm_bitset outer = pm_bitset_copy(self->work->pool, self->tokens.closers);
    for (pm_expr_id id = 0; id < count; id++) {
        const pm_sync_point *point = self->plan->at[id];
        if (point != NULL && !is_minor(self, point)) {
            pm_bitset_unite(outer, point->anchors);
            pm_bitset_unite(outer, point->terminators);
        }
    }
    for (pm_expr_id id = 0; id < count; id++) {
        const pm_sync_point *point = self->plan->at[id];
        if (point != NULL && is_minor(self, point)) {
            pm_bitset_unite(point->anchors, outer);
        }
    }
}

/* Calls `add` for each node of the kind that has no point yet. */
static void for_each(const planner *self, pm_expr_kind kind,
                     void (*add)(const planner *self, const pm_expr *expr)) {
    const pm_grammar *grammar = self->work->grammar;
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        const pm_expr *expr = grammar->exprs.items[id];
        if (expr->kind == kind && (kind != PM_EXPR_SYMBOL || expr->weak) &&
            self->plan->at[id] == NULL && pm_ll_is_reached(self->work, expr)) {
            self->plan->has_marks |= kind == PM_EXPR_SYNC;
            add(self, expr);
        }
    }
}

const pm_sync_plan *pm_ll_sync_plan(pm_ll_work *work) {
    if (work->sync_plan != NULL) {
        return work->sync_plan;
    }
    const pm_grammar *grammar = work->grammar;
    pm_sync_plan *plan = PM_NEW(work->pool, pm_sync_plan);
    const planner self = {work, plan, pm_token_roles_of(work),
                          PM_NEW_ARRAY(work->pool, uint32_t, grammar->symbols.count)};
    plan->at = PM_NEW_ARRAY(work->pool, pm_sync_point *, grammar->exprs.count);
    plan->roles = self.tokens.roles;
    for_each(&self, PM_EXPR_SYMBOL, add_weak_terminal);
    for_each(&self, PM_EXPR_SYNC, add_mark);
    if (!plan->has_marks) {
        for_each(&self, PM_EXPR_ITERATION, choose_at_loop);
    }
    widen_minor_points(&self);
    if (!plan->has_marks) {
        for_each(&self, PM_EXPR_OPTION, choose_at_option);
    }
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        if (plan->at[id] != NULL) {
            PM_PUSH(work->pool, &plan->points, plan->at[id]);
        }
    }
    const pm_expr *start = pm_ll_body(work, grammar->start);
    if (work->analysis->deletable[start->id] && !pm_ll_is_empty(work->starters)) {
        pm_sync_point *restart = new_point(&self, PM_SYNC_RESTART, start, true);
        pm_bitset_intersect(restart->expected, work->starters);
        anchor_on_starters(&self, restart, restart->expected);
        plan->restart = restart;
        PM_PUSH(work->pool, &plan->points, restart);
    }
    work->sync_plan = plan;
    return plan;
}

const char *pm_sync_point_describe(const pm_ll_work *work, const pm_sync_point *self) {
    static const char *const words[] = {[PM_SYNC_MARK] = "SYNC",
                                        [PM_SYNC_OPTION] = "in front of",
                                        [PM_SYNC_LOOP] = "at each round of",
                                        [PM_SYNC_SEPARATOR] = "at the separator of",
                                        [PM_SYNC_WEAK] = "at",
                                        [PM_SYNC_RESTART] = "after its end, to start it again"};
    if (self->kind == PM_SYNC_MARK || self->kind == PM_SYNC_RESTART) {
        return words[self->kind];
    }
    return pm_format(work->pool, "%s %s", words[self->kind], pm_ll_quote(work, self->expr));
}
