/* The part of the vector scanner that is the same for every instruction set: from the classes of a
 * block's bytes to its pieces, and from a piece to its kind. Bit i of a mask stands for byte i.
 *
 * A block yields the pieces in front of its first doubt. */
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

/* The bytes that are in each of the plan's sets. */
typedef struct pm_scan_classes {
    uint64_t spaces;
    uint64_t run_bytes;
    uint64_t digits;
    uint64_t hex_digits;
    uint64_t word_enders;
    uint64_t number_enders;
    uint64_t glued; /* with the next byte, one of the banks' pairs */
    uint64_t line_ends;
    /* The first bytes of signs. */
    uint64_t comment_openers;
    uint64_t hex_prefixes;
    pm_scan_quote_masks quotes[PM_SCAN_MAX_QUOTES];
} pm_scan_classes;

typedef struct pm_scan_pieces {
    uint64_t starts;
    uint64_t ends; /* last bytes; true only in front of the first doubt */
    uint64_t doubts;
    uint64_t comments;
    uint64_t joined;                   /* to the next byte */
    uint64_t open[PM_SCAN_MAX_QUOTES]; /* as pm_scan_between has it */
    uint64_t numbers;
} pm_scan_pieces;

/* What a block begins within: each 0 or 1. */
typedef struct pm_scan_carry {
    uint64_t comment;
    uint64_t piece;
    uint64_t quotes[PM_SCAN_MAX_QUOTES];
} pm_scan_carry;

/* The bits at which a run begins whose length is the greatest power of two up to `length`. */
PM_ALWAYS_INLINE uint64_t pm_scan_long_runs(uint64_t runs, uint32_t length) {
    PM_SCAN_UNROLLED
    for (uint32_t known = 1; 2 * known <= length; known *= 2) {
        runs &= runs >> known;
    }
    return runs;
}

/* The bits from each odd mark up to, but without, the next. Depositing bits is the quicker way on
 * processors with AVX-512, and very slow on some without. */
PM_AVX2 PM_ALWAYS_INLINE uint64_t pm_scan_between(uint64_t marks, bool deposits) {
    const uint64_t even = UINT64_C(0x5555555555555555);
    if (deposits) {
        return _pdep_u64(~even, marks) - _pdep_u64(even, marks);
    }
    const __m128i parities =
        _mm_clmulepi64_si128(_mm_cvtsi64_si128((long long)marks), _mm_set1_epi8(-1), 0);
    return (uint64_t)_mm_cvtsi128_si64(parities);
}

PM_ALWAYS_INLINE uint64_t pm_scan_doubt_quoted(const pm_scan_quote *quote, uint64_t marks,
                                               uint64_t open, uint64_t body) {
    const uint64_t openers = marks & open;
    const uint64_t refused = (quote->may_be_empty ? 0 : openers << 1) |
                             (quote->may_hold_one ? 0 : openers << 2) |
                             (quote->may_hold_more ? 0 : ~(openers << 1 | openers << 2));
    return (open & ~marks & ~body) | (marks & ~open & (refused | marks >> 1));
}

/* A run that starts with a digit must be a number, and any other a word. */
PM_ALWAYS_INLINE uint64_t pm_scan_doubt_runs(const pm_scan_plan *plan, const pm_scan_classes *bytes,
                                             pm_scan_pieces *pieces, uint64_t unquoted,
                                             uint64_t goes_on) {
    const uint64_t starts = pieces->starts & ~goes_on;
    uint64_t digits = bytes->digits;
    uint64_t doubts = 0;
    /* Adding its first bit to a run of bits clears the run, and sets the bit behind it. */
    if (plan->hex_prefix.length > 0) {
        const uint64_t firsts = (bytes->hex_prefixes & starts) << 2;
        digits |= (bytes->hex_prefixes & starts) << 1 |
                  (bytes->hex_digits & ~(bytes->hex_digits + firsts));
        doubts = (firsts & ~bytes->hex_digits) >> 1;
    }
    const uint64_t carried = digits + (bytes->digits & starts);
    const uint64_t numbers = digits & ~carried;
    pieces->numbers = numbers;
    const uint64_t unsure = plan->numbers_go_on ? ~bytes->number_enders : bytes->run_bytes;
    doubts |= (carried & ~digits & unsure) >> 1;
    if (plan->words_go_on) {
        doubts |= pieces->ends & bytes->run_bytes & ~numbers & ~(bytes->word_enders >> 1);
    }
    if (plan->words_lack_digits) {
        doubts |= bytes->digits & unquoted & ~numbers;
    }
    return plan->doubtful_digits == 0 ? doubts
                                      : doubts | pm_scan_long_runs(numbers, plan->doubtful_digits);
}

