/* The one lexer of host code: the C, or other language, in a grammar's actions and in generated
 * files. It never fails, and knows nothing of keywords or the preprocessor. All texts end in a NUL.
 */
#ifndef PM_TEXT_HOST_LEXER_H
#define PM_TEXT_HOST_LEXER_H

#include "support/text.h"
#include "support/vector.h"

/* The less is known of the language, the less a quote is trusted to open a literal. */
typedef enum pm_host_language {
    /* Every quote opens one. Unclosed, it ends with its line. */
    PM_HOST_C,
    /* An apostrophe may also be a lifetime in Rust, or a digit separator in C++. */
    PM_HOST_C_FAMILY,
    /* Any quote may stand in a comment of an unknown form, so an unclosed one opens nothing. */
    PM_HOST_UNKNOWN
} pm_host_language;

/* Start from `{.language = language}`. */
typedef struct pm_host_lexer {
    pm_host_language language;
    bool has_other_comments;    /* what would open a comment in C is read as operators */
    const char *end;            /* of a text that may hold further NULs; otherwise NULL */
    const char *unquoted_until; /* or NULL; no quote in front of this is closed on its line */
} pm_host_lexer;

typedef enum pm_host_token_kind {
    PM_HOST_BLANK, /* one byte of white space */
    PM_HOST_COMMENT,
    PM_HOST_NAME,
    PM_HOST_NUMBER, /* a digit, and the letters and digits that follow it */
    PM_HOST_CHARACTER,
    PM_HOST_STRING,
    PM_HOST_OPERATOR /* one of ++ -- += -= == != -> ##, or any other byte */
} pm_host_token_kind;

typedef struct pm_host_token {
    pm_host_token_kind kind;
    const char *start;
    size_t length;
} pm_host_token;

typedef PM_VECTOR(pm_host_token) pm_host_token_list;

/* The token that starts at `at`, which must not be the end of the text. */
pm_host_token pm_host_token_at(pm_host_lexer *self, const char *at);

/* The tokens of C code, without blanks and comments. */
pm_host_token_list pm_host_tokens_of(pm_pool *pool, const char *code);

static inline bool pm_host_token_is(const pm_host_token *self, const char *text) {
    return strlen(text) == self->length && memcmp(self->start, text, self->length) == 0;
}

bool pm_host_is_name_byte(char byte);

/* Past the comment or literal that starts here; `at` itself if none does. */
const char *pm_host_skip_comment_or_literal(pm_host_lexer *self, const char *at);

/* ---- What `.y` and `.l` files share with the C family ---- */

/* Past the comment that starts here; `at` itself if none does, NULL if it is never closed. */
const char *pm_host_skip_comment(const char *at);

const char *pm_host_skip_token(const char *at);

/* From `{` to past its `}`, or from `%{` to past `%}`. NULL if that never comes. */
const char *pm_host_skip_block(const char *at);

/* Reads what follows a backslash in C, and moves past it. Any other character stands for itself. */
uint32_t pm_host_read_escape(const char **at);

/* Reads one character, and moves past it. A malformed byte counts as U+FFFD. */
uint32_t pm_host_read_character(const char **at);

/* Adds the value of the literal whose quote is at `at`, and returns its end; NULL if the line ends
 * first. */
const char *pm_host_read_literal(const char *at, pm_text *value);

/* "a smart quote" or "a no-break space"; NULL for any other character. */
const char *pm_host_typography(uint32_t character);

#endif
