/* Runs the LR parser for steps/builder.h. A window is the top of the stack of states. A step
 * makes all reductions in front of a shift, the shift, and those reductions behind it that need
 * no lookahead; so unit rules and gotos cost nothing at run time.
 *
 * The window's lowest state is its base. The parser leaves the window by one of the base's few
 * ways out: a reduction that pops the base, or the shift of the closing token of one of its
 * items, as the `)` of `while ( . Condition ) Statement`. A window is best cut where every way
 * out comes with a shift, since returning then costs no extra step. */
#include "lr/fast.h"

#include "emit/c_writer.h"
#include "lr/emit.h"

#include <assert.h>

/* A window that holds only LEAVING + n does nothing but leave by way out n. */
#define LEAVING (UINT32_C(1) << 31)
#define NO_WAY UINT32_MAX

enum {
    LONGEST_WINDOW = 16,
    LONGEST_REPETITIVE_WINDOW = 4,
    STATES_PER_REACH = 6 /* more than either */
};

typedef struct way_out {
    pm_index_list path; /* the states above the base; if there are none, a reduction: */
    pm_symbol_id left;
    uint32_t popped; /* states, from the base down */
} way_out;

typedef struct base {
    PM_VECTOR(way_out) ways;
    bool closes;      /* a phrase is nested here, and a shift ends it */
    uint32_t longest; /* the greatest dot of its kernel */
} base;

typedef struct shifter {
    const pm_lr_automaton *automaton;
    const base *bases; /* per state */
} shifter;

static const pm_lr_node *node_at(const pm_lr_automaton *automaton, pm_lr_state state) {
    return &automaton->states.items[state];
}

static pm_lr_state target_of(const pm_lr_automaton *automaton, pm_lr_state state,
                             pm_symbol_id symbol) {
    const pm_lr_node *node = node_at(automaton, state);
    const uint32_t position = pm_lr_find_transition(node, symbol);
    return position == PM_LR_NOT_FOUND ? PM_LR_NOT_FOUND : node->transitions[position].target;
}

/* ---- Ways out ---- */

/* Up to the first terminal behind a nonterminal. Empty if there is none. */
static pm_index_list closing_path(pm_pool *pool, const pm_lr_automaton *automaton,
                                  pm_lr_state state, pm_lr_item item) {
    const pm_rule *rule = &automaton->bnf->rules.items[item.rule];
    pm_index_list path = {0};
    bool nests = false;
    for (uint32_t dot = item.dot; dot < rule->length; dot++) {
        state = target_of(automaton, state, rule->right[dot]);
        if (state == PM_LR_NOT_FOUND) {
            break;
        }
        PM_PUSH(pool, &path, state);
        if (rule->right[dot] >= automaton->bnf->terminal_count) {
            nests = true;
        } else if (nests) {
            return path;
        }
    }
    return (pm_index_list){0};
}

static bool starts_with(pm_index_list whole, const uint32_t *part, uint32_t count) {
    return count <= whole.count &&
           (count == 0 || memcmp(whole.items, part, count * sizeof *part) == 0);
}

static uint32_t find_way(const base *from, way_out wanted) {
    for (uint32_t i = 0; i < from->ways.count; i++) {
        const way_out *way = &from->ways.items[i];
        if (way->left == wanted.left && way->popped == wanted.popped &&
            way->path.count == wanted.path.count &&
            starts_with(way->path, wanted.path.items, wanted.path.count)) {
            return i;
        }
    }
    return NO_WAY;
}

