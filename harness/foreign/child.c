#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier) */
#endif

#include "harness/foreign/child.h"

#include <ctype.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum {
    MESSAGE_BYTES = 400,
    POLL_MILLISECONDS = 20,
    FIRST_NAP_MICROSECONDS = 10,
    LONGEST_NAP_MICROSECONDS = 5000
};

bool child_prepare(int input, int output) {
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    signal(SIGINT, SIG_DFL);
    signal(SIGTERM, SIG_DFL);
    signal(SIGPIPE, SIG_DFL);
    return dup2(input, STDIN_FILENO) >= 0 && dup2(output, STDOUT_FILENO) >= 0 &&
           dup2(output, STDERR_FILENO) >= 0;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

/* Returns the number of bytes that came: 0 at the end, and -1 if there are none yet. */
static ssize_t read_some(int output, int milliseconds, char *text, size_t *length) {
    if (poll(&(struct pollfd){output, POLLIN, 0}, 1, milliseconds) <= 0) {
        return -1;
    }
    char chunk[4096];
    const ssize_t size = read(output, chunk, sizeof chunk);
    for (ssize_t i = 0; i < size && text != NULL && *length + 1 < CHILD_OUTPUT_BYTES; i++) {
        text[(*length)++] = (char)(chunk[i] != '\0' ? chunk[i] : ' ');
    }
    return size;
}

/* The pipe may close long before the child ends, or stay open long after, in its own children. */
child_end child_wait(pid_t child, int output, double seconds) {
    child_end end = {.output = malloc(CHILD_OUTPUT_BYTES)};
    const double deadline = now() + seconds;
    size_t length = 0;
    bool is_open = true;
    for (unsigned nap = FIRST_NAP_MICROSECONDS; waitpid(child, &end.status, WNOHANG) == 0;) {
        if (seconds > 0 && !end.timed_out && now() > deadline) {
            end.timed_out = true;
            kill(-child, SIGKILL);
            kill(child, SIGKILL);
        } else if (is_open) {
            is_open = read_some(output, POLL_MILLISECONDS, end.output, &length) != 0;
        } else {
            usleep(nap);
            nap += nap < LONGEST_NAP_MICROSECONDS ? nap / 2 : 0;
        }
    }
    while (is_open && end.output != NULL && length + 1 < CHILD_OUTPUT_BYTES) {
        is_open = read_some(output, 0, end.output, &length) > 0;
    }
    close(output);
    if (end.output != NULL) {
        end.output[length] = '\0';
    }
    return end;
}

const char *child_signal_meaning(int number) {
    switch (number) {
    case SIGSEGV:
        return "crashed with a segmentation fault (SIGSEGV)";
    case SIGBUS:
        return "crashed with a bus error (SIGBUS)";
    case SIGFPE:
        return "crashed with an arithmetic fault (SIGFPE)";
    case SIGILL:
        return "crashed with an illegal instruction (SIGILL)";
    case SIGTRAP:
        return "crashed at a trap (SIGTRAP)";
    case SIGABRT:
        return "crashed by aborting (SIGABRT)";
    case SIGKILL:
        return "was killed (SIGKILL)";
    default:
        return "was ended by a signal";
    }
}

pm_verdict child_crashed(pm_result *result, const char *format, ...) {
    char message[MESSAGE_BYTES];
    va_list values;
    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);
    pm_result_clear(result);
    pm_result_add_error(result, PM_NO_TOKEN, 0, message);
    return PM_CRASHED;
}

/* ---- Messages ---- */

typedef struct located {
    unsigned long line;
    unsigned long column; /* or 0 */
    const char *message;
} located;

static bool begins(const char *text, const char *word) {
    return strncasecmp(text, word, strlen(word)) == 0;
}

static unsigned long read_number(const char **at) {
    char *end = NULL;
    const unsigned long number = strtoul(*at, &end, 10);
    *at = end;
    return number;
}

