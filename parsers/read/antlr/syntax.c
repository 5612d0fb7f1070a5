/* Recursive descent over a `.g4` file. What only the target language cares about is passed over:
 * labels, arguments, results, locals, named actions and exception handlers. */
#include "read/antlr/syntax.h"

#include "read/antlr/literals.h"
#include "read/antlr/unicode.h"
#include "support/limits.h"
#include "text/host_lexer.h"

#include <ctype.h>

typedef struct parser {
    pm_pool *pool;
    pm_antlr_lexer lexer;
    pm_antlr_document *document;
    pm_antlr_rule *rule;
    const char *mode;
    uint32_t depth;
    uint32_t node_count;
} parser;

/* ---- Tokens ---- */

static bool is_at(const parser *self, const char *text) {
    return strcmp(self->lexer.token.text, text) == 0;
}

static bool is_at_kind(const parser *self, pm_antlr_token_kind kind) {
    return self->lexer.token.kind == kind;
}

static bool accept(parser *self, const char *text) {
    const bool is_there = is_at(self, text);
    if (is_there) {
        pm_antlr_advance(&self->lexer);
    }
    return is_there;
}

static bool accept_kind(parser *self, pm_antlr_token_kind kind) {
    const bool is_there = is_at_kind(self, kind);
    if (is_there) {
        pm_antlr_advance(&self->lexer);
    }
    return is_there;
}

static bool accept_section(parser *self, const char *name) {
    return is_at_kind(self, PM_ANTLR_SECTION) && accept(self, name);
}

static bool fail_expecting(parser *self, const char *wanted) {
    const pm_antlr_token found = self->lexer.token;
    return pm_antlr_fail(&self->lexer, found.place, "expected %s, but found %s", wanted,
                         found.kind == PM_ANTLR_END         ? "the end of the file"
                         : found.kind == PM_ANTLR_CODE      ? "an action"
                         : found.kind == PM_ANTLR_BRACKETED ? "a bracket"
                         : found.kind == PM_ANTLR_QUOTED
                             ? "a literal"
                             : pm_format(self->pool, "\"%s\"", found.text));
}

static void expect(parser *self, const char *text) {
    if (!accept(self, text)) {
        fail_expecting(self, pm_format(self->pool, "\"%s\"", text));
    }
}

static pm_antlr_token expect_kind(parser *self, pm_antlr_token_kind kind, const char *wanted) {
    if (!is_at_kind(self, kind)) {
        fail_expecting(self, wanted);
    }
    return pm_antlr_advance(&self->lexer);
}

static pm_antlr_token expect_name(parser *self) {
    return expect_kind(self, PM_ANTLR_NAME, "a name");
}

/* ---- Options and declarations ---- */

/* value = name {"." name} | literal | action | number. A literal loses its quotes. */
static pm_antlr_token parse_value(parser *self) {
    pm_antlr_token value = self->lexer.token;
    if (accept_kind(self, PM_ANTLR_QUOTED)) {
        value.text = pm_copy_string(self->pool, value.text + 1, strlen(value.text) - 2);
    } else if (!accept_kind(self, PM_ANTLR_CODE) && !accept_kind(self, PM_ANTLR_NUMBER)) {
        expect_kind(self, PM_ANTLR_NAME, "a value");
        while (accept(self, ".")) {
            value.text = expect_name(self).text;
        }
    }
    return value;
}

/* options = "options {" {name "=" value ";"} "}" */
static void parse_options(parser *self, pm_antlr_letter_case *letter_case) {
    while (is_at_kind(self, PM_ANTLR_NAME)) {
        const char *name = expect_name(self).text;
        expect(self, "=");
        const pm_antlr_token value = parse_value(self);
        if (strcmp(name, "caseInsensitive") == 0) {
            const bool is_true = strcmp(value.text, "true") == 0;
            *letter_case = is_true ? PM_ANTLR_CASE_IGNORED : PM_ANTLR_CASE_MATTERS;
            if (!is_true && strcmp(value.text, "false") != 0) {
                pm_antlr_fail(&self->lexer, value.place, "caseInsensitive is true or false");
            }
        } else if (strcmp(name, "tokenVocab") == 0) {
            self->document->vocabulary = value;
        } else if (strcmp(name, "superClass") == 0) {
            self->document->superclass = value;
        }
        expect(self, ";");
    }
    expect(self, "}");
}

