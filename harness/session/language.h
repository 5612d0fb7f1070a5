/* LANG on the command line: a built-in language or a grammar file, read and checked. */
#ifndef HARNESS_SESSION_LANGUAGE_H
#define HARNESS_SESSION_LANGUAGE_H

#include "emit/registry.h"
#include "harness/session/settings.h"
#include "support/files.h"

typedef struct language {
    const char *name; /* `microjava`, a section's, or the grammar file's without its extension */
    const char *argument;  /* a built-in language, or the path of the grammar */
    run_settings settings; /* of the run that it was opened for */
    bool is_built_in;
    const pm_grammar *grammar;
    pm_generator *generator;    /* with its scanner prepared */
    pm_diagnostics diagnostics; /* what reading had to say */
    struct host_scanner *host;  /* NULL unless the project's own scanner was chosen */
    pm_decoding decoding;       /* for its source files */
} language;

/* corpus/languages/, by paths such as `json/json.atg` and `json/valid/config.json`. */
extern const pm_embedded_files language_files;

pm_string_list built_in_languages(pm_pool *pool);
bool is_built_in_language(pm_pool *pool, const char *name);

/* Prints the grammar's errors and warnings. NULL if it cannot be used. */
language *language_open(pm_pool *pool, const run_settings *settings, const char *argument);

/* Prints nothing about the grammar, and leaves `generator` NULL if it has errors. NULL, after
 * printing why, only if the file could not be read. */
language *language_read(pm_pool *pool, const run_settings *settings, const char *argument);

/* Only finds and decodes the files: the language has no grammar yet. `*lexer` may be NULL. */
language *language_sources(pm_pool *pool, const run_settings *settings, const char *argument,
                           const pm_source **grammar, const pm_source **lexer);

#endif