/* Bison writes `line.column`, and perhaps the end of a range. */
static bool read_colons(const char *line, located *found) {
    for (const char *at = strchr(line, ':'); at != NULL; at = strchr(at, ':')) {
        if (!isdigit((unsigned char)*++at)) {
            continue;
        }
        *found = (located){.line = read_number(&at)};
        if ((*at == ':' || *at == '.') && isdigit((unsigned char)at[1])) {
            at++;
            found->column = read_number(&at);
        }
        at += *at == '-' ? strspn(at, "-.0123456789") : 0;
        if (*at == ':' || (found->column > 0 && *at == ' ')) {
            found->message = at + strspn(at, ": ");
            return true;
        }
    }
    return false;
}

static unsigned long number_behind(const char *line, const char *word) {
    for (const char *at = strcasestr(line, word); at != NULL; at = strcasestr(at + 1, word)) {
        const char *digits = at + strlen(word) + strspn(at + strlen(word), " :");
        if (isdigit((unsigned char)*digits) && (at == line || !isalpha((unsigned char)at[-1]))) {
            return read_number(&digits);
        }
    }
    return 0;
}

static bool read_words(const char *line, located *found) {
    const unsigned long column = number_behind(line, "column");
    *found = (located){number_behind(line, "line"),
                       column > 0 ? column : number_behind(line, "col"), line};
    return found->line > 0;
}

/* A column counts code points. Without one, the place is the line's first character. */
static pm_offset offset_of(const pm_request *request, located place) {
    const char *at = request->text;
    const char *const end = at + request->length;
    for (unsigned long line = 1; line < place.line && at < end; line++) {
        const char *line_end = memchr(at, '\n', (size_t)(end - at));
        at = line_end != NULL ? line_end + 1 : end;
    }
    at += place.column == 0 ? strspn(at, " \t") : 0;
    for (unsigned long column = 1; column < place.column && at < end && *at != '\n'; column++) {
        do {
            at++;
        } while (at < end && (*at & 0xC0) == 0x80);
    }
    return (pm_offset)(at - request->text);
}

/* Copies the next line that is not blank, without colours. Returns its end, or NULL if none is
 * left.
 */
static const char *next_line(const char *at, char line[MESSAGE_BYTES]) {
    at += strspn(at, " \t\r\n");
    size_t length = 0;
    const char *const start = at;
    for (; *at != '\0' && *at != '\n'; at++) {
        const size_t colour = begins(at, "\033[") ? 2 + strspn(at + 2, "0123456789;") : 0;
        if (colour > 0 && isalpha((unsigned char)at[colour])) {
            at += colour;
        } else if (length + 1 < MESSAGE_BYTES && *at != '\r') {
            line[length++] = *at;
        }
    }
    line[length] = '\0';
    return at > start ? at : NULL;
}

static void add_located(const char *output, bool (*read_place)(const char *, located *),
                        const pm_request *request, pm_result *result) {
    char line[MESSAGE_BYTES];
    located found;
    for (const char *at = next_line(output, line); at != NULL; at = next_line(at, line)) {
        if (!read_place(line, &found) || begins(found.message, "warning") ||
            begins(found.message, "note:")) {
            continue;
        }
        found.message += begins(found.message, "error: ") ? strlen("error: ") : 0;
        if (result->errors.count == 0 && found.column == 0) {
            result->precision = PM_PLACES_LINES;
        }
        pm_result_add_error(result, PM_NO_TOKEN, offset_of(request, found),
                            found.message[0] != '\0' ? found.message : "error");
    }
}

static int in_source_order(const void *left, const void *right) {
    const pm_error *a = left;
    const pm_error *b = right;
    return a->offset != b->offset ? (a->offset > b->offset) - (a->offset < b->offset)
                                  : (a->message > b->message) - (a->message < b->message);
}

void child_read_errors(const char *output, const pm_request *request, pm_result *result) {
    add_located(output, read_colons, request, result);
    if (result->errors.count == 0) {
        add_located(output, read_words, request, result);
    }
    char line[MESSAGE_BYTES];
    if (result->errors.count > 0) {
        qsort(result->errors.items, result->errors.count, sizeof(pm_error), in_source_order);
    } else if (next_line(output, line) != NULL && line[0] != '\0') {
        pm_result_add_error(result, PM_NO_TOKEN, request->length, line);
        result->precision = PM_PLACES_UNKNOWN;
    }
}
