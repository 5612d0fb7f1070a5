#include "export/lexer_plan.h"

#include "emit/c_writer.h"
#include "scanner/automaton.h"

typedef struct planner {
    pm_pool *pool;
    const pm_generator *generator;
    const pm_lexicon *lexicon;
    pm_byte_encoder encoder;
    pm_regex_syntax syntax;
    pm_lexer_plan plan;
} planner;

static bool is_skipped(const pm_lexical_rule *rule) {
    return rule->terminal == PM_NO_SYMBOL;
}

static bool is_comment(const pm_lexical_rule *rule) {
    return is_skipped(rule) && rule->delimiters != NULL;
}

/* ---- Expressions ---- */

static const pm_pattern *bytes_of(const planner *self, const pm_lexical_rule *rule,
                                  const pm_pattern *pattern) {
    return pm_byte_pattern_of(
        &self->encoder, pattern,
        (pm_nfa_options){rule->ignore_case, rule->matches_bytes, is_skipped(rule)});
}

static const pm_pattern *bytes_of_text(const planner *self, const pm_lexical_rule *rule,
                                       const char *text) {
    return bytes_of(self, rule, pm_pattern_of_text(self->pool, text, strlen(text)));
}

static const char *regex_of(const planner *self, const pm_pattern *bytes) {
    return pm_regex_of(self->pool, self->syntax, bytes);
}

static const char *joined(const planner *self, const char *left, const char *right) {
    return pm_format(self->pool, "%s%s%s", left, right[0] != '\0' ? self->syntax.gap : "", right);
}

static const char *delimiter_regex(const planner *self, const pm_lexical_rule *rule,
                                   const char *head, const char *tail) {
    const char *regex = regex_of(self, bytes_of_text(self, rule, head));
    if (rule->delimiters->fill == '\0') {
        return regex;
    }
    const char fill[] = {rule->delimiters->fill, '\0'};
    const char *fills =
        pm_format(self->pool, "%s*", regex_of(self, bytes_of_text(self, rule, fill)));
    return joined(self, joined(self, regex, fills),
                  regex_of(self, bytes_of_text(self, rule, tail)));
}

static pm_char_set first_bytes(pm_pool *pool, const pm_pattern *bytes) {
    pm_char_set first = bytes->set;
    const uint32_t count = bytes->children.count;
    for (uint32_t i = 0; i < (bytes->kind == PM_PATTERN_CHOICE ? count : PM_MIN(count, 1)); i++) {
        first = pm_char_set_union(pool, first, first_bytes(pool, bytes->children.items[i]));
    }
    return first;
}

/* ---- Actions ---- */

static const char *report(const planner *self, const char *message) {
    pm_text action = pm_text_new(self->pool);
    pm_text_add(&action, "LEXICAL_ERROR(");
    pm_c_add_string(&action, message, strlen(message));
    pm_text_add(&action, "); ");
    return action.data;
}

static const char *yield(const planner *self, const pm_lexical_rule *rule) {
    return is_skipped(rule)
               ? "SKIP;"
               : pm_format(self->pool, "YIELD(%s);", self->generator->constants[rule->terminal]);
}

static const char *finish(planner *self, const pm_lexical_rule *rule) {
    const char *check = "";
    if (rule->error != NULL) {
        check = report(self, rule->error);
    } else if (rule->maximum != NULL) {
        self->plan.has_maximum = true;
        check = pm_format(self->pool, "if (exceeds(TOKEN_TEXT, TOKEN_LENGTH, \"%s\")) %s",
                          pm_scanner_maximum(rule), report(self, "number is too large"));
    }
    return pm_format(self->pool, "%s%s", check, yield(self, rule));
}

static void add_line(const planner *self, pm_lexer_mode *mode, const char *regex,
                     const char *action) {
    PM_PUSH(self->pool, &mode->lines, (pm_lexer_line){regex, action});
}

/* ---- Delimited text ---- */

static const char *within_line(const planner *self) {
    return self->syntax.lacks_nul ? "[^\\x00\\n\\r]" : "[^\\n\\r]";
}

static bool ends_with_line(const pm_delimiters *delimiters) {
    return strcmp(delimiters->close, "\n") == 0;
}

