#include "runtime/ll/ll_race_memory.h"

enum {
    FIRST_VISIT_CAPACITY = 256,
    LEAST_KEPT_TOKENS = 4 /* a shorter call is as quickly read again */
};

typedef struct pm_ll_visit {
    uint32_t stamp;
    uint32_t first;
    uint32_t second;
    uint32_t value;
} visit;

/* ---- The heap ---- */

static bool precedes(pm_ll_thread one, pm_ll_thread other) {
    return one.token != other.token ? one.token < other.token : one.rival < other.rival;
}

void pm_ll_wait(pm_ll_race_memory *self, pm_ll_thread thread) {
    uint32_t at = self->waiting.count;
    PM_WORK_PUSH(&self->memory, &self->waiting, thread);
    if (at == self->waiting.count) {
        return;
    }
    pm_ll_thread *heap = self->waiting.items;
    for (; at > 0 && precedes(thread, heap[(at - 1) / 2]); at = (at - 1) / 2) {
        heap[at] = heap[(at - 1) / 2];
    }
    heap[at] = thread;
}

pm_ll_thread pm_ll_take_waiting(pm_ll_race_memory *self) {
    PM_ASSERT(self->waiting.count > 0);
    pm_ll_thread *heap = self->waiting.items;
    const pm_ll_thread first = heap[0];
    const uint32_t count = --self->waiting.count;
    const pm_ll_thread moved = heap[count];
    size_t at = 0;
    for (size_t child = 1; child < count; child = 2 * at + 1) {
        child += child + 1 < count && precedes(heap[child + 1], heap[child]) ? 1U : 0U;
        if (!precedes(heap[child], moved)) {
            break;
        }
        heap[at] = heap[child];
        at = child;
    }
    heap[at] = moved;
    return first;
}

/* ---- Visits ---- */

void pm_ll_forget_visits(pm_ll_race_memory *self) {
    self->visit_count = 0;
    if (++self->stamp == 0) {
        memset(self->visits, 0, self->visit_capacity * sizeof *self->visits);
        self->stamp = 1;
    }
}

static visit *slot_for(const pm_ll_race_memory *self, uint32_t first, uint32_t second) {
    const uint32_t mask = self->visit_capacity - 1;
    const uint64_t hash = ((uint64_t)second << 32 | first) * 0x9E3779B97F4A7C15U;
    for (uint32_t at = (uint32_t)(hash >> 32) & mask;; at = (at + 1) & mask) {
        visit *slot = &self->visits[at];
        if (slot->stamp != self->stamp || (slot->first == first && slot->second == second)) {
            return slot;
        }
    }
}

static bool grow_visits(pm_ll_race_memory *self) {
    visit *old = self->visits;
    const uint32_t old_capacity = self->visit_capacity;
    const size_t capacity = old_capacity == 0 ? FIRST_VISIT_CAPACITY : (size_t)old_capacity * 2;
    visit *grown = capacity > UINT32_MAX ? NULL : pm_work_new(&self->memory, capacity, sizeof *old);
    if (grown == NULL) {
        self->memory.has_failed = true;
        return false;
    }
    self->visits = grown;
    self->visit_capacity = (uint32_t)capacity;
    for (uint32_t i = 0; i < old_capacity; i++) {
        if (old[i].stamp == self->stamp) {
            *slot_for(self, old[i].first, old[i].second) = old[i];
        }
    }
    pm_work_free(&self->memory, old);
    return true;
}

uint32_t pm_ll_visit(pm_ll_race_memory *self, uint32_t first, uint32_t second, uint32_t value) {
    PM_ASSERT(self->stamp != 0);
    if (self->visit_count >= self->visit_capacity / 4 && !grow_visits(self)) {
        return PM_ABSENT;
    }
    visit *slot = slot_for(self, first, second);
    if (slot->stamp == self->stamp) {
        return slot->value;
    }
    *slot = (visit){self->stamp, first, second, value};
    self->visit_count++;
    return PM_ABSENT;
}

/* ---- Finished calls ---- */

