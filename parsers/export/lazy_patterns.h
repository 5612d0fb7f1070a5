/* Other tools know only the longest match. What a rule with lazy loops matches is still a regular
 * language, so there is a plain pattern for it. */
#ifndef PM_EXPORT_LAZY_PATTERNS_H
#define PM_EXPORT_LAZY_PATTERNS_H

#include "export/byte_patterns.h"

/* The rule's pattern as a byte pattern without anything lazy. If that would be too large, its loops
 * are taken as greedy, and `is_exact` is cleared. */
const pm_pattern *pm_plain_pattern_of(const pm_byte_encoder *encoder, const pm_lexical_rule *rule,
                                      bool *is_exact);

#endif
