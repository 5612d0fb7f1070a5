/* The context of the language model. A reading is what is remembered between two tokens: the
 * last kinds, the indentation and the open brackets. A question is one feature of the next
 * token, which the model predicts from that. */
#ifndef PM_RUNTIME_READING_H
#define PM_RUNTIME_READING_H

#include "runtime/recovery/model/counts.h"
#include "runtime/recovery/model/layout.h"

enum {
    PM_REMEMBERED_KINDS = 6
};

/* A token as the model sees it. */
typedef struct pm_token_features {
    pm_token_kind kind;
    bool is_assumed; /* by a repair */
    uint32_t word;
    pm_indent indent;
} pm_token_features;

typedef struct pm_open_bracket {
    uint32_t outer;
    uint32_t hash;            /* of this one and all outer ones */
    pm_token_features opener; /* with the indent of its line, and the word in front of it */
    pm_token_kind lead;       /* the kind in front of it */
} pm_open_bracket;

/* A value; start from a zeroed one. */
typedef struct pm_reading {
    pm_token_kind kinds[PM_REMEMBERED_KINDS]; /* the latest first */
    uint32_t word;                            /* of the latest token */
    pm_indent indent;                         /* of the current line */
    uint32_t bracket;                         /* the innermost open one, from 1; or 0 */
} pm_reading;

/* What the readings of one file share. Set all but `brackets`, whose items the owner frees. */
typedef struct pm_reader {
    pm_laid_out file;
    pm_work_memory *memory;
    pm_indent step;
    PM_WORK_LIST(pm_open_bracket) brackets;
} pm_reader;

pm_token_features pm_reader_features(const pm_reader *self, pm_token_index token);
pm_reading pm_reading_after(pm_reader *reader, const pm_reading *before, pm_token_features token);
/* Zeroed outside all brackets. */
pm_open_bracket pm_reading_bracket(const pm_reader *reader, const pm_reading *self);
/* Whether they will judge all that follows alike. */
bool pm_readings_agree(const pm_reader *reader, const pm_reading *one, const pm_reading *other);

/* A hash of all that the next token is judged by. */
uint32_t pm_reading_digest(const pm_reader *reader, const pm_reading *self);

typedef enum pm_question {
    PM_ASK_KIND,      /* which kind of token comes next? */
    PM_ASK_LINE,      /* does it begin a line, and how far from the last line's start? */
    PM_ASK_ALIGNMENT, /* and from the start of the line where the innermost bracket opened? */
    PM_QUESTION_COUNT
} pm_question;

typedef struct pm_observation {
    uint32_t outcome; /* PM_ABSENT if the question does not arise */
    pm_chance prior;
} pm_observation;

pm_observation pm_reading_observe(const pm_reader *reader, const pm_reading *self,
                                  pm_question question, pm_token_features token);
/* The chain for PM_ASK_KIND does not depend on the token. A broken file's own brackets cannot be
 * trusted, so what is learned from it must do without them. */
pm_chain pm_reading_chain(const pm_reader *reader, const pm_reading *self, pm_question question,
                          pm_token_features token, bool with_brackets);

#endif
