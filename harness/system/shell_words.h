/* Splitting a text into words as a POSIX shell does, with nothing expanded and nothing run. */
#ifndef HARNESS_SYSTEM_SHELL_WORDS_H
#define HARNESS_SYSTEM_SHELL_WORDS_H

#include "support/vector.h"

/* Appends the words. Quotes of both kinds and backslashes keep blanks within a word. False if a
 * quote is left open. */
bool shell_split(pm_pool *pool, const char *text, pm_string_list *words);

/* A text that shell_split, or a shell, would split into these words. */
const char *shell_join(pm_pool *pool, pm_string_list words);

#endif
