#include "corpus/generate/derivation.h"

enum {
    LEAST_GROWTH = 24,          /* bytes; less room than this is left to natural sizes */
    NATURAL_ITEM = 200,         /* bytes */
    RECURSIVE_LIST_ITEMS = 1000 /* past these, a right-recursive list lets its items grow instead */
};

static uint8_t raised(uint8_t level, uint32_t by) {
    return (uint8_t)PM_MIN(level + by, UINT8_MAX);
}

static void want_break(derivation *self, line_break kind) {
    self->out->state.wanted_break = PM_MAX(self->out->state.wanted_break, kind);
}

/* A part of `parent`, of natural size. */
static task task_within(const derivation *self, const task *parent, const pm_expr *node) {
    const node_shape *shape = shape_of(self, node);
    task inner = *parent;
    inner.node = node;
    inner.until = inner.count = 0;
    inner.barred = 0;
    inner.is_steered = parent->is_steered && coverage_wants(self->covered, parent->node, node);
    inner.indent = raised(inner.indent, shape->indents);
    if (shape->enclosed != ENCLOSED_AS_PARENT) {
        inner.enclosed = (uint8_t)shape->enclosed;
    }
    if (shape->hangs) {
        inner.hangs = true;
        inner.nesting = 0;
    }
    return inner;
}

static void write_token(derivation *self, const task *token) {
    const token_look look = shape_look(self->shape, token->node);
    if (look == LOOK_CLOSE_BRACE && self->out->state.last_look != LOOK_OPEN_BRACE) {
        want_break(self, BREAK_LINE);
    } else if (look == LOOK_CLOSE_BRACE) {
        self->out->state.wanted_break = BREAK_NOWHERE;
    }
    writer_add(self->out, (pm_token_kind)token->node->symbol, token->indent);
    if (look == LOOK_OPEN_BRACE || (look == LOOK_COMMA && token->enclosed == ENCLOSED_BY_BRACES) ||
        (look == LOOK_SEMICOLON && token->enclosed != ENCLOSED_BY_BRACKETS)) {
        want_break(self, BREAK_LINE);
    }
    self->state.avoided = PM_NO_SYMBOL;
    self->state.declined_weight = 0;
}

static void begin_line(derivation *self, const task *line) {
    const task end = {.count = self->out->state.token_count,
                      .break_before = (uint8_t)self->out->state.wanted_break};
    PM_PUSH(self->pool, &self->stack, end);
    want_break(self, line->hangs ? BREAK_LINE : BREAK_STATEMENT);
}

static void end_line(derivation *self, const task *end) {
    self->out->state.wanted_break =
        end->count == self->out->state.token_count ? (line_break)end->break_before : BREAK_LINE;
}

static uint32_t bytes_of(const derivation *self, const pm_expr *node) {
    const writer_state *written = &self->out->state;
    const uint64_t tokens = self->shape->normal->analysis->shortest[node->id];
    return (uint32_t)PM_MIN(tokens * (written->length + 3) / (written->token_count + 1),
                            self->size);
}

/* The part that leads to the best list takes all the room that the parts after it leave. Without a
 * list, the parts that can nest share it. The parts stand on the stack, the first on top. */
static void share_room(derivation *self, const task *sequence, task *parts) {
    const uint32_t count = sequence->node->children.count;
    const uint32_t growth = shape_of(self, sequence->node)->growth;
    uint32_t sharers = 0;
    for (uint32_t i = 0; i < count; i++) {
        sharers += shape_of(self, parts[i].node)->is_unbounded;
    }
    uint32_t until = sequence->until;
    for (uint32_t i = 0; i < count && derivation_room(self, until) > 0; i++) {
        const node_shape *shape = shape_of(self, parts[i].node);
        if (growth > 0 && shape->growth > growth) {
            parts[i].until = until;
            return;
        }
        if (growth == 0 && shape->is_unbounded) {
            parts[i].until = until;
            until -= derivation_room(self, until) / PM_MAX(sharers, 1);
            sharers--;
        } else {
            until -= PM_MIN(until, bytes_of(self, parts[i].node));
        }
    }
}

static void expand_sequence(derivation *self, task *sequence) {
    const pm_expr *node = sequence->node;
    if (sequence->hangs && shape_of(self, node)->is_bracketed_block) {
        sequence->indent--;
        self->out->state.wanted_break = BREAK_NOWHERE;
    } else if (sequence->hangs && shape_of(self, node)->is_compound) {
        sequence->block_depth = raised(sequence->block_depth, 1);
    }
    const uint32_t count = node->children.count;
    const bool passes_hanging =
        sequence->hangs && count == 2 &&
        self->shape->normal->analysis->deletable[node->children.items[0]->id];
    for (uint32_t i = count; i-- > 0;) {
        sequence->hangs = passes_hanging && i == 1;
        PM_PUSH(self->pool, &self->stack, task_within(self, sequence, node->children.items[i]));
    }
    if (sequence->until > 0 && count > 0) {
        share_room(self, sequence, &self->stack.items[self->stack.count - count]);
    }
}

static void pass_over(derivation *self, const pm_expr *node) {
    if (shape_of(self, node)->greedy_first != PM_NO_SYMBOL) {
        self->state.avoided = shape_of(self, node)->greedy_first;
    }
}