/* names = [name {"," name} [","]] "}" */
static void parse_names(parser *self, pm_antlr_names *names) {
    while (is_at_kind(self, PM_ANTLR_NAME)) {
        PM_PUSH(self->pool, names, expect_name(self));
        if (!accept(self, ",")) {
            break;
        }
    }
    expect(self, "}");
}

/* imports = "import" [name "="] name {"," [name "="] name} ";" */
static void parse_imports(parser *self) {
    do {
        const pm_antlr_token name = expect_name(self);
        PM_PUSH(self->pool, &self->document->imports, accept(self, "=") ? expect_name(self) : name);
    } while (accept(self, ","));
    expect(self, ";");
}

/* named_action = "@" [name "::"] name action */
static bool accept_named_action(parser *self) {
    if (!accept(self, "@")) {
        return false;
    }
    expect_name(self);
    if (accept(self, "::")) {
        expect_name(self);
    }
    expect_kind(self, PM_ANTLR_CODE, "an action in braces");
    return true;
}

/* element_options = ["<" name ["=" value] {"," name ["=" value]} ">"]. True for assoc=right. */
static bool parse_element_options(parser *self) {
    bool is_right = false;
    if (accept(self, "<")) {
        do {
            const char *name = parse_value(self).text;
            const char *value = accept(self, "=") ? parse_value(self).text : "";
            is_right |= strcmp(name, "assoc") == 0 && strcmp(value, "right") == 0;
        } while (accept(self, ","));
        expect(self, ">");
    }
    return is_right;
}

/* ---- Right-hand sides ---- */

static pm_antlr_node *new_node(parser *self, pm_antlr_node_kind kind, pm_place place) {
    if (++self->node_count > PM_MAX_EXPRESSIONS) {
        pm_antlr_fail(&self->lexer, place, "the grammar is too large: the limit is %d symbols",
                      PM_MAX_EXPRESSIONS);
    }
    pm_antlr_node *node = PM_NEW(self->pool, pm_antlr_node);
    node->kind = kind;
    node->place = place;
    return node;
}

static bool names_token(const parser *self, const char *name) {
    if ((unsigned char)name[0] < 0x80) {
        return isupper((unsigned char)name[0]) != 0;
    }
    pm_char_set capitals;
    pm_pool *scratch = pm_pool_child(self->pool);
    const bool is_capital = pm_unicode_property(scratch, "Lu", &capitals) &&
                            pm_char_set_has(capitals, pm_host_read_character(&name));
    pm_pool_delete(scratch);
    return is_capital;
}

/* literal = quoted [".." quoted] */
static pm_antlr_node *parse_literal(parser *self) {
    const pm_antlr_token token = pm_antlr_advance(&self->lexer);
    pm_antlr_node *node = new_node(self, PM_ANTLR_LITERAL, token.place);
    node->text = token.text;
    node->code_points = pm_antlr_literal_value(&self->lexer, token);
    if (!accept(self, "..")) {
        return node;
    }
    const pm_antlr_token end = expect_kind(self, PM_ANTLR_QUOTED, "a literal");
    if (self->lexer.has_failed) {
        return node;
    }
    const pm_index_list last = pm_antlr_literal_value(&self->lexer, end);
    if (!self->rule->is_lexical) {
        pm_antlr_fail(&self->lexer, token.place, "a range can only stand in a lexer rule");
    } else if (node->code_points.count != 1 || last.count != 1) {
        pm_antlr_fail(&self->lexer, token.place, "each end of a range must be one character");
    } else if (last.items[0] < node->code_points.items[0]) {
        pm_antlr_fail(&self->lexer, token.place, "this range runs backwards");
    } else {
        node->kind = PM_ANTLR_SET;
        node->set = pm_char_set_range(self->pool, node->code_points.items[0], last.items[0]);
    }
    return node;
}

