/* Loading compiled scanners, back ends and plug-ins. NULL means it was printed why. */
#ifndef HARNESS_SESSION_MODULES_H
#define HARNESS_SESSION_MODULES_H

#include "harness/session/session.h"

/* The address of `symbol` in the shared object, which stays loaded for good. */
const void *module_symbol(pm_pool *pool, const char *path, const char *symbol);

/* Compiles a source file, loads it or a `.so`, and checks its descriptor. */
bool plugin_load(pm_pool *pool, const run_settings *settings, const char *path,
                 session_backend *loaded);

#endif
