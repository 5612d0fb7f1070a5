/* The lexer of `.y` files. Its tokens are called lexemes, to keep them apart from the tokens that
 * the grammar declares. */
#ifndef PM_READ_YACC_LEXER_H
#define PM_READ_YACC_LEXER_H

#include "text/diagnostics.h"

typedef enum pm_yacc_lexeme_kind {
    PM_YACC_END,       /* of the file, or what follows an error */
    PM_YACC_MARK,      /* %% */
    PM_YACC_DIRECTIVE, /* its text has no % and no underscores: "pure-parser" */
    PM_YACC_NAME,
    PM_YACC_RULE_HEAD, /* a name and its colon */
    PM_YACC_CHARACTER,
    PM_YACC_STRING,
    PM_YACC_NUMBER,
    PM_YACC_TAG,      /* <type> */
    PM_YACC_CODE,     /* { } */
    PM_YACC_PROLOGUE, /* %{ %} */
    PM_YACC_LABEL,    /* [name] */
    PM_YACC_OTHER     /* one character */
} pm_yacc_lexeme_kind;

typedef struct pm_yacc_lexeme {
    pm_yacc_lexeme_kind kind;
    pm_place place;
    const char *text; /* a literal's value; code without its brackets */
    uint32_t number;  /* of a number or a character */
} pm_yacc_lexeme;

/* Start from `{pool, source, diagnostics}`, and advance once. */
typedef struct pm_yacc_lexer {
    pm_pool *pool;
    const pm_source *source;
    pm_diagnostics *diagnostics;
    const char *at; /* behind `next` */
    pm_yacc_lexeme next;
    bool has_failed;
} pm_yacc_lexer;

/* Returns the lexeme that was next. */
pm_yacc_lexeme pm_yacc_advance(pm_yacc_lexer *self);
bool pm_yacc_accept(pm_yacc_lexer *self, pm_yacc_lexeme_kind kind);
bool pm_yacc_accept_character(pm_yacc_lexer *self, char character);
/* Drops the rest of the line of `next`, whatever it holds, and advances. */
void pm_yacc_skip_line(pm_yacc_lexer *self);

/* Reports the first error alone, and ends the reading. */
void pm_yacc_fail(pm_yacc_lexer *self, pm_place place, const char *message);
/* "`wanted` expected, not ...", at `next`. */
void pm_yacc_fail_expecting(pm_yacc_lexer *self, const char *wanted);

#endif
