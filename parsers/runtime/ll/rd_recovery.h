/* What both recovering recursive-descent parsers do to the input. */
#ifndef PM_RUNTIME_RD_RECOVERY_H
#define PM_RUNTIME_RD_RECOVERY_H

#include "runtime/ll/rd_parser.h"

/* Drops the token, which is not end of file, and starts the error distance anew behind it. */
pm_ll_cursor pm_rd_skip(pm_rd_parser *self, pm_ll_cursor at);

/* Goes on as if the token had stood here. Returns `at`, so that callers need not keep it. */
pm_ll_cursor pm_rd_assume(pm_rd_parser *self, pm_ll_cursor at, pm_token_kind token);

static PM_COLD pm_ll_cursor rd_error(pm_rd_parser *p, pm_ll_cursor at, const char *message) {
    pm_rd_report(p, at, 0, message);
    return at;
}

/* After the start symbol: whatever is left is an error, and is skipped. */
void pm_rd_finish(pm_rd_parser *self, pm_ll_cursor at);

/* Nothing has been read since the last error. Lookahead must not choose a branch that leaves the
 * token unread then, or the parser might come round to the same place for ever. */
static inline bool pm_rd_is_stuck(const pm_rd_parser *self, pm_ll_cursor at) {
    return self->stuck_at == at;
}

#endif
