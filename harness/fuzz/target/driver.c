/* What libFuzzer calls. */
#define _POSIX_C_SOURCE 200809L /* NOLINT(bugprone-reserved-identifier) */

#include "driver.h"

#include "leaks.h"

#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

int LLVMFuzzerInitialize(const int *argument_count, char **const *arguments);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A fuzzer for OSS-Fuzz, which passes no arguments of ours, defines these itself. */
__attribute__((weak)) const char *fuzzer_fixed_options[] = {NULL};

enum {
    LEAST_EXECUTIONS =
        4 /* however slow the start was: libFuzzer fails if no input shows coverage */
};

static const double SECONDS_BETWEEN_LOOKS = 0.1;
static const double LEAK_CHECK_SPACING = 30; /* times the seconds that one takes */
static const double TIME_STAMP_GROWTH = 1.1;
/* On a busy machine a short run goes into overtime until it has had so much processor time. */
static const double LEAST_PROCESSOR_SECONDS = 0.4;
static const double MOST_OVERTIME_SECONDS = 20;

static struct {
    int log;
    bool is_thorough;
    bool is_over;
    bool is_abrupt;
    uint64_t executions;
    double start;
    double processor_start;
    double seconds; /* or 0, for no end */
    double next_look;
    double next_stamp;
    double next_leak_check;
    clockid_t clock;
    const char *lifeline;
    input_slot *slot;
    size_t slot_size;
    const uint64_t *skipped;
    size_t skipped_count;
} driver = {.log = STDERR_FILENO, .clock = CLOCK_MONOTONIC};

int driver_log(void) {
    return driver.log;
}

void driver_say(const char *format, ...) {
    va_list values;
    va_start(values, format);
    vdprintf(driver.log, format, values);
    va_end(values);
}

void driver_found(const char *kind, subject_index subject, const char *format, ...) {
    driver_say(SAYS_FOUND "%s [%u] ", kind, subject);
    va_list values;
    va_start(values, format);
    vdprintf(driver.log, format, values);
    va_end(values);
    driver_say("\n");
    abort();
}

void driver_refuse(const char *problem, const char *detail) {
    driver_say("%s: %s\n", problem, detail);
    _exit(2);
}

bool driver_is_thorough(void) {
    return driver.is_thorough;
}

void *allocate(size_t count, size_t size) {
    void *block = calloc(count, size);
    if (block == NULL) {
        abort();
    }
    return block;
}

const char *option_value(const char *argument, const char *option) {
    return strncmp(argument, option, strlen(option)) == 0 ? argument + strlen(option) : NULL;
}

