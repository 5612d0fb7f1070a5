/* The part of the vector scanner that is the same for every instruction set: from the classes of a
 * block's 64 bytes to the bounds of its lexemes, and from a lexeme to its kind. It computes on bit
 * masks, as in Langdale and Lemire, "Parsing gigabytes of JSON per second", 2019; runs are found by
 * addition, as in Cameron and others, "Parallel scanning with bitstream addition", 2011.
 *
 * Bit i of a mask stands for byte i. The examples show bit 0 on the left, under its byte, so `<< 1`
 * and the carries of an addition move to the right. A dot is 0.
 *
 * A fallback is a byte at which the masks may differ from the DFA. A block yields the lexemes in
 * front of its first fallback, and the direct scanner takes the next token. */
#ifndef PM_RUNTIME_SCAN_PIECES_H
#define PM_RUNTIME_SCAN_PIECES_H

#include "runtime/common/hints.h"
#include "runtime/scan/scan_instructions.h"
#include "runtime/scan/scan_plan.h"

#include <immintrin.h>

#ifdef __clang__
#define PM_SCAN_UNROLLED
#else
#define PM_SCAN_UNROLLED _Pragma("GCC unroll 8") /* over the plan's parts */
#endif

enum {
    PM_SCAN_BLOCK_REACH = 2 * PM_SCAN_BLOCK_BYTES /* what a kernel may read from a block's start */
};

#define PM_SCAN_LAST_BIT (UINT64_C(1) << (PM_SCAN_BLOCK_BYTES - 1))

/* Per high nibble, its bit in a pm_scan_set. */
static const uint8_t pm_scan_row_bits[PM_SCAN_NIBBLES] = {1, 2, 4, 8, 16, 32, 64, 128};
static const pm_scan_set pm_scan_line_ends = {{['\n'] = 1, ['\r'] = 1}};

typedef struct pm_scan_quote_masks {
    uint64_t marks;
    uint64_t body;
} pm_scan_quote_masks;

/* The bytes that are in each of the plan's sets, here for a language like C. `$` is a line's end.
 *
 *     text             if x1 <= 0x2F; s="a" // b$
 *     spaces           ..1..1..1.....1.....1..1.1
 *     run_bytes        11.11....1111..1..1.....1.   of words and numbers
 *     digits           ....1....1.1..............
 *     hex_digits       .1..1....1.11.....1.....1.
 *     word_enders      ..1..1111....11.11.11111.1   sure to end a word
 *     number_enders    ..1..1111....11.11.11111.1   likewise; "." would not be one
 *     paired           ......1...................   may form an operator with the next byte
 *     line_ends        .........................1
 *     comment_openers  .....................1....
 *     hex_prefixes     .........1................
 *     quotes[0].marks  .................1.1......
 *     quotes[0].body   11111111111111111.1.11111.   may stand between marks
 */
typedef struct pm_scan_classes {
    uint64_t spaces;
    uint64_t run_bytes;
    uint64_t digits;
    uint64_t hex_digits;
    uint64_t word_enders;
    uint64_t number_enders;
    uint64_t paired;
    uint64_t line_ends;
    uint64_t comment_openers;
    uint64_t hex_prefixes;
    pm_scan_quote_masks quotes[PM_SCAN_MAX_QUOTES];
} pm_scan_classes;

/* A block, cut into lexemes.
 *
 *     text      if x1<=25 "a b" // c$y
 *     comments  ................1111..
 *     open[0]   ..........1111........
 *     joined    1..1.1.1..1111........   in one lexeme with the next byte
 *     starts    1..1.1.1..1..........1
 *     ends      .1..1.1.1.....1......1
 *     numbers   .......11.............
 */
typedef struct pm_scan_lexemes {
    uint64_t starts;
    uint64_t ends; /* last bytes; valid only in front of the first fallback */
    uint64_t fallbacks;
    uint64_t comments;
    uint64_t joined;
    uint64_t open[PM_SCAN_MAX_QUOTES]; /* as pm_scan_between has it */
    uint64_t numbers;
} pm_scan_lexemes;

/* What a block begins within: each 0 or 1. */
typedef struct pm_scan_carry {
    uint64_t comment;
    uint64_t lexeme;
    uint64_t quotes[PM_SCAN_MAX_QUOTES];
} pm_scan_carry;

/* The bits at which a run begins whose length is the greatest power of two up to `length`.
 *
 *     text           12 12345 1234
 *     runs           11.11111.1111
 *     length 2 or 3  1..1111..111.
 *     length 4 to 7  ...11....1...
 */
