/* A draft in Yacc's notation. The tokens keep their names and order, so the scanner still fits. */
#include "read/lex/lex_file.h"
#include "read/yacc/syntax.h"
#include "rewrite/steps.h"

typedef struct writer {
    const pm_draft *draft;
    const pm_yacc_document *document;
    const char **texts; /* per symbol of the draft */
    bool *is_token;
    pm_text *out;
} writer;

static void declare_token(const writer *self, const pm_yacc_symbol *symbol) {
    pm_pool *pool = self->draft->pool;
    if (symbol->form == PM_YACC_STRING || pm_yacc_is_error(symbol) ||
        pm_starts_with(symbol->name, "YY")) {
        return;
    }
    pm_text_format(self->out, "%%token %s", pm_yacc_symbol_text(pool, symbol));
    if (symbol->form == PM_YACC_NAME && (symbol->code != 0 || symbol->is_end)) {
        pm_text_format(self->out, " %u", symbol->code);
    }
    if (symbol->alias != NULL) {
        const pm_yacc_symbol alias = {.name = symbol->alias, .form = PM_YACC_STRING};
        pm_text_format(self->out, " %s", pm_yacc_symbol_text(pool, &alias));
    }
    pm_text_add_char(self->out, '\n');
}

static void declare_tokens(const writer *self) {
    const pm_grammar *grammar = self->draft->grammar;
    pm_interner places = {.pool = self->draft->pool};
    pm_index_list numbers = {0};
    for (pm_symbol_id id = 1; id < grammar->symbols.count; id++) {
        const pm_offset *place = &grammar->symbols.items[id].place.offset;
        if (pm_interner_add(&places, place, sizeof *place) == numbers.count) {
            PM_PUSH(places.pool, &numbers, id);
        }
    }
    for (pm_yacc_id id = 0; id < self->document->symbols.count; id++) {
        const pm_yacc_symbol *symbol = &self->document->symbols.items[id];
        const uint32_t index =
            pm_interner_find(&places, &symbol->place.offset, sizeof symbol->place.offset);
        if (symbol->is_token && symbol->same_as == id) {
            declare_token(self, symbol);
        }
        if (symbol->is_token && index < numbers.count) {
            self->texts[numbers.items[index]] = pm_yacc_symbol_text(places.pool, symbol);
            self->is_token[numbers.items[index]] = true;
        }
    }
}

static void declare_precedence(const writer *self) {
    static const char *const kinds[] = {[PM_ASSOCIATES_UNDECLARED] = "precedence",
                                        [PM_ASSOCIATES_LEFT] = "left",
                                        [PM_ASSOCIATES_RIGHT] = "right",
                                        [PM_ASSOCIATES_NEVER] = "nonassoc"};
    const pm_grammar *grammar = self->draft->grammar;
    for (uint32_t level = 1; level <= self->document->precedence_levels; level++) {
        bool is_open = false;
        for (pm_symbol_id id = 1; id < pm_grammar_eof(grammar); id++) {
            const pm_symbol *symbol = &grammar->symbols.items[id];
            if (symbol->precedence == level) {
                pm_text_format(self->out, "%s%s", is_open ? "" : "%",
                               is_open ? "" : kinds[symbol->associativity]);
                pm_text_format(self->out, " %s", self->texts[id]);
                is_open = true;
            }
        }
        pm_text_add(self->out, is_open ? "\n" : "");
    }
    pm_text_add(self->out, self->document->lacks_default_precedence ? "%no-default-prec\n" : "");
}

static bool is_written_as(const pm_phrase *phrase, const pm_expr *sequence) {
    for (uint32_t i = 0; i < sequence->children.count; i++) {
        const pm_expr *element = sequence->children.items[i];
        if (element->kind == PM_EXPR_SYMBOL &&
            (phrase->head == NULL || phrase->head->symbol != element->symbol)) {
            return false;
        }
        if (element->kind == PM_EXPR_SYMBOL) {
            phrase = phrase->rest;
        }
    }
    return phrase->head == NULL;
}

/* A rule that is still as it was written keeps its %prec. */
static void add_rule_precedence(const writer *self, pm_symbol_id left, const pm_phrase *phrase) {
    const pm_grammar *grammar = self->draft->grammar;
    pm_expr *const *body = &grammar->symbols.items[self->draft->symbols.items[left].origin].body;
    const bool is_choice = (*body)->kind == PM_EXPR_CHOICE;
    for (uint32_t i = 0; i < (is_choice ? (*body)->children.count : 1); i++) {
        const pm_expr *rule = is_choice ? (*body)->children.items[i] : *body;
        if (rule->precedence_of != PM_NO_SYMBOL && rule->precedence_of != PM_TERMINAL_NONE &&
            is_written_as(phrase, rule)) {
            pm_text_format(self->out, " %%prec %s", self->texts[rule->precedence_of]);
            return;
        }
    }
}

static void add_rules(const writer *self, pm_symbol_id left) {
    const pm_phrases alternatives = self->draft->symbols.items[left].alternatives;
    pm_text_format(self->out, "\n%s\n", self->texts[left]);
    for (uint32_t i = 0; i < alternatives.count; i++) {
        pm_text_add(self->out, i == 0 ? "    :" : "    |");
        for (const pm_phrase *at = alternatives.items[i]; at->head != NULL; at = at->rest) {
            pm_text_format(self->out, " %s", self->texts[at->head->symbol]);
        }
        pm_text_add(self->out, alternatives.items[i]->head == NULL ? " /* empty */" : "");
        add_rule_precedence(self, left, alternatives.items[i]);
        pm_text_add_char(self->out, '\n');
    }
    pm_text_add(self->out, "    ;\n");
}

void pm_draft_write_yacc(const pm_draft *draft, pm_index_list order, const pm_source *lexer,
                         pm_text *out) {
    pm_pool *pool = draft->pool;
    /* The grammar has forgotten aliases and codes, and the file has not. */
    pm_diagnostics already_given = {.pool = pool};
    pm_yacc_document *document = pm_yacc_document_new(pool, draft->grammar->source, &already_given);
    document->quotes_names = lexer != NULL && pm_lex_is_grmtools(lexer);
    pm_yacc_read_sections(document);
    const writer self = {draft, document, PM_NEW_ARRAY(pool, const char *, draft->symbols.count),
                         PM_NEW_ARRAY(pool, bool, draft->symbols.count), out};
    for (pm_symbol_id id = 0; id < draft->symbols.count; id++) {
        self.texts[id] = draft->symbols.items[id].name;
    }
    if (*document->token_prefix != '\0') {
        pm_text_format(out, "%%define api.token.prefix {%s}\n", document->token_prefix);
    }
    declare_tokens(&self);
    declare_precedence(&self);
    pm_text_format(out, "%%start %s\n%%%%\n", self.texts[draft->grammar->start]);
    for (uint32_t i = 0; i < order.count; i++) {
        if (!self.is_token[order.items[i]]) {
            add_rules(&self, order.items[i]);
        }
    }
}
