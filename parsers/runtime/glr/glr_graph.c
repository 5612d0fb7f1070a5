/* The graph-structured stack of Tomita's parser, with one vertex for each state and token.
 *
 * A reduction goes down one edge at a time, and reductions by one rule that come to the same
 * vertex with the same number of symbols left go on as one. So a token takes O(n) such steps with
 * O(n) edges each, and a parse is cubic whatever the length of the rules, as in BRNGLR (Scott,
 * Johnstone and Economopoulos, "BRNGLR: a cubic Tomita-style GLR parsing algorithm", 2007).
 *
 * Empty rules and cycles can give a vertex a new edge after a reduction has passed through it.
 * Such a reduction therefore waits at the vertex, and takes each later edge as well. */
#include "runtime/glr/glr_graph.h"

#include "runtime/common/message.h"

enum {
    FIRST_VISITS = 64,
    LEAST_SWEPT = 1 << 14, /* vertices, edges and phrases together */
    TRACED_TOPS = 24
};

typedef struct pm_graph_shift {
    pm_vertex_id from;
    pm_lr_state target;
} shift;

/* The rule's symbols from `dot` on lie between `vertex` and a top, and `phrase` is their phrase. */
typedef struct pm_graph_reduction {
    pm_rule_id rule;
    uint32_t dot;
    pm_vertex_id vertex;
    pm_phrase_id phrase;
    uint32_t also_waiting; /* as in pm_vertex */
} reduction;

/* A slot of a hash table, which is empty unless it is of this round. */
typedef struct pm_graph_visit {
    uint32_t round;
    uint32_t key; /* the left side if the dot is at 0; otherwise a number for the item */
    pm_vertex_id vertex;
    pm_phrase_id phrase;
} visit;

void pm_graph_release(pm_graph *self) {
    pm_work_memory *memory = &self->effort->memory;
    pm_work_free(memory, self->vertices.items);
    pm_work_free(memory, self->edges.items);
    pm_work_free(memory, self->by_state);
    pm_work_free(memory, self->shifts.items);
    pm_work_free(memory, self->reductions.items);
    pm_work_free(memory, self->visits);
}

static void add_edge(pm_graph *self, pm_vertex_id above, pm_vertex_id below, pm_phrase_id phrase) {
    pm_vertex *vertex = &self->vertices.items[above];
    PM_WORK_PUSH(&self->effort->memory, &self->edges, (pm_edge){below, phrase, vertex->first_edge});
    vertex->first_edge = self->edges.count - 1;
}

pm_vertex_id pm_graph_push(pm_graph *self, pm_vertex_id below, pm_phrase_id phrase,
                           pm_lr_state state, pm_token_index position) {
    pm_work_memory *memory = &self->effort->memory;
    if (self->vertices.count == 0) {
        self->by_state = pm_work_new(memory, self->tables->state_count, sizeof(pm_vertex_id));
        PM_WORK_PUSH(memory, &self->vertices, (pm_vertex){0});
        PM_WORK_PUSH(memory, &self->edges, (pm_edge){0});
    }
    self->first_top = self->vertices.count;
    PM_WORK_PUSH(memory, &self->vertices, (pm_vertex){state, position, 0, 0});
    if (below != 0 && !memory->has_failed) {
        add_edge(self, self->first_top, below, phrase);
    }
    return memory->has_failed ? 0 : self->first_top;
}

/* Finds or makes it. 0 if memory has failed. */
static pm_vertex_id open_vertex(pm_graph *self, pm_lr_state state) {
    pm_vertex_id *known = &self->by_state[state];
    if (*known < self->first_open || *known >= self->vertices.count ||
        self->vertices.items[*known].state != state) {
        *known = self->vertices.count;
        PM_WORK_PUSH(&self->effort->memory, &self->vertices,
                     (pm_vertex){state, self->position, 0, 0});
    }
    return self->effort->memory.has_failed ? 0 : *known;
}

