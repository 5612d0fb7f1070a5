/* Hands each text to a process that runs the user's scanner, and trusts nothing that comes back.
 * It needs the C library alone, so that it also serves in fuzzers and saved baselines. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include "client.h"
#include "protocol.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    MOST_SERVERS = 64,
    DEFAULT_SECONDS = 2,
    BYTES_PER_EXTRA_SECOND = 1 << 20,
    /* A scanner that waits uses no processor time, and one on a busy machine gets little. */
    WAITING_FACTOR = 15,
    FIRST_SPARE_FD = 10
};

typedef struct server {
    atomic_bool is_taken;
    pid_t process; /* or 0 */
    pid_t parent;
    int socket;
    int text;
    bool timed_out;
    size_t next; /* in `received` */
    size_t end;
    char received[HOST_BUFFER_BYTES];
    host_query request;
} server;

static server servers[MOST_SERVERS];
static _Thread_local pm_offset stop_offset;
static _Thread_local char stop_words[HOST_MESSAGE_BYTES];

const char *(*pm_host_locate)(const char *text, uint32_t length);

const char *pm_host_latest_stop(pm_offset *offset) {
    *offset = stop_offset;
    return stop_offset != UINT32_MAX ? stop_words : NULL;
}

static server *take_server(void) {
    for (;; usleep(1000)) {
        for (size_t i = 0; i < MOST_SERVERS; i++) {
            if (!atomic_exchange(&servers[i].is_taken, true)) {
                return &servers[i];
            }
        }
    }
}

static bool write_whole(int file, const char *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        const ssize_t count = pwrite(file, bytes + done, size - done, (off_t)done);
        if (count < 0 && errno != EINTR) {
            return false;
        }
        done += count > 0 ? (size_t)count : 0;
    }
    return ftruncate(file, (off_t)size) == 0;
}

/* Out of the way of the numbers that the server's own descriptors get. */
static int moved_up(int file) {
    const int moved = fcntl(file, F_DUPFD_CLOEXEC, FIRST_SPARE_FD);
    close(file);
    return moved;
}

/* Returns 0 or an errno. */
static int spawn(server *self, const char *program, int socket) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, socket, HOST_SOCKET_FD);
    posix_spawn_file_actions_adddup2(&actions, self->text, HOST_TEXT_FD);
    for (int file = STDIN_FILENO; file <= STDERR_FILENO; file++) {
        posix_spawn_file_actions_addopen(&actions, file, "/dev/null", O_RDWR, 0);
    }
    char name[] = "parsemark-scanner";
    char *const words[] = {name, NULL};
    const int error = posix_spawn(&self->process, program, &actions, NULL, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

static int spawn_copy(server *self, int socket) {
    const int copy = moved_up(memfd_create("scanner", MFD_CLOEXEC));
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", copy);
    const size_t size = (uintptr_t)pm_host_program_end - (uintptr_t)pm_host_program;
    const int error = write_whole(copy, pm_host_program, size) ? spawn(self, path, socket) : errno;
    close(copy);
    return error;
}

static int start(server *self) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
        return errno;
    }
    const int theirs = moved_up(ends[1]);
    self->socket = ends[0];
    self->text = moved_up(memfd_create("text", MFD_CLOEXEC));
    self->parent = getpid();
    self->next = self->end = 0;
    const int error = spawn(self, pm_host_program_path, theirs) == 0 ? 0 : spawn_copy(self, theirs);
    close(theirs);
    if (error != 0) {
        close(self->socket);
        close(self->text);
        self->process = 0;
    }
    return error;
}

/* Returns its status. */
static int stop(server *self) {
    int status = 0;
    if (self->parent == getpid()) {
        kill(self->process, SIGKILL);
        while (waitpid(self->process, &status, 0) < 0 && errno == EINTR) {
        }
    }
    close(self->socket);
    close(self->text);
    self->process = 0;
    return status;
}

static bool receive(server *self, void *into, size_t size) {
    while (self->end - self->next < size) {
        memmove(self->received, self->received + self->next, self->end - self->next);
        self->end -= self->next;
        self->next = 0;
        const ssize_t count =
            recv(self->socket, self->received + self->end, sizeof self->received - self->end, 0);
        if (count == 0 || (count < 0 && errno != EINTR)) {
            self->timed_out = count < 0 && errno == EAGAIN;
            return false;
        }
        self->end += count > 0 ? (size_t)count : 0;
    }
    memcpy(into, self->received + self->next, size);
    self->next += size;
    return true;
}

static bool send_request(server *self, const char *text, uint32_t length) {
    const char *chosen = getenv("PARSEMARK_SCANNER_SECONDS");
    const uint32_t seconds = chosen != NULL ? (uint32_t)strtoul(chosen, NULL, 10) : 0;
    const char *path = pm_host_locate != NULL ? pm_host_locate(text, length) : NULL;
    host_query *request = &self->request;
    request->length = length;
    request->seconds = (seconds > 0 ? seconds : DEFAULT_SECONDS) + length / BYTES_PER_EXTRA_SECOND;
    snprintf(request->path, sizeof request->path, "%s", path != NULL ? path : "parsemark-input");
    const struct timeval patience = {.tv_sec = (time_t)request->seconds * WAITING_FACTOR};
    self->timed_out = false;
    return setsockopt(self->socket, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience) == 0 &&
           write_whole(self->text, text, length) &&
           send(self->socket, request, sizeof *request, MSG_NOSIGNAL) == (ssize_t)sizeof *request;
}

