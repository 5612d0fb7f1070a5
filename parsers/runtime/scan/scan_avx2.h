/* The vector scanner's kernel for AVX2. A block begins behind the last lexeme that the one before
 * it finished, so only a line comment is ever carried over. */
#ifndef PM_RUNTIME_SCAN_AVX2_H
#define PM_RUNTIME_SCAN_AVX2_H

#include "runtime/scan/scan_delimited.h"
#include "runtime/scan/scan_pieces.h"

enum {
    PM_AVX2_BYTES = 32
};

/* ---- 32 bytes ---- */

typedef struct pm_avx2_bytes {
    __m256i whole; /* serves as the low nibbles: a look-up ignores the others, or gives 0 */
    __m256i high;  /* nibbles */
    __m256i row;   /* as pm_scan_set has it: the bit of the high nibble, or 0 beyond ASCII */
} pm_avx2_bytes;

PM_AVX2 PM_ALWAYS_INLINE __m256i pm_avx2_look_up(const uint8_t *table, __m256i nibbles) {
    const __m128i entries = _mm_loadu_si128((const __m128i *)(const void *)table);
    return _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(entries), nibbles);
}

PM_AVX2 PM_ALWAYS_INLINE pm_avx2_bytes pm_avx2_load(const unsigned char *text) {
    const __m256i nibble = _mm256_set1_epi8(0x0F);
    const __m256i whole = _mm256_loadu_si256((const __m256i *)(const void *)text);
    const __m256i high = _mm256_and_si256(_mm256_srli_epi16(whole, 4), nibble);
    return (pm_avx2_bytes){whole, high, pm_avx2_look_up(pm_scan_row_bits, high)};
}

PM_AVX2 PM_ALWAYS_INLINE uint64_t pm_avx2_mask(__m256i flags) {
    return (uint32_t)_mm256_movemask_epi8(flags);
}

PM_AVX2 PM_ALWAYS_INLINE uint64_t pm_avx2_zeros(__m256i values) {
    return pm_avx2_mask(_mm256_cmpeq_epi8(values, _mm256_setzero_si256()));
}

PM_AVX2 PM_ALWAYS_INLINE uint64_t pm_avx2_equal(const pm_avx2_bytes *bytes, unsigned char byte) {
    return pm_avx2_mask(_mm256_cmpeq_epi8(bytes->whole, _mm256_set1_epi8((char)byte)));
}

/* The bytes that the set lacks. '2' is 0x32, so it is in the set if rows[2] has bit 3. For digits:
 *
 *     text    a1 + 23
 *     result  1.111..
 */
PM_AVX2 PM_ALWAYS_INLINE uint64_t pm_avx2_outside(const pm_avx2_bytes *bytes,
                                                  const pm_scan_set *set) {
    return pm_avx2_zeros(_mm256_and_si256(pm_avx2_look_up(set->rows, bytes->whole), bytes->row));
}

/* The bytes that make none of the banks' pairs with the next one. For `<=` and `++`:
 *
 *     text    a <= b < c++
 *     result  11.1111111.1
 */
PM_AVX2 PM_ALWAYS_INLINE uint64_t pm_avx2_unpaired(const pm_scan_plan *plan,
                                                   const pm_avx2_bytes *bytes,
                                                   const unsigned char *text) {
    const pm_avx2_bytes next = pm_avx2_load(text + 1);
    const __m256i low = _mm256_and_si256(next.whole, _mm256_set1_epi8(0x0F));
    __m256i buckets = _mm256_setzero_si256();
    PM_SCAN_UNROLLED
    for (uint32_t i = 0; i < plan->bank_count; i++) {
        const pm_scan_bank *bank = &plan->banks[i];
        const __m256i first = _mm256_and_si256(pm_avx2_look_up(bank->first_low, bytes->whole),
                                               pm_avx2_look_up(bank->first_high, bytes->high));
        const __m256i second = _mm256_and_si256(pm_avx2_look_up(bank->second_low, low),
                                                pm_avx2_look_up(bank->second_high, next.high));
        buckets = _mm256_or_si256(buckets, _mm256_and_si256(first, second));
    }
    return pm_avx2_zeros(buckets);
}

