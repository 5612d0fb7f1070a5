/* What all scanners share: the loop around them, the token arrays, and every match that takes more
 * than noting a token. A scanner only finds the longest match, so all give the same results. */
#ifndef PM_RUNTIME_SCAN_RUN_H
#define PM_RUNTIME_SCAN_RUN_H

#include "parsemark/scanner.h"

/* What a match stands for. Token kinds follow from PM_SCAN_FIRST_TOKEN on, then the specials. */
typedef uint32_t pm_scan_action_id;

enum {
    PM_SCAN_NO_MATCH,
    PM_SCAN_SKIP,
    PM_SCAN_FIRST_TOKEN
};

/* A state of a pm_scan_table: the index of its first cell. Nothing matches from row 0. */
typedef uint32_t pm_scan_row;

/* `head`; with a fill, some number of those and `tail` follow. */
typedef struct pm_scan_delimiter {
    const char *head;
    const char *tail;
} pm_scan_delimiter;

/* Zeroed fields do not apply. */
typedef struct pm_scan_special {
    pm_symbol_id terminal; /* PM_NO_SYMBOL for what is skipped */
    const char *error;
    const char *maximum;     /* decimal digits without leading zeros */
    uint32_t context_length; /* bytes at the match's end that are given back */
    pm_scan_row pattern_row; /* for a context of varying length: matches the pattern alone */
    pm_scan_row context_row; /* on the match of that: matches the context alone */
    /* Delimited text, of which the match is only the opener. */
    const char *name;
    pm_scan_delimiter opener;
    pm_scan_delimiter closer;
    unsigned char fill;
    bool ends_with_line;
    bool nests;
    bool ignores_case;
} pm_scan_special;

/* A character that is no token, but begins one. */
typedef struct pm_scan_beginning {
    unsigned char byte;
    const char *token;
} pm_scan_beginning;

typedef struct pm_scan_rules {
    pm_token_kind eof;
    pm_scan_action_id first_special;
    const pm_scan_special *specials;
    const pm_scan_beginning *beginnings;
    uint32_t beginning_count;
} pm_scan_rules;

/* The outcomes of earlier long matches; scan_table.c explains it. */
typedef struct pm_scan_memo {
    uint32_t *latest; /* per checkpoint, an entry's index or 0 */
    struct pm_scan_memo_entry *entries;
    uint32_t count;
    uint32_t capacity;
    uint32_t thinnings;
} pm_scan_memo;

typedef struct pm_scan_run pm_scan_run;

/* The first place from `at` on with one of the two bytes, or the text's length. */
typedef pm_offset pm_scan_finder(const pm_scan_run *run, pm_offset at, unsigned char one,
                                 unsigned char other);

struct pm_scan_run {
    const unsigned char *text;
    uint32_t length;
    pm_scan *scan;
    const pm_scan_rules *rules;
    pm_scan_finder *find; /* a stage may put a faster one here */
    pm_scan_memo memo;
    bool out_of_memory;
};

enum {
    PM_SCAN_SPARE_TOKENS = 96
};

/* Scans at least the matches that start from `at` up to `until`, and returns where the next one
 * starts. The arrays have room for a token per byte of that stretch, and the spare ones. */
typedef pm_offset pm_scan_stage(pm_scan_run *run, pm_offset at, pm_offset until);

/* A pm_scanner's `scan`, given its stage. */
bool pm_scan_drive(const char *text, uint32_t length, pm_scan *scan, const pm_scan_rules *rules,
                   pm_scan_stage *stage);

/* Carries out any action, PM_SCAN_NO_MATCH too, on the match from `start` to `end`. Returns where
 * the next match starts: the text's length if memory ran out. It may move the token arrays. */
pm_offset pm_scan_act(pm_scan_run *run, pm_scan_action_id action, pm_offset start, pm_offset end);

/* Of an ASCII letter; any other byte stays as it is. */
static inline unsigned char pm_scan_other_case(unsigned char byte) {
    const unsigned char other = byte ^ ('a' ^ 'A');
    return (byte | other) >= 'a' && (byte | other) <= 'z' ? other : byte;
}

/* For a stage's own copy of the tokens, which it can keep in registers. */
static inline void pm_scan_put(pm_tokens *tokens, pm_token_kind kind, pm_offset offset,
                               uint32_t length) {
    tokens->kinds[tokens->count] = kind;
    tokens->offsets[tokens->count] = offset;
    tokens->lengths[tokens->count] = length;
    tokens->count++;
}

#endif
