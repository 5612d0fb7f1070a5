/* The table-driven LL parser. Its stack holds what the rest of the input must be, next part on top.
 * It stops at the first error. Generated tables and ll_tables.h stand in front of this. */
#ifndef PM_RUNTIME_LL_PARSER_H
#define PM_RUNTIME_LL_PARSER_H

#include "runtime/common/observe.h"
#include "runtime/ll/ll_trace.h"

/* Besides symbols, the stack holds two kinds of mark. A tree needs LL_END plus a production, which
 * lies on the index of that production's first node. Actions need LL_PASS plus a grammar node. */
#define LL_END LL_SYMBOL_COUNT
#define LL_PASS (LL_SYMBOL_COUNT + PM_SYMBOL_COUNT)

typedef struct ll_parser {
    const pm_request *request;
    pm_result *result;
    uint32_t *stack;
    uint32_t capacity;
#if PM_ACTIONS
    pm_actions actions;
#endif
} ll_parser;

/* Shows the stack as the textbook has it: without the marks. */
static inline void ll_trace(const ll_parser *self, uint32_t count, pm_ll_cursor at,
                            const char *action, pm_symbol_id symbol) {
#if PM_TRACE
    pm_symbol_id shown[PM_LL_TRACED_SYMBOLS + 1];
    uint32_t first = PM_LL_TRACED_SYMBOLS + 1;
    while (count > 0 && first > 0) {
        const uint32_t top = self->stack[--count];
        if (top < LL_END) {
            shown[--first] = top;
        } else if (top < LL_PASS) {
            count--;
        }
    }
    const pm_ll_traced_stack stack = {ll_names, shown + first, PM_LL_TRACED_SYMBOLS + 1 - first};
    pm_ll_trace(self->request, stack, (pm_token_index)(at - self->request->tokens->kinds), action,
                symbol);
#else
    (void)self, (void)count, (void)at, (void)action, (void)symbol;
#endif
}

static PM_COLD bool ll_make_room(ll_parser *self, uint32_t count) {
    uint32_t *stack = pm_reserve(&self->result->allocator, self->stack, &self->capacity,
                                 (size_t)count + LL_LONGEST_RULE + 2, sizeof *stack);
    if (stack == NULL) {
        self->result->out_of_memory = true;
        return false;
    }
    self->stack = stack;
    return true;
}

static PM_COLD void ll_reject(const ll_parser *self, uint32_t count, pm_ll_cursor at) {
    const pm_request *request = self->request;
    pm_message message = {0};
    const pm_token_index token =
        pm_ll_locate_error(&ll_machine, request, self->result,
                           (pm_token_index)(at - request->tokens->kinds), &message);
    pm_result_add_error(self->result, token, request->tokens->offsets[token], message.text);
    self->result->tree.count = 0;
    if (PM_TRACE) {
        const pm_message action = pm_ll_error_action(message.text, true);
        ll_trace(self, count, at, action.text, PM_NO_SYMBOL);
    }
}

/* Replaces the nonterminal, which has been popped, by the rule. Returns the stack's new size. */
static inline uint32_t ll_expand(ll_parser *self, uint32_t count, pm_symbol_id nonterminal,
                                 uint32_t rule) {
    uint32_t *stack = self->stack;
    if (PM_TREE && nonterminal < PM_SYMBOL_COUNT) {
        stack[count++] = self->result->tree.count;
        stack[count++] = LL_END + nonterminal;
#if PM_ACTIONS
        pm_actions_enter(&self->actions, nonterminal);
#endif
    }
    const uint32_t end = ll_rule_start(rule + 1);
    for (uint32_t i = ll_rule_start(rule); i < end; i++) {
        stack[count++] = ll_rule_symbol(i);
    }
    return count;
}

/* Acts on a mark that has been popped. Returns the stack's new size. */
static inline uint32_t ll_pass_mark(ll_parser *self, uint32_t count, uint32_t mark,
                                    pm_token_index next) {
#if PM_ACTIONS
    if (mark >= LL_PASS) {
        pm_actions_pass(&self->actions, mark - LL_PASS, next);
        return count;
    }
    pm_actions_leave(&self->actions);
#endif
    (void)next;
    pm_ll_add_node(self->result, mark - LL_END, self->stack[count - 1]);
    return count - 1;
}

static inline void ll_run(ll_parser *self) {
    const pm_ll_cursor start = self->request->tokens->kinds;
    pm_ll_cursor at = start;
    uint32_t count = 0;
    self->stack[count++] = PM_EOF;
    self->stack[count++] = LL_START;
    for (;;) {
        const uint32_t top = self->stack[--count];
        if (top < PM_TERMINAL_COUNT) {
            if (PM_UNLIKELY(top != *at || top == PM_EOF)) {
                break;
            }
            ll_trace(self, count + 1, at, "match", top);
            if (PM_TREE) {
                pm_ll_add_node(self->result, top, (pm_token_index)(at - start));
            }
            at++;
        } else if (PM_TREE && top >= LL_END) {
            count = ll_pass_mark(self, count, top, (pm_token_index)(at - start));
        } else {
            uint32_t rule = ll_entry(top, *at);
            if (LL_K > 1 && rule >= LL_RULE_COUNT) {
                rule = pm_ll_look_ahead(ll_lookahead, rule - LL_RULE_COUNT, at);
            }
            PM_OBSERVE_PARSER(top - PM_TERMINAL_COUNT, LL_SYMBOL_COUNT - PM_TERMINAL_COUNT, rule);
            if (PM_UNLIKELY(rule == 0)) {
                break;
            }
            if (PM_UNLIKELY(self->capacity - count < LL_LONGEST_RULE + 2) &&
                !ll_make_room(self, count)) {
                return;
            }
#if PM_TRACE
            ll_trace(self, count + 1, at, ll_expansions[rule], PM_NO_SYMBOL);
#endif
            count = ll_expand(self, count, top, rule);
        }
    }
    if (count == 0 && *at == PM_EOF) {
        ll_trace(self, 1, at, "accept", PM_NO_SYMBOL);
    } else {
        ll_reject(self, count + 1, at);
    }
}

static pm_verdict parse_tokens(const pm_request *request, pm_result *result) {
    ll_parser self = {.request = request, .result = result};
#if PM_ACTIONS
    self.actions = pm_actions_start(request, result);
#endif
    if (ll_make_room(&self, 0)) {
        ll_run(&self);
    }
#if PM_ACTIONS
    pm_actions_finish(&self.actions);
#endif
    pm_resize(&result->allocator, self.stack, 0);
    return pm_result_verdict(result);
}

#endif
