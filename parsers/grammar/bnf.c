/* Lowers EBNF to numbered rules. bnf_shapes.c gives each production's alternatives as plain
 * sequences; here each helper in them gets a symbol and rules of its own, and bnf_sets.c then
 * computes the sets. */
#include "grammar/bnf.h"

#include "grammar/bnf_sets.h"
#include "grammar/bnf_shapes.h"
#include "support/interner.h"

/* Only copying helpers for their contexts can get here, in absurdly nested brackets. */
enum {
    MOST_RULES = 2000000
};

/* An element of a shape, in a context. Equal steps are one object, so they get one helper. */
typedef struct step {
    pm_bnf_context context;
    pm_symbol_id symbol; /* of a helper, once it has one */
    bool is_followed;    /* somewhere, more comes after it */
} step;

typedef struct lowering {
    pm_pool *pool;
    pm_pool *scratch;
    pm_bnf *bnf;
    pm_bnf_style style;
    bool tracks_contexts; /* in the production at hand */
    pm_interner step_keys;
    PM_VECTOR(step *) steps;
    pm_interner rule_keys;
    uint32_t *helper_counts; /* per production */
} lowering;

static bool is_action(const pm_shape *shape) {
    return shape->helper == NULL && shape->origin->kind == PM_EXPR_ACTION;
}

static bool is_named_symbol(const pm_shape *shape) {
    return shape->helper == NULL && shape->origin->kind == PM_EXPR_SYMBOL;
}

static step *step_for(lowering *self, const pm_bnf_context *below, const pm_shape *shape) {
    if (!self->tracks_contexts) {
        below = NULL;
    }
    const void *const key[] = {below, shape->origin, shape->helper};
    const uint32_t index = pm_interner_add(&self->step_keys, key, sizeof key);
    if (index == self->steps.count) {
        step *made = PM_NEW(self->pool, step);
        made->context = (pm_bnf_context){is_named_symbol(shape) ? shape->origin : NULL, below};
        made->symbol = is_named_symbol(shape) ? shape->origin->symbol : PM_NO_SYMBOL;
        PM_PUSH(self->scratch, &self->steps, made);
    }
    return self->steps.items[index];
}

static pm_symbol_id add_symbol(lowering *self, const char *name, const pm_expr *origin) {
    PM_PUSH(self->pool, &self->bnf->symbols, (pm_bnf_symbol){.name = name, .origin = origin});
    return self->bnf->symbols.count - 1;
}

static void add_rule(lowering *self, pm_rule rule) {
    if (self->bnf->rules.count == MOST_RULES) {
        pm_pool_exhausted(self->pool);
    }
    PM_PUSH(self->pool, &self->bnf->symbols.items[rule.left].rules, self->bnf->rules.count);
    PM_PUSH(self->pool, &self->bnf->rules, rule);
}

/* Where a batch of rules goes. */
typedef struct rule_target {
    pm_symbol_id left;
    const pm_expr *alternative;
    const pm_bnf_context *context;
    const pm_shape *in_front; /* the list itself, in a left-recursive rule; or NULL */
    const pm_shape *behind;   /* the same, in a right-recursive rule */
} rule_target;

static void add_rules(lowering *self, rule_target target, pm_shape_list shapes);

static void make_helper(lowering *self, step *place, const pm_shape *shape) {
    const pm_expr *origin = shape->origin;
    const char *kind = is_action(shape) ? "action" : shape->helper->is_list ? "list" : "part";
    place->symbol = add_symbol(self,
                               pm_format(self->pool, "%s_%s%u",
                                         self->bnf->symbols.items[origin->production].name, kind,
                                         ++self->helper_counts[origin->production]),
                               origin);
    rule_target target = {place->symbol, origin, place->context.below, NULL, NULL};
    const pm_rule empty = {.left = place->symbol,
                           .alternative = origin,
                           .action = is_action(shape) ? origin : NULL,
                           .precedence_of = PM_NO_SYMBOL,
                           .context = target.context};
    if (is_action(shape)) {
        add_rule(self, empty);
    } else if (!shape->helper->is_list) {
        add_rules(self, target, shape->helper->alternatives);
    } else if (self->style == PM_BNF_TOP_DOWN) {
        target.behind = shape;
        add_rules(self, target, shape->helper->alternatives);
        add_rule(self, empty);
    } else {
        add_rules(self, target, shape->helper->alternatives);
        target.in_front = shape;
        target.context = &place->context;
        add_rules(self, target, shape->helper->alternatives);
    }
}

