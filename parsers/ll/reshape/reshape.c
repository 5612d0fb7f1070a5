/* The left-corner transformation (Rosenkrantz and Lewis, "Deterministic Left Corner Parsing",
 * 1970), for left-recursive productions alone. A function first reads a seed, an alternative that
 * is not left-recursive, and then grows it by the rest of one that begins with what it has:
 *
 *     A = A x | y.                  becomes    A = y {x}.
 *     A = B x | y.  B = A z | w.    becomes    A = y after_A | w after_B.
 *                                              after_A = [z after_B].  after_B = x after_A.
 *
 * Trees are in postorder, and a node links to where its subtree begins, so growing just adds a
 * node that begins where the function did.
 *
 * Alternatives that begin alike share that beginning, but only under an automaton: in an ambiguous
 * grammar it would change which tree wins. */
#include "ll/reshape/reshape.h"

#include "ll/reshape/binding_levels.h"
#include "ll/reshape/yacc_levels.h"
#include "support/limits.h"

#include <assert.h>

/* Nodes have no numbers until all are made, so each carries its note till then. */
typedef struct noted_expr {
    pm_expr expr;
    pm_ll_note note;
} noted_expr;

typedef struct builder {
    pm_pool *pool;
    pm_pool *scratch;
    pm_ll_work *written;
    pm_corners corners;
    pm_levels levels;
    bool follows_automaton;
    pm_grammar *grammar;
    PM_VECTOR(pm_ll_routine) routines;
    pm_index_list called; /* productions in the order of their first call */
    pm_bitset is_called;
    pm_symbol_id function; /* the one being built */
    pm_symbol_id *after;   /* per member of its family, the continuation; 0 if it needs none */
    uint64_t steps;
    pm_reshaped result;
} builder;

static pm_ll_note *note_of(pm_expr *expr) {
    return &((noted_expr *)expr)->note;
}

static pm_expr *new_node(builder *self, pm_expr_kind kind, pm_place place) {
    pm_expr *made = &PM_NEW(self->pool, noted_expr)->expr;
    *made = (pm_expr){
        .kind = kind, .place = place, .symbol = PM_NO_SYMBOL, .precedence_of = PM_NO_SYMBOL};
    self->steps++;
    return made;
}

static void append(const builder *self, pm_expr *parent, pm_expr *child) {
    PM_PUSH(self->pool, &parent->children, child);
}

static pm_ll_note note_at(builder *self, const pm_expr *expr, pm_side side) {
    const pm_ll_note note =
        pm_levels_find(&self->levels, (pm_site){self->function, expr->id, side});
    self->result.refuses_tokens |= note.refused != NULL;
    return note;
}

/* An empty action stands for the check, if there is one. */
static void append_check(builder *self, pm_expr *sequence, const pm_expr *at, pm_side side) {
    const pm_ll_note note = note_at(self, at, side);
    if (note.refused != NULL) {
        pm_expr *check = new_node(self, PM_EXPR_ACTION, at->place);
        *note_of(check) = note;
        append(self, sequence, check);
    }
}

static void call(builder *self, pm_symbol_id production) {
    if (!pm_bitset_has(self->is_called, production)) {
        pm_bitset_add(self->is_called, production);
        PM_PUSH(self->scratch, &self->called, production);
    }
}

static pm_expr *copy(builder *self, const pm_expr *written) {
    pm_expr *made = new_node(self, written->kind, written->place);
    *made = *written;
    memset(&made->children, 0, sizeof made->children);
    if (written->kind == PM_EXPR_SYMBOL) {
        *note_of(made) = note_at(self, written, PM_IN_FRONT);
    }
    note_of(made)->original = written;
    if (pm_ll_is_call(self->written, written)) {
        call(self, written->symbol);
    }
    for (uint32_t i = 0; i < written->children.count; i++) {
        append(self, made, copy(self, written->children.items[i]));
    }
    return made;
}

/* ---- Paths ---- */

static void append_part(builder *self, pm_expr *sequence, const pm_expr *part) {
    if (part->kind == PM_EXPR_ACTION) {
        append_check(self, sequence, part, PM_IN_FRONT);
    } else {
        append(self, sequence, copy(self, part));
    }
}

static void append_rest(builder *self, pm_expr *sequence, const pm_path *path, uint32_t from) {
    for (uint32_t i = from; i < path->parts.count; i++) {
        append_part(self, sequence, path->parts.items[i]);
    }
    append_check(self, sequence, path->alternative, PM_BEHIND);
    const pm_symbol_id continuation = self->after[path->alternative->production];
    if (continuation != 0) {
        pm_expr *jump = new_node(self, PM_EXPR_SYMBOL, path->alternative->place);
        jump->symbol = continuation;
        append(self, sequence, jump);
    }
}

static bool share_part(const builder *self, const pm_path *one, const pm_path *other, uint32_t at) {
    return self->follows_automaton && at < one->parts.count && at < other->parts.count &&
           one->parts.items[at]->kind == PM_EXPR_SYMBOL &&
           other->parts.items[at]->kind == PM_EXPR_SYMBOL &&
           one->parts.items[at]->symbol == other->parts.items[at]->symbol;
}

