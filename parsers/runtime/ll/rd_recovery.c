#include "runtime/ll/rd_recovery.h"

pm_ll_cursor pm_rd_skip(pm_rd_parser *self, pm_ll_cursor at) {
    const pm_token_index token = pm_rd_index(self, at);
    PM_ASSERT(token + 1 < self->request->tokens->count);
    pm_rd_trace(self, at, "skip", *at);
    pm_result_add_edit(self->result, PM_EDIT_DELETE, token, 0);
    const uint64_t quiet_until = (uint64_t)token + 1 + self->request->error_distance;
    if (quiet_until > self->quiet_until) {
        self->quiet_until = quiet_until;
    }
    self->stuck_at = at + 1;
    return at + 1;
}

pm_ll_cursor pm_rd_assume(pm_rd_parser *self, pm_ll_cursor at, pm_token_kind token) {
    pm_rd_trace(self, at, "insert", token);
    pm_result_add_edit(self->result, PM_EDIT_INSERT, pm_rd_index(self, at), token);
    if (self->program->builds_tree) {
        pm_result_add_node(self->result, token, PM_NO_TOKEN);
    }
    return at;
}

void pm_rd_finish(pm_rd_parser *self, pm_ll_cursor at) {
    const pm_ll_cursor end = self->start + self->request->tokens->count - 1;
    if (at != end) {
        pm_rd_report(self, at, *end, NULL);
    }
    while (at != end) {
        at = pm_rd_skip(self, at);
    }
}
