/* File = {Directive | Prologue} "%%" {Rule | Directive} ["%%" anything]. */
#include "read/yacc/syntax.h"

#include "support/limits.h"

typedef struct rule_reader {
    pm_yacc_document *document;
    pm_yacc_lexer *lexer;
    pm_yacc_rule rule; /* the latest */
    uint32_t size;     /* of all rules, in nodes */
} rule_reader;

static pm_expr *new_node(rule_reader *self, pm_expr_kind kind, pm_place place) {
    if (++self->size > PM_MAX_EXPRESSIONS) {
        pm_yacc_fail(self->lexer, place,
                     pm_format(self->document->pool,
                               "the grammar is too large: the limit is %d symbols in all rules",
                               PM_MAX_EXPRESSIONS));
    }
    return pm_expr_new(self->document->pool, kind, place);
}

static void read_element(rule_reader *self) {
    const pm_yacc_lexeme lexeme = pm_yacc_advance(self->lexer);
    pm_expr *node =
        new_node(self, lexeme.kind == PM_YACC_CODE ? PM_EXPR_ACTION : PM_EXPR_SYMBOL, lexeme.place);
    if (lexeme.kind == PM_YACC_CODE) {
        node->code = (pm_host_code){lexeme.text, lexeme.place};
    } else {
        node->symbol = pm_yacc_mention(self->document, lexeme);
        self->document->symbols.items[node->symbol].is_used = true;
    }
    PM_PUSH(self->document->pool, &self->rule.right->children, node);
}

static void read_rule_precedence(rule_reader *self) {
    if (!pm_yacc_is_symbol(self->lexer->next)) {
        pm_yacc_fail_expecting(self->lexer, "a token");
        return;
    }
    const pm_yacc_lexeme lexeme = pm_yacc_advance(self->lexer);
    const pm_yacc_id id = pm_yacc_mention(self->document, lexeme);
    pm_yacc_symbol *symbol = &self->document->symbols.items[id];
    if (self->rule.right->precedence_of != PM_NO_SYMBOL) {
        pm_yacc_fail(self->lexer, lexeme.place, "a rule can have only one %prec");
    } else if (!symbol->is_token) {
        pm_diagnose(self->lexer->diagnostics, PM_WARNING, lexeme.place,
                    "%s is not declared, so %%prec gives this rule no precedence", lexeme.text);
    }
    symbol->is_token = true;
    self->rule.right->precedence_of = id;
}

static void read_rank(rule_reader *self, pm_place place) {
    if (self->lexer->next.kind != PM_YACC_NUMBER || self->lexer->next.number == 0) {
        pm_yacc_fail_expecting(self->lexer, "a positive number");
    } else if (self->rule.right->rank != 0) {
        pm_yacc_fail(self->lexer, place, "a rule can have only one %dprec");
    } else if (!self->document->wants_glr) {
        pm_diagnose(self->lexer->diagnostics, PM_WARNING, place,
                    "%%dprec is not honoured without %%glr-parser, as in Bison");
        pm_yacc_advance(self->lexer);
    } else {
        self->rule.right->rank = pm_yacc_advance(self->lexer).number;
    }
}

/* What only Bison's GLR parser heeds. A predicate's code remains, as an action. */
static bool read_glr_directive(rule_reader *self) {
    static const struct {
        const char *name;
        pm_yacc_lexeme_kind argument;
        const char *effect;
    } known[] = {
        {"merge", PM_YACC_TAG, "the function is host code; glr takes one reading and reports both"},
        {"expect", PM_YACC_NUMBER, "conflicts are counted for the whole grammar, not for a rule"},
        {"expect-rr", PM_YACC_NUMBER,
         "conflicts are counted for the whole grammar, not for a rule"},
        {"?", PM_YACC_END, "the predicate is host code, and counts as true"}};
    for (size_t i = 0; i < PM_COUNT_OF(known); i++) {
        if (strcmp(self->lexer->next.text, known[i].name) == 0) {
            pm_diagnose(self->lexer->diagnostics, PM_WARNING, pm_yacc_advance(self->lexer).place,
                        "%%%s is not honoured: %s", known[i].name, known[i].effect);
            pm_yacc_accept(self->lexer, known[i].argument);
            return true;
        }
    }
    return false;
}

