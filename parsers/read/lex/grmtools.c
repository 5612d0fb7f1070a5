#include "read/lex/grmtools.h"

static pm_lex_effect effect_of(const pm_yacc_document *document, const pm_lex_rule *rule) {
    static const pm_yacc_lexeme_kind forms[] = {PM_YACC_NAME, PM_YACC_STRING, PM_YACC_CHARACTER};
    for (size_t i = 0; rule->action != NULL && i < PM_COUNT_OF(forms); i++) {
        const pm_yacc_id id = pm_yacc_find_token(document, forms[i], rule->action);
        const pm_yacc_symbol *token = id != PM_NO_SYMBOL ? &document->symbols.items[id] : NULL;
        if (token != NULL && !token->is_end && !pm_yacc_is_error(token)) {
            return (pm_lex_effect){{token->number}, .terminal_count = 1};
        }
    }
    return (pm_lex_effect){.failure =
                               rule->action != NULL ? PM_LEX_NO_SUCH_TOKEN : PM_LEX_NO_FAILURE};
}

/* +STATE pushes, -STATE pops, and STATE replaces the whole stack. */
static pm_lex_outcome outcome_of(const pm_lex_file *file, const pm_yacc_document *document,
                                 const pm_lex_rule *rule, pm_mode_id mode) {
    pm_lex_outcome outcome = {effect_of(document, rule), .next = mode};
    const char *change = rule->change;
    if (change == NULL) {
        return outcome;
    }
    const char *name = change + (*change == '+');
    const uint32_t target = pm_interner_find(&file->conditions, name, strlen(name));
    if (*change == '-') {
        outcome.pops = outcome.tests_stack = 1;
        outcome.next = PM_LEX_CURRENT;
        return outcome;
    }
    outcome.next = target != PM_NOT_INTERNED ? target : PM_INITIAL_MODE;
    outcome.clears = *change != '+';
    outcome.pushed_count = *change == '+';
    outcome.pushed[0] = *change == '+' ? PM_LEX_CURRENT : 0;
    return outcome;
}

pm_lex_graph *pm_lex_graph_of_grmtools(pm_pool *pool, const pm_lex_file *file,
                                       const pm_yacc_document *document) {
    pm_lex_graph *graph = PM_NEW(pool, pm_lex_graph);
    *graph = (pm_lex_graph){pool, .keys = {.pool = pool}};
    for (pm_condition_id id = 0; id < file->conditions.keys.count; id++) {
        pm_lex_mode mode = {.condition = id};
        for (uint32_t i = 0; i < file->rules.count; i++) {
            const pm_lex_rule *rule = &file->rules.items[i];
            if (pm_lex_rule_is_active(file, rule, id)) {
                PM_PUSH(pool, &mode.steps,
                        (pm_lex_step){
                            pm_lex_graph_intern(
                                graph, (pm_lex_matches){i, .text = {PM_LEX_ANY_TEXT, {"", 0}}}),
                            outcome_of(file, document, rule, id)});
            }
        }
        PM_PUSH(pool, &graph->modes, mode);
    }
    return graph;
}
