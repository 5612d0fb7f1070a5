/* Comparing two scans or two trees. The fuzz targets include this too, so it stands alone. */
#ifndef HARNESS_SESSION_EQUALITY_H
#define HARNESS_SESSION_EQUALITY_H

#include "parsemark/scanner.h"

#define NO_DIFFERENCE UINT32_MAX

/* Each gives the index of the first item that differs or that only one side has. */

static inline uint32_t first_different_token(const pm_tokens *left, const pm_tokens *right) {
    uint32_t i = 0;
    while (i < left->count && i < right->count && left->kinds[i] == right->kinds[i] &&
           left->offsets[i] == right->offsets[i] && left->lengths[i] == right->lengths[i]) {
        i++;
    }
    return i == left->count && i == right->count ? NO_DIFFERENCE : i;
}

/* How many tokens stand in front of the first lexical error. */
static inline uint32_t sound_token_count(const pm_scan *scan) {
    const pm_tokens *tokens = &scan->tokens;
    const bool has_error = scan->errors.count > 0;
    uint32_t i = 0;
    while (
        i < tokens->count - has_error && tokens->kinds[i] != 0 &&
        (!has_error || tokens->offsets[i] + tokens->lengths[i] <= scan->errors.items[0].offset)) {
        i++;
    }
    return i;
}

/* For scanners of different make. It compares what a parser sees: kinds, up to the first error. */
static inline uint32_t first_different_reading(const pm_scan *left, const pm_scan *right) {
    const uint32_t left_count = sound_token_count(left);
    const uint32_t right_count = sound_token_count(right);
    uint32_t i = 0;
    while (i < left_count && i < right_count && left->tokens.kinds[i] == right->tokens.kinds[i]) {
        i++;
    }
    return i == left_count && i == right_count ? NO_DIFFERENCE : i;
}

static inline uint32_t first_different_error(const pm_errors *left, const pm_errors *right) {
    uint32_t i = 0;
    while (i < left->count && i < right->count && left->items[i].token == right->items[i].token &&
           left->items[i].offset == right->items[i].offset &&
           strcmp(pm_errors_message(left, i), pm_errors_message(right, i)) == 0) {
        i++;
    }
    return i == left->count && i == right->count ? NO_DIFFERENCE : i;
}

static inline uint32_t first_different_edit(const pm_edits *left, const pm_edits *right) {
    uint32_t i = 0;
    while (i < left->count && i < right->count && left->items[i].kind == right->items[i].kind &&
           left->items[i].token == right->items[i].token &&
           left->items[i].inserted == right->items[i].inserted) {
        i++;
    }
    return i == left->count && i == right->count ? NO_DIFFERENCE : i;
}

static inline uint32_t first_different_node(const pm_tree *left, const pm_tree *right) {
    uint32_t i = 0;
    while (i < left->count && i < right->count && left->nodes[i].symbol == right->nodes[i].symbol &&
           left->nodes[i].link == right->nodes[i].link) {
        i++;
    }
    return i == left->count && i == right->count ? NO_DIFFERENCE : i;
}

#endif
