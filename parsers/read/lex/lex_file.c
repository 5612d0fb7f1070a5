#include "read/lex/lex_file.h"

#include "support/limits.h"
#include "text/host_lexer.h"

#include <ctype.h>

#define BLANKS " \t\r\f\v"

typedef struct reader {
    pm_lex_file *file;
    pm_pool *pool;
    const char *at;
    pm_regex_reader patterns;
    PM_VECTOR(pm_lex_rule) scopes; /* the open `<NAME>{`, each with the conditions of all so far */
    uint32_t rules_with_action;    /* later ones have `|`, and wait for the next */
} reader;

static const char *line_end(const char *at) {
    return at + strcspn(at, "\n");
}

static const char *next_line(const char *at) {
    at = line_end(at);
    return at + (*at == '\n');
}

static const char *skip_blanks(const char *at) {
    return at + strspn(at, BLANKS);
}

static const char *trim_end(const char *start, const char *end) {
    while (end > start && isspace((unsigned char)end[-1])) {
        end--;
    }
    return end;
}

static const char *last_word(const char *start, const char *end) {
    while (end > start && !isspace((unsigned char)end[-1])) {
        end--;
    }
    return end;
}

static const char *copy(const reader *self, const char *start, const char *end) {
    return pm_copy_string(self->pool, start, (size_t)(end - start));
}

static pm_place place_of(const reader *self, const char *at) {
    return (pm_place){self->file->source, (pm_offset)(at - self->file->source->text)};
}

/* What a word processor has left in the rest of this line, or NULL. */
static const char *typography_from(const char *at) {
    while (*at != '\0' && *at != '\n') {
        const char *name = pm_host_typography(pm_host_read_character(&at));
        if (name != NULL) {
            return name;
        }
    }
    return NULL;
}

static void give_up(reader *self, const char *where, const char *problem) {
    if (!self->file->is_broken) {
        const char *oddity = typography_from(where);
        pm_diagnose(self->file->diagnostics, PM_WARNING, place_of(self, where), "%s%s%s", problem,
                    oddity != NULL ? "; the line holds " : "", oddity != NULL ? oddity : "");
    }
    self->file->is_broken = true;
    self->at = self->file->source->text + self->file->source->length;
}

/* ---- Which form ---- */

/* Past `<STATE>` in front of grmtools' token name. */
static const char *skip_change(const char *word, const char *end) {
    const char *closer = *word == '<' ? memchr(word, '>', (size_t)(end - word)) : NULL;
    return closer != NULL ? closer + 1 : word;
}

static bool is_quoted(const char *word, const char *end) {
    return end - word >= 2 && (*word == '"' || *word == '\'') && end[-1] == *word;
}

bool pm_lex_is_grmtools(const pm_source *source) {
    uint32_t marks = 0;
    uint32_t naming = 0;
    uint32_t others = 0;
    for (const char *at = source->text; *at != '\0' && marks < 2; at = next_line(at)) {
        const char *end = trim_end(at, line_end(at));
        const char *word = last_word(at, end);
        const char *name = skip_change(word, end);
        if (pm_starts_with(at, "%%")) {
            marks++;
        } else if (marks == 1 && word > at && is_quoted(name, end)) {
            naming++;
        } else if (marks == 1 && end > at && *name != ';' && !pm_starts_with(at, "//")) {
            others++;
        }
    }
    return naming > others;
}

/* ---- Definitions ---- */

static void add_code(pm_text *code, const char *start, const char *end) {
    pm_text_add_bytes(code, start, (size_t)(end - start));
    pm_text_add_char(code, '\n');
}

/* The closer of `%{` starts a line, or ends the opener's. That of `%top{` balances it. */
static void read_code_block(reader *self, const char *start, pm_text *code) {
    const char *opener = start + strcspn(start, "{\n");
    const char *end = trim_end(start, line_end(start)) - strlen("%}");
    if (start[1] != '{') {
        end = *opener == '{' ? pm_host_skip_block(opener) : NULL;
        end = end != NULL ? end - 1 : "";
    } else if (end <= opener || !pm_starts_with(end, "%}")) {
        end = next_line(start);
        while (*end != '\0' && !pm_starts_with(skip_blanks(end), "%}") &&
               !(code != &self->file->definitions_code &&
                 pm_starts_with(trim_end(end, line_end(end)) - 2, "%}"))) {
            end = next_line(end);
        }
        end = *end != '\0' ? strstr(end - 2, "%}") : end;
    }
    if (*end == '\0' || end <= opener) {
        give_up(self, start, "this code block is never closed");
        return;
    }
    add_code(code, opener + 1, end);
    self->at = next_line(end);
}

