/* The terminals: the literals that only the parser has, the tokens that the lexer yields, and then
 * any others that the parser names. */
#include "read/antlr/reader.h"
#include "support/limits.h"

#include <ctype.h>

const char *pm_antlr_yielded_token(const pm_antlr_rule *rule, const pm_antlr_node *alternative) {
    const char *token = rule->name;
    bool is_hidden = false;
    /* As in ANTLR, the last of skip, more and type holds. */
    for (uint32_t i = 0; i < alternative->commands.count; i++) {
        const pm_antlr_command *command = &alternative->commands.items[i];
        const char *argument = command->argument.text;
        if (pm_antlr_is_command(command, "channel") && argument != NULL) {
            is_hidden =
                strcmp(argument, "0") != 0 && strcmp(argument, "DEFAULT_TOKEN_CHANNEL") != 0;
        } else if (pm_antlr_is_command(command, "type")) {
            token = argument != NULL && strcmp(argument, "EOF") != 0 ? argument : NULL;
        } else if (pm_antlr_is_command(command, "skip") || pm_antlr_is_command(command, "more")) {
            token = NULL;
        }
    }
    return is_hidden ? NULL : token;
}

static pm_symbol_id add_terminal(pm_antlr_reader *self, const char *key, const char *name,
                                 pm_place place) {
    const pm_symbol_id id = pm_interner_add(&self->terminal_keys, key, strlen(key));
    if (id == self->grammar->symbols.count) {
        PM_PUSH(self->pool, &self->grammar->symbols, (pm_symbol){.name = name, .place = place});
        if (id == PM_MAX_TERMINALS) {
            pm_diagnose(self->diagnostics, PM_ERROR, place, "too many tokens: the limit is %d",
                        PM_MAX_TERMINALS);
        }
    }
    return id;
}

static uint32_t find_literal(const pm_interner *literals, const pm_antlr_node *literal) {
    return pm_interner_find(literals, literal->code_points.items,
                            literal->code_points.count * sizeof(uint32_t));
}

static void name_literal(pm_antlr_reader *self, const pm_antlr_node *literal, const char *key) {
    if (find_literal(&self->literals, literal) == PM_NOT_INTERNED) {
        pm_interner_add(&self->literals, literal->code_points.items,
                        literal->code_points.count * sizeof(uint32_t));
        PM_PUSH(self->pool, &self->literal_keys, key);
    }
}

pm_symbol_id pm_antlr_terminal_of(const pm_antlr_reader *self, const pm_antlr_node *node) {
    const char *key = node->kind == PM_ANTLR_LITERAL
                          ? self->literal_keys.items[find_literal(&self->literals, node)]
                          : node->text;
    const uint32_t id = pm_interner_find(&self->terminal_keys, key, strlen(key));
    return id == PM_NOT_INTERNED ? PM_NO_SYMBOL : id;
}

/* A rule that is one literal gives that literal its name. One that yields its own token goes first.
 */
static void find_named_literals(pm_antlr_reader *self, bool yields_itself) {
    for (pm_antlr_rule_id id = 0; id < self->rules.count; id++) {
        const pm_antlr_rule *rule = &self->rules.items[id];
        const pm_antlr_node *only = rule->body->children.items[0];
        if (!rule->is_lexical || rule->is_fragment || rule->body->children.count != 1 ||
            only->children.count != 1 || only->children.items[0]->kind != PM_ANTLR_LITERAL) {
            continue;
        }
        const char *token = pm_antlr_yielded_token(rule, only);
        if ((token == rule->name) == yields_itself) {
            name_literal(self, only->children.items[0], token != NULL ? token : rule->name);
        }
    }
}

static void add_literal(pm_antlr_reader *self, const pm_antlr_node *literal) {
    if (literal->kind != PM_ANTLR_LITERAL ||
        find_literal(&self->literals, literal) != PM_NOT_INTERNED) {
        return;
    }
    name_literal(self, literal, literal->text);
    if (self->lexer != self->parser) {
        pm_diagnose(self->diagnostics, PM_ERROR, literal->place,
                    "no rule of %s is just %s, and a parser grammar cannot define tokens",
                    self->lexer->name.text, literal->text);
        return;
    }
    const char *name = pm_copy_string(self->pool, literal->text + 1, strlen(literal->text) - 2);
    const pm_pattern *pattern = pm_antlr_literal_pattern(
        self->pool, literal, self->lexer->letter_case == PM_ANTLR_CASE_IGNORED);
    const pm_symbol_id terminal = add_terminal(self, literal->text, name, literal->place);
    PM_PUSH(self->pool, &self->grammar->lexicon.rules,
            (pm_lexical_rule){.place = literal->place, .terminal = terminal, .pattern = pattern});
}

