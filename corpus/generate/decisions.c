/* The random choices of a derivation. In order, a decision ends the program if a limit is near,
 * grows it to its size, steers to what is not yet covered, follows the branch model, or falls back
 * on weights from the grammar's shape. Integer arithmetic makes it repeat on any machine. */
#include "corpus/generate/derivation.h"

enum {
    DEEPEST_NESTING = 12,
    DEEPEST_BLOCK = 7,
    OPERATOR_PERCENT = 62,  /* that some operator follows an operand */
    FEW_OPERATORS = 22,     /* by weight; fewer than these do not become likelier for it */
    STATEMENT_ASSIGNS = 40, /* the weight of an assignment where a statement may be one */
    LONGEST_LADDER = 24,    /* levels of precedence */
    LONGEST_STEERED_LIST = 12
};

/* The percentage of its likelihood that a branch keeps as it nests ever deeper. */
static const uint32_t at_nesting[DEEPEST_NESTING] = {100, 90, 60, 50, 30, 24, 14, 10, 5, 3, 1, 1};
static const uint32_t at_block_depth[DEEPEST_BLOCK] = {600, 110, 70, 35, 15, 5, 0};
/* The percentage with which a list of lines goes on. */
static const uint32_t lines_go_on[DEEPEST_BLOCK] = {76, 62, 50, 45, 35, 25, 10};

static bool is_long_enough(const derivation *self) {
    return self->out->state.length >= self->size;
}

bool must_end_soon(const derivation *self, const task *current) {
    const bool is_too_deep =
        current->nesting >= DEEPEST_NESTING || current->block_depth >= DEEPEST_BLOCK;
    return (is_too_deep && !current->is_steered) || current->depth >= self->max_depth ||
           self->out->state.length >= self->size + self->size / 32 + 16 || self->steps_left == 0;
}

/* Whether a branch can be derived here at all, and without dwarfing the program. */
static bool is_open(const derivation *self, const pm_expr *from, const pm_expr *branch) {
    const uint32_t *shortest = self->shape->normal->analysis->shortest;
    const bool is_avoided = self->state.avoided != PM_NO_SYMBOL && shortest[branch->id] > 0 &&
                            shape_of(self, branch)->sole_first == self->state.avoided;
    return !is_avoided && shortest[branch->id] != PM_UNDERIVABLE &&
           shortest[branch->id] - shortest[from->id] <= derivation_room(self, self->size) + 8;
}

static bool is_wanted(const derivation *self, const task *current, const pm_expr *branch) {
    return current->is_steered && !is_long_enough(self) &&
           coverage_wants(self->covered, current->node, branch);
}

static uint32_t natural_weight(const derivation *self, const task *choice, const pm_expr *branch) {
    const node_shape *shape = shape_of(self, branch);
    uint32_t weight = shape->weight;
    if (shape->is_compound) {
        const bool is_bare_block = shape->first_looks == LOOKS(LOOK_OPEN_BRACE) &&
                                   choice->block_depth > 0 && choice->nesting == 0;
        if (is_bare_block && choice->hangs) {
            return weight * 24;
        }
        weight = weight * at_block_depth[PM_MIN(choice->block_depth, DEEPEST_BLOCK - 1)] / 100;
        weight /= is_bare_block || choice->hangs ? 4 : 1;
    }
    if (shape->nests) {
        weight = weight * at_nesting[PM_MIN(choice->nesting, DEEPEST_NESTING - 1)] / 100;
    }
    return is_long_enough(self) && (shape->nests || shape->is_compound) ? weight / 8 : weight;
}

static uint32_t growing_weight(const derivation *self, const task *choice, const pm_expr *branch) {
    const node_shape *shape = shape_of(self, branch);
    if (self->may_end_early && is_wanted(self, choice, branch)) {
        return 1U << 12;
    }
    const uint32_t growth = shape_of(self, choice->node)->growth;
    if (growth > 0) {
        return shape->growth > growth;
    }
    return shape->nests ? 16 : shape->is_unbounded;
}

/* Draws an open branch by weight, in one pass (reservoir sampling); `fallback` if there is none. */
static const pm_expr *draw_branch(derivation *self, const task *choice,
                                  uint32_t (*weigh)(const derivation *, const task *,
                                                    const pm_expr *),
                                  const pm_expr *fallback) {
    const pm_expr *drawn = fallback;
    uint32_t total = 0;
    for (uint32_t i = 0; i < choice->node->children.count; i++) {
        const pm_expr *branch = choice->node->children.items[i];
        const uint32_t weight =
            is_open(self, choice->node, branch) ? weigh(self, choice, branch) : 0;
        total += weight;
        if (weight > 0 && pm_random_below(self->random, total) < weight) {
            drawn = branch;
        }
    }
    return drawn;
}

static uint32_t wanted_weight(const derivation *self, const task *choice, const pm_expr *branch) {
    return is_wanted(self, choice, branch);
}

static uint32_t draw_learned(derivation *self, const task *current) {
    const branch_context at =
        branch_context_at(current->node, current->count, current->site, self->out->kinds.items,
                          self->out->state.token_count);
    return branch_model_draw(self->model, at, self->random);
}

