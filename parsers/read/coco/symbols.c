/* The symbol tables, and what the names and strings in productions stand for. */
#include "read/coco/reader.h"

#include "grammar/modes.h"
#include "scanner/letter_case.h"
#include "support/limits.h"

uint32_t pm_coco_index_find(const pm_coco_index *self, const void *key, size_t size) {
    const uint32_t number = pm_interner_find(&self->keys, key, size);
    return number == PM_NOT_INTERNED ? PM_NO_SYMBOL : self->values.items[number];
}

void pm_coco_index_add(pm_coco_index *self, const void *key, size_t size, uint32_t value) {
    if (pm_interner_add(&self->keys, key, size) == self->values.count) {
        PM_PUSH(self->keys.pool, &self->values, value);
    }
}

static pm_text literal_key(const pm_coco_reader *self, pm_coco_lexeme string) {
    pm_text key = pm_text_new(self->pool);
    for (uint32_t i = 0; i < string.code_points.count; i++) {
        uint32_t character = string.code_points.items[i];
        if (self->ignores_case) {
            const pm_char_set one = pm_char_set_range(self->pool, character, character);
            character = pm_char_set_in_both_cases(self->pool, one).ranges[0].first;
        }
        pm_text_add_code_point(&key, character);
    }
    return key;
}

pm_symbol_id pm_coco_find(pm_coco_reader *self, pm_coco_lexeme name_or_string) {
    if (name_or_string.kind != PM_COCO_STRING) {
        const pm_place place = name_or_string.place;
        return pm_coco_index_find(&self->names, place.source->text + place.offset,
                                  name_or_string.length);
    }
    const pm_text key = literal_key(self, name_or_string);
    return pm_coco_index_find(&self->literals, key.data, key.length);
}

pm_symbol_id pm_coco_add_terminal(pm_coco_reader *self, const char *name, pm_place place) {
    if (self->grammar->symbols.count == PM_MAX_TERMINALS) {
        pm_coco_fail(&self->lexer, place.offset, "too many tokens: the limit is %d",
                     PM_MAX_TERMINALS);
    }
    PM_PUSH(self->pool, &self->grammar->symbols, (pm_symbol){.name = name, .place = place});
    return self->grammar->symbols.count - 1;
}

void pm_coco_add_literal(pm_coco_reader *self, pm_coco_lexeme string, pm_lexical_rule rule) {
    const bool is_usual = pm_rule_is_active_in(&rule, PM_INITIAL_MODE) && !rule.at_line_start;
    const pm_symbol_id earlier = is_usual ? pm_coco_find(self, string) : PM_NO_SYMBOL;
    if (string.code_points.count == 0) {
        pm_diagnose(
            self->diagnostics, PM_ERROR, string.place,
            "a token cannot be the empty string; an empty alternative is written as nothing");
    } else if (earlier != PM_NO_SYMBOL && earlier != rule.terminal) {
        pm_diagnose(self->diagnostics, PM_ERROR, string.place,
                    "this text is already %s, and the two could not be distinguished",
                    earlier == PM_COCO_PRAGMA
                        ? "a pragma"
                        : pm_format(self->pool, "the token %s",
                                    self->grammar->symbols.items[earlier].name));
    }
    if (is_usual) {
        const pm_text key = literal_key(self, string);
        pm_coco_index_add(&self->literals, key.data, key.length, rule.terminal);
    }
    rule.place = string.place;
    rule.pattern = pm_coco_pattern_of_string(self->pool, string.code_points);
    pm_coco_add_rule(self, PM_COCO_LITERALS, rule);
}

pm_symbol_id pm_coco_literal(pm_coco_reader *self, pm_coco_lexeme string) {
    pm_symbol_id terminal = pm_coco_find(self, string);
    if (terminal == PM_NO_SYMBOL) {
        const char *spelling = pm_coco_spelling(self->pool, string.code_points);
        terminal = pm_coco_add_terminal(
            self, spelling != NULL ? spelling : pm_coco_text(&self->lexer, string), string.place);
        self->grammar->symbols.items[terminal].spelling = spelling;
        pm_coco_add_literal(self, string, (pm_lexical_rule){.terminal = terminal});
    }
    return terminal;
}

