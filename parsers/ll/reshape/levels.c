#include "ll/reshape/levels.h"

#include <assert.h>

pm_levels pm_levels_new(const pm_ll_work *work) {
    const uint32_t count = work->grammar->symbols.count;
    pm_levels self = {.work = work,
                      .counts = PM_NEW_ARRAY(work->pool, uint32_t, count),
                      .sites = {.pool = work->pool}};
    for (pm_symbol_id id = 0; id < count; id++) {
        self.counts[id] = 1;
    }
    return self;
}

pm_ll_note pm_levels_find(const pm_levels *self, pm_site site) {
    const uint32_t index = pm_interner_find(&self->sites, &site, sizeof site);
    return index != PM_NOT_INTERNED ? self->notes.items[index] : (pm_ll_note){0};
}

static pm_ll_note *note_at(pm_levels *self, pm_site site) {
    const uint32_t index = pm_interner_add(&self->sites, &site, sizeof site);
    if (index == self->notes.count) {
        PM_PUSH(self->work->pool, &self->notes, (pm_ll_note){0});
    }
    return &self->notes.items[index];
}

pm_ll_note *pm_levels_refuse(pm_levels *self, pm_site site, pm_ll_level level, pm_bitset tokens) {
    assert(level < self->counts[site.function]);
    pm_ll_note *note = note_at(self, site);
    if (note->refused == NULL) {
        note->refused = pm_bitset_new_array(self->work->pool, self->counts[site.function],
                                            self->work->grammar->terminal_count);
    }
    pm_bitset_unite(note->refused[level], tokens);
    return note;
}

void pm_levels_set_callee(pm_levels *self, pm_site site, pm_ll_level level, pm_ll_level callee) {
    assert(level < self->counts[site.function]);
    if (callee == 0) {
        return;
    }
    pm_ll_note *note = note_at(self, site);
    if (note->levels == NULL) {
        note->levels = PM_NEW_ARRAY(self->work->pool, pm_ll_level, self->counts[site.function]);
    }
    note->levels[level] = callee;
}
