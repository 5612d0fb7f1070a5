/* Declarations. Types are told from other names by where they stand. */
#ifndef PM_READ_C_DECLARATIONS_H
#define PM_READ_C_DECLARATIONS_H

#include "read/c/program.h"

typedef struct pm_code_specifiers {
    pm_code_name_id type; /* its name or tag, if it has one */
    pm_code_cast cast;
    bool is_static;
    bool is_extern;
    bool is_typedef;
    bool is_const;
} pm_code_specifiers;

typedef struct pm_code_declarator {
    const char *name; /* or NULL */
    bool is_pointer;
    bool is_reference;
    bool is_array;
    bool has_parentheses;       /* a function's, or a constructor's */
    pm_code_cursor initialiser; /* empty if there is none; within any parentheses */
} pm_code_declarator;

/* Whether the statement that starts here is a declaration. */
bool pm_code_starts_declaration(pm_code_cursor cursor);

/* Notes any struct or enum that they define. */
pm_code_specifiers pm_code_read_specifiers(pm_code_program *program, pm_code_cursor *cursor);
/* Passes the comma behind it as well. */
pm_code_declarator pm_code_read_declarator(pm_code_cursor *cursor);

/* What a name stands for that is declared so: a table, a constant, or a new variable's place. */
pm_code_value pm_code_declare(pm_code_program *program, const pm_code_specifiers *specifiers,
                              const pm_code_declarator *declarator, pm_code_storage storage);

/* Notes the functions, variables, tables and types of a file. The tokens must stay as they are. */
void pm_code_read_file(pm_code_program *program, pm_code_cursor cursor);

#endif