PM_ALWAYS_INLINE uint64_t pm_scan_long_runs(uint64_t runs, uint32_t length) {
    PM_SCAN_UNROLLED
    for (uint32_t known = 1; 2 * known <= length; known *= 2) {
        runs &= runs >> known;
    }
    return runs;
}

/* The bits from each odd mark up to, but without, the next. Depositing bits is the quicker way on
 * processors with AVX-512, and very slow on some without.
 *
 *     text    a="bc"+""+"d
 *     marks   ..1..1.11.1.
 *     result  ..111..1..11
 */
PM_AVX2 PM_ALWAYS_INLINE uint64_t pm_scan_between(uint64_t marks, bool deposits) {
    const uint64_t even = UINT64_C(0x5555555555555555);
    if (deposits) {
        return _pdep_u64(~even, marks) - _pdep_u64(even, marks);
    }
    const __m128i parities =
        _mm_clmulepi64_si128(_mm_cvtsi64_si128((long long)marks), _mm_set1_epi8(-1), 0);
    return (uint64_t)_mm_cvtsi128_si64(parities);
}

/* The fallbacks in quoted text: a byte that the body may not hold, a closer at a distance that is
 * not allowed, and a closer with another mark behind it. Here the body is one plain character.
 *
 *     text     'a' '' 'bc' '\n' 'd''e'
 *     marks    1.1.11.1..1.1..1.1.11.1
 *     open     11..1..111..111..11.11.
 *     openers  1...1..1....1....1..1..
 *     refused  11.111.11.1111.1111.11.   where no closer may stand
 *     result   .....1....1..1.1...1...
 */
PM_ALWAYS_INLINE uint64_t pm_scan_quote_fallbacks(const pm_scan_quote *quote, uint64_t marks,
                                                  uint64_t open, uint64_t body) {
    const uint64_t openers = marks & open;
    const uint64_t refused = (quote->may_be_empty ? 0 : openers << 1) |
                             (quote->may_hold_one ? 0 : openers << 2) |
                             (quote->may_hold_more ? 0 : ~(openers << 1 | openers << 2));
    return (open & ~marks & ~body) | (marks & ~open & (refused | marks >> 1));
}

/* Finds the numbers, and the fallbacks in runs of letters and digits. A run that starts with a
 * digit must be a number to its end, and any other a word. `goes_on` is 1 if the block begins in a
 * lexeme.
 *
 *     text     x1 25 3rd 0x1F 0xg
 *     starts   1..1..1...1....1..
 *     firsts   ............1....1   behind a hex prefix
 *     digits   .1.11.1...1111.11.   with the hex prefixes and hex digits
 *     carried  .1...1.1......1..1   digits + the starts that are digits
 *     numbers  ...11.1...1111.11.
 *     result   ......1.........1.
 */
PM_ALWAYS_INLINE uint64_t pm_scan_run_fallbacks(const pm_scan_plan *plan,
                                                const pm_scan_classes *bytes,
                                                pm_scan_lexemes *lexemes, uint64_t unquoted,
                                                uint64_t goes_on) {
    const uint64_t starts = lexemes->starts & ~goes_on;
    uint64_t digits = bytes->digits;
    uint64_t fallbacks = 0;
    /* Adding its first bit to a run of bits clears the run, and sets the bit behind it. */
    if (plan->hex_prefix.length > 0) {
        const uint64_t firsts = (bytes->hex_prefixes & starts) << 2;
        digits |= (bytes->hex_prefixes & starts) << 1 |
                  (bytes->hex_digits & ~(bytes->hex_digits + firsts));
        fallbacks = (firsts & ~bytes->hex_digits) >> 1;
    }
    const uint64_t carried = digits + (bytes->digits & starts);
    const uint64_t numbers = digits & ~carried;
    lexemes->numbers = numbers;
    const uint64_t unsure = plan->numbers_go_on ? ~bytes->number_enders : bytes->run_bytes;
    fallbacks |= (carried & ~digits & unsure) >> 1;
    if (plan->words_go_on) {
        fallbacks |= lexemes->ends & bytes->run_bytes & ~numbers & ~(bytes->word_enders >> 1);
    }
    if (plan->words_lack_digits) {
        fallbacks |= bytes->digits & unquoted & ~numbers;
    }
    return plan->fallback_digits == 0
               ? fallbacks
               : fallbacks | pm_scan_long_runs(numbers, plan->fallback_digits);
}

/* Finds comments first, then each kind of quoted text outside those, and then the other lexemes. A
 * comment's opener within a string is thus misread, but it is then no part of the string's body and
 * so a fallback, and nothing behind the first fallback is used. */
