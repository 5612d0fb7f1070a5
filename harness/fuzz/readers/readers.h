/* The fuzz targets of parsemark's own readers. Each check is a file of this folder. It is compiled
 * into the program, where tests replay kept inputs, and from the source tree into a fuzzer. */
#ifndef HARNESS_FUZZ_READERS_READERS_H
#define HARNESS_FUZZ_READERS_READERS_H

#include "harness/fuzz/target/read.h"
#include "text/diagnostics.h"

reader_check fuzz_read_atg;
reader_check fuzz_read_yacc;
reader_check fuzz_read_lex;
reader_check fuzz_read_antlr;
reader_check fuzz_read_encodings;
reader_check fuzz_read_configuration;

typedef struct fuzz_reader {
    const char *name;
    reader_check *check;   /* NULL for one that stands among the tests */
    const char *symbol;    /* of `check` */
    const char *extension; /* of the files that are its seeds */
    /* These three are words between spaces. */
    const char *sources; /* files and folders of the source tree, besides those that all need */
    const char *words;   /* for its dictionary */
    const char *libraries;
} fuzz_reader;

/* Ends in a NULL name. */
extern const fuzz_reader fuzz_readers[];

/* ---- trial.c: for the checks ---- */

typedef const char *reader_trial(pm_pool *pool, const char *bytes, size_t size);

/* Runs the trial in a pool of its own; for a sample of the inputs, once more with one allocation
 * refused. The trial returns NULL or a literal. */
const char *reader_try(reader_trial *trial, const char *bytes, size_t size);
/* Likewise without a refusal. */
const char *reader_try_once(reader_trial *trial, const char *bytes, size_t size);

/* A reader that refuses says why, and each message has a place within its file. */
const char *reader_flaw_of_diagnostics(pm_diagnostics *diagnostics, bool has_refused);

#endif
