/* The texts that `init` writes. */
#ifndef HARNESS_INIT_STARTER_FILES_H
#define HARNESS_INIT_STARTER_FILES_H

#include "harness/init/init.h"

#define STARTER_PLUGIN_NAME "parsemark_plugin.c"

/* The proposal has at least one section. */
const char *starter_configuration(pm_pool *pool, const proposal *found);

extern const char starter_plugin[];

/* `20 of 21 files are accepted`, of samples that were found. */
const char *samples_in_words(pm_pool *pool, const found_samples *samples);

#endif