static pm_symbol_id precedence_of(const pm_bnf *bnf, const pm_rule *rule) {
    if (rule->alternative->precedence_of != PM_NO_SYMBOL) {
        return rule->alternative->precedence_of;
    }
    for (uint32_t i = rule->length; i-- > 0;) {
        if (rule->right[i] < bnf->terminal_count) {
            return rule->right[i];
        }
    }
    return PM_NO_SYMBOL;
}

/* Multiplying out `[a] [a]` gives one rule twice, which no tree could tell apart. */
static bool is_repeated(lowering *self, const pm_rule *rule) {
    pm_index_list key = {0};
    PM_PUSH(self->scratch, &key, rule->left);
    PM_PUSH(self->scratch, &key, rule->alternative->id);
    PM_PUSH(self->scratch, &key, rule->action != NULL ? rule->action->id : UINT32_MAX);
    for (uint32_t i = 0; i < rule->length; i++) {
        PM_PUSH(self->scratch, &key, rule->right[i]);
    }
    const uint32_t known = self->rule_keys.keys.count;
    return pm_interner_add(&self->rule_keys, key.items, key.count * sizeof *key.items) < known;
}

static void add_shape(lowering *self, rule_target target, const pm_shape *shape) {
    pm_index_list right = {0};
    PM_VECTOR(const pm_expr *) origins = {0};
    pm_rule rule = {.left = target.left, .alternative = target.alternative};
    if (target.in_front != NULL) {
        PM_PUSH(self->pool, &right, target.left);
        PM_PUSH(self->pool, &origins, target.in_front->origin);
    }
    const pm_bnf_context *context = target.context;
    for (; shape != NULL; shape = shape->next) {
        step *place = step_for(self, context, shape);
        if (is_action(shape) && !place->is_followed) {
            rule.action = shape->origin;
            break;
        }
        if (place->symbol == PM_NO_SYMBOL) {
            make_helper(self, place, shape);
        }
        PM_PUSH(self->pool, &right, place->symbol);
        PM_PUSH(self->pool, &origins, shape->origin);
        context = &place->context;
    }
    if (target.behind != NULL) {
        PM_PUSH(self->pool, &right, target.left);
        PM_PUSH(self->pool, &origins, target.behind->origin);
    }
    rule.length = right.count;
    rule.right = right.items;
    rule.origins = origins.items;
    rule.context = self->tracks_contexts ? context : NULL;
    rule.precedence_of = precedence_of(self->bnf, &rule);
    if (self->style == PM_BNF_TOP_DOWN || !is_repeated(self, &rule)) {
        add_rule(self, rule);
    }
}

static void add_rules(lowering *self, rule_target target, pm_shape_list shapes) {
    /* An action that ends one product and not another is a helper in both: otherwise the parser
     * would have to choose between them before it ran. */
    for (uint32_t i = 0; i < shapes.count; i++) {
        const pm_bnf_context *context = target.context;
        for (const pm_shape *shape = shapes.items[i]; shape != NULL; shape = shape->next) {
            step *place = step_for(self, context, shape);
            place->is_followed |= shape->next != NULL || target.behind != NULL;
            context = &place->context;
        }
    }
    for (uint32_t i = 0; i < shapes.count; i++) {
        add_shape(self, target, shapes.items[i]);
    }
}

static int compare_places(const void *left, const void *right) {
    const pm_expr *a = *(const pm_expr *const *)left;
    const pm_expr *b = *(const pm_expr *const *)right;
    if (a->place.offset != b->place.offset) {
        return a->place.offset < b->place.offset ? -1 : 1;
    }
    return (a->id > b->id) - (a->id < b->id);
}

