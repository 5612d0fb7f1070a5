/* Recursive descent with synchronisation points, as in Coco/R and Mössenböck's lectures.
 *
 * An error skips nothing: the parser goes on to the next such point, and there skips to an
 * anchor that ll/sync_points.c worked out beforehand. */
#ifndef PM_RUNTIME_RD_SYNC_H
#define PM_RUNTIME_RD_SYNC_H

#include "runtime/ll/rd_descent.h"
#include "runtime/ll/rd_synchronise.h"

static PM_COLD pm_ll_cursor rd_miss(pm_rd_parser *p, pm_ll_cursor at, pm_token_kind token,
                                    const char *message) {
    pm_rd_report(p, at, token, message);
    return pm_rd_assume(p, at, token);
}

static inline pm_ll_cursor rd_expect_saying(pm_rd_parser *p, pm_ll_cursor at, pm_token_kind token,
                                            const char *message) {
    if (PM_UNLIKELY(*at != token)) {
        return rd_miss(p, at, token, message);
    }
    return rd_take(p, at);
}

static inline pm_ll_cursor rd_expect(pm_rd_parser *p, pm_ll_cursor at, pm_token_kind token) {
    return rd_expect_saying(p, at, token, NULL);
}

static PM_COLD pm_ll_cursor rd_synchronise(pm_rd_parser *p, pm_ll_cursor at,
                                           const pm_rd_sync_point *point) {
    return pm_rd_synchronise(p, at, point);
}

static inline pm_ll_cursor rd_expect_weak(pm_rd_parser *p, pm_ll_cursor at, pm_token_kind token,
                                          const pm_rd_sync_point *point) {
    if (PM_UNLIKELY(*at != token)) {
        at = rd_synchronise(p, at, point);
        if (*at != token) {
            return pm_rd_assume(p, at, token);
        }
    }
    return rd_take(p, at);
}

/* Lets the start symbol go on after it has ended too soon: its root is taken back. */
static PM_COLD pm_ll_cursor rd_restart(pm_rd_parser *p, pm_ll_cursor at,
                                       const pm_rd_sync_point *point) {
    at = pm_rd_synchronise(p, at, point);
    if (PM_TREE) {
        p->result->tree.count--;
    }
    return at;
}

static inline void rd_finish(pm_rd_parser *p, pm_ll_cursor at) {
    pm_rd_finish(p, at);
    if (PM_TREE && !p->result->out_of_memory) {
        /* After a restart, the root takes in the earlier nodes too. */
        p->result->tree.nodes[p->result->tree.count - 1].link = 0;
    }
}

#endif
