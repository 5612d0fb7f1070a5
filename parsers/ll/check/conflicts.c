#include "ll/check/conflicts.h"

#include "ll/check/contexts.h"
#include "ll/decisions.h"
#include "ll/recursion.h"

enum {
    SHOWN_TOKENS = 5,
    SHOWN_BRANCHES = 6
};

typedef struct reporter {
    const pm_ll_work *work;
    pm_diagnostics *diagnostics;
    pm_contexts contexts;
} reporter;

typedef struct conflict_group {
    const pm_decision *decision;
    const pm_ll_conflict *conflict; /* the one that needs the most lookahead */
    pm_index_list tokens;
} conflict_group;

static const char *tokens_text(const reporter *self, const pm_index_list *tokens) {
    const uint32_t shown = tokens->count > SHOWN_TOKENS + 1 ? SHOWN_TOKENS : tokens->count;
    const char *text = pm_ll_spell(self->work, tokens->items, shown);
    return shown == tokens->count
               ? text
               : pm_format(self->work->pool, "%s and %u more tokens", text, tokens->count - shown);
}

static uint32_t count_deletable(const reporter *self, const conflict_group *at) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < at->conflict->branches.count; i++) {
        count +=
            pm_branch_is_deletable(self->work, at->decision->expr, at->conflict->branches.items[i]);
    }
    return count;
}

static uint32_t count_takers(const reporter *self, const conflict_group *at) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < at->conflict->branches.count; i++) {
        count += pm_branch_begins_with(self->work, at->decision->expr,
                                       at->conflict->branches.items[i], at->conflict->token);
    }
    return count;
}

static const char *outcome(const reporter *self, const conflict_group *at) {
    const pm_ll_conflict *conflict = at->conflict;
    if (conflict->resolution == PM_RESOLVED_GREEDILY) {
        return "the innermost construct takes the token";
    }
    if (conflict->resolution == PM_RESOLVED_BY_LOOKAHEAD) {
        return pm_format(self->work->pool, "%u tokens of lookahead settle it",
                         conflict->lookahead.shared.length + 1);
    }
    if (conflict->resolution == PM_RESOLVED_AT_LIMIT) {
        return "the search for lookahead had reached its limit";
    }
    return pm_format(self->work->pool, "%d tokens of lookahead do not settle it%s",
                     PM_MAX_LOOKAHEAD,
                     pm_ll_conflict_resolver(at->decision, conflict) != NULL
                         ? ", and its IF resolver is host code"
                         : "");
}

static const char *remedy(const reporter *self, const conflict_group *at) {
    const bool is_choice = at->decision->expr->kind == PM_EXPR_CHOICE;
    const pm_notation notation = self->work->grammar->notation;
    if (at->conflict->resolution == PM_RESOLVED_GREEDILY) {
        return "none, if that is meant, as for a dangling else; otherwise close the construct "
               "with a token of its own";
    }
    if (count_takers(self, at) > 1) {
        return pm_format(
            self->work->pool,
            "left-factor: write the common start once, in front of the alternatives, inlining "
            "productions if need be%s",
            notation == PM_NOTATION_ANTLR ? "" : " (`parsemark grammar rewrite`)");
    }
    if (count_deletable(self, at) > 1) {
        return is_choice ? "let only one alternative derive the empty string"
                         : "the brackets make their contents optional already, so these must not "
                           "be deletable";
    }
    return pm_format(
        self->work->pool,
        "the token can also follow: move the common start in front, as `a [b a]` for `[a b] a`%s",
        notation == PM_NOTATION_COCO ? "; or declare it $greedy if it should always be taken here"
                                     : "");
}

static void add_branches(const reporter *self, const conflict_group *at) {
    const pm_ll_conflict *conflict = at->conflict;
    for (uint32_t i = 0; i < PM_MIN(conflict->branches.count, SHOWN_BRANCHES); i++) {
        const pm_branch branch = conflict->branches.items[i];
        const bool is_chosen =
            branch == conflict->first && conflict->resolution != PM_RESOLVED_BY_LOOKAHEAD;
        pm_diagnose_detail(self->diagnostics, "%s %s%s", i == 0 ? "either: " : "or:     ",
                           pm_branch_describe(self->work, at->decision->expr, branch),
                           !is_chosen ? ""
                           : pm_ll_conflict_is_lossy(conflict)
                               ? "   (chosen by ll-table and ll-fast)"
                               : "   (chosen)");
    }
    if (conflict->branches.count > SHOWN_BRANCHES) {
        pm_diagnose_detail(self->diagnostics, "or:      %u more alternatives",
                           conflict->branches.count - SHOWN_BRANCHES);
    }
}

