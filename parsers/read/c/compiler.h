/* From a function's tokens to code for the stack machine, in one pass. */
#ifndef PM_READ_C_COMPILER_H
#define PM_READ_C_COMPILER_H

#include "read/c/program.h"

/* Sets the function's entry and parameters. A statement that cannot be parsed becomes
 * PM_CODE_UNREAD. */
void pm_code_compile(pm_code_program *program, pm_code_name_id function);

/* For the compiler's own files. */

typedef struct pm_code_compiler {
    pm_code_program *program;
    pm_code_cursor cursor;
    uint32_t depth;
    bool has_failed; /* in the expression in hand */
} pm_code_compiler;

pm_code_address pm_code_emit(pm_code_compiler *self, pm_code_operation operation, uint32_t operand);
void pm_code_emit_push(pm_code_compiler *self, pm_code_value value);
/* Lets the jump lead to the next instruction. */
void pm_code_land(pm_code_compiler *self, pm_code_address jump);

/* The code leaves one value or place on the stack. */
void pm_code_compile_expression(pm_code_compiler *self);

#endif
