/* Writing tokens down so that they are read back as meant. The scanner has the last word on all. */
#ifndef CORPUS_GENERATE_TOKEN_TEXT_H
#define CORPUS_GENERATE_TOKEN_TEXT_H

#include "grammar/grammar.h"
#include "parsemark/scanner.h"
#include "support/random.h"

/* It has buffers, so each thread needs its own. */
typedef struct speller speller;
struct mode_writer;
struct pm_scanner_work;

speller *speller_new(pm_pool *pool, const pm_grammar *grammar, const pm_scanner *scanner);
/* Spares it from building the automaton again, which it needs to follow modes. */
speller *speller_with_automaton(pm_pool *pool, const pm_grammar *grammar, const pm_scanner *scanner,
                                const struct pm_scanner_work *automaton);

/* NULL unless the scanner has modes. Then only this can tell how a text is read in its place. */
struct mode_writer *speller_modes(const speller *self);

/* A text that scans as one token of this kind: its spelling, its first $samples, or else something
 * plain such as `x` or `0`. NULL if none was found, and empty for a token that takes no text. It
 * lives as long as the speller. */
const char *speller_sample(speller *self, pm_token_kind kind);

/* What must stand between two tokens to keep them from merging or opening a comment: "" if they may
 * touch; otherwise a blank, a line end or a comment, as the language allows. NULL if nothing does.
 */
const char *speller_separator(speller *self, const char *left, size_t left_length,
                              const char *right, size_t right_length);

/* With the project's own scanner, samples were learned from files, and may need their context. */
bool speller_trusts_samples(const speller *self);

/* The kind of the one well-formed token that the whole text is; otherwise PM_TERMINAL_NONE. */
pm_token_kind speller_kind_of(speller *self, const char *text);

/* Whether it is such a token, in any mode. */
bool speller_reads_as(speller *self, const char *text, pm_token_kind kind);

/* The length of the text's first token, or 0 if it starts with none or with a malformed one. */
size_t speller_first_length(speller *self, const char *text);

/* Whether the scanner passes over all of the text without a token or an error. */
bool speller_skips(speller *self, const char *text);

/* Adds a random match of one of the kind's patterns. False, adding nothing, if that one does not
 * scan as the kind, as when a name comes out as a keyword. */
bool speller_draw(speller *self, pm_token_kind kind, pm_random *random, pm_text *out);

#endif
