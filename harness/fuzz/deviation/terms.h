/* What an inquiry into a parser's deviations is given, and what it finds. */
#ifndef HARNESS_FUZZ_DEVIATION_TERMS_H
#define HARNESS_FUZZ_DEVIATION_TERMS_H

#include "harness/session/inputs.h"
#include "harness/session/session.h"

typedef enum direction {
    DIRECTION_NONE, /* it agrees, or gives no verdict on the syntax */
    DIRECTION_ACCEPTS,
    DIRECTION_REJECTS,
    DIRECTION_TREE,
    DIRECTION_POSITION
} direction;

typedef enum clue_kind {
    CLUE_DEVIATION,
    CLUE_ENCODING, /* it accepts bytes that `parse` would read in another encoding */
    CLUE_CRASH,    /* or a hang */
    CLUE_PASSED,   /* the parser was asked about a stored input, and no longer deviates */
    CLUE_CUT_SHORT /* the time ran out */
} clue_kind;

#define NOT_STORED UINT32_MAX

typedef struct clue {
    clue_kind kind;
    direction way;
    uint32_t stored; /* the index of the stored input that it came from, or NOT_STORED */
    const char
        *sentence;       /* the cause, and so its identity: "accepts a `number` that ends in `.`" */
    pm_source input;     /* a small one that shows it */
    const char *message; /* the parser's first on that input, if it rejects it; or NULL */
} clue;

typedef PM_VECTOR(clue) clue_list;

typedef struct inquiry {
    const session *run;
    const session_backend *referee;
    const session_backend *parser;
    source_list stored;   /* examined whatever it takes */
    bool probes;          /* then, while there is time, the edges of every rule and token */
    source_list suspects; /* and these */
    bool is_valid_only;   /* leaves out inputs that the grammar rejects */
    uint32_t max_length;  /* of a probe */
    /* It goes on for so long, and on a busy machine until it has had so much processor time. */
    double seconds;
    double least_processor_seconds;
    const char *lifeline; /* it stops once this file is gone */
} inquiry;

#endif
