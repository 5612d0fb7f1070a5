#include "harness/fuzz/deviation/inquiry.h"

#include "harness/foreign/child.h"
#include "harness/fuzz/deviation/causes.h"
#include "harness/fuzz/deviation/clue_file.h"
#include "harness/fuzz/deviation/probes.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

typedef struct assignment {
    pm_pool *pool;
    const inquiry *task;
    int clue_file;
} assignment;

static void inquire(void *argument) {
    const assignment *job = argument;
    const inquiry *task = job->task;
    examiner *self = examiner_for(job->pool, task, job->clue_file);
    probes_collect_phrases(self);
    for (uint32_t i = 0; i < task->stored.count && access(task->lifeline, F_OK) == 0; i++) {
        self->stored = i;
        causes_find(self, task->stored.items[i]);
        if (examiner_passes(self, task->stored.items[i])) {
            examiner_tell(self, (clue){CLUE_PASSED, .sentence = "", .input = text_of("", 0)});
        }
    }
    self->stored = NOT_STORED;
    if (task->probes) {
        probes_run(self);
    }
    for (uint32_t i = 0; i < task->suspects.count && examiner_has_time(self); i++) {
        causes_find(self, task->suspects.items[i]);
    }
    if (self->is_out_of_time) {
        examiner_tell(self, (clue){CLUE_CUT_SHORT, .sentence = "", .input = text_of("", 0)});
    }
}

static _Noreturn void work_in_child(const inquiry *task, int output, int clue_file) {
    static const int deadly[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT, SIGALRM};
    for (size_t i = 0; i < PM_COUNT_OF(deadly); i++) {
        signal(deadly[i], SIG_DFL);
    }
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    assignment job = {pm_pool_new(NULL), task, clue_file};
    const bool is_done = job.pool != NULL && child_prepare(open("/dev/null", O_RDONLY), output) &&
                         pm_pool_guard(job.pool, inquire, &job);
    if (is_done) {
        clue_write(clue_file, NULL);
    }
    _exit(EXIT_SUCCESS);
}

static bool attempt(pm_pool *pool, const inquiry *task, clue_list *clues) {
    const int clue_file = memfd_create("clues", MFD_CLOEXEC);
    int ends[2] = {-1, -1};
    const pid_t child = clue_file >= 0 && pipe2(ends, O_CLOEXEC) == 0 ? fork() : -1;
    if (child == 0) {
        work_in_child(task, ends[1], clue_file);
    }
    if (ends[0] >= 0) {
        close(ends[1]);
    }
    if (child > 0) {
        free(child_wait(child, ends[0], 0).output);
    } else if (ends[0] >= 0) {
        close(ends[0]);
    }
    const bool is_whole = child > 0 && clues_read(pool, clue_file, clues);
    if (clue_file >= 0) {
        close(clue_file);
    }
    return is_whole;
}

/* A parser that has ended the first attempt gets a process for each input in the second. */
bool inquiry_run(pm_pool *pool, const inquiry *self, clue_list *clues) {
    if (attempt(pool, self, clues)) {
        return true;
    }
    session_backend apart = *self->parser;
    if (apart.command == NULL && apart.isolation == NULL) {
        apart.isolation = "crashes";
        apart.pristine = apart.backend;
    }
    inquiry again = *self;
    again.parser = &apart;
    again.seconds /= 2;
    return attempt(pool, &again, clues);
}
