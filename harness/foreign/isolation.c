#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier) */
#endif

#include "harness/foreign/isolation.h"

#include "harness/foreign/child.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdio_ext.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

/* The child leaves this in a file, followed by the result's arrays and the counters. */
typedef struct answer {
    pm_verdict verdict;
    bool has_exited;
    int exit_status;
    pm_result result;
} answer;

typedef struct errand {
    const isolation *how;
    const pm_result *result;
    int file;
} errand;

static void put(int file, const void *bytes, size_t size) {
    if (size > 0 && write(file, bytes, size) != (ssize_t)size) {
        _exit(EXIT_FAILURE);
    }
}

static _Noreturn void leave(const errand *self, pm_verdict verdict, bool has_exited, int status) {
    const pm_result *result = self->result;
    answer said;
    memset(&said, 0, sizeof said);
    said.verdict = verdict;
    said.has_exited = has_exited;
    said.exit_status = status;
    memcpy(&said.result, result, sizeof *result);
    put(self->file, &said, sizeof said);
    put(self->file, result->errors.items, result->errors.count * sizeof(pm_error));
    put(self->file, result->errors.messages, result->errors.messages_size);
    put(self->file, result->edits.items, result->edits.count * sizeof(pm_edit));
    put(self->file, result->tree.nodes, result->tree.count * sizeof(pm_node));
    put(self->file, result->retypings.items, result->retypings.count * sizeof(pm_retyping));
    const plugin_coverage *coverage = self->how->coverage;
    if (coverage != NULL) {
        put(self->file, coverage->counters, (size_t)(coverage->counters_end - coverage->counters));
        if (coverage->write_profile != NULL) {
            coverage->write_profile();
        }
    }
    fflush(stdout);
    fflush(stderr);
    _exit(EXIT_SUCCESS);
}

/* As the latest handler, it runs before those of the parent. */
static void leave_at_exit(int status, void *context) {
    leave(context, PM_REJECTED, true, status);
}

static _Noreturn void parse_in_child(errand *self, int output, const pm_backend *backend,
                                     const pm_request *request, pm_result *result) {
    __fpurge(stdout);
    if (!child_prepare(open("/dev/null", O_RDONLY), output) || on_exit(leave_at_exit, self) != 0) {
        _exit(EXIT_FAILURE);
    }
    leave(self, backend->parse(request, result), false, 0);
}

typedef struct reader {
    int file;
    pm_result *result;
    bool is_short;
} reader;

static bool take(reader *self, void *bytes, size_t size) {
    self->is_short = self->is_short || (size > 0 && read(self->file, bytes, size) != (ssize_t)size);
    return !self->is_short;
}

static void *take_array(reader *self, void *items, uint32_t *capacity, uint32_t *count,
                        uint32_t wanted, size_t item_size) {
    void *grown = pm_reserve(&self->result->allocator, items, capacity, wanted, item_size);
    if (wanted > 0 && grown == NULL) {
        self->result->out_of_memory = true;
        return items;
    }
    *count = take(self, grown, wanted * item_size) ? wanted : 0;
    return grown;
}

static bool take_answer(reader *self, const plugin_coverage *coverage, answer *said) {
    if (lseek(self->file, 0, SEEK_SET) != 0 || !take(self, said, sizeof *said)) {
        return false;
    }
    pm_result *to = self->result;
    const pm_result *from = &said->result;
    to->out_of_memory = from->out_of_memory;
    to->errors.items = take_array(self, to->errors.items, &to->errors.capacity, &to->errors.count,
                                  from->errors.count, sizeof(pm_error));
    to->errors.messages = take_array(self, to->errors.messages, &to->errors.messages_capacity,
                                     &to->errors.messages_size, from->errors.messages_size, 1);
    to->edits.items = take_array(self, to->edits.items, &to->edits.capacity, &to->edits.count,
                                 from->edits.count, sizeof(pm_edit));
    to->tree.nodes = take_array(self, to->tree.nodes, &to->tree.capacity, &to->tree.count,
                                from->tree.count, sizeof(pm_node));
    to->retypings.items =
        take_array(self, to->retypings.items, &to->retypings.capacity, &to->retypings.count,
                   from->retypings.count, sizeof(pm_retyping));
    to->errors.omitted = from->errors.omitted;
    to->search_steps = from->search_steps;
    to->fallbacks = from->fallbacks;
    to->precision = from->precision;
    if (coverage != NULL) {
        take(self, coverage->counters, (size_t)(coverage->counters_end - coverage->counters));
    }
    return !self->is_short;
}

static pm_verdict verdict_of(isolation *self, child_end end, int file, const pm_request *request,
                             pm_result *result) {
    answer said;
    if (end.output == NULL) {
        return PM_OUT_OF_MEMORY;
    }
    if (end.timed_out) {
        return child_crashed(result, CHILD_HANGS " %g s", self->seconds);
    }
    if (!take_answer(&(reader){file, result, false}, self->coverage, &said)) {
        if (self->crash_log != 0) {
            dprintf(self->crash_log, "%s", end.output);
        }
        return child_crashed(result, "%s",
                             WIFSIGNALED(end.status) ? child_signal_meaning(WTERMSIG(end.status))
                                                     : "ended its process without a verdict");
    }
    self->has_exited = said.has_exited;
    self->exit_status = said.exit_status;
    if (said.verdict != PM_ACCEPTED && result->errors.count == 0) {
        child_read_errors(end.output, request, result);
    }
    return result->out_of_memory ? PM_OUT_OF_MEMORY : said.verdict;
}

pm_verdict isolated_parse(isolation *self, const pm_backend *backend, const pm_request *request,
                          pm_result *result) {
    self->has_exited = false;
    int ends[2] = {-1, -1};
    errand task = {self, result, memfd_create("answer", MFD_CLOEXEC)};
    const pid_t child = task.file >= 0 && pipe2(ends, O_CLOEXEC) == 0 ? fork() : -1;
    if (child == 0) {
        parse_in_child(&task, ends[1], backend, request, result);
    }
    pm_verdict verdict = PM_CRASHED;
    if (child < 0) {
        child_crashed(result, "could not be given a process (%s)", strerror(errno));
        if (ends[0] >= 0) {
            close(ends[0]);
            close(ends[1]);
        }
    } else {
        close(ends[1]);
        const child_end end = child_wait(child, ends[0], self->seconds);
        verdict = verdict_of(self, end, task.file, request, result);
        free(end.output);
    }
    if (task.file >= 0) {
        close(task.file);
    }
    return verdict;
}
