/* The sets of analysis.c, by the same methods, for the plain rules. First(A) includes First(X) if A
 * = a X b with a deletable. Follow(X) includes First(b), and Follow(A) if b is deletable. */
#include "grammar/bnf_sets.h"

#include "grammar/least_cost.h"
#include "support/digraph.h"

/* The graph has the symbols as choices, followed by the rules. */
static void find_derivations(pm_pool *scratch, pm_bnf *self, pm_bitset scannable) {
    const uint32_t symbol_count = self->symbols.count;
    pm_cost_node *nodes = PM_NEW_ARRAY(scratch, pm_cost_node, symbol_count + self->rules.count);
    uint32_t *parts = PM_NEW_ARRAY(scratch, uint32_t, self->rules.count);
    for (pm_symbol_id id = 0; id < self->terminal_count; id++) {
        nodes[id].own_cost = pm_bitset_has(scannable, id) ? 1 : PM_UNDERIVABLE;
    }
    for (pm_symbol_id id = self->terminal_count; id < symbol_count; id++) {
        const pm_index_list *rules = &self->symbols.items[id].rules;
        nodes[id] = (pm_cost_node){.is_choice = true, .parts = parts, .part_count = rules->count};
        for (uint32_t i = 0; i < rules->count; i++) {
            *parts++ = symbol_count + rules->items[i];
        }
    }
    for (pm_rule_id id = 0; id < self->rules.count; id++) {
        const pm_rule *rule = &self->rules.items[id];
        nodes[symbol_count + id] = (pm_cost_node){.parts = rule->right, .part_count = rule->length};
    }
    const pm_least_costs costs =
        pm_least_costs_of(scratch, nodes, symbol_count + self->rules.count);
    for (pm_symbol_id id = 0; id < symbol_count; id++) {
        pm_bnf_symbol *symbol = &self->symbols.items[id];
        symbol->shortest = costs.cost[id];
        symbol->deletable = costs.cost[id] == 0;
        symbol->shortest_rule =
            symbol->rules.count > 0 ? symbol->rules.items[costs.best_part[id]] : 0;
    }
}

static void find_first(pm_pool *scratch, const pm_bnf *self, const pm_bitset *first) {
    pm_index_list *begins_with = PM_NEW_ARRAY(scratch, pm_index_list, self->symbols.count);
    for (pm_symbol_id id = 0; id < self->terminal_count; id++) {
        pm_bitset_add(first[id], id);
    }
    for (pm_rule_id id = 0; id < self->rules.count; id++) {
        const pm_rule *rule = &self->rules.items[id];
        for (uint32_t i = 0; i < rule->length; i++) {
            PM_PUSH(scratch, &begins_with[rule->left], rule->right[i]);
            if (!self->symbols.items[rule->right[i]].deletable) {
                break;
            }
        }
    }
    pm_digraph_close(scratch, begins_with, self->symbols.count, first);
}

static void find_follow(pm_pool *scratch, const pm_bnf *self, const pm_bitset *first,
                        const pm_bitset *follow) {
    pm_index_list *ends = PM_NEW_ARRAY(scratch, pm_index_list, self->symbols.count);
    const pm_bitset rest = pm_bitset_new(scratch, self->terminal_count);
    for (pm_rule_id id = 0; id < self->rules.count; id++) {
        const pm_rule *rule = &self->rules.items[id];
        bool rest_is_deletable = true;
        pm_bitset_clear(rest);
        for (uint32_t i = rule->length; i-- > 0;) {
            const pm_symbol_id symbol = rule->right[i];
            pm_bitset_unite(follow[symbol], rest);
            if (rest_is_deletable) {
                PM_PUSH(scratch, &ends[symbol], rule->left);
            }
            if (!self->symbols.items[symbol].deletable) {
                rest_is_deletable = false;
                pm_bitset_clear(rest);
            }
            pm_bitset_unite(rest, first[symbol]);
        }
    }
    pm_digraph_close(scratch, ends, self->symbols.count, follow);
}

void pm_bnf_find_sets(pm_pool *pool, pm_bnf *self, pm_bitset scannable) {
    const pm_bitset *first = pm_bitset_new_array(pool, self->symbols.count, self->terminal_count);
    const pm_bitset *follow = pm_bitset_new_array(pool, self->symbols.count, self->terminal_count);
    pm_pool *scratch = pm_pool_child(pool);
    find_derivations(scratch, self, scannable);
    find_first(scratch, self, first);
    find_follow(scratch, self, first, follow);
    pm_pool_delete(scratch);
    for (pm_symbol_id id = 0; id < self->symbols.count; id++) {
        self->symbols.items[id].first = first[id];
        self->symbols.items[id].follow = follow[id];
    }
}
