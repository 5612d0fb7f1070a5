/* A hybrid of LR and GLR, after Elkhound (McPeak and Necula, "Elkhound: A Fast, Practical GLR
 * Parser Generator", 2004). At a conflict the frames of the array become vertices of the graph,
 * which then takes token after token. As soon as it has one top again, an empty array starts on
 * that, whatever lies below. A frame becomes a vertex at most once, so changing over is cheap. */
#include "runtime/glr/glr_parser.h"

#include "runtime/common/message.h"
#include "runtime/glr/glr_choice.h"
#include "runtime/glr/glr_graph.h"

typedef struct parser {
    const pm_glr_setup *setup;
    const pm_request *request;
    pm_glr_effort effort;
    pm_glr_stack stack;
    pm_vertex_id base; /* what the lowest frame stands for; 0 until there is a graph */
    pm_graph graph;
    pm_forest forest;
    pm_chooser chooser;
} parser;

static void start(parser *self, const pm_glr_setup *setup, const pm_request *request,
                  const pm_token_kind *kinds, pm_result *result) {
    const uint64_t usual_steps =
        PM_GLR_STEPS + (uint64_t)PM_GLR_STEPS_PER_TOKEN * request->tokens->count;
    *self = (parser){
        .setup = setup,
        .request = request,
        .effort = {.memory = {result->allocator, false},
                   .most_steps = request->max_steps != 0 ? request->max_steps : usual_steps},
        .stack = {.kinds = kinds, .result = result},
        .graph = {.tables = setup->tables,
                  .effort = &self->effort,
                  .forest = setup->builds_tree ? &self->forest : NULL,
                  .traced = setup->traces && request->trace != NULL ? request : NULL},
        .forest = {.tables = setup->tables, .effort = &self->effort, .flat = &result->tree},
        .chooser = {.forest = &self->forest, .comparer.forest = &self->forest}};
    PM_WORK_PUSH(&self->effort.memory, &self->stack.frames, (pm_glr_frame){0});
}

static void release(parser *self) {
    pm_work_free(&self->effort.memory, self->stack.frames.items);
    pm_graph_release(&self->graph);
    pm_chooser_release(&self->chooser);
    pm_forest_release(&self->forest);
}

static bool can_go_on(parser *self) {
    self->effort.memory.has_failed |= self->stack.result->out_of_memory;
    return pm_glr_can_go_on(&self->effort);
}

static pm_phrase_id phrase_of_frame(parser *self, const pm_glr_frame *frame) {
    if (!self->setup->builds_tree) {
        return 0;
    }
    const pm_reading nodes = {PM_PHRASE_FLAT, frame[-1].tree_end, frame->tree_end};
    return pm_forest_add(&self->forest,
                         (pm_phrase){nodes, 0, frame[-1].position, frame->position, 0});
}

static void move_frames_to_graph(parser *self) {
    pm_graph *graph = &self->graph;
    pm_vertex_id below = self->base != 0 ? self->base : pm_graph_push(graph, 0, 0, 0, 0);
    for (uint32_t i = 1; i < self->stack.frames.count && below != 0; i++) {
        const pm_glr_frame *frame = &self->stack.frames.items[i];
        below = pm_graph_push(graph, below, phrase_of_frame(self, frame), frame->state,
                              frame->position);
    }
    PM_ASSERT(below == graph->first_top || below == 0);
}

static void start_frames_on(parser *self, pm_vertex_id base) {
    const pm_vertex *vertex = &self->graph.vertices.items[base];
    self->base = base;
    self->stack.frames.count = 1;
    self->stack.frames.items[0] =
        (pm_glr_frame){vertex->state, self->stack.result->tree.count, vertex->position};
}

/* Whether stacks part at the vertex, or below it with only empty phrases in between. */
static bool is_fork(const pm_graph *graph, pm_vertex_id id) {
    const pm_token_index position = graph->vertices.items[id].position;
    while (id != 0 && graph->vertices.items[id].position == position) {
        const pm_edge *edge = &graph->edges.items[graph->vertices.items[id].first_edge];
        if (edge->next != 0) {
            return true;
        }
        id = edge->below;
    }
    return false;
}