static bool accept_directive(pm_yacc_lexer *lexer, const char *name) {
    return strcmp(lexer->next.text, name) == 0 && pm_yacc_accept(lexer, PM_YACC_DIRECTIVE);
}

static bool derives_nothing(const pm_expr *sequence) {
    return sequence->children.count == 0 ||
           (sequence->children.count == 1 && sequence->children.items[0]->kind == PM_EXPR_ACTION);
}

/* `opener` is the rule's head or its bar, which is the place of an alternative without lexemes. */
static void read_alternative(rule_reader *self, pm_place opener) {
    pm_yacc_lexer *lexer = self->lexer;
    const pm_place first = lexer->next.place;
    self->rule.right = new_node(self, PM_EXPR_SEQUENCE, first);
    bool is_marked_empty = false;
    for (bool goes_on = true; goes_on;) {
        if (pm_yacc_is_symbol(lexer->next) || lexer->next.kind == PM_YACC_CODE) {
            read_element(self);
        } else if (accept_directive(lexer, "prec") || accept_directive(lexer, "=")) {
            read_rule_precedence(self);
        } else if (accept_directive(lexer, "dprec")) {
            read_rank(self, lexer->next.place);
        } else if (accept_directive(lexer, "empty")) {
            is_marked_empty = true;
        } else if (lexer->next.kind == PM_YACC_DIRECTIVE) {
            goes_on = read_glr_directive(self);
        } else {
            /* Early Yacc wrote `= { action }`. */
            goes_on = pm_yacc_accept(lexer, PM_YACC_LABEL) || pm_yacc_accept(lexer, PM_YACC_TAG) ||
                      pm_yacc_accept_character(lexer, '=');
        }
    }
    if (lexer->next.place.offset == first.offset) {
        self->rule.right->place = opener;
    }
    if (is_marked_empty && !derives_nothing(self->rule.right)) {
        pm_yacc_fail(lexer, first, "this rule is marked %empty, and is not empty");
    }
    PM_PUSH(self->document->pool, &self->document->rules, self->rule);
}

static void read_rules(pm_yacc_document *document) {
    pm_yacc_lexer *lexer = &document->lexer;
    rule_reader self = {.document = document, .lexer = lexer};
    while (lexer->next.kind != PM_YACC_END && lexer->next.kind != PM_YACC_MARK) {
        const pm_place place = lexer->next.place;
        if (lexer->next.kind == PM_YACC_RULE_HEAD) {
            self.rule.left = pm_yacc_mention(document, pm_yacc_advance(lexer));
            self.rule.left_place = place;
            document->symbols.items[self.rule.left].has_rules = true;
            read_alternative(&self, place);
        } else if (self.rule.right != NULL && pm_yacc_accept_character(lexer, '|')) {
            read_alternative(&self, place);
        } else if (lexer->next.kind == PM_YACC_DIRECTIVE) {
            pm_yacc_read_directive(document);
        } else if (!pm_yacc_accept_character(lexer, ';') &&
                   !pm_yacc_accept(lexer, PM_YACC_PROLOGUE)) {
            pm_yacc_fail_expecting(lexer,
                                   lexer->next.kind == PM_YACC_NAME || self.rule.right == NULL
                                       ? "a rule's name and colon"
                                       : "a symbol, an action, \"|\" or \";\"");
        }
    }
    if (document->rules.count == 0) {
        pm_yacc_fail_expecting(lexer, "a rule");
    }
}

void pm_yacc_read_sections(pm_yacc_document *document) {
    pm_yacc_lexer *lexer = &document->lexer;
    pm_yacc_advance(lexer);
    while (!lexer->has_failed && !pm_yacc_accept(lexer, PM_YACC_MARK)) {
        if (lexer->next.kind == PM_YACC_DIRECTIVE) {
            pm_yacc_read_directive(document);
        } else if (!pm_yacc_accept(lexer, PM_YACC_PROLOGUE) &&
                   !pm_yacc_accept_character(lexer, ';')) {
            pm_yacc_fail_expecting(lexer, "a declaration or %%");
        }
    }
    read_rules(document);
}
