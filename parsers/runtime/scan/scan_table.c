/* Longest matches in linear time, after Reps ("Maximal-munch" tokenization in linear time, 1998).
 *
 * Two walks of the DFA that are in the same state at the same place have the same future. So at
 * evenly spaced checkpoints a walk notes its state, and later the best match that lay ahead; the
 * next walk to get there in that state takes the note and stops. */
#include "runtime/scan/scan_table.h"

#include "runtime/scan/scan_modes.h"

enum {
    CLOSEST_SPACING_BITS = 5,
    WIDEST_SPACING_BITS = 30,
    TEXT_BYTES_PER_ENTRY = 16, /* with more entries than this allows, checkpoints are thinned out */
    SPARE_ENTRIES = 1024
};

typedef struct match {
    pm_scan_action_id action;
    pm_offset end;
    pm_offset reach; /* the end of its context, where that is matched separately */
} match;

typedef struct pm_scan_memo_entry {
    pm_scan_row row;
    uint32_t same_checkpoint; /* the entry before it, or 0 */
    uint32_t same_walk;       /* likewise */
    match ahead; /* while the walk lasts, the best match since the previous checkpoint instead */
} entry;

static match better(match earlier, match later) {
    return later.action != PM_SCAN_NO_MATCH && later.reach >= earlier.reach ? later : earlier;
}

static uint32_t spacing_bits(const pm_scan_memo *memo) {
    return CLOSEST_SPACING_BITS + memo->thinnings;
}

static uint32_t recall(const pm_scan_memo *memo, pm_offset at, pm_scan_row row) {
    uint32_t index = memo->latest == NULL ? 0 : memo->latest[at >> spacing_bits(memo)];
    while (index != 0 && memo->entries[index].row != row) {
        index = memo->entries[index].same_checkpoint;
    }
    return index;
}

/* The new entry's index, or 0 if memory ran out. */
static uint32_t note(pm_scan_run *run, pm_offset at, entry noted) {
    pm_scan_memo *memo = &run->memo;
    if (memo->latest == NULL) {
        const size_t size = ((size_t)(run->length >> spacing_bits(memo)) + 1) * sizeof(uint32_t);
        memo->latest = pm_resize(&run->scan->allocator, NULL, size);
        if (memo->latest == NULL) {
            return 0;
        }
        memset(memo->latest, 0, size);
        memo->count = 1;
    }
    entry *entries = pm_reserve(&run->scan->allocator, memo->entries, &memo->capacity,
                                (size_t)memo->count + 1, sizeof(entry));
    if (entries == NULL) {
        return 0;
    }
    uint32_t *latest = &memo->latest[at >> spacing_bits(memo)];
    noted.same_checkpoint = *latest;
    memo->entries = entries;
    entries[memo->count] = noted;
    *latest = memo->count;
    return memo->count++;
}

static void thin_out_if_crowded(pm_scan_run *run) {
    pm_scan_memo *memo = &run->memo;
    if (memo->count > run->length / TEXT_BYTES_PER_ENTRY + SPARE_ENTRIES) {
        pm_resize(&run->scan->allocator, memo->latest, 0);
        memo->latest = NULL;
        memo->count = 0;
        memo->thinnings += spacing_bits(memo) < WIDEST_SPACING_BITS;
    }
}

static pm_scan_row step(const pm_scan_table *table, pm_scan_row row, unsigned char byte) {
    return pm_scan_cell(table, row, byte == 0 ? table->nul_column : table->columns[byte]);
}

static match walk(pm_scan_run *run, const pm_scan_table *table, pm_scan_row row, pm_offset start);

/* The match that ends in this state. A pattern's end counts only as far as its context goes. */
static inline match match_in(pm_scan_run *run, const pm_scan_table *table, pm_scan_row row,
                             pm_offset at) {
    const pm_scan_action_id action = pm_scan_cell(table, row, PM_SCAN_ACTION_COLUMN);
    const pm_scan_special *special = pm_scan_special_of(run->rules, action);
    if (special == NULL || special->context_row == 0) {
        return (match){action, at, at};
    }
    const match context = walk(run, table, special->context_row, at);
    return (match){context.action == PM_SCAN_NO_MATCH ? PM_SCAN_NO_MATCH : action, at, context.end};
}

/* The match that reaches furthest, and of those the longest. */
static match walk(pm_scan_run *run, const pm_scan_table *table, pm_scan_row row, pm_offset start) {
    pm_scan_memo *memo = &run->memo;
    const uint32_t spacing = 1U << spacing_bits(memo);
    match best = {PM_SCAN_NO_MATCH, 0, 0}; /* since the latest checkpoint */
    uint32_t noted = 0;
    for (pm_offset at = start; row != 0 && !run->out_of_memory; at++) {
        /* Most walks are short, and should leave no entries. */
        if ((at & (spacing - 1)) == 0 && at - start >= spacing / 2) {
            const uint32_t known = recall(memo, at, row);
            if (known != 0) {
                best = better(best, memo->entries[known].ahead);
                break;
            }
            noted = note(run, at, (entry){.row = row, .same_walk = noted, .ahead = best});
            run->out_of_memory = noted == 0;
            best = (match){PM_SCAN_NO_MATCH, 0, 0};
        }
        best = better(best, match_in(run, table, row, at));
        if (at == run->length) {
            if (table->end_column != 0) {
                row = pm_scan_cell(table, row, table->end_column);
                best = better(best, match_in(run, table, row, at));
            }
            break;
        }
        row = step(table, row, run->text[at]);
    }
    for (; noted != 0; noted = memo->entries[noted].same_walk) {
        const match before = memo->entries[noted].ahead;
        memo->entries[noted].ahead = best;
        best = better(before, best);
    }
    return best;
}

/* The end of the longest match from `start` that stops by `limit`. The memo cannot serve. */
static pm_offset walk_within(const pm_scan_run *run, const pm_scan_table *table, pm_scan_row row,
                             pm_offset start, pm_offset limit) {
    pm_offset end = start;
    for (pm_offset at = start; at < limit && row != 0; at++) {
        row = step(table, row, run->text[at]);
        end = pm_scan_cell(table, row, PM_SCAN_ACTION_COLUMN) != PM_SCAN_NO_MATCH ? at + 1 : end;
    }
    return end;
}

pm_offset pm_scan_carefully(pm_scan_run *run, const pm_scan_table *table, pm_offset at,
                            pm_offset until) {
    do {
        thin_out_if_crowded(run);
        const match found = walk(run, table, pm_scan_start_row(run, table, at), at);
        const pm_scan_special *special = pm_scan_special_of(run->rules, found.action);
        pm_offset end = found.end;
        if (special != NULL && special->pattern_row != 0) {
            end = walk(run, table, special->pattern_row, at).end;
            if (special->splits_greedily && end > found.end) {
                end = walk_within(run, table, special->pattern_row, at, found.end);
                if (!pm_scan_may_reread(run, found.end - end)) {
                    return pm_scan_give_up(run, at);
                }
            }
        }
        at = run->out_of_memory ? run->length : pm_scan_act(run, found.action, at, end);
    } while (at < until);
    return at;
}
