/* The functions that a scanner calls and does not define: flex's, Bison's and the C library's. */
#ifndef PM_READ_LEX_LIBRARY_H
#define PM_READ_LEX_LIBRARY_H

#include "read/lex/c_library.h"

/* Whether the library's meaning holds even if the scanner defines the function. */
bool pm_lex_is_fixed_function(pm_lex_interpreter *interpreter, pm_code_name_id name);

/* Returns the result. If the state is left waiting, whoever resumes it pushes the result instead.
 */
pm_code_value pm_lex_call_library(const pm_lex_call *call);

#endif