/* Makes a reduction that reaches below the frames, unless it has several ways down. */
static bool reduce_into_graph(parser *self, pm_rule_id rule) {
    const pm_glr_tables *tables = self->setup->tables;
    const pm_graph *graph = &self->graph;
    pm_glr_stack *stack = &self->stack;
    const uint32_t length = pm_lr_array_at(&tables->lengths, rule);
    const uint32_t in_graph = length - (stack->frames.count - 1);
    pm_vertex_id below = self->base;
    for (uint32_t i = 0; i < in_graph; i++) {
        const pm_edge *edge = &graph->edges.items[graph->vertices.items[below].first_edge];
        if (edge->next != 0) {
            return false;
        }
        below = edge->below;
    }
    /* The first symbol behind a fork may decide between its readings. Frames would hide that symbol
     * in the flat nodes of a bracket around it. */
    if (self->setup->builds_tree && tables->order == PM_GLR_BY_ALTERNATIVES &&
        is_fork(graph, below)) {
        return false;
    }
    pm_phrase phrase = {.reading.rule = rule, .dot = length, .end = stack->next};
    for (pm_vertex_id above = self->base; self->setup->builds_tree && phrase.dot-- > 0;) {
        if (phrase.dot >= in_graph) {
            const pm_glr_frame *frame = &stack->frames.items[phrase.dot - in_graph + 1];
            phrase.reading.head = phrase_of_frame(self, frame);
            phrase.start = frame[-1].position;
        } else {
            const pm_edge *edge = &graph->edges.items[graph->vertices.items[above].first_edge];
            above = edge->below;
            phrase.reading.head = edge->phrase;
            phrase.start = graph->vertices.items[above].position;
        }
        phrase.reading.tail = pm_forest_add(&self->forest, phrase);
    }
    start_frames_on(self, below);
    if (self->setup->builds_tree) {
        pm_forest_graft(&self->forest, phrase.reading.tail);
    }
    const pm_lr_state state = pm_glr_cell(&tables->gotos, stack->frames.items[0].state,
                                          pm_lr_array_at(&tables->lefts, rule));
    PM_WORK_PUSH(&self->effort.memory, &stack->frames,
                 (pm_glr_frame){state, stack->result->tree.count, stack->next});
    return true;
}

/* Goes on with the only stack while it can. Returns the action at which it stopped. */
static pm_lr_entry run_alone(parser *self) {
    const pm_glr_tables *tables = self->setup->tables;
    pm_glr_stack *stack = &self->stack;
    while (can_go_on(self)) {
        self->setup->run_alone(stack);
        if (stack->frames.count == stack->frames.capacity) {
            stack->frames.items = pm_work_grow(&self->effort.memory, stack->frames.items,
                                               &stack->frames.capacity, sizeof(pm_glr_frame));
            continue;
        }
        const pm_lr_entry action = pm_glr_action(
            tables, stack->frames.items[stack->frames.count - 1].state, stack->kinds[stack->next]);
        const bool reduces =
            action > tables->state_count && action < tables->state_count + tables->rule_count;
        if (!reduces || !reduce_into_graph(self, action - tables->state_count)) {
            return action;
        }
    }
    return 0;
}

/* False where it cannot go on. Then all stacks are in the graph, unless memory has failed. */
static bool accepts(parser *self) {
    const pm_glr_tables *tables = self->setup->tables;
    const bool may_run_alone = self->setup->run_alone != NULL && !tables->has_cycles;
    pm_graph *graph = &self->graph;
    for (bool is_alone = true;;) {
        if (is_alone) {
            if (may_run_alone && run_alone(self) == tables->state_count && self->base == 0) {
                return true;
            }
            move_frames_to_graph(self);
        }
        if (!can_go_on(self) ||
            !pm_graph_reduce(graph, self->stack.next, self->stack.kinds[self->stack.next])) {
            return false;
        }
        if (self->forest.contested.count > 0) {
            pm_chooser_settle(&self->chooser);
        }
        if (graph->accepting != 0 || !can_go_on(self)) {
            return can_go_on(self);
        }
        pm_graph_shift(graph);
        self->stack.next++;
        if (can_go_on(self)) {
            pm_graph_sweep(graph);
        }
        is_alone = may_run_alone && pm_graph_top_count(graph) == 1 && can_go_on(self);
        if (is_alone) {
            start_frames_on(self, graph->first_top);
        }
    }
}

