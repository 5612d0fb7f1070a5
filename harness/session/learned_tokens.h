/* Texts for the tokens of a host scanner, which has no patterns to draw them from. */
#ifndef HARNESS_SESSION_LEARNED_TOKENS_H
#define HARNESS_SESSION_LEARNED_TOKENS_H

#include "harness/session/language.h"

/* Fills each terminal's `samples` from the settings' examples and the language's corpus. False
 * after printing why. */
bool tokens_learn(pm_pool *pool, const language *lang);

#endif
