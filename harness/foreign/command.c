#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier) */
#endif

#include "harness/foreign/command.h"

#include "harness/foreign/child.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    /* A shell's statuses. */
    NOT_EXECUTABLE = 126,
    NOT_FOUND = 127,
    SIGNALLED = 128
};

typedef struct input_file {
    char path[PATH_MAX];
    bool is_temporary;
} input_file;

/* Such a name means nothing to a shell, and is no option. */
static bool is_plain(const char *path) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./";
    return path[0] != '\0' && path[0] != '-' && path[strspn(path, plain)] == '\0';
}

/* Even a word that is the name alone may reach a shell, through a script of the user's. */
static bool can_serve(const char *path, const pm_request *request) {
    struct stat status;
    if (!is_plain(path) || stat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
        status.st_size != (off_t)request->length) {
        return false;
    }
    FILE *file = fopen(path, "rbe");
    bool is_same = file != NULL;
    for (uint32_t at = 0; is_same && at < request->length;) {
        char chunk[4096];
        const size_t size = fread(chunk, 1, sizeof chunk, file);
        is_same = size > 0 && size <= request->length - at &&
                  memcmp(chunk, request->text + at, size) == 0;
        at += (uint32_t)size;
    }
    if (file != NULL) {
        fclose(file);
    }
    return is_same;
}

/* A script that changes its folder needs the name from the root. */
static bool name_file(const command_line *self, const char *path, input_file *file) {
    char folder[PATH_MAX] = "";
    const bool needs_root =
        path[0] != '/' && self->is_script && strstr(self->words[2], "cd ") != NULL;
    return (!needs_root || getcwd(folder, sizeof folder) != NULL) &&
           snprintf(file->path, sizeof file->path, "%s%s%s", folder, needs_root ? "/" : "", path) <
               (int)sizeof file->path;
}

/* The user's own file, where the program can find what it includes; or else a copy of the text. */
static bool provide_file(const command_line *self, const pm_request *request, input_file *file) {
    if (request->path != NULL && name_file(self, request->path, file) &&
        can_serve(file->path, request)) {
        return true;
    }
    const char *folder = getenv("TMPDIR");
    const char *extension = is_plain(self->extension) ? self->extension : "";
    snprintf(file->path, sizeof file->path, "%s/parsemark_XXXXXX%s",
             folder != NULL && folder[0] == '/' && is_plain(folder) ? folder : "/tmp", extension);
    const int descriptor = mkostemps(file->path, (int)strlen(extension), O_CLOEXEC);
    file->is_temporary = descriptor >= 0;
    bool is_written = file->is_temporary;
    for (uint32_t at = 0; is_written && at < request->length;) {
        const ssize_t size = write(descriptor, request->text + at, request->length - at);
        is_written = size > 0;
        at += (uint32_t)size;
    }
    return file->is_temporary && close(descriptor) == 0 && is_written;
}

/* One block, with the pointers in front of the words; or NULL. */
static char **words_with(const command_line *self, const char *path, bool *names_file) {
    size_t count = 0;
    size_t bytes = 0;
    for (; self->words[count] != NULL; count++) {
        bytes += strlen(self->words[count]) * (strlen(path) + 1) + 1;
    }
    char **words = malloc((count + 1) * sizeof *words + bytes);
    if (words == NULL) {
        return NULL;
    }
    char *out = (char *)(words + count + 1);
    for (size_t i = 0; i < count; i++) {
        words[i] = out;
        for (const char *at = self->words[i]; *at != '\0';) {
            if (strncmp(at, COMMAND_FILE, strlen(COMMAND_FILE)) == 0) {
                out = stpcpy(out, path);
                at += strlen(COMMAND_FILE);
                *names_file = true;
            } else {
                *out++ = *at++;
            }
        }
        *out++ = '\0';
    }
    words[count] = NULL;
    return words;
}

/* Returns the child's id, or -1 with the reason in errno. A fork would copy a fuzzer's page tables.
 */
static pid_t start(char *const *words, int input, int output) {
    volatile int failure = 0;
    /* NOLINTBEGIN(*vfork,*Vfork,*unsafe-functions) */
    const pid_t child = vfork();
    if (child == 0) {
        if (child_prepare(input, output)) {
            execv(words[0], words);
        }
        failure = errno;
        _exit(NOT_FOUND);
    }
    /* NOLINTEND(*vfork,*Vfork,*unsafe-functions) */
    if (failure != 0) {
        waitpid(child, NULL, 0);
        errno = failure;
        return -1;
    }
    return child;
}

static pm_verdict verdict_of(const command_line *self, child_end end, const pm_request *request,
                             pm_result *result) {
    const int code = WIFEXITED(end.status) ? WEXITSTATUS(end.status) : 0;
    const bool is_told = self->is_script && code > SIGNALLED && code < SIGNALLED + SIGSYS;
    if (end.output == NULL) {
        return PM_OUT_OF_MEMORY;
    }
    if (end.timed_out) {
        return child_crashed(result, CHILD_HANGS " %g s", self->seconds);
    }
    if (WIFSIGNALED(end.status) || is_told) {
        return child_crashed(
            result, "%s", child_signal_meaning(is_told ? code - SIGNALLED : WTERMSIG(end.status)));
    }
    if (code == 0) {
        return PM_ACCEPTED;
    }
    if (self->is_script && (code == NOT_EXECUTABLE || code == NOT_FOUND)) {
        return child_crashed(result, "could not be started (%.*s)", (int)strcspn(end.output, "\n"),
                             end.output);
    }
    /* A sanitizer ends the program with the status of a rejection. */
    const char *report = strstr(end.output, "SUMMARY: ");
    const char *finding = report != NULL ? strstr(report, "Sanitizer: ") : NULL;
    if (finding != NULL && strstr(finding, " leaked in ") == NULL) {
        finding += strlen("Sanitizer: ");
        return child_crashed(result, "crashed with a sanitizer's report (%.*s)",
                             (int)strcspn(finding, " \n"), finding);
    }
    child_read_errors(end.output, request, result);
    return result->out_of_memory ? PM_OUT_OF_MEMORY : PM_REJECTED;
}

static pm_verdict run_on(const command_line *self, const char *path, const pm_request *request,
                         pm_result *result) {
    bool names_file = false;
    char **words = words_with(self, path, &names_file);
    if (words == NULL) {
        return PM_OUT_OF_MEMORY;
    }
    int ends[2] = {-1, -1};
    const int input = open(names_file ? "/dev/null" : path, O_RDONLY | O_CLOEXEC);
    const pid_t child =
        input >= 0 && pipe2(ends, O_CLOEXEC) == 0 ? start(words, input, ends[1]) : -1;
    const int failure = errno;
    free(words);
    const int used[] = {input, ends[1], child < 0 ? ends[0] : -1};
    for (size_t i = 0; i < sizeof used / sizeof *used; i++) {
        if (used[i] >= 0) {
            close(used[i]);
        }
    }
    if (child < 0) {
        return child_crashed(result, "could not be started (%s)", strerror(failure));
    }
    const child_end end = child_wait(child, ends[0], self->seconds);
    const pm_verdict verdict = verdict_of(self, end, request, result);
    free(end.output);
    return verdict;
}

pm_verdict command_parse(const command_line *self, const pm_request *request, pm_result *result) {
    input_file file = {.is_temporary = false};
    const pm_verdict verdict =
        provide_file(self, request, &file)
            ? run_on(self, file.path, request, result)
            : child_crashed(result, "could not be given a temporary file (%s)", strerror(errno));
    if (file.is_temporary) {
        unlink(file.path);
    }
    return verdict;
}
