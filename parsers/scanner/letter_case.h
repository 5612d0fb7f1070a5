/* Upper and lower case, the same under every locale. */
#ifndef PM_SCANNER_LETTER_CASE_H
#define PM_SCANNER_LETTER_CASE_H

#include "grammar/lexicon.h"

/* The set with the other case of each of its Latin, Greek and Cyrillic letters added. */
pm_char_set pm_char_set_in_both_cases(pm_pool *pool, pm_char_set set);
/* For a set of bytes, of which only ASCII letters have another case. */
pm_char_set pm_bytes_in_both_cases(pm_pool *pool, pm_char_set set);

#endif