static visit *slot_for(const pm_graph *self, visit *slots, uint32_t capacity, uint32_t key,
                       pm_vertex_id vertex) {
    const uint64_t hash = ((uint64_t)key << 32 | vertex) * UINT64_C(0x9E3779B97F4A7C15);
    for (uint32_t at = (uint32_t)(hash >> 32);; at++) {
        visit *slot = &slots[at & (capacity - 1)];
        if (slot->round != self->round || (slot->key == key && slot->vertex == vertex)) {
            return slot;
        }
    }
}

static bool grow_visits(pm_graph *self) {
    const uint32_t capacity = self->visit_capacity == 0 ? FIRST_VISITS : 2 * self->visit_capacity;
    visit *slots =
        capacity == 0 ? NULL : pm_work_new(&self->effort->memory, capacity, sizeof *slots);
    if (slots == NULL) {
        self->effort->memory.has_failed = true;
        return false;
    }
    for (uint32_t i = 0; i < self->visit_capacity; i++) {
        const visit old = self->visits[i];
        if (old.round == self->round) {
            *slot_for(self, slots, capacity, old.key, old.vertex) = old;
        }
    }
    pm_work_free(&self->effort->memory, self->visits);
    self->visits = slots;
    self->visit_capacity = capacity;
    return true;
}

/* A reduction has come down to the vertex. If another has been there, this is a second reading. */
static void arrive(pm_graph *self, pm_vertex_id vertex, uint32_t dot, pm_reading reading) {
    const pm_glr_tables *tables = self->tables;
    self->effort->steps++;
    if (self->reductions.count >= self->visit_capacity / 2 && !grow_visits(self)) {
        return;
    }
    const uint32_t key =
        dot == 0 ? pm_lr_array_at(&tables->lefts, reading.rule)
                 : tables->nonterminal_count + pm_lr_array_at(&tables->items, reading.rule) + dot;
    visit *slot = slot_for(self, self->visits, self->visit_capacity, key, vertex);
    if (slot->round == self->round) {
        if (self->forest != NULL) {
            pm_forest_add_rival(self->forest, slot->phrase, reading);
        }
        return;
    }
    pm_phrase_id phrase = 0;
    if (self->forest != NULL) {
        const pm_token_index start = self->vertices.items[vertex].position;
        phrase = pm_forest_add(self->forest, (pm_phrase){reading, dot, start, self->position, 0});
    }
    *slot = (visit){self->round, key, vertex, phrase};
    PM_WORK_PUSH(&self->effort->memory, &self->reductions,
                 (reduction){reading.rule, dot, vertex, phrase, 0});
}

static void trace(const pm_graph *self, pm_lr_state state, pm_lr_entry action) {
    const pm_glr_tables *tables = self->tables;
    pm_message tops = {0};
    for (uint32_t i = 0; i < pm_graph_top_count(self) && i < TRACED_TOPS; i++) {
        pm_message_add(&tops, i > 0 ? " " : "");
        pm_message_add_number(&tops, self->vertices.items[self->first_top + i].state);
    }
    pm_message_add(&tops, pm_graph_top_count(self) > TRACED_TOPS ? " ..." : "");
    pm_message text = {0};
    pm_message_add(&text, "in ");
    pm_message_add_number(&text, state);
    if (action < tables->state_count) {
        pm_message_add(&text, action == 0 ? ": this stack ends" : ": shift, go to ");
    } else {
        pm_message_add(&text, action == tables->state_count ? ": accept" : ": reduce ");
    }
    if (action != 0 && action != tables->state_count) {
        const bool shifts = action < tables->state_count;
        pm_message_add_number(&text, shifts ? action : action - tables->state_count);
        const uint32_t left =
            shifts ? UINT32_MAX : pm_lr_array_at(&tables->lefts, action - tables->state_count);
        if (left < tables->named_count) {
            pm_message_add(&text, " to ");
            pm_message_add(&text, self->traced->vocabulary->names[tables->terminal_count + left]);
        }
    }
    self->traced->trace(self->traced->trace_context, tops.text, self->position, text.text);
}

