#include "grammar/check.h"

#include "grammar/analysis.h"
#include "support/digraph.h"

enum {
    LONGEST_SHOWN_CYCLE = 12
};

typedef struct checker {
    pm_pool *pool;
    const pm_grammar *grammar;
    const pm_analysis *analysis;
    pm_diagnostics *diagnostics;
} checker;

/* A production that keeps this part, which cannot end, from ending. */
static pm_symbol_id culprit_of(const checker *self, const pm_expr *expr) {
    while (expr->kind != PM_EXPR_SYMBOL) {
        pm_expr *const *child = expr->children.items;
        while (self->analysis->terminalizable[(*child)->id]) {
            child++;
        }
        expr = *child;
    }
    return expr->symbol;
}

static void check_use(const checker *self, pm_symbol_id production) {
    const pm_symbol *symbol = &self->grammar->symbols.items[production];
    const bool is_reached = pm_bitset_has(self->analysis->reachable, production);
    /* Bison drops what is useless, where Coco/R refuses it. */
    if (!self->analysis->terminalizable[symbol->body->id] &&
        (is_reached || self->grammar->notation == PM_NOTATION_COCO)) {
        const pm_symbol_id culprit = culprit_of(self, symbol->body);
        pm_diagnose(self->diagnostics, PM_ERROR, symbol->place,
                    "%s is not terminalizable: no derivation from it ever ends", symbol->name);
        if (culprit == production) {
            pm_diagnose_detail(self->diagnostics, "remedy: give it an alternative without %s",
                               symbol->name);
        } else {
            pm_diagnose_detail(self->diagnostics, "it needs %s, which does not end either",
                               self->grammar->symbols.items[culprit].name);
        }
    } else if (!is_reached && !self->grammar->has_other_start) {
        pm_diagnose(self->diagnostics, PM_WARNING, symbol->place,
                    "%s is unreachable: the start symbol %s never uses it", symbol->name,
                    self->grammar->symbols.items[self->grammar->start].name);
    }
}

/* The productions that the part can derive with nothing beside them. */
static void add_sole_symbols(const checker *self, const pm_expr *expr, pm_index_list *symbols) {
    if (expr->kind == PM_EXPR_SYMBOL && !pm_grammar_is_terminal(self->grammar, expr->symbol)) {
        PM_PUSH(self->pool, symbols, expr->symbol);
    }
    uint32_t lasting = 0;
    for (uint32_t i = 0; i < expr->children.count && expr->kind == PM_EXPR_SEQUENCE; i++) {
        lasting += !self->analysis->deletable[expr->children.items[i]->id];
    }
    for (uint32_t i = 0; i < expr->children.count && lasting <= 1; i++) {
        if (lasting == 0 || !self->analysis->deletable[expr->children.items[i]->id]) {
            add_sole_symbols(self, expr->children.items[i], symbols);
        }
    }
}

typedef struct derivations {
    const pm_index_list *edges;
    const uint32_t *components;
    pm_symbol_id *reached_from; /* 0, which is no production, where no search has been */
} derivations;

/* A shortest cycle through `first`, from its end backwards; empty if there is none. */
static pm_index_list find_cycle(pm_pool *pool, derivations graph, pm_symbol_id first) {
    pm_index_list queue = {0};
    PM_PUSH(pool, &queue, first);
    for (uint32_t next = 0; next < queue.count; next++) {
        const pm_symbol_id from = queue.items[next];
        for (uint32_t i = 0; i < graph.edges[from].count; i++) {
            const pm_symbol_id to = graph.edges[from].items[i];
            if (graph.components[to] == graph.components[first] && graph.reached_from[to] == 0) {
                graph.reached_from[to] = from;
                PM_PUSH(pool, &queue, to);
            }
        }
    }
    pm_index_list cycle = {0};
    for (pm_symbol_id at = graph.reached_from[first]; at != 0; at = graph.reached_from[at]) {
        PM_PUSH(pool, &cycle, at);
        if (at == first) {
            break;
        }
    }
    return cycle;
}

static void report_cycle(const checker *self, pm_index_list backwards) {
    const pm_symbol *symbols = self->grammar->symbols.items;
    const pm_symbol *first = &symbols[backwards.items[backwards.count - 1]];
    pm_text chain = pm_text_new(self->pool);
    for (uint32_t i = 0; i < PM_MIN(backwards.count, (uint32_t)LONGEST_SHOWN_CYCLE); i++) {
        pm_text_format(&chain, "%s -> ", symbols[backwards.items[backwards.count - 1 - i]].name);
    }
    /* To Bison, a cycle is a conflict like any other. */
    const pm_severity severity =
        self->grammar->notation == PM_NOTATION_COCO ? PM_ERROR : PM_WARNING;
    pm_diagnose(self->diagnostics, severity, first->place, "%s is circular: %s%s%s", first->name,
                chain.data, backwards.count > LONGEST_SHOWN_CYCLE ? "... -> " : "", first->name);
    pm_diagnose_detail(self->diagnostics,
                       "remedy: drop an alternative on this cycle, or let it take a token");
}

static void check_cycles(const checker *self) {
    const pm_grammar *grammar = self->grammar;
    const uint32_t count = grammar->symbols.count;
    pm_index_list *edges = PM_NEW_ARRAY(self->pool, pm_index_list, count);
    for (pm_symbol_id id = grammar->terminal_count; id < count; id++) {
        add_sole_symbols(self, grammar->symbols.items[id].body, &edges[id]);
    }
    const derivations graph = {edges, pm_digraph_components(self->pool, edges, count),
                               PM_NEW_ARRAY(self->pool, pm_symbol_id, count)};
    for (pm_symbol_id id = grammar->terminal_count; id < count; id++) {
        const pm_index_list cycle =
            graph.reached_from[id] == 0 ? find_cycle(self->pool, graph, id) : (pm_index_list){0};
        if (cycle.count > 0) {
            report_cycle(self, cycle);
        }
    }
}

bool pm_grammar_check(const pm_grammar *grammar, pm_diagnostics *diagnostics) {
    pm_pool *scratch = pm_pool_child(grammar->pool);
    const checker self = {scratch, grammar, pm_analyse(scratch, grammar), diagnostics};
    const uint32_t earlier_errors = diagnostics->error_count;
    for (pm_symbol_id id = grammar->terminal_count; id < grammar->symbols.count; id++) {
        check_use(&self, id);
    }
    check_cycles(&self);
    pm_pool_delete(scratch);
    return diagnostics->error_count == earlier_errors;
}
