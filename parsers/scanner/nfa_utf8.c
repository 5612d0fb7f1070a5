/* A set of code points as a tree of their UTF-8 bytes. A prefix of an encoding stands for a block
 * of code points; the tree branches further only where the set covers such a block in part. */
#include "runtime/common/utf8.h"
#include "scanner/nfa.h"

#define NOWHERE UINT32_MAX

enum {
    BITS_PER_TAIL_BYTE = 6,
    FIRST_TAIL_BYTE = 0x80,
    LAST_TAIL_BYTE = 0xBF
};

typedef struct encoding_length {
    uint32_t first_lead; /* the byte whose block starts at code point 0 */
    uint32_t tail_bytes;
    pm_char_range encodes;
} encoding_length;

/* Overlong forms and surrogates lie outside these ranges. */
static const encoding_length lengths[] = {
    {0xC0, 1, {0x80, 0x7FF}},
    {0xE0, 2, {0x800, 0xD7FF}},
    {0xE0, 2, {0xE000, 0xFFFF}},
    {0xF0, 3, {0x10000, PM_MAX_CODE_POINT}},
};

typedef struct encoder {
    pm_nfa *nfa;
    pm_char_set set;
    pm_char_range encodes;
    pm_nfa_state_id any_tail[PM_UTF8_MAX_BYTES]; /* takes so many tail bytes, whichever they are */
} encoder;

/* The first range that ends at or after the code point, or NULL. */
static const pm_char_range *range_from(pm_char_set set, uint32_t code_point) {
    uint32_t low = 0;
    for (uint32_t high = set.count; low < high;) {
        const uint32_t middle = (low + high) / 2;
        if (set.ranges[middle].last < code_point) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < set.count ? &set.ranges[low] : NULL;
}

static void add_edge(pm_nfa *nfa, pm_nfa_state_id from, pm_nfa_edge edge) {
    pm_nfa_state *state = &nfa->states.items[from];
    if (state->edges.count > 0) {
        pm_nfa_edge *latest = &state->edges.items[state->edges.count - 1];
        if (latest->target == edge.target && latest->last + 1 == edge.first) {
            latest->last = edge.last;
            return;
        }
    }
    PM_PUSH(nfa->pool, &state->edges, edge);
}

static pm_nfa_state_id any_tail(encoder *self, uint32_t bytes) {
    if (bytes > 0 && self->any_tail[bytes] == NOWHERE) {
        const pm_nfa_edge edge = {FIRST_TAIL_BYTE, LAST_TAIL_BYTE, any_tail(self, bytes - 1)};
        self->any_tail[bytes] = pm_nfa_add_state(self->nfa);
        add_edge(self->nfa, self->any_tail[bytes], edge);
    }
    return self->any_tail[bytes];
}

/* Adds the edge for a byte that leaves `tail_bytes` to read, within the block from `first` on. */
static void add_block(encoder *self, pm_nfa_state_id from, uint32_t byte, uint32_t first,
                      uint32_t tail_bytes) {
    const uint32_t last = first + (1U << BITS_PER_TAIL_BYTE * tail_bytes) - 1;
    const pm_char_range valid = {PM_MAX(first, self->encodes.first),
                                 PM_MIN(last, self->encodes.last)};
    const pm_char_range *range = range_from(self->set, valid.first);
    if (valid.first > valid.last || range == NULL || range->first > valid.last) {
        return;
    }
    if (tail_bytes == 0 ||
        (PM_MAX(range->first, valid.first) == first && PM_MIN(range->last, valid.last) == last)) {
        add_edge(self->nfa, from, (pm_nfa_edge){byte, byte, any_tail(self, tail_bytes)});
        return;
    }
    const pm_nfa_state_id branch = pm_nfa_add_state(self->nfa);
    add_edge(self->nfa, from, (pm_nfa_edge){byte, byte, branch});
    for (uint32_t tail = FIRST_TAIL_BYTE; tail <= LAST_TAIL_BYTE; tail++) {
        const uint32_t offset = (tail - FIRST_TAIL_BYTE) << BITS_PER_TAIL_BYTE * (tail_bytes - 1);
        add_block(self, branch, tail, first + offset, tail_bytes - 1);
    }
}

pm_nfa_state_id pm_nfa_add_set(pm_nfa *self, pm_char_set set, pm_nfa_state_id next) {
    const pm_nfa_state_id state = pm_nfa_add_state(self);
    for (uint32_t i = 0; i < set.count && set.ranges[i].first < 0x80; i++) {
        add_edge(self, state,
                 (pm_nfa_edge){set.ranges[i].first, PM_MIN(set.ranges[i].last, 0x7F), next});
    }
    if (range_from(set, 0x80) == NULL) {
        return state;
    }
    encoder tree = {.nfa = self, .set = set, .any_tail = {next, NOWHERE, NOWHERE, NOWHERE}};
    for (size_t i = 0; i < PM_COUNT_OF(lengths); i++) {
        const uint32_t shift = BITS_PER_TAIL_BYTE * lengths[i].tail_bytes;
        tree.encodes = lengths[i].encodes;
        for (uint32_t block = tree.encodes.first >> shift; block <= tree.encodes.last >> shift;
             block++) {
            add_block(&tree, state, lengths[i].first_lead + block, block << shift,
                      lengths[i].tail_bytes);
        }
    }
    return state;
}
