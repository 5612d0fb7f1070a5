/* A command declares its options once; parsing, --help, the man page and completion follow. */
#ifndef HARNESS_CLI_COMMAND_H
#define HARNESS_CLI_COMMAND_H

#include "harness/session/settings.h"
#include "harness/system/exit_status.h"

typedef enum option_kind {
    OPTION_FLAG,
    OPTION_TEXT,    /* repeatable */
    OPTION_INTEGER, /* may end in k, M or G (powers of 1024) */
    OPTION_REAL
} option_kind;

typedef struct option_spec {
    const char *name; /* without dashes; NULL ends a list */
    char letter;      /* or NUL */
    option_kind kind;
    const char *value_name;
    const char *help;
    double least; /* numbers outside these bounds are a usage error */
    double most;
} option_spec;

typedef PM_VECTOR(const option_spec *) option_list;

typedef struct given_option {
    const option_spec *spec;
    const char *text;
    uint64_t integer;
    double real;
    bool is_configured; /* by a section of parsemark.conf */
} given_option;

typedef struct arguments {
    pm_string_list operands; /* with a section's grammar and files in place of its name */
    pm_string_list written_operands;
    PM_VECTOR(given_option) options;
    run_settings settings; /* the shared options among them, over the defaults */
} arguments;

#define ANY_NUMBER_OF_OPERANDS UINT32_MAX

typedef struct command {
    const char *name;     /* `parse`, or two words: `grammar check` */
    const char *operands; /* `LANG [PATH...]` */
    uint32_t least_operands;
    uint32_t most_operands;
    const char *summary;        /* one line */
    const char *description;    /* a paragraph, or NULL; it is wrapped when shown */
    const char *example;        /* one or more lines, each a whole command */
    uint32_t setting_groups;    /* besides SETTINGS_COMMON */
    const option_spec *options; /* its own, or NULL */
    /* Runs on a large stack, under the pool's guard. */
    exit_status (*run)(pm_pool *pool, const arguments *given);
    const char *(*more_help)(pm_pool *pool); /* a second paragraph, or NULL */
} command;

/* Also sets it in `settings`, if it is shared. */
void option_add(pm_pool *pool, arguments *self, given_option option);

bool option_given(const arguments *self, const char *name);
/* The last value given, or the fallback. */
const char *option_text(const arguments *self, const char *name, const char *fallback);
uint64_t option_integer(const arguments *self, const char *name, uint64_t fallback);
double option_real(const arguments *self, const char *name, double fallback);
/* Every value given, in order. */
pm_string_list option_texts(pm_pool *pool, const arguments *self, const char *name);
/* The same, each split at commas and spaces. */
pm_string_list option_names(pm_pool *pool, const arguments *self, const char *name);

/* As a shell would take it again, for reports. */
const char *command_as_given(pm_pool *pool, const char *name, const arguments *given);

/* The operands from `first` on. */
pm_string_list operands_from(const arguments *self, uint32_t first);

#endif
