/* The regular expressions of flex, and those of Rust's regex crate, which grmtools uses. */
#ifndef PM_READ_LEX_REGEX_READER_H
#define PM_READ_LEX_REGEX_READER_H

#include "read/lex/regex.h"
#include "support/interner.h"

typedef struct pm_regex_flags {
    bool ignores_case;
    bool dot_matches_newline;
    bool ignores_blanks;
} pm_regex_flags;

/* One serves a whole file. Start from `{.pool = pool, .names = {.pool = pool}}`. */
typedef struct pm_regex_reader {
    pm_pool *pool;
    bool is_rust;
    bool counts_sequences; /* as in POSIX, ab{2} is abab */
    bool is_lex;           /* as in AT&T's lex, a definition gets no parentheses */
    bool lacks_high_bytes; /* %option 7bit */
    pm_regex_flags flags;
    pm_interner names;          /* of flex's definitions */
    pm_string_list definitions; /* their texts */
    uint32_t steps;
    /* Of the pattern in hand. */
    const char *at;
    uint32_t depth;
    bool varies;         /* in length, as flex judges: by any operator */
    const char *problem; /* why it cannot be read, or NULL */
    const char *caveat;  /* what of it is not honoured, or NULL */
} pm_regex_reader;

typedef struct pm_rule_pattern {
    const pm_regex *regex;
    const pm_regex *context; /* or NULL */
    bool at_line_start;
    bool splits_greedily; /* flex's "variable trailing context" */
} pm_rule_pattern;

/* Reads up to a NUL, or for flex a blank, and leaves `at` there. See `problem` first. */
pm_rule_pattern pm_regex_read(pm_regex_reader *self, const char *text);

/* For the reader's own files. */

void pm_regex_fail(pm_regex_reader *self, const char *problem);
/* Adds flex's pattern with its definitions put in, and returns its end. */
const char *pm_regex_expand(pm_regex_reader *self, const char *at, pm_text *out);
/* One character, escape, dot or bracketed class. */
pm_char_set pm_regex_read_set(pm_regex_reader *self);
/* One character or escape between flex's quotes. */
pm_char_set pm_regex_read_quoted(pm_regex_reader *self);

#endif
