#include "harness/workbench/warning_digest.h"

#include "harness/system/output.h"
#include "support/interner.h"

enum {
    MOST_GROUP_LINES = 20
};

typedef struct candidate {
    uint32_t index; /* of the diagnostic */
    uint32_t group;
    bool is_note;
    uint32_t earlier_in_group;
    uint32_t earlier_of_kind; /* among those that are as early in their groups */
} candidate;

typedef PM_VECTOR(candidate) candidate_list;

typedef struct group {
    const char *title;
    uint32_t count;
    uint32_t hidden;
    uint32_t first_hidden_line;
} group;

typedef struct digest {
    pm_pool *pool;
    candidate_list candidates;
    PM_VECTOR(group) groups;
} digest;

static size_t length_before(const char *text, const char *words) {
    const char *at = strstr(text, words);
    return at != NULL ? (size_t)(at - text) : strlen(text);
}

/* `LALR(1) shift/reduce conflict in expr`; for others, what follows their subject. */
static const char *title_of(pm_pool *pool, const char *message) {
    if (strstr(message, " conflict in ") != NULL) {
        return pm_copy_string(pool, message, length_before(message, " on "));
    }
    const char *predicate = strstr(message, " is ");
    return predicate != NULL ? pm_format(pool, "...%.*s", (int)strcspn(predicate, ":,"), predicate)
                             : message;
}

static uint32_t count_up(pm_interner *keys, pm_index_list *counts, const char *key) {
    const uint32_t index = pm_interner_add(keys, key, strlen(key));
    if (index >= counts->count) {
        PM_PUSH(keys->pool, counts, 0);
    }
    return counts->items[index]++;
}

static void find_candidates(digest *self, const pm_diagnostics *all) {
    pm_interner titles = {.pool = self->pool};
    pm_interner kinds = {.pool = self->pool};
    pm_index_list kind_counts = {0};
    for (uint32_t i = 0; i < all->list.count; i++) {
        const pm_diagnostic *next = &all->list.items[i];
        if (next->severity == PM_ERROR || (next->severity == PM_NOTE && next->details.count == 0)) {
            continue;
        }
        const char *title = title_of(self->pool, next->message);
        const uint32_t id = pm_interner_add(&titles, title, strlen(title));
        if (id >= self->groups.count) {
            PM_PUSH(self->pool, &self->groups, (group){.title = title});
        }
        const uint32_t earlier = self->groups.items[id].count++;
        const char *kind = pm_format(self->pool, "%u %d %.*s", earlier, (int)next->severity,
                                     (int)length_before(title, " in "), title);
        PM_PUSH(self->pool, &self->candidates,
                (candidate){i, id, next->severity == PM_NOTE, earlier,
                            count_up(&kinds, &kind_counts, kind)});
    }
}

static int compare_candidates(const void *left, const void *right) {
    const candidate *a = left;
    const candidate *b = right;
    const uint32_t keys[][2] = {{a->is_note, b->is_note},
                                {a->earlier_in_group, b->earlier_in_group},
                                {a->earlier_of_kind, b->earlier_of_kind},
                                {a->index, b->index}};
    size_t key = 0;
    while (key + 1 < PM_COUNT_OF(keys) && keys[key][0] == keys[key][1]) {
        key++;
    }
    return (keys[key][0] > keys[key][1]) - (keys[key][0] < keys[key][1]);
}

static int compare_groups(const void *left, const void *right) {
    const group *a = left;
    const group *b = right;
    return a->hidden != b->hidden ? (a->hidden < b->hidden) - (a->hidden > b->hidden)
                                  : strcmp(a->title, b->title);
}

static void print_groups(const digest *self, uint32_t hidden) {
    printf("\n%u more are not shown; --max-warnings 0 shows all:\n", hidden);
    qsort(self->groups.items, self->groups.count, sizeof(group), compare_groups);
    for (uint32_t i = 0; i < MOST_GROUP_LINES && hidden > 0; i++) {
        const group *next = &self->groups.items[i];
        printf("%6u  %s (from line %u)\n", next->hidden, next->title, next->first_hidden_line);
        hidden -= next->hidden;
    }
    if (hidden > 0) {
        printf("%6u  others\n", hidden);
    }
}

void print_digest(pm_pool *pool, pm_diagnostics *all, uint64_t limit) {
    pm_diagnostics_sort(all);
    digest self = {.pool = pool};
    find_candidates(&self, all);
    if (limit == 0 || self.candidates.count <= limit) {
        print_diagnostics(stdout, all);
        return;
    }
    qsort(self.candidates.items, self.candidates.count, sizeof(candidate), compare_candidates);
    bool *is_hidden = PM_NEW_ARRAY(pool, bool, all->list.count);
    for (uint32_t i = (uint32_t)limit; i < self.candidates.count; i++) {
        const candidate *next = &self.candidates.items[i];
        group *own = &self.groups.items[next->group];
        const uint32_t line = all->list.items[next->index].position.line;
        own->first_hidden_line = own->hidden++ == 0 ? line : PM_MIN(own->first_hidden_line, line);
        is_hidden[next->index] = true;
    }
    pm_diagnostics shown = {.pool = pool};
    for (uint32_t i = 0; i < all->list.count; i++) {
        if (!is_hidden[i]) {
            PM_PUSH(pool, &shown.list, all->list.items[i]);
        }
    }
    print_diagnostics(stdout, &shown);
    print_groups(&self, all->list.count - shown.list.count);
}
