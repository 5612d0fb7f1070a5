/* The vector scanner: a kernel takes turns with the direct scanner. */
#ifndef PM_RUNTIME_SCAN_VECTOR_H
#define PM_RUNTIME_SCAN_VECTOR_H

#include "runtime/scan/scan_instructions.h"
#include "runtime/scan/scan_plan.h"

#if PM_SCAN_X86
#include "runtime/scan/scan_avx512.h"
#endif

/* Passes over some or all of the set's bytes from `at` on. */
static inline const unsigned char *pm_scan_skip(const pm_scan_run *run, const unsigned char *at,
                                                const pm_scan_set *set) {
#if PM_SCAN_X86
    if (run->scan->used != PM_INSTRUCTIONS_PORTABLE) {
        return pm_avx2_skip(at, run->text + run->length, set);
    }
#endif
    (void)run;
    (void)set;
    return at;
}

#if PM_SCAN_X86

/* Scans blocks that start before `until`, and stops early at the start of a lexeme that falls back.
 */
typedef pm_offset pm_scan_kernel(pm_scan_run *run, pm_offset at, pm_offset until);

enum {
    /* A kernel that gets stuck after fewer of both has wasted its time. */
    PM_SCAN_WORTHWHILE_TOKENS = 2,
    PM_SCAN_WORTHWHILE_BYTES = 24,
    PM_SCAN_PATIENCE = 3,         /* such turns in a row */
    PM_SCAN_MAX_TURNS = 16,       /* that are counted */
    PM_SCAN_MATCHES_PER_TURN = 16 /* so many in which the kernel cannot begin count as one */
};

/* Where the direct scanner should stop. It takes one token, unless the kernel keeps getting stuck:
 * then ever longer stretches, so that text full of fallbacks is hardly slower than without a
 * kernel.
 */
static inline pm_offset pm_scan_end_of_turn(pm_offset at, pm_offset until, uint32_t wasted_turns) {
    const uint64_t bytes = wasted_turns < PM_SCAN_PATIENCE
                               ? 1
                               : (uint64_t)PM_SCAN_BLOCK_BYTES << (wasted_turns - PM_SCAN_PATIENCE);
    return bytes < until - at ? at + (uint32_t)bytes : until;
}

/* Lets the direct scanner go on until the kernel may begin: in a mode that the plan serves, and
 * between two tokens. */
static inline pm_offset pm_scan_until_served(const pm_scan_plan *plan, pm_scan_stage *direct,
                                             pm_scan_run *run, pm_offset at, pm_offset until) {
    for (uint32_t matches = 0; at < until && (run->state.token_start != at ||
                                              !plan->serves[pm_scan_start_index(run, at)]);) {
        at = direct(run, at, pm_scan_end_of_turn(at, until, matches / PM_SCAN_MATCHES_PER_TURN));
        matches += matches < PM_SCAN_MAX_TURNS * PM_SCAN_MATCHES_PER_TURN;
    }
    return at;
}

/* A pm_scan_stage, given its first four arguments. */
static inline pm_offset pm_scan_in_turns(const pm_scan_plan *plan, pm_instruction_set set,
                                         pm_scan_kernel *kernel, pm_scan_stage *direct,
                                         pm_scan_run *run, pm_offset at, pm_offset until) {
    run->scan->used = set;
    run->find = pm_avx2_find;
    if (run->length - at <= PM_SCAN_BLOCK_REACH) {
        return direct(run, at, until);
    }
    if (at == 0 && plan->has_text_start_rules) {
        return direct(run, 0, 1);
    }
    if (until > run->length - PM_SCAN_BLOCK_REACH) {
        until = run->length - PM_SCAN_BLOCK_REACH;
    }
    for (uint32_t wasted_turns = 0; at < until;) {
        if (plan->serves != NULL) {
            at = pm_scan_until_served(plan, direct, run, at, until);
            if (at >= until) {
                break;
            }
        }
        const uint32_t count_before = run->scan->tokens.count;
        const pm_offset before = at;
        at = kernel(run, at, until);
        if (plan->serves != NULL) {
            run->state.token_start = at;
        }
        if (at < until) {
            const bool was_wasted =
                (run->scan->tokens.count - count_before < PM_SCAN_WORTHWHILE_TOKENS) &
                (at - before < PM_SCAN_WORTHWHILE_BYTES);
            wasted_turns = was_wasted ? wasted_turns + (wasted_turns < PM_SCAN_MAX_TURNS) : 0;
            at = direct(run, at, pm_scan_end_of_turn(at, until, wasted_turns));
        }
    }
    return at;
}

#endif

#endif
