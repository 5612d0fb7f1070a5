/* `--scanner host`: the project's own scanner, built into a program that a pm_scanner talks to.
 * glue/ holds both ends of that conversation, and docs/host.md the method. */
#ifndef HARNESS_HOST_HOST_H
#define HARNESS_HOST_HOST_H

#include "emit/unit.h"
#include "harness/host/setup.h"

typedef struct host_program {
    const char *path;     /* in the cache, and named by its contents */
    pm_string_list notes; /* what had to be supplied or passed over */
} host_program;

/* Its `emit` needs the rest of host_unit. */
extern const pm_scanner_strategy host_strategy;

/* Builds it unless it is cached. NULL after printing why. */
const host_program *host_build(pm_pool *pool, const host_setup *setup);

/* The pm_scanner that runs the program. */
pm_unit host_unit(pm_generator *generator, const host_program *program);

#endif
