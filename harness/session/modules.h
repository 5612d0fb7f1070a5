/* Loading compiled scanners, back ends and plug-ins. NULL means it was printed why. */
#ifndef HARNESS_SESSION_MODULES_H
#define HARNESS_SESSION_MODULES_H

#include "harness/session/session.h"

/* The address of `symbol` in the shared object, which stays loaded for good. */
const void *module_symbol(pm_pool *pool, const char *path, const char *symbol);

/* Builds and loads the plug-ins and commands of the settings, and checks their descriptors. A
 * command gets files with this extension. */
bool plugins_load(pm_pool *pool, const run_settings *settings, const char *extension,
                  backend_list *plugins);

/* The same plug-in with variables of its own; or itself, if that cannot be had. */
const pm_backend *plugin_load_copy(pm_pool *pool, const session_backend *plugin);

#endif
