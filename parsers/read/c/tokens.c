#include "read/c/tokens.h"

#include <ctype.h>

enum {
    LONGEST_TEMPLATE_ARGUMENTS = 40 /* tokens */
};

/* The host lexer knows only some operators, and ends a number at its point. */
static size_t whole_length(pm_host_token token) {
    static const char *const operators[] = {"<<=", ">>=", "...", "<<", ">>", "<=", ">=", "&&",
                                            "||",  "::",  "*=",  "/=", "%=", "&=", "|=", "^="};
    size_t length = token.length;
    while (token.kind == PM_HOST_NUMBER &&
           (token.start[length] == '.' || pm_host_is_name_byte(token.start[length]))) {
        length++;
    }
    for (size_t i = 0; token.kind == PM_HOST_OPERATOR && i < PM_COUNT_OF(operators); i++) {
        if (*token.start == *operators[i] && pm_starts_with(token.start, operators[i])) {
            return strlen(operators[i]);
        }
    }
    return length;
}

const char *pm_code_add_line(pm_pool *pool, const char *at, pm_code_tokens *tokens) {
    pm_host_lexer lexer = {.language = PM_HOST_C};
    bool follows_blank = true;
    while (*at != '\0' && *at != '\n') {
        if (at[0] == '\\' && at[1] == '\n') {
            at += 2;
            continue;
        }
        const pm_host_token token = pm_host_token_at(&lexer, at);
        const size_t length = whole_length(token);
        const bool is_blank = token.kind == PM_HOST_BLANK || token.kind == PM_HOST_COMMENT;
        if (!is_blank) {
            PM_PUSH(pool, tokens,
                    (pm_code_token){pm_copy_string(pool, at, length), token.kind, follows_blank,
                                    false});
        }
        follows_blank = is_blank;
        at += length;
    }
    return at + (*at == '\n');
}

void pm_code_add_literal_bytes(const char *literal, pm_text *out) {
    for (const char *at = literal + 1; *at != '\0' && *at != *literal;) {
        if (*at++ != '\\') {
            pm_text_add_char(out, at[-1]);
        } else if (tolower((unsigned char)*at) == 'u') {
            pm_text_add_code_point(out, pm_host_read_escape(&at));
        } else {
            pm_text_add_char(out, (char)pm_host_read_escape(&at));
        }
    }
}

bool pm_code_is_among(const char *text, const char *words) {
    const size_t length = strlen(text);
    for (const char *at = words; length > 0 && (at = strstr(at, text)) != NULL; at++) {
        if ((at == words || at[-1] == ' ') && (at[length] == ' ' || at[length] == '\0')) {
            return true;
        }
    }
    return false;
}

pm_code_cursor pm_code_cursor_of(pm_code_tokens tokens) {
    static const pm_code_token none = {.text = ""};
    const pm_code_token *first = tokens.items != NULL ? tokens.items : &none;
    return (pm_code_cursor){first, first + tokens.count};
}

const pm_code_token *pm_code_peek(pm_code_cursor self, size_t ahead) {
    static const pm_code_token end = {.text = "", .kind = PM_HOST_BLANK};
    return ahead < (size_t)(self.end - self.at) ? self.at + ahead : &end;
}

const pm_code_token *pm_code_take(pm_code_cursor *self) {
    const pm_code_token *token = pm_code_peek(*self, 0);
    if (!pm_code_is_over(*self)) {
        self->at++;
    }
    return token;
}

bool pm_code_is(pm_code_cursor self, size_t ahead, const char *text) {
    return strcmp(pm_code_peek(self, ahead)->text, text) == 0;
}

bool pm_code_accept(pm_code_cursor *self, const char *text) {
    const bool is_there = pm_code_is(*self, 0, text);
    if (is_there) {
        pm_code_take(self);
    }
    return is_there;
}

pm_code_cursor pm_code_skip_group(pm_code_cursor *self) {
    const pm_code_token *first = self->at;
    int32_t depth = 0;
    do {
        const char start = *pm_code_take(self)->text;
        depth += (start == '(' || start == '[' || start == '{') -
                 (start == ')' || start == ']' || start == '}');
    } while (depth > 0 && !pm_code_is_over(*self));
    return self->at - first < 2 ? (pm_code_cursor){self->at, self->at}
                                : (pm_code_cursor){first + 1, self->at - (depth == 0)};
}

pm_code_cursor pm_code_skip_until(pm_code_cursor *self, const char *words) {
    const pm_code_token *first = self->at;
    while (!pm_code_is_over(*self) && !pm_code_is_among(self->at->text, words)) {
        pm_code_skip_group(self);
    }
    return (pm_code_cursor){first, self->at};
}

bool pm_code_skip_template_arguments(pm_code_cursor *self) {
    int32_t depth = 0;
    for (size_t i = 0; pm_code_is(*self, 0, "<") && i < LONGEST_TEMPLATE_ARGUMENTS; i++) {
        const pm_code_token *token = pm_code_peek(*self, i);
        if (token->kind != PM_HOST_NAME && token->kind != PM_HOST_NUMBER &&
            !pm_code_is_among(token->text, "< > >> :: , * &")) {
            break;
        }
        depth += (*token->text == '<') - (*token->text == '>' ? (int32_t)strlen(token->text) : 0);
        if (depth <= 0) {
            self->at += i + 1;
            return true;
        }
    }
    return false;
}

const char *pm_code_take_qualified_name(pm_code_cursor *self) {
    const char *name = NULL;
    if (pm_code_peek(*self, 0)->kind == PM_HOST_NAME) {
        name = pm_code_take(self)->text;
    }
    while (pm_code_is(*self, 0, "::") && pm_code_peek(*self, 1)->kind == PM_HOST_NAME) {
        name = self->at[1].text;
        self->at += 2;
    }
    return name;
}