/* An indented line is code. A comment in it may run on. */
static void read_code_line(reader *self, pm_text *code) {
    const char *end = self->at;
    while (*end != '\0' && *end != '\n') {
        end = pm_host_skip_token(end);
    }
    add_code(code, self->at, end);
    self->at = next_line(end);
}

static void read_comment(reader *self, const char *start) {
    const char *end = pm_host_skip_comment(start);
    if (end == NULL) {
        give_up(self, start, "this comment is never closed");
    } else {
        self->at = next_line(end);
    }
}

static void declare_condition(reader *self, const char *name, size_t length, bool is_exclusive) {
    if (pm_interner_add(&self->file->conditions, name, length) == self->file->is_exclusive.count) {
        PM_PUSH(self->pool, &self->file->is_exclusive, is_exclusive);
    }
}

static void read_directive(reader *self) {
    const char kind = (char)tolower((unsigned char)self->at[1]);
    const char *end = line_end(self->at);
    const char *at = self->at + strcspn(self->at, BLANKS "\n");
    while ((at += strspn(at, BLANKS ",")) < end && *at != '/') {
        const char *word = at;
        const size_t length = PM_MAX(strcspn(at, BLANKS ",=\n"), 1);
        const char *value = "";
        at += length;
        const char *quote = at + strspn(at, BLANKS "=");
        if (*quote == '"') {
            at = quote + 1 + strcspn(quote + 1, "\"\n");
            value = copy(self, quote + 1, at);
            at += *at == '"';
        }
        if (kind == 's' || kind == 'x') {
            declare_condition(self, word, length, kind == 'x');
        } else if (kind == 'o') {
            pm_lex_set_option(&self->file->options, &self->patterns,
                              copy(self, word, word + length), value);
        }
    }
    self->at = next_line(end);
}

/* %grmtools{case_insensitive, !dot_matches_new_line} */
static void read_grmtools_flags(reader *self) {
    const char *end = pm_host_skip_block(self->at + 1);
    if (end == NULL) {
        give_up(self, self->at, "this section is never closed");
        return;
    }
    const char *text = copy(self, self->at, end);
    pm_regex_flags *flags = &self->patterns.flags;
    flags->ignores_case = strstr(text, "case_insensitive") && !strstr(text, "!case_insensitive");
    flags->ignores_blanks = strstr(text, "ignore_whitespace") && !strstr(text, "!ignore_white");
    flags->dot_matches_newline = strstr(text, "!dot_matches_new_line") == NULL;
    if (strstr(text, "!multi_line") != NULL ||
        (strstr(text, "swap_greed") && !strstr(text, "!swap_greed"))) {
        pm_diagnose(self->file->diagnostics, PM_WARNING, place_of(self, self->at),
                    "!multi_line and swap_greed are not honoured");
    }
    self->at = next_line(end);
}

static void read_definition(reader *self) {
    const size_t length = strcspn(self->at, BLANKS "\n");
    const char *text = skip_blanks(self->at + length);
    if (typography_from(copy(self, self->at, text)) != NULL) {
        give_up(self, self->at, "this definition cannot be read");
        return;
    }
    if (pm_interner_add(&self->patterns.names, self->at, length) ==
        self->patterns.definitions.count) {
        PM_PUSH(self->pool, &self->patterns.definitions,
                copy(self, text, trim_end(text, line_end(text))));
    }
    self->at = next_line(text);
}

static void read_definitions(reader *self) {
    while (*self->at != '\0' && !pm_starts_with(self->at, "%%")) {
        const char *first = skip_blanks(self->at);
        if (pm_starts_with(first, "%{") || pm_starts_with(first, "%top")) {
            read_code_block(self, first, &self->file->definitions_code);
        } else if (first > self->at && *first != '%') {
            read_code_line(self, &self->file->definitions_code);
        } else if (pm_starts_with(first, "/*")) {
            read_comment(self, first);
        } else if (pm_starts_with(first, "%grmtools")) {
            read_grmtools_flags(self);
        } else if (*self->at == '%') {
            read_directive(self);
        } else if (isalpha((unsigned char)*self->at) || *self->at == '_') {
            read_definition(self);
        } else {
            self->at = next_line(self->at);
        }
    }
    if (*self->at == '\0') {
        give_up(self, self->at, "the scanner has no %%, and so no rules");
    }
    self->at = next_line(self->at);
}

/* ---- Rules ---- */

