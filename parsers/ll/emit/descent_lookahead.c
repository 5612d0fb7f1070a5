/* Functions that choose a branch by more than the next token. */
#include "ll/emit/descent.h"
#include "ll/level_decisions.h"

#include <assert.h>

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

/* ---- Decisions of a reshaped grammar ---- */

static const char *outcome_value(const pm_descent *self, const pm_decision *decision,
                                 const pm_decision_case *in, pm_branch outcome) {
    pm_pool *pool = self->out.pool;
    if (outcome != PM_CONTESTED) {
        return outcome == PM_NO_BRANCH ? "UINT32_MAX" : branch_value(self, decision, outcome);
    }
    assert(in != NULL); /* only a case of the switch can be contested */
    if (in->means == PM_MEANS_PREDICTION) {
        return pm_format(pool, "pm_rd_predict(p, &network, %s, at, room)",
                         pm_descent_state(self, decision->expr));
    }
    if (in->taker == PM_NO_BRANCH) {
        return pm_format(pool, "look_ahead_%u(at)", in->root);
    }
    const char *trusting = pm_format(pool, "rd_trust_token(p, at, look_ahead_%u(at))", in->root);
    return self->style->recovers ? pm_format(pool, "(pm_rd_is_stuck(p, at) ? %s : %s)",
                                             branch_value(self, decision, in->taker), trusting)
                                 : trusting;
}

static const char *case_value(const pm_descent *self, const pm_decision *decision,
                              const pm_decision_case *in) {
    const uint32_t level_count = pm_ll_level_count(self->out.work, decision->expr->production);
    const char **values = PM_NEW_ARRAY(self->out.pool, const char *, level_count);
    for (pm_ll_level level = 0; level < level_count; level++) {
        values[level] = outcome_value(self, decision, in, in->outcomes[level]);
    }
    return pm_descent_by_level(self, decision->expr->production, values);
}

/* Few tokens get case labels. Many get the test of a set, behind those. */
static void write_return(pm_descent *self, pm_bitset tokens, const char *value, bool is_by_set) {
    pm_rd_writer *out = &self->out;
    const uint32_t count = pm_bitset_count(tokens);
    if (count == 0 || (count > PM_MOST_CASE_LABELS) != is_by_set) {
        return;
    }
    if (is_by_set) {
        pm_rd_open(out, "if (%s)", pm_rd_test(out, tokens, NULL));
    } else {
        pm_rd_cases(out, tokens);
    }
    pm_rd_line(out, "return %s;", value);
    if (is_by_set) {
        pm_rd_close(out);
    }
}

static void write_level_cases(pm_descent *self, const pm_decision *decision, bool is_by_set) {
    for (uint32_t i = 0; i < decision->cases.count; i++) {
        const pm_decision_case *in = &decision->cases.items[i];
        write_return(self, in->tokens, case_value(self, decision, in), is_by_set);
    }
    for (pm_branch branch = 0; branch < pm_branch_count(decision->expr); branch++) {
        if (branch != decision->empty) {
            write_return(self, decision->tokens[branch], branch_value(self, decision, branch),
                         is_by_set);
        }
    }
}

/* What a chooser takes besides the position. */
typedef struct chooser_needs {
    const char *parser;
    bool room;
    bool level;
} chooser_needs;

static chooser_needs write_level_chooser(pm_descent *self, const pm_decision *decision) {
    pm_rd_writer *out = &self->out;
    write_level_cases(self, decision, false);
    pm_c_add_line(out->code, 1, "default:");
    write_level_cases(self, decision, true);
    pm_rd_line(out, "return %s;", outcome_value(self, decision, NULL, decision->empty));
    const char *code = out->code->data;
    return (chooser_needs){strstr(code, "(p, ") != NULL ? "pm_rd_parser *p, " : "",
                           strstr(code, ", room)") != NULL,
                           strstr(code, "level < ") != NULL || strstr(code, " + level") != NULL};
}

/* ---- The function ---- */

static const char *write_chooser(pm_descent *self, const pm_decision *decision) {
    pm_rd_writer *out = &self->out;
    for (uint32_t i = 0; i < decision->cases.count; i++) {
        if (decision->cases.items[i].means == PM_MEANS_LOOKAHEAD) {
            write_node(self, decision->cases.items[i].root);
        }
    }
    for (uint32_t i = 0; i < decision->conflicts.count; i++) {
        if (decision->conflicts.items[i].resolution == PM_RESOLVED_BY_LOOKAHEAD) {
            write_node(self, decision->conflicts.items[i].lookahead.root);
        }
    }
    pm_text cases = pm_text_new(out->pool);
    out->code = &cases;
    out->indent = 2;
    chooser_needs needs = {"", false, false};
    if (pm_ll_is_reshaped(out->work)) {
        needs = write_level_chooser(self, decision);
    } else if (write_cases(self, decision)) {
        needs.parser = "const pm_rd_parser *p, ";
    }

    const pm_symbol_id owner = pm_ll_owner(out->work, decision->expr->production);
    const char *name =
        pm_format(out->pool, "choose_in_%s_%u", pm_rd_constant(out, owner) + 2, decision->expr->id);
    pm_text_add(&out->definitions, "\n");
    pm_c_add_comment(&out->definitions, 0, pm_ll_quote(out->work, decision->expr));
    pm_text_format(
        &out->definitions,
        "static uint32_t %s(%spm_ll_cursor at%s%s) {\n    switch (*at) {\n%s    }\n}\n\n", name,
        needs.parser, needs.room ? ", pm_rd_room room" : "", needs.level ? ", uint32_t level" : "",
        cases.data);
    return pm_format(out->pool, "%s(%sat%s%s)", name, needs.parser[0] != '\0' ? "p, " : "",
                     needs.room ? ", room" : "", needs.level ? ", level" : "");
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
