/* The vector scanner's kernel for AVX-512. Sixteen lexemes are classified at once, one to each
 * 32-bit lane, with the hash tables held in registers.
 *
 * Blocks follow each other at a fixed stride, so that none waits for the one before it. They
 * overlap by a key's length: a lexeme gets its kind where it starts, and its length where it ends.
 */
#ifndef PM_RUNTIME_SCAN_AVX512_H
#define PM_RUNTIME_SCAN_AVX512_H

#include "runtime/scan/scan_avx2.h"

enum {
    PM_AVX512_LANES = 16,
    PM_AVX512_STRIDE = PM_SCAN_BLOCK_BYTES - PM_SCAN_KEY_BYTES
};

/* ---- Classes of bytes ---- */

/* Per byte, the entry for its low seven bits. */
PM_AVX512 PM_ALWAYS_INLINE __m512i pm_avx512_look_up(const uint8_t *table, __m512i indices) {
    return _mm512_permutex2var_epi8(_mm512_loadu_si512(table), indices,
                                    _mm512_loadu_si512(table + PM_SCAN_BLOCK_BYTES));
}

/* Bytes beyond ASCII become DEL, which always falls back. */
PM_AVX512 PM_ALWAYS_INLINE __m512i pm_avx512_load_ascii(const unsigned char *text) {
    return _mm512_min_epu8(_mm512_loadu_si512(text), _mm512_set1_epi8(PM_SCAN_DEL));
}

PM_AVX512 PM_ALWAYS_INLINE uint64_t pm_avx512_equal(__m512i bytes, unsigned char byte) {
    return _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8((char)byte));
}

PM_AVX512 PM_ALWAYS_INLINE uint64_t pm_avx512_inside(__m512i classes, uint32_t bit) {
    return _mm512_test_epi8_mask(classes, _mm512_set1_epi8((char)bit));
}

PM_AVX512 PM_ALWAYS_INLINE uint64_t pm_avx512_paired(const pm_scan_plan *plan,
                                                     const unsigned char *block) {
    uint64_t paired = 0;
    PM_SCAN_UNROLLED
    for (size_t i = 0; i < plan->bank_count; i++) {
        const uint8_t *buckets = plan->lanes.buckets + i * 2 * PM_SCAN_ASCII;
        paired |= _mm512_test_epi8_mask(
            pm_avx512_look_up(buckets, pm_avx512_load_ascii(block)),
            pm_avx512_look_up(buckets + PM_SCAN_ASCII, pm_avx512_load_ascii(block + 1)));
    }
    return paired;
}

PM_AVX512 PM_ALWAYS_INLINE uint64_t pm_avx512_openers(const pm_scan_opener *opener,
                                                      const unsigned char *block) {
    uint64_t openers = UINT64_MAX;
    PM_SCAN_UNROLLED
    for (uint32_t i = 0; i < opener->length; i++) {
        openers &= pm_avx512_equal(_mm512_loadu_si512(block + i), opener->bytes[i]);
    }
    if (opener->has_exception) {
        openers &= ~pm_avx512_equal(_mm512_loadu_si512(block + opener->length), opener->exception);
    }
    return openers;
}

PM_AVX512 PM_ALWAYS_INLINE pm_scan_lexemes pm_avx512_cut(const pm_scan_plan *plan,
                                                         const unsigned char *block,
                                                         pm_scan_carry carry) {
    const __m512i bytes = _mm512_loadu_si512(block);
    const __m512i bits = pm_avx512_look_up(plan->lanes.classes, pm_avx512_load_ascii(block));
    pm_scan_classes classes = {.spaces = pm_avx512_inside(bits, PM_SCAN_SPACE),
                               .run_bytes = pm_avx512_inside(bits, PM_SCAN_RUN_BYTE),
                               .digits = pm_avx512_inside(bits, PM_SCAN_DIGIT),
                               .word_enders = pm_avx512_inside(bits, PM_SCAN_WORD_ENDER),
                               .number_enders = pm_avx512_inside(bits, PM_SCAN_NUMBER_ENDER),
                               .paired = pm_avx512_paired(plan, block),
                               .line_ends = pm_avx512_inside(bits, PM_SCAN_LINE_END),
                               .hex_prefixes = pm_avx512_openers(&plan->hex_prefix, block)};
    if (plan->hex_prefix.length > 0) {
        classes.hex_digits = pm_avx512_inside(
            pm_avx512_look_up(plan->lanes.hex_digits, pm_avx512_load_ascii(block)), 1);
    }
    PM_SCAN_UNROLLED
    for (uint32_t i = 0; i < plan->comment_count; i++) {
        classes.comment_openers |= pm_avx512_openers(&plan->comments[i], block);
    }
    PM_SCAN_UNROLLED
    for (uint32_t i = 0; i < plan->quote_count; i++) {
        classes.quotes[i] =
            (pm_scan_quote_masks){pm_avx512_equal(bytes, plan->quotes[i].mark),
                                  pm_avx512_inside(bits, (uint32_t)PM_SCAN_BODY << i)};
    }
    pm_scan_lexemes lexemes = pm_scan_cut(plan, &classes, carry, true);
    /* The next block would not know that it begins within a number. One that is long enough for
     * that may be a fallback already. */
    if (plan->fallback_digits == 0 || plan->fallback_digits > 2 * PM_SCAN_KEY_BYTES - 1) {
        lexemes.fallbacks |= (uint64_t)(~lexemes.numbers >> (PM_AVX512_STRIDE - 1) == 0)
                             << (PM_AVX512_STRIDE - 1);
    }
    return lexemes;
}

