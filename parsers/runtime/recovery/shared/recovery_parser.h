/* The parser that all recoveries share. It keeps the stack in front of every token since the last
 * repair, and calls a handler at each error. */
#ifndef PM_RUNTIME_RECOVERY_PARSER_H
#define PM_RUNTIME_RECOVERY_PARSER_H

#include "runtime/common/message.h"
#include "runtime/recovery/shared/replay.h"
#include "runtime/recovery/shared/stack_store.h"

typedef struct pm_recovery_parser {
    const pm_lr_machine *machine;
    const pm_request *request;
    pm_result *result;
    pm_work_memory memory;
    pm_stack_store stacks;
    pm_replay replay;
    pm_stack *trail;        /* per token from `settled` to `next`, the stack in front of it */
    pm_token_index settled; /* nothing before this token can change any more */
    pm_token_index next;
    uint32_t head_start; /* counts as that many tokens more since the last error */
    bool is_over;        /* set by a handler that does not go on */
} pm_recovery_parser;

/* Called when the token at `next` cannot follow. It must move on, or make that token fit. */
typedef void pm_error_handler(pm_recovery_parser *parser, void *context);

typedef struct pm_recovery_plan {
    pm_error_handler *handle;
    void *context;
    bool may_pop; /* the handler calls pm_recovery_pop_to */
    bool stops;   /* at the first error, and leaves no tree */
} pm_recovery_plan;

pm_verdict pm_recovery_parse(const pm_lr_machine *machine, const pm_request *request,
                             pm_result *result, pm_recovery_plan plan);

static inline pm_stack pm_recovery_stack(const pm_recovery_parser *self) {
    return self->trail[self->next];
}

static inline pm_token_kind pm_recovery_kind(const pm_recovery_parser *self, pm_token_index token) {
    return self->request->tokens->kinds[token];
}

static inline pm_token_index pm_recovery_last_token(const pm_recovery_parser *self) {
    return self->request->tokens->count - 1;
}

/* Reports the error at `next`, unless the last one is too near, and goes back to the token `from`,
 * where its repair begins. Every handler does this once, before it changes anything. */
void pm_recovery_report(pm_recovery_parser *self, pm_token_index from, pm_offset offset,
                        const char *message);
/* The same, with the tokens that can follow as the message. */
void pm_recovery_report_expected(pm_recovery_parser *self);

/* Called before the report: it will be made, however near the last one, if a rule with yyerrok was
 * reduced since. Nothing before `next` can then be repaired. Needs `may_pop`. */
void pm_recovery_heed_yyerrok(pm_recovery_parser *self);

/* Takes the tokens in front of the edit, and makes it. The result must fit. */
void pm_recovery_edit(pm_recovery_parser *self, pm_edit edit);
/* Shifts a token that is no part of any repair. */
void pm_recovery_assume(pm_recovery_parser *self, pm_token_kind kind);
/* `stack` is a lower part of the current one. */
void pm_recovery_pop_to(pm_recovery_parser *self, pm_stack stack);
/* Skips the rest of the input, for a table that accepts no continuation at all. */
void pm_recovery_give_up(pm_recovery_parser *self);

#endif
