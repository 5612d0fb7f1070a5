/* What `.y` and `.l` files share with their host languages: comments, literals and braced code.
 * All texts end in a NUL. */
#ifndef PM_READ_YACC_HOST_TEXT_H
#define PM_READ_YACC_HOST_TEXT_H

#include "support/text.h"

/* Past the comment that starts here; `at` itself if none does, NULL if it is never closed. */
const char *pm_host_skip_comment(const char *at);

/* Past one comment, string or character constant, or else one byte. */
const char *pm_host_skip_piece(const char *at);

/* From `{` to past its `}`, or from `%{` to past `%}`. NULL if that never comes. */
const char *pm_host_skip_block(const char *at);

/* Reads what follows a backslash in C, and moves past it. Any other character stands for itself. */
uint32_t pm_host_read_escape(const char **at);

/* Reads one character, and moves past it. A malformed byte counts as U+FFFD. */
uint32_t pm_host_read_character(const char **at);

/* Adds the value of the literal whose quote is at `at`, and returns its end; NULL if the line ends
 * first. */
const char *pm_host_read_literal(const char *at, pm_text *value);

/* "a smart quote" or "a no-break space"; NULL for any other character. */
const char *pm_host_typography(uint32_t character);

#endif
