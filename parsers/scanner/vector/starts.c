/* Chooses the start states in which the kernel runs. The plan is made for one of them, that of the
 * mode with the most kinds of tokens. Others often differ from it in a few first bytes only: an
 * inclusive start condition in its closing bracket, or a line's start in `#`. With those bytes left
 * to the direct scanner, the same plan serves them too. */
#include "scanner/vector/plan.h"

enum {
    MAX_FORFEITED_OPERATORS = 4
};

static uint32_t count_kinds_from(pm_pool *pool, const pm_scanner_work *work,
                                 pm_dfa_state_id start) {
    const pm_dfa *dfa = &work->dfa;
    const pm_bitset seen = pm_bitset_new(pool, dfa->state_count);
    const pm_bitset kinds = pm_bitset_new(pool, work->first_special);
    pm_index_list states = {0};
    uint32_t count = 0;
    PM_PUSH(pool, &states, start);
    for (uint32_t i = 0; i < states.count; i++) {
        const pm_scan_action_id action = dfa->actions[states.items[i]];
        if (action >= PM_SCAN_FIRST_TOKEN && action < work->first_special &&
            !pm_bitset_has(kinds, action)) {
            pm_bitset_add(kinds, action);
            count++;
        }
        for (uint32_t c = 0; c < dfa->class_count; c++) {
            const pm_dfa_state_id target = pm_dfa_row(dfa, states.items[i])[c];
            if (!pm_bitset_has(seen, target)) {
                pm_bitset_add(seen, target);
                PM_PUSH(pool, &states, target);
            }
        }
    }
    return count;
}

pm_mode_id pm_vector_main_mode(pm_pool *pool, const pm_scanner_work *work) {
    pm_mode_id best = PM_INITIAL_MODE;
    uint32_t most = 0;
    for (pm_mode_id mode = 0; work->has_modes && mode < pm_scanner_mode_count(work); mode++) {
        pm_pool *scratch = pm_pool_child(pool);
        const uint32_t count =
            count_kinds_from(scratch, work, pm_scanner_start(work, mode, PM_SCAN_WITHIN_LINE));
        pm_pool_delete(scratch);
        if (count > most) {
            most = count;
            best = mode;
        }
    }
    return best;
}

/* Adds the first bytes in which the two states differ, unless that costs too much. */
static bool try_to_serve(const pm_scanner_work *work, pm_dfa_state_id planned,
                         pm_dfa_state_id other, pm_byte_set essential, pm_byte_set *forfeited) {
    const pm_dfa *dfa = &work->dfa;
    pm_byte_set bytes = *forfeited;
    uint32_t operators = 0;
    for (uint32_t byte = 0; byte < PM_ASCII_COUNT; byte++) {
        const pm_dfa_state_id target = pm_dfa_step(dfa, planned, byte);
        if (target != pm_dfa_step(dfa, other, byte)) {
            pm_byte_set_add(&bytes, byte);
        }
        operators += pm_byte_set_has(bytes, byte) && target != PM_DFA_DEAD &&
                     dfa->actions[target] < work->first_special;
    }
    if (operators > MAX_FORFEITED_OPERATORS ||
        pm_byte_set_count(pm_byte_set_intersection(bytes, essential)) > 0) {
        return false;
    }
    *forfeited = bytes;
    return true;
}

pm_vector_starts pm_vector_choose_starts(pm_pool *pool, const pm_scanner_work *work,
                                         pm_mode_id main_mode, pm_byte_set essential) {
    const pm_dfa_state_id planned = pm_scanner_start(work, main_mode, PM_SCAN_WITHIN_LINE);
    pm_vector_starts self = {.serves = PM_NEW_ARRAY(pool, uint32_t, work->start_count)};
    self.stops_at_lines =
        !try_to_serve(work, planned, pm_scanner_start(work, main_mode, PM_SCAN_AT_LINE_START),
                      essential, &self.forfeited);
    for (pm_mode_id mode = 0; mode < pm_scanner_mode_count(work); mode++) {
        uint32_t *serves = self.serves + mode * PM_SCAN_ANCHOR_COUNT;
        pm_byte_set forfeited = self.forfeited;
        if (!try_to_serve(work, planned, pm_scanner_start(work, mode, PM_SCAN_WITHIN_LINE),
                          essential, &forfeited)) {
            continue;
        }
        serves[PM_SCAN_AT_LINE_START] =
            try_to_serve(work, planned, pm_scanner_start(work, mode, PM_SCAN_AT_LINE_START),
                         essential, &forfeited);
        if (serves[PM_SCAN_AT_LINE_START] || self.stops_at_lines) {
            serves[PM_SCAN_WITHIN_LINE] = true;
            self.forfeited = forfeited;
        }
    }
    return self;
}
