#include "read/yacc/usefulness.h"

static pm_yacc_id symbol_at(const pm_yacc_document *document, uint32_t rule, uint32_t index) {
    const pm_expr *element = document->rules.items[rule].right->children.items[index];
    return element->kind == PM_EXPR_SYMBOL ? document->symbols.items[element->symbol].same_as
                                           : PM_NO_SYMBOL;
}

const bool *pm_yacc_find_ending(pm_pool *pool, const pm_yacc_document *document, bool *ends) {
    pm_index_list *users = PM_NEW_ARRAY(pool, pm_index_list, document->symbols.count);
    uint32_t *waiting = PM_NEW_ARRAY(pool, uint32_t, document->rules.count);
    pm_index_list ready = {0};
    for (uint32_t rule = 0; rule < document->rules.count; rule++) {
        for (uint32_t i = 0; i < document->rules.items[rule].right->children.count; i++) {
            const pm_yacc_id symbol = symbol_at(document, rule, i);
            if (symbol != PM_NO_SYMBOL && !ends[symbol]) {
                PM_PUSH(pool, &users[symbol], rule);
                waiting[rule]++;
            }
        }
        if (waiting[rule] == 0) {
            PM_PUSH(pool, &ready, rule);
        }
    }
    bool *rule_ends = PM_NEW_ARRAY(pool, bool, document->rules.count);
    for (uint32_t next = 0; next < ready.count; next++) {
        const pm_yacc_id left = document->rules.items[ready.items[next]].left;
        rule_ends[ready.items[next]] = true;
        for (uint32_t i = 0; !ends[left] && i < users[left].count; i++) {
            if (--waiting[users[left].items[i]] == 0) {
                PM_PUSH(pool, &ready, users[left].items[i]);
            }
        }
        ends[left] = true;
    }
    return rule_ends;
}

uint32_t pm_yacc_count_useful(pm_pool *pool, const pm_yacc_document *document, bool *ends) {
    const bool *rule_ends = pm_yacc_find_ending(pool, document, ends);
    pm_index_list *rules_of = PM_NEW_ARRAY(pool, pm_index_list, document->symbols.count);
    for (uint32_t rule = 0; rule < document->rules.count; rule++) {
        if (rule_ends[rule]) {
            PM_PUSH(pool, &rules_of[document->rules.items[rule].left], rule);
        }
    }
    pm_index_list useful = rules_of[document->start];
    rules_of[document->start] = (pm_index_list){0};
    for (uint32_t next = 0; next < useful.count; next++) {
        const uint32_t rule = useful.items[next];
        for (uint32_t i = 0; i < document->rules.items[rule].right->children.count; i++) {
            const pm_yacc_id symbol = symbol_at(document, rule, i);
            if (symbol != PM_NO_SYMBOL) {
                PM_APPEND(pool, &useful, rules_of[symbol]);
                rules_of[symbol].count = 0;
            }
        }
    }
    return useful.count;
}
