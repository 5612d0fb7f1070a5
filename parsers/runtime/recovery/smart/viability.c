#include "runtime/recovery/smart/viability.h"

#include "runtime/recovery/smart/error_model.h"

enum {
    TOPIC_CONTINUATIONS,
    TOPIC_REACH,
    REACH_STRIDE = 4 /* tokens between two places where a reach is remembered */
};

void pm_viability_release(pm_viability *self) {
    pm_work_memory *memory = &self->parser->memory;
    pm_triple_map_release(&self->known, memory);
    pm_work_free(memory, self->continuations.items);
    pm_work_free(memory, self->passed.items);
}

uint32_t pm_viability_continuations(pm_viability *self, pm_stack stack, bool is_far) {
    pm_recovery_parser *parser = self->parser;
    const pm_triple key = {TOPIC_CONTINUATIONS, stack, is_far};
    const uint32_t known = pm_triple_map_get(&self->known, key);
    if (known != PM_ABSENT) {
        return known;
    }
    const uint32_t first = self->continuations.count;
    for (pm_token_kind kind = 1; kind < pm_machine_eof(parser->machine); kind++) {
        const bool is_tried = pm_machine_can_insert(parser->machine, kind) &&
                              (!is_far || pm_typo_may_show_late(parser->request->vocabulary, kind));
        const pm_stack after =
            is_tried ? pm_stack_after(&parser->stacks, stack, kind) : PM_NO_STACK;
        if (after != PM_NO_STACK) {
            PM_WORK_PUSH(&parser->memory, &self->continuations, (pm_continuation){kind, after});
        }
    }
    PM_WORK_PUSH(&parser->memory, &self->continuations, (pm_continuation){0, PM_NO_STACK});
    pm_triple_map_put(&self->known, &parser->memory, key, first);
    return first;
}

static pm_token_index walk(pm_viability *self, pm_stack stack, pm_token_index next) {
    pm_recovery_parser *parser = self->parser;
    for (; next < self->horizon; next++) {
        if (pm_viability_unchanged(self, stack, next)) {
            return parser->next;
        }
        const pm_stack after =
            pm_stack_after(&parser->stacks, stack, pm_recovery_kind(parser, next));
        if (after == PM_NO_STACK) {
            return next;
        }
        if (next % REACH_STRIDE == 0) {
            const pm_triple key = {TOPIC_REACH, after, next};
            const pm_token_index known = pm_triple_map_get(&self->known, key);
            if (known != PM_ABSENT) {
                return known;
            }
            PM_WORK_PUSH(&parser->memory, &self->passed, key);
        }
        stack = after;
    }
    return self->horizon;
}

pm_token_index pm_viability_reach(pm_viability *self, pm_stack stack, pm_token_index next) {
    self->passed.count = 0;
    const pm_token_index reach = walk(self, stack, next);
    for (uint32_t i = 0; i < self->passed.count; i++) {
        pm_triple_map_put(&self->known, &self->parser->memory, self->passed.items[i], reach);
    }
    return reach;
}