static base describe_base(pm_pool *pool, const pm_lr_automaton *automaton, pm_lr_state state) {
    const pm_bnf *bnf = automaton->bnf;
    const pm_lr_node *node = node_at(automaton, state);
    base self = {0};
    bool ends_with_shifts = true;
    for (uint32_t i = 0; i < node->kernel_count; i++) {
        const pm_lr_item item = node->kernel[i];
        const pm_rule *rule = &bnf->rules.items[item.rule];
        way_out way = {.path = closing_path(pool, automaton, state, item)};
        self.longest = PM_MAX(self.longest, item.dot);
        self.closes |= way.path.count > 0;
        ends_with_shifts &=
            way.path.count > 0 ||
            (item.dot < rule->length && rule->right[rule->length - 1] < bnf->terminal_count);
        /* Rules that end with their closing token share the way out of their left side. */
        if (way.path.count == 0 ||
            pm_lr_only_reduces(node_at(automaton, way.path.items[way.path.count - 1]), bnf)) {
            way = (way_out){.left = rule->left, .popped = item.dot};
        }
        if (item.rule != 0 && find_way(&self, way) == NO_WAY) {
            PM_PUSH(pool, &self.ways, way);
        }
    }
    self.closes &= ends_with_shifts && node->transition_count > node->shift_count;
    return self;
}

/* ---- The parser ---- */

/* Replaces the top states by the one for `left`. Returns the way out if that pops the base. */
static uint32_t replace_handle(const shifter *self, pm_step_builder *builder, pm_index_list *window,
                               pm_symbol_id left, uint32_t length) {
    if (length >= window->count) {
        const uint32_t way =
            find_way(&self->bases[window->items[0]],
                     (way_out){.left = left, .popped = length - window->count + 1});
        builder->has_failed |= way == NO_WAY;
        return way == NO_WAY ? 0 : way;
    }
    window->count -= length;
    const pm_lr_state target = target_of(self->automaton, window->items[window->count - 1], left);
    builder->has_failed |= target == PM_LR_NOT_FOUND;
    PM_PUSH(builder->pool, window, target == PM_LR_NOT_FOUND ? 0 : target);
    return NO_WAY;
}

static uint32_t reduce(const shifter *self, pm_step_builder *builder, pm_index_list *window,
                       pm_rule_id id) {
    const pm_rule *rule = &self->automaton->bnf->rules.items[id];
    if (rule->length == 0) {
        pm_step_push_mark(&builder->tree);
    }
    for (uint32_t i = 1; i < rule->length; i++) {
        pm_step_pop_mark(&builder->tree);
    }
    if (rule->left < self->automaton->bnf->named_symbol_count) {
        pm_step_add_node(&builder->tree, rule->left);
    }
    return replace_handle(self, builder, window, rule->left, rule->length);
}

/* As long as the top state can do nothing else. */
static uint32_t reduce_eagerly(const shifter *self, pm_step_builder *builder,
                               pm_index_list *window) {
    for (uint32_t moves = 0; moves < PM_STEP_MAX_MOVES; moves++) {
        const pm_lr_node *top = node_at(self->automaton, window->items[window->count - 1]);
        if (!pm_lr_only_reduces(top, self->automaton->bnf)) {
            return NO_WAY;
        }
        const uint32_t way = reduce(self, builder, window, top->kernel[0].rule);
        if (way != NO_WAY) {
            return way;
        }
    }
    builder->has_failed = true;
    return NO_WAY;
}

/* ---- Cuts ---- */

/* Whether the state at `position` can become the base. It must not lie on a closing path of the
 * old base, which has to see its closing token; nor may the states above it have completed a
 * closing path of its own. */
static bool may_cut(const shifter *self, pm_index_list window, uint32_t position) {
    const base *lowest = &self->bases[window.items[0]];
    for (uint32_t i = 0; i < lowest->ways.count; i++) {
        if (starts_with(lowest->ways.items[i].path, window.items + 1, position)) {
            return false;
        }
    }
    const base *chosen = &self->bases[window.items[position]];
    const pm_index_list above = {window.items + position + 1, window.count - position - 1, 0};
    for (uint32_t i = 0; i < chosen->ways.count; i++) {
        const pm_index_list path = chosen->ways.items[i].path;
        if (path.count > 0 && starts_with(above, path.items, path.count)) {
            return false;
        }
    }
    return position > 0;
}

