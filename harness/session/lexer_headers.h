/* The local headers of a flex scanner, whose macros and functions its actions may use. */
#ifndef HARNESS_SESSION_LEXER_HEADERS_H
#define HARNESS_SESSION_LEXER_HEADERS_H

#include "support/vector.h"
#include "text/source.h"

/* The scanner with those that it includes in quotes, at any depth. Each is looked for beside the
 * file that names it, in the folders of -I, in the scanner's folder and the few above it, and in
 * the `include` folders of those. The first header has no path, and holds what -D and -U say. */
const pm_source *lexer_with_headers(pm_pool *pool, const pm_source *lexer, pm_string_list cflags);

#endif
