/* The calls of yylex, whether ours or the project's parser's, and what they need. */
#include "server.h"

#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

enum {
    CONTEXT_BYTES = 1 << 20,
    MOST_CONTEXTS = 32
};

static uint32_t depth; /* of calls of yylex */
static const void *parser_frame;
static jmp_buf parser_call;
static bool is_draining;
static bool awaits_words; /* yyerror was called with a message that the source does not show */
static size_t complaint_offset;

void *const pm_host_parser_call = parser_call;

void pm_host_enter(void) {
    depth++;
}

void pm_host_flush_complaint(void) {
    if (awaits_words) {
        awaits_words = false;
        pm_host_report_last_words(complaint_offset);
    }
}

void pm_host_leave(int code) {
    pm_host_flush_complaint();
    if (depth == 1) {
        pm_host_place_token(code);
    }
    depth--;
}

bool pm_host_is_in_parser(void) {
    return parser_frame != NULL && depth == 0 && !is_draining;
}

int pm_host_claim_parser(const void *frame) {
    const bool is_first = parser_frame == NULL && depth == 0;
    parser_frame = is_first ? frame : parser_frame;
    return is_first;
}

/* NULL stands for any frame. */
void pm_host_parser_stops(const void *frame) {
    if (pm_host_is_in_parser() && (frame == NULL || frame == parser_frame)) {
        is_draining = true;
        pm_host_send_message(HOST_STOP, pm_host_position(), pm_host_last_words());
        _longjmp(parser_call, 1);
    }
}

void pm_host_expect_no_parser(void) {
    if (parser_frame != NULL) {
        pm_host_fail("was left before the end of the text");
    }
}

void pm_host_expect_no_return(void) {
    pm_host_expect_no_parser();
    pm_host_fail("was never asked for a token; --scanner-setup must call the parser");
}

/* The message may be a format, whose arguments we cannot know. */
static void complain(const char *message, size_t length) {
    const char *hole = memchr(message, '%', length);
    if (hole != NULL) {
        length = (size_t)(hole - message);
        while (length > 0 && strchr(" :'`\"\\(<", message[length - 1]) != NULL) {
            length--;
        }
    }
    char line[HOST_MESSAGE_BYTES] = {0};
    memcpy(line, message, length < sizeof line ? length : sizeof line - 1);
    if (depth > 0) {
        pm_lexer_error(pm_host_position(), length > 0 ? line : "the scanner reports an error");
    }
}

void pm_host_complain(const char *message) {
    awaits_words = false;
    complain(message != NULL ? message : "", message != NULL ? strlen(message) : 0);
}

void pm_host_complain_in_source(const char *arguments) {
    pm_host_flush_complaint();
    const char *quote = strchr(arguments, '"');
    const size_t length = quote != NULL ? strcspn(quote + 1, "\"\\") : 0;
    if (length > 0 && quote[1] != '%') {
        complain(quote + 1, length);
    } else if (depth > 0) {
        pm_host_last_words(); /* what was printed before is not about this error */
        awaits_words = true;
        complaint_offset = pm_host_position();
    }
}

/* Returns the code of a token that stands for the error. */
int pm_host_caught(const char *message) {
    pm_host_flush_complaint();
    pm_lexer_error(pm_host_position(), message);
    return pm_host_code_of_symbol(HOST_ERROR_SYMBOL);
}

void *pm_host_zeroed(const char *type, int is_pointer) {
    static struct {
        const char *type;
        void *object;
    } contexts[MOST_CONTEXTS];
    size_t i = 0;
    while (i + 1 < MOST_CONTEXTS && contexts[i].type != NULL &&
           strcmp(contexts[i].type, type) != 0) {
        i++;
    }
    if (contexts[i].type == NULL) {
        contexts[i].type = type;
        contexts[i].object = calloc(1, CONTEXT_BYTES);
    }
    return is_pointer ? (void *)&contexts[i].object : contexts[i].object;
}
