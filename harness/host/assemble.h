/* From the project's files to the scanner's program. */
#ifndef HARNESS_HOST_ASSEMBLE_H
#define HARNESS_HOST_ASSEMBLE_H

#include "harness/host/workshop.h"

/* Leaves PROGRAM in the workshop, or else a `problem`. `server` is the object of glue/. */
bool assemble_program(workshop *shop, const char *server);

#endif
