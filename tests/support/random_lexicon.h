/* Seeded random token definitions, and texts for them. */
#ifndef TESTS_SUPPORT_RANDOM_LEXICON_H
#define TESTS_SUPPORT_RANDOM_LEXICON_H

#include "grammar/grammar.h"
#include "support/random.h"

/* Of one empty production. Each symbol is named `s` and its number. */
pm_grammar *grammar_without_rules(pm_pool *pool, uint32_t token_kinds);

/* A grammar of one empty production. Its tokens are arbitrary patterns over a few characters; with
 * `like_a_language`, names, keywords, numbers, literals and operators for the most part. */
pm_grammar *random_lexicon_grammar(pm_pool *pool, pm_random *random, bool like_a_language);

/* Matches of the rules, with and without gaps, damaged here and there by any byte. */
pm_text random_lexical_text(pm_pool *pool, pm_random *random, const pm_lexicon *lexicon,
                            uint32_t length);

#endif
