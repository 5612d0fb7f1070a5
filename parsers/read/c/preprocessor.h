/* The C preprocessor, as it runs when the compiler is given no flags. */
#ifndef PM_READ_C_PREPROCESSOR_H
#define PM_READ_C_PREPROCESSOR_H

#include "read/c/program.h"
#include "text/source.h"

typedef struct pm_code_macro {
    bool is_defined;
    bool is_reserved; /* #define and #undef leave it alone */
    bool takes_arguments;
    bool is_variadic; /* its last parameter takes the rest */
    bool is_expanding;
    pm_string_list parameters;
    pm_code_cursor body;
} pm_code_macro;

/* Start from `{program, source, .names = {.pool = pool}}`. */
typedef struct pm_code_preprocessor {
    pm_code_program *program; /* no macro that is a number hides a name whose meaning is fixed */
    const pm_source *source;  /* whose headers can be included */
    pm_interner names;
    PM_VECTOR(pm_code_macro) macros;
    uint32_t depth;
    uint32_t steps;                /* past PM_MAX_LEX_CODE_STEPS, macros are no longer expanded */
    pm_string_list unread_headers; /* the project's own that the source lacks */
    const char *undefined;         /* or NULL; the latest name that a condition found undefined */
} pm_code_preprocessor;

/* The pointer holds until another macro is added. */
pm_code_macro *pm_code_macro_named(pm_code_preprocessor *self, const char *name);

/* Carries out the text's directives, and adds its other tokens with their macros expanded. */
void pm_code_preprocess(pm_code_preprocessor *self, const char *text, pm_code_tokens *out);

#endif
