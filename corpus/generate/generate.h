/* Seeded, valid programs of any size from any grammar. */
#ifndef CORPUS_GENERATE_GENERATE_H
#define CORPUS_GENERATE_GENERATE_H

#include "grammar/grammar.h"
#include "parsemark/scanner.h"

/* A valid program whose manner the generated ones take on. */
typedef struct author_example {
    const char *text;
    const pm_tokens *tokens;
    const pm_tree *tree;
} author_example;

typedef PM_VECTOR(author_example) author_examples;

typedef struct author_setup {
    const pm_grammar *grammar;
    const pm_scanner *scanner;
    const pm_backend *referee; /* accepts every program; one that reads tokens */
    author_examples examples;  /* may be none */
    uint64_t seed;
    uint32_t max_depth;      /* in productions, as in pm_request */
    bool lists_ignore_depth; /* a right-recursive list may be deeper, if the referee takes it */
    bool scans_are_dear;     /* as the project's own scanner's are */
} author_setup;

/* Writes a series of programs, each of which seeks out what the earlier ones left out. */
typedef struct author author;

author *author_new(pm_pool *pool, const author_setup *setup);

/* The next program, of about `size` bytes or the nearest that the language has. It lasts until the
 * next call. NULL if none could be found; then author_problem tells why. */
const pm_text *author_write(author *self, size_t size);
const char *author_problem(const author *self);

/* In the latest program, without end of file. */
uint32_t author_token_count(const author *self);

typedef struct coverage_gap {
    pm_symbol_id production;
    const pm_expr *branch; /* NULL for the whole production */
    bool is_possible;      /* false if it needs a token that no text scans as */
} coverage_gap;

/* Of what the start symbol reaches. The inside of an option or iteration counts as an alternative.
 */
typedef struct coverage_report {
    uint32_t productions;
    uint32_t productions_covered;
    uint32_t alternatives;
    uint32_t alternatives_covered;
    PM_VECTOR(coverage_gap) gaps; /* without the alternatives of productions that are gaps */
} coverage_report;

coverage_report author_coverage(pm_pool *pool, const author *self);

#endif
