/* Which text each token of a flex scanner stands for. yylex does not say, so it is watched.
 *
 * A position is the number of bytes read so far, less those that flex has not yet passed. That
 * holds through refills, yyless, unput and input(). A token ends where flex stands when it returns.
 * It starts with the last match; or, if that match leaves a start condition, with the match that
 * entered it. Tokens of an included file are empty, and stand where it was included.
 *
 * A wrapper around flex's function may drop, delay, change and invent tokens. So the spans that
 * flex returns are queued, and each of the wrapper's tokens takes the first one with its code. A
 * token that finds none waits for the next, which shows whether it replaced a span or is new. */
#include "server.h"

#include <ctype.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

enum {
    CONDITIONS = 256,
    MOST_QUEUED = 64,
    UNSEEN_CODE = INT_MIN
};

typedef struct span {
    size_t start;
    size_t end;
    int code;
} span;

typedef struct condition_use {
    uint32_t call; /* the latest call of flex's function with a match in it */
    size_t first;  /* the starts of that call's first and last such match */
    size_t last;
} condition_use;

int pm_host_returned_code = UNSEEN_CODE;

static const void *text_buffer; /* flex's buffer for our text, and not for an included one */
static long bytes_read;

static uint32_t call;
static uint32_t depth;
static int first_condition; /* of this call, or -1 */
static condition_use uses[CONDITIONS];
static span match;
static int match_condition;
static bool match_is_included;

static span queue[MOST_QUEUED];
static size_t queued;
static int waiting_code;      /* of a token without a span, or 0 */
static size_t waiting_queued; /* how many spans there were when it came */

long pm_host_read(char *into, long room) {
    return read(STDIN_FILENO, into, (size_t)room);
}

void pm_host_note_read(const void *buffer, const char *bytes, long count) {
    /* YY_INPUT may filter, so only a first line that differs shows another file. */
    const size_t line = strcspn(pm_host_input.text, "\r\n\\");
    if (text_buffer == NULL && count > 0 &&
        strncasecmp(bytes, pm_host_input.text, line < (size_t)count ? line : (size_t)count) == 0) {
        text_buffer = buffer;
    }
    if (buffer == text_buffer) {
        bytes_read += count;
    }
}

static bool is_in_text(pm_host_cursor cursor) {
    const long spare = cursor.held - (long)pm_host_input.length;
    if (text_buffer == NULL && cursor.held >= 0 && spare >= 0 && spare <= 2) {
        text_buffer = cursor.buffer;
        bytes_read = cursor.held;
    }
    return cursor.buffer == text_buffer && text_buffer != NULL;
}

static size_t offset_of(long unread) {
    const size_t offset = bytes_read > unread ? (size_t)(bytes_read - unread) : 0;
    return offset < pm_host_input.length ? offset : pm_host_input.length;
}

size_t pm_host_position(void) {
    return match.start;
}

void pm_host_note_call(void) {
    if (depth++ == 0) {
        call++;
        first_condition = -1;
        match.start = match.end;
    }
}

void pm_host_note_match(pm_host_cursor cursor, long length) {
    match_is_included = !is_in_text(cursor);
    if (match_is_included) {
        match.end = match.start;
        return;
    }
    match = (span){offset_of(cursor.unread + length), offset_of(cursor.unread), 0};
    match_condition = cursor.condition;
    first_condition = first_condition < 0 ? cursor.condition : first_condition;
    condition_use *use = &uses[(unsigned)cursor.condition % CONDITIONS];
    *use = (condition_use){call, use->call == call ? use->first : match.start, match.start};
}

static size_t past_blanks(size_t from, size_t to) {
    while (from < to && isspace((unsigned char)pm_host_input.text[from])) {
        from++;
    }
    return from;
}

static size_t token_start(int next_condition, size_t end) {
    if (match_condition == 0 || match_condition == next_condition || first_condition < 0) {
        return match.start;
    }
    const condition_use *opener = &uses[(unsigned)next_condition % CONDITIONS];
    if (opener->call != call && first_condition == match_condition) {
        /* The condition was entered earlier. If a blank ends it, the token is what came before. */
        const size_t first = uses[(unsigned)match_condition % CONDITIONS].first;
        const bool is_body =
            past_blanks(match.start, end) >= end && past_blanks(first, match.start) < match.start;
        return is_body ? first : match.start;
    }
    opener = opener->call == call ? opener : &uses[(unsigned)first_condition % CONDITIONS];
    const size_t start = past_blanks(opener->last, end);
    return start < end ? start : opener->last;
}

static void drop_spans(size_t count) {
    queued -= count;
    waiting_queued -= count < waiting_queued ? count : waiting_queued;
    memmove(queue, queue + count, queued * sizeof *queue);
}

void pm_host_note_return(pm_host_cursor cursor) {
    if (--depth > 0) {
        return;
    }
    if (!match_is_included) {
        const size_t end = is_in_text(cursor) ? offset_of(cursor.unread) : match.end;
        const size_t start = token_start(cursor.condition, end);
        match = (span){start < end ? start : end, end, 0};
    }
    if (queued == MOST_QUEUED) {
        drop_spans(1);
    }
    queue[queued++] = (span){match.start, match.end, pm_host_returned_code};
}

/* `queued` if there is none. */
static size_t find_span(int code, size_t from) {
    while (from < queued && queue[from].code != code) {
        from++;
    }
    return from;
}

/* Gives the token the last of so many spans, and drops them. */
static void add_with_spans(int code, size_t count) {
    static size_t latest_end;
    const span taken = count > 0 ? queue[count - 1] : (span){latest_end, latest_end, 0};
    drop_spans(count);
    latest_end = taken.end;
    pm_lexer_code(code, taken.start, taken.end - taken.start);
}

static void add_waiting(size_t span_count) {
    const int code = waiting_code;
    waiting_code = 0;
    if (code != 0) {
        add_with_spans(code, span_count);
    }
}

void pm_host_flush_places(void) {
    add_waiting(waiting_queued);
}

void pm_host_place_token(int code) {
    if (waiting_code != 0) {
        const size_t own = find_span(code, 0);
        const bool was_delayed = own < waiting_queued && find_span(code, waiting_queued) == queued;
        add_waiting(was_delayed ? own : waiting_queued);
    }
    const size_t own = find_span(code, 0);
    if (own < queued) {
        add_with_spans(code, own + 1);
    } else if (code <= 0 || queued == 0 || queue[0].code == UNSEEN_CODE) {
        add_with_spans(code, queued);
    } else {
        waiting_code = code;
        waiting_queued = queued;
    }
}
