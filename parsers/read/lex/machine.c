/* Thompson's construction, then the subset construction on ordered lists of threads. */
#include "read/lex/machine.h"

#include "runtime/common/utf8.h"
#include "support/interner.h"
#include "support/limits.h"

/* A final node has a label; a node with a set takes a character; any other forks, in order of
 * preference. */
typedef struct node {
    const pm_char_set *set;
    pm_index_list next;
    uint32_t label;
    uint32_t seen_in; /* the last closure that passed it */
} node;

typedef struct builder {
    pm_lex_machine *machine;
    pm_pool *pool;
    bool prefers;
    PM_VECTOR(node) nodes;
    pm_interner lists; /* by state */
    pm_index_list pending;
    pm_index_list threads;
    uint32_t closures;
} builder;

bool pm_lex_machine_spend(pm_lex_machine *self, uint32_t steps, uint32_t state_count) {
    *self->steps = (uint32_t)PM_MIN((uint64_t)*self->steps + steps, UINT32_MAX);
    self->is_too_large |=
        *self->steps > PM_MAX_LEX_MACHINE_STEPS || state_count > PM_MAX_LEX_MACHINE_STATES;
    return !self->is_too_large;
}

static uint32_t add_node(builder *self, const pm_char_set *set, uint32_t label) {
    PM_PUSH(self->pool, &self->nodes, (node){.set = set, .label = label});
    return self->nodes.count - 1;
}

static void connect(builder *self, uint32_t from, uint32_t to) {
    PM_PUSH(self->pool, &self->nodes.items[from].next, to);
}

/* The node from which the pattern leads to `next`. */
static uint32_t add_pattern(builder *self, const pm_regex *regex, uint32_t next) {
    const pm_pattern *pattern = &regex->pattern;
    if (!pm_lex_machine_spend(self->machine, 32 + pattern->set.count * 16, 0)) {
        return next;
    }
    if (pattern->kind == PM_PATTERN_SEQUENCE) {
        for (uint32_t i = pattern->children.count; i-- > 0;) {
            next = add_pattern(self, pm_regex_child(regex, i), next);
        }
        return next;
    }
    const uint32_t entry =
        add_node(self, pattern->kind == PM_PATTERN_SET ? &pattern->set : NULL, PM_LEX_NONE);
    if (regex->is_lazy) {
        connect(self, entry, next);
    }
    for (uint32_t i = 0; i < pattern->children.count; i++) {
        connect(self, entry,
                add_pattern(self, pm_regex_child(regex, i),
                            pattern->kind == PM_PATTERN_ITERATION ? entry : next));
    }
    if (!regex->is_lazy && pattern->kind != PM_PATTERN_CHOICE) {
        connect(self, entry, next);
    }
    return entry;
}

static int compare_numbers(const void *left, const void *right) {
    const uint32_t a = *(const uint32_t *)left;
    const uint32_t b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

static void find_letters(builder *self) {
    pm_index_list bounds = {0};
    PM_PUSH(self->pool, &bounds, 0);
    PM_PUSH(self->pool, &bounds, PM_MAX_CODE_POINT + 1);
    for (uint32_t i = 0; i < self->nodes.count; i++) {
        const pm_char_set *set = self->nodes.items[i].set;
        for (uint32_t r = 0; set != NULL && r < set->count; r++) {
            PM_PUSH(self->pool, &bounds, set->ranges[r].first);
            PM_PUSH(self->pool, &bounds, set->ranges[r].last + 1);
        }
    }
    qsort(bounds.items, bounds.count, sizeof *bounds.items, compare_numbers);
    for (uint32_t i = 0; i < bounds.count; i++) {
        if (i == 0 || bounds.items[i] != bounds.items[i - 1]) {
            PM_PUSH(self->machine->pool, &self->machine->letters, bounds.items[i]);
        }
    }
}

/* Empties `pending`, whose top is the most preferred node, into `threads`. */
static void close_pending(builder *self) {
    self->threads.count = 0;
    self->closures++;
    bool has_match = false;
    while (self->pending.count > 0) {
        const uint32_t index = self->pending.items[--self->pending.count];
        node *at = &self->nodes.items[index];
        if (at->seen_in == self->closures) {
            continue;
        }
        at->seen_in = self->closures;
        pm_lex_machine_spend(self->machine, 1, 0);
        if (at->set == NULL && at->label == PM_LEX_NONE) {
            for (uint32_t i = at->next.count; i-- > 0;) {
                PM_PUSH(self->pool, &self->pending, at->next.items[i]);
            }
        } else if (has_match && self->prefers) {
            self->machine->has_preferred = true;
        } else {
            PM_PUSH(self->pool, &self->threads, index);
            has_match |= at->label != PM_LEX_NONE;
        }
    }
}

static uint32_t state_of_pending(builder *self) {
    close_pending(self);
    if (self->threads.count == 0) {
        return PM_LEX_NONE;
    }
    if (!self->prefers) {
        qsort(self->threads.items, self->threads.count, sizeof(uint32_t), compare_numbers);
    }
    return pm_interner_add(&self->lists, self->threads.items,
                           self->threads.count * sizeof(uint32_t));
}

static void expand(builder *self, pm_interned list) {
    pm_lex_machine *machine = self->machine;
    const uint32_t *threads = list.bytes;
    const uint32_t count = (uint32_t)(list.size / sizeof *threads);
    uint32_t *next = PM_NEW_ARRAY(machine->pool, uint32_t, pm_lex_letter_count(machine));
    uint32_t label = PM_LEX_NONE;
    for (uint32_t letter = 0; letter < pm_lex_letter_count(machine) &&
                              pm_lex_machine_spend(machine, count + 4, self->lists.keys.count);
         letter++) {
        for (uint32_t i = count; i-- > 0;) {
            const node *at = &self->nodes.items[threads[i]];
            label = PM_MIN(label, at->label);
            if (at->set != NULL && pm_char_set_has(*at->set, machine->letters.items[letter])) {
                PM_PUSH(self->pool, &self->pending, at->next.items[0]);
            }
        }
        next[letter] = state_of_pending(self);
    }
    PM_PUSH(machine->pool, &machine->states, (pm_lex_state){next, label});
}

void pm_lex_machine_build(pm_lex_machine *self, const pm_regex *const *patterns,
                          const pm_index_list *groups, uint32_t group_count, bool prefers) {
    pm_pool *scratch = pm_pool_child(self->pool);
    builder work = {self, scratch, prefers, .lists = {.pool = scratch}};
    for (uint32_t group = 0; group < group_count; group++) {
        for (uint32_t i = groups[group].count; i-- > 0;) {
            const uint32_t label = groups[group].items[i];
            const uint32_t entry =
                add_pattern(&work, patterns[label], add_node(&work, NULL, label));
            PM_PUSH(scratch, &work.pending, entry);
        }
        PM_PUSH(self->pool, &self->starts, state_of_pending(&work));
    }
    find_letters(&work);
    while (self->states.count < work.lists.keys.count && !self->is_too_large) {
        expand(&work, work.lists.keys.items[self->states.count]);
    }
    pm_pool_delete(scratch);
}
