/* The scanner and the back ends of one run, chosen, compiled and loaded. */
#ifndef HARNESS_SESSION_SESSION_H
#define HARNESS_SESSION_SESSION_H

#include "emit/unit.h"
#include "harness/build/toolchain.h"
#include "harness/session/language.h"
#include "harness/system/exit_status.h"
#include "parsemark/scanner.h"

#include <regex.h>

typedef struct session_backend {
    const char *name;
    const pm_strategy *strategy; /* NULL for a plug-in */
    const char *plugin_path;     /* NULL unless a plug-in */
    const char *peer;            /* NULL unless that plug-in is another tool's work: its version */
    pm_fit fit;
    bool has_actions;
    /* Of a plug-in. */
    const char *module_path;
    const char *command;          /* NULL unless it stands for this one */
    pm_file_list command_files;   /* its sources then */
    bool gives_no_verdict;        /* a libFuzzer target */
    const regex_t *beyond_syntax; /* or NULL */
    uint32_t timeout_seconds;     /* for a parse in another process */
    /* Set by session_study_plugins. */
    bool is_studied;
    const char *isolation; /* NULL, or why each parse needs a process: `calls exit at an error` */
    const pm_backend *pristine; /* then a copy of it that never runs in this process */
    bool is_untimed;            /* not even valid input can be parsed twice in one process */
    /* Once loaded; a plug-in always is. */
    const pm_backend *backend;
    build_sizes sizes;
    const char *compiler_version;
} session_backend;

typedef PM_VECTOR(session_backend) backend_list;

typedef struct loaded_scanner {
    const pm_scanner *scanner;
    build_sizes sizes;
} loaded_scanner;

typedef struct session {
    const language *lang;
    const pm_scanner_strategy *scanner_strategy;
    const pm_scanner *scanner;       /* once loaded */
    pm_instruction_set instructions; /* the ceiling for its scans */
    backend_list backends;
    backend_list crash_targets; /* plug-ins that give no verdict, and are only fuzzed */
    backend_list left_out;      /* wanted, but unable to run this grammar */
    uint32_t max_depth;
    uint32_t error_distance;
    uint32_t jobs;
} session;

typedef enum default_backends {
    DEFAULT_NO_BACKEND,
    DEFAULT_ONE_BACKEND,       /* the one that suits the grammar best; plug-ins take its place */
    DEFAULT_ONE_DETERMINISTIC, /* the same, but no general parser, which repairs nothing */
    DEFAULT_MAIN_BACKENDS,
    DEFAULT_MAIN_AND_EXACT, /* with a general parser, if none of those is exact */
    DEFAULT_ALL_BACKENDS    /* every strategy, each with its default recovery */
} default_backends;

/* Chooses the scanner, back ends and plug-ins that the language's settings name. Says which back
 * ends cannot run the grammar and why, and goes on with the rest. False, after printing why, if
 * none is left. */
bool session_select(pm_pool *pool, const language *lang, default_backends fallback, session *self);

/* Adds a strategy to those selected, in silence, if it exists and can run the grammar. */
void session_add(pm_pool *pool, session *self, const char *name);

/* Compiles what is not cached, and loads it for the life of the pool. */
bool session_load(pm_pool *pool, session *self);

/* Part of session_load, once the scanner is there: finds out which plug-ins need isolation. */
void session_study_plugins(pm_pool *pool, session *self);

/* session_select, then session_load. */
bool session_open(pm_pool *pool, const language *lang, default_backends fallback, session *self);

/* The scanners that give the run's tokens: all generated ones, or the host scanner alone. */
uint32_t session_scanner_count(const session *self);
const pm_scanner_strategy *session_scanner_at(const session *self, uint32_t index);
/* The session must be loaded. */
pm_unit session_scanner_unit(const session *self, const char *name);

/* Those scanners, in that order; NULL after printing why. */
const loaded_scanner *session_load_all_scanners(pm_pool *pool, const session *self);

/* The back end to ask whether a file is valid, loaded: the first exact generated back end, or else
 * the strategy that suits the grammar best. That is no general parser for a Yacc grammar without
 * %glr-parser, since its own parser settles conflicts. NULL after printing why. */
const session_backend *session_referee(pm_pool *pool, const session *self);

/* A request with the run's settings. */
pm_request session_request(const session *self, const pm_source *source, const pm_scan *scan);

#endif
