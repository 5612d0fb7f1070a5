/* Random matches of a rule's patterns. */
#ifndef CORPUS_GENERATE_PATTERN_TEXT_H
#define CORPUS_GENERATE_PATTERN_TEXT_H

#include "grammar/lexicon.h"
#include "support/random.h"

/* One that is common in prose, if the set, which is not empty, has such. */
uint32_t draw_character(pm_char_set set, pm_random *random);

/* Add a match of the rule's pattern or delimiters, and of its context if it has one. They return
 * false, having added a part, if it came out too long or needs a NUL or the end of the text. */
bool draw_match(const pm_lexical_rule *rule, pm_random *random, pm_text *out);
bool draw_context(const pm_lexical_rule *rule, pm_random *random, pm_text *out);

/* Adds the body between the opener and the closer; a line's end is left out. */
void add_delimited(pm_text *out, const pm_delimiters *delimiters, uint32_t fills, const char *body);

/* A rule over bytes can match what is no text, and would not be read back as it was written. */
bool is_utf8(const char *text, size_t length);

#endif
