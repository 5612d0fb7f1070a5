#include "read/antlr/antlr.h"

#include "read/antlr/reader.h"
#include "read/antlr/syntax.h"
#include "scanner/automaton.h"

#include <ctype.h>

static const char *past_word(const char *at, const char *word) {
    const bool is_there = pm_starts_with(at, word) && isspace((unsigned char)at[strlen(word)]);
    return is_there ? pm_antlr_skip_blanks(at + strlen(word)) : at;
}

bool pm_has_antlr_heading(const pm_source *source) {
    const char *at = past_word(past_word(pm_antlr_skip_blanks(source->text), "lexer"), "parser");
    const char *name = past_word(at, "grammar");
    return name != at && *pm_antlr_skip_blanks(name + strcspn(name, "; \t\n")) == ';';
}

pm_antlr_heading pm_antlr_heading_of(pm_pool *pool, const pm_source *source) {
    const pm_antlr_document *document =
        pm_antlr_parse(pool, source, &(pm_diagnostics){.pool = pool});
    return document == NULL ? (pm_antlr_heading){0}
                            : (pm_antlr_heading){document->kind == PM_ANTLR_LEXER_GRAMMAR,
                                                 document->name.text, document->vocabulary.text};
}

void pm_antlr_approximate(pm_antlr_reader *self, pm_place place, const char *rule,
                          const char *assumption) {
    PM_PUSH(self->pool, &self->grammar->approximations,
            (pm_approximation){place, rule, assumption});
    pm_diagnose(self->diagnostics, PM_WARNING, place, "%s: %s", rule, assumption);
}

static void name_superclass(pm_antlr_reader *self, const pm_antlr_document *document) {
    if (document != NULL && document->superclass.text != NULL) {
        pm_antlr_approximate(
            self, document->superclass.place, document->name.text,
            pm_format(self->pool, "the superClass %s is not honoured", document->superclass.text));
    }
}

static bool is_production(const pm_antlr_reader *self, const pm_antlr_rule *rule) {
    const pm_grammar *grammar = self->grammar;
    for (pm_symbol_id id = grammar->terminal_count; id < grammar->symbols.count; id++) {
        if (grammar->symbols.items[id].name == rule->name) {
            return true;
        }
    }
    return false;
}

/* A parser's action cannot change what is accepted, but through a predicate. A lexer's can. */
static void name_target_code(pm_antlr_reader *self) {
    name_superclass(self, self->parser);
    if (self->lexer != self->parser) {
        name_superclass(self, self->lexer);
    }
    for (pm_antlr_rule_id id = 0; id < self->rules.count; id++) {
        const pm_antlr_rule *rule = &self->rules.items[id];
        const uint32_t count = rule->predicates.count;
        if (count > 0 && (rule->is_lexical || is_production(self, rule))) {
            pm_antlr_approximate(
                self, rule->predicates.items[0], rule->name,
                count == 1 ? "the predicate is not honoured, and counts as true"
                           : pm_format(self->pool,
                                       "%u predicates are not honoured, and count as true", count));
        }
        if (rule->is_lexical && rule->actions.count > 0) {
            pm_antlr_approximate(
                self, rule->actions.items[0], rule->name,
                "the action is skipped, and taken to leave the tokens as they are");
        }
    }
}

static void add_productions(pm_antlr_reader *self) {
    const pm_antlr_rule_id start = pm_antlr_choose_start(self);
    if (start != PM_NOT_INTERNED) {
        pm_antlr_add_productions(self, start);
    }
}

static bool run_steps(pm_antlr_reader *self, const pm_source *source) {
    static void (*const steps[])(pm_antlr_reader *) = {
        pm_antlr_make_patterns,  pm_antlr_add_terminals, pm_antlr_add_lexical_rules,
        pm_antlr_find_spellings, add_productions,        pm_antlr_remove_eof,
        name_target_code};
    const pm_diagnostics *diagnostics = self->diagnostics;
    const uint32_t earlier_errors = diagnostics->error_count;
    pm_antlr_gather(self, source);
    for (size_t i = 0; i < PM_COUNT_OF(steps) && diagnostics->error_count == earlier_errors; i++) {
        steps[i](self);
    }
    return diagnostics->error_count == earlier_errors;
}

static bool has_scanner(const pm_grammar *grammar) {
    pm_pool *scratch = pm_pool_child(grammar->pool);
    const bool has =
        pm_scanner_work_new(scratch, grammar, &(pm_diagnostics){.pool = scratch}) != NULL;
    pm_pool_delete(scratch);
    return has;
}

/* An unfolded rule that is small by itself can still multiply the states of the rules around it. */
pm_grammar *pm_read_antlr(pm_pool *pool, const pm_source *source, const pm_read_options *options,
                          pm_diagnostics *diagnostics) {
    const uint32_t earlier_count = diagnostics->list.count;
    for (uint32_t most_unfolding = PM_ANTLR_MOST_UNFOLDING;;) {
        pm_antlr_reader self = {.pool = pool,
                                .diagnostics = diagnostics,
                                .options = options,
                                .grammar = pm_grammar_new(pool, source, PM_NOTATION_ANTLR),
                                .rule_names = {.pool = pool},
                                .most_unfolding = most_unfolding,
                                .terminal_keys = {.pool = pool},
                                .literals = {.pool = pool}};
        if (!run_steps(&self, source)) {
            return NULL;
        }
        if (self.deepest_unfolding <= PM_ANTLR_LEAST_UNFOLDING || has_scanner(self.grammar)) {
            return self.grammar;
        }
        most_unfolding = PM_MAX(self.deepest_unfolding / 3, PM_ANTLR_LEAST_UNFOLDING);
        diagnostics->list.count = earlier_count;
    }
}
