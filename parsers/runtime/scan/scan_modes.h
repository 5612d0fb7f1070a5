/* What a match does to the scanner's own state, for scan_run.c: its commands on the modes, the text
 * that it gives back, and the checks that keep a scan finite and linear in spite of both. */
#ifndef PM_RUNTIME_SCAN_MODES_H
#define PM_RUNTIME_SCAN_MODES_H

#include "runtime/scan/scan_run.h"

enum {
    PM_SCAN_MAX_MODE_DEPTH = 1 << 24,
    PM_SCAN_SPARE_STALLS = 16,
    PM_SCAN_REREADS = 8, /* times the text's length */
    PM_SCAN_SPARE_REREAD_BYTES = 4096
};

/* What a match's commands came to. */
typedef struct pm_scan_outcome {
    const pm_scan_special *special; /* the match's own, or the one for an empty stack */
    const char *fault;              /* or NULL */
    bool sets_line_start;
    bool is_line_start;
} pm_scan_outcome;

static inline void pm_scan_push_mode(pm_scan_run *run, pm_scan_outcome *outcome) {
    pm_scan_state *state = &run->state;
    if (state->depth == PM_SCAN_MAX_MODE_DEPTH) {
        outcome->fault = "the scanner's modes are nested too deeply";
        state->has_ended = true;
        return;
    }
    pm_scan_mode_id *stack = pm_reserve(&run->scan->allocator, state->stack, &state->capacity,
                                        (size_t)state->depth + 1, sizeof *stack);
    if (stack == NULL) {
        run->out_of_memory = true;
        return;
    }
    state->stack = stack;
    stack[state->depth++] = state->mode;
}

static inline void pm_scan_obey(pm_scan_run *run, pm_scan_command command,
                                pm_scan_outcome *outcome) {
    pm_scan_state *state = &run->state;
    switch (command.verb) {
    case PM_SCAN_BEGIN:
        state->mode = command.mode;
        break;
    case PM_SCAN_PUSH:
        pm_scan_push_mode(run, outcome);
        state->mode = command.mode;
        break;
    case PM_SCAN_PUSH_CURRENT:
        pm_scan_push_mode(run, outcome);
        break;
    case PM_SCAN_POP:
        if (state->depth == 0) {
            outcome->fault = "nothing is open that this could close";
        } else {
            state->mode = state->stack[--state->depth];
        }
        break;
    case PM_SCAN_DROP:
        state->depth -= state->depth > 0;
        break;
    case PM_SCAN_CLEAR:
        state->depth = 0;
        break;
    case PM_SCAN_SET_LINE_START:
        outcome->sets_line_start = true;
        outcome->is_line_start = command.mode != 0;
        break;
    }
}

static inline pm_scan_outcome pm_scan_obey_all(pm_scan_run *run, const pm_scan_special *special) {
    pm_scan_outcome outcome = {.special = special};
    for (uint32_t i = 0;;) {
        special = outcome.special;
        if (special->if_stack_empty != PM_SCAN_NO_MATCH && i == special->commands_before_test &&
            run->state.depth == 0) {
            outcome.special = pm_scan_special_of(run->rules, special->if_stack_empty);
            i = 0;
        } else if (i < special->command_count) {
            pm_scan_obey(run, special->commands[i++], &outcome);
        } else {
            return outcome;
        }
    }
}

/* Where the next match starts, once the one from `start` to `end` has given back what it should. */
static inline pm_offset pm_scan_give_back(pm_scan_run *run, pm_scan_outcome outcome,
                                          pm_offset start, pm_offset end) {
    pm_scan_state *state = &run->state;
    const pm_scan_keep keep = outcome.special->keep;
    const pm_offset from = keep == PM_SCAN_KEEP_FIRST_OF_WHOLE ? state->token_start : start;
    const uint32_t count =
        outcome.special->keep_count < end - from ? outcome.special->keep_count : end - from;
    const pm_offset next = keep == PM_SCAN_KEEP_ALL       ? end
                           : keep == PM_SCAN_KEEP_ALL_BUT ? end - count
                                                          : from + count;
    state->is_line_start = outcome.sets_line_start    ? outcome.is_line_start
                           : end > state->token_start ? run->text[end - 1] == '\n'
                                                      : pm_scan_is_line_start(run, end);
    state->line_start_known_at = next;
    return next;
}

/* Counts bytes that are read again, and that the memo of scan_table.c cannot spare. False once
 * they are out of proportion to the text. */
static inline bool pm_scan_may_reread(pm_scan_run *run, uint32_t bytes) {
    run->state.reread += bytes;
    return run->state.reread <=
           (uint64_t)run->length * PM_SCAN_REREADS + PM_SCAN_SPARE_REREAD_BYTES;
}

/* False if the scan goes round in circles. A match that takes nothing is a stall. More stalls in a
 * row than the modes allow for must repeat themselves, unless they are emptying the stack. */
static inline bool pm_scan_gets_on(pm_scan_run *run, pm_offset start, pm_offset next) {
    pm_scan_state *state = &run->state;
    if (next != start) {
        state->stalls = 0;
        return next > start || pm_scan_may_reread(run, start - next);
    }
    if (state->stalls == 0 || state->stalled_at != start || state->depth < state->least_depth) {
        state->stalls = 0;
        state->stalled_at = start;
        state->least_depth = state->depth;
    }
    return ++state->stalls <= 2 * run->rules->mode_count + PM_SCAN_SPARE_STALLS;
}

#endif
