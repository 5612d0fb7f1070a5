/* The functions of the C and C++ libraries that decide what actions do, or that are known not to.
 */
#ifndef PM_READ_LEX_C_LIBRARY_H
#define PM_READ_LEX_C_LIBRARY_H

#include "read/lex/run.h"

struct pm_lex_call {
    pm_lex_run *run;
    pm_lex_state *state;
    pm_code_name_id name;
    const pm_code_value *arguments; /* loaded */
    uint32_t count;
};

const char *pm_lex_name_of(const pm_lex_call *call);
/* Unknown if there are fewer. */
pm_code_value pm_lex_argument(const pm_lex_call *call, uint32_t index);
/* A value that stems from the function. */
pm_code_value pm_lex_unknown_result(const pm_lex_call *call);

/* It may change what it is given a pointer to, and no more. */
pm_code_value pm_lex_call_harmless(const pm_lex_call *call);

/* NULL if it is none of them. */
pm_lex_function pm_lex_c_function(const char *name);

#endif
