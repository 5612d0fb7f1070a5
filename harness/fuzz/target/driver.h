/* What every fuzzer has in common. It is compiled without coverage, which is for its subjects. */
#ifndef HARNESS_FUZZ_TARGET_DRIVER_H
#define HARNESS_FUZZ_TARGET_DRIVER_H

#include "protocol.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define DRIVER_PRINTF(index) __attribute__((format(printf, index, (index) + 1)))

typedef uint32_t subject_index;

typedef struct fuzz_input {
    const char *text; /* text[length] is NUL, and the last byte of its block */
    uint32_t length;
    uint64_t hash;
} fuzz_input;

/* A kind of fuzzer defines these three. It receives each of its arguments in order. */
void fuzzer_take_option(const char *argument);
void fuzzer_start(void);
void fuzzer_check(fuzz_input input);

/* Arguments in front of those on the command line, ending in NULL. */
extern const char *fuzzer_fixed_options[];

/* What follows the option's name, or NULL if the argument is another. */
const char *option_value(const char *argument, const char *option);
bool driver_is_thorough(void);

/* The descriptor that driver_say writes to. */
int driver_log(void);
DRIVER_PRINTF(1) void driver_say(const char *format, ...);
/* Reports a finding, and aborts. */
DRIVER_PRINTF(3)
_Noreturn void driver_found(const char *kind, subject_index subject, const char *format, ...);
/* For a fuzzer that cannot start. */
_Noreturn void driver_refuse(const char *problem, const char *detail);

/* Aborts if memory has run out. */
void *allocate(size_t count, size_t size);

#endif