static double now(void) {
    struct timespec time;
    clock_gettime(driver.clock, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

/* With that of the commands that it ran. */
static double processor_seconds(void) {
    struct rusage children;
    getrusage(RUSAGE_CHILDREN, &children);
    return (double)clock() / CLOCKS_PER_SEC +
           (double)(children.ru_utime.tv_sec + children.ru_stime.tv_sec) +
           (double)(children.ru_utime.tv_usec + children.ru_stime.tv_usec) / 1e6;
}

static bool is_time_up(double elapsed) {
    const double least =
        driver.seconds < LEAST_PROCESSOR_SECONDS ? driver.seconds : LEAST_PROCESSOR_SECONDS;
    return elapsed >= driver.seconds && (processor_seconds() - driver.processor_start >= least ||
                                         elapsed >= driver.seconds + MOST_OVERTIME_SECONDS);
}

static void *map_file(const char *path, size_t *size) {
    const int file = open(path, O_RDWR);
    struct stat status;
    if (file < 0 || fstat(file, &status) != 0) {
        driver_refuse("cannot open", path);
    }
    *size = (size_t)status.st_size;
    void *mapped = mmap(NULL, *size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (mapped == MAP_FAILED) {
        driver_refuse("cannot map", path);
    }
    close(file);
    return mapped;
}

static void take_option(const char *argument) {
    const char *equals = strchr(argument, '=');
    const char *value = equals != NULL ? equals + 1 : "";
    if (option_value(argument, OPTION_SECONDS) != NULL) {
        driver.seconds = strtod(value, NULL);
    } else if (strcmp(argument, OPTION_PROCESSOR_TIME) == 0) {
        driver.clock = CLOCK_PROCESS_CPUTIME_ID;
        driver.start = now();
    } else if (option_value(argument, OPTION_WHILE) != NULL) {
        /* parsemark decides what Ctrl-C means, and no fuzzer outlives it. */
        driver.lifeline = value;
        signal(SIGINT, SIG_IGN);
        signal(SIGTERM, SIG_IGN);
        prctl(PR_SET_PDEATHSIG, SIGKILL);
    } else if (option_value(argument, OPTION_SLOT) != NULL) {
        driver.slot = map_file(value, &driver.slot_size);
    } else if (option_value(argument, OPTION_SKIP) != NULL) {
        driver.skipped = map_file(value, &driver.skipped_count);
        driver.skipped_count /= sizeof *driver.skipped;
    } else if (strcmp(argument, OPTION_ABRUPT) == 0) {
        driver.is_abrupt = true;
    } else if (strcmp(argument, OPTION_THOROUGH) == 0) {
        driver.is_thorough = true;
    } else {
        fuzzer_take_option(argument);
    }
}

int LLVMFuzzerInitialize(const int *argument_count, char **const *arguments) {
    driver.start = now();
    /* -close_fd_mask is about to close standard error, to silence plug-ins. */
    driver.log = dup(STDERR_FILENO);
    for (const char *const *option = fuzzer_fixed_options; *option != NULL; option++) {
        take_option(*option);
    }
    for (int i = 1; i < *argument_count; i++) {
        take_option((*arguments)[i]);
    }
    fuzzer_start();
    if (driver.slot != NULL) {
        leaks_watch(driver.slot_size - sizeof *driver.slot);
    }
    driver.processor_start = processor_seconds();
    driver_say(SAYS_STARTED "\n");
    return 0;
}

/* The slot is where parsemark looks for the input of any finding. */
static void check_for_leaks(void) {
    const double start = now();
    const leak_suspect *culprit = NULL;
    if (leaks_look(&culprit)) {
        if (culprit != NULL) {
            memcpy(driver.slot->bytes, culprit->data, culprit->size);
            driver.slot->length = (uint32_t)culprit->size;
        }
        _exit(EXIT_FAILURE);
    }
    driver.next_leak_check = now() + (now() - start) * LEAK_CHECK_SPACING;
}

/* libFuzzer's own lines carry no time, so stamps go between them. */
static void look_at_clock(void) {
    const double elapsed = now() - driver.start;
    if (elapsed < driver.next_look && elapsed < driver.seconds) {
        return;
    }
    driver.next_look = elapsed + SECONDS_BETWEEN_LOOKS;
    if (elapsed >= driver.next_stamp) {
        driver.next_stamp = elapsed * TIME_STAMP_GROWTH;
        driver_say(SAYS_TIME "%.2f\n", elapsed);
    }
    if (is_time_up(elapsed) || (driver.lifeline != NULL && access(driver.lifeline, F_OK))) {
        check_for_leaks();
        driver_say(SAYS_OVER "\n");
        if (driver.is_abrupt) {
            _exit(0);
        }
        driver.is_over = true;
        raise(SIGUSR1); /* libFuzzer's sign to print its statistics and stop */
    }
}

static void occupy_slot(const uint8_t *data, size_t size) {
    input_slot *slot = driver.slot;
    if (slot != NULL && size <= driver.slot_size - sizeof *slot) {
        memcpy(slot->bytes, data, size);
        slot->length = (uint32_t)size;
        slot->is_occupied = 1;
        slot->executions++;
    }
}

static bool is_skipped(uint64_t hash) {
    for (size_t i = 0; i < driver.skipped_count; i++) {
        if (driver.skipped[i] == hash) {
            return true;
        }
    }
    return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (driver.is_over) {
        return 0; /* libFuzzer reads its whole corpus before it heeds the sign */
    }
    const uint64_t hash = input_hash(data, size);
    if (!is_skipped(hash)) {
        occupy_slot(data, size);
        char *text = allocate(size + 1, 1);
        memcpy(text, data, size);
        leaks_begin_input();
        fuzzer_check((fuzz_input){text, (uint32_t)size, hash});
        leaks_end_input(data, size);
        free(text);
        if (leaks_must_look() || (leaks_are_possible() && now() >= driver.next_leak_check)) {
            check_for_leaks();
        }
    }
    if (driver.seconds > 0 && ++driver.executions >= LEAST_EXECUTIONS) {
        look_at_clock();
    }
    return 0;
}