/* `self` has stopped at a token that no action reads, so its stacks are as a shift left them. */
static void add_expected(parser *self, pm_message *out) {
    const pm_glr_tables *tables = self->setup->tables;
    PM_WORK_LIST(pm_token_kind) expected = {0};
    for (uint32_t kind = 1; kind < tables->terminal_count && can_go_on(self); kind++) {
        if (pm_lr_array_at(&tables->scannable, kind) != 0) {
            if (pm_graph_reduce(&self->graph, self->stack.next, (pm_token_kind)kind)) {
                PM_WORK_PUSH(&self->effort.memory, &expected, (pm_token_kind)kind);
            }
            pm_graph_take_back(&self->graph);
        }
    }
    if (can_go_on(self)) {
        pm_message_add_choices(out, self->request->vocabulary, expected.items, expected.count);
        pm_message_add(out, expected.count > 0 ? " expected" : "no token can follow here");
    } else {
        pm_message_add(out, "this token cannot follow here");
    }
    pm_work_free(&self->effort.memory, expected.items);
}

/* The wrong token has caused reductions, so the tokens before it are parsed once more. */
static void report_error(const pm_glr_setup *setup, const pm_request *request, pm_token_index wrong,
                         pm_result *result) {
    pm_work_memory memory = {result->allocator, false};
    pm_token_kind *kinds = pm_work_new(&memory, (size_t)wrong + 1, sizeof *kinds);
    if (kinds == NULL) {
        result->out_of_memory = true;
        return;
    }
    memcpy(kinds, request->tokens->kinds, wrong * sizeof *kinds);
    const pm_glr_setup recogniser = {.tables = setup->tables, .run_alone = setup->run_alone};
    result->tree.count = 0;
    parser again;
    start(&again, &recogniser, request, kinds, result);
    pm_message message = {0};
    accepts(&again);
    add_expected(&again, &message);
    result->out_of_memory |= again.effort.memory.has_failed;
    pm_result_add_error(result, wrong, request->tokens->offsets[wrong], message.text);
    release(&again);
    pm_work_free(&memory, kinds);
}

static void report_limit(const parser *self, pm_result *result) {
    pm_message message = {0};
    pm_message_add(&message, "too many readings: the limit is ");
    pm_message_add_number(&message, self->effort.most_steps);
    pm_message_add(&message, " steps; make the grammar less ambiguous");
    pm_result_add_error(result, self->stack.next, self->request->tokens->offsets[self->stack.next],
                        message.text);
}

pm_verdict pm_glr_parse(const pm_glr_setup *setup, const pm_request *request, pm_result *result) {
    PM_ASSERT(setup->run_alone == NULL || (!setup->traces && setup->listener == NULL));
    parser self;
    start(&self, setup, request, request->tokens->kinds, result);
    const bool is_valid = can_go_on(&self) && accepts(&self);
    if (is_valid && setup->builds_tree && self.graph.accepting != 0) {
        const pm_edge_id edge = self.graph.vertices.items[self.graph.accepting].first_edge;
        pm_forest_finish(&self.forest, self.graph.edges.items[edge].phrase, request,
                         setup->listener);
    }
    const bool has_verdict = can_go_on(&self);
    release(&self);
    result->out_of_memory |= self.effort.memory.has_failed;
    result->search_steps = has_verdict ? self.effort.steps : self.effort.most_steps;
    if (has_verdict && !is_valid) {
        report_error(setup, request, self.stack.next, result);
    } else if (!has_verdict && !result->out_of_memory) {
        report_limit(&self, result);
    }
    if (!has_verdict || !is_valid) {
        result->tree.count = 0;
    }
    return has_verdict || result->out_of_memory ? pm_result_verdict(result) : PM_LIMIT_REACHED;
}
