/* Reading the head of a C or C++ function, well enough to call it. */
#ifndef HARNESS_HOST_DECLARATION_H
#define HARNESS_HOST_DECLARATION_H

#include "support/vector.h"

typedef struct parameter {
    const char *type; /* the declaration without its name */
    const char *name; /* made up if it has none */
} parameter;

typedef struct declaration {
    const char *name;  /* NULL if the text holds no function */
    const char *scope; /* `a::b` in front of the name, or NULL */
    PM_VECTOR(parameter) parameters;
} declaration;

declaration declaration_read(pm_pool *pool, const char *head);

/* The function of this name that the code defines, if any. Comments are passed over. */
declaration declaration_find(pm_pool *pool, const char *code, const char *name);

typedef enum name_use {
    NAME_IS_ABSENT,
    NAME_IS_VARIABLE,
    NAME_IS_ARRAY,
    NAME_IS_FUNCTION
} name_use;

/* Judged by what follows it in preprocessed code. */
name_use name_use_in(const char *code, const char *name);

#endif
