/* Comparing two scans or two trees. The fuzz targets include this too, so it stands alone. */
#ifndef HARNESS_SESSION_EQUALITY_H
#define HARNESS_SESSION_EQUALITY_H

#include "parsemark/backend.h"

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

static inline uint32_t first_different_error(const pm_errors *left, const pm_errors *right) {
    uint32_t i = 0;
    while (i < left->count && i < right->count && left->items[i].token == right->items[i].token &&
           left->items[i].offset == right->items[i].offset &&
           strcmp(pm_errors_message(left, i), pm_errors_message(right, i)) == 0) {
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
