/* The patterns that a lexicon only implies, and measures of patterns. */
#ifndef PM_SCANNER_PATTERNS_H
#define PM_SCANNER_PATTERNS_H

#include "grammar/lexicon.h"

typedef struct pm_length_range {
    uint32_t least; /* in bytes */
    uint32_t most;  /* or UINT32_MAX */
} pm_length_range;

/* These two are only for patterns that fitted into the NFA, which bounds the work and the sums. */
pm_length_range pm_pattern_lengths(const pm_pattern *pattern, bool matches_bytes);
/* Whether it matches the empty string anywhere but at the end of the text. */
bool pm_pattern_is_nullable(const pm_pattern *pattern);

const pm_pattern *pm_pattern_of_opener(pm_pool *pool, const pm_delimiters *delimiters);

/* A run of ignored ASCII characters, or one other, so that no run ever has to back up. */
const pm_pattern *pm_pattern_of_ignored(pm_pool *pool, pm_char_set ignored);

#endif
