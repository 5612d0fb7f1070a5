/* C's operations on values that are known only in part. */
#ifndef PM_READ_LEX_VALUES_H
#define PM_READ_LEX_VALUES_H

#include "read/lex/run.h"

/* What is in a place; any other value stays as it is. */
pm_code_value pm_lex_load(pm_lex_run *run, const pm_lex_state *state, pm_code_value value);
/* Returns the value as the place holds it. */
pm_code_value pm_lex_store(pm_lex_run *run, pm_lex_state *state, pm_code_value place,
                           pm_code_value value);
/* Gives the value to each field of a struct that has been used. False if there is none. */
bool pm_lex_fill_fields(pm_lex_run *run, pm_lex_state *state, pm_code_variable_id whole,
                        pm_code_value value);
pm_code_value pm_lex_field(pm_lex_run *run, const pm_lex_state *state, pm_code_value whole,
                           pm_code_name_id name);

/* The operands of these are loaded. */

pm_code_value pm_lex_binary(pm_lex_run *run, const pm_lex_state *state, uint32_t sign,
                            pm_code_value left, pm_code_value right);
pm_code_value pm_lex_cast(pm_code_cast cast, pm_code_value value);
/* 0, 1, or an unknown value. */
pm_code_value pm_lex_truth(pm_lex_run *run, pm_code_value value);
/* An unknown value that stems from where this one does. */
pm_code_value pm_lex_blurred(pm_code_value value);

/* The string that the value points to, or NULL if that is not known. */
const char *pm_lex_string(const pm_lex_run *run, const pm_lex_state *state, pm_code_value value);
/* As strcmp or strcasecmp. An unknown text is taken to differ from a string, which is noted. */
pm_code_value pm_lex_compare_strings(pm_lex_run *run, const pm_lex_state *state, pm_code_value left,
                                     pm_code_value right, bool ignores_case);

#endif
