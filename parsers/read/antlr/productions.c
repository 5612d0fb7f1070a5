/* From parser rules to productions, as they are written: left recursion stays, and the order of its
 * alternatives becomes their binding. */
#include "read/antlr/reader.h"
#include "support/limits.h"

typedef struct builder {
    pm_antlr_reader *reader;
    const pm_symbol_id *production_of; /* by rule */
    pm_bitset yielded;                 /* the terminals that the lexer gives the parser */
} builder;

pm_expr *pm_antlr_new_expr(pm_antlr_reader *self, pm_expr_kind kind, pm_place place) {
    if (++self->expr_count == PM_MAX_EXPRESSIONS) {
        pm_diagnose(self->diagnostics, PM_ERROR, place,
                    "the grammar is too large, once +, ~, . and EOF are spelt out: the limit is %d "
                    "symbols",
                    PM_MAX_EXPRESSIONS);
    }
    return pm_expr_new(self->pool, kind, place);
}

static pm_expr *symbol_expr(const builder *self, pm_symbol_id symbol, pm_place place) {
    pm_expr *expr = pm_antlr_new_expr(self->reader, PM_EXPR_SYMBOL, place);
    expr->symbol = symbol;
    return expr;
}

static pm_symbol_id symbol_of(const builder *self, const pm_antlr_node *node) {
    const pm_symbol_id terminal = pm_antlr_terminal_of(self->reader, node);
    return terminal != PM_NO_SYMBOL
               ? terminal
               : self->production_of[pm_antlr_find_rule(self->reader, node->text)];
}

static void remove_tokens(const builder *self, const pm_antlr_node *node, pm_bitset tokens) {
    const bool is_symbol = node->kind == PM_ANTLR_LITERAL || node->kind == PM_ANTLR_REFERENCE ||
                           node->kind == PM_ANTLR_EOF;
    if (is_symbol && pm_antlr_terminal_of(self->reader, node) != PM_NO_SYMBOL) {
        pm_bitset_remove(tokens, symbol_of(self, node));
    } else if (node->kind == PM_ANTLR_BLOCK ||
               (node->kind == PM_ANTLR_ALTERNATIVE && node->children.count == 1)) {
        for (uint32_t i = 0; i < node->children.count; i++) {
            remove_tokens(self, node->children.items[i], tokens);
        }
    } else {
        pm_diagnose(self->reader->diagnostics, PM_ERROR, node->place,
                    "in a parser rule, ~ takes only single tokens");
    }
}

/* A choice of all tokens, or of all but some. Without any, it is the terminal `none`. */
static pm_expr *translate_wildcard(const builder *self, const pm_antlr_node *node) {
    const pm_bitset tokens = pm_bitset_copy(self->reader->pool, self->yielded);
    if (node->kind == PM_ANTLR_NOT) {
        remove_tokens(self, node->children.items[0], tokens);
    }
    if (pm_bitset_count(tokens) < 2) {
        const uint32_t only = pm_bitset_next(tokens, 0);
        return symbol_expr(self, only != PM_BITSET_END ? only : PM_TERMINAL_NONE, node->place);
    }
    pm_expr *choice = pm_antlr_new_expr(self->reader, PM_EXPR_CHOICE, node->place);
    PM_FOR_EACH_BIT(token, tokens) {
        PM_PUSH(self->reader->pool, &choice->children, symbol_expr(self, token, node->place));
    }
    return choice;
}

static pm_expr *translate(const builder *self, const pm_antlr_node *node);

static pm_expr *translate_as(const builder *self, pm_expr_kind kind, const pm_antlr_node *node) {
    pm_expr *expr = pm_antlr_new_expr(self->reader, kind, node->place);
    expr->is_lazy = node->is_lazy;
    for (uint32_t i = 0; i < node->children.count && self->reader->expr_count < PM_MAX_EXPRESSIONS;
         i++) {
        PM_PUSH(self->reader->pool, &expr->children, translate(self, node->children.items[i]));
    }
    return expr;
}

