/* The settings that commands share. A new one is a field here and a line in settings_table.c: its
 * option, help, completion and configuration key follow from that line. */
#ifndef HARNESS_SESSION_SETTINGS_H
#define HARNESS_SESSION_SETTINGS_H

#include "harness/system/patterns.h"

/* A text that was not set is NULL. */
typedef struct run_settings {
    /* Only a section of the configuration sets these two. */
    const char *name;
    path_exclusions exclusions; /* from the folders among the inputs */
    /* The language. */
    const char *lexer; /* a path, or `none` */
    const char *start;
    const char *encoding;
    bool actions;
    bool trace;
    /* The scanner. */
    const char *scanner;
    const char *instructions;
    /* The host scanner. */
    pm_string_list flex_flags;
    pm_string_list bison_flags;
    pm_string_list scanner_setup; /* statements */
    bool is_steered;
    pm_string_list examples; /* paths */
    bool spells_tokens;      /* the command writes programs or repairs, so it learns from those */
    /* The back ends. */
    pm_string_list backends; /* names, `main` or `all` */
    pm_string_list plugins;
    pm_string_list commands;
    uint64_t command_timeout;     /* seconds */
    pm_string_list beyond_syntax; /* patterns */
    bool isolate;
    bool positions;
    const char *deviations; /* the file of those that are accepted */
    uint64_t max_depth;     /* 0 leaves it to the job */
    uint64_t error_distance;
    /* The user's code: texts for user_code_add. */
    pm_string_list cflags;
    pm_string_list link;
    /* The run. */
    uint64_t seed;
    uint64_t jobs;
    const char *store; /* read it with settings_store */
} run_settings;

/* A command names the groups that it takes. */
enum setting_group {
    SETTINGS_LANGUAGE = 1 << 0,
    SETTINGS_SCANNER = 1 << 1,
    SETTINGS_BACKENDS = 1 << 2,
    SETTINGS_SEED = 1 << 3,
    SETTINGS_COMMON = 1 << 4 /* every command takes these */
};

/* A list grows each time it is set. Otherwise the last value holds. */
typedef enum setting_type {
    SETTING_FLAG,    /* bool */
    SETTING_INTEGER, /* uint64_t */
    SETTING_TEXT,    /* const char * */
    SETTING_LIST     /* pm_string_list */
} setting_type;

enum setting_trait {
    SETTING_IS_INPUT = 1 << 0,       /* a path that must exist */
    SETTING_NAMES_BACKENDS = 1 << 1, /* several in one value, between commas or spaces */
    SETTING_IS_FUZZED = 1 << 2,      /* the command that reproduces a finding repeats it */
    SETTING_ONE_LANGUAGE = 1 << 3,   /* its key may not stand before the first heading */
    SETTING_IS_FLAGS = 1 << 4,       /* for a compiler, with paths among them */
    SETTING_IS_COMMAND = 1 << 5      /* with paths among its words */
};

typedef struct setting_spec {
    const char *name; /* of its option, without dashes */
    const char *key;  /* in the configuration file, or NULL */
    size_t field;     /* its offset in run_settings */
    setting_type type;
    uint32_t group; /* or 0: a command that takes it declares an option of this name itself */
    uint32_t traits;
    char letter; /* or NUL */
    const char *value_name;
    const char *help;
    double least; /* the bounds of an integer */
    double most;
} setting_spec;

/* In the order in which help shows them. */
extern const setting_spec setting_specs[];
extern const uint32_t setting_spec_count;

run_settings settings_default(void);

/* By the name of its option; or NULL. */
const setting_spec *setting_find(const char *name);

/* A flag or an integer takes `number`, which the caller has checked; the others take `text`. */
void settings_set(pm_pool *pool, run_settings *self, const setting_spec *spec, const char *text,
                  uint64_t number);

/* The store that was set, or else $PARSEMARK_STORE, or else .parsemark. */
const char *settings_store(const run_settings *self);

/* The patterns as one, or NULL if there is none. */
const char *settings_beyond_syntax(pm_pool *pool, const run_settings *self);

/* Appends the names that stand between commas and spaces. */
void names_split(pm_pool *pool, const char *text, pm_string_list *names);

#endif
