/* From the scanner's names and codes to the grammar's token kinds. */
#include "server.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    /* A scanner may return its own end token for ever, and leave it to the parser to stop. */
    ENDLESS_REPEATS = 10000,
    SPARE_TOKENS = 1 << 24, /* for included files */
    TOKENS_PER_BYTE = 4
};

static host_record repeated; /* an empty token at the end of the text */
static uint32_t repeats;
static size_t token_count;
static size_t error_end; /* one past the latest error's offset */

void pm_host_flush_tokens(void) {
    for (; repeats > 0; repeats--) {
        pm_host_send(repeated);
    }
}

static void add_token(uint32_t kind, size_t offset, size_t length) {
    const host_record token = {kind, (uint32_t)offset, (uint32_t)length};
    if (repeats > 0 && (kind != repeated.kind || offset < pm_host_input.length)) {
        pm_host_flush_tokens();
    }
    if (offset < pm_host_input.length) {
        pm_host_send(token);
    } else if (++repeats < ENDLESS_REPEATS) {
        repeated = token;
    } else {
        repeats = 1;
        pm_host_finish();
    }
    if (++token_count == SPARE_TOKENS + TOKENS_PER_BYTE * pm_host_input.length) {
        pm_host_fail("returns tokens without end");
    }
}

void pm_lexer_error(size_t offset, const char *message) {
    if (error_end != offset + 1) {
        pm_host_send_message(HOST_ERROR, offset, message);
    }
    error_end = offset + 1;
}

void pm_host_report_last_words(size_t offset) {
    const char *words = pm_host_last_words();
    pm_lexer_error(offset, words[0] != '\0' ? words : "the scanner reports an error");
}

void pm_lexer_code(int code, size_t offset, size_t length) {
    if (code <= 0) {
        pm_host_finish();
    }
    const int kind = pm_host_kind_of_code(code);
    if (kind == HOST_ERROR_CODE) {
        pm_host_report_last_words(offset);
    } else if (kind == HOST_UNKNOWN_CODE) {
        char message[80];
        snprintf(message, sizeof message,
                 code > ' ' && code <= '~' ? "unexpected character '%c'"
                                           : "the scanner returns %d, which is no token's code",
                 code);
        pm_lexer_error(offset, message);
    }
    add_token(kind > 0 ? (uint32_t)kind : 0, offset, length);
}

static int compare_name(const void *name, const void *entry) {
    return strcmp(name, ((const pm_host_name *)entry)->name);
}

void pm_lexer_token(const char *name, size_t offset, size_t length) {
    const pm_host_name *found =
        bsearch(name, pm_host_names, pm_host_name_count, sizeof *found, compare_name);
    if (found == NULL) {
        char message[HOST_MESSAGE_BYTES];
        snprintf(message, sizeof message, "the grammar has no token \"%.200s\"", name);
        pm_lexer_error(offset, message);
    }
    add_token(found != NULL ? found->kind : 0, offset, length);
}
