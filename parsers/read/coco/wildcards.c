/* ANY and EOF in productions, which no later stage knows. Until it is spelt out, an ANY is the
 * terminal `none`; an EOF is the empty sequence. */
#include "read/coco/reader.h"

#include "grammar/analysis.h"
#include "runtime/common/utf8.h"
#include "support/limits.h"

/* Coco/R's ANY also matches a character that starts no token, so that is a token here. */
void pm_coco_add_other_token(pm_coco_reader *self) {
    if (self->any_nodes.count == 0) {
        return;
    }
    const pm_place place = self->any_nodes.items[0]->place;
    const pm_char_set all = pm_char_set_range(self->pool, 0, PM_MAX_CODE_POINT);
    pm_coco_add_rule(self, PM_COCO_CLASSES,
                     (pm_lexical_rule){.place = place,
                                       .terminal = pm_coco_add_terminal(self, "ANY", place),
                                       .pattern = pm_pattern_of_set(self->pool, all)});
}

static uint32_t index_in_parent(const pm_expr *expr) {
    uint32_t index = 0;
    while (expr->parent->children.items[index] != expr) {
        index++;
    }
    return index;
}

/* What may come next within the production: Coco/R looks no further. */
static void add_successors(const pm_analysis *analysis, const pm_expr *expr, pm_bitset set) {
    for (; expr->parent != NULL; expr = expr->parent) {
        const pm_expr *parent = expr->parent;
        if (parent->kind == PM_EXPR_ITERATION) {
            pm_bitset_unite(set, analysis->first[parent->id]);
        }
        if (parent->kind != PM_EXPR_SEQUENCE) {
            continue;
        }
        for (uint32_t i = index_in_parent(expr) + 1; i < parent->children.count; i++) {
            pm_bitset_unite(set, analysis->first[parent->children.items[i]->id]);
            if (!analysis->deletable[parent->children.items[i]->id]) {
                return;
            }
        }
    }
}

/* The terminals that the production offers as alternatives to this ANY. */
static void add_rivals(const pm_analysis *analysis, const pm_expr *any, pm_bitset set) {
    for (const pm_expr *expr = any; expr->parent != NULL; expr = expr->parent) {
        const pm_expr *parent = expr->parent;
        if (parent->kind != PM_EXPR_SEQUENCE) {
            pm_bitset_unite(set, analysis->first[parent->id]);
            if (analysis->deletable[parent->id]) {
                add_successors(analysis, parent, set);
            }
            continue;
        }
        for (uint32_t i = index_in_parent(expr); i-- > 0;) {
            if (!analysis->deletable[parent->children.items[i]->id]) {
                return;
            }
            pm_bitset_unite(set, analysis->first[parent->children.items[i]->id]);
        }
    }
}

static void spell_out(pm_coco_reader *self, const pm_analysis *analysis, pm_expr *any) {
    const pm_bitset rivals = pm_bitset_new(self->pool, self->grammar->terminal_count);
    add_rivals(analysis, any, rivals);
    pm_coco_exprs members = {0};
    for (pm_symbol_id terminal = 1; terminal < pm_grammar_eof(self->grammar); terminal++) {
        if (!pm_bitset_has(rivals, terminal)) {
            pm_expr *member = pm_coco_new_expr(self, PM_EXPR_SYMBOL, any->place);
            member->symbol = terminal;
            PM_PUSH(self->pool, &members, member);
        }
    }
    /* Never empty: no production can name the token for other characters. */
    any->kind = members.count > 1 ? PM_EXPR_CHOICE : PM_EXPR_SEQUENCE;
    any->symbol = PM_NO_SYMBOL;
    PM_APPEND(self->pool, &any->children, members);
}

static void check_eof(pm_coco_reader *self, const pm_analysis *analysis, const pm_expr *eof) {
    const pm_symbol_id follower = pm_bitset_next(analysis->follow[eof->id], 0);
    if (follower < pm_grammar_eof(self->grammar)) {
        pm_diagnose(self->diagnostics, PM_WARNING, eof->place,
                    "EOF is read as the empty string, and tokens may follow this one, so the "
                    "parsers accept more than Coco/R's would");
        pm_diagnose_detail(
            self->diagnostics,
            "remedy: end the start symbol with it, or let the last item be optional");
    }
}

void pm_coco_spell_out_wildcards(pm_coco_reader *self) {
    if (self->any_nodes.count > PM_MAX_WILDCARDS) {
        pm_coco_fail(&self->lexer, self->any_nodes.items[PM_MAX_WILDCARDS]->place.offset,
                     "too many ANY in productions: the limit is %d", PM_MAX_WILDCARDS);
        return;
    }
    if (self->any_nodes.count == 0 && self->eof_nodes.count == 0) {
        return;
    }
    pm_pool *scratch = pm_pool_child(self->pool);
    const pm_analysis *analysis = pm_analyse(scratch, self->grammar);
    for (uint32_t i = 0; i < self->eof_nodes.count; i++) {
        check_eof(self, analysis, self->eof_nodes.items[i]);
    }
    for (uint32_t i = 0; i < self->any_nodes.count && !self->lexer.failed; i++) {
        spell_out(self, analysis, self->any_nodes.items[i]);
    }
    pm_pool_delete(scratch);
    pm_grammar_number(self->grammar);
}