/* As Lua's `--` begins its `--[[`: the whole line, as one match, would hide the longer opener. */
static bool begins_another_opener(const planner *self, const pm_lexical_rule *rule) {
    for (uint32_t i = 0; i < self->lexicon->rules.count; i++) {
        const pm_lexical_rule *other = &self->lexicon->rules.items[i];
        if (other != rule && other->delimiters != NULL &&
            (pm_starts_with(other->delimiters->open, rule->delimiters->open) ||
             pm_starts_with(rule->delimiters->open, other->delimiters->open))) {
            return true;
        }
    }
    return false;
}

/* With fills, the match counts only if it has as many as the opener had. */
static const char *on_delimiter(const planner *self, const pm_delimiters *delimiters,
                                const char *head, const char *tail, const char *action) {
    if (delimiters->fill == '\0') {
        return action;
    }
    const size_t fixed = strlen(head) + strlen(tail);
    return pm_format(self->pool,
                     "if (MATCH_LENGTH %s fills + %zu) { KEEP(fills + %zu); %s } else { KEEP(1); }",
                     tail[0] == '\0' ? ">=" : "==", fixed, fixed, action);
}

static void plan_until_closer(planner *self, const pm_lexical_rule *rule, pm_lexer_mode *mode) {
    pm_pool *pool = self->pool;
    const pm_delimiters *ends = rule->delimiters;
    const char *close = pm_format(pool, "if (--depth == 0) { LEAVE; %s }", finish(self, rule));
    add_line(self, mode, delimiter_regex(self, rule, ends->close, ends->close_end),
             pm_format(pool, "%s %s", on_delimiter(self, ends, ends->close, ends->close_end, close),
                       mode->otherwise));
    pm_char_set stops = first_bytes(pool, bytes_of_text(self, rule, ends->close));
    if (ends->nested) {
        add_line(self, mode, delimiter_regex(self, rule, ends->open, ends->open_end),
                 pm_format(pool, "%s %s",
                           on_delimiter(self, ends, ends->open, ends->open_end, "depth++;"),
                           mode->otherwise));
        stops = pm_char_set_union(pool, stops,
                                  first_bytes(pool, bytes_of_text(self, rule, ends->open)));
    }
    const pm_char_set others =
        pm_char_set_difference(pool, pm_char_set_range(pool, 0, PM_LAST_BYTE), stops);
    add_line(self, mode, pm_format(pool, "%s+", regex_of(self, pm_pattern_of_set(pool, others))),
             mode->otherwise);
    mode->at_end = pm_format(pool, "%sLEAVE; %s",
                             report(self, is_skipped(rule) ? "unclosed comment" : "unclosed token"),
                             yield(self, rule));
}

static void plan_delimited(planner *self, const pm_lexical_rule *rule, pm_lexer_mode *from) {
    pm_pool *pool = self->pool;
    const pm_delimiters *ends = rule->delimiters;
    const char *opener = delimiter_regex(self, rule, ends->open, ends->open_end);
    const char *leave = from == &self->plan.main ? "" : "LEAVE; ";
    if (is_skipped(rule) && ends_with_line(ends) && !begins_another_opener(self, rule)) {
        add_line(self, from, joined(self, opener, pm_format(pool, "%s*", within_line(self))),
                 pm_format(pool, "%s%s", leave, finish(self, rule)));
        return;
    }
    pm_lexer_mode mode = {.name =
                              pm_format(pool, "IN_%s_%u", is_skipped(rule) ? "COMMENT" : "TOKEN",
                                        self->plan.delimited.count + 1)};
    const char *go_on =
        pm_format(pool, "%sENTER(%s);", is_skipped(rule) ? "" : "GATHER; ", mode.name);
    self->plan.gathers |= !is_skipped(rule);
    const char *count_fills = ends->fill == '\0'
                                  ? ""
                                  : pm_format(pool, "fills = MATCH_LENGTH - %zu; ",
                                              strlen(ends->open) + strlen(ends->open_end));
    add_line(self, from, opener, pm_format(pool, "depth = 1; %s%s", count_fills, go_on));
    if (ends_with_line(ends)) {
        mode.at_end = pm_format(pool, "LEAVE; %s", finish(self, rule));
        mode.otherwise = pm_format(pool, "KEEP(0); %s", mode.at_end);
        add_line(self, &mode, pm_format(pool, "%s+", within_line(self)), mode.at_end);
    } else {
        mode.otherwise = go_on;
        plan_until_closer(self, rule, &mode);
    }
    PM_PUSH(pool, &self->plan.delimited, mode);
}

