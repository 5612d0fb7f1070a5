/* Minimisation by Moore's algorithm ("Gedanken-experiments on sequential machines", 1956): modes
 * start in one class, and are told apart by their steps until no class splits. */
#include "read/lex/graph.h"

uint32_t pm_lex_graph_intern(pm_lex_graph *self, pm_lex_matches matches) {
    const uint32_t head[] = {matches.rule, matches.is_of_input, matches.text.kind};
    pm_pool *scratch = pm_pool_child(self->pool);
    pm_text key = pm_text_new(scratch);
    pm_text_add_bytes(&key, (const char *)head, sizeof head);
    pm_text_add_bytes(&key, matches.text.bytes.data, matches.text.bytes.length);
    const uint32_t index = pm_interner_add(&self->keys, key.data, key.length);
    if (index == self->matches.count) {
        matches.text.bytes.data = (const char *)self->keys.keys.items[index].bytes + sizeof head;
        PM_PUSH(self->pool, &self->matches, matches);
    }
    pm_pool_delete(scratch);
    return index;
}

uint32_t pm_lex_targets_of(pm_lex_outcome *self, pm_mode_id *targets[PM_LEX_MOST_SAVED + 2]) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < self->pushed_count + 1 + self->tests_stack; i++) {
        targets[count] = i < self->pushed_count    ? &self->pushed[i]
                         : i == self->pushed_count ? &self->next
                                                   : &self->next_if_empty;
        count += *targets[count] != PM_LEX_CURRENT;
    }
    return count;
}

static void rename_targets(pm_lex_step *steps, uint32_t count, const uint32_t *classes) {
    for (uint32_t i = 0; i < count; i++) {
        pm_mode_id *targets[PM_LEX_MOST_SAVED + 2];
        for (uint32_t t = pm_lex_targets_of(&steps[i].outcome, targets); t-- > 0;) {
            *targets[t] = classes[*targets[t]];
        }
    }
}

/* Returns the number of classes, which are numbered in the order of their first members. */
static uint32_t split_classes(const pm_lex_graph *self, uint32_t *classes) {
    pm_pool *scratch = pm_pool_child(self->pool);
    pm_interner signatures = {.pool = scratch};
    uint32_t *finer = PM_NEW_ARRAY(scratch, uint32_t, self->modes.count);
    for (pm_mode_id id = 0; id < self->modes.count; id++) {
        const pm_lex_mode *mode = &self->modes.items[id];
        pm_lex_step *steps =
            pm_pool_copy(scratch, mode->steps.items, mode->steps.count, sizeof *steps);
        rename_targets(steps, mode->steps.count, classes);
        finer[id] = pm_interner_add(&signatures, steps, mode->steps.count * sizeof *steps);
    }
    memcpy(classes, finer, self->modes.count * sizeof *classes);
    const uint32_t count = signatures.keys.count;
    pm_pool_delete(scratch);
    return count;
}

void pm_lex_graph_minimise(pm_lex_graph *self) {
    uint32_t *classes = PM_NEW_ARRAY(self->pool, uint32_t, self->modes.count);
    for (uint32_t count = 1, finer; (finer = split_classes(self, classes)) != count;) {
        count = finer;
    }
    uint32_t kept = 0;
    for (pm_mode_id id = 0; id < self->modes.count; id++) {
        if (classes[id] == kept) {
            const pm_lex_mode mode = self->modes.items[id];
            rename_targets(mode.steps.items, mode.steps.count, classes);
            self->modes.items[kept++] = mode;
        }
    }
    self->modes.count = kept;
}
