/* The tokens of a `.g4` file. After the first error, every token is the end of the file. */
#ifndef PM_READ_ANTLR_LEXER_H
#define PM_READ_ANTLR_LEXER_H

#include "text/diagnostics.h"

typedef enum pm_antlr_token_kind {
    PM_ANTLR_END,
    PM_ANTLR_NAME,
    PM_ANTLR_NUMBER,
    PM_ANTLR_QUOTED,    /* 'text' */
    PM_ANTLR_BRACKETED, /* a set of characters in a lexer rule, otherwise arguments */
    PM_ANTLR_CODE,      /* { ... } */
    PM_ANTLR_SECTION,   /* `options`, `tokens` or `channels`; the brace after it is passed over */
    PM_ANTLR_OPERATOR
} pm_antlr_token_kind;

typedef struct pm_antlr_token {
    pm_antlr_token_kind kind;
    pm_place place;
    const char *text; /* as written */
} pm_antlr_token;

/* Start from the first three fields, and advance once. */
typedef struct pm_antlr_lexer {
    pm_pool *pool;
    const pm_source *source;
    pm_diagnostics *diagnostics;
    pm_antlr_token token;
    pm_offset next;
    uint32_t set_steps; /* ranges that reading its sets went through */
    bool is_in_lexer_rule;
    bool has_failed;
} pm_antlr_lexer;

/* Returns the token that it leaves behind. */
pm_antlr_token pm_antlr_advance(pm_antlr_lexer *self);

/* Reports the first error only, and tells whether this is it. */
PM_PRINTF(3) bool pm_antlr_fail(pm_antlr_lexer *self, pm_place place, const char *format, ...);

/* Past white space and comments. An unclosed comment is not passed. */
const char *pm_antlr_skip_blanks(const char *at);

#endif
