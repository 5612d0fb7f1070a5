/* A libFuzzer program and its targets: those of a session, or those of our own readers. */
#ifndef HARNESS_FUZZ_PROGRAM_FUZZER_H
#define HARNESS_FUZZ_PROGRAM_FUZZER_H

#include "harness/fuzz/settings.h"

/* harness/fuzz/target/, and the headers of the library that it includes. */
extern const pm_embedded_files fuzz_target_files;

typedef uint32_t target_index; /* into a fuzzer's targets */
#define NO_TARGET UINT32_MAX

typedef struct fuzz_subject {
    const char *name;
    uint32_t number;               /* its place among the fuzzer's subjects */
    const char *plugin_path;       /* or NULL */
    const session_backend *plugin; /* likewise */
    const char *symbol;            /* of a linked back end's descriptor */
    uint32_t traits;
    bool is_lr;
    bool may_differ;
    bool has_own_trees; /* of ambiguous input, although its language is exact */
    bool is_examined; /* a parser of the user's, whose deviations are told apart by their causes */
    const char *conflict; /* of an LR back end: the same for all layouts of its automaton */
    pm_file_list files;   /* those generated for it */
} fuzz_subject;

typedef PM_VECTOR(const fuzz_subject *) subject_list;

typedef struct fuzz_target {
    const char *name;
    const char *check;     /* see target/protocol.h */
    subject_list subjects; /* those to be trusted most come first */
    pm_file_list files;    /* the generated code that its coverage is about */
    pm_file_list seeds;
    const char *dictionary; /* in libFuzzer's format, or NULL */
} fuzz_target;

typedef struct fuzzer {
    const char *name;
    const session *run;             /* NULL for the readers */
    const session_backend *referee; /* likewise */
    PM_VECTOR(fuzz_target) targets;
    PM_VECTOR(fuzz_subject) subjects;
    pm_file_list files;        /* the code under test, and what lists it for the driver */
    pm_file_list driver_files; /* compiled without coverage */
    const char *flags;         /* for `files` */
    const char *libraries;
} fuzzer;

/* A target for each back end; agreement and derivations, where they have subjects; scanners. These
 * two return false after printing why. */
bool fuzzer_plan(pm_pool *pool, const session *run, const fuzz_settings *settings, fuzzer *self);
/* A target for each reader that the settings ask for. */
bool fuzzer_plan_readers(pm_pool *pool, const fuzz_settings *settings, fuzzer *self);

/* The driver's headers, and its `.c` files for readers or for a language. */
pm_file_list fuzzer_driver_files(pm_pool *pool, bool for_readers);
target_index fuzzer_find_target(const fuzzer *self, const char *name);
/* Whether one of its back ends may spend a large budget on repairing a short input. */
bool target_searches(const fuzz_target *self);
bool target_examines(const fuzz_target *self);
bool names_have(pm_string_list names, const char *name);

/* The arguments that make the program this target. `libraries` is that of a fuzz_program. */
pm_string_list fuzzer_options(pm_pool *pool, const fuzzer *self, const fuzz_target *target,
                              const fuzz_settings *settings, const char *const *libraries);

#endif