static void add_productions(lowering *self, const pm_analysis *analysis, bool keep_actions) {
    const pm_grammar *grammar = analysis->grammar;
    PM_VECTOR(const pm_expr *) alternatives = {0};
    bool *has_code = PM_NEW_ARRAY(self->scratch, bool, grammar->symbols.count);
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        const pm_expr *expr = grammar->exprs.items[id];
        const pm_expr *body = grammar->symbols.items[expr->production].body;
        has_code[expr->production] |= expr->code.text != NULL;
        if (pm_bitset_has(analysis->reachable, expr->production) &&
            (body->kind == PM_EXPR_CHOICE ? expr->parent == body : expr == body)) {
            PM_PUSH(self->scratch, &alternatives, expr);
        }
    }
    /* Yacc's rules for one symbol may lie anywhere in the file. */
    if (grammar->notation == PM_NOTATION_YACC && alternatives.count > 0) {
        qsort(alternatives.items, alternatives.count, sizeof *alternatives.items, compare_places);
    }
    for (uint32_t i = 0; i < alternatives.count; i++) {
        const pm_expr *alternative = alternatives.items[i];
        self->tracks_contexts =
            keep_actions && self->style == PM_BNF_BOTTOM_UP && has_code[alternative->production];
        add_rules(self, (rule_target){.left = alternative->production, .alternative = alternative},
                  pm_shapes_of(self->scratch, alternative, self->style, keep_actions));
    }
}

const pm_bnf *pm_bnf_lower(pm_pool *pool, const pm_analysis *analysis, pm_bnf_style style,
                           bool keep_actions) {
    const pm_grammar *grammar = analysis->grammar;
    pm_bnf *bnf = PM_NEW(pool, pm_bnf);
    bnf->grammar = grammar;
    bnf->terminal_count = grammar->terminal_count;
    bnf->named_symbol_count = grammar->symbols.count;
    pm_pool *scratch = pm_pool_child(pool);
    lowering self = {.pool = pool,
                     .scratch = scratch,
                     .bnf = bnf,
                     .style = style,
                     .step_keys = {.pool = scratch},
                     .rule_keys = {.pool = scratch},
                     .helper_counts = PM_NEW_ARRAY(scratch, uint32_t, grammar->symbols.count)};
    for (pm_symbol_id id = 0; id < grammar->symbols.count; id++) {
        add_symbol(&self, grammar->symbols.items[id].name, NULL);
    }
    bnf->accept = add_symbol(
        &self, pm_format(pool, "%s'", grammar->symbols.items[grammar->start].name), NULL);
    const pm_symbol_id whole_input[] = {grammar->start, pm_grammar_eof(grammar)};
    add_rule(&self, (pm_rule){.left = bnf->accept,
                              .length = 2,
                              .right = pm_pool_copy(pool, whole_input, 2, sizeof *whole_input),
                              .origins = PM_NEW_ARRAY(pool, const pm_expr *, 2),
                              .precedence_of = PM_NO_SYMBOL});
    add_productions(&self, analysis, keep_actions || grammar->notation == PM_NOTATION_YACC);
    pm_pool_delete(scratch);
    pm_bnf_find_sets(pool, bnf, analysis->scannable);
    return bnf;
}

void pm_bnf_add_symbol(const pm_bnf *self, pm_symbol_id symbol, pm_text *out) {
    if (symbol < self->named_symbol_count) {
        pm_grammar_add_symbol(self->grammar, symbol, out);
    } else {
        pm_text_add(out, self->symbols.items[symbol].name);
    }
}

void pm_bnf_add_item(const pm_bnf *self, pm_rule_id rule, uint32_t dot, pm_text *out) {
    const pm_rule *shown = &self->rules.items[rule];
    pm_bnf_add_symbol(self, shown->left, out);
    pm_text_add(out, " =");
    for (uint32_t i = 0; i < shown->length; i++) {
        pm_text_add(out, i == dot ? " . " : " ");
        pm_bnf_add_symbol(self, shown->right[i], out);
    }
    pm_text_add(out, dot == shown->length ? " ." : "");
}
