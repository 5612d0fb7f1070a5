/* Seeded random grammars and inputs, for property tests. */
#ifndef TESTS_SUPPORT_RANDOM_GRAMMAR_H
#define TESTS_SUPPORT_RANDOM_GRAMMAR_H

#include "emit/generator.h"
#include "support/random.h"

typedef struct grammar_recipe {
    uint32_t most_productions; /* named A, B, ...; at most 26 */
    uint32_t most_terminals;   /* "a", "b", ...; at most 26 */
    bool ebnf;                 /* with groups, options and iterations */
    bool mostly_ll;            /* alternatives tend to begin with a terminal of their own */
} grammar_recipe;

/* A checked grammar in which every production is reachable. Its text is grammar->source->text. */
pm_generator *random_grammar(pm_pool *pool, pm_random *random, grammar_recipe recipe);

/* These end with end of file. Their text is their spellings, each followed by a space. */
typedef struct random_input {
    pm_tokens tokens;
    const char *text;
    uint32_t length;
} random_input;

random_input input_of_kinds(pm_pool *pool, const pm_grammar *grammar, pm_index_list kinds);
/* A sentence, which heads for its end once it has `size` tokens. */
random_input random_sentence(pm_pool *pool, pm_random *random, const pm_generator *generator,
                             uint32_t size);
/* The same with up to `edits` tokens inserted, deleted or replaced; it may still be valid. */
random_input random_near_sentence(pm_pool *pool, pm_random *random, const pm_generator *generator,
                                  uint32_t size, uint32_t edits);

const pm_vocabulary *vocabulary_of(pm_pool *pool, const pm_grammar *grammar);
/* With the default settings, and no tree. */
pm_request request_for_input(const pm_vocabulary *vocabulary, const random_input *input);

#endif
