/* The C or C++ in a flex file, as far as it tells what an action returns. */
#ifndef PM_READ_LEX_CODE_H
#define PM_READ_LEX_CODE_H

#include "support/interner.h"
#include "text/host_lexer.h"

typedef struct pm_code_token {
    pm_host_token_kind kind;
    const char *text; /* a literal's value */
} pm_code_token;

typedef PM_VECTOR(pm_code_token) pm_code_tokens;

typedef struct pm_code_definition {
    bool is_macro;
    bool takes_arguments;
    pm_string_list parameters; /* of a macro */
    pm_code_tokens body;
} pm_code_definition;

/* Start from `{.pool = pool, .names = {.pool = pool}}`. */
typedef struct pm_code {
    pm_pool *pool;
    pm_interner names;
    PM_VECTOR(pm_code_definition) definitions;
    pm_code_tokens tokens; /* all but the preprocessor's */
    uint32_t steps; /* past PM_MAX_LEX_STEPS, macros and functions are no longer looked into */
} pm_code;

/* Notes the macros and functions that the text defines. */
void pm_code_add(pm_code *self, const char *text);
/* Keeps a name from being expanded. Call it before pm_code_add. */
void pm_code_reserve(pm_code *self, const char *name);

pm_code_tokens pm_code_expanded(pm_code *self, const char *text);
/* With its macros expanded; empty if the file has no such function. */
pm_code_tokens pm_code_function_body(pm_code *self, const char *name);

/* Whether there is a token at `index`, and it is this name or operator. */
bool pm_code_is(pm_code_tokens tokens, uint32_t index, const char *text);

#endif