static void add_production(pm_coco_reader *self, pm_symbol production) {
    pm_grammar *grammar = self->grammar;
    const size_t length = strlen(production.name);
    const pm_symbol_id earlier = pm_coco_index_find(&self->names, production.name, length);
    if (earlier == PM_NO_SYMBOL) {
        pm_coco_index_add(&self->names, production.name, length, grammar->symbols.count);
        PM_PUSH(self->pool, &grammar->symbols, production);
    } else if (earlier == PM_COCO_PRAGMA || pm_grammar_is_terminal(grammar, earlier)) {
        pm_diagnose(self->diagnostics, PM_ERROR, production.place,
                    "%s is a token, so it cannot have a production", production.name);
    } else {
        pm_diagnose(self->diagnostics, PM_ERROR, production.place,
                    "%s has a production already; join the two with \"|\"", production.name);
    }
}

static void report_undefined(pm_coco_reader *self, pm_coco_lexeme lexeme, pm_interner *reported) {
    const char *name = pm_coco_text(&self->lexer, lexeme);
    const uint32_t count = reported->keys.count;
    if (pm_interner_add(reported, name, lexeme.length) != count) {
        return;
    }
    const bool is_set = pm_coco_index_find(&self->set_names, name, lexeme.length) != PM_NO_SYMBOL;
    pm_diagnose(self->diagnostics, PM_ERROR, lexeme.place,
                is_set ? "%s is a character set; a production needs a token, declared under TOKENS"
                       : "%s is undefined: it is no token and has no production",
                name);
}

static void resolve_use(pm_coco_reader *self, pm_coco_use use, pm_interner *reported) {
    const pm_symbol_id symbol = pm_coco_find(self, use.lexeme);
    if (symbol == PM_NO_SYMBOL && strcmp(pm_coco_text(&self->lexer, use.lexeme), "EOF") == 0) {
        *use.expr = *pm_expr_new(self->pool, PM_EXPR_SEQUENCE, use.lexeme.place);
        PM_PUSH(self->pool, &self->eof_nodes, use.expr);
    } else if (symbol == PM_NO_SYMBOL) {
        report_undefined(self, use.lexeme, reported);
    } else if (symbol == PM_COCO_PRAGMA) {
        pm_diagnose(self->diagnostics, PM_ERROR, use.lexeme.place,
                    "this is a pragma, which the scanner skips, so no production can use it");
    } else if (use.expr->weak && !pm_grammar_is_terminal(self->grammar, symbol)) {
        pm_diagnose(self->diagnostics, PM_ERROR, use.lexeme.place, "only a token can be WEAK");
    } else {
        use.expr->symbol = symbol;
    }
}

static void resolve_greedy(pm_coco_reader *self, pm_coco_lexeme lexeme) {
    const pm_symbol_id symbol = pm_coco_find(self, lexeme);
    if (pm_grammar_is_terminal(self->grammar, symbol)) {
        self->grammar->symbols.items[symbol].greedy = true;
    } else {
        pm_diagnose(self->diagnostics, PM_ERROR, lexeme.place, "this is no token of the grammar");
    }
}

void pm_coco_resolve_symbols(pm_coco_reader *self, pm_coco_lexeme start) {
    pm_grammar *grammar = self->grammar;
    PM_PUSH(self->pool, &grammar->symbols, (pm_symbol){.name = "eof", .place = start.place});
    grammar->terminal_count = grammar->symbols.count;
    for (uint32_t i = 0; i < self->productions.count; i++) {
        add_production(self, self->productions.items[i]);
    }
    pm_interner reported = {.pool = self->pool};
    for (uint32_t i = 0; i < self->uses.count; i++) {
        resolve_use(self, self->uses.items[i], &reported);
    }
    for (uint32_t i = 0; i < self->greedy.count; i++) {
        resolve_greedy(self, self->greedy.items[i]);
    }
    grammar->start = pm_coco_find(self, start);
    if (grammar->start < grammar->terminal_count || grammar->start >= grammar->symbols.count) {
        pm_diagnose(self->diagnostics, PM_ERROR, start.place,
                    "the start symbol %s, which COMPILER names, has no production",
                    pm_coco_text(&self->lexer, start));
    }
}
