/* What --cflags and --link add to a build that holds code of the user's. Every command builds such
 * code through here, and only the toolchain differs. */
#ifndef HARNESS_BUILD_USER_CODE_H
#define HARNESS_BUILD_USER_CODE_H

#include "harness/build/job.h"

/* Whether the name is that of a C or C++ source, and which. */
bool is_source_name(const char *path);
bool is_cpp_name(const char *path);

/* Call it last, when the job has its own `files` and `user_sources`. Those then compile with the
 * user's flags, and are built again when a header changes; the sources, objects and libraries of
 * `link` join them. Each text is split as by a shell, and wildcards in file names are expanded.
 * False after printing why. */
bool user_code_add(pm_pool *pool, pm_string_list cflags, pm_string_list link, build_job *job);

/* Whether `link` brings code that is compiled already, other than the C library's. */
bool user_code_has_libraries(pm_pool *pool, pm_string_list link);

/* The same flags, with relative paths in them starting from this folder. */
const char *user_flags_from(pm_pool *pool, const char *flags, const char *folder);

#endif
