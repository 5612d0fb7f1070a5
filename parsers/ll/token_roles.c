#include "ll/token_roles.h"

#include "runtime/ll/rd_synchronise.h"
#include "support/digraph.h"

static pm_rd_role role_of(char character) {
    switch (character) {
    case '(':
    case '[':
        return PM_RD_OPENER;
    case ')':
    case ']':
        return PM_RD_CLOSER;
    case '{':
        return PM_RD_OPENING_BRACE;
    case '}':
        return PM_RD_CLOSING_BRACE;
    case ',':
        return PM_RD_COMMA;
    default:
        return PM_RD_OTHER;
    }
}

static bool has_letter(const char *spelling) {
    for (; *spelling != '\0'; spelling++) {
        const unsigned char lower = (unsigned char)*spelling | 0x20;
        if (lower >= 'a' && lower <= 'z') {
            return true;
        }
    }
    return false;
}

/* Per node, the terminals that it can end with: the mirror image of First. */
static const pm_bitset *last_sets(const pm_ll_work *work) {
    const uint32_t count = work->grammar->exprs.count;
    const pm_bitset *last = pm_bitset_new_array(work->pool, count, work->grammar->terminal_count);
    pm_pool *scratch = pm_pool_child(work->pool);
    pm_index_list *ends_with = PM_NEW_ARRAY(scratch, pm_index_list, count);
    for (pm_expr_id id = 0; id < count; id++) {
        const pm_expr *expr = work->grammar->exprs.items[id];
        if (pm_ll_is_terminal(work, expr)) {
            pm_bitset_add(last[id], expr->symbol);
        } else if (pm_ll_is_call(work, expr)) {
            PM_PUSH(scratch, &ends_with[id], pm_ll_body(work, expr->symbol)->id);
        }
        for (uint32_t i = expr->children.count; i-- > 0;) {
            const pm_expr_id child = expr->children.items[i]->id;
            PM_PUSH(scratch, &ends_with[id], child);
            if (expr->kind == PM_EXPR_SEQUENCE && !work->analysis->deletable[child]) {
                break;
            }
        }
    }
    pm_digraph_close(scratch, ends_with, count, last);
    pm_pool_delete(scratch);
    return last;
}

static void add_if(bool condition, pm_bitset set, pm_symbol_id token) {
    if (condition) {
        pm_bitset_add(set, token);
    }
}

pm_token_roles pm_token_roles_of(const pm_ll_work *work) {
    uint32_t *roles = PM_NEW_ARRAY(work->pool, uint32_t, work->grammar->terminal_count);
    pm_token_roles self = {.roles = roles,
                           .fixed = pm_ll_new_set(work),
                           .keywords = pm_ll_new_set(work),
                           .closers = pm_ll_new_set(work),
                           .separators = pm_ll_new_set(work),
                           .safe = pm_ll_new_set(work),
                           .semicolon = PM_NO_SYMBOL,
                           .closing_brace = PM_NO_SYMBOL,
                           .last = last_sets(work)};
    for (pm_symbol_id token = 0; token < work->grammar->terminal_count; token++) {
        const char *spelling = work->grammar->symbols.items[token].spelling;
        if (spelling == NULL) {
            continue;
        }
        const pm_rd_role role = strlen(spelling) == 1 ? role_of(spelling[0]) : PM_RD_OTHER;
        const bool is_semicolon = strcmp(spelling, ";") == 0;
        roles[token] = role;
        if (is_semicolon) {
            self.semicolon = token;
        } else if (role == PM_RD_CLOSING_BRACE) {
            self.closing_brace = token;
        }
        pm_bitset_add(self.fixed, token);
        add_if(has_letter(spelling), self.keywords, token);
        add_if(role == PM_RD_CLOSER || role == PM_RD_CLOSING_BRACE, self.closers, token);
        add_if(role == PM_RD_COMMA || is_semicolon, self.separators, token);
        add_if(role == PM_RD_OPENING_BRACE || is_semicolon, self.safe, token);
    }
    pm_bitset_add(self.fixed, pm_grammar_eof(work->grammar));
    pm_bitset_unite(self.safe, self.keywords);
    pm_bitset_unite(self.safe, self.closers);
    return self;
}
