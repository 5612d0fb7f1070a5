#include "read/yacc/token_names.h"

#include <ctype.h>

typedef struct speller {
    pm_grammar *grammar;
    pm_interner texts;
    bool has_letter; /* as a token of its own, which may then touch its neighbours */
} speller;

static bool is_scanned(const pm_grammar *grammar, const pm_yacc_symbol *symbol) {
    return symbol->number < grammar->terminal_count && !pm_yacc_is_error(symbol) && !symbol->is_end;
}

/* False if the text is taken, or would be lost among the separators. */
static bool add_form(speller *self, const pm_yacc_symbol *symbol, const char *text) {
    pm_pool *pool = self->grammar->pool;
    const uint32_t known = self->texts.keys.count;
    if (*text == '\0' || *text == ' ' || *text == '\r' ||
        pm_interner_add(&self->texts, text, strlen(text)) < known) {
        return false;
    }
    pm_lexicon *lexicon = &self->grammar->lexicon;
    const uint32_t first = (unsigned char)*text;
    lexicon->ignored =
        pm_char_set_difference(pool, lexicon->ignored, pm_char_set_range(pool, first, first));
    PM_PUSH(pool, &lexicon->rules,
            (pm_lexical_rule){symbol->place, symbol->number,
                              .pattern = pm_pattern_of_text(pool, text, strlen(text))});
    return true;
}

static void add_other_forms(speller *self, const pm_yacc_symbol *symbol) {
    pm_pool *pool = self->grammar->pool;
    const pm_yacc_symbol alias = {.name = symbol->alias, .form = PM_YACC_STRING};
    const pm_yacc_symbol *literal = symbol->alias != NULL ? &alias : symbol;
    if (literal->form == PM_YACC_NAME) {
        return;
    }
    add_form(self, symbol, pm_yacc_symbol_text(pool, literal));
    if (strpbrk(literal->name, " \t\n") == NULL || literal == symbol) {
        const bool is_added = add_form(self, symbol, literal->name);
        if (is_added && symbol->form != PM_YACC_NAME) {
            self->grammar->symbols.items[symbol->number].spelling = literal->name;
        }
        self->has_letter |= is_added && symbol->form == PM_YACC_CHARACTER &&
                            (isalnum((unsigned char)*symbol->name) || *symbol->name == '_');
    }
}

/* Makes one error of a misspelt name, and keeps names from running together. */
static void refuse_other_words(pm_grammar *grammar) {
    pm_pool *pool = grammar->pool;
    pm_char_set letters = {0};
    for (const char *range = "09AZ__az"; *range != '\0'; range += 2) {
        letters = pm_char_set_union(
            pool, letters, pm_char_set_range(pool, (uint32_t)range[0], (uint32_t)range[1]));
    }
    pm_pattern *more = pm_pattern_new(pool, PM_PATTERN_ITERATION);
    pm_pattern *lexeme = pm_pattern_new(pool, PM_PATTERN_SEQUENCE);
    PM_PUSH(pool, &more->children, pm_pattern_of_set(pool, letters));
    PM_PUSH(pool, &lexeme->children, more->children.items[0]);
    PM_PUSH(pool, &lexeme->children, more);
    PM_PUSH(pool, &grammar->lexicon.rules,
            (pm_lexical_rule){
                {grammar->source, 0},
                PM_TERMINAL_NONE,
                lexeme,
                .error = "no token has this name; without a scanner, the input is token names"});
}

void pm_yacc_scan_token_names(pm_grammar *grammar, const pm_yacc_document *document) {
    pm_pool *pool = grammar->pool;
    grammar->lexicon =
        (pm_lexicon){.ignored = pm_char_set_union(pool, pm_char_set_range(pool, '\t', '\r'),
                                                  pm_char_set_range(pool, ' ', ' ')),
                     .scans_token_names = true};
    speller self = {grammar, {.pool = pool}, false};
    for (pm_yacc_id id = 0; id < document->symbols.count; id++) {
        const pm_yacc_symbol *symbol = &document->symbols.items[id];
        if (is_scanned(grammar, symbol)) {
            grammar->symbols.items[symbol->number].spelling = NULL;
            if (symbol->form == PM_YACC_NAME) {
                add_form(&self, symbol, symbol->name);
            }
        }
    }
    for (pm_yacc_id id = 0; id < document->symbols.count; id++) {
        if (is_scanned(grammar, &document->symbols.items[id])) {
            add_other_forms(&self, &document->symbols.items[id]);
        }
    }
    if (!self.has_letter) {
        refuse_other_words(grammar);
    }
}
