#include "read/lex/keywords.h"

#include "read/lex/machine.h"
#include "text/host_lexer.h"

enum {
    FURTHEST_TOKEN = 8 /* tokens from a keyword's text, as in `"if") == 0) { return IF` */
};

typedef struct search {
    pm_lex_scanner *scanner;
    const pm_lex_rule *rule;
    pm_lex_machine machine;
    pm_bitset is_settled; /* terminals */
    bool ignores_case;
    uint32_t count;
} search;

static bool matches(const pm_lex_machine *machine, const char *text) {
    uint32_t state =
        machine->is_too_large || *text == '\0' ? PM_LEX_NONE : machine->starts.items[0];
    while (state != PM_LEX_NONE && *text != '\0') {
        const uint32_t character = pm_host_read_character(&text);
        uint32_t letter = 0;
        while (machine->letters.items[letter + 1] <= character) {
            letter++;
        }
        state = machine->states.items[state].next[letter];
    }
    return state != PM_LEX_NONE && machine->states.items[state].label != PM_LEX_NONE;
}

static void add_keyword(search *self, pm_symbol_id terminal, const char *text, bool ignores_case) {
    pm_grammar *grammar = self->scanner->grammar;
    if (terminal >= grammar->terminal_count || pm_bitset_has(self->is_settled, terminal) ||
        !matches(&self->machine, text)) {
        return;
    }
    pm_bitset_add(self->is_settled, terminal);
    self->count++;
    pm_lex_add_literal(self->scanner,
                       (pm_lexical_rule){self->rule->place, terminal, .ignore_case = ignores_case},
                       text);
}

static void add_listed(search *self, pm_code_tokens tokens) {
    for (uint32_t at = 0; at < tokens.count; at++) {
        self->ignores_case |=
            pm_code_is(tokens, at, "strcasecmp") || pm_code_is(tokens, at, "tolower") ||
            pm_code_is(tokens, at, "toupper") || pm_code_is(tokens, at, "stricmp");
    }
    for (uint32_t at = 0; at < tokens.count; at++) {
        const uint32_t end = tokens.items[at].kind == PM_HOST_STRING
                                 ? PM_MIN(at + 1 + FURTHEST_TOKEN, tokens.count)
                                 : 0;
        for (uint32_t next = at + 1; next < end && tokens.items[next].kind != PM_HOST_STRING;
             next++) {
            const pm_yacc_id id = tokens.items[next].kind == PM_HOST_NAME
                                      ? pm_lex_token_named(self->scanner, tokens.items[next].text)
                                      : PM_NO_SYMBOL;
            if (id != PM_NO_SYMBOL) {
                add_keyword(self, self->scanner->document->symbols.items[id].number,
                            tokens.items[at].text, self->ignores_case);
                break;
            }
        }
    }
}

/* In small letters, and without what only keeps a name from clashing, as in KW_IF or GROUP_P. */
static const char *word_in(pm_pool *pool, const char *name) {
    static const char *const prefixes[] = {"k_", "kw_", "t_", "tk_", "tok_", "token_"};
    static const char *const suffixes[] = {"_", "_kw", "_p", "_sym", "_t", "_tok", "_token"};
    const char *word = pm_lex_in_small_letters(pool, name);
    for (size_t i = 0; i < PM_COUNT_OF(prefixes); i++) {
        word += pm_starts_with(word, prefixes[i]) ? strlen(prefixes[i]) : 0;
    }
    for (size_t i = 0; i < PM_COUNT_OF(suffixes); i++) {
        if (pm_ends_with(word, suffixes[i])) {
            return pm_copy_string(pool, word, strlen(word) - strlen(suffixes[i]));
        }
    }
    return word;
}

/* The table lies in some other file. */
static void add_guessed(search *self) {
    const pm_yacc_document *document = self->scanner->document;
    for (pm_yacc_id id = 0; id < document->symbols.count; id++) {
        const pm_yacc_symbol *symbol = &document->symbols.items[id];
        if (!symbol->is_token || !symbol->is_used || symbol->form != PM_YACC_NAME ||
            symbol->is_end || pm_yacc_is_error(symbol)) {
            continue;
        }
        if (symbol->alias != NULL) {
            add_keyword(self, symbol->number, symbol->alias, false);
        }
        add_keyword(self, symbol->number, word_in(document->pool, symbol->name), true);
    }
}

static void settle_returned(const search *self) {
    const pm_lex_scanner *scanner = self->scanner;
    for (uint32_t i = 0; i < scanner->file->rules.count; i++) {
        const pm_lex_effect *effect = &scanner->effects[i];
        if (effect->terminal != PM_NO_SYMBOL &&
            (effect->change == PM_CONDITION_INITIAL ||
             pm_lex_rule_is_active(scanner->file, &scanner->file->rules.items[i],
                                   PM_CONDITION_INITIAL))) {
            pm_bitset_add(self->is_settled, effect->terminal);
        }
    }
    for (uint32_t i = 0; i < scanner->grammar->lexicon.rules.count; i++) {
        if (scanner->grammar->lexicon.rules.items[i].terminal != PM_NO_SYMBOL) {
            pm_bitset_add(self->is_settled, scanner->grammar->lexicon.rules.items[i].terminal);
        }
    }
}

void pm_lex_add_keywords(pm_lex_scanner *self, uint32_t rule) {
    pm_pool *scratch = pm_pool_child(self->pool);
    search work = {self,
                   &self->file->rules.items[rule],
                   {scratch, .steps = &self->machine_steps},
                   .is_settled = pm_bitset_new(scratch, self->grammar->terminal_count)};
    if (!pm_lex_machine_spend(
            &work.machine,
            self->file->rules.count + self->code.tokens.count + self->document->symbols.count, 0)) {
        pm_pool_delete(scratch);
        return;
    }
    settle_returned(&work);
    uint32_t only = 0;
    pm_lex_machine_build(&work.machine, &work.rule->pattern.regex, &(pm_index_list){&only, 1, 1}, 1,
                         false);
    add_listed(&work, self->code.tokens);
    add_listed(&work, pm_code_expanded(&self->code, work.rule->action));
    const bool is_guessed = work.count == 0 && self->effects[rule].computes_token;
    if (is_guessed) {
        add_guessed(&work);
    }
    if (work.count > 0) {
        pm_diagnose(self->file->diagnostics, PM_WARNING, work.rule->place,
                    "this action seems to look up keywords; %u %s taken from %s", work.count,
                    work.count == 1 ? "is" : "are",
                    is_guessed ? "the aliases and names of tokens that no rule returns"
                               : "the strings in the scanner's code");
    }
    pm_pool_delete(scratch);
}
