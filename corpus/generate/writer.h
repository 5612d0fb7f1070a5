/* Tokens to text: words, spacing, lines and comments. */
#ifndef CORPUS_GENERATE_WRITER_H
#define CORPUS_GENERATE_WRITER_H

#include "corpus/generate/lexeme_table.h"
#include "corpus/generate/mode_writer.h"

typedef enum line_break {
    BREAK_NOWHERE,
    BREAK_LINE,
    BREAK_STATEMENT, /* where a comment or an empty line may come too */
    BREAK_SECTION
} line_break;

/* All that must be restored to write on from an earlier place. */
typedef struct writer_state {
    uint32_t token_count;
    uint32_t length;
    uint32_t line_start;
    word_id last_word;
    token_look last_look;
    bool last_clings;
    line_break wanted_break; /* before the next token */
    mode_state modes;
} writer_state;

enum {
    RECENT_NAMES = 16
};

typedef struct writer {
    pm_pool *pool;
    const lexeme_table *lexemes;
    speller *spelling;
    pm_random *random;
    struct known_separator *separators;
    const char *indentation; /* of one level */
    uint32_t recent_ranks[RECENT_NAMES];
    pm_text text;
    pm_text unended; /* with modes, the end of the text as it was before writer_end */
    PM_VECTOR(pm_token_kind) kinds;
    writer_state state;
} writer;

writer *writer_new(pm_pool *pool, const lexeme_table *lexemes, speller *spelling,
                   pm_random *random);

/* Empties the text, and settles on a style. */
void writer_begin(writer *self);
void writer_add(writer *self, pm_token_kind kind, uint32_t indent);
void writer_end(writer *self);
void writer_restore(writer *self, writer_state state);

#endif
