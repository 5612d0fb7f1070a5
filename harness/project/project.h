/* A configuration file in its place: found, read, checked against the disk, and its paths resolved.
 */
#ifndef HARNESS_PROJECT_PROJECT_H
#define HARNESS_PROJECT_PROJECT_H

#include "harness/project/config.h"

typedef struct project {
    pm_pool *pool;
    const char *path;   /* of the configuration; NULL if there is none */
    const char *folder; /* from which its paths start */
    config read;
    pm_diagnostics diagnostics;
} project;

project project_empty(pm_pool *pool);

/* The nearest parsemark.conf from the working folder upward, or NULL. */
const char *project_find(pm_pool *pool);

/* Returns NULL, or why the file cannot be read. Mistakes in it are left in `diagnostics`. */
const char *project_read(project *self, const char *path);

/* These add to `diagnostics`: the first for the settings of one section, the general ones and the
 * names of all; the second for every section. */
void project_check_section(project *self, const config_section *section);
void project_check(project *self);

/* A path of the configuration, as seen from the working folder. */
const char *project_path(const project *self, const char *path);

/* What commands, reports and the store call the section's language. */
const char *section_name(const project *self, const config_section *section);
/* A built-in language, or the path of the section's grammar. */
const char *section_grammar(const project *self, const config_section *section);
setting_list section_find(const project *self, const config_section *section, const char *key);
bool section_has(const project *self, const config_section *section, const char *key);

/* The setting as the value of its option. */
const char *setting_value(const project *self, const config_setting *setting);

path_exclusions section_exclusions(const project *self, const config_section *section);
/* The section's files and folders, with patterns expanded and excluded files left out. */
pm_string_list section_files(const project *self, const config_section *section);

#endif