static pm_antlr_node *parse_block(parser *self, pm_place place);
static pm_antlr_node *parse_atom(parser *self);

/* group = "(" [[options] {named_action} ":"] block ")"; negation = "~" atom */
static pm_antlr_node *parse_nested(parser *self) {
    const pm_antlr_token opener = pm_antlr_advance(&self->lexer);
    if (++self->depth > PM_MAX_GRAMMAR_NESTING) {
        pm_antlr_fail(&self->lexer, opener.place, "brackets are nested more than %d deep",
                      PM_MAX_GRAMMAR_NESTING);
    }
    pm_antlr_node *node = NULL;
    if (opener.text[0] == '~') {
        node = new_node(self, PM_ANTLR_NOT, opener.place);
        PM_PUSH(self->pool, &node->children, parse_atom(self));
    } else {
        if (accept_section(self, "options")) {
            parse_options(self, &(pm_antlr_letter_case){0});
        }
        while (accept_named_action(self)) {
        }
        accept(self, ":");
        node = parse_block(self, opener.place);
        if (!accept(self, ")") && fail_expecting(self, "\")\"")) {
            pm_diagnose_detail(self->lexer.diagnostics, "to close the \"(\" on line %u",
                               pm_source_position(opener.place.source, opener.place.offset).line);
        }
    }
    self->depth--;
    return node;
}

static pm_antlr_node *reference_to(parser *self, pm_antlr_token name) {
    const bool is_eof = strcmp(name.text, "EOF") == 0;
    pm_antlr_node *node = new_node(self, is_eof ? PM_ANTLR_EOF : PM_ANTLR_REFERENCE, name.place);
    node->text = name.text;
    if (!self->rule->is_lexical && !names_token(self, name.text)) {
        accept_kind(self, PM_ANTLR_BRACKETED);
    }
    return node;
}

/* atom = name [arguments] | literal | set | "." | group | negation */
static pm_antlr_node *parse_atom(parser *self) {
    const pm_antlr_token token = self->lexer.token;
    if (is_at(self, "(") || is_at(self, "~")) {
        return parse_nested(self);
    }
    if (is_at_kind(self, PM_ANTLR_QUOTED)) {
        return parse_literal(self);
    }
    if (accept_kind(self, PM_ANTLR_NAME)) {
        return reference_to(self, token);
    }
    pm_antlr_node *node = new_node(self, PM_ANTLR_ANY, token.place);
    if (is_at_kind(self, PM_ANTLR_BRACKETED) && !self->rule->is_lexical) {
        pm_antlr_fail(&self->lexer, token.place,
                      "a set can only stand in a lexer rule, whose name starts with a capital");
    } else if (accept_kind(self, PM_ANTLR_BRACKETED)) {
        node->kind = PM_ANTLR_SET;
        pm_antlr_read_set(&self->lexer, token, node);
    } else if (!accept(self, ".")) {
        fail_expecting(self, "a name, a literal or \"(\"");
    }
    return node;
}

