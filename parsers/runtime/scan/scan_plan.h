/* What the vector scanner knows about a language, all of it derived from the DFA.
 *
 * It cuts text into lexemes by the classes of its bytes alone: words, numbers, quoted text, and
 * operators, with spaces and line comments between them. A lexeme's kind comes from a perfect hash
 * of its text, whose keys are called entries, or else from its first byte. The plan gives a kind
 * only where the DFA would match just that; everything else falls back to the direct scanner. */
#ifndef PM_RUNTIME_SCAN_PLAN_H
#define PM_RUNTIME_SCAN_PLAN_H

#include "runtime/scan/scan_run.h"

enum {
    PM_SCAN_NIBBLES = 16,
    PM_SCAN_ASCII = 128,
    PM_SCAN_DEL = 127,
    PM_SCAN_MAX_QUOTES = 2,
    PM_SCAN_MAX_COMMENTS = 2,
    PM_SCAN_MAX_OPENER_BYTES = 2,
    PM_SCAN_MAX_BANKS = 2,
    PM_SCAN_BUCKETS_PER_BANK = 8,
    PM_SCAN_KEY_BYTES = 8,
    PM_SCAN_BLOCK_BYTES = 64,
    PM_SCAN_FALLBACK = 0 /* as a lexeme's kind */
};

/* A lexeme's key is its bytes, the first lowest. Past eight bytes it is the first eight with the
 * second cleared, which no shorter lexeme's key can be. */
#define PM_SCAN_LONG_KEY_MASK UINT64_C(0xFFFFFFFFFFFF00FF)
#define PM_SCAN_CAPITALS_MASK UINT64_C(0xDFDFDFDFDFDFDFDF)

/* A set of ASCII bytes: per low nibble, a bit for each high nibble. */
typedef struct pm_scan_set {
    uint8_t rows[PM_SCAN_NIBBLES];
} pm_scan_set;

/* Pairs of neighbouring bytes, as a bit per bucket for each of their four nibbles. A pair belongs
 * to it if one bucket has all four. */
typedef struct pm_scan_bank {
    uint8_t first_low[PM_SCAN_NIBBLES];
    uint8_t first_high[PM_SCAN_NIBBLES];
    uint8_t second_low[PM_SCAN_NIBBLES];
    uint8_t second_high[PM_SCAN_NIBBLES];
} pm_scan_bank;

typedef struct pm_scan_quote {
    unsigned char mark;
    pm_scan_set body; /* what may stand between two marks */
    bool may_be_empty;
    bool may_hold_one;
    bool may_hold_more;
} pm_scan_quote;

/* A byte or two to look for, such as a comment's opener. With length 0 there is none. */
typedef struct pm_scan_opener {
    unsigned char bytes[PM_SCAN_MAX_OPENER_BYTES];
    uint32_t length;
    bool has_exception;
    unsigned char exception; /* with this byte next they may open something else, as in --[ */
} pm_scan_opener;

/* The bits of a byte's class. */
enum {
    PM_SCAN_SPACE = 1 << 0,
    PM_SCAN_RUN_BYTE = 1 << 1,
    PM_SCAN_DIGIT = 1 << 2,
    PM_SCAN_WORD_ENDER = 1 << 3,
    PM_SCAN_NUMBER_ENDER = 1 << 4,
    PM_SCAN_LINE_END = 1 << 5,
    PM_SCAN_BODY = 1 << 6 /* and the next, per quote */
};

/* The sets and the hash once more, in tables that fit vector registers. DEL stands for all bytes
 * from it on, and lexemes of one byte are no entries. */
typedef struct pm_scan_lanes {
    const uint8_t *classes;    /* per byte */
    const uint8_t *hex_digits; /* per byte, 1 or 0 */
    const uint8_t *buckets;    /* per bank: per first byte of a pair, and then per second */
    uint32_t count;            /* of entries; 0 if there are too many of them, or of kinds */
    bool has_long_keys;        /* of eight bytes or more */
    uint32_t multipliers[2];   /* the halves of a key times these, added up, begin with its slot */
    uint32_t slot_bits;
    const uint8_t *slots; /* per slot, an entry */
    const uint32_t *lows; /* per entry, the halves of its key */
    const uint32_t *highs;
    const uint8_t *kinds;        /* per entry */
    const uint8_t *single_kinds; /* per first byte, of a lexeme that has no other */
    const uint8_t *usual_kinds;  /* per first byte, of a longer lexeme that is no entry */
} pm_scan_lanes;

/* The parts of a plan's table, which is a single array so that one register addresses them all. */
enum {
    PM_SCAN_KEY_MASKS = 0,                     /* per length of a lexeme */
    PM_SCAN_USUAL_KINDS = PM_SCAN_BLOCK_BYTES, /* per first byte, of a lexeme that is no entry */
    PM_SCAN_KEYS = PM_SCAN_USUAL_KINDS + 256   /* per slot, its key or 0; then per slot, its kind */
};

typedef struct pm_scan_plan {
    pm_scan_set spaces;
    pm_scan_set run_bytes;  /* of words and numbers */
    pm_scan_set digits;     /* a run of them that does not continue a word is a number */
    bool words_lack_digits; /* some digit cannot stand in a word */
    /* Where a word or number may go on with other bytes, only these are sure to end it. */
    bool words_go_on;
    bool numbers_go_on;
    pm_scan_set word_enders;
    pm_scan_set number_enders;
    uint32_t fallback_digits; /* a number this long may be too large; 0 if none is */
    uint32_t quote_count;
    pm_scan_quote quotes[PM_SCAN_MAX_QUOTES];
    /* Behind this prefix, the hex digits go on with a number as its digits do. */
    pm_scan_opener hex_prefix;
    pm_scan_set hex_digits;
    uint32_t comment_count; /* of those that end with their line */
    pm_scan_opener comments[PM_SCAN_MAX_COMMENTS];
    /* At least the pairs in which the second byte may continue an operator that ends in the first.
     */
    uint32_t bank_count;
    pm_scan_bank banks[PM_SCAN_MAX_BANKS];
    bool has_text_start_rules;
    /* With modes: per start state, whether the kernel may begin in it. Otherwise NULL. */
    const uint8_t *serves;

    const uint64_t *case_masks; /* per first byte, to clear the case from a key; or NULL */
    uint64_t multiplier;        /* the key times this begins with its slot */
    uint32_t slot_bits;
    const uint64_t *table;
    pm_scan_lanes lanes;
} pm_scan_plan;

#endif
