/* Compiling the project's code in the workshop. False leaves the workshop's `problem`. */
#ifndef HARNESS_HOST_COMPILE_H
#define HARNESS_HOST_COMPILE_H

#include "harness/host/workshop.h"

typedef struct translation_unit {
    const char *path;  /* absolute, or in the workshop */
    const char *label; /* the user's file that it stands for */
    const char *object;
    bool is_cpp;
    /* Set by unit_preprocess. */
    const char *expanded;
    /* Set by both. */
    pm_string_list included;
} translation_unit;

/* With PM_HOST_PROBES defined. Both supply the generated headers that the unit includes. */
bool unit_preprocess(workshop *shop, translation_unit *unit);
bool unit_compile(workshop *shop, translation_unit *unit);

#endif
