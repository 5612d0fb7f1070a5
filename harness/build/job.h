/* One file to compile and link. */
#ifndef HARNESS_BUILD_JOB_H
#define HARNESS_BUILD_JOB_H

#include "support/files.h"

/* A user's own C or C++ file, compiled where it stands so that its includes are found. */
typedef struct user_source {
    const char *path;
    pm_string_list flags;
} user_source;

typedef struct build_sizes {
    size_t code;         /* machine code of the first file, or of all if they are the user's */
    size_t data;         /* its constants */
    size_t runtime_code; /* machine code of the runtime's `.c` files that were linked in */
} build_sizes;

typedef struct build_job {
    const char *label;
    pm_file_list files;        /* `.c` or `.cpp` files, and what they include by these paths */
    pm_file_list replacements; /* of the runtime's files with these paths, for this job alone */
    PM_VECTOR(user_source) user_sources;
    pm_string_list link_inputs; /* libraries and flags, after the objects */
    /* Set by user_code_add. */
    bool holds_user_code;
    pm_string_list user_flags; /* for `files` and `user_sources` */
    const char *link_contents; /* a hash of the objects and archives that are linked in */
    /* Set by toolchain_build. */
    const char *output;
    const char *compiler_version;
    build_sizes sizes;
} build_job;

#endif