static void expand_choice(derivation *self, const task *choice) {
    task branch = task_within(self, choice, decide_alternative(self, choice));
    const node_shape *shape = shape_of(self, branch.node);
    if (shape->first_looks == 0) {
        pass_over(self, choice->node);
    }
    if (choice->until > 0 && shape->is_unbounded) {
        branch.until = choice->until;
    } else if (shape->nests) {
        branch.nesting = raised(branch.nesting, choice->nesting == 0 ? 1 : 2);
    }
    if (choice->node->parent != NULL && choice->node->parent->kind == PM_EXPR_ITERATION) {
        operators_note(self, choice->node->parent, branch.node);
    }
    PM_PUSH(self->pool, &self->stack, branch);
}

static task natural_item(const derivation *self, const task *optional) {
    task item = task_within(self, optional, optional->node->children.items[0]);
    const repetition repeats = shape_of(self, optional->node)->repeats;
    if (repeats == REPEATS_LINES && optional->enclosed != ENCLOSED_BY_BRACKETS) {
        item.block_depth = raised(item.block_depth, 1);
        item.nesting = 0;
        item.enclosed = ENCLOSED_BY_NOTHING;
    } else if (shape_of(self, item.node)->nests) {
        item.nesting = raised(item.nesting, repeats == REPEATS_OPERATORS ? 2 : 1);
    }
    return item;
}

static task growing_item(derivation *self, const task *list, bool is_recursive) {
    task item = task_within(self, list, list->node->children.items[0]);
    const writer_state *written = &self->out->state;
    const uint32_t room = derivation_room(self, list->until);
    const uint32_t share =
        room / (RECURSIVE_LIST_ITEMS - PM_MIN(list->count, RECURSIVE_LIST_ITEMS - 1));
    if (is_recursive && share > NATURAL_ITEM && shape_of(self, item.node)->growth > 0) {
        item.until = written->length + share;
    }
    /* The first third of the program is random; the rest steers to what that left uncovered. */
    item.is_steered =
        written->length >= self->size / 3 && coverage_wants(self->covered, list->node, item.node);
    if (list->count == 0 && self->state.main_until == 0) {
        self->state.main_until = list->until;
    }
    if (list->until == self->state.main_until && list->node == self->shape->main_list) {
        self->state.latest_item = (text_place){written->token_count, written->length};
    }
    if (shape_of(self, list->node)->repeats == REPEATS_LINES && list->count > 0 &&
        (written->last_look == LOOK_CLOSE_BRACE || shape_of(self, item.node)->is_compound)) {
        want_break(self, BREAK_SECTION);
    }
    return item;
}

static void expand_optional(derivation *self, task *optional) {
    const pm_expr *node = optional->node;
    const bool grows = optional->until > 0;
    if (!decide_to_enter(self, optional)) {
        pass_over(self, node);
        return;
    }
    if (node->kind == PM_EXPR_OPTION) {
        task inside = grows ? task_within(self, optional, node->children.items[0])
                            : natural_item(self, optional);
        inside.until = optional->until;
        PM_PUSH(self->pool, &self->stack, inside);
        return;
    }
    const bool is_recursive = pm_bitset_has(self->shape->normal->right_recursive, node->production);
    optional->hangs = false;
    const task item =
        grows ? growing_item(self, optional, is_recursive) : natural_item(self, optional);
    optional->count++;
    optional->depth += is_recursive && !self->lists_ignore_depth;
    PM_PUSH(self->pool, &self->stack, *optional);
    operators_note(self, node, item.node);
    PM_PUSH(self->pool, &self->stack, item);
}

static void expand_call(derivation *self, const task *call) {
    task body = task_within(self, call, normal_form_callee(self->shape->normal, call->node));
    body.until = call->until;
    body.depth++;
    body.begun = self->out->state.token_count;
    body.site = body.begun > call->begun ? call->node->id : call->site;
    PM_PUSH(self->pool, &self->stack, body);
}

static void step(derivation *self, task current) {
    const pm_expr *node = current.node;
    if (node == NULL) {
        end_line(self, &current);
        return;
    }
    if (self->shape->normal->analysis->shortest[node->id] == 0 && must_end_soon(self, &current)) {
        pass_over(self, node);
        return;
    }
    if (current.until > 0 && node->kind != PM_EXPR_ITERATION &&
        derivation_room(self, current.until) < LEAST_GROWTH && shape_of(self, node)->growth == 0) {
        current.until = 0;
    }
    coverage_add(self->covered, node->id);
    if (shape_of(self, node)->is_line && current.count == 0 &&
        current.enclosed != ENCLOSED_BY_BRACKETS) {
        begin_line(self, &current);
    }
    if (node->kind == PM_EXPR_SEQUENCE) {
        expand_sequence(self, &current);
    } else if (node->kind == PM_EXPR_CHOICE) {
        expand_choice(self, &current);
    } else if (node->kind != PM_EXPR_SYMBOL) {
        expand_optional(self, &current);
    } else if (normal_form_is_token(self->shape->normal, node)) {
        write_token(self, &current);
    } else {
        expand_call(self, &current);
    }
}

void derivation_begin(derivation *self) {
    const pm_expr *root = normal_form_root(self->shape->normal);
    const task start = {.node = root,
                        .until = shape_of(self, root)->is_unbounded ? self->size : 0,
                        .enclosed = ENCLOSED_BY_NOTHING,
                        .is_steered = true};
    self->stack.count = 0;
    PM_PUSH(self->pool, &self->stack, start);
    self->state = (derivation_state){.avoided = PM_NO_SYMBOL};
    writer_begin(self->out);
}

bool derivation_advance(derivation *self, uint32_t token_count) {
    while (self->stack.count > 0 && self->out->state.token_count < token_count) {
        self->steps_left -= self->steps_left > 0;
        step(self, self->stack.items[--self->stack.count]);
    }
    return self->stack.count > 0;
}