/* Every comment's opener is taken for real, and then every mark outside what is taken already.
 * Where that is wrong, it lies in quoted text and is a doubt; and only the first doubt matters. */
PM_AVX2 PM_ALWAYS_INLINE pm_scan_pieces pm_scan_cut(const pm_scan_plan *plan,
                                                    const pm_scan_classes *bytes,
                                                    pm_scan_carry carry, bool deposits) {
    pm_scan_pieces pieces = {0};
    if (plan->comment_count > 0) {
        /* The carry from an opener runs to the line's end. */
        const uint64_t lines = ~bytes->line_ends;
        const uint64_t openers = (bytes->comment_openers | carry.comment) & lines;
        pieces.comments = (lines & ~(lines + openers)) | openers;
    }
    uint64_t unquoted = ~pieces.comments;
    uint64_t joined = 0;
    PM_SCAN_UNROLLED
    for (uint32_t i = 0; i < plan->quote_count; i++) {
        const uint64_t marks = bytes->quotes[i].marks & unquoted;
        const uint64_t open = pm_scan_between(marks, deposits) ^ (0 - carry.quotes[i]);
        pieces.open[i] = open;
        pieces.doubts |=
            pm_scan_doubt_quoted(&plan->quotes[i], marks, open, bytes->quotes[i].body & unquoted);
        joined |= open;
        unquoted &= ~(open | marks);
    }

    /* An operator that is glued to anything else makes a piece that is no entry. */
    const uint64_t glued = bytes->glued & ~(bytes->run_bytes | bytes->spaces);
    const uint64_t solid = ~(bytes->spaces | pieces.comments) | joined;
    joined |= ((bytes->run_bytes & bytes->run_bytes >> 1) | glued) & unquoted;
    pieces.joined = joined;
    pieces.starts = solid & ~(joined << 1);
    pieces.ends = solid & ~joined;
    pieces.doubts |=
        (joined & ~(solid >> 1)) | pm_scan_doubt_runs(plan, bytes, &pieces, unquoted, carry.piece);

    /* Whether a piece ends in the last byte is for the next block to say. */
    pieces.doubts &= ~PM_SCAN_LAST_BIT;
    pieces.ends &= ~PM_SCAN_LAST_BIT;
    return pieces;
}

PM_ALWAYS_INLINE uint64_t pm_scan_sure_ends(pm_scan_pieces pieces) {
    return pieces.ends & (pieces.doubts - 1) & ~pieces.doubts;
}

/* A block's work fills the processor's window, so it would not reach these lines in time. They may
 * lie beyond the arrays, hence the arithmetic on integers. */
PM_ALWAYS_INLINE void pm_scan_prefetch(const pm_tokens *tokens, size_t count,
                                       const unsigned char *block) {
    const uintptr_t ahead = 1024;
    /* NOLINTBEGIN(performance-no-int-to-ptr) */
    __builtin_prefetch((const void *)((uintptr_t)block + ahead));
    __builtin_prefetch((const void *)((uintptr_t)(tokens->offsets + count) + ahead / 2));
    __builtin_prefetch((const void *)((uintptr_t)(tokens->lengths + count) + ahead / 2));
    /* NOLINTEND(performance-no-int-to-ptr) */
}

/* Without a branch, since which pieces are keywords cannot be predicted. `table` is the plan's. */
PM_ALWAYS_INLINE uint64_t pm_scan_kind_of(const pm_scan_plan *plan, const uint64_t *table,
                                          const unsigned char *piece, size_t length) {
    uint64_t key;
    memcpy(&key, piece, sizeof key);
    const size_t first = piece[0];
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
