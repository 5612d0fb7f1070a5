#include "runtime/ll/rd_synchronise.h"

typedef struct nesting {
    uint32_t brackets;
    uint32_t braces;
} nesting;

/* Whether the token lies within brackets that were opened while skipping, and so is no anchor. */
static bool hides(nesting open, pm_rd_role role) {
    return open.braces > 0 || (open.brackets > 0 && (role == PM_RD_CLOSER || role == PM_RD_COMMA));
}

static nesting after(nesting open, pm_rd_role role) {
    if (role == PM_RD_OPENING_BRACE) {
        open.braces++;
    } else if (open.braces > 0) {
        open.braces -= role == PM_RD_CLOSING_BRACE;
    } else if (role == PM_RD_OPENER) {
        open.brackets++;
    } else if (open.brackets > 0) {
        open.brackets -= role == PM_RD_CLOSER;
    }
    return open;
}

/* The token that was assumed right in front of this one, or 0. */
static pm_token_kind just_assumed(const pm_rd_parser *self, pm_ll_cursor at) {
    const pm_edits *edits = &self->result->edits;
    if (edits->count == 0) {
        return 0;
    }
    const pm_edit *last = &edits->items[edits->count - 1];
    return last->token == pm_rd_index(self, at) ? last->inserted : 0;
}

pm_ll_cursor pm_rd_synchronise(pm_rd_parser *self, pm_ll_cursor at, const pm_rd_sync_point *point) {
    const pm_ll_cursor end = self->start + self->request->tokens->count - 1;
    pm_rd_report(self, at, 0, point->message);
    /* Precedence may refuse a token that the point expects. Then the parser comes back for ever,
     * and more often than leaving all open productions can explain. */
    self->synchronisations = at == self->synchronised_at ? self->synchronisations + 1 : 0;
    self->synchronised_at = at;
    if (self->synchronisations > 4 * (uint64_t)self->request->max_depth + 1000 && at != end) {
        return pm_rd_skip(self, at);
    }
    if (pm_ll_set_has(point->expected, *at)) {
        return at;
    }
    /* A block's opener that was missed and then turns up must not open a second block. */
    pm_token_kind late = just_assumed(self, at);
    if (late != 0 && !pm_ll_set_has(point->expected, late)) {
        late = 0;
    }
    nesting open = {0, 0};
    while (at != end) {
        const pm_token_kind token = *at;
        const pm_rd_role role = (pm_rd_role)point->roles[token];
        const bool is_hidden = hides(open, role);
        const bool is_late = !is_hidden && late != 0 && token == late;
        if (is_late) {
            late = 0;
        } else if (!is_hidden && pm_ll_set_has(point->anchors, token)) {
            break;
        } else {
            open = after(open, role);
        }
        at = pm_rd_skip(self, at);
        const bool ends_item =
            is_late || (pm_ll_set_has(point->terminators, token) && !hides(open, role));
        if (ends_item && pm_ll_set_has(point->expected, *at)) {
            break;
        }
    }
    return at;
}
