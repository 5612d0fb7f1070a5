/* The grammars of the ANTLR peer. ANTLR numbers the tokens from 1 in the order of `tokens { }`, so
 * its types are our kinds. */
#include "export/export.h"

static void add_tokens(const pm_generator *generator, pm_text *out) {
    pm_text_add(out, "tokens {\n");
    for (pm_symbol_id id = PM_TERMINAL_NONE + 1; id < pm_grammar_eof(generator->grammar); id++) {
        pm_text_format(out, "    %s,\n", generator->constants[id]);
    }
    pm_text_add(out, "    STRAY\n}\n\n");
}

/* ---- The parser ---- */

static const char *text_of(const pm_generator *generator, const pm_expr *expr);

/* `x {x}` is written `x+`, from which ANTLR makes less code. */
static const char *sequence_text(const pm_generator *generator, const pm_expr *sequence) {
    pm_text text = pm_text_new(generator->pool);
    const char *previous = "";
    for (uint32_t i = 0; i < sequence->children.count; i++) {
        const pm_expr *child = sequence->children.items[i];
        const char *part = text_of(generator, child);
        const size_t length = strlen(previous);
        if (child->kind == PM_EXPR_ITERATION && length > 0 &&
            strchr("*?", previous[length - 1]) == NULL && pm_starts_with(part, previous) &&
            part[length] == '*') {
            pm_text_format(&text, "+%s", part + length + 1);
        } else if (part[0] != '\0') {
            pm_text_format(&text, "%s%s", text.length > 0 ? " " : "", part);
        }
        previous = part;
    }
    return text.data;
}

static const char *alternatives_text(const pm_generator *generator, const pm_expr *expr) {
    if (expr->kind != PM_EXPR_CHOICE) {
        return expr->kind == PM_EXPR_SEQUENCE ? sequence_text(generator, expr)
                                              : text_of(generator, expr);
    }
    pm_text text = pm_text_new(generator->pool);
    for (uint32_t i = 0; i < expr->children.count; i++) {
        const pm_expr *child = expr->children.items[i];
        pm_text_format(&text, "%s%s%s", i > 0 ? " | " : "",
                       child->binds_right ? "<assoc=right> " : "",
                       alternatives_text(generator, child));
    }
    return text.data;
}

/* As one element; "" for one that takes no tokens. */
static const char *text_of(const pm_generator *generator, const pm_expr *expr) {
    pm_pool *pool = generator->pool;
    if (expr->kind == PM_EXPR_SYMBOL) {
        const char *constant = generator->constants[expr->symbol];
        return pm_grammar_is_terminal(generator->grammar, expr->symbol)
                   ? constant
                   : pm_format(pool, "n%s", constant + 1);
    }
    if (expr->kind == PM_EXPR_OPTION || expr->kind == PM_EXPR_ITERATION) {
        const char *body = text_of(generator, expr->children.items[0]);
        return body[0] == '\0'
                   ? ""
                   : pm_format(
                         pool, strchr("*?", body[strlen(body) - 1]) != NULL ? "(%s)%c%s" : "%s%c%s",
                         body, expr->kind == PM_EXPR_OPTION ? '?' : '*', expr->is_lazy ? "?" : "");
    }
    const char *inside = expr->children.count > 0 ? alternatives_text(generator, expr) : "";
    return inside[0] != '\0' ? pm_format(pool, "(%s)", inside) : "";
}

static void write_parser(pm_generator *generator, pm_export *result) {
    const pm_grammar *grammar = generator->grammar;
    pm_text_add(&result->text, "parser grammar PeerParser;\n\n");
    add_tokens(generator, &result->text);
    pm_text_format(&result->text, "input : n%s EOF ;\n", generator->constants[grammar->start] + 1);
    for (pm_symbol_id id = grammar->terminal_count; id < grammar->symbols.count; id++) {
        pm_text_format(&result->text, "n%s : %s ;\n", generator->constants[id] + 1,
                       alternatives_text(generator, grammar->symbols.items[id].body));
    }
}

