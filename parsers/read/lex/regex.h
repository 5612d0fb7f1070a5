/* Patterns that know their size, so that no definition or count can unfold them past all bounds.
 * Every pattern under read/lex/ is one of these. Those of flex are over bytes. */
#ifndef PM_READ_LEX_REGEX_H
#define PM_READ_LEX_REGEX_H

#include "grammar/lexicon.h"

typedef struct pm_regex pm_regex;
struct pm_regex {
    pm_pattern pattern;
    bool matches_empty;
    uint32_t size; /* in nodes, with shared ones counted each time; stops at UINT32_MAX */
    uint32_t depth;
};

static inline const pm_regex *pm_regex_child(const pm_regex *self, uint32_t index) {
    return (const pm_regex *)self->pattern.children.items[index];
}

const pm_regex *pm_regex_of_set(pm_pool *pool, pm_char_set set);
/* A sequence or choice starts without children. */
pm_regex *pm_regex_new(pm_pool *pool, pm_pattern_kind kind);
void pm_regex_add(pm_pool *pool, pm_regex *self, const pm_regex *child);
const pm_regex *pm_regex_wrap(pm_pool *pool, pm_pattern_kind kind, const pm_regex *child,
                              bool is_lazy);
/* The only child of a sequence or choice; otherwise the node itself. */
const pm_regex *pm_regex_simplest(const pm_regex *self);

/* Within the limits of size and depth, which all functions that walk a pattern rely on. */
bool pm_regex_is_in_bounds(const pm_regex *self);

/* The one text that it matches, or NULL. `ignores_case` tells that it matches that text, which is
 * then in small letters, in any case. */
const char *pm_regex_literal(pm_pool *pool, const pm_regex *self, bool of_bytes,
                             bool *ignores_case);
/* The characters that a match can start with. */
pm_char_set pm_regex_first(pm_pool *pool, const pm_regex *self);
/* The characters that are a whole match. */
pm_char_set pm_regex_single_characters(pm_pool *pool, const pm_regex *self);
/* Every match is one character. */
bool pm_regex_is_single(const pm_regex *self);

/* The characters anywhere in a match. */
pm_char_set pm_regex_alphabet(pm_pool *pool, const pm_regex *self);
/* The matches whose first character, or last, is in the set. NULL if there are none. */
const pm_regex *pm_regex_restricted(pm_pool *pool, const pm_regex *self, pm_char_set set,
                                    bool is_last);
/* The characters that a match can end with. */
pm_char_set pm_regex_last(pm_pool *pool, const pm_regex *self);

/* ---- Patterns over bytes ---- */

typedef struct pm_bytes {
    const char *data; /* followed by a NUL */
    uint32_t length;
} pm_bytes;

typedef PM_VECTOR(pm_bytes) pm_bytes_list;

/* Lists all matches, perhaps some twice. False if there are more than `most`. */
bool pm_regex_list_texts(pm_pool *pool, const pm_regex *self, uint32_t most, pm_bytes_list *texts);

typedef enum pm_regex_cases {
    PM_AS_WRITTEN,
    PM_IN_SOME_CASE,
    PM_IN_EVERY_CASE /* and all along one way through the pattern */
} pm_regex_cases;

enum {
    PM_LONGEST_MATCHED_TEXT = 63
};

bool pm_regex_matches(const pm_regex *self, pm_bytes text, pm_regex_cases cases);

#endif
