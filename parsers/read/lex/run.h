/* One run of a scanner's program: from a match, along all paths, to where it waits again. */
#ifndef PM_READ_LEX_RUN_H
#define PM_READ_LEX_RUN_H

#include "read/lex/state.h"

/* What is known of the matched text. */
typedef enum pm_lex_text_kind {
    PM_LEX_ANY_TEXT,
    PM_LEX_ONE_OF,      /* a single byte, one of `bytes` */
    PM_LEX_STARTS_WITH, /* the one byte in `bytes` */
    PM_LEX_ENDS_WITH,
    PM_LEX_EXACTLY,
    PM_LEX_IN_ANY_CASE, /* `bytes` are in small letters */
    PM_LEX_AT_END
} pm_lex_text_kind;

typedef struct pm_lex_text {
    pm_lex_text_kind kind;
    pm_bytes bytes;
} pm_lex_text;

/* What is kept of a variable from one match to the next. */
typedef enum pm_lex_tracking {
    PM_LEX_IGNORED,  /* nothing, since no outcome was seen to depend on it */
    PM_LEX_TRACKED,  /* its value */
    PM_LEX_COUNTED,  /* -1, 0, 1, or further out by the depth of the stack of modes */
    PM_LEX_ABANDONED /* nothing, since it takes too many values */
} pm_lex_tracking;

/* What the runs have found out about a variable. */
typedef struct pm_lex_usage {
    pm_lex_tracking tracking;
    PM_VECTOR(int64_t) landmarks; /* the numbers that it is compared with for equality */
    bool
        is_exact; /* it is used in other ways too, so its other values must be told apart as well */
    bool is_wanted; /* an outcome depends on more of it than is kept */
    bool steers;    /* more depends on it than whether an action fails */
    bool is_stored;
    bool is_raised;
    bool is_lowered;
    bool is_pointed_to;
} pm_lex_usage;

typedef struct pm_lex_call pm_lex_call;
/* Stands for a function that the scanner does not define. */
typedef pm_code_value (*pm_lex_function)(const pm_lex_call *call);

/* What all runs of a scanner share. */
typedef struct pm_lex_interpreter {
    pm_lex_scanner *scanner;
    pm_code_program *program;
    PM_VECTOR(pm_lex_usage) usages;
    pm_interner field_keys;               /* a variable and a name */
    pm_index_list fields;                 /* the variable for each key */
    PM_VECTOR(pm_lex_function) functions; /* by name; NULL until it is looked up */
    pm_index_list unknown_macros;         /* the names in capitals that were called as statements */
    bool uses_mode_stack;                 /* yy_push_state nests without bound */
    bool is_outdated; /* something was found out that earlier runs should have known */
    uint64_t steps;
} pm_lex_interpreter;

typedef struct pm_lex_run pm_lex_run;
struct pm_lex_run {
    pm_lex_interpreter *interpreter;
    pm_pool *pool;
    pm_lex_text text;
    bool is_of_input; /* the text is what input() returns, and not yytext */
    bool may_be_empty;
    /* Takes the state in which a path ends, and returns its outcome as a bit; 0 to leave it out. */
    uint64_t (*finish)(pm_lex_run *self, pm_lex_state *state);
    void *context;
    /* What it finds. */
    pm_index_list deciding; /* origins of conditions whose branches differ in their outcomes */
    pm_index_list needed;   /* origins of values that are part of an outcome */
    PM_VECTOR(pm_lex_text) compared; /* the texts that an unknown one was taken to differ from */
    const char *assumption;          /* the first one, or NULL */
    uint32_t comparison_count;
    pm_code_value
        expected_token; /* the first unknown value that was compared with a token, as that token */
};

/* The pointer holds until another variable is added. */
pm_lex_usage *pm_lex_usage_of(pm_lex_interpreter *self, pm_code_variable_id variable);
static inline bool pm_lex_is_kept(pm_lex_interpreter *self, pm_code_variable_id variable) {
    const pm_lex_tracking tracking = pm_lex_usage_of(self, variable)->tracking;
    return tracking == PM_LEX_TRACKED || tracking == PM_LEX_COUNTED;
}

/* Whether more of its value could be kept than is. */
bool pm_lex_can_refine(pm_lex_interpreter *self, pm_code_variable_id variable);

bool pm_lex_is_landmark(pm_lex_interpreter *self, pm_code_variable_id variable, int64_t number);
/* A new one makes the runs so far outdated. */
void pm_lex_add_landmark(pm_lex_interpreter *self, pm_code_variable_id variable, int64_t number);

bool pm_lex_is_listed(pm_index_list list, uint32_t item);
/* Adds the item, unless it is there. */
void pm_lex_note(pm_pool *pool, pm_index_list *list, uint32_t item);
PM_PRINTF(2) void pm_lex_assume(pm_lex_run *self, const char *format, ...);
/* The value's likeliest number. If that is not certain, its origin is needed. */
int64_t pm_lex_need(pm_lex_run *self, pm_code_value value);

static inline void pm_lex_fail(pm_lex_state *state, pm_lex_failure failure) {
    if (state->passing.effect.failure == PM_LEX_NO_FAILURE) {
        state->passing.effect.failure = failure;
    }
}

#endif
