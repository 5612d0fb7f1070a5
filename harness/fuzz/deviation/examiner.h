/* The state of an inquiry, and how it learns what the grammar and the parser say of a text. */
#ifndef HARNESS_FUZZ_DEVIATION_EXAMINER_H
#define HARNESS_FUZZ_DEVIATION_EXAMINER_H

#include "harness/fuzz/deviation/reading.h"
#include "harness/fuzz/deviation/terms.h"
#include "harness/fuzz/deviation/token_places.h"
#include "support/interner.h"

enum {
    MOST_CONTEXTS = 3
};

/* A program with a hole. */
typedef struct context {
    pm_source program;
    span hole;
    pm_symbol_id parent;
} context;

/* What the parser is known to take for a symbol. Built from these, a text has no fault but the one
 * that is being examined, so no known deviation can mask it. */
typedef struct phrase {
    pm_source filler; /* the shortest; its text is NULL if there is none */
    context contexts[MOST_CONTEXTS];
    uint32_t context_count;
} phrase;

typedef struct examiner {
    pm_pool *pool;
    const inquiry *task;
    const pm_grammar *grammar;
    token_places places;
    const char **landmarks; /* per state, once asked for */
    phrase *phrases;        /* per symbol */
    source_list agreed;     /* the small programs that they come from */
    uint32_t stored;        /* as in a clue */
    uint64_t parses;        /* by the parser */
    bool is_out_of_time;
    /* How often each fault was met. */
    pm_interner faults;
    pm_index_list fault_counts;
    /* For examiner.c alone. */
    int clue_file;
    double deadline;
    pm_interner asked;
    pm_index_list answers;
    uint32_t crashes;
    uint32_t hangs;
    uint32_t encoding_example_length;
} examiner;

examiner *examiner_for(pm_pool *pool, const inquiry *task, int clue_file);
bool examiner_has_time(examiner *self);
void examiner_tell(examiner *self, clue found);

/* Counts a meeting with the fault that has this key, and says whether to look into it. That grows
 * ever rarer, but never stops: two causes may look alike until they are examined. */
bool examiner_is_curious(examiner *self, const void *key, size_t size);

reading *examiner_read(pm_pool *pool, const examiner *self, pm_source text);
/* The text as `parse` would pass it on. */
const reading *examiner_decode(pm_pool *pool, const examiner *self, const reading *text);
/* Which way the parser deviates on it. */
direction examiner_judge(examiner *self, const reading *text);
bool examiner_deviates(examiner *self, pm_source text, direction way);
/* Whether it is known not to deviate, which a crash or a hang leaves open. */
bool examiner_passes(examiner *self, pm_source text);
/* Whether it is valid, and the parser accepts it too, with the same tree. */
bool examiner_agrees(examiner *self, const reading *text);

/* `in` with the span replaced, between blanks if only that makes it valid. */
reading *examiner_splice(pm_pool *pool, const examiner *self, pm_source in, span hole,
                         pm_source filler);

#endif
