#include "rewrite/rewrite.h"

#include "read/read.h"
#include "rewrite/steps.h"
#include "support/limits.h"

/* The productions that the roots use, and the roots. */
static bool *find_reached(pm_draft *draft, pm_index_list roots) {
    const pm_index_list *uses = pm_draft_uses(draft, false);
    bool *is_reached = PM_NEW_ARRAY(draft->pool, bool, draft->symbols.count);
    pm_index_list pending = {0};
    PM_APPEND(draft->pool, &pending, roots);
    while (pending.count > 0) {
        const pm_symbol_id next = pending.items[--pending.count];
        if (!is_reached[next]) {
            is_reached[next] = true;
            PM_APPEND(draft->pool, &pending, uses[next]);
        }
    }
    return is_reached;
}

/* The start symbol, and the unreachable productions if they are to stay. */
static pm_index_list find_roots(pm_draft *draft, bool drops_unreachable, pm_string_list *dropped) {
    pm_index_list roots = {0};
    PM_PUSH(draft->pool, &roots, draft->grammar->start);
    const bool *is_reached = find_reached(draft, roots);
    for (pm_symbol_id id = draft->grammar->terminal_count; id < draft->symbols.count; id++) {
        pm_draft_symbol *symbol = &draft->symbols.items[id];
        if (symbol->is_dropped || (!is_reached[id] && drops_unreachable)) {
            symbol->alternatives.count = 0;
            PM_PUSH(draft->pool, dropped, symbol->name);
        } else if (!is_reached[id]) {
            PM_PUSH(draft->pool, &roots, id);
        }
    }
    return roots;
}

static void run_step(pm_draft *draft, void (*step)(pm_draft *), pm_string_list *changed) {
    const pm_grammar *grammar = draft->grammar;
    const pm_draft_symbol *before =
        pm_pool_copy(draft->pool, draft->symbols.items, grammar->symbols.count, sizeof *before);
    step(draft);
    for (pm_symbol_id id = grammar->terminal_count; id < grammar->symbols.count; id++) {
        const pm_phrases old = before[id].alternatives;
        const pm_phrases now = draft->symbols.items[id].alternatives;
        if (old.count != now.count ||
            (old.count > 0 &&
             memcmp(old.items, now.items, old.count * sizeof(const pm_phrase *)) != 0)) {
            PM_PUSH(draft->pool, changed, before[id].name);
        }
    }
}

/* Each written production, followed by those that were made for it. */
static pm_index_list find_order(pm_draft *draft, pm_index_list roots) {
    const bool *is_reached = find_reached(draft, roots);
    const uint32_t written_count = draft->grammar->symbols.count;
    pm_index_list *families = PM_NEW_ARRAY(draft->pool, pm_index_list, written_count);
    uint64_t size = 0;
    for (pm_symbol_id id = draft->grammar->terminal_count; id < draft->symbols.count; id++) {
        const pm_draft_symbol *symbol = &draft->symbols.items[id];
        for (uint32_t i = 0; is_reached[id] && i < symbol->alternatives.count; i++) {
            size += symbol->alternatives.items[i]->measures.size + 1;
        }
        if (is_reached[id]) {
            PM_PUSH(draft->pool, &families[symbol->origin], id);
        }
    }
    pm_index_list order = {0};
    for (pm_symbol_id id = 0; id < written_count; id++) {
        PM_APPEND(draft->pool, &order, families[id]);
    }
    draft->is_too_large |= size > PM_MAX_EXPRESSIONS || order.count > PM_MAX_PRODUCTIONS;
    return order;
}

static bool has_host_code(const pm_grammar *grammar) {
    bool has_any = false;
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        const pm_symbol *production = &grammar->symbols.items[grammar->exprs.items[id]->production];
        has_any |= grammar->exprs.items[id]->code.text != NULL ||
                   production->attributes.text != NULL || production->locals.text != NULL;
    }
    return has_any;
}

pm_rewritten pm_rewrite(pm_pool *pool, const pm_source *source, const pm_source *lexer,
                        uint32_t steps, pm_diagnostics *diagnostics) {
    static void (*const functions[])(pm_draft *) = {[PM_REWRITE_LEFT_RECURSION] =
                                                        pm_draft_remove_left_recursion,
                                                    [PM_REWRITE_LEFT_FACTOR] = pm_draft_left_factor,
                                                    [PM_REWRITE_BNF] = pm_draft_lower_to_bnf};
    pm_rewritten result = {0};
    pm_grammar *grammar = pm_grammar_read_unchecked(pool, source, lexer, diagnostics);
    if (grammar == NULL) {
        return result;
    }
    result.drops_host_code = has_host_code(grammar);
    const pm_symbol *start = &grammar->symbols.items[grammar->start];
    pm_draft *draft = pm_draft_of(pool, grammar);
    if (draft == NULL) {
        pm_diagnose(diagnostics, PM_ERROR, start->place,
                    "%s is not terminalizable, so the language is empty", start->name);
        return result;
    }
    const bool is_yacc = grammar->notation == PM_NOTATION_YACC;
    steps |= is_yacc ? 1U << PM_REWRITE_BNF : 0;
    const pm_index_list roots = find_roots(draft, (steps >> PM_REWRITE_USELESS & 1) != 0,
                                           &result.changed[PM_REWRITE_USELESS]);
    for (uint32_t step = PM_REWRITE_LEFT_RECURSION; step < PM_REWRITE_STEP_COUNT; step++) {
        if ((steps >> step & 1) != 0) {
            run_step(draft, functions[step], &result.changed[step]);
        }
    }
    const pm_index_list order = find_order(draft, roots);
    if (draft->is_too_large) {
        pm_diagnose(diagnostics, PM_ERROR, start->place,
                    "the rewritten grammar grows too large: the limits are %d symbols, brackets "
                    "%d deep and %d steps",
                    PM_MAX_EXPRESSIONS, PM_MAX_GRAMMAR_NESTING, PM_MAX_REWRITE_STEPS);
        return result;
    }
    pm_text text = pm_text_new(pool);
    if (is_yacc) {
        pm_draft_write_yacc(draft, order, lexer, &text);
    } else {
        pm_draft_write_coco(draft, order, &text);
    }
    result.text = text.data;
    return result;
}
