/* Patterns over the bytes of UTF-8, for tools that read a byte at a time. They are pm_patterns
 * whose sets end at 0xFF, and no part of one is empty. NULL matches nothing. */
#ifndef PM_EXPORT_BYTE_PATTERNS_H
#define PM_EXPORT_BYTE_PATTERNS_H

#include "scanner/nfa.h"

enum {
    PM_LAST_BYTE = 0xFF
};

typedef struct pm_byte_encoder {
    pm_pool *pool;
    const pm_pattern *multibyte; /* any character beyond ASCII; shared, so that it can be named */
} pm_byte_encoder;

pm_byte_encoder pm_byte_encoder_new(pm_pool *pool);

/* The options mean what they do to our own scanners. An empty sequence stands for the empty string.
 * Lazy loops become greedy, and the ways through the end of the text are left out. */
const pm_pattern *pm_byte_pattern_of(const pm_byte_encoder *self, const pm_pattern *pattern,
                                     pm_nfa_options options);

/* The one byte that the pattern matches, or -1. */
int pm_byte_pattern_byte(const pm_pattern *pattern);

/* Whether a match can begin with a byte of each set in turn, and go on after that. */
bool pm_byte_pattern_runs_past(const pm_pattern *pattern, const pm_char_set *sets, uint32_t count);

#endif
