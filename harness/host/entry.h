/* The pm_lex of a flex scanner: it makes the arguments, runs the user's statements, and then asks
 * for tokens, or has the parser do so. */
#ifndef HARNESS_HOST_ENTRY_H
#define HARNESS_HOST_ENTRY_H

#include "harness/host/declaration.h"
#include "support/text.h"

typedef struct entry_plan {
    declaration function; /* yylex, or yyparse; without a name, the statements call the parser */
    bool is_parser;
    bool is_reentrant;
    bool has_variants; /* Bison's C++ values, which must be empty before each call */
    pm_string_list statements;
} entry_plan;

/* Whether a reentrant scanner is passed in this parameter. */
bool is_scanner_parameter(const parameter *self);

/* C for the end of a reentrant scanner: pm_host_new_scanner. */
void entry_add_constructor(const char *extra_type, pm_text *out);
/* C for the end of the file that defines the function. */
void entry_add(const entry_plan *plan, pm_text *out);

#endif
