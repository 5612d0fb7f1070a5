/* Writing for a scanner with modes, where what a text means depends on all that stands before it.
 * The writer follows the scanner through the text, and tries ways to write the next token until one
 * is read as meant and leaves the tokens before it as they were. */
#ifndef CORPUS_GENERATE_MODE_WRITER_H
#define CORPUS_GENERATE_MODE_WRITER_H

#include "corpus/generate/mode_routes.h"

enum {
    UNSETTLED_TOKENS = 3, /* that further text may still change */
    KEPT_LOOKAHEAD = 24   /* bytes */
};

typedef struct written_token {
    pm_symbol_id kind;
    pm_offset end;
} written_token;

/* How far a text has been followed. A plain value; a zeroed one is for the start of a text. */
typedef struct mode_state {
    pm_scan_place settled;
    pm_scan_place latest; /* behind the latest token */
    written_token tokens[UNSETTLED_TOKENS];
    uint32_t token_count;
    char lookahead[KEPT_LOOKAHEAD]; /* that the latest token was tried with, and may need */
} mode_state;

typedef struct mode_writer mode_writer;

mode_writer *mode_writer_new(pm_pool *pool, const pm_scanner_work *work);

/* Takes in text that others have added, however it is read. */
void mode_writer_follow(mode_writer *self, mode_state *state, const pm_text *text);

/* Adds the word as a token of the kind. The text from `gap` on is the caller's wish for what stands
 * before it, and may be replaced. Unless `is_fixed`, so may the word, which may be NULL. If no way
 * is found, the wishes are written as they are and the result is false. */
bool mode_writer_add(mode_writer *self, mode_state *state, pm_text *text, size_t gap,
                     pm_symbol_id kind, const char *word, bool is_fixed);

/* Ends the text so that no error or further token comes of its end, with `wish` if that does. Where
 * the end itself yields the latest token, that token's text is taken away. */
bool mode_writer_end(mode_writer *self, const mode_state *state, pm_text *text, const char *wish);

/* ---- Single tokens, in whichever mode has them ---- */

typedef struct token_reading {
    bool is_token;
    bool takes_blank_before; /* which is skipped */
    bool takes_blank_after;
} token_reading;

/* Whether the whole text is such a token in some mode. */
token_reading mode_writer_read(mode_writer *self, pm_symbol_id kind, const char *text);

/* In the initial or else the main mode; PM_TERMINAL_NONE unless the whole text is a token. */
pm_symbol_id mode_writer_kind_of(mode_writer *self, const char *text);

/* Whether one of those two modes passes over the text, and is not left within a comment. */
bool mode_writer_skips(mode_writer *self, const char *text);

/* Adds the text of a random token of the kind; false, adding nothing, if this try gave none. */
bool mode_writer_draw(mode_writer *self, pm_symbol_id kind, pm_random *random, pm_text *out);

#endif
