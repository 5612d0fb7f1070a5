/* From a document to a grammar. */
#include "read/yacc_reader.h"

#include "grammar/analysis.h"
#include "read/lex/lex_file.h"
#include "read/yacc/syntax.h"
#include "read/yacc/usefulness.h"
#include "read/yacc_tokens.h"
#include "support/limits.h"

typedef struct builder {
    pm_pool *pool;
    pm_yacc_document *document;
    pm_diagnostics *diagnostics;
    bool *symbol_ends;
    const bool *rule_ends;
} builder;

static void check_symbols(const builder *self) {
    const pm_yacc_document *document = self->document;
    for (pm_yacc_id id = 0; id < document->symbols.count; id++) {
        const pm_yacc_symbol *symbol = &document->symbols.items[id];
        if (symbol->is_token && symbol->has_rules) {
            pm_diagnose(self->diagnostics, PM_ERROR, symbol->place,
                        "%s is a token, so it cannot have rules", symbol->name);
        } else if (symbol->is_used && !symbol->is_token && !symbol->has_rules &&
                   !symbol->is_declared_nonterminal) {
            pm_diagnose(self->diagnostics, PM_ERROR, symbol->place,
                        "%s is undefined: it is no token and has no rules", symbol->name);
        }
    }
    if (!document->symbols.items[document->start].has_rules) {
        pm_diagnose(self->diagnostics, PM_ERROR, document->start_place,
                    "the start symbol %s has no rules",
                    document->symbols.items[document->start].name);
    }
}

static void find_ending(builder *self) {
    const pm_yacc_document *document = self->document;
    self->symbol_ends = PM_NEW_ARRAY(self->pool, bool, document->symbols.count);
    for (pm_yacc_id id = 0; id < document->symbols.count; id++) {
        self->symbol_ends[id] = document->symbols.items[id].is_token;
    }
    self->rule_ends = pm_yacc_find_ending(self->pool, document, self->symbol_ends);
    for (pm_yacc_id id = 0; id < document->symbols.count; id++) {
        const pm_yacc_symbol *symbol = &document->symbols.items[id];
        if (!self->symbol_ends[id] && (symbol->has_rules || symbol->is_used)) {
            pm_diagnose(self->diagnostics, id == document->start ? PM_ERROR : PM_WARNING,
                        symbol->place,
                        "%s is not terminalizable: no derivation from it ever ends%s", symbol->name,
                        id == document->start ? "" : ", so the rules with it are left out");
        }
    }
}

static void add_symbol(pm_grammar *grammar, pm_yacc_symbol *symbol) {
    symbol->number = grammar->symbols.count;
    PM_PUSH(grammar->pool, &grammar->symbols,
            (pm_symbol){.name = symbol->name,
                        .place = symbol->place,
                        .precedence = symbol->precedence,
                        .associativity = symbol->associativity});
}

static void add_terminals(const builder *self, pm_grammar *grammar, bool end_is_empty) {
    const pm_place top = {grammar->source, 0};
    PM_PUSH(self->pool, &grammar->symbols, (pm_symbol){.name = "none", .place = top});
    for (pm_yacc_id id = 0; id < self->document->symbols.count; id++) {
        pm_yacc_symbol *symbol = &self->document->symbols.items[id];
        symbol->number = PM_NO_SYMBOL;
        const bool is_needed = symbol->is_end ? symbol->is_used && !end_is_empty : true;
        if (symbol->is_token && symbol->same_as == id && is_needed) {
            add_symbol(grammar, symbol);
            if (pm_yacc_is_error(symbol)) {
                grammar->error_terminal = symbol->number;
            }
        }
    }
    PM_PUSH(self->pool, &grammar->symbols, (pm_symbol){.name = "eof", .place = top});
    grammar->terminal_count = grammar->symbols.count;
}

static pm_symbol_id number_of(const builder *self, pm_yacc_id id) {
    const pm_yacc_symbol *symbols = self->document->symbols.items;
    return symbols[symbols[id].same_as].number;
}

static pm_expr *alternative_of(const builder *self, const pm_grammar *grammar,
                               const pm_expr *written) {
    pm_expr *sequence = pm_expr_new(self->pool, PM_EXPR_SEQUENCE, written->place);
    for (uint32_t i = 0; i < written->children.count; i++) {
        pm_expr *element = pm_pool_copy(self->pool, written->children.items[i], 1, sizeof *element);
        if (element->kind == PM_EXPR_SYMBOL) {
            element->symbol = number_of(self, element->symbol);
        }
        PM_PUSH(self->pool, &sequence->children, element);
    }
    sequence->rank = written->rank;
    if (written->precedence_of != PM_NO_SYMBOL) {
        const pm_symbol_id like = number_of(self, written->precedence_of);
        sequence->precedence_of = like < grammar->terminal_count ? like : PM_TERMINAL_NONE;
    } else if (self->document->lacks_default_precedence) {
        sequence->precedence_of = PM_TERMINAL_NONE;
    }
    return sequence;
}

