/* Where the generated scanner reads files otherwise than the project's own. */
#ifndef HARNESS_WORKBENCH_SCANNER_DIFFERENCES_H
#define HARNESS_WORKBENCH_SCANNER_DIFFERENCES_H

#include "harness/session/language.h"

typedef struct scanner_differences {
    uint32_t files;
    bool are_compared;     /* false if there is no generated scanner */
    pm_diagnostics places; /* the first in each file that has one */
} scanner_differences;

/* For a language with a host scanner. False after printing why. */
bool scanner_differences_find(pm_pool *pool, const language *lang, pm_string_list paths,
                              scanner_differences *found);

#endif
