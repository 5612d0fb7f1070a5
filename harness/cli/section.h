/* LANG as the name of a section of parsemark.conf. */
#ifndef HARNESS_CLI_SECTION_H
#define HARNESS_CLI_SECTION_H

#include "harness/cli/command.h"

bool command_takes_language(const command *chosen);

/* If LANG names a section, puts its grammar in its place, and adds the options and files that the
 * command line leaves open. `offered` are the command's options. False after printing why. */
bool section_apply(pm_pool *pool, const command *chosen, option_list offered, arguments *given);

#endif
