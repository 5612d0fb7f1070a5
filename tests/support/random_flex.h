/* Seeded random flex scanners, each as the text of a `.l` file and as the lexicon that means the
 * same. */
#ifndef TESTS_SUPPORT_RANDOM_FLEX_H
#define TESTS_SUPPORT_RANDOM_FLEX_H

#include "grammar/grammar.h"
#include "support/random.h"

enum {
    RANDOM_FLEX_TOKENS = 24 /* named s1 and on, with those numbers as their kinds */
};

typedef struct random_flex {
    pm_grammar *grammar; /* of one empty production */
    const char *declarations;
    const char *rules; /* their actions use nothing but flex's own macros and the tokens' names */
} random_flex;

/* With `like_a_language` it has names, numbers, spaces and operators first, so that the vector
 * scanner's kernel has work. It may go round in circles, or pop an empty stack. */
random_flex random_flex_new(pm_pool *pool, pm_random *random, bool like_a_language);

/* Matches of the rules, and any bytes between them. */
pm_text random_flex_text(pm_pool *pool, pm_random *random, const pm_lexicon *lexicon,
                         uint32_t length);

#endif
