/* Running Bison and flex on the project's files. False or NULL leaves the workshop's `problem`. */
#ifndef HARNESS_HOST_GENERATORS_H
#define HARNESS_HOST_GENERATORS_H

#include "harness/host/workshop.h"

/* Each writes its files into the workshop, and returns the C. */
const char *run_bison(workshop *shop);
const char *run_flex(workshop *shop);

#endif
