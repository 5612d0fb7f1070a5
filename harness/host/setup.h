/* What a host scanner is built from. */
#ifndef HARNESS_HOST_SETUP_H
#define HARNESS_HOST_SETUP_H

#include "grammar/grammar.h"

typedef struct host_setup {
    const pm_grammar *grammar;
    const pm_source *lexer;    /* for flex; or a C or C++ file that defines pm_lex */
    pm_string_list flex_flags; /* these four as a shell would split them */
    pm_string_list bison_flags;
    pm_string_list cflags;
    pm_string_list link;
    pm_string_list statements; /* run in front of each text */
    bool is_steered;           /* the project's parser runs too */
} host_setup;

#endif
