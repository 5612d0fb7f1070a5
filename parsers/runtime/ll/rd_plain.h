/* Recursive descent that stops at the first error. */
#ifndef PM_RUNTIME_RD_PLAIN_H
#define PM_RUNTIME_RD_PLAIN_H

#include "runtime/ll/rd_descent.h"

static inline pm_ll_cursor rd_expect_saying(pm_rd_parser *p, pm_ll_cursor at, pm_token_kind token,
                                            const char *message) {
    if (PM_UNLIKELY(*at != token)) {
        pm_rd_fail(p, at, token, message);
    }
    return rd_take(p, at);
}

static inline pm_ll_cursor rd_expect(pm_rd_parser *p, pm_ll_cursor at, pm_token_kind token) {
    return rd_expect_saying(p, at, token, NULL);
}

static inline pm_ll_cursor rd_error(pm_rd_parser *p, pm_ll_cursor at, const char *message) {
    pm_rd_fail(p, at, 0, message);
}

static inline void rd_finish(pm_rd_parser *p, pm_ll_cursor at) {
    if (*at != PM_EOF) {
        pm_rd_fail(p, at, PM_EOF, NULL);
    }
}

#endif