/* ---- Long runs, for the direct scanner ---- */

/* A pm_scan_finder. */
PM_AVX2 static inline pm_offset pm_avx2_find(const pm_scan_run *run, pm_offset at,
                                             unsigned char one, unsigned char other) {
    for (; run->length - at >= PM_AVX2_BYTES; at += PM_AVX2_BYTES) {
        const pm_avx2_bytes bytes = pm_avx2_load(run->text + at);
        const uint64_t found = pm_avx2_equal(&bytes, one) | pm_avx2_equal(&bytes, other);
        if (found != 0) {
            return at + (uint32_t)_tzcnt_u64(found);
        }
    }
    return pm_scan_find_portably(run, at, one, other);
}

PM_AVX2 static inline const unsigned char *
pm_avx2_skip(const unsigned char *at, const unsigned char *end, const pm_scan_set *set) {
    for (; end - at >= PM_AVX2_BYTES; at += PM_AVX2_BYTES) {
        const pm_avx2_bytes bytes = pm_avx2_load(at);
        const uint64_t outside = pm_avx2_outside(&bytes, set);
        if (outside != 0) {
            return at + _tzcnt_u64(outside);
        }
    }
    return at;
}

/* ---- Blocks ---- */

PM_AVX2 PM_ALWAYS_INLINE uint64_t pm_avx2_inside(const pm_avx2_bytes halves[2],
                                                 const pm_scan_set *set) {
    return ~(pm_avx2_outside(&halves[0], set) | pm_avx2_outside(&halves[1], set) << PM_AVX2_BYTES);
}

PM_AVX2 PM_ALWAYS_INLINE __m256i pm_avx2_flag(const unsigned char *text, unsigned char byte) {
    return _mm256_cmpeq_epi8(pm_avx2_load(text).whole, _mm256_set1_epi8((char)byte));
}

/* Where the opener begins. For Lua's `--`, with the exception `[`:
 *
 *     text         a-b --c --[[
 *     first byte   .1..11..11..
 *     second byte  1..11..11...
 *     exception    ........11..
 *     result       ....1.......
 */
PM_AVX2 PM_ALWAYS_INLINE uint64_t pm_avx2_half_openers(const pm_scan_opener *opener,
                                                       const unsigned char *text) {
    __m256i openers = pm_avx2_flag(text, opener->bytes[0]);
    if (opener->length > 1) {
        openers = _mm256_and_si256(openers, pm_avx2_flag(text + 1, opener->bytes[1]));
    }
    if (opener->has_exception) {
        openers =
            _mm256_andnot_si256(pm_avx2_flag(text + opener->length, opener->exception), openers);
    }
    return pm_avx2_mask(openers);
}

PM_AVX2 PM_ALWAYS_INLINE uint64_t pm_avx2_openers(const pm_scan_opener *opener,
                                                  const unsigned char *block) {
    return pm_avx2_half_openers(opener, block) | pm_avx2_half_openers(opener, block + PM_AVX2_BYTES)
                                                     << PM_AVX2_BYTES;
}

