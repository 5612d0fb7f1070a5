/* Stacks are hash-consed: they form a tree of frames, in which a state is pushed on a given
 * stack only once. Recent steps are cached, and a long chain of reductions records its outcome
 * every PM_MEMO_STRIDE frames, so that trying many tokens on a deep stack stays cheap. */
#include "runtime/recovery/shared/stack_store.h"

enum {
    RECENT_STEPS = 4096,
    STEPS_BETWEEN_SWEEPS = 1 << 20,
    SHIFTED = 0 /* in place of a lookahead; `none` is never one */
};

typedef struct pm_recent_step {
    pm_stack from;
    pm_stack to;
    pm_token_kind kind;
} recent_step;

static pm_stack with_state(pm_stack_store *self, pm_stack below, pm_lr_state state) {
    const pm_stack *above = self->frames.items[below].above;
    uint32_t used = 0;
    for (; used < PM_NEAR_FRAMES && above[used] != PM_NO_STACK; used++) {
        if (self->frames.items[above[used]].state == state) {
            return above[used];
        }
    }
    const pm_stack known =
        used < PM_NEAR_FRAMES ? PM_ABSENT : pm_stack_recall(self, below, PM_TOPIC_PUSH, state);
    if (known != PM_ABSENT) {
        return known;
    }
    const pm_stack stack = self->frames.count;
    const pm_stack_frame frame = {below, state, pm_stack_top(self, below).depth + 1, {0}};
    PM_WORK_PUSH(self->memory, &self->frames, frame);
    if (self->memory->has_failed) {
        return PM_NO_STACK;
    }
    if (used < PM_NEAR_FRAMES) {
        self->frames.items[below].above[used] = stack;
    } else {
        pm_stack_remember(self, below, PM_TOPIC_PUSH, state, stack);
    }
    return stack;
}

void pm_stack_store_init(pm_stack_store *self, const pm_lr_machine *machine,
                         pm_work_memory *memory) {
    *self = (pm_stack_store){.machine = machine, .memory = memory};
    self->recent = pm_work_new(memory, RECENT_STEPS, sizeof(recent_step));
    PM_WORK_PUSH(memory, &self->frames, (pm_stack_frame){0});
    if (!memory->has_failed) {
        with_state(self, PM_NO_STACK, 0);
    }
}

void pm_stack_store_release(pm_stack_store *self) {
    pm_work_free(self->memory, self->frames.items);
    pm_work_free(self->memory, self->recent);
    pm_work_free(self->memory, self->unfinished.items);
    pm_triple_map_release(&self->facts, self->memory);
}

pm_stack pm_stack_store_sweep(pm_stack_store *self, pm_stack kept) {
    /* Sweeping loses all that is memoised about the stack, so a deeper one waits longer. The
     * wait is counted in steps, as the number of frames differs between layouts. */
    const uint32_t depth = pm_stack_top(self, kept).depth;
    const uint64_t wait =
        STEPS_BETWEEN_SWEEPS + (uint64_t)depth * self->machine->terminal_count * 4;
    if (depth == 0 || self->steps - self->steps_at_sweep < wait) {
        return kept;
    }
    pm_lr_state *states = pm_work_new(self->memory, depth, sizeof *states);
    if (states == NULL) {
        return kept;
    }
    for (uint32_t level = depth; level-- > 0; kept = pm_stack_pop(self, kept, 1)) {
        states[level] = pm_stack_top(self, kept).state;
    }
    self->steps_at_sweep = self->steps;
    self->frames.count = 1;
    self->frames.items[0] = (pm_stack_frame){0};
    pm_triple_map_release(&self->facts, self->memory);
    memset(self->recent, 0, RECENT_STEPS * sizeof(recent_step));
    for (uint32_t level = 0; level < depth; level++) {
        kept = with_state(self, kept, states[level]);
    }
    pm_work_free(self->memory, states);
    return kept;
}

/* A parser in the middle of a step: `symbol` is about to be pushed on `base`. */
typedef struct step_in_progress {
    pm_stack base;
    pm_symbol_id symbol;
    pm_token_kind lookahead;
    pm_stack outcome; /* PM_ABSENT until it is known */
} step_in_progress;

/* The last symbol of the rule has no frame yet. */
static void complete_rule(const pm_stack_store *self, step_in_progress *step, pm_rule_id id) {
    const pm_lr_rule *rule = &self->machine->rules[id];
    step->base = pm_stack_pop(self, step->base, rule->length - 1);
    step->symbol = rule->left;
}

/* Acts in a state on top of the base. Most are popped at once, and never get a frame. */
static void act_in(pm_stack_store *self, step_in_progress *step, pm_lr_state state) {
    if (step->lookahead == SHIFTED) {
        step->outcome = with_state(self, step->base, state);
        return;
    }
    const pm_lr_machine *machine = self->machine;
    const pm_lr_action action = machine->action(machine, state, step->lookahead);
    if (action.operation == PM_LR_ERROR || action.operation == PM_LR_ACCEPT) {
        step->outcome = action.operation == PM_LR_ERROR ? PM_NO_STACK : PM_START_STACK;
    } else if (action.operation != PM_LR_REDUCE) {
        step->base = with_state(self, step->base, state);
        step->symbol = step->lookahead;
        step->lookahead = SHIFTED;
    } else if (machine->rules[action.target].length == 0) {
        step->base = with_state(self, step->base, state);
        step->symbol = machine->rules[action.target].left;
    } else {
        complete_rule(self, step, action.target);
    }
}

static pm_stack take_step(pm_stack_store *self, pm_stack stack, pm_token_kind kind) {
    const pm_stack_frame top = pm_stack_top(self, stack);
    step_in_progress step = {top.below, 0, kind, PM_ABSENT};
    uint32_t band = top.depth / PM_MEMO_STRIDE;
    self->unfinished.count = 0;
    act_in(self, &step, top.state);
    while (step.outcome == PM_ABSENT && !self->memory->has_failed) {
        const pm_stack_frame base = pm_stack_top(self, step.base);
        if (base.depth / PM_MEMO_STRIDE + 1 < band) {
            band = base.depth / PM_MEMO_STRIDE + 1;
            const pm_triple key = {step.base, (uint32_t)PM_TOPIC_REDUCTIONS + step.lookahead,
                                   step.symbol};
            step.outcome = pm_triple_map_get(&self->facts, key);
            PM_WORK_PUSH(self->memory, &self->unfinished, key);
            continue;
        }
        const pm_lr_action shift = pm_machine_fused_shift(self->machine, base.state, step.symbol);
        if (shift.operation == PM_LR_SHIFT_REDUCE) {
            complete_rule(self, &step, shift.target);
        } else {
            act_in(self, &step, shift.target);
        }
    }
    if (self->memory->has_failed) {
        return PM_NO_STACK;
    }
    for (uint32_t i = 0; i < self->unfinished.count; i++) {
        pm_triple_map_put(&self->facts, self->memory, self->unfinished.items[i], step.outcome);
    }
    return step.outcome;
}

pm_stack pm_stack_after(pm_stack_store *self, pm_stack stack, pm_token_kind kind) {
    if (stack == PM_NO_STACK || kind == 0) {
        return PM_NO_STACK;
    }
    self->steps++;
    recent_step *recent = &self->recent[(stack * 67U + kind) % RECENT_STEPS];
    if (recent->from != stack || recent->kind != kind) {
        *recent = (recent_step){stack, take_step(self, stack, kind), kind};
    }
    return recent->to;
}
