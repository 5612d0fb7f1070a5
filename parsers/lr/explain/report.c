#include "lr/explain/report.h"

#include "lr/explain/conflicts.h"
#include "lr/wording.h"

enum {
    MOST_SHOWN_TERMINALS = 6,
    MOST_SHOWN_ITEMS = 5
};

typedef struct reporter {
    pm_pool *pool;
    pm_generator *generator;
    const pm_lr_method *method;
    const pm_lr_automaton *automaton;
    const pm_bnf *bnf;
    pm_lr_examples *examples;
    pm_diagnostics *diagnostics;
} reporter;

static uint32_t count_or_zero(uint32_t expected) {
    return expected == PM_NOT_EXPECTED ? 0 : expected;
}

bool pm_lr_conflicts_are_expected(const pm_lr_automaton *automaton) {
    const pm_grammar *grammar = automaton->bnf->grammar;
    return (grammar->expected_shift_reduce != PM_NOT_EXPECTED ||
            grammar->expected_reduce_reduce != PM_NOT_EXPECTED) &&
           count_or_zero(grammar->expected_shift_reduce) == automaton->shift_reduce &&
           count_or_zero(grammar->expected_reduce_reduce) == automaton->reduce_reduce;
}

/* The first of the competing rules that is only there to run an action, or 0. */
static pm_rule_id action_rule(const pm_bnf *bnf, const pm_lr_conflict *conflict) {
    for (uint32_t i = 0; i < conflict->reductions.count; i++) {
        const pm_rule_id rule = conflict->reductions.items[i];
        const pm_expr *origin = bnf->symbols.items[bnf->rules.items[rule].left].origin;
        if (origin != NULL && origin->kind == PM_EXPR_ACTION) {
            return rule;
        }
    }
    return 0;
}

static bool is_greedy(const reporter *self, const pm_lr_conflict *conflict, bool by_declaration) {
    PM_FOR_EACH_BIT(terminal, conflict->terminals) {
        if (by_declaration ? !self->bnf->grammar->symbols.items[terminal].greedy
                           : !pm_bitset_has(self->generator->analysis->greedy, terminal)) {
            return false;
        }
    }
    return conflict->shifts.count > 0 && conflict->reductions.count == 1;
}

static bool has_conflict_in_core(const pm_lr_automaton *automaton, pm_lr_state core,
                                 pm_bitset terminals) {
    for (pm_lr_state state = 0; state < automaton->states.count; state++) {
        const pm_lr_node *node = &automaton->states.items[state];
        if (node->core == core && node->conflicts.word_count != 0 &&
            pm_bitset_overlaps(node->conflicts, terminals)) {
            return true;
        }
    }
    return false;
}

/* The weakest method that is free of the conflict, or NULL. */
static const pm_lr_method *sufficient_method(const reporter *self, const pm_lr_conflict *conflict) {
    if (self->method->context == PM_LR_CONTEXT_EXACT && conflict->shifts.count > 0) {
        return NULL; /* merging states never makes a shift/reduce conflict */
    }
    const pm_lr_state core = self->automaton->states.items[conflict->state].core;
    for (const pm_lr_method *method = self->method + 1; method < pm_lr_methods + pm_lr_method_count;
         method++) {
        const pm_lr_automaton *stronger = pm_lr_automaton_for(self->generator, method);
        if (stronger->limit == NULL && !has_conflict_in_core(stronger, core, conflict->terminals)) {
            return method;
        }
    }
    return NULL;
}

/* `E = E + E .` against `E = E . + E`: an operand between two operators. */
static bool is_between_operators(const pm_bnf *bnf, const pm_lr_conflict *conflict) {
    const pm_rule *reduced = &bnf->rules.items[conflict->reductions.items[0]];
    const pm_lr_item item = conflict->shifts.items[0];
    const pm_rule *shifted = &bnf->rules.items[item.rule];
    return reduced->length > 1 && item.dot == 1 && shifted->right[0] == shifted->left &&
           reduced->right[reduced->length - 1] == shifted->left &&
           shifted->left < bnf->named_symbol_count;
}

static const char *shift_remedy(const reporter *self, const pm_lr_conflict *conflict) {
    const bool is_yacc = self->bnf->grammar->notation == PM_NOTATION_YACC;
    if (is_greedy(self, conflict, true)) {
        return "none is needed: the token is declared $greedy";
    }
    if (is_greedy(self, conflict, false)) {
        return pm_format(self->pool,
                         "none is needed if the token belongs to the innermost construct, as a "
                         "dangling else does; %s says so",
                         is_yacc ? "%expect" : "$greedy");
    }
    if (is_between_operators(self->bnf, conflict)) {
        return is_yacc ? "give the operators a precedence with %left, %right or %nonassoc"
                       : "write one production for each level of precedence";
    }
    if (self->bnf->rules.items[conflict->reductions.items[0]].length == 0) {
        return "the parser must decide too early that a part is absent: write the rule once with "
               "that part and once without";
    }
    return pm_format(self->pool,
                     "put the decision off by writing the reduced rule out where it is used; if "
                     "the shift is always meant, say so with %s",
                     is_yacc ? "%prec or %expect" : "$greedy");
}

/* ANTLR's grammars are written without regard to LR conflicts, and cannot declare any as meant. */
static bool is_antlr(const reporter *self) {
    return self->bnf->grammar->notation == PM_NOTATION_ANTLR;
}