static void add_input(reporter *self, const conflict_group *at) {
    const pm_ll_conflict *conflict = at->conflict;
    const pm_contest contest = {at->decision->expr,
                                {conflict->branches.items[0], conflict->branches.items[1]},
                                {{conflict->token}, 1}};
    pm_ll_expr_list chain = {0};
    const char *input = pm_contexts_find(&self->contexts, &contest, &chain)
                            ? pm_contexts_input(&self->contexts, &chain)
                            : NULL;
    if (input != NULL) {
        pm_diagnose_detail(self->diagnostics, "input:   %s. %s", input,
                           pm_ll_spell(self->work, &conflict->token, 1));
    }
    const pm_token_string *shared = &conflict->lookahead.shared;
    if (shared->length > 1) {
        pm_diagnose_detail(self->diagnostics, "shared:  %s",
                           pm_ll_spell(self->work, shared->tokens, shared->length));
    }
}

static void report(reporter *self, const conflict_group *at) {
    const pm_ll_conflict *conflict = at->conflict;
    const pm_expr *expr = at->decision->expr;
    const bool is_harmless = conflict->resolution == PM_RESOLVED_BY_LOOKAHEAD ||
                             (conflict->resolution == PM_RESOLVED_GREEDILY &&
                              self->work->grammar->symbols.items[conflict->token].greedy);
    const pm_expr *blamed =
        expr->kind == PM_EXPR_CHOICE ? expr->children.items[conflict->branches.items[1]] : expr;
    pm_diagnose(self->diagnostics, is_harmless ? PM_NOTE : PM_WARNING, blamed->place,
                "LL(1) conflict in %s on %s; %s", pm_ll_name(self->work, expr->production),
                tokens_text(self, &at->tokens), outcome(self, at));
    add_branches(self, at);
    add_input(self, at);
    pm_diagnose_detail(self->diagnostics, "remedy:  %s", remedy(self, at));
}

static void report_decision(reporter *self, const pm_decision *decision) {
    pm_pool *scratch = pm_pool_child(self->work->pool);
    pm_interner keys = {.pool = scratch};
    PM_VECTOR(conflict_group) groups = {0};
    for (uint32_t i = 0; i < decision->conflicts.count; i++) {
        const pm_ll_conflict *conflict = &decision->conflicts.items[i];
        pm_index_list key = {0};
        PM_PUSH(scratch, &key, conflict->resolution);
        PM_PUSH(scratch, &key, conflict->first);
        PM_APPEND(scratch, &key, conflict->branches);
        const uint32_t index = pm_interner_add(&keys, key.items, key.count * sizeof *key.items);
        if (index >= groups.count) {
            PM_PUSH(scratch, &groups, (conflict_group){.decision = decision, .conflict = conflict});
        }
        conflict_group *group = &groups.items[index];
        PM_PUSH(scratch, &group->tokens, conflict->token);
        if (conflict->lookahead.shared.length > group->conflict->lookahead.shared.length) {
            group->conflict = conflict;
        }
    }
    for (uint32_t i = 0; i < groups.count; i++) {
        report(self, &groups.items[i]);
    }
    pm_pool_delete(scratch);
}

void pm_ll_report_conflicts(pm_ll_work *work, pm_diagnostics *diagnostics) {
    const pm_decisions *decisions = pm_ll_decisions(work);
    const pm_bitset left_recursive = pm_ll_left_recursions(work)->productions;
    pm_pool *scratch = pm_pool_child(work->pool);
    reporter self = {work, diagnostics, pm_contexts_new(work, scratch)};
    for (uint32_t i = 0; i < decisions->in_conflict.count; i++) {
        const pm_decision *decision = decisions->in_conflict.items[i];
        /* The warning of the left recursion says all there is to say. */
        if (!pm_bitset_has(left_recursive, decision->expr->production)) {
            report_decision(&self, decision);
        }
    }
    if (pm_prefix_search_is_spent(&self.contexts.search)) {
        pm_diagnose(diagnostics, PM_NOTE, work->grammar->symbols.items[work->grammar->start].place,
                    "the search for inputs that reach LL(1) conflicts stopped at its limit of %d "
                    "steps",
                    PM_MAX_LOOKAHEAD_STEPS);
    }
    pm_pool_delete(scratch);
}
