/* Working memory whose failure is sticky, so that a search need only check now and then. */
#ifndef PM_RUNTIME_WORK_MEMORY_H
#define PM_RUNTIME_WORK_MEMORY_H

#include "parsemark/backend.h"
#include "runtime/common/hints.h"

typedef struct pm_work_memory {
    pm_allocator allocator;
    bool has_failed;
} pm_work_memory;

/* `count` (at least 1) zeroed items, or NULL. */
static inline void *pm_work_new(pm_work_memory *self, size_t count, size_t item_size) {
    void *block =
        count > SIZE_MAX / item_size ? NULL : pm_resize(&self->allocator, NULL, count * item_size);
    if (block == NULL) {
        self->has_failed = true;
        return NULL;
    }
    return memset(block, 0, count * item_size);
}

static inline void pm_work_free(pm_work_memory *self, void *block) {
    if (block != NULL) {
        pm_resize(&self->allocator, block, 0);
    }
}

/* Returns the items, with room for one more unless memory has failed. */
static inline void *pm_work_grow(pm_work_memory *self, void *items, uint32_t *capacity,
                                 size_t item_size) {
    void *grown = pm_reserve(&self->allocator, items, capacity, (size_t)*capacity + 1, item_size);
    if (grown == NULL) {
        self->has_failed = true;
        return items;
    }
    return grown;
}

/* Start from a zeroed one. */
#define PM_WORK_LIST(type)                                                                         \
    struct {                                                                                       \
        type *items;                                                                               \
        uint32_t count;                                                                            \
        uint32_t capacity;                                                                         \
    }

/* Appends the item, or drops it if memory fails. */
#define PM_WORK_PUSH(memory, list, ...)                                                            \
    do {                                                                                           \
        if ((list)->count == (list)->capacity) {                                                   \
            (list)->items =                                                                        \
                pm_work_grow(memory, (list)->items, &(list)->capacity, sizeof *(list)->items);     \
        }                                                                                          \
        if ((list)->count < (list)->capacity) {                                                    \
            (list)->items[(list)->count] = __VA_ARGS__;                                            \
            (list)->count++;                                                                       \
        }                                                                                          \
    } while (0)

typedef PM_WORK_LIST(uint32_t) pm_work_numbers;
typedef PM_WORK_LIST(pm_edit) pm_edit_list;

#endif
