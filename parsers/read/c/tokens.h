/* The tokens of C and C++, and a cursor that reads them. */
#ifndef PM_READ_C_TOKENS_H
#define PM_READ_C_TOKENS_H

#include "text/host_lexer.h"

typedef struct pm_code_token {
    const char *text; /* as written, so a literal has its quotes */
    pm_host_token_kind kind;
    bool follows_blank;
    bool is_final; /* it named a macro within that macro's expansion, and is never expanded */
} pm_code_token;

typedef PM_VECTOR(pm_code_token) pm_code_tokens;

typedef struct pm_code_cursor {
    const pm_code_token *at;
    const pm_code_token *end;
} pm_code_cursor;

/* Adds the tokens of one line with its continuations, and returns the start of the next. */
const char *pm_code_add_line(pm_pool *pool, const char *at, pm_code_tokens *tokens);

/* The bytes that a string or character literal stands for. */
void pm_code_add_literal_bytes(const char *literal, pm_text *out);

/* `words` are separated by single blanks. */
bool pm_code_is_among(const char *text, const char *words);

pm_code_cursor pm_code_cursor_of(pm_code_tokens tokens);
/* Past the end stands a PM_HOST_BLANK without text. */
const pm_code_token *pm_code_peek(pm_code_cursor self, size_t ahead);
const pm_code_token *pm_code_take(pm_code_cursor *self);
bool pm_code_is(pm_code_cursor self, size_t ahead, const char *text);
bool pm_code_accept(pm_code_cursor *self, const char *text);

static inline bool pm_code_is_over(pm_code_cursor self) {
    return self.at == self.end;
}

/* Passes one token, or a bracket with all up to its closer. Returns what stood inside. */
pm_code_cursor pm_code_skip_group(pm_code_cursor *self);
/* Passes all up to one of the words outside brackets, and returns what it passed. */
pm_code_cursor pm_code_skip_until(pm_code_cursor *self, const char *words);
/* Passes `<...>`, if that holds nothing but what types are made of. */
bool pm_code_skip_template_arguments(pm_code_cursor *self);
/* Passes `a::b::c`, and returns the last name; NULL if no name starts here. */
const char *pm_code_take_qualified_name(pm_code_cursor *self);

#endif