void pm_ll_add_end(pm_ll_race_memory *self, uint32_t call, pm_token_index token) {
    const uint32_t index = self->ends.count;
    PM_WORK_PUSH(&self->memory, &self->ends, (pm_ll_end){token, self->calls.items[call].ends});
    if (index < self->ends.count) {
        self->calls.items[call].ends = index;
    }
}

void pm_ll_recall(pm_ll_race_memory *self, uint32_t call) {
    pm_ll_call *made = &self->calls.items[call];
    if (made->start >= self->finished_before) {
        return;
    }
    const uint32_t at =
        pm_triple_map_get(&self->finished, (pm_triple){made->entry, made->start, 0});
    if (at == PM_ABSENT) {
        return;
    }
    made->is_recalled = true;
    made->furthest = self->summaries.items[at];
    for (const uint32_t *end = &self->summaries.items[at + 1]; *end != PM_ABSENT; end++) {
        pm_ll_add_end(self, call, *end);
    }
}

static void mark_open(const pm_ll_race_memory *self, const pm_ll_threads *threads) {
    for (uint32_t i = 0; i < threads->count; i++) {
        if (threads->items[i].rival == PM_LL_SHARED) {
            self->calls.items[threads->items[i].frame].furthest = PM_LL_STILL_OPEN;
        }
    }
}

/* A call has got as far as any that it made. Callers mostly come first, so few passes are needed.
 */
static uint64_t pass_furthest_up(const pm_ll_race_memory *self) {
    uint64_t steps = 0;
    for (bool has_changed = true; has_changed; steps += self->callers.count / 8) {
        has_changed = false;
        for (uint32_t i = self->callers.count; i-- > 0;) {
            const pm_ll_caller *caller = &self->callers.items[i];
            if (caller->resumed.rival != PM_LL_SHARED) {
                continue;
            }
            pm_ll_call *outer = &self->calls.items[caller->resumed.frame];
            const pm_token_index furthest = self->calls.items[caller->call].furthest;
            if (furthest > outer->furthest) {
                outer->furthest = furthest;
                has_changed = true;
            }
        }
    }
    return steps;
}

static void keep(pm_ll_race_memory *self, const pm_ll_call *call) {
    const uint32_t at = self->summaries.count;
    PM_WORK_PUSH(&self->memory, &self->summaries, call->furthest);
    for (uint32_t end = call->ends; end != PM_ABSENT; end = self->ends.items[end].next) {
        PM_WORK_PUSH(&self->memory, &self->summaries, self->ends.items[end].token);
    }
    PM_WORK_PUSH(&self->memory, &self->summaries, PM_ABSENT);
    pm_triple_map_put(&self->finished, &self->memory, (pm_triple){call->entry, call->start, 0}, at);
    if (call->start >= self->finished_before) {
        self->finished_before = call->start + 1;
    }
}

uint64_t pm_ll_keep_finished(pm_ll_race_memory *self) {
    if (self->calls.count == 0) {
        return 0;
    }
    mark_open(self, &self->shifted);
    mark_open(self, &self->waiting);
    const uint64_t steps = pass_furthest_up(self);
    for (uint32_t i = 0; i < self->calls.count; i++) {
        const pm_ll_call *call = &self->calls.items[i];
        if (!call->is_recalled && call->furthest != PM_LL_STILL_OPEN &&
            call->furthest - call->start >= LEAST_KEPT_TOKENS) {
            keep(self, call);
        }
    }
    return steps;
}

void pm_ll_race_memory_clear(pm_ll_race_memory *self, pm_token_index token) {
    self->ready.count = self->shifted.count = self->waiting.count = 0;
    self->calls.count = self->callers.count = self->ends.count = 0;
    if (token >= self->finished_before && self->summaries.count > 0) {
        pm_triple_map_release(&self->finished, &self->memory);
        self->summaries.count = 0;
    }
}

void pm_ll_race_memory_release(pm_ll_race_memory *self) {
    void *const blocks[] = {self->ready.items, self->shifted.items,  self->waiting.items,
                            self->calls.items, self->callers.items,  self->ends.items,
                            self->visits,      self->summaries.items};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++) {
        pm_work_free(&self->memory, blocks[i]);
    }
    pm_triple_map_release(&self->finished, &self->memory);
}