static void act(pm_graph *self, pm_vertex_id vertex, pm_lr_entry action) {
    const pm_glr_tables *tables = self->tables;
    pm_work_memory *memory = &self->effort->memory;
    const pm_lr_state state = self->vertices.items[vertex].state;
    PM_OBSERVE_PARSER(state, tables->state_count, action);
    self->effort->steps++;
    if (self->traced != NULL) {
        trace(self, state, action);
    }
    if (action == tables->state_count) {
        self->accepting = vertex;
    } else if (action > tables->state_count) {
        const pm_rule_id rule = action - tables->state_count;
        const uint32_t length = pm_lr_array_at(&tables->lengths, rule);
        if (length == 0) {
            arrive(self, vertex, 0, (pm_reading){rule, 0, 0});
        } else {
            PM_WORK_PUSH(memory, &self->reductions, (reduction){rule, length, vertex, 0, 0});
        }
    } else if (action != 0) {
        PM_WORK_PUSH(memory, &self->shifts, (shift){vertex, action});
    }
}

static void take_actions(pm_graph *self, pm_vertex_id vertex, pm_token_kind kind) {
    const pm_glr_tables *tables = self->tables;
    const pm_lr_state state = self->vertices.items[vertex].state;
    const pm_lr_entry action = pm_glr_action(tables, state, kind);
    const pm_lr_entry first_fork = tables->state_count + tables->rule_count;
    if (action < first_fork) {
        act(self, vertex, action);
        return;
    }
    for (uint32_t at = action - first_fork; pm_lr_array_at(&tables->forks, at) != 0; at++) {
        act(self, vertex, pm_glr_spell_out(tables, state, pm_lr_array_at(&tables->forks, at)));
    }
}

static void go_down(pm_graph *self, uint32_t index) {
    const reduction walker = self->reductions.items[index];
    pm_vertex *vertex = &self->vertices.items[walker.vertex];
    if (walker.vertex >= self->first_open) {
        self->reductions.items[index].also_waiting = vertex->waiting;
        vertex->waiting = index + 1;
    }
    for (pm_edge_id at = vertex->first_edge; at != 0; at = self->edges.items[at].next) {
        const pm_edge edge = self->edges.items[at];
        arrive(self, edge.below, walker.dot - 1,
               (pm_reading){walker.rule, edge.phrase, walker.phrase});
    }
}

static void complete(pm_graph *self, reduction done) {
    const pm_glr_tables *tables = self->tables;
    const pm_lr_state state = pm_glr_cell(&tables->gotos, self->vertices.items[done.vertex].state,
                                          pm_lr_array_at(&tables->lefts, done.rule));
    PM_ASSERT(state != 0);
    const pm_vertex_id above = open_vertex(self, state);
    if (above == 0) {
        return;
    }
    add_edge(self, above, done.vertex, done.phrase);
    for (uint32_t at = self->vertices.items[above].waiting; at != 0;) {
        const reduction walker = self->reductions.items[at - 1];
        arrive(self, done.vertex, walker.dot - 1,
               (pm_reading){walker.rule, done.phrase, walker.phrase});
        at = walker.also_waiting;
    }
}

bool pm_graph_reduce(pm_graph *self, pm_token_index position, pm_token_kind kind) {
    self->position = position;
    self->first_open = self->vertices.count;
    self->first_open_edge = self->edges.count;
    self->accepting = self->shifts.count = self->reductions.count = 0;
    self->round++;
    pm_vertex_id next_vertex = self->first_top;
    for (uint32_t next = 0; pm_glr_can_go_on(self->effort);) {
        if (next_vertex < self->vertices.count) {
            take_actions(self, next_vertex++, kind);
        } else if (next == self->reductions.count) {
            return self->shifts.count > 0 || self->accepting != 0;
        } else if (self->reductions.items[next].dot > 0) {
            go_down(self, next++);
        } else {
            complete(self, self->reductions.items[next++]);
        }
    }
    return false;
}

