/* Scanning by a table of the DFA. */
#ifndef PM_RUNTIME_SCAN_TABLE_H
#define PM_RUNTIME_SCAN_TABLE_H

#include "runtime/common/observe.h"
#include "runtime/scan/scan_run.h"

/* A row holds the state's action, a cell that leads nowhere, and then the next row for each class
 * of bytes. NUL has the column that leads nowhere, so the inner loop needs no test for the text's
 * end; for a NUL within the text, `nul_column` holds. */
enum {
    PM_SCAN_ACTION_COLUMN,
    PM_SCAN_STOP_COLUMN,
    PM_SCAN_FIRST_CLASS_COLUMN
};

typedef struct pm_scan_table {
    const uint16_t *columns;      /* per byte */
    const uint16_t *narrow_cells; /* one of these two */
    const uint32_t *wide_cells;
    uint32_t nul_column;
    pm_scan_row token_row;
    pm_scan_row text_start_row;
    const pm_scan_row *start_rows; /* with modes, in place of those two */
    uint32_t end_column;           /* for the end of the text; 0 if no pattern mentions it */
} pm_scan_table;

static inline uint32_t pm_scan_cell(const pm_scan_table *table, size_t row, size_t column) {
    return table->wide_cells != NULL ? (table->wide_cells + column)[row]
                                     : (table->narrow_cells + column)[row];
}

static inline pm_scan_row pm_scan_start_row(const pm_scan_run *run, const pm_scan_table *table,
                                            pm_offset at) {
    if (table->start_rows != NULL) {
        return table->start_rows[pm_scan_start_index(run, at)];
    }
    return at == 0 ? table->text_start_row : table->token_row;
}

/* As a pm_scan_stage, but it makes its own room, and its time stays linear however far its matches
 * look ahead. A faster loop that has read from `at` to `until` in vain hands that stretch over to
 * it, and so never reads a byte in vain twice. */
pm_offset pm_scan_carefully(pm_scan_run *run, const pm_scan_table *table, pm_offset at,
                            pm_offset until);

/* A pm_scan_stage, once inlined for constant rules and a constant table. */
static inline pm_offset pm_scan_by_table(pm_scan_run *run, const pm_scan_rules *rules,
                                         const pm_scan_table *table, pm_offset at,
                                         pm_offset until) {
    const unsigned char *text = run->text;
    pm_tokens tokens = run->scan->tokens;
    while (at < until) {
        size_t row = pm_scan_start_row(run, table, at);
        size_t stop = at;
        for (size_t next; (next = pm_scan_cell(table, row, table->columns[text[stop]])) != 0;
             stop++) {
            PM_OBSERVE_SCANNER(row, next);
            row = next;
        }
        const pm_offset end = (pm_offset)stop;
        const pm_scan_action_id action = pm_scan_cell(table, row, PM_SCAN_ACTION_COLUMN);
        const bool is_longest = action != PM_SCAN_NO_MATCH && text[end] != '\0';
        if (is_longest && action < rules->first_special) {
            const pm_offset start = rules->mode_count > 0 ? run->state.token_start : at;
            if (rules->mode_count > 0) {
                run->state.token_start = end;
            }
            /* Skipped text is written too, and then taken back, which saves a branch. */
            pm_scan_put(&tokens, (pm_token_kind)(action - PM_SCAN_FIRST_TOKEN), start, end - start);
            tokens.count -= action == PM_SCAN_SKIP;
            at = end;
            continue;
        }
        run->scan->tokens.count = tokens.count;
        if (is_longest && !pm_scan_needs_care(rules, action, end - at)) {
            at = pm_scan_act(run, action, at, end);
        } else {
            at = pm_scan_carefully(run, table, at, end);
        }
        tokens = run->scan->tokens;
    }
    run->scan->tokens.count = tokens.count;
    return at;
}

#endif
