/* Runs the table-driven LL parser for steps/builder.h. A window is the top of the prediction
 * stack: the symbols that the input must still match, the next on top. A step expands
 * nonterminals until it matches the token. Windows are best cut below a closing token such as
 * `)`, since the step that takes this token can then return as well, and the cut costs no extra
 * step. */
#include "ll/fast.h"

#include "ll/table.h"

#include <assert.h>

enum {
    SYMBOLS_PER_REACH = 8
};

/* Besides symbols, a window holds the stack's bottom, and for a tree the ends of productions. */
#define BOTTOM UINT32_MAX
#define END_OF (UINT32_C(1) << 30)
/* CUT_AT + n on top tells the next step to cut off the lowest n symbols, which a fork cannot do,
 * as it cannot push. */
#define CUT_AT (UINT32_C(1) << 29)

typedef struct predictor {
    pm_ll_table table;
    pm_token_kind eof;
} predictor;

static const pm_ll_conflict *conflict_to_look_past(const pm_ll_row *row, pm_token_kind token) {
    for (uint32_t i = 0; row->decision != NULL && i < row->decision->conflicts.count; i++) {
        const pm_ll_conflict *conflict = &row->decision->conflicts.items[i];
        if (conflict->token == token && conflict->resolution == PM_RESOLVED_BY_LOOKAHEAD) {
            return conflict;
        }
    }
    return NULL;
}

/* 0 if there is none. */
static pm_rule_id rule_for(const pm_ll_row *row, pm_token_kind token) {
    for (pm_branch branch = row->rule_count; branch-- > 0;) {
        if (pm_bitset_has(row->tokens[branch], token)) {
            return row->rules[branch];
        }
    }
    return 0;
}

static void push_rule(const predictor *self, pm_step_builder *builder, pm_rule_id id) {
    const pm_rule *rule = &self->table.bnf->rules.items[id];
    for (uint32_t i = rule->length; i-- > 0;) {
        PM_PUSH(builder->pool, &builder->window, rule->right[i]);
    }
}

static void end_productions(pm_step_builder *builder) {
    pm_index_list *window = &builder->window;
    while (window->count > 0 && window->items[window->count - 1] >= END_OF &&
           window->items[window->count - 1] != BOTTOM) {
        pm_step_add_node(&builder->tree, window->items[--window->count] - END_OF);
        pm_step_pop_mark(&builder->tree);
    }
}

static bool is_terminal(const predictor *self, uint32_t symbol) {
    return symbol < self->table.bnf->terminal_count;
}

/* Whether a symbol that this step pushed also stands among the first `old_count`, which are from
 * before it: a sign of recursion. Those above `closer` are cut off anyway. */
static bool repeats(pm_index_list window, uint32_t old_count, uint32_t closer) {
    for (uint32_t added = old_count; added < closer; added++) {
        for (uint32_t old = 0; old < old_count; old++) {
            if (window.items[old] == window.items[added]) {
                return true;
            }
        }
    }
    return false;
}

/* The topmost terminal below a nonterminal; the window's size if nothing lies below that. */
static uint32_t find_closer(const predictor *self, pm_index_list window) {
    uint32_t above = window.count;
    while (above > 0 &&
           (is_terminal(self, window.items[above - 1]) || window.items[above - 1] >= END_OF)) {
        above--;
    }
    while (above > 0 && !is_terminal(self, window.items[above - 1])) {
        above--;
    }
    return above > 1 ? above - 1 : window.count;
}

static bool is_overgrown(const pm_step_builder *builder, uint32_t old_count, uint32_t closer) {
    return old_count > 0 && old_count < closer &&
           (closer > builder->reach * SYMBOLS_PER_REACH ||
            repeats(builder->window, old_count, closer));
}

/* The lowest `cut` symbols go to the machine's stack. */
static pm_step go_on(pm_step_builder *builder, pm_step_kind kind, uint32_t cut) {
    const pm_index_list window = builder->window;
    assert(cut <= window.count);
    pm_step step = {.kind = kind,
                    .next = pm_step_state_of(builder, window.items + cut, window.count - cut)};
    if (cut > 0) {
        pm_step_state caller = pm_step_state_of(builder, window.items, cut);
        step.group = pm_step_group_of(builder, (pm_index_list){&caller, 1, 1});
    }
    return step;
}

