/* LR stacks as values. Equal stacks have equal numbers and share their frames, so a search can
 * copy, compare and remember them in constant time.
 *
 * A stack is taken as it stands after a shift, with just those reductions made that leave no
 * choice. Nothing that depends on the next token has happened yet, so every layout of a table has
 * the same stacks. */
#ifndef PM_RUNTIME_STACK_STORE_H
#define PM_RUNTIME_STACK_STORE_H

#include "runtime/lr/lr_machine.h"
#include "runtime/recovery/shared/triple_map.h"

typedef uint32_t pm_stack;

enum {
    PM_NO_STACK,
    PM_START_STACK
};

enum {
    /* A long walk leaves its outcome at every so many frames, so that it is never made again. */
    PM_MEMO_STRIDE = 16,
    PM_NEAR_FRAMES = 3
};

typedef struct pm_stack_frame {
    pm_stack below;
    pm_lr_state state;
    uint32_t depth; /* 1 for the start */
    /* The first frames that were put on it. Most have no more, and so need no look-up. */
    pm_stack above[PM_NEAR_FRAMES];
} pm_stack_frame;

/* What can be remembered about a stack and one more number. */
typedef enum pm_stack_topic {
    PM_TOPIC_PUSH,
    PM_TOPIC_EXIT_COST,
    PM_TOPIC_EXIT_GUIDE,
    PM_TOPIC_ROUTE_GUIDE,
    PM_TOPIC_ROUTE_LENGTH,
    PM_TOPIC_NO_ANCHOR,
    PM_TOPIC_NO_RESUME_POINT,
    PM_TOPIC_REDUCTIONS /* and one topic after it for each lookahead */
} pm_stack_topic;

typedef struct pm_stack_store {
    const pm_lr_machine *machine;
    pm_work_memory *memory;
    uint64_t steps; /* tokens tried on a stack: the unit of every budget */
    uint64_t steps_at_sweep;
    PM_WORK_LIST(pm_stack_frame) frames;
    pm_triple_map facts;
    struct pm_recent_step *recent;
    PM_WORK_LIST(pm_triple) unfinished;
} pm_stack_store;

/* Check the memory before using the store. */
void pm_stack_store_init(pm_stack_store *self, const pm_lr_machine *machine,
                         pm_work_memory *memory);
void pm_stack_store_release(pm_stack_store *self);
/* Once enough has piled up, forgets all but one stack. Returns that stack's number from now on. */
pm_stack pm_stack_store_sweep(pm_stack_store *self, pm_stack kept);

/* The stack after the token, or PM_NO_STACK if it cannot follow or memory failed. Accepting end of
 * file gives PM_START_STACK. Takes amortised constant time, however far the token reduces. */
pm_stack pm_stack_after(pm_stack_store *self, pm_stack stack, pm_token_kind kind);

static inline pm_stack_frame pm_stack_top(const pm_stack_store *self, pm_stack stack) {
    return self->frames.items[stack];
}

static inline pm_stack pm_stack_pop(const pm_stack_store *self, pm_stack stack, uint32_t count) {
    for (; count > 0; count--) {
        stack = self->frames.items[stack].below;
    }
    return stack;
}

static inline uint32_t pm_stack_recall(const pm_stack_store *self, pm_stack stack,
                                       pm_stack_topic topic, uint32_t detail) {
    return pm_triple_map_get(&self->facts, (pm_triple){stack, topic, detail});
}

static inline void pm_stack_remember(pm_stack_store *self, pm_stack stack, pm_stack_topic topic,
                                     uint32_t detail, uint32_t value) {
    pm_triple_map_put(&self->facts, self->memory, (pm_triple){stack, topic, detail}, value);
}

/* The rule of a state that can do nothing but reduce by it, or 0. */
static inline pm_rule_id pm_machine_forced_rule(const pm_lr_machine *machine, pm_lr_state state) {
    const uint32_t first = machine->kernel_starts[state];
    const pm_lr_item item = machine->kernel_items[first];
    const bool is_forced = machine->kernel_starts[state + 1] == first + 1 &&
                           item.dot == machine->rules[item.rule].length;
    return is_forced ? item.rule : 0;
}

/* The action on a symbol that the state shifts, as a fused table would have it. */
static inline pm_lr_action pm_machine_fused_shift(const pm_lr_machine *machine, pm_lr_state state,
                                                  pm_symbol_id symbol) {
    const pm_lr_action action = machine->action(machine, state, symbol);
    const pm_rule_id rule =
        action.operation == PM_LR_SHIFT ? pm_machine_forced_rule(machine, action.target) : 0;
    return rule == 0 ? action : (pm_lr_action){PM_LR_SHIFT_REDUCE, rule};
}

static inline pm_token_kind pm_machine_eof(const pm_lr_machine *machine) {
    return (pm_token_kind)(machine->terminal_count - 1);
}

/* Whether some text scans as this token, so that a repair may insert it. */
static inline bool pm_machine_can_insert(const pm_lr_machine *machine, pm_symbol_id kind) {
    return kind != 0 && kind < pm_machine_eof(machine) && kind != machine->error_terminal &&
           machine->shortest_lengths[kind] != PM_UNDERIVABLE;
}

#endif
