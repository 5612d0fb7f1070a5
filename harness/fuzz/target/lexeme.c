/* Random walks through the scanner's automaton. A step chooses among the states that can follow,
 * and only then among the bytes that lead there. So the one backslash that begins an escape is as
 * likely as all the plain characters of a string together. */
#include "lexeme.h"

enum {
    BYTE_COUNT = 256
};

static const uint32_t *row_of(lexeme_state state) {
    return fuzz_automaton.next + (size_t)state * fuzz_automaton.class_count;
}

lexeme_state lexeme_after(lexeme_state state, const char *text, size_t length) {
    for (size_t i = 0; i < length && state != LEXEME_DEAD; i++) {
        state = row_of(state)[fuzz_automaton.class_of[(unsigned char)text[i]]];
    }
    return state;
}

lexeme_state lexeme_start(const char *text, size_t length) {
    for (uint32_t i = 0; i < fuzz_automaton.start_count; i++) {
        if (lexeme_after(fuzz_automaton.starts[i], text, length) != LEXEME_DEAD) {
            return fuzz_automaton.starts[i];
        }
    }
    return LEXEME_DEAD;
}

pm_token_kind lexeme_kind(lexeme_state state) {
    return state != LEXEME_DEAD ? (pm_token_kind)fuzz_automaton.kinds[state] : 0;
}

static uint64_t lot_of(uint64_t salt, uint32_t number) {
    return pm_random_next(&(pm_random){salt + number}) | 1;
}

/* Draws the next state, then one of its classes and then a byte. `distance` admits only states that
 * are nearer than that to a match. */
static lexeme_state step(draft *out, lexeme_state state, uint32_t distance, pm_random *random) {
    const uint32_t *row = row_of(state);
    const uint64_t salt = pm_random_next(random);
    uint64_t best_lot = 0;
    uint32_t chosen = 0;
    for (uint32_t each = 0, ties = 0; each < fuzz_automaton.class_count; each++) {
        if (row[each] == LEXEME_DEAD || fuzz_automaton.distances[row[each]] >= distance) {
            continue;
        }
        /* Most such states are in the middle of one UTF-8 character, and there are many. */
        const bool is_ascii = row_items(fuzz_automaton.class_bytes, each)[0] < BYTE_COUNT / 2;
        const uint64_t lot = (lot_of(salt, row[each]) >> (is_ascii || salt % 16 == 0 ? 0 : 8)) | 1;
        ties = lot > best_lot ? 1 : ties + (lot == best_lot);
        if (lot >= best_lot && pm_random_below(random, ties) == 0) {
            chosen = each;
        }
        best_lot = lot > best_lot ? lot : best_lot;
    }
    if (best_lot == 0) {
        return LEXEME_DEAD;
    }
    const uint32_t count = row_length(fuzz_automaton.class_bytes, chosen);
    const char byte =
        (char)row_items(fuzz_automaton.class_bytes, chosen)[pm_random_below(random, count)];
    draft_add(out, &byte, 1);
    return row[chosen];
}

lexeme_state lexeme_wander(draft *out, lexeme_state state, uint32_t steps, pm_random *random) {
    for (; steps > 0 && state != LEXEME_DEAD; steps--) {
        const lexeme_state next = step(out, state, UINT32_MAX, random);
        if (next == LEXEME_DEAD) {
            break;
        }
        state = next;
    }
    return state;
}

lexeme_state lexeme_finish(draft *out, lexeme_state state, pm_random *random) {
    while (state != LEXEME_DEAD && fuzz_automaton.distances[state] % NO_TOKEN_DISTANCE > 0) {
        state = step(out, state, fuzz_automaton.distances[state], random);
    }
    return state;
}
