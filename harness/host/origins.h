/* Which file a text was read from. A scanner is given text alone, but the project's own looks for
 * included files beside that file. Any thread may call these. */
#ifndef HARNESS_HOST_ORIGINS_H
#define HARNESS_HOST_ORIGINS_H

#include "text/source.h"

void origin_remember(const pm_source *source);

/* For a text that is no file's, such as one with a planted error, a path beside the first file. */
const char *origin_of(const char *text, uint32_t length);

#endif
