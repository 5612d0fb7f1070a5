/* The LR parse loop, for every automaton and layout. It defines parse_tokens.
 *
 * The including file has defined, besides PM_TREE, PM_TRACE and PM_ACTIONS:
 *     lr_machine                      its pm_lr_machine
 *     lr_rule_lengths                 per rule, the number of its symbols
 *     lr_rule_columns                 per rule, the column of its left side
 *     PM_LR_ON_TERMINAL, PM_LR_GOTOS,
 *     PM_LR_ON_NONTERMINAL            the layout's three functions
 *     PM_LR_FUSED                     whether there are shift-reduce entries
 *     PM_LR_RECOVER                   the pm_lr_recovery that takes over at an error
 *     pm_actions                      with its functions, under PM_ACTIONS */
#ifndef PM_RUNTIME_LR_PARSER_H
#define PM_RUNTIME_LR_PARSER_H

#include "runtime/lr/lr_entry.h"

/* Whether a faster parser has tried the input already. */
#ifndef PM_LR_KNOWN_INVALID
#define PM_LR_KNOWN_INVALID 0
#endif

/* For a fast back end whose step machine would be too large. */
#ifndef PM_LR_SKIPS_CHAINS
#define PM_LR_SKIPS_CHAINS 0
#endif
#if PM_LR_SKIPS_CHAINS
#include "runtime/lr/lr_chains.h"
#endif

/* A state below the top is only ever used for a goto, so a frame holds the state's row of gotos
 * instead of its number. */
typedef struct pm_lr_frame {
    pm_lr_row_start gotos;
#if PM_TREE
    pm_node_index tree_end; /* where the subtree of the next symbol begins */
#endif
} pm_lr_frame;

typedef struct pm_lr_parser {
    const pm_token_kind *kinds;
    pm_result *result;
    pm_lr_frame *frames;
    uint32_t capacity;
#if PM_LR_SKIPS_CHAINS
    pm_lr_chains chains;
#endif
#if PM_ACTIONS
    pm_actions actions;
#endif
} pm_lr_parser;

enum {
    PM_LR_FIRST_FRAMES = 128
};

static bool pm_lr_reserve_frames(pm_lr_parser *self, size_t needed) {
    pm_lr_frame *frames =
        pm_reserve(&self->result->allocator, self->frames, &self->capacity, needed, sizeof *frames);
    if (frames == NULL) {
        self->result->out_of_memory = true;
        return false;
    }
    self->frames = frames;
    return true;
}

/* Pushes a frame for the token. The caller fills in its state. */
static inline pm_lr_frame *pm_lr_push_token(pm_lr_parser *self, pm_lr_frame *top,
                                            const pm_token_kind *token) {
#if PM_TREE
    pm_result_add_node(self->result, *token, (pm_token_index)(token - self->kinds));
    top[1].tree_end = self->result->tree.count;
#endif
#if PM_ACTIONS
    pm_actions_shift(&self->actions);
#endif
    (void)self;
    (void)token;
    return top + 1;
}

/* Replaces the frames of the rule's symbols by one for its left side, likewise without a state. */
static inline pm_lr_frame *pm_lr_replace_handle(pm_lr_parser *self, pm_lr_frame *top, size_t rule) {
    PM_ASSERT(rule < lr_machine.rule_count &&
              lr_rule_lengths[rule] <= (size_t)(top - self->frames));
    top -= lr_rule_lengths[rule];
#if PM_TREE
    const pm_symbol_id left = lr_machine.terminal_count + lr_rule_columns[rule];
    if (left < lr_machine.named_symbol_count) {
        /* NOLINTNEXTLINE(clang-analyzer-core.CallAndMessage): a handle lies within the stack. */
        pm_result_add_node(self->result, left, top->tree_end);
    }
    top[1].tree_end = self->result->tree.count;
#endif
#if PM_ACTIONS
    pm_actions_reduce(&self->actions, (pm_rule_id)rule);
#endif
    (void)self;
    return top + 1;
}

/* False at the first error, or when the stack cannot grow. */
static bool pm_lr_accepts(pm_lr_parser *self) {
    const pm_lr_entry first_reduce = lr_machine.state_count;
    const pm_lr_entry first_fused = first_reduce + lr_machine.rule_count;
    const pm_token_kind *token = self->kinds;
    const pm_lr_frame *last = self->frames + self->capacity - 1;
    pm_lr_frame *top = self->frames;
    pm_lr_state state = 0;
    *top = (pm_lr_frame){.gotos = PM_LR_GOTOS(lr_machine.tables, state)};
    for (pm_token_kind kind = *token; kind != 0;) {
        /* One round leaves at most one frame more. */
        if (top == last) {
            const size_t depth = self->capacity;
            if (!pm_lr_reserve_frames(self, depth + 1)) {
                return false;
            }
            top = self->frames + depth - 1;
            last = self->frames + self->capacity - 1;
        }
        pm_lr_entry entry =
            PM_LR_ON_TERMINAL(lr_machine.tables, state, pm_lr_terminal_column(kind));
        PM_OBSERVE_PARSER(state, lr_machine.state_count, entry);
        if (entry < first_reduce) {
            if (entry == 0) {
                break;
            }
            top = pm_lr_push_token(self, top, token);
            state = entry;
            top->gotos = PM_LR_GOTOS(lr_machine.tables, state);
            kind = *++token;
            continue;
        }
        size_t rule = (size_t)entry - first_reduce;
        if (PM_LR_FUSED && entry >= first_fused) {
            top = pm_lr_push_token(self, top, token);
            kind = *++token;
            rule = (size_t)entry - first_fused;
        } else if (rule == 0) {
            return true;
        }
        do {
            top = pm_lr_replace_handle(self, top, rule);
#if PM_LR_SKIPS_CHAINS
            entry = pm_lr_skip_chain(&self->chains, top[-1].gotos, lr_rule_columns[rule], kind);
#else
            entry = PM_LR_ON_NONTERMINAL(lr_machine.tables, top[-1].gotos, lr_rule_columns[rule]);
#endif
            rule = (size_t)entry - first_fused;
        } while (PM_LR_FUSED && entry >= first_fused);
        state = entry;
        top->gotos = PM_LR_GOTOS(lr_machine.tables, state);
    }
    return false;
}

static bool pm_lr_run(const pm_request *request, pm_result *result) {
    pm_lr_parser parser = {.kinds = request->tokens->kinds, .result = result};
#if PM_ACTIONS
    parser.actions = pm_actions_start(request, result);
#endif
    const bool accepts =
        pm_lr_reserve_frames(&parser, PM_LR_FIRST_FRAMES) && pm_lr_accepts(&parser);
#if PM_ACTIONS
    pm_actions_finish(&parser.actions);
#endif
    pm_resize(&result->allocator, parser.frames, 0);
    return accepts;
}

/* Tracing is left to the recovery, so a traced parse needs the loop only to run actions. */
static pm_verdict parse_tokens(const pm_request *request, pm_result *result) {
    if ((!PM_TRACE || PM_ACTIONS) && !PM_LR_KNOWN_INVALID) {
        const bool accepts = pm_lr_run(request, result);
        if (result->out_of_memory || (accepts && !PM_TRACE)) {
            return pm_result_verdict(result);
        }
        pm_result_clear(result);
    }
    return PM_LR_RECOVER(&lr_machine, request, result);
}

#endif
