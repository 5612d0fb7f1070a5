/* libFuzzer runs LeakSanitizer after every input that allocates more than it frees, and stops doing
 * so for good after 1,000 runs without a leak. A parser with a growing table uses those up at once.
 * So this notes which blocks outlive each input, and LeakSanitizer runs only now and then. When it
 * finds a leak, bisection finds the input: a child process tells LeakSanitizer to ignore the blocks
 * of the later inputs, and sees whether a leak remains. */
#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier) */

#include "leaks.h"

#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

/* NOLINTBEGIN(bugprone-reserved-identifier) */
#define WEAK __attribute__((weak))
WEAK int __lsan_do_recoverable_leak_check(void);
WEAK void __lsan_ignore_object(const void *block);
WEAK int __sanitizer_get_ownership(const volatile void *block);
WEAK void __sanitizer_set_report_fd(void *descriptor);
WEAK int __sanitizer_install_malloc_and_free_hooks(void (*on_malloc)(const volatile void *, size_t),
                                                   void (*on_free)(const volatile void *));
/* NOLINTEND(bugprone-reserved-identifier) */

enum {
    MOST_BLOCKS = 1 << 22,
    MOST_SUSPECTS = 1 << 15,
    SUSPECT_BYTES = 1 << 24,
    LEAK_REMAINS = 3 /* a child's exit status */
};

/* The arrays are mapped, because LeakSanitizer would take pointers in any other memory for uses. */
static struct {
    const void **blocks;
    uint32_t block_count;
    uint32_t first_of_input;
    leak_suspect *suspects;
    uint32_t suspect_count;
    uint8_t *bytes;
    size_t byte_count;
    size_t longest_input;
} ledger;

static _Thread_local bool is_within_input;

static void note_malloc(const volatile void *block, size_t size) {
    (void)size;
    if (is_within_input && ledger.block_count < MOST_BLOCKS) {
        ledger.blocks[ledger.block_count++] = (const void *)block;
    }
}

static void note_free(const volatile void *block) {
    (void)block;
}

static void *map(size_t size) {
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return memory != MAP_FAILED ? memory : NULL;
}

void leaks_watch(size_t longest_input) {
    if (__lsan_do_recoverable_leak_check == NULL) {
        return;
    }
    ledger.longest_input = longest_input;
    ledger.suspects = map(MOST_SUSPECTS * sizeof *ledger.suspects);
    ledger.bytes = map(SUSPECT_BYTES + longest_input);
    if (ledger.suspects != NULL && ledger.bytes != NULL) {
        ledger.blocks = (const void **)map(MOST_BLOCKS * sizeof(void *));
        __sanitizer_install_malloc_and_free_hooks(note_malloc, note_free);
    }
}

void leaks_begin_input(void) {
    ledger.first_of_input = ledger.block_count;
    is_within_input = ledger.blocks != NULL;
}

void leaks_end_input(const uint8_t *data, size_t size) {
    is_within_input = false;
    const uint32_t end = ledger.block_count;
    ledger.block_count = ledger.first_of_input;
    for (uint32_t i = ledger.first_of_input; i < end; i++) {
        if (__sanitizer_get_ownership(ledger.blocks[i])) {
            ledger.blocks[ledger.block_count++] = ledger.blocks[i];
        }
    }
    if (ledger.block_count > ledger.first_of_input && size <= ledger.longest_input) {
        ledger.suspects[ledger.suspect_count++] = (leak_suspect){
            memcpy(ledger.bytes + ledger.byte_count, data, size), size, ledger.first_of_input};
        ledger.byte_count += size;
    }
}

bool leaks_are_possible(void) {
    return ledger.suspect_count > 0;
}

bool leaks_must_look(void) {
    return ledger.suspect_count == MOST_SUSPECTS || ledger.byte_count > SUSPECT_BYTES ||
           ledger.block_count > MOST_BLOCKS / 2;
}

static bool leaks_before(uint32_t suspect) {
    const pid_t child = fork();
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
        __sanitizer_set_report_fd((void *)(intptr_t)open("/dev/null", O_WRONLY));
        for (uint32_t i = ledger.suspects[suspect].first_block; i < ledger.block_count; i++) {
            __lsan_ignore_object(ledger.blocks[i]);
        }
        _exit(__lsan_do_recoverable_leak_check() != 0 ? LEAK_REMAINS : 0);
    }
    int status = 0;
    return child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status) &&
           WEXITSTATUS(status) == LEAK_REMAINS;
}

static bool look(const leak_suspect **culprit) {
    if (ledger.blocks == NULL || __lsan_do_recoverable_leak_check() == 0) {
        ledger.block_count = ledger.suspect_count = 0;
        ledger.byte_count = 0;
        return false;
    }
    uint32_t low = 0;
    for (uint32_t high = ledger.suspect_count; low < high;) {
        const uint32_t middle = low + (high - low) / 2;
        if (leaks_before(middle)) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    *culprit = low > 0 ? &ledger.suspects[low - 1] : NULL;
    return true;
}

/* libFuzzer's alarm would break off the wait for a child, and take a long look for a hang. */
bool leaks_look(const leak_suspect **culprit) {
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    const bool has_leak = look(culprit);
    if (!has_leak) {
        pthread_sigmask(SIG_SETMASK, &before, NULL);
    }
    return has_leak;
}
