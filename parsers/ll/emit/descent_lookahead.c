/* Functions that choose a branch by more than one token. */
#include "ll/emit/descent.h"

static const char *branch_value(const pm_descent *self, const pm_decision *decision,
                                pm_branch branch) {
    if (decision->expr->kind == PM_EXPR_CHOICE) {
        return pm_format(self->out.pool, "%u", branch);
    }
    return branch == PM_ENTER ? "RD_ENTER" : "RD_SKIP";
}

static void write_node(pm_descent *self, pm_lookahead_id id) {
    if (pm_bitset_has(self->written_nodes, id)) {
        return;
    }
    pm_bitset_add(self->written_nodes, id);
    pm_rd_writer *out = &self->out;
    const pm_lookahead_node *node = pm_lookahead_node_at(&self->decisions->lookahead_nodes, id);
    for (uint32_t i = 0; i < node->edge_count; i++) {
        if (!node->edges[i].is_final) {
            write_node(self, node->edges[i].target);
        }
    }
    pm_text_add(out->code, "\n");
    pm_rd_open(out, "static uint32_t look_ahead_%u(pm_ll_cursor at)", id);
    pm_rd_open(out, "switch (at[%u])", node->distance);
    for (uint32_t i = 0; i < node->edge_count; i++) {
        const pm_lookahead_edge *edge = &node->edges[i];
        pm_c_add_line(out->code, 1, "case %s:", pm_rd_constant(out, edge->token));
        if (i + 1 == node->edge_count || edge[1].is_final != edge->is_final ||
            edge[1].target != edge->target) {
            pm_rd_line(out, edge->is_final ? "return %u;" : "return look_ahead_%u(at);",
                       edge->target);
        }
    }
    pm_c_add_line(out->code, 1, "default:");
    pm_rd_line(out, "return %u;", node->otherwise);
    pm_rd_close(out);
    pm_rd_close(out);
}

/* Whether a parser that recovers could be sent into a branch that leaves the token unread. */
static bool may_stall(const pm_descent *self, const pm_decision *decision,
                      const pm_ll_conflict *conflict) {
    for (uint32_t i = 0; self->style->recovers && i < conflict->rivals.count; i++) {
        if (!pm_branch_begins_with(self->out.work, decision->expr, conflict->rivals.items[i],
                                   conflict->token)) {
            return true;
        }
    }
    return false;
}

/* True if the cases use the parser. */
static bool write_cases(pm_descent *self, const pm_decision *decision) {
    pm_rd_writer *out = &self->out;
    bool uses_parser = false;
    for (uint32_t i = 0; i < decision->conflicts.count; i++) {
        const pm_ll_conflict *conflict = &decision->conflicts.items[i];
        if (conflict->resolution != PM_RESOLVED_BY_LOOKAHEAD) {
            continue;
        }
        pm_c_add_line(out->code, 1, "case %s:", pm_rd_constant(out, conflict->token));
        if (may_stall(self, decision, conflict)) {
            uses_parser = true;
            pm_rd_line(out, "return pm_rd_is_stuck(p, at) ? %s : look_ahead_%u(at);",
                       branch_value(self, decision, conflict->first), conflict->lookahead.root);
        } else {
            pm_rd_line(out, "return look_ahead_%u(at);", conflict->lookahead.root);
        }
    }
    for (pm_branch branch = 0; branch < pm_branch_count(decision->expr); branch++) {
        if (branch != decision->empty && !pm_ll_is_empty(decision->tokens[branch])) {
            pm_rd_cases(out, decision->tokens[branch]);
            pm_rd_line(out, "return %s;", branch_value(self, decision, branch));
        }
    }
    pm_c_add_line(out->code, 1, "default:");
    pm_rd_line(out, "return %s;",
               decision->empty == PM_NO_BRANCH ? "UINT32_MAX"
                                               : branch_value(self, decision, decision->empty));
    return uses_parser;
}

static const char *write_chooser(pm_descent *self, const pm_decision *decision) {
    pm_rd_writer *out = &self->out;
    for (uint32_t i = 0; i < decision->conflicts.count; i++) {
        if (decision->conflicts.items[i].resolution == PM_RESOLVED_BY_LOOKAHEAD) {
            write_node(self, decision->conflicts.items[i].lookahead.root);
        }
    }
    pm_text cases = pm_text_new(out->pool);
    out->code = &cases;
    out->indent = 2;
    const bool uses_parser = write_cases(self, decision);

    const char *name =
        pm_format(out->pool, "choose_in_%s_%u", pm_rd_constant(out, decision->expr->production) + 2,
                  decision->expr->id);
    pm_text_add(&out->definitions, "\n");
    pm_c_add_comment(&out->definitions, 0, pm_ll_quote(out->work, decision->expr));
    pm_text_format(&out->definitions,
                   "static uint32_t %s(%spm_ll_cursor at) {\n    switch (*at) {\n%s    }\n}\n\n",
                   name, uses_parser ? "const pm_rd_parser *p, " : "", cases.data);
    return pm_format(out->pool, "%s(%sat)", name, uses_parser ? "p, " : "");
}

const char *pm_descent_choose(pm_descent *self, const pm_decision *decision) {
    const char **call = &self->choosers[decision->expr->id];
    if (*call == NULL) {
        pm_text *code = self->out.code;
        const uint32_t indent = self->out.indent;
        self->out.code = &self->out.definitions;
        self->out.indent = 0;
        *call = write_chooser(self, decision);
        self->out.code = code;
        self->out.indent = indent;
    }
    return *call;
}
