/* A language whose tokens come from the project's own scanner. */
#ifndef HARNESS_SESSION_HOST_SCANNER_H
#define HARNESS_SESSION_HOST_SCANNER_H

#include "harness/host/host.h"
#include "harness/session/language.h"
#include "parsemark/scanner.h"
#include "read/options.h"

typedef struct host_scanner {
    const pm_source *lexer;
    pm_grammar *grammar;         /* the language's, which learning adds to */
    bool has_generated;          /* we could read the scanner too, so there are two to compare */
    const host_program *program; /* once loaded */
    const pm_scanner *scanner;
    const char *(*latest_stop)(pm_offset *offset);
} host_scanner;

bool settings_want_host(const run_settings *settings);

/* False, after printing why, if the lexer or the settings do not go with the chosen scanner. */
bool host_settings_fit(const language *lang, const pm_source *grammar, const pm_source *lexer);

/* Fills in the language's grammar and `host`. What our reader makes of the `.l` file is only a
 * source of spellings, so none of its troubles is told. */
void host_read_grammar(pm_pool *pool, language *lang, const pm_source *grammar,
                       pm_read_options options);

/* Prepares the generated scanner in silence. False if it cannot be made. */
bool host_prepare_generated(pm_generator *generator);

/* Builds and loads the scanner, once. False after printing why. */
bool host_load(const language *lang);

/* Call it after scanning the source. Says so if the parser that steers gave up on it. */
void host_note_stop(const language *lang, const pm_source *source);

#endif