static pm_expr *translate(const builder *self, const pm_antlr_node *node) {
    switch (node->kind) {
    case PM_ANTLR_BLOCK:
        /* Brackets around one symbol stay, since ANTLR takes no operand from between brackets. */
        return node->children.count == 1
                   ? translate_as(self, PM_EXPR_SEQUENCE, node->children.items[0])
                   : translate_as(self, PM_EXPR_CHOICE, node);
    case PM_ANTLR_ALTERNATIVE:
        return node->children.count == 1 ? translate(self, node->children.items[0])
                                         : translate_as(self, PM_EXPR_SEQUENCE, node);
    case PM_ANTLR_OPTIONAL:
        return translate_as(self, PM_EXPR_OPTION, node);
    case PM_ANTLR_STAR:
        return translate_as(self, PM_EXPR_ITERATION, node);
    case PM_ANTLR_PLUS: {
        pm_expr *sequence = translate_as(self, PM_EXPR_SEQUENCE, node);
        sequence->is_lazy = false;
        PM_PUSH(self->reader->pool, &sequence->children,
                translate_as(self, PM_EXPR_ITERATION, node));
        return sequence;
    }
    case PM_ANTLR_ANY:
    case PM_ANTLR_NOT:
        return translate_wildcard(self, node);
    default:
        return symbol_expr(self, symbol_of(self, node), node->place);
    }
}

static bool is_left_recursive(const pm_antlr_rule *rule) {
    for (uint32_t i = 0; i < rule->body->children.count; i++) {
        const pm_antlr_node *alternative = rule->body->children.items[i];
        const pm_antlr_node *first =
            alternative->children.count > 0 ? alternative->children.items[0] : NULL;
        if (first != NULL && first->kind == PM_ANTLR_REFERENCE &&
            strcmp(first->text, rule->name) == 0) {
            return true;
        }
    }
    return false;
}

static pm_expr *translate_rule(const builder *self, const pm_antlr_rule *rule) {
    const uint32_t count = rule->body->children.count;
    if (count == 1 || !is_left_recursive(rule)) {
        return translate(self, rule->body);
    }
    pm_expr *choice = pm_antlr_new_expr(self->reader, PM_EXPR_CHOICE, rule->body->place);
    for (uint32_t i = 0; i < count; i++) {
        const pm_antlr_node *written = rule->body->children.items[i];
        pm_expr *alternative = translate_as(self, PM_EXPR_SEQUENCE, written);
        alternative->binding = count - i;
        alternative->binds_right = written->associates_right;
        PM_PUSH(self->reader->pool, &choice->children, alternative);
    }
    return choice;
}

static bool has_eof(const pm_grammar *grammar) {
    bool has = false;
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        has |= grammar->exprs.items[id]->symbol == pm_grammar_eof(grammar);
    }
    return has;
}

void pm_antlr_add_productions(pm_antlr_reader *reader, pm_antlr_rule_id start) {
    pm_grammar *grammar = reader->grammar;
    pm_symbol_id *production_of = PM_NEW_ARRAY(reader->pool, pm_symbol_id, reader->rules.count);
    const builder self = {reader, production_of,
                          pm_bitset_new(reader->pool, grammar->terminal_count)};
    for (uint32_t i = 0; i < grammar->lexicon.rules.count; i++) {
        if (grammar->lexicon.rules.items[i].terminal != PM_NO_SYMBOL) {
            pm_bitset_add(self.yielded, grammar->lexicon.rules.items[i].terminal);
        }
    }
    for (pm_antlr_rule_id id = 0; id < reader->rules.count; id++) {
        const pm_antlr_rule *rule = &reader->rules.items[id];
        if (!rule->is_lexical) {
            production_of[id] = grammar->symbols.count;
            PM_PUSH(reader->pool, &grammar->symbols,
                    (pm_symbol){.name = rule->name, .place = rule->place});
        }
    }
    for (pm_antlr_rule_id id = 0; id < reader->rules.count; id++) {
        if (!reader->rules.items[id].is_lexical) {
            grammar->symbols.items[production_of[id]].body =
                translate_rule(&self, &reader->rules.items[id]);
        }
    }
    grammar->start = production_of[start];
    pm_grammar_number(grammar);
    if (!has_eof(grammar) && reader->parser != NULL && reader->options->start == NULL) {
        const pm_symbol *first = &grammar->symbols.items[grammar->start];
        pm_diagnose(reader->diagnostics, PM_NOTE, first->place,
                    "%s does not end in EOF: here the whole input must fit it, where ANTLR would "
                    "leave the rest unread",
                    first->name);
    }
}
