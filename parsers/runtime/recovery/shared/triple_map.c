#include "runtime/recovery/shared/triple_map.h"

enum {
    FIRST_CAPACITY = 256
};

typedef struct pm_triple_slot {
    pm_triple key;
    uint32_t complement; /* of the value, so that a zeroed slot holds PM_ABSENT */
} map_slot;

static uint32_t hash_of(pm_triple key) {
    uint64_t hash = ((uint64_t)key.first << 32 | key.second) * 0x9E3779B97F4A7C15U;
    hash = (hash ^ hash >> 32 ^ key.third) * 0xD6E8FEB86659FD93U;
    return (uint32_t)(hash >> 32);
}

static map_slot *slot_for(const pm_triple_map *self, pm_triple key) {
    const uint32_t mask = self->capacity - 1;
    for (uint32_t at = hash_of(key) & mask;; at = (at + 1) & mask) {
        map_slot *slot = &self->slots[at];
        if (slot->complement == 0 ||
            (slot->key.first == key.first && slot->key.second == key.second &&
             slot->key.third == key.third)) {
            return slot;
        }
    }
}

static bool grow(pm_triple_map *self, pm_work_memory *memory) {
    const uint32_t capacity = self->capacity == 0 ? FIRST_CAPACITY : self->capacity * 2;
    const pm_triple_map grown = {capacity == 0 ? NULL
                                               : pm_work_new(memory, capacity, sizeof(map_slot)),
                                 self->count, capacity};
    if (grown.slots == NULL) {
        memory->has_failed = true;
        return false;
    }
    for (uint32_t i = 0; i < self->capacity; i++) {
        if (self->slots[i].complement != 0) {
            *slot_for(&grown, self->slots[i].key) = self->slots[i];
        }
    }
    pm_work_free(memory, self->slots);
    *self = grown;
    return true;
}

uint32_t pm_triple_map_get(const pm_triple_map *self, pm_triple key) {
    return self->capacity == 0 ? PM_ABSENT : ~slot_for(self, key)->complement;
}

void pm_triple_map_put(pm_triple_map *self, pm_work_memory *memory, pm_triple key, uint32_t value) {
    PM_ASSERT(value != PM_ABSENT);
    if (self->count >= self->capacity / 2 && !grow(self, memory)) {
        return;
    }
    map_slot *slot = slot_for(self, key);
    self->count += slot->complement == 0 ? 1U : 0U;
    *slot = (map_slot){key, ~value};
}

void pm_triple_map_release(pm_triple_map *self, pm_work_memory *memory) {
    pm_work_free(memory, self->slots);
    *self = (pm_triple_map){0};
}
