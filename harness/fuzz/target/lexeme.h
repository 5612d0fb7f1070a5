/* Reading and writing the text of a token by the scanner's automaton. */
#ifndef HARNESS_FUZZ_TARGET_LEXEME_H
#define HARNESS_FUZZ_TARGET_LEXEME_H

#include "derive.h"

typedef uint32_t lexeme_state;

enum {
    LEXEME_DEAD = 0 /* nothing matches from here */
};

/* The start state of the first mode that can read all of the text. */
lexeme_state lexeme_start(const char *text, size_t length);
lexeme_state lexeme_after(lexeme_state state, const char *text, size_t length);
/* Of a text that ends in this state: its token, or else 0. */
pm_token_kind lexeme_kind(lexeme_state state);

/* Writes up to so many bytes along random transitions. Returns the state that it has reached. */
lexeme_state lexeme_wander(draft *out, lexeme_state state, uint32_t steps, pm_random *random);
/* Writes the shortest way from here to a match, and returns the state of that. */
lexeme_state lexeme_finish(draft *out, lexeme_state state, pm_random *random);

#endif