static const pm_expr *draw_alternative(derivation *self, const task *choice) {
    const uint32_t shortest = self->shape->normal->analysis->shortest_child[choice->node->id];
    const pm_expr *way_out = choice->node->children.items[shortest];
    if (must_end_soon(self, choice)) {
        return way_out;
    }
    if (choice->until > 0) {
        return draw_branch(self, choice, growing_weight, way_out);
    }
    const pm_expr *wanted =
        choice->is_steered ? draw_branch(self, choice, wanted_weight, NULL) : NULL;
    if (wanted != NULL) {
        return wanted;
    }
    const uint32_t usual = draw_learned(self, choice);
    return usual != NO_OUTCOME && is_open(self, choice->node, choice->node->children.items[usual])
               ? choice->node->children.items[usual]
               : draw_branch(self, choice, natural_weight, way_out);
}

const pm_expr *decide_alternative(derivation *self, const task *choice) {
    const pm_expr *drawn = draw_alternative(self, choice);
    const precedence_set barred = operators_barred_for(self, choice);
    if (!operators_bar(self, barred, drawn)) {
        return drawn;
    }
    for (uint32_t i = 0, others = 0; i < choice->node->children.count; i++) {
        const pm_expr *branch = choice->node->children.items[i];
        if (normal_form_derives(self->shape->normal, branch) &&
            !operators_bar(self, barred, branch) && pm_random_below(self->random, ++others) == 0) {
            drawn = branch;
        }
    }
    return drawn;
}

static uint32_t operator_weight(const derivation *self, const task *optional) {
    if ((shape_of(self, optional->node)->first_looks & LOOKS(LOOK_ASSIGNMENT)) != 0) {
        const bool may_be_statement = optional->nesting <= 2 && optional->count == 0 &&
                                      optional->enclosed != ENCLOSED_BY_BRACKETS;
        return may_be_statement ? STATEMENT_ASSIGNS : 1;
    }
    return shape_of(self, optional->node->children.items[0])->weight;
}

/* All the levels of precedence that may follow an operand share one chance, so that expressions are
 * about as long in a grammar with fifteen levels as in one with two. */
static uint32_t operator_per_mille(derivation *self, const task *optional) {
    const uint32_t weight = operator_weight(self, optional);
    self->state.declined_weight += weight;
    uint32_t total = self->state.declined_weight;
    for (uint32_t i = 0; i < PM_MIN(self->stack.count, LONGEST_LADDER); i++) {
        const task *outer = &self->stack.items[self->stack.count - 1 - i];
        if (outer->node == NULL || outer->until > 0 ||
            (outer->node->kind != PM_EXPR_OPTION && outer->node->kind != PM_EXPR_ITERATION) ||
            shape_of(self, outer->node)->repeats != REPEATS_OPERATORS) {
            break;
        }
        const uint32_t rival = operator_weight(self, outer);
        total += rival == STATEMENT_ASSIGNS ? 0 : rival;
    }
    return weight == STATEMENT_ASSIGNS
               ? 600
               : OPERATOR_PERCENT * 10 * weight / PM_MAX(total, FEW_OPERATORS);
}

static uint32_t entering_per_mille(derivation *self, const task *optional) {
    const bool nests = shape_of(self, optional->node->children.items[0])->nests;
    const uint32_t nesting = nests ? PM_MIN(optional->nesting, DEEPEST_NESTING - 1) : 0;
    switch (shape_of(self, optional->node)->repeats) {
    case REPEATS_LINES:
        if (!nests || optional->enclosed == ENCLOSED_BY_BRACKETS) {
            return optional->depth < 2 ? 800 : 550;
        }
        return optional->count == 0 && shape_of(self, optional->node)->sole_first == PM_NO_SYMBOL
                   ? 970
                   : 10 * lines_go_on[PM_MIN(optional->block_depth, DEEPEST_BLOCK - 1)];
    case REPEATS_AFTER_COMMAS:
        return (optional->enclosed == ENCLOSED_BY_BRACES     ? 8
                : optional->enclosed == ENCLOSED_BY_BRACKETS ? 4
                                                             : 2) *
               at_nesting[nesting / 2];
    case REPEATS_CONTENT:
        return (optional->node->kind == PM_EXPR_OPTION ? 9 : 5) * at_nesting[nesting / 3];
    case REPEATS_CLAUSES:
        return 4 * at_nesting[nesting / 2];
    case REPEATS_OPERATORS:
        break;
    }
    return operator_per_mille(self, optional) * at_nesting[nesting] / 100;
}

bool decide_to_enter(derivation *self, const task *optional) {
    const pm_expr *inside = optional->node->children.items[0];
    if (must_end_soon(self, optional) || !is_open(self, optional->node, inside) ||
        operators_bar(self, operators_barred_in(self, optional), inside)) {
        return false;
    }
    if (optional->until > 0) {
        return derivation_room(self, optional->until) > 0;
    }
    if (optional->count < LONGEST_STEERED_LIST && is_wanted(self, optional, inside)) {
        return true;
    }
    if (is_long_enough(self)) {
        return false;
    }
    const uint32_t usual = draw_learned(self, optional);
    return usual != NO_OUTCOME
               ? usual == 1
               : pm_random_below(self->random, 1000) < entering_per_mille(self, optional);
}
