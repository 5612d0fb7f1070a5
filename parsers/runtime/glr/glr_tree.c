/* Walks a phrase with a stack of tasks, and writes its nodes in postorder. Stretches of the flat
 * tree are copied, with their links moved by what the grafts before them have added. */
#include "runtime/glr/glr_tree.h"

enum {
    /* Nested ambiguities repeat their trees, so all that are told may be only so much larger than
     * the whole tree. */
    TOLD_NODES_PER_NODE = 16,
    SPARE_TOLD_NODES = 1 << 20
};

typedef enum task_kind {
    WALK_PHRASE, /* `first`, which lies in the production `second` */
    END_RULE,    /* `first`, whose nodes begin at `second` */
    COPY_FLAT    /* from `first` up to `second` */
} task_kind;

typedef struct task {
    task_kind kind;
    uint32_t first;
    uint32_t second;
} task;

typedef struct ambiguous_phrase {
    pm_phrase_id production; /* the nearest that has a node */
    pm_phrase_id phrase;
} ambiguous_phrase;

typedef PM_WORK_LIST(pm_node) node_list;

typedef struct walker {
    const pm_forest *forest;
    const pm_token_kind *kinds;
    const pm_glr_listener *listener; /* or NULL */
    bool finds_ambiguities;
    pm_phrase_id replaced;   /* by its rival, the first time that it is met */
    pm_node_index *moved_to; /* per node of the flat tree */
    PM_WORK_LIST(task) tasks;
    PM_WORK_LIST(ambiguous_phrase) ambiguous;
} walker;

static void add_task(walker *self, task_kind kind, uint32_t first, uint32_t second) {
    PM_WORK_PUSH(&self->forest->effort->memory, &self->tasks, (task){kind, first, second});
}

static void add_node(const walker *self, node_list *out, pm_rule_id rule, pm_node node) {
    if (node.symbol != PM_NO_SYMBOL) {
        PM_WORK_PUSH(&self->forest->effort->memory, out, node);
    }
    if (self->listener != NULL) {
        self->listener->hear(self->listener->context, rule);
    }
}

/* PM_NO_SYMBOL for a helper. */
static pm_symbol_id symbol_of(const pm_glr_tables *tables, pm_rule_id rule) {
    const uint32_t left = pm_lr_array_at(&tables->lefts, rule);
    return left < tables->named_count ? tables->terminal_count + left : PM_NO_SYMBOL;
}

static void walk_phrase(walker *self, pm_phrase_id id, pm_phrase_id production, node_list *out) {
    const pm_phrase *phrase = &self->forest->phrases.items[id];
    if (id == self->replaced) {
        self->replaced = 0;
        phrase = &self->forest->phrases.items[phrase->rival];
    }
    const pm_reading reading = phrase->reading;
    if (reading.rule == PM_PHRASE_TOKEN) {
        add_node(self, out, 0, (pm_node){self->kinds[phrase->start], phrase->start});
        return;
    }
    if (reading.rule == PM_PHRASE_FLAT) {
        add_task(self, COPY_FLAT, reading.head, reading.tail);
        return;
    }
    if (phrase->dot == 0) {
        add_task(self, END_RULE, reading.rule, out->count);
        production =
            symbol_of(self->forest->tables, reading.rule) != PM_NO_SYMBOL ? id : production;
    }
    if (phrase->rival != 0 && self->finds_ambiguities) {
        PM_WORK_PUSH(&self->forest->effort->memory, &self->ambiguous,
                     (ambiguous_phrase){production != 0 ? production : id, id});
    }
    if (reading.tail != 0) {
        add_task(self, WALK_PHRASE, reading.tail, production);
    }
    if (reading.head != 0) {
        add_task(self, WALK_PHRASE, reading.head, production);
    }
}

/* Most of a tree comes through here, so the loop has its room in advance. */
static void copy_flat(walker *self, pm_node_index at, pm_node_index end, node_list *out) {
    pm_work_memory *memory = &self->forest->effort->memory;
    pm_node *const nodes = pm_reserve(&memory->allocator, out->items, &out->capacity,
                                      (size_t)out->count + (end - at) + 1, sizeof *nodes);
    if (nodes == NULL) {
        memory->has_failed = true;
        return;
    }
    const pm_node *const flat = self->forest->flat->nodes;
    pm_node_index *const moved_to = self->moved_to;
    const uint32_t terminal_count = self->forest->tables->terminal_count;
    uint32_t count = out->count;
    for (; at < end && flat[at].symbol != PM_NO_SYMBOL; at++, count++) {
        const pm_node node = flat[at];
        /* All ones for a leaf. Leaves and inner nodes alternate too wildly for a branch. */
        const uint32_t leaf = 0U - (node.symbol < terminal_count);
        moved_to[at] = count;
        nodes[count] =
            (pm_node){node.symbol, (node.link & leaf) | (moved_to[node.link & ~leaf] & ~leaf)};
    }
    out->items = nodes;
    out->count = count;
    if (at < end) {
        moved_to[at] = count;
        add_task(self, COPY_FLAT, at + 1, end);
        add_task(self, WALK_PHRASE, flat[at].link, 0);
    }
}

