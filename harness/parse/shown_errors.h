/* The errors of one file as `scan` and `parse` show them: capped, and with a word on the encoding.
 */
#ifndef HARNESS_PARSE_SHOWN_ERRORS_H
#define HARNESS_PARSE_SHOWN_ERRORS_H

#include "harness/session/parsing.h"
#include "harness/system/output.h"

enum {
    DEFAULT_MAX_ERRORS = 100
};

typedef struct shown_errors {
    const pm_source *source;
    pm_diagnostics diagnostics;
    uint64_t omitted;
} shown_errors;

/* As collect_errors, keeping the first `limit` of them, or all for 0. */
shown_errors shown_errors_of(pm_pool *pool, const pm_source *source, const pm_scan *scan,
                             const session_backend *by, const pm_result *result, uint32_t limit);

void shown_errors_add_text(shown_errors *self, bool colour, pm_text *out);

/* Sets "diagnostics", and where they apply "omitted_diagnostics" and "encoding_note". */
void shown_errors_to_json(shown_errors *self, json_t *record);

#endif
