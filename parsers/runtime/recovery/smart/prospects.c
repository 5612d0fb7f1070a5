#include "runtime/recovery/smart/prospects.h"

#include "runtime/recovery/smart/slips.h"

enum {
    TOPIC_OPENINGS,
    TOPIC_REACH,
    REACH_STRIDE = 4 /* tokens between two places where a reach is remembered */
};

void pm_prospects_release(pm_prospects *self) {
    pm_work_memory *memory = &self->parser->memory;
    pm_triple_map_release(&self->known, memory);
    pm_work_free(memory, self->openings.items);
    pm_work_free(memory, self->passed.items);
}

uint32_t pm_prospects_openings(pm_prospects *self, pm_stack stack, bool is_far) {
    pm_careful_parser *parser = self->parser;
    const pm_triple key = {TOPIC_OPENINGS, stack, is_far};
    const uint32_t known = pm_triple_map_get(&self->known, key);
    if (known != PM_ABSENT) {
        return known;
    }
    const uint32_t first = self->openings.count;
    for (pm_token_kind kind = 1; kind < pm_machine_eof(parser->machine); kind++) {
        const bool is_tried = pm_machine_can_insert(parser->machine, kind) &&
                              (!is_far || pm_slip_may_show_late(parser->request->vocabulary, kind));
        const pm_stack after =
            is_tried ? pm_stack_after(&parser->stacks, stack, kind) : PM_NO_STACK;
        if (after != PM_NO_STACK) {
            PM_WORK_PUSH(&parser->memory, &self->openings, (pm_opening){kind, after});
        }
    }
    PM_WORK_PUSH(&parser->memory, &self->openings, (pm_opening){0, PM_NO_STACK});
    pm_triple_map_put(&self->known, &parser->memory, key, first);
    return first;
}

static pm_token_index walk(pm_prospects *self, pm_stack stack, pm_token_index next) {
    pm_careful_parser *parser = self->parser;
    for (; next < self->horizon; next++) {
        if (pm_prospects_unchanged(self, stack, next)) {
            return parser->next;
        }
        const pm_stack after =
            pm_stack_after(&parser->stacks, stack, pm_careful_kind(parser, next));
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

pm_token_index pm_prospects_reach(pm_prospects *self, pm_stack stack, pm_token_index next) {
    self->passed.count = 0;
    const pm_token_index reach = walk(self, stack, next);
    for (uint32_t i = 0; i < self->passed.count; i++) {
        pm_triple_map_put(&self->known, &self->parser->memory, self->passed.items[i], reach);
    }
    return reach;
}
