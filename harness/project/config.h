/* The text of parsemark.conf: `key = value` lines, under a `[heading]` for each language.
 * docs/projects.md explains the keys. Reading touches no file. */
#ifndef HARNESS_PROJECT_CONFIG_H
#define HARNESS_PROJECT_CONFIG_H

#include "harness/session/settings.h"
#include "text/diagnostics.h"

#define CONFIG_FILE_NAME "parsemark.conf"

/* In the order in which a night runs them. */
typedef enum job_kind {
    JOB_BENCH,
    JOB_RECOVERY,
    JOB_FUZZ,
    JOB_KIND_COUNT
} job_kind;

#define JOB_BIT(kind) (1U << (kind))
#define ALL_JOBS (JOB_BIT(JOB_KIND_COUNT) - 1)

/* Also the name of its command. */
const char *job_kind_name(job_kind kind);

typedef enum value_kind {
    VALUE_TEXT,
    VALUE_BACKENDS,
    VALUE_INPUT,   /* a path that must exist */
    VALUE_OUTPUT,  /* a path */
    VALUE_FILES,   /* a path that must exist, or a pattern */
    VALUE_FLAGS,   /* for a compiler, with paths among them */
    VALUE_COMMAND, /* likewise */
    VALUE_DURATION,
    VALUE_PERCENT,
    VALUE_COUNT,
    VALUE_SWITCH,
    VALUE_JOBS
} value_kind;

enum key_trait {
    KEY_GENERAL = 1 << 0,  /* may stand before the first heading */
    KEY_LANGUAGE = 1 << 1, /* may stand under one */
    KEY_REPEATS = 1 << 2,
    KEY_COMPARES = 1 << 3 /* its option goes only with --against */
};

typedef struct config_key {
    const char *name;
    value_kind kind;
    uint32_t traits;
    const char *option; /* that the jobs are given, or NULL */
    uint32_t jobs;      /* JOB_BIT of those */
    double least;
    double most;
} config_key;

typedef PM_VECTOR(config_key) config_key_list;

typedef struct config_setting {
    const config_key *key;
    const char *text;
    double number; /* seconds, percent, a count, 0 or 1, or JOB_BITs */
    pm_place place;
} config_setting;

typedef PM_VECTOR(config_setting) setting_list;

typedef struct config_section {
    const char *heading; /* a built-in language, a grammar's path, or a name if it sets `grammar` */
    pm_place place;
    setting_list settings;
} config_section;

typedef struct config {
    config_key_list keys; /* all that there are, in the order in which jobs are given them */
    config_section general;
    PM_VECTOR(config_section) languages;
} config;

/* Reports every mistake; the result may be used if there was none. */
config config_read(pm_pool *pool, const pm_source *source, pm_diagnostics *diagnostics);

/* The section's own settings of the key or, lacking any, the general ones. */
setting_list config_find(pm_pool *pool, const config *self, const config_section *section,
                         const char *key);

/* Whether a section may be called so. No path with a folder or an extension is a name. */
bool config_is_name(const char *text);

/* For help: which keys may stand where. */
const char *config_keys_help(pm_pool *pool);

/* `90`, `45s`, `10m` or `1.5h`, in seconds; NAN for anything else. */
double config_duration(const char *text);

/* `; did you mean "x"?` for the nearest of the names if one is near, or else "". */
const char *config_suggestion(pm_pool *pool, const char *word, pm_string_list names);

#endif
