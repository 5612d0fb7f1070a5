/* A hash map from three numbers to one. */
#ifndef PM_RUNTIME_TRIPLE_MAP_H
#define PM_RUNTIME_TRIPLE_MAP_H

#include "runtime/common/work_memory.h"

#define PM_ABSENT UINT32_MAX

typedef struct pm_triple {
    uint32_t first;
    uint32_t second;
    uint32_t third;
} pm_triple;

/* Start from a zeroed one. */
typedef struct pm_triple_map {
    struct pm_triple_slot *slots;
    uint32_t count;
    uint32_t capacity; /* 0 or a power of two */
} pm_triple_map;

/* The value, or PM_ABSENT. */
uint32_t pm_triple_map_get(const pm_triple_map *self, pm_triple key);
/* The value must not be PM_ABSENT. Does nothing if memory fails. */
void pm_triple_map_put(pm_triple_map *self, pm_work_memory *memory, pm_triple key, uint32_t value);
/* Leaves an empty map. */
void pm_triple_map_release(pm_triple_map *self, pm_work_memory *memory);

#endif
