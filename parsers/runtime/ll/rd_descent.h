/* The steps that the functions of every predictive recursive-descent parser are made of. */
#ifndef PM_RUNTIME_RD_DESCENT_H
#define PM_RUNTIME_RD_DESCENT_H

#include "runtime/ll/rd_parser.h"

/* What the functions that choose by lookahead return at an option or an iteration. */
enum {
    RD_ENTER,
    RD_SKIP
};

/* Opens a production, and returns the index that its first node gets. */
static inline pm_node_index rd_open(pm_rd_parser *p, pm_ll_cursor at, pm_rd_room room,
                                    pm_symbol_id production) {
    (void)room;
    if (PM_TRACE) {
        pm_rd_trace_call(p, at, production);
    }
#if PM_ACTIONS
    pm_actions_enter(p->actions, production);
#endif
    return PM_TREE ? p->result->tree.count : 0;
}

/* Every cycle of calls holds a production that is opened with this. The others only count. */
static inline pm_node_index rd_open_nested(pm_rd_parser *p, pm_ll_cursor at, pm_rd_room room,
                                           pm_symbol_id production) {
    if (PM_UNLIKELY(room <= 0)) {
        pm_rd_refuse_depth(p, at);
    }
    return rd_open(p, at, room, production);
}

static inline pm_ll_cursor rd_close(pm_rd_parser *p, pm_ll_cursor at, pm_node_index first,
                                    pm_symbol_id production) {
    if (PM_TRACE) {
        pm_rd_trace_return(p, at);
    }
#if PM_ACTIONS
    pm_actions_leave(p->actions);
#endif
    if (PM_TREE) {
        pm_ll_add_node(p->result, production, first);
    }
    return at;
}

/* For left recursion: all that the function has read becomes a node, the first child of the next.
 */
static inline void rd_wrap(pm_rd_parser *p, pm_ll_cursor at, pm_node_index first,
                           pm_symbol_id production) {
    if (PM_TRACE) {
        pm_rd_trace(p, at, "complete", production);
    }
    if (PM_TREE) {
        pm_ll_add_node(p->result, production, first);
    }
}

/* Passes on the branch that lookahead has chosen, where some branch can take the next token. */
static inline uint32_t rd_trust_token(pm_rd_parser *p, pm_ll_cursor at, uint32_t branch) {
    p->right_until = at + 1;
    return branch;
}

/* Takes a token that has been tested already. */
static inline pm_ll_cursor rd_take(pm_rd_parser *p, pm_ll_cursor at) {
    if (PM_TRACE) {
        pm_rd_trace(p, at, "match", *at);
    }
    if (PM_TREE) {
        pm_ll_add_node(p->result, *at, pm_rd_index(p, at));
    }
    return at + 1;
}

static inline pm_verdict rd_run(const pm_rd_program *program, const pm_request *request,
                                pm_result *result) {
#if PM_ACTIONS
    pm_actions actions = pm_actions_start(request, result);
    const pm_verdict verdict = pm_rd_run(program, &actions, request, result);
    pm_actions_finish(&actions);
    return verdict;
#else
    return pm_rd_run(program, NULL, request, result);
#endif
}

#endif