/* ---- The lexer, of a grammar that was read from ANTLR's notation ---- */

static void add_pattern(const pm_pattern *pattern, pm_text *out) {
    if (pattern->kind == PM_PATTERN_END) {
        pm_text_add(out, "EOF");
        return;
    }
    pm_text_add(out, pattern->kind == PM_PATTERN_SET ? "[" : "(");
    for (uint32_t i = 0; i < pattern->set.count; i++) {
        pm_text_format(out, "\\u{%X}-\\u{%X}", pattern->set.ranges[i].first,
                       pattern->set.ranges[i].last);
    }
    for (uint32_t i = 0; i < pattern->children.count; i++) {
        pm_text_add(out, i == 0 ? "" : pattern->kind == PM_PATTERN_CHOICE ? " | " : " ");
        add_pattern(pattern->children.items[i], out);
    }
    pm_text_add(out, pattern->kind == PM_PATTERN_SET         ? "]"
                     : pattern->kind == PM_PATTERN_OPTION    ? ")?"
                     : pattern->kind == PM_PATTERN_ITERATION ? ")*"
                                                             : ")");
    pm_text_add(out, pattern->is_lazy ? "?" : "");
}

static void add_commands(const pm_generator *generator, const pm_lexical_rule *rule, pm_text *out) {
    if (rule->terminal != PM_NO_SYMBOL) {
        pm_text_format(out, " -> type(%s)", generator->constants[rule->terminal]);
    } else {
        pm_text_add(out, rule->ends_input ? " -> type(EOF)" : rule->more ? " -> more" : " -> skip");
    }
    for (uint32_t i = 0; i < rule->commands.count; i++) {
        const pm_mode_command command = rule->commands.items[i];
        if (command.verb == PM_MODE_POP) {
            pm_text_add(out, ", popMode");
        } else {
            pm_text_format(out, ", %s(%u)", command.verb == PM_MODE_PUSH ? "pushMode" : "mode",
                           command.mode);
        }
    }
}

static void add_lexical_rule(const pm_generator *generator, uint32_t index, pm_text *out) {
    const pm_lexical_rule *rule = &generator->grammar->lexicon.rules.items[index];
    pm_text_format(out, "R%u : ", index);
    if (rule->delimiters != NULL) {
        const char *open = rule->delimiters->open;
        const char *close = rule->delimiters->close;
        add_pattern(pm_pattern_of_text(out->pool, open, strlen(open)), out);
        pm_text_format(out, " (R%u | .)*? ", index);
        add_pattern(pm_pattern_of_text(out->pool, close, strlen(close)), out);
    } else {
        add_pattern(rule->pattern, out);
    }
    add_commands(generator, rule, out);
    pm_text_add(out, " ;\n");
}

static void write_lexer(pm_generator *generator, pm_export *result) {
    const pm_lexicon *lexicon = &generator->grammar->lexicon;
    pm_text_add(&result->text, "lexer grammar PeerLexer;\n\n");
    add_tokens(generator, &result->text);
    for (pm_mode_id mode = 0; mode < pm_lexicon_mode_count(lexicon); mode++) {
        if (mode != PM_INITIAL_MODE) {
            pm_text_format(&result->text, "\nmode M%u;\n", mode);
        }
        for (uint32_t i = 0; i < lexicon->rules.count; i++) {
            const pm_index_list modes = lexicon->rules.items[i].modes;
            if ((modes.count > 0 ? modes.items[0] : PM_INITIAL_MODE) == mode) {
                add_lexical_rule(generator, i, &result->text);
            }
        }
    }
}

const pm_exporter pm_antlr_parser_exporter = {"PeerParser", ".g4", "antlr4", write_parser};
const pm_exporter pm_antlr_lexer_exporter = {"PeerLexer", ".g4", "antlr4", write_lexer};
