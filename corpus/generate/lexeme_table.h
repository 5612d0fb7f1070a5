/* The texts that generated programs are written in: tokens of every kind, and comments. */
#ifndef CORPUS_GENERATE_LEXEME_TABLE_H
#define CORPUS_GENERATE_LEXEME_TABLE_H

#include "corpus/generate/token_text.h"

/* What a terminal looks like. Layout and likelihood follow the conventions of most languages. */
typedef enum token_look {
    LOOK_UNWRITABLE, /* no text was found that scans as it */
    LOOK_NAME,
    LOOK_LITERAL, /* any other token class */
    LOOK_KEYWORD,
    LOOK_OPERATOR,
    LOOK_SIGN,     /* an operator that clings to its operand when it has none to its left */
    LOOK_STEP,     /* ++ and --, which cling to either side */
    LOOK_SELECTOR, /* clings to both sides */
    LOOK_ASSIGNMENT,
    LOOK_COMMA,
    LOOK_COLON,
    LOOK_SEMICOLON,
    LOOK_OPENER, /* round or square */
    LOOK_CLOSER,
    LOOK_OPEN_BRACE,
    LOOK_CLOSE_BRACE,
    LOOK_LINE_END,
    LOOK_COUNT
} token_look;

typedef uint32_t word_id;

typedef struct word {
    const char *text;
    uint32_t length;
    /* With modes, these are found out in each place instead. */
    bool takes_blanks;  /* a blank after it would become part of it */
    bool needs_context; /* it is a token only with the right text directly after it */
} word;

typedef struct token_words {
    token_look look;
    bool is_everyday;    /* among operators */
    pm_index_list words; /* the most usual first */
} token_words;

typedef struct lexeme_table {
    PM_VECTOR(word) words;
    token_words *of_kind;
    pm_string_list comments; /* each may stand only at the end of a line */
    bool skips_blanks;
    bool skips_tabs;
    bool skips_line_ends;
} lexeme_table;

/* `examples` has texts from real programs for each kind, or none. They give its rarer forms, and
 * bound its quotations, so that a character constant does not hold a sentence. */
const lexeme_table *lexeme_table_new(pm_pool *pool, const pm_grammar *grammar, speller *spelling,
                                     const pm_string_list *examples, uint64_t seed);

#endif