/* ---- Rules ---- */

static bool is_plain_run(const pm_pattern *bytes) {
    bool is_plain = bytes->kind == PM_PATTERN_SET || bytes->kind == PM_PATTERN_SEQUENCE;
    for (uint32_t i = 0; i < bytes->children.count; i++) {
        is_plain = is_plain && is_plain_run(bytes->children.items[i]);
    }
    return is_plain;
}

static void plan_rule(planner *self, const pm_lexical_rule *rule) {
    pm_lexer_mode *mode = rule->at_text_start ? &self->plan.text_start : &self->plan.main;
    if (rule->delimiters != NULL) {
        plan_delimited(self, rule, mode);
        return;
    }
    const pm_pattern *bytes = bytes_of(self, rule, rule->pattern);
    const pm_pattern *context = rule->context != NULL ? bytes_of(self, rule, rule->context) : NULL;
    if (bytes == NULL || (rule->context != NULL && context == NULL)) {
        return;
    }
    const char *regex = regex_of(self, bytes);
    if (context != NULL && regex_of(self, context)[0] != '\0') {
        regex = joined(self, joined(self, regex, "/"), regex_of(self, context));
        self->plan.has_contexts = true;
        self->plan.has_varying_context |= !is_plain_run(bytes) && !is_plain_run(context);
    }
    add_line(
        self, mode, regex,
        pm_format(self->pool, "%s%s", rule->at_text_start ? "LEAVE; " : "", finish(self, rule)));
}

/* Adds the characters that a match can begin with, and returns whether it can be empty. */
static bool add_first_characters(pm_pool *pool, const pm_pattern *pattern, pm_char_set *first) {
    const bool is_sequence = pattern->kind == PM_PATTERN_SEQUENCE;
    bool can_be_empty = pattern->kind != PM_PATTERN_SET && pattern->kind != PM_PATTERN_CHOICE;
    *first = pm_char_set_union(pool, *first, pattern->set);
    for (uint32_t i = 0; i < pattern->children.count && (can_be_empty || !is_sequence); i++) {
        const bool child_can = add_first_characters(pool, pattern->children.items[i], first);
        can_be_empty = is_sequence ? child_can : can_be_empty || child_can;
    }
    return can_be_empty;
}

static bool can_begin_with_ignored(const planner *self, const pm_pattern *pattern) {
    pm_char_set first = {0};
    add_first_characters(self->pool, pattern, &first);
    const pm_char_set others = pm_char_set_difference(self->pool, first, self->lexicon->ignored);
    return pm_char_set_difference(self->pool, first, others).count > 0;
}

/* What our scanners cut short at an ignored character or a comment's opener. NULL if nothing. */
static const char *hidden_prefix(const planner *self, const pm_lexical_rule *rule) {
    pm_pool *pool = self->pool;
    const pm_delimiters *own = rule->delimiters;
    pm_pattern *whole = pm_pattern_new(pool, PM_PATTERN_SEQUENCE);
    PM_PUSH(pool, &whole->children,
            own != NULL ? pm_pattern_of_text(pool, own->open, strlen(own->open)) : rule->pattern);
    if (rule->context != NULL) {
        PM_PUSH(pool, &whole->children, rule->context);
    }
    if (can_begin_with_ignored(self, whole)) {
        return "an ignored character";
    }
    const pm_pattern *bytes = own == NULL ? bytes_of(self, rule, whole) : NULL;
    for (uint32_t i = 0; i < self->lexicon->rules.count && bytes != NULL; i++) {
        const pm_lexical_rule *comment = &self->lexicon->rules.items[i];
        if (!is_comment(comment) || comment->at_text_start) {
            continue;
        }
        const pm_delimiters *ends = comment->delimiters;
        const char *opener =
            pm_format(pool, "%s%s", ends->open, ends->fill != '\0' ? ends->open_end : "");
        const uint32_t length = (uint32_t)strlen(opener);
        pm_char_set *sets = PM_NEW_ARRAY(pool, pm_char_set, length);
        for (uint32_t at = 0; at < length; at++) {
            sets[at] = pm_char_set_range(pool, (uint8_t)opener[at], (uint8_t)opener[at]);
        }
        if (pm_byte_pattern_runs_past(bytes, sets, length)) {
            return pm_format(pool, "the comment opener %s", opener);
        }
    }
    return NULL;
}