/* ---- Filling the scan ---- */

typedef struct filling {
    pm_scan *scan;
    uint32_t length;
    pm_offset position; /* the end of the latest token */
    bool is_out_of_memory;
} filling;

static uint32_t clamped(uint32_t value, uint32_t least, uint32_t most) {
    return value < least ? least : value > most ? most : value;
}

static bool grow(filling *self, void **items, uint32_t *capacity, size_t item_size) {
    const pm_tokens *tokens = &self->scan->tokens;
    *capacity = tokens->capacity;
    void *grown =
        pm_reserve(&self->scan->allocator, *items, capacity, (size_t)tokens->count + 1, item_size);
    *items = grown != NULL ? grown : *items;
    return grown != NULL;
}

static void add_token(filling *self, host_record record) {
    pm_tokens *tokens = &self->scan->tokens;
    if (tokens->count == tokens->capacity && !self->is_out_of_memory) {
        uint32_t capacity = 0;
        self->is_out_of_memory =
            !grow(self, (void **)&tokens->kinds, &capacity, sizeof *tokens->kinds) ||
            !grow(self, (void **)&tokens->offsets, &capacity, sizeof *tokens->offsets) ||
            !grow(self, (void **)&tokens->lengths, &capacity, sizeof *tokens->lengths);
        tokens->capacity = self->is_out_of_memory ? tokens->capacity : capacity;
    }
    if (!self->is_out_of_memory) {
        const pm_offset start = clamped(record.offset, self->position, self->length);
        self->position = clamped(record.offset + record.length, start, self->length);
        tokens->kinds[tokens->count] = (pm_token_kind)record.kind;
        tokens->offsets[tokens->count] = start;
        tokens->lengths[tokens->count++] = self->position - start;
    }
}

static void add_error(filling *self, pm_offset offset, const char *message) {
    pm_errors *errors = &self->scan->errors;
    const pm_offset least = errors->count > 0 ? errors->items[errors->count - 1].offset : 0;
    self->is_out_of_memory |= !pm_errors_add(errors, &self->scan->allocator, PM_NO_TOKEN,
                                             clamped(offset, least, self->length), message);
}

static void add_failure(filling *self, const char *what, const char *detail) {
    char message[HOST_MESSAGE_BYTES];
    snprintf(message, sizeof message, HOST_FAILURE_PREFIX "%s%s", what, detail);
    add_error(self, self->position, message);
}

static void give_errors_their_tokens(pm_scan *scan) {
    pm_token_index token = 0;
    for (uint32_t i = 0; i < scan->errors.count; i++) {
        pm_error *error = &scan->errors.items[i];
        while (scan->tokens.offsets[token] < error->offset) {
            token++;
        }
        if (scan->tokens.offsets[token] == error->offset && token + 1 < scan->tokens.count) {
            error->token = token;
        }
    }
}

/* False if the server broke off or talks nonsense. */
static bool receive_records(server *self, filling *out, pm_token_kind eof, bool *stays) {
    for (host_record record; receive(self, &record, sizeof record);) {
        char message[HOST_MESSAGE_BYTES] = {0};
        if (record.kind < eof) {
            add_token(out, record);
        } else if (record.kind == HOST_DONE) {
            *stays = record.length != 0;
            return true;
        } else if (record.length >= sizeof message || !receive(self, message, record.length)) {
            break;
        } else if (record.kind == HOST_STOP) {
            stop_offset = clamped(record.offset, 0, out->length);
            memcpy(stop_words, message, sizeof message);
        } else if (record.kind == HOST_FAILURE) {
            char whole[sizeof HOST_FAILURE_PREFIX + sizeof message];
            snprintf(whole, sizeof whole, HOST_FAILURE_PREFIX "%s", message);
            add_error(out, record.offset, whole);
        } else {
            add_error(out, record.offset, message[0] != '\0' ? message : "lexical error");
        }
    }
    return false;
}

static void converse(server *self, const char *text, filling *out, pm_token_kind eof) {
    bool is_sent = false;
    if (self->process != 0) {
        is_sent = self->parent == getpid() && send_request(self, text, out->length);
        if (!is_sent) {
            stop(self);
        }
    }
    const int error = is_sent ? 0 : start(self);
    if (error != 0) {
        add_failure(out, "it cannot be started: ", strerror(error));
        return;
    }
    bool stays = false;
    const bool is_whole = (is_sent || send_request(self, text, out->length)) &&
                          receive_records(self, out, eof, &stays);
    const int status = stays ? 0 : stop(self);
    if (is_whole) {
        return;
    }
    if (self->timed_out) {
        add_failure(out, "it " HOST_HANG_WORDS, "");
    } else if (WIFSIGNALED(status) && WTERMSIG(status) != SIGKILL) {
        add_failure(out, "it crashed: ", strsignal(WTERMSIG(status)));
    } else {
        add_failure(out, "its process ended", "");
    }
}

bool pm_host_scan(const char *text, uint32_t length, pm_scan *scan, pm_token_kind eof) {
    stop_offset = UINT32_MAX;
    scan->tokens.count = 0;
    scan->used = PM_INSTRUCTIONS_PORTABLE;
    pm_errors_clear(&scan->errors);
    filling out = {.scan = scan, .length = length};
    server *self = take_server();
    converse(self, text, &out, eof);
    self->is_taken = false;
    add_token(&out, (host_record){eof, length, 0});
    if (!out.is_out_of_memory) {
        give_errors_their_tokens(scan);
    }
    return !out.is_out_of_memory;
}