static const char *remedy(const reporter *self, const pm_lr_conflict *conflict) {
    if (action_rule(self->bnf, conflict) != 0) {
        return "an action inside a rule is an empty production, which forces an early choice: "
               "move it to the rule's end, or past the point where the alternatives differ";
    }
    const pm_lr_method *stronger = sufficient_method(self, conflict);
    if (stronger != NULL) {
        return pm_format(self->pool, "%s tells these apart: use a back end named %s-...",
                         stronger->title, stronger->prefix);
    }
    if (is_antlr(self) && conflict->shifts.count > 0) {
        return "none is needed for recursive descent and glr, which choose as ANTLR does; for LR "
               "tables, write the reduced rule out where it is used, so that later tokens decide";
    }
    return conflict->shifts.count > 0
               ? shift_remedy(self, conflict)
               : "the rules fit the same input: merge them into one, or write them out where "
                 "they are used so that later tokens decide";
}

static void add_headline(const reporter *self, const pm_lr_conflict *conflict, pm_rule_id blamed) {
    const bool is_meant = is_antlr(self) || pm_lr_conflicts_are_expected(self->automaton) ||
                          is_greedy(self, conflict, true);
    const char *kind = conflict->shifts.count == 0      ? "reduce/reduce"
                       : conflict->reductions.count > 1 ? "shift/reduce and reduce/reduce"
                                                        : "shift/reduce";
    pm_text text = pm_text_new(self->pool);
    pm_text_format(&text, "%s %s conflict in %s on %s", self->method->title, kind,
                   pm_lr_production_name(self->bnf, blamed),
                   pm_lr_terminals_text(self->pool, self->bnf, conflict->terminals, ", ",
                                        MOST_SHOWN_TERMINALS));
    if (action_rule(self->bnf, conflict) != 0) {
        pm_text_add(&text, ", caused by this semantic action");
    }
    if (conflict->state_count == 1) {
        pm_text_format(&text, " (state %u)", conflict->state);
    } else {
        pm_text_format(&text, " (state %u and %u more)", conflict->state,
                       conflict->state_count - 1);
    }
    pm_diagnose(self->diagnostics, is_meant ? PM_NOTE : PM_WARNING,
                pm_lr_rule_place(self->bnf, blamed), "%s", text.data);
}

/* Only the first few; the first of all is what the parser does. */
static void add_items(const reporter *self, const pm_lr_conflict *conflict) {
    const pm_lr_item_list *shifts = &conflict->shifts;
    for (uint32_t i = 0; i < PM_MIN(shifts->count, MOST_SHOWN_ITEMS); i++) {
        const pm_lr_item item = shifts->items[i];
        pm_diagnose_detail(self->diagnostics, "shift:   %s%s",
                           pm_lr_item_text(self->pool, self->bnf, item.rule, item.dot),
                           i == 0 ? "   (chosen)" : "");
    }
    if (shifts->count > MOST_SHOWN_ITEMS) {
        pm_diagnose_detail(self->diagnostics, "shift:   %u more items",
                           shifts->count - MOST_SHOWN_ITEMS);
    }
    const pm_index_list *rules = &conflict->reductions;
    for (uint32_t i = 0; i < PM_MIN(rules->count, MOST_SHOWN_ITEMS); i++) {
        const pm_rule_id rule = rules->items[i];
        pm_diagnose_detail(
            self->diagnostics, "reduce:  %s%s",
            pm_lr_item_text(self->pool, self->bnf, rule, self->bnf->rules.items[rule].length),
            i == 0 && shifts->count == 0 ? "   (chosen)" : "");
    }
    if (rules->count > MOST_SHOWN_ITEMS) {
        pm_diagnose_detail(self->diagnostics, "reduce:  %u more items",
                           rules->count - MOST_SHOWN_ITEMS);
    }
}

static void report(const reporter *self, const pm_lr_conflict *conflict) {
    const pm_rule_id action = action_rule(self->bnf, conflict);
    const pm_rule_id first_loser = conflict->reductions.items[conflict->shifts.count > 0 ? 0 : 1];
    add_headline(self, conflict, action != 0 ? action : first_loser);
    add_items(self, conflict);
    pm_text input = pm_text_new(self->pool);
    pm_lr_examples_add(self->examples, conflict->state, first_loser, conflict->terminal, &input);
    pm_diagnose_detail(self->diagnostics, "input:   %s", input.data);
    pm_diagnose_detail(self->diagnostics, "remedy:  %s", remedy(self, conflict));
}

void pm_lr_report_conflicts(pm_generator *generator, const pm_lr_method *method,
                            pm_diagnostics *diagnostics) {
    const pm_lr_automaton *automaton = pm_lr_automaton_for(generator, method);
    if (automaton->shift_reduce == 0 && automaton->reduce_reduce == 0) {
        return;
    }
    pm_pool *pool = pm_pool_child(generator->pool);
    const reporter self = {pool,       generator,      method,
                           automaton,  automaton->bnf, pm_lr_examples_new(pool, automaton),
                           diagnostics};
    const pm_lr_conflicts conflicts = pm_lr_find_conflicts(pool, automaton, self.examples);
    for (uint32_t i = 0; i < conflicts.list.count; i++) {
        report(&self, &conflicts.list.items[i]);
    }
    if (conflicts.omitted > 0) {
        pm_diagnose(diagnostics, PM_NOTE, pm_lr_rule_place(self.bnf, 0),
                    "%llu more entries of the %s table have conflicts, which are counted but not "
                    "shown; fix these first",
                    (unsigned long long)conflicts.omitted, method->title);
    }
    pm_pool_delete(pool);
}
