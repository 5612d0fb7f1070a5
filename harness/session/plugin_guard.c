#include "harness/session/plugin_guard.h"

#include "harness/foreign/child.h"
#include "harness/system/exit_status.h"
#include "support/vector.h"

#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

enum {
    PATIENCE_SECONDS = 20,
    BYTES_PER_EXTRA_SECOND = 100000,
    SIGNAL_STACK_BYTES = 1 << 16
};

static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT};

typedef struct call {
    const char *name;
    sigjmp_buf escape;
    size_t seconds_waited;
    size_t seconds_allowed;
    struct call *next;
} call;

static _Thread_local call *current_call;
static struct sigaction earlier_handlers[PM_COUNT_OF(faults)];
static pthread_mutex_t calls_lock = PTHREAD_MUTEX_INITIALIZER;
static call *running_calls;

static void on_fault(int number) {
    for (size_t i = 0; i < PM_COUNT_OF(faults); i++) {
        if (faults[i] != number) {
            continue;
        }
        if (current_call != NULL) {
            siglongjmp(current_call->escape, (int)i + 1);
        }
        sigaction(number, &earlier_handlers[i], NULL); /* the fault is ours */
        raise(number);
    }
}

static _Noreturn void give_up_on(const call *stuck, const char *what) {
    if (ftrylockfile(stdout) == 0) {
        fflush(stdout);
    }
    dprintf(STDERR_FILENO, "parsemark: error: the back end %s crashed: %s\n", stuck->name, what);
    _exit(EXIT_FOUND_SOMETHING);
}

static void on_exit_call(void) {
    if (current_call != NULL) {
        give_up_on(current_call, "it called exit; with --isolate that counts as a rejection");
    }
}

static void *watch(void *unused) {
    for (;;) {
        sleep(1);
        pthread_mutex_lock(&calls_lock);
        for (call *running = running_calls; running != NULL; running = running->next) {
            if (++running->seconds_waited > running->seconds_allowed) {
                give_up_on(running, "it seems to hang; `parsemark fuzz` can find a small input");
            }
        }
        pthread_mutex_unlock(&calls_lock);
    }
    return unused;
}

static void install(void) {
    /* With SA_NODEFER a jump out of the handler has no signal mask to restore. */
    const struct sigaction handler = {.sa_handler = on_fault, .sa_flags = SA_ONSTACK | SA_NODEFER};
    for (size_t i = 0; i < PM_COUNT_OF(faults); i++) {
        sigaction(faults[i], &handler, &earlier_handlers[i]);
    }
    atexit(on_exit_call);
    pthread_t watcher;
    if (pthread_create(&watcher, NULL, watch, NULL) == 0) {
        pthread_detach(watcher);
    }
}

/* A stack overflow can only be handled on another stack. */
static void give_thread_a_signal_stack(void) {
    static _Thread_local bool has_one;
    static _Thread_local char memory[SIGNAL_STACK_BYTES];
    stack_t present;
    if (!has_one && sigaltstack(NULL, &present) == 0 && (present.ss_flags & SS_DISABLE) != 0) {
        sigaltstack(&(stack_t){.ss_sp = memory, .ss_size = sizeof memory}, NULL);
    }
    has_one = true;
}

static void set_running(call *self, bool is_running) {
    pthread_mutex_lock(&calls_lock);
    if (is_running) {
        self->next = running_calls;
        running_calls = self;
    } else {
        call **link = &running_calls;
        while (*link != self) {
            link = &(*link)->next;
        }
        *link = self->next;
    }
    pthread_mutex_unlock(&calls_lock);
    current_call = is_running ? self : NULL;
}

static const char *call_with_escape(call *self, void (*job)(void *context), void *context) {
    const int fault = sigsetjmp(self->escape, 0);
    if (fault != 0) {
        return child_signal_meaning(faults[fault - 1]);
    }
    job(context);
    return NULL;
}

const char *plugin_guard_call(const pm_backend *plugin, size_t input_bytes,
                              void (*job)(void *context), void *context) {
    static pthread_once_t installed = PTHREAD_ONCE_INIT;
    static pthread_mutex_t one_at_a_time = PTHREAD_MUTEX_INITIALIZER;
    pthread_once(&installed, install);
    give_thread_a_signal_stack();
    const bool takes_turns = (plugin->traits & PM_REENTRANT) == 0;
    if (takes_turns) {
        pthread_mutex_lock(&one_at_a_time);
    }
    call self = {.name = plugin->name,
                 .seconds_allowed = PATIENCE_SECONDS + input_bytes / BYTES_PER_EXTRA_SECOND};
    set_running(&self, true);
    const char *crash = call_with_escape(&self, job, context);
    set_running(&self, false);
    if (takes_turns) {
        pthread_mutex_unlock(&one_at_a_time);
    }
    return crash;
}
