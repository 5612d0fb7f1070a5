/* Each input is parsed once in a fresh process, and again after the others in a shared one. A
 * result that differs shows state that is carried from parse to parse. */
#include "harness/session/plugin_habits.h"

#include "harness/foreign/child.h"
#include "harness/foreign/isolation.h"
#include "harness/session/parsing.h"
#include "harness/session/small_programs.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    PROGRAMS = 5,
    INPUTS = 5 * PROGRAMS,
    RULES_TO_CHOOSE_FROM = 40,
    PROCESSOR_SECONDS = 1, /* for each process */
    PATIENCE_SECONDS = 20
};

typedef struct outcome {
    pm_verdict verdict;
    uint32_t errors;
    pm_offset first_error;
    uint32_t nodes;
} outcome;

/* In memory that the processes share. */
typedef struct study {
    const pm_backend *backend;
    pm_request requests[INPUTS];
    outcome fresh[INPUTS];
    bool has_exited[INPUTS];
    uint32_t count;
    bool exits;
    bool has_valid_passed; /* the accepted inputs, one after the other */
    bool has_all_passed;
    bool is_complete;
} study;

static study *the_study; /* for `parse`, which has no context */

static outcome outcome_of(pm_verdict verdict, const pm_result *result) {
    const pm_errors *errors = &result->errors;
    return (outcome){verdict, errors->count, errors->count > 0 ? errors->items[0].offset : 0,
                     result->tree.count};
}

static bool repeats(const study *self, bool valid_only, pm_result *result) {
    for (uint32_t turn = 0; turn < 2 * self->count; turn++) {
        const uint32_t i = turn % self->count;
        outcome fresh = self->fresh[i];
        if (self->has_exited[i] || (valid_only && fresh.verdict != PM_ACCEPTED)) {
            continue;
        }
        pm_result_clear(result);
        const outcome again = outcome_of(self->backend->parse(&self->requests[i], result), result);
        if (again.errors == 0 && again.verdict != PM_ACCEPTED) {
            fresh.errors = fresh.first_error = 0; /* those were read from what it printed */
        }
        if (memcmp(&again, &fresh, sizeof again) != 0) {
            return false;
        }
    }
    return true;
}

static pm_verdict parse_in_series(const pm_request *request, pm_result *result) {
    (void)request;
    the_study->has_valid_passed = repeats(the_study, true, result);
    the_study->has_all_passed = the_study->has_valid_passed && repeats(the_study, false, result);
    return PM_ACCEPTED;
}

/* A crash or a hang ends the study: those are for the guard and the fuzzer to report. */
static void conduct(study *self, pm_result *result) {
    setrlimit(RLIMIT_CPU, &(struct rlimit){PROCESSOR_SECONDS, PROCESSOR_SECONDS});
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    isolation apart = {0};
    for (uint32_t i = 0; i < self->count; i++) {
        pm_result_clear(result);
        const pm_verdict verdict =
            isolated_parse(&apart, self->backend, &self->requests[i], result);
        /* Status 0 in silence says neither yes nor no. */
        if (verdict == PM_CRASHED ||
            (apart.has_exited && apart.exit_status == 0 && result->errors.count == 0)) {
            return;
        }
        self->fresh[i] = outcome_of(verdict, result);
        self->has_exited[i] = apart.has_exited;
        self->exits |= apart.has_exited;
    }
    the_study = self;
    pm_result_clear(result);
    isolated_parse(&apart, &(pm_backend){.parse = parse_in_series}, self->requests, result);
    self->is_complete = true;
}

static void add_input(pm_pool *pool, const session *run, study *self, const char *text) {
    const pm_source source = pm_source_of(NULL, text, strlen(text));
    pm_scan *scan = scan_new(pool);
    scan_source(pool, run->scanner, &source, scan);
    self->requests[self->count] = session_request(run, &source, scan);
    self->requests[self->count++].build_tree = (self->backend->traits & PM_BUILDS_TREE) != 0;
}

static void add_inputs(pm_pool *pool, const session *run, study *self) {
    const source_list programs = small_programs(pool, run, COVER_RULES, RULES_TO_CHOOSE_FROM);
    const uint32_t count = PM_MIN(programs.count, PROGRAMS);
    for (uint32_t i = 1; i <= count; i++) {
        const pm_source *program = &programs.items[i * programs.count / count - 1];
        const int half = (int)program->length / 2;
        add_input(pool, run, self, program->text);
        add_input(pool, run, self, pm_format(pool, "%s\n", program->text));
        add_input(pool, run, self, pm_format(pool, "%.*s", half, program->text));
        add_input(pool, run, self, pm_format(pool, "\n%s\n", program->text + half));
        add_input(pool, run, self,
                  pm_format(pool, "%.*s\001%s", half, program->text, program->text + half));
    }
}

static void run_apart(pm_pool *pool, study *self) {
    pm_result *result = result_new(pool);
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        return;
    }
    const pid_t child = fork();
    if (child == 0) {
        if (child_prepare(STDIN_FILENO, ends[1])) {
            conduct(self, result);
        }
        _exit(EXIT_SUCCESS);
    }
    close(ends[1]);
    if (child > 0) {
        free(child_wait(child, ends[0], PATIENCE_SECONDS).output);
    } else {
        close(ends[0]);
    }
}

void plugin_study_habits(pm_pool *pool, const session *run, session_backend *plugin) {
    study *self =
        mmap(NULL, sizeof *self, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (self == MAP_FAILED) {
        pm_pool_exhausted(pool);
    }
    pm_pool *scratch = pm_pool_child(pool);
    self->backend = plugin->backend;
    add_inputs(scratch, run, self);
    run_apart(scratch, self);
    pm_pool_delete(scratch);
    const bool keeps_state = self->is_complete && !self->has_all_passed;
    plugin->is_untimed = self->is_complete && !self->has_valid_passed;
    plugin->isolation =
        keeps_state   ? "keeps state from one parse to the next"
        : self->exits ? "calls exit at an error"
        : run->lang->settings.isolate || (plugin->backend->traits & PM_NEEDS_OWN_PROCESS) != 0
            ? "is to be isolated"
            : NULL;
    munmap(self, sizeof *self);
}