/* The state in which the rule at this position began; 0 if that is the base or below it. */
static uint32_t phrase_start(const shifter *self, pm_index_list window, uint32_t position) {
    const uint32_t longest = self->bases[window.items[position]].longest;
    return position > longest && longest > 0 ? position - longest : 0;
}

static bool is_overgrown(pm_index_list window, uint32_t allowance) {
    if (window.count <= allowance + LONGEST_REPETITIVE_WINDOW) {
        return false;
    }
    bool repeats = false;
    for (uint32_t later = 1; later < window.count; later++) {
        for (uint32_t earlier = 0; earlier < later; earlier++) {
            repeats |= window.items[earlier] == window.items[later];
        }
    }
    return repeats || window.count > allowance + LONGEST_WINDOW;
}

/* The position of the new base, or 0. */
static uint32_t find_cut(const shifter *self, const pm_step_builder *builder) {
    const pm_index_list window = builder->window;
    /* Where no rule below keeps windows short, any cut will do. */
    const bool is_too_long = is_overgrown(window, builder->reach * STATES_PER_REACH);
    for (uint32_t position = window.count / 2; is_too_long && position < window.count; position++) {
        if (may_cut(self, window, position)) {
            return position;
        }
    }
    uint32_t closing = window.count - 1;
    while (closing > 0 &&
           !(self->bases[window.items[closing]].closes && may_cut(self, window, closing))) {
        closing--;
    }
    const uint32_t latest = phrase_start(self, window, window.count - 1);
    if (latest == 0 || (closing > 0 && closing <= latest) || !may_cut(self, window, latest)) {
        return closing;
    }
    uint32_t depth = 1;
    for (uint32_t start = latest; (start = phrase_start(self, window, start)) > 0; depth++) {
        if (window.items[start] == window.items[latest]) {
            return latest;
        }
    }
    return depth > builder->reach || window.items[0] == window.items[latest] ? latest : closing;
}

/* The window that remains when the part from `cut` on has ended in this way. */
static pm_index_list caller_for(const shifter *self, pm_step_builder *builder, uint32_t cut,
                                const way_out *way) {
    pm_index_list *caller = &builder->other_window;
    caller->count = 0;
    for (uint32_t i = 0; i <= cut; i++) {
        PM_PUSH(builder->pool, caller, builder->window.items[i]);
    }
    PM_APPEND(builder->pool, caller, way->path);
    uint32_t further = way->path.count > 0
                           ? NO_WAY
                           : replace_handle(self, builder, caller, way->left, way->popped);
    /* For a tree, the reductions wait for a step that can record them. */
    if (further == NO_WAY && !builder->builds_tree) {
        further = reduce_eagerly(self, builder, caller);
    }
    if (further != NO_WAY) {
        caller->items[0] = LEAVING + further;
        caller->count = 1;
    }
    return *caller;
}

/* 0 for a tail call: one that could only pass its way out on. */
static pm_step_group callers_of(const shifter *self, pm_step_builder *builder, uint32_t cut) {
    const base *called = &self->bases[builder->window.items[cut]];
    bool passes_on = true;
    for (uint32_t way = 0; way < called->ways.count && passes_on; way++) {
        passes_on =
            caller_for(self, builder, cut, &called->ways.items[way]).items[0] == LEAVING + way;
    }
    builder->states.count = 0;
    for (uint32_t way = 0; way < called->ways.count && !passes_on; way++) {
        const pm_index_list caller = caller_for(self, builder, cut, &called->ways.items[way]);
        PM_PUSH(builder->pool, &builder->states,
                pm_step_state_of(builder, caller.items, caller.count));
    }
    return passes_on ? 0 : pm_step_group_of(builder, builder->states);
}