static bool all_share_part(const builder *self, pm_path_list paths, uint32_t at) {
    for (uint32_t i = 1; i < paths.count; i++) {
        if (!share_part(self, &paths.items[0], &paths.items[i], at)) {
            return false;
        }
    }
    return true;
}

static pm_expr *join(builder *self, pm_path_list paths, uint32_t from, uint32_t depth);

/* For paths that share the part at `from`, or for one path. */
static pm_expr *join_alike(builder *self, pm_path_list paths, uint32_t from, uint32_t depth) {
    const pm_path *first = &paths.items[0];
    pm_expr *sequence = new_node(self, PM_EXPR_SEQUENCE, first->alternative->place);
    if (paths.count == 1) {
        if (first->corner != PM_NO_SYMBOL) {
            *note_of(sequence) = note_at(self, first->alternative, PM_IN_FRONT);
        }
        append_rest(self, sequence, first, from);
        return sequence;
    }
    self->result.shared_prefixes++;
    for (; all_share_part(self, paths, from); from++) {
        append_part(self, sequence, first->parts.items[from]);
    }
    append(self, sequence, join(self, paths, from, depth + 1));
    return sequence;
}

/* A choice among what the paths have from their part `from` on. */
static pm_expr *join(builder *self, pm_path_list paths, uint32_t from, uint32_t depth) {
    assert(paths.count > 0);
    const bool may_nest = self->follows_automaton && depth < PM_MAX_GRAMMAR_NESTING;
    pm_expr *choice = new_node(self, PM_EXPR_CHOICE, paths.items[0].alternative->place);
    bool *is_joined = PM_NEW_ARRAY(self->scratch, bool, paths.count);
    for (uint32_t i = 0; i < paths.count; i++) {
        if (is_joined[i]) {
            continue;
        }
        pm_path_list alike = {0};
        PM_PUSH(self->scratch, &alike, paths.items[i]);
        for (uint32_t j = i + 1; may_nest && j < paths.count; j++) {
            if (share_part(self, &paths.items[i], &paths.items[j], from)) {
                is_joined[j] = true;
                PM_PUSH(self->scratch, &alike, paths.items[j]);
            }
        }
        append(self, choice, join_alike(self, alike, from, depth));
    }
    pm_expr **branches = choice->children.items;
    if (choice->children.count == 1) {
        return branches[0];
    }
    if (self->follows_automaton && choice->children.count == 2 &&
        (branches[0]->children.count == 0 || branches[1]->children.count == 0)) {
        branches[0] = branches[branches[0]->children.count == 0];
        choice->kind = PM_EXPR_OPTION;
        choice->children.count = 1;
    }
    return choice;
}

/* The family's paths that begin with the corner; its seeds for PM_NO_SYMBOL. ANTLR tries operators
 * that have a right operand before the others. */
static pm_path_list paths_from(builder *self, pm_symbol_id corner) {
    const pm_index_list family = self->corners.families[self->function];
    pm_path_list found = {0};
    pm_path_list postfix = {0};
    for (uint32_t i = 0; i < family.count; i++) {
        const pm_path_list paths = self->corners.paths[family.items[i]];
        self->steps += paths.count;
        for (uint32_t j = 0; j < paths.count; j++) {
            const pm_path *path = &paths.items[j];
            if (path->corner == corner) {
                const bool waits = corner != PM_NO_SYMBOL && path->alternative->binding > 0 &&
                                   !pm_path_has_right_operand(path);
                pm_path_list *list = waits ? &postfix : &found;
                PM_PUSH(self->scratch, list, *path);
            }
        }
    }
    PM_APPEND(self->scratch, &found, postfix);
    return found;
}

/* ---- Functions ---- */

static pm_expr *new_growth(builder *self, pm_expr_kind kind, pm_path_list paths) {
    pm_expr *growth = new_node(self, kind, paths.items[0].alternative->place);
    note_of(growth)->wraps = true;
    append(self, growth, join(self, paths, 1, 0));
    return growth;
}

static void add_continuation(builder *self, pm_symbol_id corner) {
    pm_grammar *grammar = self->grammar;
    assert(self->routines.items != NULL && grammar->symbols.items != NULL);
    const pm_symbol written = grammar->symbols.items[corner];
    self->after[corner] = grammar->symbols.count;
    PM_PUSH(self->pool, &self->routines.items[self->function].continuations, self->after[corner]);
    PM_PUSH(self->pool, &grammar->symbols,
            (pm_symbol){.name = pm_format(self->pool, "after_%s", written.name),
                        .place = written.place});
    PM_PUSH(self->pool, &self->routines,
            (pm_ll_routine){self->function, corner, self->levels.counts[self->function], {0}});
}