static pm_step take_token(const predictor *self, pm_step_builder *builder, uint32_t old_count) {
    pm_step_add_leaf(&builder->tree);
    end_productions(builder);
    if (builder->window.count == 0) {
        return (pm_step){.kind = PM_STEP_TAKE, .returns = true};
    }
    const uint32_t closer = find_closer(self, builder->window);
    if (is_overgrown(builder, old_count, closer)) {
        return go_on(builder, PM_STEP_TAKE, old_count);
    }
    return go_on(builder, PM_STEP_TAKE, closer < builder->window.count ? closer : 0);
}

static pm_step fork_at(const predictor *self, pm_step_builder *builder, const pm_ll_row *row,
                       const pm_ll_conflict *conflict, uint32_t old_count) {
    pm_index_list *window = &builder->window;
    const uint32_t count = window->count;
    builder->states.count = 0;
    for (uint32_t i = 0; i < conflict->rivals.count; i++) {
        window->count = count;
        push_rule(self, builder, row->rules[conflict->rivals.items[i]]);
        if (is_overgrown(builder, old_count, window->count)) {
            PM_PUSH(builder->pool, window, CUT_AT + old_count);
        }
        PM_PUSH(builder->pool, &builder->states,
                pm_step_state_of(builder, window->items, window->count));
    }
    const uint32_t subject = (uint32_t)(row - self->table.rows);
    builder->has_failed |= subject > UINT16_MAX;
    return (pm_step){
        .kind = PM_STEP_FORK, .next = subject, .group = pm_step_group_of(builder, builder->states)};
}

static pm_step predict(const void *parser, pm_step_builder *builder, pm_token_kind token) {
    const predictor *self = parser;
    const pm_bnf *bnf = self->table.bnf;
    pm_index_list *window = &builder->window;
    uint32_t old_count = window->count;
    for (uint32_t moves = 0; moves < PM_STEP_MAX_MOVES; moves++) {
        end_productions(builder);
        if (window->count == 0) {
            return (pm_step){.kind = PM_STEP_LEAVE, .returns = true};
        }
        const uint32_t top = window->items[--window->count];
        old_count = PM_MIN(old_count, window->count);
        if (top == BOTTOM) {
            return (pm_step){.kind = token == self->eof ? PM_STEP_ACCEPT : PM_STEP_REJECT};
        }
        if (top >= CUT_AT) {
            return go_on(builder, PM_STEP_LEAVE, top - CUT_AT);
        }
        if (is_terminal(self, top)) {
            return top == token && token != self->eof ? take_token(self, builder, old_count)
                                                      : (pm_step){0};
        }
        if (builder->builds_tree && top < bnf->named_symbol_count) {
            pm_step_push_mark(&builder->tree);
            PM_PUSH(builder->pool, window, END_OF + top);
        }
        const pm_ll_row *row = &self->table.rows[top - bnf->terminal_count];
        const pm_ll_conflict *conflict = conflict_to_look_past(row, token);
        if (conflict != NULL) {
            return fork_at(self, builder, row, conflict, old_count);
        }
        const pm_rule_id rule = rule_for(row, token);
        if (rule == 0) {
            return (pm_step){0};
        }
        push_rule(self, builder, rule);
    }
    builder->has_failed = true;
    return (pm_step){0};
}

pm_step_source pm_ll_step_source(pm_generator *generator) {
    const pm_grammar *grammar = generator->grammar;
    predictor *self = PM_NEW(generator->pool, predictor);
    *self = (predictor){pm_ll_table_of(generator), (pm_token_kind)pm_grammar_eof(grammar)};
    pm_step_source source = {
        .parser = self, .terminal_count = grammar->terminal_count, .step = predict};
    PM_PUSH(generator->pool, &source.start, BOTTOM);
    PM_PUSH(generator->pool, &source.start, grammar->start);
    return source;
}
