/* Counts the nodes that two trees have in common, as PARSEVAL counts labelled brackets (Black and
 * others, 1991). Each node becomes its symbol and the landmarks that it spans. Postorder leaves
 * both lists sorted by their spans' ends, so one merge finds the matches. */
#include "harness/recovery/tree_similarity.h"

#include "harness/recovery/token_diff.h"

typedef struct span {
    uint32_t end;
    uint32_t start;
    pm_symbol_id symbol;
} span;

/* Turns flags, set on the tokens that are no landmarks, into counts. */
static void count_landmarks(uint32_t *tokens, uint32_t count) {
    uint32_t passed = 0;
    for (uint32_t i = 0; i < count; i++) {
        const bool is_landmark = tokens[i] == 0;
        tokens[i] = passed;
        passed += is_landmark;
    }
}

static void flag_range(uint32_t *tokens, token_range range) {
    for (pm_token_index token = range.first; token < range.end; token++) {
        tokens[token] = 1;
    }
}

landmarks landmarks_of(pm_pool *pool, const file_pair *pair) {
    const uint32_t broken_count = file_end(&pair->broken) + 2;
    const uint32_t fixed_count = file_end(&pair->fixed) + 2;
    uint32_t *in_broken = PM_NEW_ARRAY(pool, uint32_t, broken_count);
    uint32_t *in_fixed = PM_NEW_ARRAY(pool, uint32_t, fixed_count);
    for (uint32_t i = 0; i < pair->changes.count; i++) {
        const token_change change = change_widened(pair, i);
        flag_range(in_broken, change.broken);
        flag_range(in_fixed, change.fixed);
    }
    count_landmarks(in_broken, broken_count);
    count_landmarks(in_fixed, fixed_count);
    return (landmarks){in_broken, in_fixed};
}

/* In postorder, so their ends never fall. An inserted leaf stands behind the leaf before it. */
static span *spans_of(pm_pool *pool, uint32_t terminal_count, const uint32_t *marks,
                      const pm_tree *tree) {
    span *spans = pm_pool_resize(pool, NULL, tree->count, sizeof(span));
    uint32_t reached = 0;
    for (pm_node_index i = 0; i < tree->count; i++) {
        const pm_node node = tree->nodes[i];
        uint32_t start = reached;
        if (node.symbol >= terminal_count) {
            start = node.link < i ? spans[node.link].start : reached;
        } else if (node.link != PM_NO_TOKEN) {
            start = marks[node.link];
            reached = PM_MAX(reached, marks[node.link + 1]);
        }
        spans[i] = (span){reached, start, node.symbol};
    }
    return spans;
}

static int compare_spans(const void *left, const void *right) {
    const span *a = left;
    const span *b = right;
    if (a->end != b->end) {
        return a->end < b->end ? -1 : 1;
    }
    if (a->start != b->start) {
        return a->start < b->start ? -1 : 1;
    }
    return (a->symbol > b->symbol) - (a->symbol < b->symbol);
}

/* Sorts the spans at the front that end at `end`. */
static void sort_group(span *first, const span *last, uint32_t end) {
    span *stop = first;
    while (stop < last && stop->end == end) {
        stop++;
    }
    qsort(first, (size_t)(stop - first), sizeof(span), compare_spans);
}

static bool have_one_shape(uint32_t terminal_count, const pm_tree *left, const pm_tree *right) {
    for (pm_node_index i = 0; i < left->count && left->count == right->count; i++) {
        const pm_node a = left->nodes[i];
        const pm_node b = right->nodes[i];
        if (a.symbol != b.symbol || (a.symbol >= terminal_count && a.link != b.link)) {
            return false;
        }
    }
    return left->count == right->count;
}

uint32_t trees_match(pm_pool *pool, uint32_t terminal_count, const landmarks *marks,
                     const pm_tree *recovered, const pm_tree *original) {
    if (recovered->count == 0 || have_one_shape(terminal_count, recovered, original)) {
        return recovered->count;
    }
    span *left = spans_of(pool, terminal_count, marks->in_broken, recovered);
    span *right = spans_of(pool, terminal_count, marks->in_fixed, original);
    const span *const left_last = left + recovered->count;
    const span *const right_last = right + original->count;
    uint32_t matches = 0;
    /* Nearly all spans pair off as they come; only a group with a difference is sorted. */
    uint32_t sorted_end = UINT32_MAX;
    while (left < left_last && right < right_last) {
        const int order = compare_spans(left, right);
        if (order != 0 && left->end == right->end && left->end != sorted_end) {
            sorted_end = left->end;
            sort_group(left, left_last, sorted_end);
            sort_group(right, right_last, sorted_end);
        } else {
            matches += order == 0;
            left += order <= 0;
            right += order >= 0;
        }
    }
    return matches;
}