/* element = [name ("=" | "+=")] atom element_options [("?" | "*" | "+") ["?"]] */
static const pm_antlr_node *parse_element(parser *self) {
    pm_antlr_node *node = parse_atom(self);
    if (node->kind == PM_ANTLR_REFERENCE && (accept(self, "=") || accept(self, "+="))) {
        node = parse_atom(self);
    } else if (node->kind == PM_ANTLR_REFERENCE && is_at(self, ":")) {
        pm_antlr_fail(&self->lexer, node->place, "the rule %s lacks its \";\" before this one",
                      self->rule->name);
    }
    parse_element_options(self); /* ANTLR has ignored assoc here since 4.2 */
    const pm_antlr_node_kind kind = accept(self, "?")   ? PM_ANTLR_OPTIONAL
                                    : accept(self, "*") ? PM_ANTLR_STAR
                                    : accept(self, "+") ? PM_ANTLR_PLUS
                                                        : PM_ANTLR_ALTERNATIVE;
    if (kind == PM_ANTLR_ALTERNATIVE) {
        return node;
    }
    pm_antlr_node *repeated = new_node(self, kind, node->place);
    repeated->is_lazy = accept(self, "?");
    PM_PUSH(self->pool, &repeated->children, node);
    return repeated;
}

/* commands = "->" name ["(" (name | number) ")"] {"," ...} */
static void parse_commands(parser *self, pm_antlr_node *alternative) {
    const pm_place arrow = pm_antlr_advance(&self->lexer).place;
    if (!self->rule->is_lexical) {
        pm_antlr_fail(&self->lexer, arrow, "in ANTLR 4, only a lexer rule can have \"->\"");
    } else if (self->depth > 0) {
        pm_antlr_fail(&self->lexer, arrow, "a lexer command cannot stand inside brackets");
    }
    do {
        pm_antlr_command command = {.name = expect_kind(self, PM_ANTLR_NAME, "a lexer command")};
        if (accept(self, "(")) {
            command.argument = is_at_kind(self, PM_ANTLR_NUMBER) ? pm_antlr_advance(&self->lexer)
                                                                 : expect_name(self);
            expect(self, ")");
        }
        PM_PUSH(self->pool, &alternative->commands, command);
    } while (accept(self, ","));
}

static bool is_at_element(const parser *self) {
    return !is_at_kind(self, PM_ANTLR_END) &&
           (!is_at_kind(self, PM_ANTLR_OPERATOR) || is_at(self, "(") || is_at(self, "~") ||
            is_at(self, "."));
}

/* alternative = element_options {element | action ["?" element_options]} [commands | "#" name] */
static const pm_antlr_node *parse_alternative(parser *self) {
    pm_antlr_node *node = new_node(self, PM_ANTLR_ALTERNATIVE, self->lexer.token.place);
    node->associates_right = parse_element_options(self);
    while (is_at_element(self)) {
        const pm_place place = self->lexer.token.place;
        if (accept_kind(self, PM_ANTLR_CODE)) {
            pm_antlr_places *places =
                accept(self, "?") ? &self->rule->predicates : &self->rule->actions;
            PM_PUSH(self->pool, places, place);
            parse_element_options(self);
        } else {
            PM_PUSH(self->pool, &node->children, parse_element(self));
        }
    }
    if (is_at(self, "->")) {
        parse_commands(self, node);
    } else if (accept(self, "#")) {
        expect_name(self);
    }
    return node;
}

/* block = alternative {"|" alternative} */
static pm_antlr_node *parse_block(parser *self, pm_place place) {
    pm_antlr_node *node = new_node(self, PM_ANTLR_BLOCK, place);
    do {
        PM_PUSH(self->pool, &node->children, parse_alternative(self));
    } while (accept(self, "|"));
    return node;
}

/* ---- Rules and files ---- */

/* head = [arguments] {("returns" | "locals") arguments | "throws" names | options | named_action}
 */
static void parse_rule_head(parser *self) {
    accept_kind(self, PM_ANTLR_BRACKETED);
    for (;;) {
        if (accept(self, "returns") || accept(self, "locals")) {
            expect_kind(self, PM_ANTLR_BRACKETED, "declarations in brackets");
        } else if (accept(self, "throws")) {
            do {
                parse_value(self);
            } while (accept(self, ","));
        } else if (accept_section(self, "options")) {
            parse_options(self, &self->rule->letter_case);
        } else if (!accept_named_action(self)) {
            return;
        }
    }
}