void pm_graph_shift(pm_graph *self) {
    const pm_token_index token = self->position++;
    const pm_phrase_id phrase =
        self->forest == NULL
            ? 0
            : pm_forest_add(self->forest,
                            (pm_phrase){{PM_PHRASE_TOKEN, 0, 0}, 0, token, token + 1, 0});
    self->first_top = self->first_open = self->vertices.count;
    for (uint32_t i = 0; i < self->shifts.count; i++) {
        const pm_vertex_id above = open_vertex(self, self->shifts.items[i].target);
        if (above != 0) {
            add_edge(self, above, self->shifts.items[i].from, phrase);
        }
    }
}

void pm_graph_take_back(pm_graph *self) {
    self->vertices.count = self->first_open;
    self->edges.count = self->first_open_edge;
}

/* ---- Sweeping ---- */

/* Per vertex its new number, or 0 if no top reaches it; and the same per edge. */
static void number_reached(pm_graph *self, pm_vertex_id *vertices, pm_edge_id *edges) {
    pm_work_numbers unvisited = {0};
    for (pm_vertex_id top = self->first_top; top < self->vertices.count; top++) {
        vertices[top] = 1;
        PM_WORK_PUSH(&self->effort->memory, &unvisited, top);
    }
    while (unvisited.count > 0) {
        pm_edge_id at = self->vertices.items[unvisited.items[--unvisited.count]].first_edge;
        for (; at != 0; at = self->edges.items[at].next) {
            const pm_vertex_id below = self->edges.items[at].below;
            edges[at] = 1;
            if (vertices[below] == 0) {
                vertices[below] = 1;
                PM_WORK_PUSH(&self->effort->memory, &unvisited, below);
            }
        }
    }
    pm_work_free(&self->effort->memory, unvisited.items);
    for (uint32_t id = 1, count = 0; id < self->vertices.count; id++) {
        vertices[id] = vertices[id] != 0 ? ++count : 0;
    }
    for (uint32_t id = 1, count = 0; id < self->edges.count; id++) {
        edges[id] = edges[id] != 0 ? ++count : 0;
    }
}

static void compact(pm_graph *self, const pm_vertex_id *vertices, const pm_edge_id *edges) {
    uint32_t count = 1;
    for (pm_vertex_id id = 1; id < self->vertices.count; id++) {
        if (vertices[id] != 0) {
            pm_vertex *kept = &self->vertices.items[count++];
            *kept = self->vertices.items[id];
            kept->first_edge = edges[kept->first_edge];
        }
    }
    self->vertices.count = count;
    self->first_top = vertices[self->first_top];
    count = 1;
    for (pm_edge_id id = 1; id < self->edges.count; id++) {
        const pm_edge old = self->edges.items[id];
        if (edges[id] != 0) {
            self->edges.items[count++] =
                (pm_edge){vertices[old.below], old.phrase, edges[old.next]};
        }
    }
    self->edges.count = count;
}

static size_t size_of(const pm_graph *self) {
    return (size_t)self->vertices.count + self->edges.count +
           (self->forest != NULL ? self->forest->phrases.count : 0);
}

void pm_graph_sweep(pm_graph *self) {
    if (size_of(self) < 2 * self->size_after_sweep + LEAST_SWEPT) {
        return;
    }
    pm_work_memory *memory = &self->effort->memory;
    pm_vertex_id *vertices = pm_work_new(memory, self->vertices.count, sizeof *vertices);
    uint32_t *per_edge = pm_work_new(memory, self->edges.count, sizeof *per_edge);
    if (vertices != NULL && per_edge != NULL) {
        number_reached(self, vertices, per_edge);
        if (!memory->has_failed) {
            compact(self, vertices, per_edge);
        }
        if (!memory->has_failed && self->forest != NULL) {
            for (pm_edge_id id = 0; id < self->edges.count; id++) {
                per_edge[id] = self->edges.items[id].phrase;
            }
            pm_forest_sweep(self->forest, per_edge, self->edges.count);
            for (pm_edge_id id = 0; id < self->edges.count; id++) {
                self->edges.items[id].phrase = per_edge[id];
            }
        }
    }
    pm_work_free(memory, vertices);
    pm_work_free(memory, per_edge);
    self->size_after_sweep = size_of(self);
}
