/* The names under which a project includes what flex and Bison write. Its build decides those, so
 * they are found out from what is missing, or stale. */
#ifndef HARNESS_HOST_HEADERS_H
#define HARNESS_HOST_HEADERS_H

#include "harness/host/workshop.h"

/* What the text's #include lines name. */
pm_string_list included_names(pm_pool *pool, const char *text);

/* The name under which the grammar includes the scanner's C, or NULL. */
const char *included_scanner(const workshop *shop);

/* Makes the name stand for a file of the workshop. */
bool header_alias(workshop *shop, const char *name, const char *ours);

/* Supplies a header that the compiler has not found, if it is a generated one. */
bool header_supply(workshop *shop, const char *name);

/* Puts our header in front of an earlier one of Bison's among these files, where that is possible.
 * True if it did. */
bool header_replace_stale(workshop *shop, pm_string_list included);

/* Its text, if the file is a header that Bison wrote outside the workshop; otherwise NULL. */
const char *foreign_parser_header(const workshop *shop, const char *path);

#endif