static pm_expr *build_with_continuations(builder *self) {
    const pm_index_list family = self->corners.families[self->function];
    for (uint32_t i = 1; i <= family.count; i++) {
        add_continuation(self, family.items[i % family.count]);
    }
    pm_expr *seeds = join(self, paths_from(self, PM_NO_SYMBOL), 0, 0);
    for (uint32_t i = 0; i < family.count; i++) {
        const pm_path_list paths = paths_from(self, family.items[i]);
        pm_expr *body = i > 0             ? join(self, paths, 1, 0)
                        : paths.count > 0 ? new_growth(self, PM_EXPR_OPTION, paths)
                                          : new_node(self, PM_EXPR_SEQUENCE, seeds->place);
        self->grammar->symbols.items[self->after[family.items[i]]].body = body;
    }
    for (uint32_t i = 0; i < family.count; i++) {
        self->after[family.items[i]] = 0;
    }
    return seeds;
}

static pm_expr *build_function(builder *self) {
    const pm_expr *written = pm_ll_body(self->written, self->function);
    if (self->corners.families[self->function].count > 1) {
        return build_with_continuations(self);
    }
    const pm_path_list growing = paths_from(self, self->function);
    if (growing.count == 0 && !self->follows_automaton) {
        return copy(self, written);
    }
    pm_expr *seeds = join(self, paths_from(self, PM_NO_SYMBOL), 0, 0);
    if (growing.count == 0) {
        return seeds;
    }
    pm_expr *body = new_node(self, PM_EXPR_SEQUENCE, written->place);
    append(self, body, seeds);
    append(self, body, new_growth(self, PM_EXPR_ITERATION, growing));
    append_check(self, body, written, PM_AT_EXIT);
    return body;
}

/* A production that is only ever read as a corner needs no function, and stays empty. */
static void build_functions(builder *self) {
    const pm_grammar *written = self->written->grammar;
    for (pm_symbol_id id = 0; id < written->symbols.count; id++) {
        pm_symbol symbol = written->symbols.items[id];
        symbol.body = symbol.body != NULL ? new_node(self, PM_EXPR_SEQUENCE, symbol.place) : NULL;
        PM_PUSH(self->pool, &self->grammar->symbols, symbol);
        PM_PUSH(self->pool, &self->routines, (pm_ll_routine){id, id, self->levels.counts[id], {0}});
    }
    call(self, written->start);
    for (uint32_t i = 0; i < self->called.count && self->steps <= PM_MAX_RESHAPING_STEPS; i++) {
        self->function = self->called.items[i];
        const uint64_t before = self->steps;
        pm_expr *body = build_function(self);
        self->grammar->symbols.items[self->function].body = body;
        /* Later analyses look at each node once for each level. */
        self->steps += (self->steps - before) * (self->levels.counts[self->function] - 1);
    }
}

static pm_ll_work *finish(const builder *self) {
    pm_grammar *grammar = self->grammar;
    pm_grammar_number(grammar);
    pm_analysis *analysis =
        pm_pool_copy(self->pool, pm_analyse(self->pool, grammar), 1, sizeof *analysis);
    analysis->greedy =
        self->follows_automaton ? pm_ll_new_set(self->written) : self->written->analysis->greedy;
    pm_ll_note *notes = PM_NEW_ARRAY(self->pool, pm_ll_note, grammar->exprs.count);
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        notes[id] = *note_of(grammar->exprs.items[id]);
    }
    pm_ll_work *work = pm_ll_work_new(self->pool, analysis);
    work->notes = notes;
    work->routines = self->routines.items;
    work->start_level = self->levels.start;
    return work;
}

pm_reshaped pm_ll_reshape(pm_ll_work *written, const pm_lr_automaton *automaton,
                          bool keeps_conflicts) {
    const uint32_t count = written->grammar->symbols.count;
    pm_pool *scratch = pm_pool_child(written->pool);
    builder self = {.pool = written->pool,
                    .scratch = scratch,
                    .written = written,
                    .corners = pm_corners_find(scratch, written, automaton != NULL),
                    .levels = pm_levels_new(written),
                    .follows_automaton = automaton != NULL,
                    .grammar = pm_pool_copy(written->pool, written->grammar, 1, sizeof(pm_grammar)),
                    .is_called = pm_bitset_new(scratch, count),
                    .after = PM_NEW_ARRAY(scratch, pm_symbol_id, count)};
    self.grammar->pool = self.pool;
    memset(&self.grammar->symbols, 0, sizeof self.grammar->symbols);
    memset(&self.grammar->exprs, 0, sizeof self.grammar->exprs);
    if (!self.corners.is_too_large &&
        (automaton == NULL ||
         pm_levels_follow_automaton(&self.levels, &self.corners, automaton, keeps_conflicts))) {
        pm_levels_follow_bindings(&self.levels, &self.corners);
        build_functions(&self);
        self.result.work = self.steps <= PM_MAX_RESHAPING_STEPS ? finish(&self) : NULL;
    }
    pm_pool_delete(scratch);
    return self.result;
}
