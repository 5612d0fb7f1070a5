/* PRODUCTIONS. */
#include "read/coco/reader.h"

#include "support/limits.h"

static pm_expr *read_expression(pm_coco_reader *self);

pm_expr *pm_coco_new_expr(pm_coco_reader *self, pm_expr_kind kind, pm_place place) {
    if (++self->expr_count > PM_MAX_EXPRESSIONS) {
        pm_coco_fail(&self->lexer, place.offset,
                     "the productions are too large: the limit is %d symbols and brackets",
                     PM_MAX_EXPRESSIONS);
    }
    return pm_expr_new(self->pool, kind, place);
}

static pm_expr *code_expr(pm_coco_reader *self, pm_expr_kind kind, pm_place place,
                          pm_host_code code) {
    pm_expr *expr = pm_coco_new_expr(self, kind, place);
    expr->code = code;
    return expr;
}

static bool is_at_symbol(const pm_coco_lexer *lexer) {
    return lexer->current.kind == PM_COCO_NAME || lexer->current.kind == PM_COCO_STRING;
}

/* ["WEAK"] (name | string) [Attributes] */
static pm_expr *read_symbol(pm_coco_reader *self) {
    pm_coco_lexer *lexer = &self->lexer;
    const bool weak = pm_coco_take(lexer, "WEAK");
    if (!is_at_symbol(lexer)) {
        pm_coco_fail_expecting(lexer, "a token after WEAK");
    }
    const pm_coco_lexeme lexeme = lexer->current;
    pm_expr *expr = pm_coco_new_expr(self, PM_EXPR_SYMBOL, lexeme.place);
    expr->weak = weak;
    if (lexeme.kind == PM_COCO_STRING) {
        pm_coco_literal(self, lexeme);
    }
    PM_PUSH(self->pool, &self->uses, (pm_coco_use){expr, lexeme});
    pm_coco_advance(lexer);
    expr->code = pm_coco_read_attributes(&self->host);
    return expr;
}

static pm_expr *read_bracketed(pm_coco_reader *self) {
    const bool is_group = pm_coco_is(&self->lexer, "(");
    const pm_expr_kind kind = pm_coco_is(&self->lexer, "[") ? PM_EXPR_OPTION : PM_EXPR_ITERATION;
    const pm_coco_lexeme opener = pm_coco_enter_brackets(&self->lexer);
    pm_expr *inner = read_expression(self);
    pm_coco_leave_brackets(&self->lexer, opener);
    if (is_group) {
        return inner;
    }
    pm_expr *expr = pm_coco_new_expr(self, kind, opener.place);
    PM_PUSH(self->pool, &expr->children, inner);
    return expr;
}

/* NULL where no factor begins. */
static pm_expr *read_factor(pm_coco_reader *self) {
    pm_coco_lexer *lexer = &self->lexer;
    const pm_place place = lexer->current.place;
    if (is_at_symbol(lexer) || pm_coco_is(lexer, "WEAK")) {
        return read_symbol(self);
    }
    if (pm_coco_is(lexer, "(") || pm_coco_is(lexer, "[") || pm_coco_is(lexer, "{")) {
        return read_bracketed(self);
    }
    if (pm_coco_is(lexer, "(.")) {
        return code_expr(self, PM_EXPR_ACTION, place, pm_coco_read_action(&self->host));
    }
    if (pm_coco_take(lexer, "SYNC")) {
        return pm_coco_new_expr(self, PM_EXPR_SYNC, place);
    }
    if (pm_coco_take(lexer, "ANY")) {
        pm_expr *any = pm_coco_new_expr(self, PM_EXPR_SYMBOL, place);
        any->symbol = PM_TERMINAL_NONE;
        PM_PUSH(self->pool, &self->any_nodes, any);
        return any;
    }
    return NULL;
}

/* ["IF" "(" code ")"] {Factor} */
static pm_expr *read_term(pm_coco_reader *self) {
    pm_coco_lexer *lexer = &self->lexer;
    const pm_place place = lexer->current.place;
    pm_coco_exprs factors = {0};
    if (pm_coco_take(lexer, "IF")) {
        if (!pm_coco_is(lexer, "(")) {
            pm_coco_fail_expecting(lexer, "\"(\"");
        }
        PM_PUSH(self->pool, &factors,
                code_expr(self, PM_EXPR_RESOLVER, place, pm_coco_read_condition(&self->host)));
    }
    for (pm_expr *factor = read_factor(self); factor != NULL; factor = read_factor(self)) {
        PM_PUSH(self->pool, &factors, factor);
    }
    if (factors.count == 1 && factors.items[0]->kind != PM_EXPR_RESOLVER) {
        return factors.items[0];
    }
    pm_expr *sequence = pm_coco_new_expr(self, PM_EXPR_SEQUENCE, place);
    PM_APPEND(self->pool, &sequence->children, factors);
    return sequence;
}

/* Term {"|" Term} */
static pm_expr *read_expression(pm_coco_reader *self) {
    const pm_place place = self->lexer.current.place;
    pm_expr *first = read_term(self);
    if (!pm_coco_is(&self->lexer, "|")) {
        return first;
    }
    pm_expr *choice = pm_coco_new_expr(self, PM_EXPR_CHOICE, place);
    PM_PUSH(self->pool, &choice->children, first);
    while (pm_coco_take(&self->lexer, "|")) {
        PM_PUSH(self->pool, &choice->children, read_term(self));
    }
    return choice;
}

/* name [Attributes] [Action] "=" Expression "." */
void pm_coco_read_production(pm_coco_reader *self) {
    pm_coco_lexer *lexer = &self->lexer;
    const pm_coco_lexeme name = pm_coco_expect_kind(lexer, PM_COCO_NAME, "a production or \"END\"");
    pm_symbol production = {.name = pm_coco_text(lexer, name), .place = name.place};
    if (self->productions.count == PM_MAX_PRODUCTIONS) {
        pm_coco_fail(lexer, name.place.offset, "too many productions: the limit is %d",
                     PM_MAX_PRODUCTIONS);
    }
    production.attributes = pm_coco_read_attributes(&self->host);
    production.locals = pm_coco_read_action(&self->host);
    pm_coco_expect(lexer, "=");
    const uint32_t earlier_uses = self->uses.count;
    production.body = read_expression(self);
    if (pm_coco_is(lexer, "=") && self->uses.count > earlier_uses) {
        pm_coco_fail(lexer, self->uses.items[self->uses.count - 1].lexeme.place.offset,
                     "the production %s lacks its \".\" before this one", production.name);
    }
    pm_coco_expect(lexer, ".");
    PM_PUSH(self->pool, &self->productions, production);
}
