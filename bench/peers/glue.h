/* What joins another tool's output to our interfaces. The files of this folder are compiled when a
 * peer is built, beside that output: `lexer.h` and `parser.h`, or Coco/R's own names. In front of
 * them stand PEER_NAME, PEER_EOF and PEER_HAS_ERROR_TOKEN. A scanner defines `pm_peer_scanner`, a
 * parser `pm_plugin`. */
#ifndef PEER_GLUE_H
#define PEER_GLUE_H

#include "parsemark/scanner.h"

/* The exported grammars' codes; see parsers/export/export.h. */
#define PEER_CODE_OFFSET 2
#define PEER_CODE(kind) ((kind) == PEER_EOF ? 0 : (kind) + PEER_CODE_OFFSET)
#define PEER_KIND(code) ((pm_token_kind)((code)-PEER_CODE_OFFSET))

#define PEER_MAX_DEPTH 2000000

#define PEER_PLUGIN(traits, parse)                                                                 \
    const pm_backend pm_plugin = {PM_BACKEND_ABI, PEER_NAME, traits, parse, 0}

/* The three arrays as parameters, so that a scanner can keep them in registers. */
#define PEER_ARRAYS                                                                                \
    pm_token_kind *restrict kinds, pm_offset *restrict offsets, uint32_t *restrict lengths
#define PEER_PUT(kind, offset, length)                                                             \
    (kinds[count] = (kind), offsets[count] = (pm_offset)(offset),                                  \
     lengths[count] = (uint32_t)(length), count++)

/* A scanner whose tokens may be empty stops when the arrays are full, and so disagrees with ours.
 */
#define PEER_SPARE_TOKENS 64
#define PEER_IS_FULL (MAY_YIELD_EMPTY_TOKENS && count + 1 >= scan->tokens.capacity)

/* Room for a token a byte, so that no other peer pays for a test of the arrays' end. */
static inline bool peer_begin_scan(pm_scan *scan, uint32_t length) {
    pm_tokens *tokens = &scan->tokens;
    const size_t needed = (size_t)length + PEER_SPARE_TOKENS;
    pm_errors_clear(&scan->errors);
    if (needed <= tokens->capacity) {
        return true;
    }
    void *kinds = pm_resize(&scan->allocator, tokens->kinds, needed * sizeof *tokens->kinds);
    tokens->kinds = kinds != NULL ? (pm_token_kind *)kinds : tokens->kinds;
    void *offsets = pm_resize(&scan->allocator, tokens->offsets, needed * sizeof *tokens->offsets);
    tokens->offsets = offsets != NULL ? (pm_offset *)offsets : tokens->offsets;
    void *lengths = pm_resize(&scan->allocator, tokens->lengths, needed * sizeof *tokens->lengths);
    tokens->lengths = lengths != NULL ? (uint32_t *)lengths : tokens->lengths;
    if (kinds == NULL || offsets == NULL || lengths == NULL) {
        return false;
    }
    tokens->capacity = (uint32_t)needed;
    return true;
}

static inline bool peer_end_scan(pm_scan *scan, uint32_t count, uint32_t length) {
    scan->tokens.kinds[count] = PEER_EOF;
    scan->tokens.offsets[count] = length;
    scan->tokens.lengths[count] = 0;
    scan->tokens.count = count + 1;
    return true;
}

__attribute__((cold, noinline, unused)) static void peer_scan_error(pm_scan *scan, size_t offset,
                                                                    const char *message) {
    pm_errors_add(&scan->errors, &scan->allocator, PM_NO_TOKEN, (pm_offset)offset, message);
}

/* These parsers do not recover, so the first error is the only one. */
__attribute__((cold, noinline, unused)) static void
peer_first_error(pm_result *result, pm_token_index token, size_t offset, const char *message) {
    if (result->errors.count == 0) {
        pm_result_add_error(result, token, (pm_offset)offset, message);
    }
}

static const char peer_syntax_error[] = "syntax error";

/* Anything else that stops a parser is its stack's limit. */
static inline pm_verdict peer_verdict(const pm_result *result, bool is_stack_full) {
    return is_stack_full ? PM_LIMIT_REACHED : pm_result_verdict(result);
}

#endif
