/* What the files of the scanner's process share. */
#ifndef PM_HOST_SERVER_H
#define PM_HOST_SERVER_H

#include "hooks.h"
#include "protocol.h"

#include <stdbool.h>

/* ---- server.c ---- */

extern pm_lexer_input pm_host_input;

void pm_host_send(host_record record);
void pm_host_send_message(uint32_t kind, size_t offset, const char *message);
/* The latest line on standard error since the last call, or "". */
const char *pm_host_last_words(void);
_Noreturn void pm_host_finish(void);
_Noreturn void pm_host_fail(const char *why);

/* ---- tokens.c ---- */

void pm_host_flush_tokens(void);
/* A lexical error, in the words that the scanner printed, if it did. */
void pm_host_report_last_words(size_t offset);

/* ---- positions.c ---- */

/* Of the text that was matched last. */
size_t pm_host_position(void);
/* Gives the token that yylex has returned its text. Adding it may wait for the next. */
void pm_host_place_token(int code);
void pm_host_flush_places(void);

/* ---- calls.c ---- */

/* Whether the project's parser is running, and not the scanner. */
bool pm_host_is_in_parser(void);
/* Reports a call of yyerror that waited for what that function prints. */
void pm_host_flush_complaint(void);

/* ---- snapshot.c ---- */

typedef struct pm_host_snapshot pm_host_snapshot;

/* NULL if the process cannot be reset, or would start again sooner. */
pm_host_snapshot *pm_host_snapshot_take(void);
/* False if the process must end instead. */
bool pm_host_snapshot_can_restore(const pm_host_snapshot *self);
void pm_host_snapshot_restore(const pm_host_snapshot *self);

/* ---- Generated ---- */

typedef struct pm_host_name {
    const char *name;
    uint32_t kind;
} pm_host_name;

enum {
    HOST_ERROR_CODE = -2, /* Bison's YYerror */
    HOST_UNKNOWN_CODE = -1,
    HOST_ERROR_SYMBOL = 1 /* Bison's number for `error` */
};

/* Sorted by name. */
extern const pm_host_name pm_host_names[];
extern const size_t pm_host_name_count;
/* A token kind, HOST_ERROR_CODE or HOST_UNKNOWN_CODE. */
int pm_host_kind_of_code(int code);

#endif
