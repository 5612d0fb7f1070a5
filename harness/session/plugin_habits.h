/* Finding out whether a plug-in can be called again and again in one process. */
#ifndef HARNESS_SESSION_PLUGIN_HABITS_H
#define HARNESS_SESSION_PLUGIN_HABITS_H

#include "harness/session/session.h"

/* Tries it on a few small inputs in other processes, and sets its `isolation` and `is_untimed`.
 * The session's scanner is loaded. */
void plugin_study_habits(pm_pool *pool, const session *run, session_backend *plugin);

#endif
