#include "runtime/recovery/shared/replay.h"

#include "runtime/common/message.h"
#include "runtime/recovery/shared/stack_store.h"

enum {
    TRACED_FRAMES = 24
};

static bool is_running(const pm_replay *self) {
    return self->frames.count > 0 && !self->memory->has_failed;
}

static pm_replay_frame top_frame(const pm_replay *self) {
    return self->frames.items[self->frames.count - 1];
}

static void push_frame(pm_replay *self, pm_lr_state state) {
    const pm_replay_frame frame = {state, self->result->tree.count, self->held.count};
    PM_WORK_PUSH(self->memory, &self->frames, frame);
}

void pm_replay_start(pm_replay *self) {
    if (self->builds_tree || self->may_pop || self->request->trace != NULL) {
        push_frame(self, 0);
    }
}

void pm_replay_release(pm_replay *self) {
    pm_work_free(self->memory, self->frames.items);
    pm_work_free(self->memory, self->held.items);
}

void pm_replay_trace(const pm_replay *self, pm_token_index next, const char *action) {
    if (self->request->trace == NULL || !is_running(self)) {
        return;
    }
    const uint32_t first =
        self->frames.count > TRACED_FRAMES ? self->frames.count - TRACED_FRAMES : 0;
    pm_message stack = {0};
    pm_message_add(&stack, first > 0 ? "..." : "");
    for (uint32_t i = first; i < self->frames.count; i++) {
        pm_message_add(&stack, i > 0 ? " " : "");
        pm_message_add_number(&stack, self->frames.items[i].state);
    }
    self->request->trace(self->request->trace_context, stack.text, next, action);
}

/* A helper has no name at run time, so it goes by its number. */
static void add_symbol_name(const pm_replay *self, pm_symbol_id symbol, pm_message *out) {
    if (symbol < self->machine->named_symbol_count) {
        pm_message_add(out, self->request->vocabulary->names[symbol]);
    } else {
        pm_message_add(out, "$");
        pm_message_add_number(out, symbol - self->machine->named_symbol_count);
    }
}

static void add_rule(const pm_replay *self, pm_rule_id id, pm_message *out) {
    const pm_lr_rule *rule = &self->machine->rules[id];
    pm_message_add(out, "reduce ");
    pm_message_add_number(out, id);
    pm_message_add(out, " (");
    add_symbol_name(self, rule->left, out);
    pm_message_add(out, " =");
    for (uint32_t i = 0; i < rule->length; i++) {
        pm_message_add(out, " ");
        add_symbol_name(self, self->machine->rule_symbols[rule->right + i], out);
    }
    pm_message_add(out, ")");
}

/* `symbol` is the one shifted, or PM_NO_SYMBOL for a reduction. */
static void trace_action(const pm_replay *self, pm_token_index next, pm_symbol_id symbol,
                         pm_lr_action action) {
    if (self->request->trace == NULL) {
        return;
    }
    pm_message text = {0};
    if (symbol != PM_NO_SYMBOL) {
        pm_message_add(&text, "shift ");
        add_symbol_name(self, symbol, &text);
        pm_message_add(&text, action.operation == PM_LR_SHIFT ? ", go to " : ", ");
    }
    if (action.operation == PM_LR_SHIFT) {
        pm_message_add_number(&text, action.target);
    } else {
        add_rule(self, action.target, &text);
    }
    pm_replay_trace(self, next, text.text);
}

/* Pops `frame_count` frames for the rule, then shifts its left side, and so on while that is fused
 * with another reduction. */
static void reduce(pm_replay *self, pm_token_index next, pm_rule_id id, uint32_t frame_count) {
    const pm_lr_machine *machine = self->machine;
    for (;;) {
        const pm_symbol_id left = machine->rules[id].left;
        PM_ASSERT(frame_count < self->frames.count);
        self->frames.count -= frame_count;
        self->has_ended_recovery |=
            machine->ends_recovery != NULL && machine->ends_recovery[id] != 0;
        if (self->builds_tree && left < machine->named_symbol_count) {
            pm_result_add_node(self->result, left, top_frame(self).tree_end);
        }
        const pm_lr_action action = machine->action(machine, top_frame(self).state, left);
        trace_action(self, next, left, action);
        if (action.operation != PM_LR_SHIFT_REDUCE) {
            push_frame(self, action.target);
            return;
        }
        id = action.target;
        frame_count = machine->rules[id].length - 1;
    }
}

static void reduce_unfused(pm_replay *self, pm_token_index next, pm_rule_id rule) {
    trace_action(self, next, PM_NO_SYMBOL, (pm_lr_action){PM_LR_REDUCE, rule});
    reduce(self, next, rule, self->machine->rules[rule].length);
}

/* `token` is `next`, or PM_NO_TOKEN for an inserted one. */
static void feed(pm_replay *self, pm_token_index next, pm_token_kind kind, pm_token_index token) {
    const pm_lr_machine *machine = self->machine;
    while (is_running(self)) {
        const pm_lr_action action = machine->action(machine, top_frame(self).state, kind);
        if (action.operation == PM_LR_REDUCE) {
            reduce_unfused(self, next, action.target);
            continue;
        }
        if (action.operation == PM_LR_ACCEPT) {
            pm_replay_trace(self, next, "accept");
            return;
        }
        PM_ASSERT(action.operation != PM_LR_ERROR);
        trace_action(self, next, kind, action);
        if (self->builds_tree) {
            pm_result_add_node(self->result, kind, token);
        }
        if (self->may_pop && token != PM_NO_TOKEN) {
            PM_WORK_PUSH(self->memory, &self->held, token);
        }
        if (action.operation == PM_LR_SHIFT) {
            push_frame(self, action.target);
        } else {
            reduce(self, token == PM_NO_TOKEN ? next : next + 1, action.target,
                   machine->rules[action.target].length - 1);
        }
        return;
    }
}

void pm_replay_take(pm_replay *self, pm_token_index next) {
    feed(self, next, self->request->tokens->kinds[next], next);
}

void pm_replay_insert(pm_replay *self, pm_token_index next, pm_token_kind kind) {
    if (self->request->trace != NULL) {
        pm_message text = {0};
        pm_message_add(&text, "insert ");
        add_symbol_name(self, kind, &text);
        pm_replay_trace(self, next, text.text);
    }
    feed(self, next, kind, PM_NO_TOKEN);
}

void pm_replay_reduce_forced(pm_replay *self, pm_token_index next) {
    while (is_running(self) && pm_machine_forced_rule(self->machine, top_frame(self).state) != 0) {
        reduce_unfused(self, next, pm_machine_forced_rule(self->machine, top_frame(self).state));
    }
}

void pm_replay_pop_to(pm_replay *self, pm_token_index next, uint32_t depth) {
    /* A pm_stack has made its forced reductions already. */
    pm_replay_reduce_forced(self, next);
    if (!is_running(self)) {
        return;
    }
    for (; self->frames.count > depth; self->frames.count--) {
        pm_replay_trace(self, next, "pop");
    }
    const pm_replay_frame top = top_frame(self);
    for (uint32_t i = top.held_end; i < self->held.count; i++) {
        pm_result_add_edit(self->result, PM_EDIT_POP, self->held.items[i], 0);
    }
    self->held.count = top.held_end;
    self->result->tree.count = top.tree_end;
}

void pm_replay_abandon(pm_replay *self) {
    if (self->builds_tree) {
        const pm_lr_machine *machine = self->machine;
        pm_result_add_node(self->result, machine->rule_symbols[machine->rules[0].right], 0);
    }
}
