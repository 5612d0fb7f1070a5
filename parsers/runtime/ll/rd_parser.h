/* The state of a predictive recursive-descent parser, and its ways to report an error.
 *
 * The position and the depth are not in here: they pass from function to function in registers. */
#ifndef PM_RUNTIME_RD_PARSER_H
#define PM_RUNTIME_RD_PARSER_H

#include "runtime/common/message.h"
#include "runtime/ll/ll_common.h"

#include <setjmp.h>

/* A message that starts with this gets `unexpected` and the name of the token in its place. */
#define PM_RD_UNEXPECTED "?"

typedef struct pm_rd_parser pm_rd_parser;

/* How many more productions may be opened. */
typedef int64_t pm_rd_room;

/* What a generated parser says about itself. */
typedef struct pm_rd_program {
    void (*parse)(pm_rd_parser *parser);
    /* NULL, unless lookahead can make the parser fail before the first wrong token. Returns that
     * token, and sets the message if it is not the one at which the error was noticed. */
    pm_token_index (*locate_error)(const pm_request *request, pm_result *result,
                                   pm_token_index noticed, pm_message *message);
    bool builds_tree;
    bool traces;
} pm_rd_program;

struct pm_rd_parser {
    pm_result *result;
    pm_ll_cursor start;
    const pm_request *request;
    const pm_rd_program *program;
    pm_ll_cursor stuck_at; /* where the last error left the parser; NULL before the first */
    uint64_t quiet_until;  /* errors before this token are taken for consequences of the last */
    pm_verdict verdict;
    pm_symbol_id *calls; /* the open productions, when tracing */
    uint32_t call_count;
    uint32_t call_capacity;
    void *sets; /* recovery sets that are too wide for registers */
    uint32_t set_capacity;
    void *actions; /* the pm_actions of a parser that runs them */
    /* Lookahead has chosen a branch that may fail sooner, but no token before this is wrong. */
    pm_ll_cursor right_until;
    pm_ll_cursor synchronised_at;
    uint64_t synchronisations; /* in a row at that token */
    /* For rd_predict.h. */
    uint32_t *open_calls;
    uint32_t open_call_capacity;
    struct pm_rd_predictor *predictor;
    void (*release_predictor)(pm_rd_parser *self);
    jmp_buf exit;
};

pm_verdict pm_rd_run(const pm_rd_program *program, void *actions, const pm_request *request,
                     pm_result *result);

static inline pm_token_index pm_rd_index(const pm_rd_parser *self, pm_ll_cursor at) {
    return (pm_token_index)(at - self->start);
}

/* Reports the error, unless it comes too soon after the last. A NULL message says that `expected`
 * is expected. */
void pm_rd_report(pm_rd_parser *self, pm_ll_cursor at, pm_token_kind expected, const char *message);

/* These end the parse, without a tree. */
_Noreturn void pm_rd_stop(pm_rd_parser *self, pm_verdict verdict);
_Noreturn void pm_rd_fail(pm_rd_parser *self, pm_ll_cursor at, pm_token_kind expected,
                          const char *message);
_Noreturn void pm_rd_stop_at_limit(pm_rd_parser *self, pm_ll_cursor at, const pm_message *message);
_Noreturn void pm_rd_refuse_depth(pm_rd_parser *self, pm_ll_cursor at);

/* Does nothing unless the program traces. */
void pm_rd_trace(pm_rd_parser *self, pm_ll_cursor at, const char *verb, pm_symbol_id symbol);
/* For a program that traces. */
void pm_rd_trace_call(pm_rd_parser *self, pm_ll_cursor at, pm_symbol_id production);
void pm_rd_trace_return(pm_rd_parser *self, pm_ll_cursor at);

#endif
