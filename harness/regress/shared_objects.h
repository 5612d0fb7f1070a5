/* What ties a shared object to others in the same process. */
#ifndef HARNESS_REGRESS_SHARED_OBJECTS_H
#define HARNESS_REGRESS_SHARED_OBJECTS_H

#include "harness/system/files.h"

/* A copy that keeps its variables to itself. g++ marks inline variables and the statics of inline
 * functions and templates as unique, and the loader then gives every copy those of the first. */
pm_file shared_object_apart(pm_pool *pool, const pm_file *object);

/* A line `name hash` for each library that the object, which is loaded, needs directly or not. The
 * runtimes of C and C++ are left out. */
const char *shared_libraries_of(pm_pool *pool, const pm_file *object);

/* Whether each library that both lists name is the same in both. */
bool shared_libraries_remain(pm_pool *pool, const char *before, const char *after);

#endif
