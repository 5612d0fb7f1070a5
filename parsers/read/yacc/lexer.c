#include "read/yacc/lexer.h"

#include "runtime/common/utf8.h"
#include "text/host_lexer.h"

#include <ctype.h>

static pm_place place_of(const pm_yacc_lexer *self, const char *at) {
    return (pm_place){self->source, (pm_offset)(at - self->source->text)};
}

void pm_yacc_fail(pm_yacc_lexer *self, pm_place place, const char *message) {
    if (!self->has_failed) {
        pm_diagnose(self->diagnostics, PM_ERROR, place, "%s", message);
    }
    self->has_failed = true;
    self->at = self->source->text + self->source->length;
    self->next = (pm_yacc_lexeme){PM_YACC_END, place, "", 0};
}

static const char *describe(const pm_yacc_lexer *self, pm_yacc_lexeme lexeme) {
    static const char *const kinds[] = {[PM_YACC_END] = "the end of the file",
                                        [PM_YACC_MARK] = "%%",
                                        [PM_YACC_CHARACTER] = "a character",
                                        [PM_YACC_STRING] = "a string",
                                        [PM_YACC_NUMBER] = "a number",
                                        [PM_YACC_TAG] = "a type",
                                        [PM_YACC_CODE] = "code",
                                        [PM_YACC_PROLOGUE] = "code",
                                        [PM_YACC_LABEL] = "a name in brackets",
                                        [PM_YACC_OTHER] = NULL};
    if (lexeme.kind == PM_YACC_OTHER && (lexeme.number < ' ' || lexeme.number > '~')) {
        const char *name = pm_host_typography(lexeme.number);
        return pm_format(self->pool, "%s (U+%04X)", name != NULL ? name : "this character",
                         lexeme.number);
    }
    if (kinds[lexeme.kind] != NULL) {
        return kinds[lexeme.kind];
    }
    return pm_format(self->pool, "\"%s%.60s%s\"", lexeme.kind == PM_YACC_DIRECTIVE ? "%" : "",
                     lexeme.text, lexeme.kind == PM_YACC_RULE_HEAD ? ":" : "");
}

void pm_yacc_fail_expecting(pm_yacc_lexer *self, const char *wanted) {
    pm_yacc_fail(self, self->next.place,
                 pm_format(self->pool, "%s expected, not %s", wanted, describe(self, self->next)));
}

/* Past a template's @VARIABLE@ that stands alone on its line; otherwise `at` itself. */
static const char *skip_placeholder(const char *at) {
    const char *end = at + (*at == '@');
    while (end > at && pm_host_is_name_byte(*end)) {
        end++;
    }
    return end > at + 1 && *end == '@' && end[1 + strspn(end + 1, " \t")] == '\n' ? end + 1 : at;
}

/* Stops at a comment that is never closed. */
static const char *skip_blanks(const char *at) {
    for (;;) {
        at += strspn(at, " \t\r\n\f\v");
        const char *end = pm_host_skip_comment(at);
        if (pm_starts_with(at, "#line ")) {
            end = at + strcspn(at, "\n");
        }
        if (end == NULL || end == at) {
            return at;
        }
        at = end;
    }
}

static bool starts_name(char character) {
    return isalpha((unsigned char)character) || character == '_' || character == '.' ||
           character == '$';
}

static const char *skip_name(const char *at) {
    while (starts_name(*at) || isdigit((unsigned char)*at) || (*at == '-' && at[1] != '>')) {
        at++;
    }
    return at;
}

/* Past `[name]`, or `at` itself. */
static const char *skip_label(const char *at) {
    if (*at != '[') {
        return at;
    }
    const char *end = skip_blanks(skip_name(skip_blanks(at + 1)));
    return *end == ']' ? end + 1 : at;
}

/* grmtools writes `Name -> Type:`, and the type may hold `::`. */
static const char *skip_result_type(const char *at) {
    if (!pm_starts_with(at, "->")) {
        return at;
    }
    at += 2;
    while (*at != '\0' && (at[0] != ':' || at[1] == ':') && !pm_starts_with(at, "->")) {
        at += at[0] == ':' ? 2 : 1;
    }
    return at;
}

/* Each of these reads a lexeme that starts at `at`, and returns its end; NULL if it has none. */

static const char *read_name(pm_yacc_lexer *self, const char *at) {
    const char *end = skip_name(at);
    const char *colon = skip_result_type(skip_blanks(skip_label(skip_blanks(end))));
    const bool is_head = colon[0] == ':' && colon[1] != ':';
    self->next.kind = is_head ? PM_YACC_RULE_HEAD : PM_YACC_NAME;
    self->next.text = pm_copy_string(self->pool, at, (size_t)(end - at));
    return is_head ? colon + 1 : end;
}

static const char *read_literal(pm_yacc_lexer *self, const char *at) {
    pm_text value = pm_text_new(self->pool);
    const char *end = pm_host_read_literal(at, &value);
    const bool is_one = value.length > 0 && pm_utf8_decode(value.data, value.length,
                                                           &self->next.number) == value.length;
    self->next.kind = *at == '\'' && is_one ? PM_YACC_CHARACTER : PM_YACC_STRING;
    self->next.text = value.data;
    return end;
}

