/* A project's compiler flags, from its compilation database (compile_commands.json). */
#ifndef HARNESS_INIT_BUILD_FLAGS_H
#define HARNESS_INIT_BUILD_FLAGS_H

#include "harness/init/grammars.h"

#include <jansson.h>

typedef struct compile_commands {
    const char *path; /* as in the survey; NULL if there is none that can be read */
    const json_t *entries;
} compile_commands;

/* The one nearest to the project's folder. `problems` receives a sentence if it is damaged. */
compile_commands compile_commands_find(pm_pool *pool, const survey *project,
                                       pm_string_list *problems);

/* The flags that say what the code means, of the command that comes closest to compiling the
 * grammar's scanner. Paths within the project start from its folder. */
pm_string_list compile_commands_flags(pm_pool *pool, compile_commands self, const survey *project,
                                      const found_grammar *grammar);

#endif
