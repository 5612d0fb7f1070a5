#include "read/yacc_tokens.h"

#include "read/lex/lex.h"
#include "read/yacc/token_names.h"
#include "read/yacc/usefulness.h"

enum {
    MOST_TOKENS_NAMED = 8
};

static pm_bitset scanned_terminals(pm_pool *pool, const pm_grammar *grammar) {
    const pm_bitset scanned = pm_bitset_new(pool, grammar->symbols.count);
    for (uint32_t i = 0; i < grammar->lexicon.rules.count; i++) {
        const pm_lexical_rule *rule = &grammar->lexicon.rules.items[i];
        if (rule->terminal != PM_NO_SYMBOL && rule->error == NULL) {
            pm_bitset_add(scanned, rule->terminal);
        }
    }
    return scanned;
}

/* Warns of the tokens that the scanner lacks, and tells whether half of the rules are left. */
static bool fits(pm_pool *pool, const pm_grammar *grammar, const pm_yacc_document *document,
                 const pm_source *lexer, pm_diagnostics *diagnostics) {
    const pm_bitset scanned = scanned_terminals(pool, grammar);
    bool *wanted = PM_NEW_ARRAY(pool, bool, document->symbols.count);
    bool *at_hand = PM_NEW_ARRAY(pool, bool, document->symbols.count);
    pm_text names = pm_text_new(pool);
    uint32_t missing = 0;
    pm_place first = {0};
    for (pm_yacc_id id = 0; id < document->symbols.count; id++) {
        const pm_yacc_symbol *symbol = &document->symbols.items[id];
        wanted[id] =
            symbol->is_token && symbol->number != PM_NO_SYMBOL && !pm_yacc_is_error(symbol);
        at_hand[id] = wanted[id] && (symbol->is_end || pm_bitset_has(scanned, symbol->number));
        if (wanted[id] && !at_hand[id] && symbol->is_used && missing++ < MOST_TOKENS_NAMED) {
            pm_text_format(&names, "%s%s", missing > 1 ? ", " : "",
                           pm_yacc_symbol_text(pool, symbol));
            if (missing == 1) {
                first = symbol->place;
            }
        }
    }
    if (missing > MOST_TOKENS_NAMED) {
        pm_text_format(&names, " and %u more", missing - MOST_TOKENS_NAMED);
    }
    if (missing > 0) {
        pm_diagnose(diagnostics, PM_WARNING, first, "no rule of %s returns %s", lexer->path,
                    names.data);
    }
    return pm_yacc_count_useful(pool, document, at_hand) * 2 >=
           pm_yacc_count_useful(pool, document, wanted);
}

void pm_yacc_choose_tokens(pm_grammar *grammar, const pm_yacc_document *document,
                           const pm_source *lexer, pm_diagnostics *diagnostics) {
    pm_pool *scratch = pm_pool_child(grammar->pool);
    const bool is_read = lexer != NULL && pm_read_lex(grammar, document, lexer, diagnostics);
    const bool is_usable = is_read && fits(scratch, grammar, document, lexer, diagnostics);
    pm_pool_delete(scratch);
    if (is_usable) {
        return;
    }
    if (lexer != NULL) {
        pm_diagnose(diagnostics, PM_WARNING, (pm_place){lexer, 0},
                    "this scanner %s, so the input is token names",
                    is_read ? "leaves most of the grammar out of reach" : "cannot be read");
        if (is_read) {
            pm_diagnose_detail(diagnostics, "use --scanner host to run the real scanner");
        }
    }
    grammar->approximations.count = 0;
    pm_yacc_scan_token_names(grammar, document);
}
