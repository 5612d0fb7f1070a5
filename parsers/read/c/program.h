/* A C or C++ program as far as it can be read without its types: names, variables, constant tables,
 * and functions as code for a stack machine. Whatever cannot be told is an unknown value. */
#ifndef PM_READ_C_PROGRAM_H
#define PM_READ_C_PROGRAM_H

#include "read/c/tokens.h"
#include "support/interner.h"

typedef uint32_t pm_code_name_id;
typedef uint32_t pm_code_variable_id;
typedef uint32_t pm_code_address; /* of an instruction */

enum {
    PM_CODE_NO_NAME = 0,
    PM_CODE_ELSEWHERE = 0 /* the origin of an unknown value of which nothing can be said */
};

typedef enum pm_code_kind {
    PM_CODE_UNKNOWN, /* `id` is the variable that it stems from, and `number` the likeliest value */
    PM_CODE_NUMBER,  /* `id` is a pm_code_role */
    PM_CODE_STRING,  /* points `number` bytes into the string `id` */
    PM_CODE_VARIABLE, /* points to the variable `id` */
    PM_CODE_ELEMENT,  /* points to the child `number` of the node `id` */
    /* The others are the scanner's. To the first five, `number` is added. */
    PM_CODE_TEXT,     /* yytext */
    PM_CODE_TEXT_END, /* yytext + yyleng */
    PM_CODE_LENGTH,   /* yyleng */
    PM_CODE_AT_LEAST, /* any number from 0 up, in the variable `id` */
    PM_CODE_DEEP,     /* 2 more than the depth of the stack of modes, or the negative of that */
    PM_CODE_OTHER,    /* a number that differs from all that the variable `id` is compared with */
    PM_CODE_RESUMED   /* the start condition that was taken off that stack */
} pm_code_kind;

/* What a constant was named as. */
typedef enum pm_code_role {
    PM_CODE_PLAIN,
    PM_CODE_TOKEN,
    PM_CODE_CONDITION
} pm_code_role;

/* It has no padding, so values are compared as bytes. */
typedef struct pm_code_value {
    uint8_t kind;     /* a pm_code_kind */
    bool is_place;    /* it stands for what it points to, which has not been loaded yet */
    bool is_nonzero;  /* of an unknown value */
    bool is_negative; /* of PM_CODE_DEEP */
    uint32_t id;
    int64_t number;
} pm_code_value;

static inline pm_code_value pm_code_number(int64_t number) {
    return (pm_code_value){.kind = PM_CODE_NUMBER, .number = number};
}

static inline pm_code_value pm_code_unknown(pm_code_variable_id origin, int64_t likeliest) {
    return (pm_code_value){.kind = PM_CODE_UNKNOWN, .id = origin, .number = likeliest};
}

static inline pm_code_value pm_code_place_of(pm_code_variable_id variable) {
    return (pm_code_value){.kind = PM_CODE_VARIABLE, .is_place = true, .id = variable};
}

/* The conversions that change what a scanner does. */
typedef enum pm_code_cast {
    PM_CODE_AS_IT_IS,
    PM_CODE_AS_UNSIGNED,
    PM_CODE_AS_CHAR,
    PM_CODE_AS_BYTE,
    PM_CODE_AS_BOOL
} pm_code_cast;

typedef enum pm_code_storage {
    PM_CODE_NOWHERE, /* only an origin of unknown values, such as a call or an array */
    PM_CODE_LOCAL,
    PM_CODE_PRIVATE, /* static */
    PM_CODE_PUBLIC,  /* defined here, and open to other files */
    PM_CODE_FOREIGN  /* defined elsewhere, or reached through a pointer */
} pm_code_storage;

typedef struct pm_code_variable {
    const char *name;
    pm_code_storage storage;
    pm_code_cast cast;
    pm_code_value initial;
    pm_code_name_id function; /* of a local one */
    bool is_reference;
} pm_code_variable;

