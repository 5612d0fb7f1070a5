#include "runtime/recovery/shared/recovery_parser.h"

static bool has_failed(const pm_recovery_parser *self) {
    return self->memory.has_failed || self->result->out_of_memory;
}

/* Lets the replay catch up with the token, and makes that the next. */
static void settle(pm_recovery_parser *self, pm_token_index token) {
    PM_ASSERT(self->settled <= token);
    for (; self->settled < token; self->settled++) {
        pm_replay_take(&self->replay, self->settled);
    }
    self->next = token;
}

/* Takes tokens until one does not fit or `end` is next. */
static void advance(pm_recovery_parser *self, pm_token_index end) {
    for (; self->next < end; self->next++) {
        const pm_stack stack = pm_stack_after(&self->stacks, pm_recovery_stack(self),
                                              pm_recovery_kind(self, self->next));
        if (stack == PM_NO_STACK) {
            return;
        }
        self->trail[self->next + 1] = stack;
    }
}

static void run(pm_recovery_parser *self, const pm_recovery_plan *plan) {
    const pm_token_index end = self->request->tokens->count;
    self->trail[0] = PM_START_STACK;
    while (!self->is_over && !has_failed(self)) {
        self->trail[self->next] = pm_stack_store_sweep(&self->stacks, pm_recovery_stack(self));
        advance(self, end);
        if (self->next == end) {
            settle(self, end);
            return;
        }
        if (!has_failed(self)) {
            const uint64_t steps_before = self->stacks.steps;
            plan->handle(self, plan->context);
            if (plan->stops) {
                self->result->tree.count = 0;
                return;
            }
            self->result->search_steps += self->stacks.steps - steps_before;
        }
    }
}

pm_verdict pm_recovery_parse(const pm_lr_machine *machine, const pm_request *request,
                             pm_result *result, pm_recovery_plan plan) {
    pm_recovery_parser self = {.machine = machine,
                               .request = request,
                               .result = result,
                               .memory = {result->allocator, false}};
    self.replay = (pm_replay){.machine = machine,
                              .request = request,
                              .result = result,
                              .memory = &self.memory,
                              .builds_tree = request->build_tree,
                              .may_pop = plan.may_pop};
    pm_replay_start(&self.replay);
    pm_stack_store_init(&self.stacks, machine, &self.memory);
    self.trail = pm_work_new(&self.memory, (size_t)request->tokens->count + 1, sizeof(pm_stack));
    if (self.trail != NULL) {
        run(&self, &plan);
    }
    pm_work_free(&self.memory, self.trail);
    pm_stack_store_release(&self.stacks);
    pm_replay_release(&self.replay);
    result->out_of_memory = has_failed(&self);
    return pm_result_verdict(result);
}

static bool is_suppressed(const pm_recovery_parser *self) {
    return self->result->errors.count > 0 &&
           (uint64_t)self->next - self->settled + self->head_start < self->request->error_distance;
}

void pm_recovery_heed_yyerrok(pm_recovery_parser *self) {
    if (self->machine->ends_recovery == NULL) {
        return;
    }
    const uint32_t accepted = self->next - self->settled;
    settle(self, self->next);
    pm_replay_reduce_forced(&self->replay, self->next);
    self->head_start = self->replay.has_ended_recovery ? UINT32_MAX : accepted;
    self->replay.has_ended_recovery = false;
}

void pm_recovery_report(pm_recovery_parser *self, pm_token_index from, pm_offset offset,
                        const char *message) {
    const pm_token_index noticed = self->next;
    const bool is_silent = is_suppressed(self);
    if (!is_silent) {
        pm_result_add_error(self->result, noticed, offset, message);
    }
    settle(self, from);
    if (self->request->trace != NULL) {
        pm_message text = {0};
        pm_message_add(&text, "error");
        if (from < noticed) {
            pm_message_add(&text, ", noticed ");
            pm_message_add_number(&text, noticed - from);
            pm_message_add(&text, noticed - from == 1 ? " token later" : " tokens later");
        }
        pm_message_add(&text, is_silent ? ", not reported: " : ": ");
        pm_message_add(&text, message);
        pm_replay_trace(&self->replay, from, text.text);
    }
}

static void add_expected(pm_recovery_parser *self, pm_message *out) {
    const pm_lr_machine *machine = self->machine;
    PM_WORK_LIST(pm_token_kind) expected = {0};
    for (pm_token_kind kind = 1; kind <= pm_machine_eof(machine); kind++) {
        if ((pm_machine_can_insert(machine, kind) || kind == pm_machine_eof(machine)) &&
            pm_stack_after(&self->stacks, pm_recovery_stack(self), kind) != PM_NO_STACK) {
            PM_WORK_PUSH(&self->memory, &expected, kind);
        }
    }
    pm_message_add_choices(out, self->request->vocabulary, expected.items, expected.count);
    pm_message_add(out, expected.count > 0 ? " expected" : "no token can follow here");
    pm_work_free(&self->memory, expected.items);
}

void pm_recovery_report_expected(pm_recovery_parser *self) {
    pm_message message = {0};
    const bool is_read = !is_suppressed(self) && !pm_errors_full(&self->result->errors);
    if (is_read || self->request->trace != NULL) {
        /* Composing the message must not count as search, or the steps would depend on whether
         * it is shown. */
        const uint64_t steps = self->stacks.steps;
        add_expected(self, &message);
        self->stacks.steps = steps;
    }
    pm_recovery_report(self, self->next, self->request->tokens->offsets[self->next], message.text);
}

void pm_recovery_assume(pm_recovery_parser *self, pm_token_kind kind) {
    self->trail[self->next] = pm_stack_after(&self->stacks, pm_recovery_stack(self), kind);
    PM_ASSERT(pm_recovery_stack(self) != PM_NO_STACK || has_failed(self));
    pm_replay_insert(&self->replay, self->next, kind);
}

void pm_recovery_edit(pm_recovery_parser *self, pm_edit edit) {
    advance(self, edit.token);
    if (has_failed(self)) {
        return;
    }
    PM_ASSERT(edit.token <= self->next);
    settle(self, edit.token);
    pm_result_add_edit(self->result, edit.kind, edit.token, edit.inserted);
    if (edit.kind == PM_EDIT_INSERT) {
        pm_recovery_assume(self, edit.inserted);
        return;
    }
    pm_replay_trace(&self->replay, self->next, "delete");
    self->trail[self->next + 1] = pm_recovery_stack(self);
    self->settled = ++self->next;
}

void pm_recovery_pop_to(pm_recovery_parser *self, pm_stack stack) {
    self->trail[self->next] = stack;
    pm_replay_pop_to(&self->replay, self->next, pm_stack_top(&self->stacks, stack).depth);
}

void pm_recovery_give_up(pm_recovery_parser *self) {
    for (pm_token_index token = self->next; token < pm_recovery_last_token(self); token++) {
        pm_recovery_edit(self, (pm_edit){PM_EDIT_DELETE, token, 0});
    }
    pm_replay_trace(&self->replay, self->next, "give up");
    pm_replay_abandon(&self->replay);
    self->is_over = true;
}