PM_ALWAYS_INLINE pm_scan_carry pm_avx512_carry(const pm_scan_lexemes *lexemes) {
    const uint32_t last = PM_AVX512_STRIDE - 1;
    return (pm_scan_carry){lexemes->comments >> last & 1,
                           lexemes->joined >> last & 1,
                           {lexemes->open[0] >> last & 1, lexemes->open[1] >> last & 1}};
}

/* ---- Kinds ---- */

/* Per lane, table[index] in its low byte and garbage in the others. The index is a low byte too,
 * if the count is at most 128. */
PM_AVX512 PM_ALWAYS_INLINE __m512i pm_avx512_pick_bytes(const uint8_t *table, uint32_t count,
                                                        __m512i indices) {
    if (count <= PM_SCAN_BLOCK_BYTES) {
        return _mm512_permutexvar_epi8(indices, _mm512_loadu_si512(table));
    }
    __m512i picked = pm_avx512_look_up(table, indices);
    PM_SCAN_UNROLLED
    for (uint32_t first = PM_SCAN_ASCII; first < count; first += PM_SCAN_ASCII) {
        picked = _mm512_mask_mov_epi32(
            picked, _mm512_cmpge_epu32_mask(indices, _mm512_set1_epi32((int)first)),
            pm_avx512_look_up(table + first, indices));
    }
    return picked;
}

/* Per lane, the entry for its low byte. The table is padded to a multiple of 32. */
PM_AVX512 PM_ALWAYS_INLINE __m512i pm_avx512_pick_words(const uint32_t *table, uint32_t count,
                                                        __m512i indices) {
    const __m512i low_bytes = _mm512_and_si512(indices, _mm512_set1_epi32(0xFF));
    __m512i picked = _mm512_setzero_si512();
    PM_SCAN_UNROLLED
    for (uint32_t first = 0; first < count; first += 2 * PM_AVX512_LANES) {
        const __m512i part =
            _mm512_permutex2var_epi32(_mm512_loadu_si512(table + first), indices,
                                      _mm512_loadu_si512(table + first + PM_AVX512_LANES));
        picked = first == 0
                     ? part
                     : _mm512_mask_mov_epi32(
                           picked,
                           _mm512_cmpge_epu32_mask(low_bytes, _mm512_set1_epi32((int)first)), part);
    }
    return picked;
}

/* The places of the lowest sixteen bits, each in all four bytes of a lane.
 *
 *     text  if (ab) c
 *     bits  1..11.1.1
 *     lanes 0000 3333 4444 6666 8888 ...
 */