static pm_step shift(const shifter *self, pm_step_builder *builder, pm_lr_state target) {
    pm_index_list *window = &builder->window;
    pm_step_push_mark(&builder->tree);
    pm_step_add_leaf(&builder->tree);
    PM_PUSH(builder->pool, window, target);
    uint32_t way = find_way(&self->bases[window->items[0]],
                            (way_out){.path = {window->items + 1, window->count - 1, 0}});
    if (way == NO_WAY) {
        way = reduce_eagerly(self, builder, window);
    }
    if (way != NO_WAY) {
        return (pm_step){.kind = PM_STEP_TAKE, .returns = true, .next = way};
    }
    const uint32_t cut = find_cut(self, builder);
    assert(cut < window->count);
    const pm_step_state next = pm_step_state_of(builder, window->items + cut, window->count - cut);
    return (pm_step){
        .kind = PM_STEP_TAKE, .next = next, .group = cut > 0 ? callers_of(self, builder, cut) : 0};
}

static pm_step run_to_shift(const shifter *self, pm_step_builder *builder, pm_token_kind token) {
    pm_index_list *window = &builder->window;
    uint32_t way = window->items[0] >= LEAVING ? window->items[0] - LEAVING : NO_WAY;
    for (uint32_t moves = 0; moves < PM_STEP_MAX_MOVES; moves++) {
        if (way == NO_WAY) {
            way = reduce_eagerly(self, builder, window);
        }
        if (way != NO_WAY) {
            return (pm_step){.kind = PM_STEP_LEAVE, .returns = true, .next = way};
        }
        const pm_lr_action action =
            pm_lr_action_of(node_at(self->automaton, window->items[window->count - 1]), token);
        if (action.operation == PM_LR_SHIFT) {
            return shift(self, builder, action.target);
        }
        if (action.operation != PM_LR_REDUCE) {
            return (pm_step){.kind = action.operation == PM_LR_ACCEPT ? PM_STEP_ACCEPT
                                                                      : PM_STEP_REJECT};
        }
        way = reduce(self, builder, window, action.target);
    }
    builder->has_failed = true;
    return (pm_step){0};
}

static pm_step take_step(const void *parser, pm_step_builder *builder, pm_token_kind token) {
    return token == PM_TERMINAL_NONE ? (pm_step){0} : run_to_shift(parser, builder, token);
}

pm_step_source pm_lr_step_source(pm_pool *pool, const pm_lr_automaton *automaton) {
    base *bases = PM_NEW_ARRAY(pool, base, automaton->states.count);
    for (pm_lr_state state = 0; state < automaton->states.count; state++) {
        bases[state] = describe_base(pool, automaton, state);
    }
    shifter *self = PM_NEW(pool, shifter);
    *self = (shifter){.automaton = automaton, .bases = bases};
    return (pm_step_source){self, pm_lr_zeros(pool, 1), automaton->bnf->terminal_count, take_step};
}

void pm_lr_emit_fast(pm_generator *generator, const pm_lr_table *table, const char *recovery,
                     pm_text *out) {
    if (generator->options.actions || generator->options.trace) {
        pm_lr_emit(generator, table, recovery, out);
        return;
    }
    pm_pool *scratch = pm_pool_child(generator->pool);
    const pm_step_source source = pm_lr_step_source(scratch, table->automaton);
    const pm_step_machine *recogniser = pm_step_machine_new(scratch, &source, false);
    const pm_step_machine *tree_builder = pm_step_machine_new(scratch, &source, true);
    pm_c_add_line(out, 0, "#define PM_LR_KNOWN_INVALID (PM_TREE ? %d : %d)", tree_builder != NULL,
                  recogniser != NULL);
    pm_text_add(out, recogniser == NULL ? "#define PM_LR_SKIPS_CHAINS (!PM_TREE)\n" : "");
    pm_text_add(out, "#define parse_tokens parse_by_the_book\n");
    pm_lr_emit(generator, table, recovery, out);
    pm_text_add(out, "#undef parse_tokens\n");
    pm_step_emit(recogniser, tree_builder, NULL, out);
    pm_pool_delete(scratch);
}
