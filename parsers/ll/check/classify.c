/* A grammar is LL(k) unless some two branches can read the same k tokens in one context. Any prefix
 * of such a string is one too, so the least k is 1 more than the length of the longest. */
#include "ll/check/classify.h"

#include "ll/check/contexts.h"
#include "ll/decisions.h"
#include "ll/recursion.h"

typedef struct classifier {
    pm_contexts contexts;
    pm_contest contest;
    uint32_t longest; /* PM_MAX_LOOKAHEAD also for a string that ends the file */
} classifier;

static bool is_over(const classifier *self) {
    return self->longest == PM_MAX_LOOKAHEAD || pm_prefix_search_is_spent(&self->contexts.search);
}

static bool has_common_context(classifier *self, const pm_rival_list *rivals) {
    for (uint32_t i = 0; i < rivals->count; i++) {
        for (uint32_t j = i + 1; j < rivals->count && !is_over(self); j++) {
            self->contest.branches[0] = rivals->items[i].branch;
            self->contest.branches[1] = rivals->items[j].branch;
            if (pm_contexts_find(&self->contexts, &self->contest, NULL)) {
                return true;
            }
        }
    }
    return false;
}

/* Tries each way to make the contested string longer. The rivals have read it. */
static void lengthen(classifier *self, pm_pool *pool, const pm_rival_list *rivals) {
    pm_prefix_search *search = &self->contexts.search;
    pm_token_string *string = &self->contest.tokens;
    const pm_bitset contested = pm_rivals_contested(search, pool, rivals);
    string->length++;
    PM_FOR_EACH_BIT(token, contested) {
        if (is_over(self)) {
            break;
        }
        string->tokens[string->length - 1] = token;
        const uint32_t length =
            token == pm_grammar_eof(search->work->grammar) ? PM_MAX_LOOKAHEAD : string->length;
        pm_pool *scratch = pm_pool_child(pool);
        pm_rival_list able = pm_rivals_for(search, scratch, rivals, token);
        if (length <= self->longest || has_common_context(self, &able)) {
            self->longest = PM_MAX(self->longest, length);
            if (length < PM_MAX_LOOKAHEAD) {
                pm_rivals_read(search, scratch, &able, token);
                lengthen(self, scratch, &able);
            }
        }
        pm_pool_delete(scratch);
    }
    string->length--;
}

static void examine(classifier *self, const pm_decision *decision) {
    pm_pool *scratch = pm_pool_child(self->contexts.search.pool);
    pm_index_list branches = {0};
    for (pm_branch branch = 0; branch < pm_branch_count(decision->expr); branch++) {
        PM_PUSH(scratch, &branches, branch);
    }
    const pm_rival_list rivals =
        pm_rivals_at(&self->contexts.search, scratch, decision->expr, &branches);
    self->contest.decision = decision->expr;
    lengthen(self, scratch, &rivals);
    pm_pool_delete(scratch);
}

/* Whether some conflict is known to survive the lookahead of the strong kind, or was not tried. */
static bool may_be_hopeless(const pm_decision *decision) {
    for (uint32_t i = 0; i < decision->conflicts.count; i++) {
        if (decision->conflicts.items[i].resolution != PM_RESOLVED_BY_LOOKAHEAD) {
            return true;
        }
    }
    return false;
}

pm_top_down_summary pm_ll_classify(pm_ll_work *work) {
    if (pm_ll_left_recursions(work)->list.count > 0) {
        return (pm_top_down_summary){.is_ll_k = PM_NO};
    }
    const pm_decisions *decisions = pm_ll_decisions(work);
    if (decisions->in_conflict.count == 0) {
        return (pm_top_down_summary){.is_ll1 = true, .is_ll_k = PM_YES, .k = 1};
    }
    pm_pool *scratch = pm_pool_child(work->pool);
    classifier self = {.contexts = pm_contexts_new(work, scratch), .longest = 1};
    /* One hopeless decision ends the search, so the likely ones go first. */
    for (int round = 0; round < 2; round++) {
        for (uint32_t i = 0; i < decisions->in_conflict.count && !is_over(&self); i++) {
            if (may_be_hopeless(decisions->in_conflict.items[i]) == (round == 0)) {
                examine(&self, decisions->in_conflict.items[i]);
            }
        }
    }
    pm_top_down_summary summary = {.is_ll_k = PM_YES, .k = self.longest + 1};
    if (is_over(&self)) {
        summary =
            (pm_top_down_summary){.is_ll_k = self.longest == PM_MAX_LOOKAHEAD ? PM_NO : PM_UNKNOWN};
    }
    pm_pool_delete(scratch);
    return summary;
}
