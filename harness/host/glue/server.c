/* The process that runs the user's scanner, on one text after another. */
#include "server.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

enum {
    SIGNAL_STACK_BYTES = 1 << 15,
    PRINTED_BYTES = 1 << 20, /* of standard error are kept for each text */
    QUOTED_BYTES = 200,
    SPARE_MEGABYTES = 2048,
    MEMORY_PER_BYTE = 64
};

pm_lexer_input pm_host_input;

static host_query request;
static char outgoing[HOST_BUFFER_BYTES];
static size_t outgoing_size;
static int printed_file;
static off_t printed_seen;
static jmp_buf text_is_done;

static void flush(void) {
    for (size_t done = 0; done < outgoing_size;) {
        const ssize_t count =
            send(HOST_SOCKET_FD, outgoing + done, outgoing_size - done, MSG_NOSIGNAL);
        if (count < 0 && errno != EINTR) {
            _exit(EXIT_FAILURE);
        }
        done += count > 0 ? (size_t)count : 0;
    }
    outgoing_size = 0;
}

static void send_with(host_record record, const char *bytes, size_t size) {
    if (outgoing_size + sizeof record + size > sizeof outgoing) {
        flush();
    }
    memcpy(outgoing + outgoing_size, &record, sizeof record);
    memcpy(outgoing + outgoing_size + sizeof record, bytes, size);
    outgoing_size += sizeof record + size;
}

void pm_host_send(host_record record) {
    send_with(record, "", 0);
}

void pm_host_send_message(uint32_t kind, size_t offset, const char *message) {
    char line[HOST_MESSAGE_BYTES];
    uint32_t length = 0;
    for (; length + 1 < sizeof line && message[length] != '\0'; length++) {
        line[length] = (char)((unsigned char)message[length] < ' ' ? ' ' : message[length]);
    }
    while (length > 0 && line[length - 1] == ' ') {
        length--;
    }
    send_with((host_record){kind, (uint32_t)offset, length}, line, length);
}

const char *pm_host_last_words(void) {
    static char words[QUOTED_BYTES + 1];
    const off_t end = lseek(printed_file, 0, SEEK_CUR);
    const off_t start = end - printed_seen > QUOTED_BYTES ? end - QUOTED_BYTES : printed_seen;
    ssize_t count = end > start ? pread(printed_file, words, (size_t)(end - start), start) : 0;
    printed_seen = end;
    while (count > 0 && words[count - 1] == '\n') {
        count--;
    }
    words[count > 0 ? count : 0] = '\0';
    const char *line_end = strrchr(words, '\n');
    return line_end != NULL ? line_end + 1 : words;
}

static void flush_tokens(void) {
    pm_host_flush_complaint();
    pm_host_flush_places();
    pm_host_flush_tokens();
}

static void send_failure(const char *why) {
    flush_tokens();
    const char *words = pm_host_last_words();
    char message[HOST_MESSAGE_BYTES];
    snprintf(message, sizeof message, "%s %s%s%s",
             pm_host_is_in_parser() ? "the parser that steers it" : "it", why,
             words[0] != '\0' ? ", after printing: " : "", words);
    pm_host_send_message(HOST_FAILURE, pm_host_position(), message);
}

_Noreturn void pm_host_finish(void) {
    flush_tokens();
    _longjmp(text_is_done, 1);
}

_Noreturn void pm_host_fail(const char *why) {
    send_failure(why);
    _longjmp(text_is_done, 1);
}

static const struct {
    int number;
    const char *meaning;
} faults[] = {{SIGSEGV, "crashed with a segmentation fault (SIGSEGV)"},
              {SIGBUS, "crashed with a bus error (SIGBUS)"},
              {SIGFPE, "crashed with an arithmetic fault (SIGFPE)"},
              {SIGILL, "crashed with an illegal instruction (SIGILL)"},
              {SIGTRAP, "crashed at a trap (SIGTRAP)"},
              {SIGABRT, "crashed by aborting (SIGABRT)"},
              {SIGPROF, HOST_HANG_WORDS}};

