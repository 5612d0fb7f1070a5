/* The best reading is made of best readings, so phrases are settled once, the shortest first.
 *
 * A phrase may have a reading for each place at which it can be split. They meet in a knockout
 * among neighbours: those differ least, and the same pairs of first parts come up again for every
 * longer phrase from the same token, when their outcomes are known already. */
#include "runtime/glr/glr_choice.h"

enum {
    COMPARISONS_PER_PHRASE = 4, /* that are remembered */
    SPARE_COMPARISONS = 1 << 14
};

void pm_chooser_release(pm_chooser *self) {
    pm_work_memory *memory = &self->forest->effort->memory;
    pm_comparer_release(&self->comparer);
    pm_work_free(memory, self->queue.items);
    pm_work_free(memory, self->entrants.items);
    pm_work_free(memory, self->pending.items);
}

static const pm_phrase *phrase_at(const pm_chooser *self, pm_phrase_id id) {
    return &self->forest->phrases.items[id];
}

/* Whether the reading has the phrase itself among its parts, however deep. */
static bool is_circular(pm_chooser *self, pm_phrase_id id, pm_reading reading) {
    if (!self->forest->tables->has_cycles) {
        return false;
    }
    pm_glr_effort *effort = self->forest->effort;
    const pm_phrase *whole = phrase_at(self, id);
    self->pending.count = 0;
    for (; pm_glr_can_go_on(effort); effort->steps++) {
        const pm_phrase_id parts[] = {reading.head, reading.tail};
        for (int i = 0; i < 2 && pm_reading_has_parts(reading); i++) {
            if (parts[i] == id) {
                return true;
            }
            const pm_phrase *part = phrase_at(self, parts[i]);
            if (parts[i] != 0 && part->start == whole->start && part->end == whole->end) {
                PM_WORK_PUSH(&effort->memory, &self->pending, parts[i]);
            }
        }
        if (self->pending.count == 0) {
            return false;
        }
        reading = phrase_at(self, self->pending.items[--self->pending.count])->reading;
    }
    return true;
}

static int compare_keys(const void *left, const void *right) {
    const uint64_t a = *(const uint64_t *)left;
    const uint64_t b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

static void sort_keys(pm_sort_keys *keys) {
    if (keys->count > 1) {
        qsort(keys->items, keys->count, sizeof *keys->items, compare_keys);
    }
}

/* `at` is a position in the rivals, or 0 for the phrase's own reading. */
static pm_reading *reading_at(const pm_chooser *self, pm_phrase_id id, uint32_t at) {
    return at == 0 ? &self->forest->phrases.items[id].reading
                   : &self->forest->rivals.items[at].reading;
}

static void enter(pm_chooser *self, pm_phrase_id id, uint32_t at) {
    const uint64_t split = phrase_at(self, reading_at(self, id, at)->head)->end;
    PM_WORK_PUSH(&self->forest->effort->memory, &self->entrants, split << 32 | at);
}

/* Tells whether the phrase took another reading. The one that it had becomes a rival. */
static bool improve(pm_chooser *self, pm_phrase_id id) {
    self->entrants.count = 0;
    enter(self, id, 0);
    for (uint32_t at = phrase_at(self, id)->rival; at != 0;
         at = self->forest->rivals.items[at].next) {
        if (!is_circular(self, id, *reading_at(self, id, at))) {
            enter(self, id, at);
        }
    }
    sort_keys(&self->entrants);
    uint64_t *keys = self->entrants.items;
    for (size_t stride = 1; stride < self->entrants.count; stride *= 2) {
        for (size_t i = 0; i + stride < self->entrants.count; i += 2 * stride) {
            const pm_outcome found = pm_comparer_compare(
                &self->comparer, phrase_at(self, id), *reading_at(self, id, (uint32_t)keys[i]),
                *reading_at(self, id, (uint32_t)keys[i + stride]));
            keys[i] =
                found == PM_SECOND_WINS || found == PM_SECOND_BINDS ? keys[i + stride] : keys[i];
        }
    }
    const uint32_t winner = self->entrants.count > 0 ? (uint32_t)keys[0] : 0;
    const pm_reading loser = *reading_at(self, id, 0);
    *reading_at(self, id, 0) = *reading_at(self, id, winner);
    *reading_at(self, id, winner) = loser;
    return winner != 0;
}

static bool is_ruled_out(pm_chooser *self, pm_phrase_id id, pm_reading rival) {
    const pm_phrase *phrase = phrase_at(self, id);
    return !is_circular(self, id, rival) &&
           pm_comparer_compare(&self->comparer, phrase, phrase->reading, rival) == PM_FIRST_BINDS;
}

static void keep_one_rival(pm_chooser *self, pm_phrase_id id) {
    pm_forest *forest = self->forest;
    uint32_t at = phrase_at(self, id)->rival;
    while (at != 0 && is_ruled_out(self, id, forest->rivals.items[at].reading)) {
        at = forest->rivals.items[at].next;
    }
    pm_phrase_id kept = 0;
    if (at != 0) {
        pm_phrase loser = *phrase_at(self, id);
        loser.reading = forest->rivals.items[at].reading;
        loser.rival = 0;
        kept = pm_forest_add(forest, loser);
    }
    forest->phrases.items[id].rival = kept;
}

/* Phrases of the same tokens may be parts of each other, so they are tried until none changes. */
static void settle_group(pm_chooser *self, const uint64_t *keys, uint32_t count) {
    bool has_changed = true;
    for (uint32_t round = 0; round < count && has_changed; round++) {
        has_changed = false;
        for (uint32_t i = 0; i < count && pm_glr_can_go_on(self->forest->effort); i++) {
            has_changed |= improve(self, (pm_phrase_id)keys[i]);
        }
    }
    for (uint32_t i = 0; i < count && pm_glr_can_go_on(self->forest->effort); i++) {
        keep_one_rival(self, (pm_phrase_id)keys[i]);
    }
}

void pm_chooser_settle(pm_chooser *self) {
    pm_forest *forest = self->forest;
    if (forest->comparisons.count >
        (size_t)forest->phrases.count * COMPARISONS_PER_PHRASE + SPARE_COMPARISONS) {
        pm_triple_map_release(&forest->comparisons, &forest->effort->memory);
    }
    self->queue.count = 0;
    for (uint32_t i = 0; i < forest->contested.count; i++) {
        const pm_phrase_id id = forest->contested.items[i];
        const uint64_t length = phrase_at(self, id)->end - phrase_at(self, id)->start;
        PM_WORK_PUSH(&forest->effort->memory, &self->queue, length << 32 | id);
    }
    sort_keys(&self->queue);
    const uint64_t *keys = self->queue.items;
    for (uint32_t first = 0, end = 0; first < self->queue.count; first = end) {
        while (end < self->queue.count && keys[end] >> 32 == keys[first] >> 32) {
            end++;
        }
        settle_group(self, keys + first, end - first);
    }
    forest->contested.count = forest->rivals.count = 0;
}