PM_AVX2 PM_ALWAYS_INLINE pm_scan_lexemes pm_scan_cut(const pm_scan_plan *plan,
                                                     const pm_scan_classes *bytes,
                                                     pm_scan_carry carry, bool deposits) {
    pm_scan_lexemes lexemes = {0};
    if (plan->comment_count > 0) {
        /* The carry from an opener runs to the line's end, shown as `$`.
         *
         *     text             a // b // c$d
         *     lines            11111111111.1
         *     openers          ..1....1.....
         *     lines + openers  11.....1...11
         *     comments         ..111111111..
         */
        const uint64_t lines = ~bytes->line_ends;
        const uint64_t openers = (bytes->comment_openers | carry.comment) & lines;
        lexemes.comments = (lines & ~(lines + openers)) | openers;
    }
    uint64_t unquoted = ~lexemes.comments;
    uint64_t joined = 0;
    PM_SCAN_UNROLLED
    for (uint32_t i = 0; i < plan->quote_count; i++) {
        const uint64_t marks = bytes->quotes[i].marks & unquoted;
        const uint64_t open = pm_scan_between(marks, deposits) ^ (0 - carry.quotes[i]);
        lexemes.open[i] = open;
        lexemes.fallbacks |= pm_scan_quote_fallbacks(&plan->quotes[i], marks, open,
                                                     bytes->quotes[i].body & unquoted);
        joined |= open;
        unquoted &= ~(open | marks);
    }

    /* If a pair joins bytes that make no operator, the hash lacks the lexeme, and it falls back. */
    const uint64_t paired = bytes->paired & ~(bytes->run_bytes | bytes->spaces);
    const uint64_t solid = ~(bytes->spaces | lexemes.comments) | joined;
    joined |= ((bytes->run_bytes & bytes->run_bytes >> 1) | paired) & unquoted;
    lexemes.joined = joined;
    lexemes.starts = solid & ~(joined << 1);
    lexemes.ends = solid & ~joined;
    lexemes.fallbacks |= (joined & ~(solid >> 1)) |
                         pm_scan_run_fallbacks(plan, bytes, &lexemes, unquoted, carry.lexeme);

    /* Whether a lexeme ends in the last byte is for the next block to say. */
    lexemes.fallbacks &= ~PM_SCAN_LAST_BIT;
    lexemes.ends &= ~PM_SCAN_LAST_BIT;
    return lexemes;
}

/* The ends in front of the first fallback.
 *
 *     text       a = 1.5 + b
 *     ends       1.1.111.1.1
 *     fallbacks  ....1......
 *     result     1.1........
 */
PM_ALWAYS_INLINE uint64_t pm_scan_sure_ends(pm_scan_lexemes lexemes) {
    return lexemes.ends & (lexemes.fallbacks - 1) & ~lexemes.fallbacks;
}

/* A block's work fills the out-of-order window, so the processor would load the next cache lines
 * too late. They may lie beyond the arrays, hence the arithmetic on integers. */
PM_ALWAYS_INLINE void pm_scan_prefetch(const pm_tokens *tokens, size_t count,
                                       const unsigned char *block) {
    const uintptr_t ahead = 1024;
    /* NOLINTBEGIN(performance-no-int-to-ptr) */
    __builtin_prefetch((const void *)((uintptr_t)block + ahead));
    __builtin_prefetch((const void *)((uintptr_t)(tokens->offsets + count) + ahead / 2));
    __builtin_prefetch((const void *)((uintptr_t)(tokens->lengths + count) + ahead / 2));
    /* NOLINTEND(performance-no-int-to-ptr) */
}

/* Without a branch, since which lexemes are keywords cannot be predicted. `table` is the plan's. */
PM_ALWAYS_INLINE uint64_t pm_scan_kind_of(const pm_scan_plan *plan, const uint64_t *table,
                                          const unsigned char *lexeme, size_t length) {
    PM_ASSERT(length > 0 && length < PM_SCAN_BLOCK_BYTES);
    uint64_t key;
    memcpy(&key, lexeme, sizeof key);
    const size_t first = lexeme[0];
    key &= table[PM_SCAN_KEY_MASKS + length];
    if (plan->case_masks != NULL) {
        key &= plan->case_masks[first];
    }
    const uint64_t *keys = table + PM_SCAN_KEYS;
    const uint64_t *kinds = keys + ((size_t)1 << plan->slot_bits);
    const size_t slot = key * plan->multiplier >> (64 - plan->slot_bits);
    uint64_t kind = table[PM_SCAN_USUAL_KINDS + first];
    /* Compilers would make a branch of this. */
    __asm__("cmp %[key], %[entry]\n\tcmove %[found], %[kind]"
            : [kind] "+r"(kind)
            : [key] "r"(key), [entry] "m"(keys[slot]), [found] "m"(kinds[slot])
            : "cc");
    return kind;
}

#endif