/* _("text") */
static const char *read_translated(pm_yacc_lexer *self, const char *at) {
    const char *end = read_literal(self, at + strlen("_("));
    return end != NULL && *end == ')' ? end + 1 : NULL;
}

static const char *read_number(pm_yacc_lexer *self, const char *at) {
    char *end = NULL;
    const unsigned long value = strtoul(at, &end, tolower((unsigned char)at[1]) == 'x' ? 16 : 10);
    self->next.kind = PM_YACC_NUMBER;
    self->next.number = (uint32_t)PM_MIN(value, INT32_MAX);
    return end;
}

static const char *read_tag(pm_yacc_lexer *self, const char *at) {
    self->next.kind = PM_YACC_TAG;
    for (uint32_t depth = 0; *at != '\0'; at++) {
        depth += *at == '<';
        if (*at == '>' && at[-1] != '-' && --depth == 0) {
            return at + 1;
        }
    }
    return NULL;
}

static const char *read_code(pm_yacc_lexer *self, const char *at) {
    const char *end = pm_host_skip_block(at);
    self->next.kind = *at == '%' ? PM_YACC_PROLOGUE : PM_YACC_CODE;
    if (end != NULL && *at == '{') {
        self->next.text = pm_copy_string(self->pool, at + 1, (size_t)(end - at) - 2);
    }
    return end;
}

static const char *read_directive(pm_yacc_lexer *self, const char *at) {
    const char *end = isalpha((unsigned char)at[1]) ? skip_name(at + 1) : at + 2;
    char *name = pm_copy_string(self->pool, at + 1, (size_t)(end - at) - 1);
    for (char *letter = name; *letter != '\0'; letter++) {
        *letter = (char)(*letter == '_' ? '-' : tolower((unsigned char)*letter));
    }
    self->next.kind = at[1] == '%' ? PM_YACC_MARK : PM_YACC_DIRECTIVE;
    self->next.text = name;
    return end;
}

static const char *read_other(pm_yacc_lexer *self, const char *at) {
    const char *end = skip_label(at);
    self->next.kind = end > at ? PM_YACC_LABEL : PM_YACC_OTHER;
    if (end == at) {
        self->next.number = pm_host_read_character(&end);
    }
    self->next.text = pm_copy_string(self->pool, at, (size_t)(end - at));
    return end;
}

static const char *read_lexeme(pm_yacc_lexer *self, const char *at) {
    if (pm_starts_with(at, "_(\"")) {
        return read_translated(self, at);
    }
    if (starts_name(*at)) {
        return read_name(self, at);
    }
    if (isdigit((unsigned char)*at)) {
        return read_number(self, at);
    }
    if (*at == '"' || *at == '\'') {
        return read_literal(self, at);
    }
    if (*at == '{' || pm_starts_with(at, "%{")) {
        return read_code(self, at);
    }
    if (*at == '%' &&
        (isalpha((unsigned char)at[1]) || (at[1] != '\0' && strchr("%<>=02?", at[1])))) {
        return read_directive(self, at);
    }
    if (*at == '<') {
        return read_tag(self, at);
    }
    return pm_starts_with(at, "/*") ? NULL : read_other(self, at);
}

static const char *unclosed_thing(char first) {
    return first == '/'                   ? "comment"
           : first == '<'                 ? "type"
           : first == '{' || first == '%' ? "code block"
                                          : "literal";
}

pm_yacc_lexeme pm_yacc_advance(pm_yacc_lexer *self) {
    const pm_yacc_lexeme passed = self->next;
    const char *at = skip_blanks(self->at != NULL ? self->at : self->source->text);
    for (const char *end; (end = skip_placeholder(at)) > at; at = skip_blanks(end)) {
        pm_diagnose(self->diagnostics, PM_WARNING, place_of(self, at),
                    "%.*s is left for the project's build to fill in; here it stands for nothing",
                    (int)PM_MIN(end - at, 60), at);
    }
    self->next = (pm_yacc_lexeme){PM_YACC_END, place_of(self, at), "", 0};
    self->at = at < self->source->text + self->source->length ? read_lexeme(self, at) : at;
    if (self->at == NULL) {
        pm_yacc_fail(self, place_of(self, at),
                     pm_format(self->pool, "this %s is never closed", unclosed_thing(*at)));
    }
    return passed;
}

bool pm_yacc_accept(pm_yacc_lexer *self, pm_yacc_lexeme_kind kind) {
    const bool is_there = self->next.kind == kind;
    if (is_there) {
        pm_yacc_advance(self);
    }
    return is_there;
}

bool pm_yacc_accept_character(pm_yacc_lexer *self, char character) {
    return self->next.number == (uint32_t)character && pm_yacc_accept(self, PM_YACC_OTHER);
}

void pm_yacc_skip_line(pm_yacc_lexer *self) {
    self->at += strcspn(self->at, "\n");
    pm_yacc_advance(self);
}