static void add_productions(const builder *self, pm_grammar *grammar) {
    const pm_yacc_document *document = self->document;
    for (uint32_t i = 0; i < document->rules.count; i++) {
        const pm_yacc_rule *rule = &document->rules.items[i];
        pm_yacc_symbol *left = &document->symbols.items[rule->left];
        if (self->symbol_ends[rule->left] && left->number == PM_NO_SYMBOL) {
            add_symbol(grammar, left);
            grammar->symbols.items[left->number].place = rule->left_place;
            grammar->symbols.items[left->number].body =
                pm_expr_new(self->pool, PM_EXPR_CHOICE, rule->right->place);
        }
    }
    const uint32_t written_count = grammar->symbols.count;
    for (pm_yacc_id id = 0; id < document->symbols.count; id++) {
        pm_yacc_symbol *symbol = &document->symbols.items[id];
        if (symbol->is_end && symbol->is_used && symbol->number == PM_NO_SYMBOL) {
            add_symbol(grammar, symbol);
            grammar->symbols.items[symbol->number].body =
                pm_expr_new(self->pool, PM_EXPR_SEQUENCE, symbol->place);
        }
    }
    for (uint32_t i = 0; i < document->rules.count; i++) {
        const pm_yacc_rule *rule = &document->rules.items[i];
        if (self->rule_ends[i]) {
            PM_PUSH(self->pool, &grammar->symbols.items[number_of(self, rule->left)].body->children,
                    alternative_of(self, grammar, rule->right));
        }
    }
    for (pm_symbol_id id = grammar->terminal_count; id < written_count; id++) {
        pm_expr **body = &grammar->symbols.items[id].body;
        if ((*body)->children.count == 1) {
            *body = (*body)->children.items[0];
        }
    }
}

/* With `end_is_empty`, a token for the end of the input becomes an empty production. */
static pm_grammar *build(const builder *self, bool end_is_empty) {
    const pm_yacc_document *document = self->document;
    pm_grammar *grammar = pm_grammar_new(self->pool, document->lexer.source, PM_NOTATION_YACC);
    add_terminals(self, grammar, end_is_empty);
    add_productions(self, grammar);
    grammar->start = number_of(self, document->start);
    grammar->wants_glr = document->wants_glr;
    grammar->expected_shift_reduce = document->expected_shift_reduce;
    grammar->expected_reduce_reduce = document->expected_reduce_reduce;
    pm_grammar_number(grammar);
    return grammar;
}

/* An empty production does the end token's work only if nothing else can follow it. */
static bool end_can_be_empty(const builder *self, const pm_grammar *grammar) {
    bool can = true;
    for (pm_yacc_id id = 0; id < self->document->symbols.count; id++) {
        const pm_yacc_symbol *symbol = &self->document->symbols.items[id];
        if (!symbol->is_end || !symbol->is_used || !can) {
            continue;
        }
        pm_pool *scratch = pm_pool_child(self->pool);
        const pm_bitset follow =
            pm_analyse(scratch, grammar)->follow[grammar->symbols.items[symbol->number].body->id];
        can = pm_bitset_next(follow, 0) >= pm_grammar_eof(grammar);
        pm_pool_delete(scratch);
        if (!can) {
            pm_diagnose(self->diagnostics, PM_WARNING, symbol->place,
                        "%s is the end of the input, but the rules let more follow it, so those "
                        "that use it never match",
                        symbol->name);
        }
    }
    return can;
}

static bool is_within_limits(const builder *self, const pm_grammar *grammar) {
    const bool has_too_many_tokens = grammar->terminal_count > PM_MAX_TERMINALS;
    if (has_too_many_tokens ||
        grammar->symbols.count - grammar->terminal_count > PM_MAX_PRODUCTIONS) {
        pm_diagnose(self->diagnostics, PM_ERROR,
                    grammar->symbols
                        .items[has_too_many_tokens ? PM_MAX_TERMINALS - 1
                                                   : grammar->terminal_count + PM_MAX_PRODUCTIONS]
                        .place,
                    "too many %s: the limit is %d", has_too_many_tokens ? "tokens" : "productions",
                    has_too_many_tokens ? PM_MAX_TERMINALS : PM_MAX_PRODUCTIONS);
        return false;
    }
    return true;
}

/* Messages show a token without a spelling by its bare name. */
static void quote_unspelt_characters(const builder *self, pm_grammar *grammar) {
    for (pm_yacc_id id = 0; id < self->document->symbols.count; id++) {
        const pm_yacc_symbol *symbol = &self->document->symbols.items[id];
        if (symbol->form == PM_YACC_CHARACTER && symbol->number != PM_NO_SYMBOL &&
            grammar->symbols.items[symbol->number].spelling == NULL) {
            grammar->symbols.items[symbol->number].name = pm_yacc_symbol_text(self->pool, symbol);
        }
    }
}

pm_grammar *pm_read_yacc(pm_pool *pool, const pm_source *source, const pm_source *lexer,
                         pm_diagnostics *diagnostics) {
    const uint32_t earlier_errors = diagnostics->error_count;
    pm_yacc_document *document = pm_yacc_document_new(pool, source, diagnostics);
    document->quotes_names = lexer != NULL && pm_lex_is_grmtools(lexer);
    pm_yacc_read_sections(document);
    if (document->lexer.has_failed) {
        return NULL;
    }
    if (document->start == PM_NO_SYMBOL) {
        document->start = document->rules.items[0].left;
    }
    builder self = {.pool = pool, .document = document, .diagnostics = diagnostics};
    check_symbols(&self);
    if (diagnostics->error_count > earlier_errors) {
        return NULL;
    }
    find_ending(&self);
    if (diagnostics->error_count > earlier_errors) {
        return NULL;
    }
    pm_grammar *grammar = build(&self, true);
    if (!is_within_limits(&self, grammar)) {
        return NULL;
    }
    if (!end_can_be_empty(&self, grammar)) {
        grammar = build(&self, false);
    }
    pm_yacc_choose_tokens(grammar, document, lexer, diagnostics);
    quote_unspelt_characters(&self, grammar);
    return grammar;
}
