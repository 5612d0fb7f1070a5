/* Parses again up to k - 1 tokens before the place of failure, where every decision is still sure
 * to have been right, and from there on follows all rules that lookahead would choose between. */
#include "runtime/ll/ll_machine.h"

#include "runtime/common/work_memory.h"

/* Stacks share their lower cells, and are known by their top cell. */
typedef struct cell {
    pm_symbol_id symbol;
    uint32_t below;
} cell;

typedef pm_work_numbers stack_list;

typedef struct search {
    const pm_ll_machine *machine;
    pm_work_memory memory;
    PM_WORK_LIST(cell) cells;
    stack_list pending;
} search;

/* Returns the new top; or, when memory has run out, the old one. */
static uint32_t push_symbol(search *self, uint32_t top, pm_symbol_id symbol) {
    PM_WORK_PUSH(&self->memory, &self->cells, (cell){symbol, top});
    return self->memory.has_failed ? top : self->cells.count - 1;
}

static uint32_t push_rule(search *self, uint32_t top, uint32_t rule) {
    const pm_ll_machine *machine = self->machine;
    for (uint32_t i = machine->rule_start(rule); i < machine->rule_start(rule + 1); i++) {
        if (machine->rule_symbol(i) < machine->symbol_count) {
            top = push_symbol(self, top, machine->rule_symbol(i));
        }
    }
    return top;
}

static void add_stack(search *self, stack_list *list, uint32_t top) {
    PM_WORK_PUSH(&self->memory, list, top);
}

/* Leaves one stack, whose top is the last cell, as it is right after the token before `stop`. */
static void parse_up_to(search *self, pm_ll_cursor at, pm_ll_cursor stop) {
    const pm_ll_machine *machine = self->machine;
    push_symbol(self, push_symbol(self, 0, machine->terminal_count - 1), machine->start);
    while (at != stop && !self->memory.has_failed) {
        const cell top = self->cells.items[--self->cells.count];
        if (top.symbol < machine->terminal_count) {
            PM_ASSERT(top.symbol == *at);
            at++;
            continue;
        }
        const uint32_t entry = machine->entry(top.symbol, *at);
        push_rule(self, top.below,
                  entry < machine->rule_count
                      ? entry
                      : pm_ll_look_ahead(machine->lookahead, entry - machine->rule_count, at));
    }
}

/* Fills `after` with every stack that one of those `before` can become by reading the token. */
static void read_token(search *self, const stack_list *before, pm_token_kind token,
                       stack_list *after) {
    const pm_ll_machine *machine = self->machine;
    after->count = 0;
    for (uint32_t i = 0; i < before->count; i++) {
        add_stack(self, &self->pending, before->items[i]);
    }
    while (self->pending.count > 0 && self->cells.items != NULL && !self->memory.has_failed) {
        const cell top = self->cells.items[self->pending.items[--self->pending.count]];
        if (top.symbol < machine->terminal_count) {
            if (top.symbol == token) {
                add_stack(self, after, top.below);
            }
            continue;
        }
        const uint32_t entry = machine->entry(top.symbol, token);
        if (entry >= machine->rule_count) {
            const uint32_t *decision = machine->lookahead + (entry - machine->rule_count);
            for (uint32_t i = 0; i < decision[1]; i++) {
                const uint32_t rule = decision[PM_LL_DECISION_HEAD + 2 * i + 1];
                add_stack(self, &self->pending, push_rule(self, top.below, rule));
            }
        } else if (entry != 0) {
            add_stack(self, &self->pending, push_rule(self, top.below, entry));
        }
    }
}

static void say_expected(search *self, const pm_vocabulary *vocabulary, const stack_list *stacks,
                         stack_list *scratch, pm_message *message) {
    const pm_ll_machine *machine = self->machine;
    pm_token_kind *kinds = pm_work_new(&self->memory, machine->terminal_count, sizeof *kinds);
    if (kinds == NULL) {
        return;
    }
    const uint32_t cell_count = self->cells.count;
    uint32_t count = 0;
    for (uint32_t token = 0; token < machine->terminal_count; token++) {
        read_token(self, stacks, (pm_token_kind)token, scratch);
        self->cells.count = cell_count;
        if (scratch->count > 0 && machine->is_scannable[token]) {
            kinds[count++] = (pm_token_kind)token;
        }
    }
    pm_ll_add_expected(message, vocabulary, kinds, count);
    pm_work_free(&self->memory, kinds);
}

pm_token_index pm_ll_locate_error(const pm_ll_machine *machine, const pm_request *request,
                                  pm_result *result, pm_token_index noticed, pm_message *message) {
    const pm_token_kind *kinds = request->tokens->kinds;
    search self = {.machine = machine, .memory = {result->allocator, result->out_of_memory}};
    stack_list stacks = {0};
    stack_list next = {0};
    pm_token_index token = noticed < machine->k ? 0 : noticed - (machine->k - 1);
    parse_up_to(&self, kinds, kinds + token);
    add_stack(&self, &stacks, self.cells.count - 1);
    for (; token + 1 < request->tokens->count; token++) {
        read_token(&self, &stacks, kinds[token], &next);
        if (next.count == 0) {
            break;
        }
        const stack_list spent = stacks;
        stacks = next;
        next = spent;
    }
    say_expected(&self, request->vocabulary, &stacks, &next, message);
    pm_work_free(&self.memory, self.cells.items);
    pm_work_free(&self.memory, self.pending.items);
    pm_work_free(&self.memory, stacks.items);
    pm_work_free(&self.memory, next.items);
    result->out_of_memory = self.memory.has_failed;
    return result->out_of_memory ? noticed : token;
}