/* A rule with the conditions of its scopes and its own, which are passed. */
static pm_lex_rule begin_rule(reader *self) {
    pm_lex_rule rule = {.place = place_of(self, self->at)};
    if (self->scopes.count > 0) {
        PM_APPEND(self->pool, &rule.conditions,
                  self->scopes.items[self->scopes.count - 1].conditions);
        rule.in_all_conditions = self->scopes.items[self->scopes.count - 1].in_all_conditions;
    }
    const char *at = self->at;
    if (*at != '<' ||
        !(isalpha((unsigned char)at[1]) || at[1] == '_' || pm_starts_with(at, "<*>"))) {
        return rule;
    }
    while (*at == ',' || at == self->at) {
        at += 1 + strspn(at + 1, BLANKS "\n");
        const size_t length = strcspn(at, BLANKS ",>\n");
        const pm_condition_id id = pm_interner_find(&self->file->conditions, at, length);
        if (*at == '*') {
            rule.in_all_conditions = true;
        } else if (id == PM_NOT_INTERNED || rule.conditions.count > PM_MAX_GRAMMAR_NESTING) {
            give_up(self, at,
                    id == PM_NOT_INTERNED ? "this start condition is not declared"
                                          : "a rule has too many start conditions");
            return rule;
        } else {
            PM_PUSH(self->pool, &rule.conditions, id);
        }
        at += length + strspn(at + length, BLANKS "\n");
    }
    self->at = at + (*at == '>');
    return rule;
}

static bool read_pattern(reader *self, pm_lex_rule *rule, const char *text) {
    rule->pattern = pm_regex_read(&self->patterns, text);
    if (self->patterns.problem != NULL) {
        give_up(self, self->at,
                pm_format(self->pool, "this pattern cannot be read: %s", self->patterns.problem));
    } else if (self->patterns.caveat != NULL) {
        pm_diagnose(self->file->diagnostics, PM_WARNING, rule->place, "%s", self->patterns.caveat);
    }
    return self->patterns.problem == NULL;
}

static void read_grmtools_rule(reader *self) {
    pm_lex_rule rule = begin_rule(self);
    const char *end = trim_end(self->at, line_end(self->at));
    const char *word = last_word(self->at, end);
    const char *name = skip_change(word, end);
    if (word == self->at || !(is_quoted(name, end) || (*name == ';' && name + 1 == end))) {
        give_up(self, word, "a rule in the form of grmtools ends in a quoted token name or \";\"");
        return;
    }
    rule.change = name > word ? copy(self, word + 1, name - 1) : NULL;
    rule.action = end - name > 2 ? copy(self, name + 1, end - 1) : NULL;
    const char *pattern_end = trim_end(self->at, word);
    uint32_t backslashes = 0;
    while (pattern_end - backslashes > self->at && *(pattern_end - backslashes - 1) == '\\') {
        backslashes++;
    }
    rule.written = copy(self, self->at, pattern_end + backslashes % 2);
    if (read_pattern(self, &rule, rule.written)) {
        PM_PUSH(self->pool, &self->file->rules, rule);
        self->at = next_line(end);
    }
}

/* Up to the end of the line on which its braces balance. */
static const char *read_action(reader *self) {
    const char *start = self->at;
    const char *at = start;
    if (*start == '|' || pm_starts_with(start, "%{")) {
        at = *start == '|' ? start + 1 : strstr(start, "%}");
        if (at != NULL) {
            self->at = next_line(at);
            return copy(self, *start == '|' ? start : start + strlen("%{"), at);
        }
    }
    while (at != NULL && *at != '\n' && *at != '\0') {
        at = *at == '{' ? pm_host_skip_block(at) : pm_host_skip_token(at);
    }
    if (at == NULL) {
        give_up(self, start, "this action is never closed");
        return "";
    }
    self->at = next_line(at);
    return copy(self, start, at);
}

static void give_action(reader *self, const char *action) {
    while (self->rules_with_action < self->file->rules.count) {
        self->file->rules.items[self->rules_with_action++].action = action;
    }
}

static void read_flex_rule(reader *self) {
    pm_lex_rule rule = begin_rule(self);
    const bool has_own_conditions = place_of(self, self->at).offset > rule.place.offset;
    const char *ahead = self->at + strspn(self->at, BLANKS "\n");
    if (has_own_conditions && *ahead == '{' && !isalpha((unsigned char)ahead[1]) &&
        ahead[1] != '_') {
        PM_PUSH(self->pool, &self->scopes, rule);
        self->at = ahead + 1;
        return;
    }
    const bool is_for_end = pm_starts_with(self->at, "<<EOF>>");
    if (self->file->is_broken || (!is_for_end && !read_pattern(self, &rule, self->at))) {
        return;
    }
    const char *oddity =
        is_for_end ? NULL : typography_from(copy(self, self->at, self->patterns.at));
    if (oddity != NULL) {
        pm_diagnose(self->file->diagnostics, PM_WARNING, rule.place,
                    "this pattern holds %s, which matches only itself", oddity);
    }
    const char *end = is_for_end ? self->at + strlen("<<EOF>>") : self->patterns.at;
    const char *start = self->file->source->text + rule.place.offset;
    rule.written = copy(self, start, PM_MIN(end, line_end(start)));
    rule.in_all_conditions |= is_for_end && rule.conditions.count == 0;
    /* flex cannot back up in an action that several rules share. */
    rule.pattern.splits_greedily |=
        rule.pattern.context != NULL && self->rules_with_action < self->file->rules.count;
    self->at = skip_blanks(end);
    const char *action = read_action(self);
    PM_PUSH(self->pool, &self->file->rules, rule);
    if (*action != '|') {
        give_action(self, action);
    }
}

