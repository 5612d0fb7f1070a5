/* How large compiled code is. */
#ifndef HARNESS_BUILD_OBJECT_SIZES_H
#define HARNESS_BUILD_OBJECT_SIZES_H

#include "support/files.h"

typedef struct object_sizes {
    size_t code;
    size_t data; /* initialised, without unwind tables */
} object_sizes;

/* Of an ELF object; zeros for anything else. */
object_sizes object_sizes_of(const pm_file *object);

#endif