PM_AVX512 PM_ALWAYS_INLINE __m512i pm_avx512_spread(uint64_t bits) {
    const __m512i lanes = _mm512_set_epi32(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
    const __m512i places = _mm512_add_epi32(
        _mm512_mullo_epi32(lanes, _mm512_set1_epi32(0x04040404)), _mm512_set1_epi32(0x03020100));
    /* Merging rather than zeroing: some processors make the latter wait for the old register. */
    return _mm512_permutexvar_epi8(_mm512_mullo_epi32(lanes, _mm512_set1_epi32(0x01010101)),
                                   _mm512_mask_compress_epi8(places, bits, places));
}

/* Four bytes of each lexeme from `offset` on, with zeros behind its end. For `if (ab)`:
 *
 *     starts  0000 3333 4444 6666
 *     lasts   1111 3333 5555 6666
 *     result  if.. (... ab.. )...
 */
PM_AVX512 PM_ALWAYS_INLINE __m512i pm_avx512_gather(__m512i text, __m512i starts, __m512i lasts,
                                                    int offset) {
    const __m512i places =
        _mm512_add_epi8(starts, _mm512_set1_epi32(0x03020100 + offset * 0x01010101));
    return _mm512_maskz_permutexvar_epi8(_mm512_cmple_epu8_mask(places, lasts), places, text);
}

/* Per lane, the lexeme's kind: from the perfect hash if its key is there, or else by its first
 * byte. A span is a length less one. */
PM_AVX512 PM_ALWAYS_INLINE __m512i pm_avx512_kinds(const pm_scan_plan *plan, __m512i text,
                                                   __m512i starts, __m512i lasts, __m512i spans) {
    const pm_scan_lanes *lanes = &plan->lanes;
    const __m512i first = pm_avx512_gather(text, starts, lasts, 0); /* in the low bytes */
    __m512i low = first;
    __m512i high = pm_avx512_gather(text, starts, lasts, 4);
    if (lanes->has_long_keys) {
        low = _mm512_mask_and_epi32(
            low, _mm512_cmpge_epu32_mask(spans, _mm512_set1_epi32(PM_SCAN_KEY_BYTES)), low,
            _mm512_set1_epi32((int)(uint32_t)PM_SCAN_LONG_KEY_MASK));
    }
    if (plan->case_masks != NULL) {
        const __m512i capitals = _mm512_set1_epi32((int)(uint32_t)PM_SCAN_CAPITALS_MASK);
        const __mmask16 letters = _mm512_cmple_epu32_mask(
            _mm512_sub_epi32(_mm512_and_si512(first, _mm512_set1_epi32(0xDF)),
                             _mm512_set1_epi32('A')),
            _mm512_set1_epi32('Z' - 'A'));
        low = _mm512_mask_and_epi32(low, letters, low, capitals);
        high = _mm512_mask_and_epi32(high, letters, high, capitals);
    }
    const __m512i mixed =
        _mm512_add_epi32(_mm512_mullo_epi32(low, _mm512_set1_epi32((int)lanes->multipliers[0])),
                         _mm512_mullo_epi32(high, _mm512_set1_epi32((int)lanes->multipliers[1])));
    const __m512i entries =
        pm_avx512_pick_bytes(lanes->slots, 1U << lanes->slot_bits,
                             _mm512_srli_epi32(mixed, (uint8_t)(32 - lanes->slot_bits)));
    const __mmask16 are_entries = _mm512_mask_cmpeq_epi32_mask(
        _mm512_cmpeq_epi32_mask(low, pm_avx512_pick_words(lanes->lows, lanes->count, entries)),
        high, pm_avx512_pick_words(lanes->highs, lanes->count, entries));
    const __m512i by_first_byte = _mm512_mask_mov_epi32(
        pm_avx512_look_up(lanes->usual_kinds, first), _mm512_testn_epi32_mask(spans, spans),
        pm_avx512_look_up(lanes->single_kinds, first));
    const __m512i kinds = _mm512_mask_mov_epi32(
        by_first_byte, are_entries, pm_avx512_pick_bytes(lanes->kinds, lanes->count, entries));
    return _mm512_and_si512(kinds, _mm512_set1_epi32(0xFF));
}

/* ---- Blocks ---- */

/* Sixteen tokens. */
typedef struct pm_avx512_tokens {
    __m512i kinds;
    __m512i offsets;
} pm_avx512_tokens;

/* Writes the first sixteen lexemes as tokens, and garbage if there are fewer. If `goes_on` is 1,
 * the first is the rest of the one in lane `unfinished` of `latest`. Returns the lanes that fall
 * back. */
PM_AVX512 PM_ALWAYS_INLINE uint32_t pm_avx512_put(const pm_scan_plan *plan, const pm_tokens *tokens,
                                                  size_t count, const unsigned char *text,
                                                  pm_offset at, uint64_t start_bits,
                                                  uint64_t end_bits, uint64_t goes_on,
                                                  uint32_t unfinished, pm_avx512_tokens *latest) {
    const __m512i low_byte = _mm512_set1_epi32(0xFF);
    const __m512i starts = pm_avx512_spread(start_bits);
    const __m512i lasts = pm_avx512_spread(end_bits | PM_SCAN_LAST_BIT);
    const __m512i spans = _mm512_and_si512(_mm512_sub_epi8(lasts, starts), low_byte);
    const __m512i kinds =
        pm_avx512_kinds(plan, pm_avx512_load_ascii(text + at), starts, lasts, spans);
    const __m512i offsets =
        _mm512_add_epi32(_mm512_and_si512(starts, low_byte), _mm512_set1_epi32((int)at));
    const __m512i ends = _mm512_add_epi32(_mm512_add_epi32(offsets, spans), _mm512_set1_epi32(1));
    const __m512i lane = _mm512_set1_epi32((int)unfinished);
    latest->kinds = _mm512_mask_permutexvar_epi32(kinds, (__mmask16)goes_on, lane, latest->kinds);
    latest->offsets =
        _mm512_mask_permutexvar_epi32(offsets, (__mmask16)goes_on, lane, latest->offsets);
    _mm256_storeu_si256((__m256i *)(void *)(tokens->kinds + count),
                        _mm512_cvtepi32_epi16(latest->kinds));
    _mm512_storeu_si512(tokens->offsets + count, latest->offsets);
    _mm512_storeu_si512(tokens->lengths + count, _mm512_sub_epi32(ends, latest->offsets));
    return _mm512_testn_epi32_mask(latest->kinds, latest->kinds);
}

/* Within text in the first kind of quotes: passes over what needs no cut. */
PM_AVX512 PM_ALWAYS_INLINE pm_offset pm_avx512_skip_quoted(const pm_scan_plan *plan,
                                                           const pm_scan_run *run, pm_offset at) {
    for (; at < run->length - PM_SCAN_BLOCK_REACH; at += PM_AVX512_STRIDE) {
        const __m512i bits =
            pm_avx512_look_up(plan->lanes.classes, pm_avx512_load_ascii(run->text + at));
        const uint64_t others = ~pm_avx512_inside(bits, PM_SCAN_BODY);
        if (others != 0) {
            return at + (uint32_t)_tzcnt_u64(_bzhi_u64(others, PM_AVX512_STRIDE) |
                                             UINT64_C(1) << PM_AVX512_STRIDE);
        }
    }
    return at;
}

/* A pm_scan_kernel, once inlined for a constant plan. */
PM_AVX512 PM_ALWAYS_INLINE pm_offset pm_avx512_scan_blocks(const pm_scan_plan *plan,
                                                           pm_scan_run *run, pm_offset at,
                                                           pm_offset until) {
    if (plan->lanes.count == 0) {
        return pm_avx2_scan_blocks(plan, run, at, until);
    }
    const unsigned char *text = run->text;
    const pm_tokens tokens = run->scan->tokens;
    size_t count = tokens.count;
    pm_scan_carry carry = {0};
    pm_avx512_tokens latest = {_mm512_setzero_si512(), _mm512_setzero_si512()};
    uint32_t found = 0;
    pm_scan_lexemes next = pm_avx512_cut(plan, text + at, carry);
    do {
        /* Cutting and classifying are each a long chain. Those of two blocks run side by side. */
        const pm_scan_lexemes lexemes = next;
        if (PM_UNLIKELY(plan->quotes[0].may_hold_more &&
                        (~lexemes.open[0] | lexemes.fallbacks | (carry.quotes[0] ^ 1)) == 0)) {
            at = pm_avx512_skip_quoted(plan, run, at + PM_AVX512_STRIDE);
            next = pm_avx512_cut(plan, text + at, carry);
            continue;
        }
        pm_scan_prefetch(&tokens, count, text + at);
        next = pm_avx512_cut(plan, text + at + PM_AVX512_STRIDE, pm_avx512_carry(&lexemes));
        uint64_t fallback_lanes = pm_avx512_put(plan, &tokens, count, text, at, lexemes.starts,
                                                lexemes.ends, carry.lexeme, found - 1, &latest);
        found = (uint32_t)_mm_popcnt_u64(_bzhi_u64(lexemes.starts, PM_AVX512_STRIDE));
        for (uint32_t done = PM_AVX512_LANES; PM_UNLIKELY(done < found); done += PM_AVX512_LANES) {
            const uint64_t rest = UINT64_MAX << done;
            fallback_lanes |= (uint64_t)pm_avx512_put(plan, &tokens, count + done, text, at,
                                                      _pdep_u64(rest, lexemes.starts),
                                                      _pdep_u64(rest, lexemes.ends), 0, 0, &latest)
                              << done;
        }
        if (PM_UNLIKELY((lexemes.fallbacks | _bzhi_u64(fallback_lanes, found)) != 0)) {
            const uint64_t sure_ends = UINT64_C(1) << _mm_popcnt_u64(pm_scan_sure_ends(lexemes));
            const uint64_t sure = _tzcnt_u64(fallback_lanes | sure_ends | UINT64_C(1) << found);
            run->scan->tokens.count = (uint32_t)(count + sure);
            return sure == 0 && carry.lexeme
                       ? tokens.offsets[count]
                       : at + (uint32_t)_tzcnt_u64(_pdep_u64(UINT64_C(1) << sure, lexemes.starts));
        }
        carry = pm_avx512_carry(&lexemes);
        count += found - carry.lexeme;
        at += PM_AVX512_STRIDE;
        /* A lexeme that began in time is finished, or the next turn would begin with it again. */
    } while (__builtin_expect(at < until, 1) || (carry.lexeme && tokens.offsets[count] < until &&
                                                 at < run->length - PM_SCAN_BLOCK_REACH));
    run->scan->tokens.count = (uint32_t)count;
    if (carry.lexeme) {
        return tokens.offsets[count];
    }
    return carry.comment ? pm_avx2_find(run, at, '\n', '\r') : at;
}

#endif