/* rule = [modifier] ["fragment"] name head ":" block ";" {"catch" arguments action} ["finally"
 * action] */
static void parse_rule(parser *self) {
    pm_antlr_rule *rule = self->rule = PM_NEW(self->pool, pm_antlr_rule);
    if (*pm_antlr_skip_blanks(self->lexer.source->text + self->lexer.next) != ':' &&
        (is_at(self, "public") || is_at(self, "private") || is_at(self, "protected"))) {
        pm_antlr_advance(&self->lexer);
    }
    rule->is_fragment = accept(self, "fragment");
    rule->is_lexical = self->lexer.is_in_lexer_rule = names_token(self, self->lexer.token.text);
    const pm_antlr_token name = expect_kind(self, PM_ANTLR_NAME, "a rule");
    rule->name = name.text;
    rule->place = name.place;
    rule->mode = self->mode;
    if (self->document->kind ==
        (rule->is_lexical ? PM_ANTLR_PARSER_GRAMMAR : PM_ANTLR_LEXER_GRAMMAR)) {
        pm_antlr_fail(&self->lexer, name.place, "%s is a %s rule, which a %s grammar cannot have",
                      name.text, rule->is_lexical ? "lexer" : "parser",
                      rule->is_lexical ? "parser" : "lexer");
    } else if (strcmp(name.text, "EOF") == 0) {
        pm_antlr_fail(&self->lexer, name.place, "EOF is the end of the input, and has no rule");
    }
    parse_rule_head(self);
    expect(self, ":");
    rule->body = parse_block(self, self->lexer.token.place);
    expect(self, ";");
    while (accept(self, "catch") || accept(self, "finally")) {
        accept_kind(self, PM_ANTLR_BRACKETED);
        expect_kind(self, PM_ANTLR_CODE, "an action in braces");
    }
    PM_PUSH(self->pool, &self->document->rules, rule);
}

/* heading = ["lexer" | "parser"] "grammar" name ";" */
static void parse_heading(parser *self) {
    self->document->kind = accept(self, "lexer")    ? PM_ANTLR_LEXER_GRAMMAR
                           : accept(self, "parser") ? PM_ANTLR_PARSER_GRAMMAR
                                                    : PM_ANTLR_COMBINED_GRAMMAR;
    if (!accept(self, "grammar")) {
        fail_expecting(self, "\"grammar NAME;\", with which an ANTLR 4 grammar starts");
    }
    self->document->name = expect_name(self);
    expect(self, ";");
}

/* file = heading {options | imports | "tokens {" names | "channels {" names | named_action | rule |
 *        "mode" name ";"} */
pm_antlr_document *pm_antlr_parse(pm_pool *pool, const pm_source *source,
                                  pm_diagnostics *diagnostics) {
    pm_antlr_document *document = PM_NEW(pool, pm_antlr_document);
    parser self = {.pool = pool,
                   .lexer = {.pool = pool, .source = source, .diagnostics = diagnostics},
                   .document = document,
                   .mode = PM_ANTLR_DEFAULT_MODE};
    pm_antlr_advance(&self.lexer);
    parse_heading(&self);
    while (!is_at_kind(&self, PM_ANTLR_END)) {
        if (accept_section(&self, "options")) {
            parse_options(&self, &document->letter_case);
        } else if (accept_section(&self, "tokens")) {
            parse_names(&self, &document->tokens);
        } else if (accept_section(&self, "channels")) {
            parse_names(&self, &document->channels);
        } else if (accept(&self, "import")) {
            parse_imports(&self);
        } else if (accept(&self, "mode")) {
            self.mode = expect_name(&self).text;
            expect(&self, ";");
        } else if (!accept_named_action(&self)) {
            parse_rule(&self);
        }
    }
    return self.lexer.has_failed ? NULL : document;
}
