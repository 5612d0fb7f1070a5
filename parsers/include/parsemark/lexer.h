/* A hand-written lexer as the scanner: `--scanner host --lexer glue.c`.
 *
 * The glue defines pm_lex, and reports each token in turn. It runs in a process of its own, and
 * each text finds all memory as it was when that process started. So it need free and reset
 * nothing. */
#ifndef PM_LEXER_H
#define PM_LEXER_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Standard input holds the text too. */
typedef struct pm_lexer_input {
    const char *path; /* fopen gives the text under this name, even where no such file exists */
    char *text;       /* a copy that may be changed; text[length] is NUL */
    size_t length;
} pm_lexer_input;

/* The glue defines this one function. End of file is added when it returns. */
void pm_lex(const pm_lexer_input *input);

/* A token by its name or fixed text in the grammar: `NUMBER`, `while`, `+`. Offsets and lengths
 * count bytes. A token that stands for no text, such as a DEDENT, has length 0. */
void pm_lexer_token(const char *name, size_t offset, size_t length);

/* A token of a Yacc grammar by the number that yylex returns. At 0 or less, the text has ended and
 * the call does not return. */
void pm_lexer_code(int code, size_t offset, size_t length);

/* A lexical error. The message is copied. */
void pm_lexer_error(size_t offset, const char *message);

#ifdef __cplusplus
}
#endif

#endif