PM_AVX2 PM_ALWAYS_INLINE pm_scan_lexemes pm_avx2_cut(const pm_scan_plan *plan,
                                                     const unsigned char *block,
                                                     uint64_t in_comment) {
    const unsigned char *middle = block + PM_AVX2_BYTES;
    const pm_avx2_bytes halves[2] = {pm_avx2_load(block), pm_avx2_load(middle)};
    pm_scan_classes classes = {.spaces = pm_avx2_inside(halves, &plan->spaces),
                               .run_bytes = pm_avx2_inside(halves, &plan->run_bytes),
                               .digits = pm_avx2_inside(halves, &plan->digits),
                               .word_enders = pm_avx2_inside(halves, &plan->word_enders),
                               .number_enders = pm_avx2_inside(halves, &plan->number_enders),
                               .paired =
                                   ~(pm_avx2_unpaired(plan, &halves[0], block) |
                                     pm_avx2_unpaired(plan, &halves[1], middle) << PM_AVX2_BYTES),
                               .line_ends = pm_avx2_inside(halves, &pm_scan_line_ends),
                               .hex_digits = pm_avx2_inside(halves, &plan->hex_digits),
                               .hex_prefixes = pm_avx2_openers(&plan->hex_prefix, block)};
    PM_SCAN_UNROLLED
    for (uint32_t i = 0; i < plan->comment_count; i++) {
        classes.comment_openers |= pm_avx2_openers(&plan->comments[i], block);
    }
    PM_SCAN_UNROLLED
    for (uint32_t i = 0; i < plan->quote_count; i++) {
        const pm_scan_quote *quote = &plan->quotes[i];
        const uint64_t marks = pm_avx2_equal(&halves[0], quote->mark) |
                               pm_avx2_equal(&halves[1], quote->mark) << PM_AVX2_BYTES;
        classes.quotes[i] = (pm_scan_quote_masks){marks, pm_avx2_inside(halves, &quote->body)};
    }
    pm_scan_lexemes lexemes =
        pm_scan_cut(plan, &classes, (pm_scan_carry){.comment = in_comment}, false);
    lexemes.ends = pm_scan_sure_ends(lexemes);
    return lexemes;
}

/* Where the first lexeme that has no end begins, or the block's size. Here that is 8:
 *
 *     text    if (ab) whi
 *     starts  1..11.1.1..
 *     ends    .1.1.11....
 */
PM_AVX2 PM_ALWAYS_INLINE uint32_t pm_avx2_measure(pm_scan_lexemes lexemes) {
    const int behind_ends = PM_SCAN_BLOCK_BYTES - 1 - __builtin_clzll(lexemes.ends << 1 | 1);
    return (uint32_t)_tzcnt_u64(lexemes.starts & UINT64_MAX << behind_ends);
}

/* A pm_scan_kernel, once inlined for a constant plan. It cuts the next block before it classifies
 * this one's lexemes: that loop's end is mispredicted, and the work is then under way already. */
PM_AVX2 PM_ALWAYS_INLINE pm_offset pm_avx2_scan_blocks(const pm_scan_plan *plan, pm_scan_run *run,
                                                       pm_offset at, pm_offset until) {
    const unsigned char *text = run->text;
    const pm_tokens tokens = run->scan->tokens;
    size_t count = tokens.count;
    pm_scan_lexemes next = pm_avx2_cut(plan, text + at, 0);
    const uint64_t *table = plan->table;
    __asm__("" : "+r"(table)); /* or each part's address would be computed for each lexeme */
    for (;;) {
        const uint32_t done = pm_avx2_measure(next);
        const uint64_t in_comment =
            next.comments >> (PM_SCAN_BLOCK_BYTES - 1) & done / PM_SCAN_BLOCK_BYTES;
        const bool is_last = (next.fallbacks != 0) | (done == 0) | (at + done >= until);
        const unsigned char *block = text + at;
        pm_scan_prefetch(&tokens, count, block);
        uint64_t starts = next.starts;
        uint64_t ends = next.ends << 1;
        if (!PM_UNLIKELY(is_last)) {
            next = pm_avx2_cut(plan, block + done, in_comment);
        }
        for (; ends != 0; starts = _blsr_u64(starts), ends = _blsr_u64(ends)) {
            const size_t start = _tzcnt_u64(starts);
            const size_t length = _tzcnt_u64(ends) - start;
            const uint64_t kind = pm_scan_kind_of(plan, table, block + start, length);
            if (PM_UNLIKELY(kind == PM_SCAN_FALLBACK)) {
                run->scan->tokens.count = (uint32_t)count;
                return at + (uint32_t)start;
            }
            tokens.kinds[count] = (pm_token_kind)kind;
            tokens.offsets[count] = at + (uint32_t)start;
            tokens.lengths[count] = (uint32_t)length;
            count++;
        }
        at += done;
        if (PM_UNLIKELY(is_last)) {
            run->scan->tokens.count = (uint32_t)count;
            return in_comment ? pm_avx2_find(run, at, '\n', '\r') : at;
        }
    }
}

#endif
