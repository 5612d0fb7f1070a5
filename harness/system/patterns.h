/* Patterns of paths: the shell's `*`, `?`, `[a-z]` and `{a,b}`, and `**` for any run of folders. */
#ifndef HARNESS_SYSTEM_PATTERNS_H
#define HARNESS_SYSTEM_PATTERNS_H

#include "support/vector.h"

/* Files to pass over. A pattern without a slash is about any one name on a file's path. One with a
 * slash starts from the folder, and also covers all that lies below what it matches. */
typedef struct path_exclusions {
    const char *folder;
    pm_string_list patterns;
} path_exclusions;

bool path_is_pattern(const char *text);
/* The pattern that matches this path alone. */
const char *pattern_escaped(pm_pool *pool, const char *path);

/* The files that match, in byte order. A relative pattern starts from the folder. Wildcards pass
 * over hidden names, and `**` follows no link. */
pm_string_list pattern_expand(pm_pool *pool, const char *folder, const char *pattern);

bool path_is_excluded(pm_pool *pool, const path_exclusions *exclusions, const char *path);

/* Sorts the paths, and drops those that repeat. */
void paths_sort(pm_string_list *paths);

#endif
