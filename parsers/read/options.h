/* What reading a grammar may need besides its file. */
#ifndef PM_READ_OPTIONS_H
#define PM_READ_OPTIONS_H

#include "grammar/grammar.h"

/* The file of this name, such as `Basics.g4`, that the grammar `user` needs; or NULL. */
typedef const pm_source *pm_file_finder(void *context, const pm_source *user, const char *name);

/* Zeroed fields do not apply. */
typedef struct pm_read_options {
    /* The `.l` file of a Yacc grammar, or the other half of an ANTLR grammar. */
    const pm_source *lexer;
    const char *start; /* the start symbol, whatever the grammar says */
    /* For ANTLR: the rules that the project's build files start from, the likeliest first. */
    pm_string_list entry_points;
    /* For ANTLR: its imports and its tokenVocab. */
    pm_file_finder *find;
    void *context;
} pm_read_options;

#endif
