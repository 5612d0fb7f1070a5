/* C's arithmetic, literals and casts, and the constant expressions made of them. */
#ifndef PM_READ_C_CONSTANTS_H
#define PM_READ_C_CONSTANTS_H

#include "read/c/program.h"

#define PM_CODE_TYPE_WORDS "void char short int long float double signed unsigned bool _Bool auto"
#define PM_CODE_TAG_WORDS "struct union enum class"
#define PM_CODE_QUALIFIERS                                                                         \
    "const constexpr volatile register static extern typedef inline thread_local _Thread_local "   \
    "__thread restrict __restrict typename mutable"

/* From 1 for || to 10 for *; 0 if it is no binary operator. */
uint32_t pm_code_precedence_of(const char *text);

static inline uint32_t pm_code_operator_of(const char *text) {
    return PM_CODE_OPERATOR(text[0], text[1]);
}

/* False if the result is undefined. */
bool pm_code_apply(uint32_t sign, int64_t left, int64_t right, int64_t *result);
int64_t pm_code_apply_unary(uint32_t sign, int64_t operand);
int64_t pm_code_apply_cast(pm_code_cast cast, int64_t operand);

/* What the tokens of a type do to a number. */
pm_code_cast pm_code_cast_of(pm_code_program *program, pm_code_cursor type);
/* Passes `(type)`, if that is what stands here. */
bool pm_code_read_cast(pm_code_program *program, pm_code_cursor *cursor, pm_code_cast *cast);

/* Passes a number, a character, adjacent strings, or `sizeof` with its operand. Only the quotients
 * of the sizes of tables and of their elements are right. */
bool pm_code_read_literal(pm_code_program *program, pm_code_cursor *cursor, pm_code_value *value);

/* The value of all the tokens, which is unknown unless they are a constant expression. */
pm_code_value pm_code_constant(pm_code_program *program, pm_code_cursor cursor);

#endif