static void on_fault(int number) {
    size_t fault = 0;
    while (faults[fault].number != number) {
        fault++;
    }
    send_failure(faults[fault].meaning);
    pm_host_send((host_record){HOST_DONE, 0, 0});
    flush();
    _exit(EXIT_FAILURE);
}

/* ---- In place of the C library's ---- */

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */
void exit(int status) {
    if (pm_host_input.text == NULL) {
        _exit(status); /* in a constructor */
    }
    if (pm_host_is_in_parser()) {
        pm_host_parser_stops(NULL);
    }
    char why[32];
    snprintf(why, sizeof why, HOST_EXIT_WORDS "(%d)", status);
    pm_host_fail(why);
}

FILE *fopen(const char *path, const char *mode) {
    FILE *(*real)(const char *, const char *) = NULL;
    *(void **)&real = dlsym(RTLD_NEXT, "fopen64");
    char text[32];
    snprintf(text, sizeof text, "/proc/self/fd/%d", HOST_TEXT_FD);
    return real(path != NULL && strcmp(path, request.path) == 0 ? text : path, mode);
}

FILE *fopen64(const char *path, const char *mode) {
    return fopen(path, mode);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */

/* ---- Serving ---- */

static void set_up(void) {
    static char signal_stack[SIGNAL_STACK_BYTES];
    sigaltstack(&(stack_t){.ss_sp = signal_stack, .ss_size = sizeof signal_stack}, NULL);
    const struct sigaction handler = {.sa_handler = on_fault,
                                      .sa_flags = (int)(SA_ONSTACK | SA_RESETHAND)};
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        sigaction(faults[i].number, &handler, NULL);
    }
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    fcntl(HOST_SOCKET_FD, F_SETFD, FD_CLOEXEC);
    printed_file = memfd_create("printed", MFD_ALLOW_SEALING | MFD_CLOEXEC);
    if (ftruncate(printed_file, PRINTED_BYTES) == 0) {
        fcntl(printed_file, F_ADD_SEALS, F_SEAL_GROW);
    }
}

static void limit_time(uint32_t seconds) {
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_sec = seconds}, NULL);
}

/* A loop that never sees the end of the file often collects what it reads. */
static void limit_memory(void) {
    struct rlimit limit;
    const rlim_t most = ((rlim_t)SPARE_MEGABYTES << 20) + (rlim_t)MEMORY_PER_BYTE * request.length;
    if (getrlimit(RLIMIT_DATA, &limit) == 0 && most < limit.rlim_max) {
        limit.rlim_cur = most;
        setrlimit(RLIMIT_DATA, &limit);
    }
}

static void scan_text(void) {
    limit_memory();
    /* flex's yy_scan_buffer wants two NULs. */
    char *text = calloc((size_t)request.length + 2, 1);
    if (text == NULL || pread(HOST_TEXT_FD, text, request.length, 0) != (ssize_t)request.length) {
        _exit(EXIT_FAILURE);
    }
    pm_host_input = (pm_lexer_input){request.path, text, request.length};
    dup2(HOST_TEXT_FD, STDIN_FILENO);
    dup2(printed_file, STDERR_FILENO);
    lseek(STDIN_FILENO, 0, SEEK_SET);
    lseek(STDERR_FILENO, 0, SEEK_SET);
    limit_time(request.seconds);
    if (_setjmp(text_is_done) == 0) {
        pm_lex(&pm_host_input);
        pm_host_finish();
    }
    limit_time(0);
}

/* The linker starts here, so a `main` among the user's files does no harm. */
int __wrap_main(void);  /* NOLINT(bugprone-reserved-identifier) */
int __wrap_main(void) { /* NOLINT(bugprone-reserved-identifier) */
    set_up();
    const pm_host_snapshot *fresh = pm_host_snapshot_take();
    while (recv(HOST_SOCKET_FD, &request, sizeof request, MSG_WAITALL) == (ssize_t)sizeof request) {
        scan_text();
        const bool stays = fresh != NULL && pm_host_snapshot_can_restore(fresh);
        pm_host_send((host_record){HOST_DONE, 0, stays});
        flush();
        if (!stays) {
            break;
        }
        pm_host_snapshot_restore(fresh);
    }
    _exit(EXIT_SUCCESS);
}
