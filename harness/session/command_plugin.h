/* --command: a program becomes a plug-in, whose few lines of C are generated. */
#ifndef HARNESS_SESSION_COMMAND_PLUGIN_H
#define HARNESS_SESSION_COMMAND_PLUGIN_H

#include "support/files.h"

/* harness/foreign/ */
extern const pm_embedded_files foreign_files;

/* The program's name, fit for a back end. */
const char *command_name(pm_pool *pool, const char *command);

/* The plug-in's sources. False after printing why. */
bool command_plugin_files(pm_pool *pool, const char *command, const char *name,
                          const char *extension, double seconds, pm_file_list *files);

/* The same command, with relative paths in it starting from this folder. */
const char *command_from(pm_pool *pool, const char *command, const char *folder);

#endif
