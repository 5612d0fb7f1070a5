/* How tokens stand on their lines, and which of them are brackets by common convention. */
#ifndef PM_RUNTIME_LAYOUT_H
#define PM_RUNTIME_LAYOUT_H

#include "parsemark/backend.h"

/* The blank columns at the start of a line. */
typedef uint32_t pm_indent;

#define PM_SAME_LINE UINT32_MAX

typedef struct pm_laid_out {
    const pm_vocabulary *vocabulary;
    const char *text;
    const pm_tokens *tokens;
} pm_laid_out;

/* The indent of the line that the token begins, or PM_SAME_LINE. End of file begins a line. */
pm_indent pm_layout_indent(const pm_laid_out *file, pm_token_index token);
/* The usual step of indentation among these tokens. */
pm_indent pm_layout_step(const pm_laid_out *file, pm_token_index first, pm_token_index end);
/* A hash of the text of a name or literal; 0 for a token with a fixed spelling. */
uint32_t pm_layout_word(const pm_laid_out *file, pm_token_index token);

/* 1, 2 and 3 for `(`, `[` and `{`; their negatives for the closers; otherwise 0. */
static inline int pm_bracket_of(const pm_vocabulary *vocabulary, pm_token_kind kind) {
    const char *spelling = vocabulary->spellings[kind];
    switch (spelling == NULL || spelling[0] == '\0' || spelling[1] != '\0' ? '\0' : spelling[0]) {
    case '(':
        return 1;
    case '[':
        return 2;
    case '{':
        return 3;
    case ')':
        return -1;
    case ']':
        return -2;
    case '}':
        return -3;
    default:
        return 0;
    }
}

static inline uint32_t pm_hash_step(uint32_t hash, uint32_t value) {
    const uint64_t product = (((uint64_t)hash << 32 | value) + 1) * 0x9E3779B97F4A7C15U;
    return (uint32_t)((product ^ product >> 29) * 0xD6E8FEB86659FD93U >> 32);
}

#endif
