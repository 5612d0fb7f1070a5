#include "text/host_lexer.h"

#include "runtime/common/utf8.h"

#include <assert.h>
#include <ctype.h>

enum {
    LONGEST_CHARACTER = 12 /* '\U0010FFFF' */
};

static bool is_end(const pm_host_lexer *self, const char *at) {
    return *at == '\0' && (self->end == NULL || at == self->end);
}

/* An unclosed comment runs to the end of the text. */
static const char *skip_comment(const pm_host_lexer *self, const char *at, bool *is_closed) {
    *is_closed = true;
    if (self->has_other_comments || at[0] != '/' || (at[1] != '/' && at[1] != '*')) {
        return at;
    }
    if (at[1] == '/') {
        return at + strcspn(at, "\n");
    }
    for (at += 2; !is_end(self, at); at++) {
        if (at[0] == '*' && at[1] == '/') {
            return at + 2;
        }
    }
    *is_closed = false;
    return at;
}

static const char *skip_quoted(pm_host_lexer *self, const char *quote) {
    const bool is_known = self->language != PM_HOST_UNKNOWN;
    if (self->unquoted_until != NULL && quote < self->unquoted_until) {
        return quote;
    }
    const char *at = quote + 1;
    for (; *at != '\n' && !is_end(self, at); at++) {
        if (*at == *quote) {
            return at + 1;
        }
        at += *at == '\\' && !is_end(self, at + 1) && (is_known || at[1] != '\n');
    }
    if (is_known) {
        return at;
    }
    self->unquoted_until = at; /* or a line of escaped quotes would take quadratic time */
    return quote;
}

/* In an unknown language only the shape counts: one byte or a short escape between apostrophes. */
static const char *skip_character_shape(const pm_host_lexer *self, const char *at) {
    if (is_end(self, at + 1) || is_end(self, at + 2)) {
        return at;
    }
    if (at[1] != '\\') {
        return at[2] == '\'' && at[1] != '\n' ? at + 3 : at;
    }
    for (size_t i = 3; i < LONGEST_CHARACTER && !is_end(self, at + i); i++) {
        if (at[i] == '\'') {
            return at + i + 1;
        }
    }
    return at;
}

static bool starts_character(const char *at) {
    at++;
    return *at != '\0' && (pm_host_read_character(&at) == '\\' || *at == '\'');
}

const char *pm_host_skip_comment_or_literal(pm_host_lexer *self, const char *at) {
    if (*at == '\'' && self->language == PM_HOST_UNKNOWN) {
        return skip_character_shape(self, at);
    }
    if (*at == '"' || (*at == '\'' && (self->language == PM_HOST_C || starts_character(at)))) {
        return skip_quoted(self, at);
    }
    bool is_closed = false;
    return skip_comment(self, at, &is_closed);
}

bool pm_host_is_name_byte(char byte) {
    return isalnum((unsigned char)byte) || byte == '_' || (byte & 0x80) != 0;
}

pm_host_token pm_host_token_at(pm_host_lexer *self, const char *at) {
    static const char *const pairs[] = {"++", "--", "+=", "-=", "==", "!=", "->", "##"};
    assert(!is_end(self, at));
    size_t length = (size_t)(pm_host_skip_comment_or_literal(self, at) - at);
    if (length > 0) {
        const pm_host_token_kind literal = *at == '"' ? PM_HOST_STRING : PM_HOST_CHARACTER;
        return (pm_host_token){*at == '/' ? PM_HOST_COMMENT : literal, at, length};
    }
    while (pm_host_is_name_byte(at[length])) {
        length++;
    }
    if (length > 0) {
        return (pm_host_token){isdigit((unsigned char)*at) ? PM_HOST_NUMBER : PM_HOST_NAME, at,
                               length};
    }
    for (size_t i = 0; i < PM_COUNT_OF(pairs); i++) {
        if (at[0] == pairs[i][0] && at[1] == pairs[i][1]) {
            return (pm_host_token){PM_HOST_OPERATOR, at, 2};
        }
    }
    return (pm_host_token){isspace((unsigned char)*at) ? PM_HOST_BLANK : PM_HOST_OPERATOR, at, 1};
}

