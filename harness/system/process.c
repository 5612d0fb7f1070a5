#include "harness/system/process.h"

#include "harness/system/files.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum {
    MOST_OUTPUT = 64 << 20, /* of more, the beginning and the end are kept */
    MILLISECONDS_TO_STOP = 60000,
    POLL_MICROSECONDS = 20000
};

static char *const *terminated(pm_pool *pool, pm_string_list list) {
    char **array = PM_NEW_ARRAY(pool, char *, list.count + 1);
    for (uint32_t i = 0; i < list.count; i++) {
        array[i] = (char *)list.items[i]; /* execve only reads them */
    }
    return array;
}

static pm_string_list merged_environment(pm_pool *pool, pm_string_list changes) {
    pm_string_list merged = {0};
    for (char **entry = environ; *entry != NULL; entry++) {
        bool is_replaced = false;
        for (uint32_t i = 0; i < changes.count; i++) {
            is_replaced |=
                strncmp(*entry, changes.items[i], strcspn(changes.items[i], "=") + 1) == 0;
        }
        if (!is_replaced) {
            PM_PUSH(pool, &merged, *entry);
        }
    }
    for (uint32_t i = 0; i < changes.count; i++) {
        PM_PUSH(pool, &merged, changes.items[i]);
    }
    return merged;
}

static int64_t milliseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

/* False if the time ran out first. */
static bool read_to_end(int descriptor, uint32_t timeout_seconds, pm_text *output) {
    const int64_t deadline = milliseconds() + (int64_t)timeout_seconds * 1000;
    for (;;) {
        const int64_t left = timeout_seconds == 0 ? 1000 : deadline - milliseconds();
        if (left <= 0) {
            return false;
        }
        if (poll(&(struct pollfd){descriptor, POLLIN, 0}, 1, (int)PM_MIN(left, 1000)) <= 0) {
            continue;
        }
        char chunk[16384];
        const ssize_t size = read(descriptor, chunk, sizeof chunk);
        if (size == 0 || (size < 0 && errno != EINTR)) {
            return true;
        }
        pm_text_add_bytes(output, chunk, (size_t)PM_MAX(size, 0));
        if (output->length > MOST_OUTPUT) {
            const size_t quarter = MOST_OUTPUT / 4;
            memmove(output->data + quarter, output->data + output->length - quarter, quarter);
            pm_text_truncate(output, 2 * quarter);
        }
    }
}

static bool redirect(int from, int to) {
    return (from == to ? fcntl(to, F_SETFD, 0) : dup2(from, to)) >= 0;
}

/* In the child, which borrows our memory: system calls only. Returns only if it fails. */
static void execute(const char *path, char *const *words, char *const *environment, int output,
                    pid_t supervisor) {
    if (supervisor != 0) {
        setpgid(0, 0);
        signal(SIGTERM, SIG_DFL);
        prctl(PR_SET_PDEATHSIG, SIGTERM);
    }
    if ((supervisor == 0 || getppid() == supervisor) && redirect(output, STDOUT_FILENO) &&
        redirect(output, STDERR_FILENO) &&
        redirect(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO)) {
        execve(path, words, environment);
    }
}

/* Returns the child's id, or -1 with the reason in errno. posix_spawn cannot ask for a signal at
 * the parent's death, and fork would copy the page tables of a large process for every compiler
 * run. */
static pid_t start(const char *path, char *const *words, char *const *environment, int output,
                   pid_t supervisor) {
    volatile int failure = 0;
    /* NOLINTBEGIN(*vfork,*Vfork,*unsafe-functions) */
    const pid_t child = vfork();
    if (child == 0) {
        execute(path, words, environment, output, supervisor);
        failure = errno;
        _exit(EXIT_FAILURE);
    }
    /* NOLINTEND(*vfork,*Vfork,*unsafe-functions) */
    if (failure != 0) {
        waitpid(child, NULL, 0);
        errno = failure;
        return -1;
    }
    return child;
}

/* These two return the status that waitpid gives. */
static int capture(pid_t child, int output, const process_spec *spec, process_result *result) {
    result->timed_out = !read_to_end(output, spec->timeout_seconds, &result->output);
    if (result->timed_out) {
        kill(child, SIGKILL);
    }
    close(output);
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    return status;
}

static int supervise(pid_t child, const process_spec *spec, process_result *result) {
    const int64_t deadline = milliseconds() + (int64_t)spec->timeout_seconds * 1000;
    int64_t kill_at = INT64_MAX;
    int status = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
        const int64_t now = milliseconds();
        const bool is_stopped = *spec->supervision->stop != 0;
        if (kill_at == INT64_MAX && (is_stopped || (spec->timeout_seconds > 0 && now > deadline))) {
            result->timed_out = !is_stopped;
            kill_at = now + MILLISECONDS_TO_STOP;
            kill(child, SIGTERM);
        } else if (now > kill_at) {
            kill(-child, SIGKILL);
        }
        usleep(POLL_MICROSECONDS);
    }
    return status;
}

bool process_run(pm_pool *pool, const process_spec *spec, process_result *result) {
    assert(spec->words.count > 0);
    *result = (process_result){.exit_code = -1, .output = pm_text_new(pool)};
    char *const *words = terminated(pool, spec->words);
    char *const *environment = terminated(pool, merged_environment(pool, spec->environment));
    const char *name = spec->words.items[0];
    const char *path = strchr(name, '/') != NULL ? name : process_find(pool, name);
    int ends[2] = {-1, -1};
    pid_t child = -1;
    int failure = ENOENT;
    if (path != NULL && spec->supervision != NULL) {
        child = start(path, words, environment, spec->supervision->log, getpid());
        failure = errno;
    } else if (path != NULL && pipe2(ends, O_CLOEXEC) != 0) {
        failure = errno;
    } else if (path != NULL) {
        child = start(path, words, environment, ends[1], 0);
        failure = errno;
        close(ends[1]);
    }
    if (child < 0) {
        if (ends[0] >= 0) {
            close(ends[0]);
        }
        pm_text_format(&result->output, "cannot start %s: %s", name, strerror(failure));
        return false;
    }
    const int status = spec->supervision != NULL ? supervise(child, spec, result)
                                                 : capture(child, ends[0], spec, result);
    result->exit_code = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
    result->signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    return true;
}

static bool is_program(const char *path) {
    return access(path, X_OK) == 0 && !path_is_folder(path);
}

const char *process_find(pm_pool *pool, const char *program) {
    if (strchr(program, '/') != NULL) {
        return is_program(program) ? program : NULL;
    }
    const char *folders = getenv("PATH");
    for (const char *at = folders != NULL ? folders : "/usr/bin:/bin"; *at != '\0';) {
        const size_t length = strcspn(at, ":");
        const char *path =
            path_join(pool, length > 0 ? pm_copy_string(pool, at, length) : ".", program);
        if (is_program(path)) {
            return path;
        }
        at += length + (at[length] != '\0');
    }
    return NULL;
}

const char *shell_quote(pm_pool *pool, const char *word) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./:,=@";
    if (word[0] != '\0' && word[strspn(word, plain)] == '\0') {
        return word;
    }
    pm_text quoted = pm_text_new(pool);
    pm_text_add_char(&quoted, '\'');
    for (; *word != '\0'; word++) {
        pm_text_add(&quoted, *word == '\'' ? "'\\'" : "");
        pm_text_add_char(&quoted, *word);
    }
    pm_text_add_char(&quoted, '\'');
    return quoted.data;
}