static bool is_declared(const pm_antlr_reader *self, const char *name) {
    for (uint32_t i = 0; i < self->declared_tokens.count; i++) {
        if (strcmp(self->declared_tokens.items[i].text, name) == 0) {
            return true;
        }
    }
    return false;
}

static void add_yielded_tokens(pm_antlr_reader *self, const pm_antlr_rule *rule) {
    for (uint32_t i = 0; i < rule->body->children.count; i++) {
        const char *token = pm_antlr_yielded_token(rule, rule->body->children.items[i]);
        if (token == NULL) {
            continue;
        }
        const pm_antlr_rule_id id = pm_antlr_find_rule(self, token);
        if (id != PM_NOT_INTERNED
                ? !self->rules.items[id].is_lexical
                : !is_declared(self, token) && self->lexer->vocabulary.text == NULL) {
            pm_diagnose(self->diagnostics, PM_ERROR, rule->place,
                        "%s has type(%s), but no lexer rule or tokens { } gives a token that name",
                        rule->name, token);
        }
        add_terminal(self, token, token,
                     id != PM_NOT_INTERNED ? self->rules.items[id].place : rule->place);
    }
}

/* ANTLR takes a token that the lexer never yields, and the alternatives with it never match. */
static void add_missing_token(pm_antlr_reader *self, const pm_antlr_node *node) {
    if ((node->kind != PM_ANTLR_LITERAL && node->kind != PM_ANTLR_REFERENCE) ||
        pm_antlr_terminal_of(self, node) != PM_NO_SYMBOL) {
        return;
    }
    const char *name = node->kind == PM_ANTLR_LITERAL
                           ? self->literal_keys.items[find_literal(&self->literals, node)]
                           : node->text;
    const pm_antlr_rule_id id = pm_antlr_find_rule(self, name);
    const pm_antlr_rule *rule = id != PM_NOT_INTERNED ? &self->rules.items[id] : NULL;
    if (rule == NULL && islower((unsigned char)name[0])) {
        pm_diagnose(self->diagnostics, PM_ERROR, node->place,
                    "%s is undefined: no rule has this name", name);
    } else if (rule == NULL || rule->is_lexical) {
        add_terminal(self, name, name, node->place);
        pm_diagnose(self->diagnostics, PM_WARNING, node->place, "the parser never gets %s: %s",
                    name,
                    rule == NULL        ? "no lexer rule yields it"
                    : rule->is_fragment ? "it is a fragment"
                                        : "its lexer commands hide it or give it another type");
    }
}

typedef void node_visitor(pm_antlr_reader *self, const pm_antlr_node *node);

static void visit(pm_antlr_reader *self, const pm_antlr_node *node, node_visitor *visitor) {
    visitor(self, node);
    for (uint32_t i = 0; i < node->children.count; i++) {
        visit(self, node->children.items[i], visitor);
    }
}

static void visit_parser_rules(pm_antlr_reader *self, node_visitor *visitor) {
    for (pm_antlr_rule_id id = 0; id < self->rules.count; id++) {
        if (!self->rules.items[id].is_lexical) {
            visit(self, self->rules.items[id].body, visitor);
        }
    }
}

void pm_antlr_add_terminals(pm_antlr_reader *self) {
    const pm_place top = {self->grammar->source, 0};
    const uint32_t earlier_errors = self->diagnostics->error_count;
    add_terminal(self, "<none>", "none", top);
    find_named_literals(self, true);
    find_named_literals(self, false);
    visit_parser_rules(self, add_literal);
    if (self->diagnostics->error_count > earlier_errors) {
        return;
    }
    for (pm_antlr_rule_id id = 0; id < self->rules.count; id++) {
        if (self->rules.items[id].is_lexical && !self->rules.items[id].is_fragment) {
            add_yielded_tokens(self, &self->rules.items[id]);
        }
    }
    visit_parser_rules(self, add_missing_token);
    add_terminal(self, "EOF", "eof", top);
    self->grammar->terminal_count = self->grammar->symbols.count;
}