pm_host_token_list pm_host_tokens_of(pm_pool *pool, const char *code) {
    pm_host_lexer lexer = {.language = PM_HOST_C};
    pm_host_token_list tokens = {0};
    while (*code != '\0') {
        const pm_host_token token = pm_host_token_at(&lexer, code);
        if (token.kind != PM_HOST_BLANK && token.kind != PM_HOST_COMMENT) {
            PM_PUSH(pool, &tokens, token);
        }
        code += token.length;
    }
    return tokens;
}

const char *pm_host_skip_comment(const char *at) {
    bool is_closed = false;
    at = skip_comment(&(pm_host_lexer){.language = PM_HOST_C_FAMILY}, at, &is_closed);
    return is_closed ? at : NULL;
}

const char *pm_host_skip_token(const char *at) {
    return at + pm_host_token_at(&(pm_host_lexer){.language = PM_HOST_C_FAMILY}, at).length;
}

const char *pm_host_skip_block(const char *at) {
    const bool is_prologue = *at == '%';
    for (uint32_t depth = 0; *at != '\0'; at = pm_host_skip_token(at)) {
        if (is_prologue) {
            if (at[0] == '%' && at[1] == '}') {
                return at + 2;
            }
        } else if (*at == '{') {
            depth++;
        } else if (*at == '}' && --depth == 0) {
            return at + 1;
        }
    }
    return NULL;
}

uint32_t pm_host_read_character(const char **at) {
    uint32_t code_point = 0;
    *at += pm_utf8_decode(*at, PM_UTF8_MAX_BYTES, &code_point); /* the NUL stops it in time */
    return code_point == PM_MALFORMED_BYTE ? 0xFFFD : code_point;
}

static uint32_t read_digits(const char **at, uint32_t base, uint32_t most) {
    uint32_t value = 0;
    for (; most > 0 && isxdigit((unsigned char)**at); most--, ++*at) {
        const int digit = tolower((unsigned char)**at);
        const uint32_t worth = (uint32_t)(isdigit(digit) ? digit - '0' : digit - 'a' + 10);
        if (worth >= base) {
            break;
        }
        value = value * base + worth;
    }
    return value > PM_MAX_CODE_POINT || (value & ~0x7FFU) == 0xD800 ? 0xFFFD : value;
}

uint32_t pm_host_read_escape(const char **at) {
    static const char letters[] = "abfnrtv";
    static const char controls[] = "\a\b\f\n\r\t\v";
    const char first = **at;
    if (first == '\0') {
        return '\\';
    }
    if (first >= '0' && first <= '7') {
        return read_digits(at, 8, 3);
    }
    const uint32_t digits = first == 'x' ? 2 : first == 'u' ? 4 : first == 'U' ? 8 : 0;
    if (digits > 0 && isxdigit((unsigned char)(*at)[1])) {
        ++*at;
        return read_digits(at, 16, digits);
    }
    const char *letter = strchr(letters, first);
    const uint32_t itself = pm_host_read_character(at);
    return letter != NULL ? (uint32_t)controls[letter - letters] : itself;
}

const char *pm_host_read_literal(const char *at, pm_text *value) {
    const char quote = *at++;
    while (*at != quote) {
        if (*at == '\n' || *at == '\0') {
            return NULL;
        }
        const uint32_t character = pm_host_read_character(&at);
        pm_text_add_code_point(value, character == '\\' ? pm_host_read_escape(&at) : character);
    }
    return at + 1;
}

const char *pm_host_typography(uint32_t character) {
    if (character >= 0x2018 && character <= 0x201F) {
        return "a smart quote";
    }
    return character == 0xA0 ? "a no-break space" : NULL;
}
