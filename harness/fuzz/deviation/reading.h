/* Small texts, and what the grammar says of one. */
#ifndef HARNESS_FUZZ_DEVIATION_READING_H
#define HARNESS_FUZZ_DEVIATION_READING_H

#include "harness/session/session.h"

#define NO_OFFSET UINT32_MAX
#define NO_PARENT UINT32_MAX

/* Of bytes or of tokens, from `start` up to `end`. */
typedef struct span {
    uint32_t start;
    uint32_t end;
} span;

/* A NUL must follow the bytes. */
pm_source text_of(const char *bytes, size_t length);
pm_source text_part(pm_pool *pool, pm_source text, span part);
pm_source text_spliced(pm_pool *pool, pm_source text, span hole, pm_source filler);
pm_source text_padded(pm_pool *pool, pm_source text, bool in_front, bool behind);
bool text_equals(pm_source one, pm_source other);
/* Where the character at this offset ends. */
pm_offset text_next(pm_source text, pm_offset at);

/* A node of the tree, by its index there. */
typedef struct branch {
    pm_symbol_id symbol;
    span tokens;
    pm_node_index first; /* of its subtree */
    pm_node_index parent;
    uint32_t children;
} branch;

typedef struct reading {
    pm_source source;
    pm_request request;
    const pm_tokens *tokens;
    uint32_t token_count; /* without the end of file */
    bool has_verdict;
    bool is_valid;
    pm_offset lexical_error;     /* the first, or NO_OFFSET */
    const char *lexical_message; /* of that */
    pm_token_index syntax_error; /* the first, or PM_NO_TOKEN */
    /* Of a valid text. The root is the last. */
    const pm_tree *tree;
    branch *branches;
    uint32_t branch_count;
} reading;

reading *reading_new(pm_pool *pool, const session *run, const session_backend *referee,
                     pm_source text);

/* The bytes of these tokens, without the blanks around them. */
span reading_bytes(const reading *self, span tokens);
span reading_token(const reading *self, pm_token_index token);
/* What is skipped in front of the token. */
span reading_gap(const reading *self, pm_token_index token);
/* The first token that ends behind the offset, or the end of file. */
pm_token_index reading_token_at(const reading *self, pm_offset offset);
pm_node_index reading_leaf(const reading *self, pm_token_index token);

/* In backquotes, with what cannot be seen spelt out. */
const char *quoted_text(pm_pool *pool, const char *bytes, size_t length);
const char *symbol_word(const pm_grammar *grammar, pm_symbol_id symbol);
/* "`Array`", and "an `Array`". */
const char *quoted_symbol(pm_pool *pool, const pm_grammar *grammar, pm_symbol_id symbol);
const char *one_of_symbol(pm_pool *pool, const pm_grammar *grammar, pm_symbol_id symbol);

#endif