/* A part of a table's initialiser. */
typedef struct pm_code_node {
    pm_code_value value;
    pm_index_list children; /* none for a scalar */
    pm_code_name_id type;   /* the struct of its fields, or else of its elements */
    bool is_struct;
    bool is_written; /* by the program, so that its value is not known */
} pm_code_node;

typedef struct pm_code_name {
    const char *text;
    bool has_meaning;
    pm_code_value meaning; /* a constant, or a variable's place */
    bool is_fixed;         /* the program's declarations do not change its meaning */
    /* As a type. */
    bool is_type;
    pm_code_cast cast;
    pm_index_list fields;
    /* As a function. An overloaded one counts as not defined. */
    uint32_t definition_count;
    pm_code_cursor parameter_tokens;
    pm_code_cursor body;
    pm_code_address entry; /* 0 until it is compiled */
    pm_index_list parameters;
    pm_code_variable_id result; /* the origin of what it returns, if it is not defined */
} pm_code_name;

#define PM_CODE_OPERATOR(first, second) ((uint32_t)(first) | (uint32_t)(second) << 8)

/* Operands are taken off the stack, and loaded if they are places. */
typedef enum pm_code_operation {
    PM_CODE_UNREAD, /* stands for a statement that could not be parsed */
    PM_CODE_PUSH,   /* `value` */
    PM_CODE_POP,
    PM_CODE_LOAD,
    PM_CODE_FOLLOW, /* from a pointer to its place */
    PM_CODE_POINT,  /* and back */
    PM_CODE_FIELD,  /* named `operand` */
    PM_CODE_SET,    /* the variable `operand`; the value stays on the stack */
    PM_CODE_ASSIGN, /* through the operator `operand`, or 0 */
    PM_CODE_STEP,   /* ++ or -- by `value`; `operand` tells if it yields the old value */
    PM_CODE_UNARY,
    PM_CODE_BINARY,
    PM_CODE_CAST,
    PM_CODE_JUMP,
    PM_CODE_JUMP_UNLESS,
    PM_CODE_SWITCH, /* by the cases `operand` */
    PM_CODE_CALL,   /* of the name `operand`, with `value` arguments */
    PM_CODE_RETURN
} pm_code_operation;

typedef struct pm_code_instruction {
    pm_code_operation operation;
    uint32_t operand;
    pm_code_value value;
} pm_code_instruction;

typedef struct pm_code_case {
    pm_code_value value;
    pm_code_address target;
} pm_code_case;

typedef struct pm_code_cases {
    PM_VECTOR(pm_code_case) list;
    pm_code_address otherwise;
} pm_code_cases;

typedef struct pm_code_local {
    pm_code_name_id name;
    pm_code_value meaning;
} pm_code_local;

typedef struct pm_code_program {
    pm_pool *pool;
    pm_interner name_keys;
    PM_VECTOR(pm_code_name) names;
    pm_interner strings;
    PM_VECTOR(pm_code_variable) variables;
    PM_VECTOR(pm_code_node) nodes;
    PM_VECTOR(pm_code_instruction) code;
    PM_VECTOR(pm_code_cases) switches;
    PM_VECTOR(pm_code_local) scope; /* of the function that is being compiled */
    pm_code_cursor
        scanner_class; /* the members of a FlexLexer, whose methods are still to be read */
} pm_code_program;

pm_code_program *pm_code_program_new(pm_pool *pool);

pm_code_name_id pm_code_name_of(pm_code_program *self, const char *text);
/* The pointer holds until another name is added. */
pm_code_name *pm_code_named(pm_code_program *self, const char *text);
/* Gives a name its meaning outside all functions, unless that is fixed. */
void pm_code_define(pm_code_program *self, const char *name, pm_code_value meaning);
/* NULL if it is not declared. */
const pm_code_value *pm_code_look_up(pm_code_program *self, const char *name);
pm_code_variable_id pm_code_add_variable(pm_code_program *self, pm_code_variable variable);

#endif