/* Code between rules is never reached. */
static void read_flex_line(reader *self) {
    const char *first = skip_blanks(self->at);
    const bool is_in_front = self->file->rules.count == 0 && self->scopes.count == 0;
    pm_text unreached = pm_text_new(self->pool);
    if (pm_starts_with(first, "%{")) {
        read_code_block(self, first, is_in_front ? &self->file->entry_code : &unreached);
    } else if (first > self->at && is_in_front) {
        read_code_line(self, &self->file->entry_code);
    } else if (pm_starts_with(first, "/*")) {
        read_comment(self, first);
    } else if (*first == '}' && self->scopes.count > 0) {
        self->scopes.count--;
        self->at = next_line(first);
    } else if (pm_starts_with(first, "//")) {
        self->at = next_line(first);
    } else {
        self->at = first;
        read_flex_rule(self);
    }
}

static void add_default_rules(reader *self) {
    pm_lex_file *file = self->file;
    pm_lex_rule rule = {place_of(self, self->at), .in_all_conditions = true};
    rule.written = "flex's default rule";
    rule.action = "ECHO;";
    const uint32_t last = self->patterns.lacks_high_bytes ? INT8_MAX : UINT8_MAX;
    rule.pattern.regex = pm_regex_of_set(self->pool, file->options.lacks_default_rule
                                                         ? (pm_char_set){0}
                                                         : pm_char_set_range(self->pool, 0, last));
    PM_PUSH(self->pool, &file->rules, rule);
    rule.written = "the end of the input";
    rule.action = "yyterminate();";
    rule.pattern.regex = NULL;
    PM_PUSH(self->pool, &file->rules, rule);
}

static void read_rules(reader *self) {
    while (*self->at != '\0' && !pm_starts_with(self->at, "%%")) {
        const char *end = trim_end(self->at, line_end(self->at));
        const char *word = last_word(self->at, end);
        const bool is_rule =
            is_quoted(skip_change(word, end), end) || (end > word && end[-1] == ';');
        if (end == self->at || (pm_starts_with(self->at, "//") && !is_rule)) {
            self->at = next_line(self->at);
        } else if (self->file->is_grmtools) {
            read_grmtools_rule(self);
        } else {
            read_flex_line(self);
        }
    }
    if (!self->file->is_grmtools) {
        give_action(self, "");
        add_default_rules(self);
    }
    self->file->user_code = next_line(self->at);
}

pm_lex_file *pm_lex_file_read(pm_pool *pool, const pm_source *source, pm_diagnostics *diagnostics) {
    pm_lex_file *file = PM_NEW(pool, pm_lex_file);
    *file = (pm_lex_file){pool,
                          source,
                          diagnostics,
                          pm_lex_is_grmtools(source),
                          .options = {.prefix = "yy"},
                          .conditions = {.pool = pool},
                          .definitions_code = pm_text_new(pool),
                          .entry_code = pm_text_new(pool)};
    reader self = {file, pool, source->text,
                   .patterns = {.pool = pool,
                                .is_rust = file->is_grmtools,
                                .flags = {.dot_matches_newline = file->is_grmtools},
                                .names = {.pool = pool}}};
    declare_condition(&self, "INITIAL", strlen("INITIAL"), false);
    if (strlen(source->text) < source->length) {
        give_up(&self, source->text + strlen(source->text), "the scanner holds a NUL byte");
    }
    read_definitions(&self);
    read_rules(&self);
    return file;
}

bool pm_lex_rule_is_active(const pm_lex_file *file, const pm_lex_rule *rule,
                           pm_condition_id condition) {
    bool is_active = rule->in_all_conditions ||
                     (rule->conditions.count == 0 && !file->is_exclusive.items[condition]);
    for (uint32_t i = 0; i < rule->conditions.count; i++) {
        is_active |= rule->conditions.items[i] == condition;
    }
    return is_active;
}
