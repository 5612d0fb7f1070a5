/* A shortest script of insertions, deletions and replacements between two runs of token kinds, by
 * the diagonal method (Ukkonen, "Algorithms for approximate string matching", 1985). reach[d][k] is
 * how many broken tokens can be passed with d edits while the fixed file is k tokens further on, so
 * the work is O(length * edits). The script is traced back from the last row. */
#include "harness/recovery/token_diff.h"

#include <assert.h>

typedef struct kind_run {
    const pm_token_kind *kinds;
    int64_t count;
} kind_run;

typedef struct diffing {
    kind_run broken;
    kind_run fixed;
    int64_t *reach[DIFF_MOST_EDITS + 1]; /* row d is indexed from -d to d */
} diffing;

typedef struct edit_step {
    int64_t diagonal; /* that it comes from */
    int64_t from;     /* broken tokens passed before it; -1 if there is no such edit */
    int64_t to;       /* and after it */
} edit_step;

/* The edit that gets furthest on a diagonal. */
static edit_step best_step(const diffing *self, int64_t edits, int64_t diagonal) {
    static const int64_t origins[] = {-1, 1, 0}; /* an insertion, a deletion, a replacement */
    edit_step best = {0, -1, -1};
    for (size_t i = 0; i < PM_COUNT_OF(origins); i++) {
        const int64_t origin = diagonal + origins[i];
        if (origin <= -edits || origin >= edits) {
            continue;
        }
        const int64_t from = self->reach[edits - 1][origin];
        const int64_t to = from + (origins[i] >= 0);
        if (from >= 0 && to > best.to && to <= self->broken.count &&
            to + diagonal <= self->fixed.count) {
            best = (edit_step){origin, from, to};
        }
    }
    return best;
}

static int64_t past_equal_tokens(const diffing *self, int64_t at, int64_t diagonal) {
    while (at >= 0 && at < self->broken.count && at + diagonal < self->fixed.count &&
           self->broken.kinds[at] == self->fixed.kinds[at + diagonal]) {
        at++;
    }
    return at;
}

/* -1 past the limit. */
static int64_t count_edits(pm_pool *pool, diffing *self) {
    const int64_t last_diagonal = self->fixed.count - self->broken.count;
    for (int64_t edits = 0; edits <= DIFF_MOST_EDITS; edits++) {
        int64_t *row = PM_NEW_ARRAY(pool, int64_t, (size_t)(2 * edits + 1)) + edits;
        self->reach[edits] = row;
        for (int64_t diagonal = -edits; diagonal <= edits; diagonal++) {
            const int64_t start = edits == 0 ? 0 : best_step(self, edits, diagonal).to;
            row[diagonal] = past_equal_tokens(self, start, diagonal);
            if (diagonal == last_diagonal && row[diagonal] == self->broken.count) {
                return edits;
            }
        }
    }
    return -1;
}

static token_range range_of(int64_t first, int64_t end) {
    return (token_range){(pm_token_index)first, (pm_token_index)end};
}

static void add_change(pm_pool *pool, change_list *changes, token_change next) {
    token_change *last = changes->count > 0 ? &changes->items[changes->count - 1] : NULL;
    if (last != NULL && next.broken.first - last->broken.end < DIFF_LEAST_GAP) {
        last->broken.end = next.broken.end;
        last->fixed.end = next.fixed.end;
    } else {
        PM_PUSH(pool, changes, next);
    }
}

static void trace_changes(pm_pool *pool, const diffing *self, int64_t edits, change_list *changes) {
    token_change *steps = PM_NEW_ARRAY(pool, token_change, (size_t)edits);
    int64_t diagonal = self->fixed.count - self->broken.count;
    for (int64_t i = edits; i > 0; i--) {
        const edit_step step = best_step(self, i, diagonal);
        assert(step.from >= 0);
        steps[i - 1] = (token_change){range_of(step.from, step.to),
                                      range_of(step.from + step.diagonal, step.to + diagonal)};
        diagonal = step.diagonal;
    }
    assert(diagonal == 0);
    for (int64_t i = 0; i < edits; i++) {
        add_change(pool, changes, steps[i]);
    }
}

bool token_diff(pm_pool *pool, file_pair *pair) {
    diffing self = {.broken = {pair->broken.scan->tokens.kinds, file_end(&pair->broken)},
                    .fixed = {pair->fixed.scan->tokens.kinds, file_end(&pair->fixed)}};
    pair->changes = (change_list){0};
    /* With the common ends set aside, one long insertion is not scattered over chance matches. */
    const int64_t common_start = past_equal_tokens(&self, 0, 0);
    while (PM_MIN(self.broken.count, self.fixed.count) > common_start &&
           self.broken.kinds[self.broken.count - 1] == self.fixed.kinds[self.fixed.count - 1]) {
        self.broken.count--;
        self.fixed.count--;
    }
    if (PM_MIN(self.broken.count, self.fixed.count) == common_start) {
        if (self.broken.count != self.fixed.count) {
            add_change(pool, &pair->changes,
                       (token_change){range_of(common_start, self.broken.count),
                                      range_of(common_start, self.fixed.count)});
        }
        return true;
    }
    const int64_t edits = count_edits(pool, &self);
    if (edits >= 0) {
        trace_changes(pool, &self, edits, &pair->changes);
    }
    return edits >= 0;
}

token_change change_widened(const file_pair *pair, uint32_t index) {
    const token_change *changes = pair->changes.items;
    const token_change change = changes[index];
    const bool is_insertion = range_size(change.broken) == 0;
    if (!is_insertion && range_size(change.fixed) > 0) {
        return change;
    }
    const pm_token_kind *kinds = (is_insertion ? &pair->fixed : &pair->broken)->scan->tokens.kinds;
    const token_range run = is_insertion ? change.fixed : change.broken;
    const pm_token_index floor = index == 0 ? 0 : changes[index - 1].broken.end;
    const pm_token_index ceiling = index + 1 == pair->changes.count
                                       ? file_end(&pair->broken)
                                       : changes[index + 1].broken.first;
    uint32_t left = 0;
    uint32_t right = 0;
    while (change.broken.first - left > floor &&
           kinds[run.first - left - 1] == kinds[run.end - left - 1]) {
        left++;
    }
    while (change.broken.end + right < ceiling &&
           kinds[run.first + right] == kinds[run.end + right]) {
        right++;
    }
    return (token_change){{change.broken.first - left, change.broken.end + right},
                          {change.fixed.first - left, change.fixed.end + right}};
}
