/* From the words of the command line to a command's arguments. */
#ifndef HARNESS_CLI_ARGUMENTS_H
#define HARNESS_CLI_ARGUMENTS_H

#include "harness/cli/command.h"

/* The command's own options, then the shared ones that it takes. */
option_list options_of(pm_pool *pool, const command *chosen);

/* words[0] is the command's last word. False after printing what is wrong. */
bool arguments_parse(pm_pool *pool, const command *chosen, int count, char **words,
                     arguments *given);

#endif
