#include "harness/fuzz/deviation/token_places.h"

enum {
    WIDE_EDGE = 9,    /* bytes; more than the letters of most escapes */
    LITERAL_EDGE = 2, /* a letter in both cases, or a sign */
    LONGEST_LANDMARK = 16,
    PLAIN_COUNT = 36,
    RANK_COUNT = PLAIN_COUNT + PM_BYTE_COUNT
};

/* Digits and letters first, since they make plain examples; then the rest of ASCII, and beyond. */
static uint8_t byte_by_plainness(uint32_t rank) {
    static const char plain[] = "0123456789abcdefghijklmnopqrstuvwxyz";
    return rank < PLAIN_COUNT ? (uint8_t)plain[rank] : (uint8_t)(rank - PLAIN_COUNT + '!');
}

const char *place_error(const token_places *self, pm_dfa_state_id state) {
    const pm_special_action *special =
        pm_scanner_special(self->work, self->work->dfa.actions[state]);
    return special != NULL ? special->rule->error : NULL;
}

static void find_approaches(pm_pool *pool, token_places *self) {
    pm_index_list queue = {0};
    PM_PUSH(pool, &queue, self->root);
    self->of[self->root].is_reached = true;
    for (uint32_t next = 0; next < queue.count; next++) {
        for (uint32_t rank = 0; rank < RANK_COUNT; rank++) {
            const uint8_t byte = byte_by_plainness(rank);
            const pm_dfa_state_id state = place_after(self, queue.items[next], (char)byte);
            if (state != PM_DFA_DEAD && !self->of[state].is_reached) {
                self->of[state].is_reached = true;
                self->of[state].before = queue.items[next];
                self->of[state].byte = byte;
                PM_PUSH(pool, &queue, state);
            }
        }
    }
}

static void find_endings(token_places *self) {
    const pm_dfa *dfa = &self->work->dfa;
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (pm_dfa_state_id state = dfa->state_count; state-- > 1;) {
            token_place *place = &self->of[state];
            for (uint32_t byte = 0; byte < PM_BYTE_COUNT; byte++) {
                const token_place *next = &self->of[pm_dfa_step(dfa, state, byte)];
                if (next->distance != NO_WAY_OUT && next->distance + 1 < place->distance) {
                    place->distance = next->distance + 1;
                    place->terminal = next->terminal;
                    has_changed = true;
                }
                has_changed |= next->leads_to_spelling && !place->leads_to_spelling;
                place->leads_to_spelling |= next->leads_to_spelling;
            }
        }
    }
}

token_places token_places_new(pm_pool *pool, const pm_scanner_work *work) {
    token_places self = {work, work->dfa.roots.items[PM_ROOT_TOKEN],
                         PM_NEW_ARRAY(pool, token_place, work->dfa.state_count)};
    for (pm_dfa_state_id state = 0; state < work->dfa.state_count; state++) {
        const pm_scan_action_id action = work->dfa.actions[state];
        const bool is_match = action != PM_SCAN_NO_MATCH && place_error(&self, state) == NULL;
        const pm_symbol_id terminal = is_match ? pm_scanner_terminal(work, action) : PM_NO_SYMBOL;
        self.of[state] = (token_place){is_match ? 0 : NO_WAY_OUT, terminal,
                                       .leads_to_spelling =
                                           terminal != PM_NO_SYMBOL &&
                                           work->grammar->symbols.items[terminal].spelling != NULL};
    }
    find_approaches(pool, &self);
    find_endings(&self);
    return self;
}

bool place_has_wide_edge(const token_places *self, pm_dfa_state_id state, char byte) {
    uint32_t count = 0;
    for (uint32_t other = 0; other < PM_BYTE_COUNT; other++) {
        count += place_after(self, state, (char)other) == place_after(self, state, byte);
    }
    return count >= WIDE_EDGE;
}

char place_loop(const token_places *self, pm_dfa_state_id state) {
    for (uint32_t rank = 1; rank < RANK_COUNT && state != PM_DFA_DEAD; rank++) {
        const uint8_t byte = byte_by_plainness(rank);
        if (byte < PM_ASCII_COUNT && place_after(self, state, (char)byte) == state) {
            return (char)byte;
        }
    }
    return '\0';
}

void place_add_approach(const token_places *self, pm_dfa_state_id state, pm_text *out) {
    if (state != self->root) {
        place_add_approach(self, self->of[state].before, out);
        pm_text_add_char(out, (char)self->of[state].byte);
    }
}

void place_add_ending(const token_places *self, pm_dfa_state_id state, bool is_high, pm_text *out) {
    while (place_is_viable(self, state) && self->of[state].distance > 0) {
        int chosen = -1;
        for (uint32_t rank = 0;
             rank < RANK_COUNT && (chosen < 0 || (is_high && rank < PLAIN_COUNT)); rank++) {
            const uint8_t byte = byte_by_plainness(rank);
            if (self->of[place_after(self, state, (char)byte)].distance <
                self->of[state].distance) {
                chosen = byte;
            }
        }
        pm_text_add_char(out, (char)chosen);
        state = place_after(self, state, (char)chosen);
    }
}

/* Moves the set of states one byte back. Returns how many bytes lead into it, and the plainest. */
static uint32_t step_back(const token_places *self, bool *states, bool *before, char *plainest) {
    const uint32_t state_count = self->work->dfa.state_count;
    bool leads_in[PM_BYTE_COUNT] = {false};
    memset(before, 0, state_count);
    for (pm_dfa_state_id state = 1; state < state_count; state++) {
        for (uint32_t byte = 0; byte < PM_BYTE_COUNT && self->of[state].is_reached; byte++) {
            if (states[place_after(self, state, (char)byte)]) {
                before[state] = leads_in[byte] = true;
            }
        }
    }
    memcpy(states, before, state_count);
    uint32_t count = 0;
    for (uint32_t rank = 0; rank < RANK_COUNT; rank++) {
        const uint8_t byte = byte_by_plainness(rank);
        if (leads_in[byte] && count++ == 0) {
            *plainest = (char)byte;
        }
        leads_in[byte] = false;
    }
    return count;
}

const char *place_landmark(pm_pool *pool, const token_places *self, pm_dfa_state_id state) {
    bool *states = PM_NEW_ARRAY(pool, bool, self->work->dfa.state_count);
    bool *before = PM_NEW_ARRAY(pool, bool, self->work->dfa.state_count);
    char *landmark = PM_NEW_ARRAY(pool, char, LONGEST_LANDMARK + 1) + LONGEST_LANDMARK;
    states[state] = true;
    for (int step = 0; step < LONGEST_LANDMARK && !states[self->root]; step++) {
        char byte = '\0';
        const bool is_literal = step_back(self, states, before, &byte) <= LITERAL_EDGE;
        if (is_literal && byte != '\0') {
            *--landmark = byte;
        } else if (states[state] || *landmark != '\0') {
            break;
        }
    }
    return landmark;
}
