/* The states of the scanner's automaton, as places within a well-formed token. */
#ifndef HARNESS_FUZZ_DEVIATION_TOKEN_PLACES_H
#define HARNESS_FUZZ_DEVIATION_TOKEN_PLACES_H

#include "scanner/automaton.h"

#define NO_WAY_OUT UINT32_MAX

typedef struct token_place {
    uint32_t distance;      /* in bytes, to the nearest match without an error; or NO_WAY_OUT */
    pm_symbol_id terminal;  /* of that match; PM_NO_SYMBOL if it is skipped */
    bool leads_to_spelling; /* of a keyword or an operator */
    bool is_reached;        /* from the root, */
    pm_dfa_state_id before; /* and on a shortest way, through this state and byte */
    uint8_t byte;
} token_place;

/* Of the initial mode. */
typedef struct token_places {
    const pm_scanner_work *work;
    pm_dfa_state_id root;
    token_place *of; /* per state */
} token_places;

token_places token_places_new(pm_pool *pool, const pm_scanner_work *work);

static inline pm_dfa_state_id place_after(const token_places *self, pm_dfa_state_id state,
                                          char byte) {
    return pm_dfa_step(&self->work->dfa, state, (unsigned char)byte);
}

static inline bool place_is_viable(const token_places *self, pm_dfa_state_id state) {
    return self->of[state].distance != NO_WAY_OUT;
}

/* Whether one of many characters leads from the state where this byte does, as a digit would. */
bool place_has_wide_edge(const token_places *self, pm_dfa_state_id state, char byte);
/* A byte that leads from the state to itself, or 0. */
char place_loop(const token_places *self, pm_dfa_state_id state);
/* The message of the error rule that matches there, or NULL. */
const char *place_error(const token_places *self, pm_dfa_state_id state);

/* The shortest text from the root to the state, and from there to a token's end, by low or by high
 * characters. */
void place_add_approach(const token_places *self, pm_dfa_state_id state, pm_text *out);
void place_add_ending(const token_places *self, pm_dfa_state_id state, bool is_high, pm_text *out);

/* The fixed characters that were read last on every way to the state: `\u` in and behind the four
 * digits of such an escape. Empty within a token's body. */
const char *place_landmark(pm_pool *pool, const token_places *self, pm_dfa_state_id state);

#endif
