/* The local headers of a flex scanner, whose macros and functions its actions may use. */
#ifndef HARNESS_SESSION_LEXER_HEADERS_H
#define HARNESS_SESSION_LEXER_HEADERS_H

#include "text/source.h"

/* The scanner with those that it includes in quotes, at any depth. Each is looked for in the
 * scanner's folder, in the few above it, and in the `include` folders of those. */
const pm_source *lexer_with_headers(pm_pool *pool, const pm_source *lexer);

#endif
