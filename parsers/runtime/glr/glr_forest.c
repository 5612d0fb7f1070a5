#include "runtime/glr/glr_forest.h"

void pm_forest_release(pm_forest *self) {
    pm_work_memory *memory = &self->effort->memory;
    pm_work_free(memory, self->grafts.items);
    pm_work_free(memory, self->phrases.items);
    pm_work_free(memory, self->contested.items);
    pm_work_free(memory, self->rivals.items);
    pm_triple_map_release(&self->comparisons, memory);
}

void pm_forest_add_rival(pm_forest *self, pm_phrase_id phrase, pm_reading reading) {
    pm_work_memory *memory = &self->effort->memory;
    if (self->rivals.count == 0) {
        PM_WORK_PUSH(memory, &self->rivals, (pm_rival){{0, 0, 0}, 0});
    }
    if (memory->has_failed) {
        return;
    }
    uint32_t *latest = &self->phrases.items[phrase].rival;
    if (*latest == 0) {
        PM_WORK_PUSH(memory, &self->contested, phrase);
    }
    PM_WORK_PUSH(memory, &self->rivals, (pm_rival){reading, *latest});
    *latest = self->rivals.count - 1;
}

void pm_forest_graft(pm_forest *self, pm_phrase_id phrase) {
    PM_WORK_PUSH(&self->effort->memory, &self->grafts, self->flat->count);
    struct {
        pm_node *items;
        uint32_t count;
        uint32_t capacity;
    } nodes = {self->flat->nodes, self->flat->count, self->flat->capacity};
    PM_WORK_PUSH(&self->effort->memory, &nodes, (pm_node){PM_NO_SYMBOL, phrase});
    *self->flat = (pm_tree){nodes.items, nodes.count, nodes.capacity};
}

typedef struct marker {
    pm_phrase_id *numbers; /* per phrase: 0 until it is reached, and in the end its new number */
    pm_work_numbers unvisited;
    pm_work_memory *memory;
} marker;

static void mark(marker *self, pm_phrase_id phrase) {
    if (phrase != 0 && self->numbers[phrase] == 0) {
        self->numbers[phrase] = 1;
        PM_WORK_PUSH(self->memory, &self->unvisited, phrase);
    }
}

static void mark_reachable(const pm_forest *self, marker *marks) {
    while (marks->unvisited.count > 0) {
        const pm_phrase *phrase =
            &self->phrases.items[marks->unvisited.items[--marks->unvisited.count]];
        mark(marks, phrase->rival);
        if (pm_reading_has_parts(phrase->reading)) {
            mark(marks, phrase->reading.head);
            mark(marks, phrase->reading.tail);
        }
    }
}

static void compact(pm_forest *self, pm_phrase_id *numbers) {
    pm_phrase *phrases = self->phrases.items;
    uint32_t count = 1;
    for (pm_phrase_id id = 1; id < self->phrases.count; id++) {
        if (numbers[id] != 0) {
            phrases[count] = phrases[id];
            numbers[id] = count++;
        }
    }
    self->phrases.count = count;
    for (pm_phrase *phrase = phrases + 1; phrase < phrases + count; phrase++) {
        phrase->rival = numbers[phrase->rival];
        if (pm_reading_has_parts(phrase->reading)) {
            phrase->reading.head = numbers[phrase->reading.head];
            phrase->reading.tail = numbers[phrase->reading.tail];
        }
    }
}

void pm_forest_sweep(pm_forest *self, pm_phrase_id *roots, uint32_t root_count) {
    PM_ASSERT(self->contested.count == 0);
    pm_work_memory *memory = &self->effort->memory;
    marker marks = {.numbers = pm_work_new(memory, self->phrases.count, sizeof(pm_phrase_id)),
                    .memory = memory};
    if (marks.numbers == NULL) {
        return;
    }
    for (uint32_t i = 0; i < root_count + self->grafts.count; i++) {
        mark(&marks, i < root_count ? roots[i]
                                    : self->flat->nodes[self->grafts.items[i - root_count]].link);
        mark_reachable(self, &marks);
    }
    if (!memory->has_failed) {
        compact(self, marks.numbers);
        for (uint32_t i = 0; i < root_count; i++) {
            roots[i] = marks.numbers[roots[i]];
        }
        for (uint32_t i = 0; i < self->grafts.count; i++) {
            pm_node *graft = &self->flat->nodes[self->grafts.items[i]];
            graft->link = marks.numbers[graft->link];
        }
    }
    pm_triple_map_release(&self->comparisons, memory);
    pm_work_free(memory, marks.numbers);
    pm_work_free(memory, marks.unvisited.items);
}