static void walk(walker *self, pm_phrase_id root, node_list *out) {
    pm_glr_effort *effort = self->forest->effort;
    out->count = 0;
    add_task(self, WALK_PHRASE, root, 0);
    for (; self->tasks.count > 0 && pm_glr_can_go_on(effort); effort->steps++) {
        const task next = self->tasks.items[--self->tasks.count];
        if (next.kind == WALK_PHRASE) {
            walk_phrase(self, next.first, next.second, out);
        } else if (next.kind == COPY_FLAT) {
            copy_flat(self, next.first, next.second, out);
        } else {
            add_node(self, out, next.first,
                     (pm_node){symbol_of(self->forest->tables, next.first), next.second});
        }
    }
}

static pm_tree tree_of(node_list nodes) {
    return (pm_tree){nodes.items, nodes.count, nodes.capacity};
}

static bool are_equal(node_list one, node_list other) {
    return one.count == other.count &&
           (one.count == 0 || memcmp(one.items, other.items, one.count * sizeof(pm_node)) == 0);
}

static void tell_ambiguities(walker *self, const pm_request *request, uint32_t tree_size) {
    pm_glr_effort *effort = self->forest->effort;
    bool *is_told = pm_work_new(&effort->memory, self->forest->phrases.count, sizeof *is_told);
    const uint64_t steps = effort->steps;
    const uint64_t most_nodes = (uint64_t)tree_size * TOLD_NODES_PER_NODE + SPARE_TOLD_NODES;
    uint64_t nodes = 0;
    node_list readings[2] = {{0}, {0}};
    bool is_wanted = is_told != NULL;
    for (uint32_t i = 0; i < self->ambiguous.count && is_wanted && nodes < most_nodes; i++) {
        const ambiguous_phrase found = self->ambiguous.items[i];
        if (is_told[found.production]) {
            continue;
        }
        for (int side = 0; side < 2; side++) {
            self->replaced = side == 0 ? 0 : found.phrase;
            walk(self, found.production, &readings[side]);
            nodes += readings[side].count + 1;
            is_wanted = is_wanted && pm_glr_can_go_on(effort);
            /* The verdict must not depend on who listens. */
            effort->steps = steps;
        }
        if (is_wanted && !are_equal(readings[0], readings[1])) {
            const pm_phrase *phrase = &self->forest->phrases.items[found.production];
            const pm_ambiguity told = {phrase->start, phrase->end, tree_of(readings[0]),
                                       tree_of(readings[1])};
            is_told[found.production] = true;
            is_wanted = request->on_ambiguity(request->ambiguity_context, &told);
        }
    }
    pm_work_free(&effort->memory, is_told);
    pm_work_free(&effort->memory, readings[0].items);
    pm_work_free(&effort->memory, readings[1].items);
}

void pm_forest_finish(pm_forest *forest, pm_phrase_id root, const pm_request *request,
                      const pm_glr_listener *listener) {
    pm_work_memory *memory = &forest->effort->memory;
    const size_t flat_count = (size_t)forest->flat->count + 1;
    walker self = {.forest = forest,
                   .kinds = request->tokens->kinds,
                   .listener = listener,
                   .finds_ambiguities = request->on_ambiguity != NULL,
                   .moved_to = pm_work_new(memory, flat_count, sizeof(pm_node_index))};
    node_list whole = {0};
    whole.items = pm_reserve(&memory->allocator, NULL, &whole.capacity,
                             flat_count + forest->phrases.count, sizeof(pm_node));
    memory->has_failed |= whole.items == NULL;
    if (self.moved_to != NULL && whole.items != NULL) {
        walk(&self, root, &whole);
    }
    if (self.ambiguous.count > 0 && pm_glr_can_go_on(forest->effort)) {
        self.listener = NULL;
        self.finds_ambiguities = false;
        tell_ambiguities(&self, request, whole.count);
    }
    pm_work_free(memory, forest->flat->nodes);
    *forest->flat = tree_of(whole);
    pm_work_free(memory, self.moved_to);
    pm_work_free(memory, self.tasks.items);
    pm_work_free(memory, self.ambiguous.items);
}