static void note_hidden_prefixes(const planner *self, pm_string_list *differences) {
    for (uint32_t i = 0; i < self->lexicon->rules.count; i++) {
        const pm_lexical_rule *rule = &self->lexicon->rules.items[i];
        const char *prefix = hidden_prefix(self, rule);
        if (prefix != NULL) {
            const pm_symbol *symbols = self->generator->grammar->symbols.items;
            PM_PUSH(self->pool, differences,
                    pm_format(self->pool, "%s%s can begin with %s",
                              is_skipped(rule) ? "skipped text" : "the token ",
                              is_skipped(rule) ? "" : symbols[rule->terminal].name, prefix));
        }
    }
}

pm_lexer_plan pm_lexer_plan_of(const pm_generator *generator, pm_regex_syntax syntax,
                               pm_string_list *differences) {
    pm_pool *pool = generator->pool;
    planner self = {.pool = pool,
                    .generator = generator,
                    .lexicon = &generator->grammar->lexicon,
                    .encoder = pm_byte_encoder_new(pool),
                    .syntax = syntax};
    self.plan.multibyte = regex_of(&self, self.encoder.multibyte);
    self.syntax.named = self.encoder.multibyte;
    self.plan.text_start = (pm_lexer_mode){
        .name = "AT_TEXT_START", .otherwise = "KEEP(0); LEAVE; SKIP;", .at_end = "END_OF_INPUT;"};
    pm_lexer_mode *main = &self.plan.main;
    *main = (pm_lexer_mode){.otherwise = pm_format(pool, "%sYIELD(%s);",
                                                   report(&self, "unexpected character"),
                                                   generator->constants[PM_TERMINAL_NONE]),
                            .at_end = "END_OF_INPUT;"};
    const pm_pattern *ignored = pm_byte_pattern_of(
        &self.encoder, pm_pattern_of_set(pool, self.lexicon->ignored), (pm_nfa_options){0});
    if (ignored != NULL) {
        add_line(&self, main,
                 pm_format(pool, ignored->kind == PM_PATTERN_SET ? "%s+" : "%s",
                           regex_of(&self, ignored)),
                 "SKIP;");
    }
    /* Comments go first, since they beat a token of their opener's length. */
    for (uint32_t pass = 0; pass < 2; pass++) {
        for (uint32_t i = 0; i < self.lexicon->rules.count; i++) {
            if (is_comment(&self.lexicon->rules.items[i]) == (pass == 0)) {
                plan_rule(&self, &self.lexicon->rules.items[i]);
            }
        }
    }
    add_line(&self, main, syntax.name, main->otherwise);
    note_hidden_prefixes(&self, differences);
    return self.plan;
}

void pm_lexer_plan_add_prelude(const pm_generator *generator, const pm_lexer_plan *plan,
                               pm_text *out) {
    pm_text_add(out, "#include <stdio.h>\n#include <string.h>\n\n"
                     "#ifndef LEXICAL_ERROR\n"
                     "#define LEXICAL_ERROR(message) fprintf(stderr, \"%s\\n\", message)\n"
                     "#endif\n\n"
                     "#ifndef END_OF_INPUT\n#define END_OF_INPUT YIELD(0)\n#endif\n\n"
                     "/* As in the exported parsers. 0 is the end of the input. */\n"
                     "#ifndef TOKEN_CODES_DECLARED\nenum {\n");
    for (pm_symbol_id id = 0; id < pm_grammar_eof(generator->grammar); id++) {
        pm_c_add_line(out, 1, "%s = %u,", generator->constants[id], id + PM_EXPORT_CODE_OFFSET);
    }
    pm_text_add(out, "};\n#endif\n\n");
    if (plan->has_maximum) {
        pm_text_add(
            out,
            "static inline int exceeds(const char *digits, size_t length, const char *most) {\n"
            "    const size_t allowed = strlen(most);\n"
            "    if (length < allowed || strspn(digits, \"0123456789\") < length) {\n"
            "        return 0;\n"
            "    }\n"
            "    for (; length > allowed && *digits == '0'; length--) {\n"
            "        digits++;\n"
            "    }\n"
            "    return length > allowed || memcmp(digits, most, allowed) > 0;\n"
            "}\n\n");
    }
}
