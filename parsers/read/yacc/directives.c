/* The declarations of Yacc, Bison, byacc and grmtools. */
#include "read/yacc/syntax.h"

typedef struct directive directive;
struct directive {
    const char *name;
    /* Starts with the directive itself as the next lexeme. */
    void (*read)(pm_yacc_document *document, const directive *self);
    pm_associativity associativity;
    const char *warning; /* why it is not honoured, or NULL */
};

static void skip_arguments(pm_yacc_lexer *lexer) {
    for (;; pm_yacc_advance(lexer)) {
        const pm_yacc_lexeme_kind kind = lexer->next.kind;
        if (kind == PM_YACC_END || kind == PM_YACC_MARK || kind == PM_YACC_DIRECTIVE ||
            kind == PM_YACC_PROLOGUE || kind == PM_YACC_RULE_HEAD ||
            (kind == PM_YACC_OTHER && lexer->next.number == ';')) {
            return;
        }
    }
}

static void read_nothing(pm_yacc_document *document, const directive *self) {
    (void)self;
    pm_yacc_advance(&document->lexer);
    skip_arguments(&document->lexer);
}

/* Bison's argument is in braces; grmtools' is Rust up to the end of the line. */
static void read_host_line(pm_yacc_document *document, const directive *self) {
    const char *argument = document->lexer.at + strspn(document->lexer.at, " \t");
    if (strchr("{\n/", *argument) != NULL) {
        read_nothing(document, self);
    } else {
        pm_yacc_skip_line(&document->lexer);
    }
}

static void read_grmtools(pm_yacc_document *document, const directive *self) {
    /* Too late, once a character has been told from a string. */
    bool has_characters = false;
    for (pm_yacc_id id = 0; id < document->symbols.count && !document->quotes_names; id++) {
        has_characters |= document->symbols.items[id].form == PM_YACC_CHARACTER;
    }
    document->quotes_names = !has_characters;
    read_host_line(document, self);
}

/* Passes types and commas. PM_NO_SYMBOL at the end of the list. */
static pm_yacc_id next_listed(pm_yacc_document *document) {
    pm_yacc_lexer *lexer = &document->lexer;
    while (pm_yacc_accept(lexer, PM_YACC_TAG) || pm_yacc_accept_character(lexer, ',')) {
    }
    return pm_yacc_is_symbol(lexer->next) ? pm_yacc_mention(document, pm_yacc_advance(lexer))
                                          : PM_NO_SYMBOL;
}

static void declare_token(pm_yacc_document *document, pm_yacc_id id) {
    pm_yacc_symbol *symbol = &document->symbols.items[id];
    symbol->is_token = true;
    if (symbol->declared_as == 0) {
        symbol->declared_as = ++document->declaration_count;
    }
    if (document->lexer.next.kind == PM_YACC_NUMBER) {
        symbol->code = pm_yacc_advance(&document->lexer).number;
        symbol->is_end = symbol->code == 0;
    }
}

static void read_tokens(pm_yacc_document *document, const directive *self) {
    (void)self;
    pm_yacc_lexer *lexer = &document->lexer;
    pm_yacc_advance(lexer);
    for (pm_yacc_id id; (id = next_listed(document)) != PM_NO_SYMBOL;) {
        declare_token(document, id);
        const pm_yacc_lexeme_kind form = document->symbols.items[id].form;
        const bool takes_alias =
            form == PM_YACC_NAME || (form == PM_YACC_CHARACTER && !document->quotes_names);
        if (takes_alias && lexer->next.kind == PM_YACC_STRING &&
            lexer->source->text[lexer->next.place.offset] != '\'') {
            pm_yacc_add_alias(document, id, pm_yacc_advance(lexer));
        }
    }
}

static void read_precedence(pm_yacc_document *document, const directive *self) {
    const pm_place place = pm_yacc_advance(&document->lexer).place;
    document->precedence_levels++;
    for (pm_yacc_id id; (id = next_listed(document)) != PM_NO_SYMBOL;) {
        declare_token(document, id);
        pm_yacc_symbol *symbol = &document->symbols.items[id];
        if (symbol->precedence != 0) {
            pm_diagnose(document->lexer.diagnostics, PM_WARNING, place,
                        "%s is given a precedence again; this one holds",
                        pm_yacc_symbol_text(document->pool, symbol));
        }
        symbol->precedence = document->precedence_levels;
        symbol->associativity = self->associativity;
    }
}

static void read_types(pm_yacc_document *document, const directive *self) {
    pm_yacc_advance(&document->lexer);
    for (pm_yacc_id id; (id = next_listed(document)) != PM_NO_SYMBOL;) {
        document->symbols.items[id].is_declared_nonterminal |= strcmp(self->name, "nterm") == 0;
    }
}

static void read_start(pm_yacc_document *document, const directive *self) {
    (void)self;
    pm_yacc_lexer *lexer = &document->lexer;
    pm_yacc_advance(lexer);
    if (lexer->next.kind != PM_YACC_NAME) {
        pm_yacc_fail_expecting(lexer, "the start symbol");
    }
    while (lexer->next.kind == PM_YACC_NAME) {
        const pm_yacc_lexeme name = pm_yacc_advance(lexer);
        const pm_yacc_id id = pm_yacc_mention(document, name);
        if (document->start == PM_NO_SYMBOL) {
            document->start = id;
            document->start_place = name.place;
        } else if (id != document->start) {
            pm_diagnose(lexer->diagnostics, PM_WARNING, name.place,
                        "the start symbol %s is ignored: only the first one counts", name.text);
        }
    }
}

static void read_expectation(pm_yacc_document *document, const directive *self) {
    pm_yacc_advance(&document->lexer);
    if (document->lexer.next.kind != PM_YACC_NUMBER) {
        pm_yacc_fail_expecting(&document->lexer, "a number of conflicts");
    }
    *(strcmp(self->name, "expect") == 0 ? &document->expected_shift_reduce
                                        : &document->expected_reduce_reduce) =
        pm_yacc_advance(&document->lexer).number;
}

static void read_default_precedence(pm_yacc_document *document, const directive *self) {
    pm_yacc_advance(&document->lexer);
    document->lacks_default_precedence = pm_starts_with(self->name, "no-");
}

static const char *trimmed(pm_pool *pool, const char *text) {
    text += strspn(text, " \t\n");
    return pm_copy_string(pool, text, strcspn(text, " \t\n"));
}

static void read_definition(pm_yacc_document *document, const directive *self) {
    (void)self;
    pm_yacc_lexer *lexer = &document->lexer;
    const pm_place place = pm_yacc_advance(lexer).place;
    if (!pm_yacc_is_symbol(lexer->next)) {
        pm_yacc_fail_expecting(lexer, "a variable");
    }
    const char *variable = pm_yacc_advance(lexer).text;
    const bool has_value = pm_yacc_is_symbol(lexer->next) || lexer->next.kind == PM_YACC_CODE;
    const char *value = has_value ? trimmed(document->pool, lexer->next.text) : "";
    if (strcmp(variable, "api.token.prefix") == 0 || strcmp(variable, "api.tokens.prefix") == 0) {
        document->token_prefix = value;
    } else if (strcmp(variable, "api.prefix") == 0) {
        document->name_prefix = value;
    } else if (strcmp(variable, "lr.type") == 0 && strcmp(value, "lalr") != 0) {
        pm_diagnose(lexer->diagnostics, PM_WARNING, place,
                    "lr.type %s is not honoured: a back end's name chooses its automaton, and the "
                    "lr1- back ends accept what this one would",
                    value);
    } else if (pm_starts_with(variable, "lr.keep") && strcmp(value, "false") != 0) {
        pm_diagnose(lexer->diagnostics, PM_WARNING, place,
                    "%s is not honoured: states that precedence cuts off are never counted",
                    variable);
    }
    skip_arguments(lexer);
}

static void read_glr_parser(pm_yacc_document *document, const directive *self) {
    document->wants_glr = true;
    read_nothing(document, self);
}

/* Naming one of Bison's GLR skeletons does what %glr-parser does. */
static void read_skeleton(pm_yacc_document *document, const directive *self) {
    (void)self;
    pm_yacc_lexer *lexer = &document->lexer;
    pm_yacc_advance(lexer);
    document->wants_glr |=
        lexer->next.kind == PM_YACC_STRING && pm_starts_with(lexer->next.text, "glr");
    skip_arguments(lexer);
}

static void read_name_prefix(pm_yacc_document *document, const directive *self) {
    (void)self;
    pm_yacc_advance(&document->lexer);
    pm_yacc_accept_character(&document->lexer, '=');
    if (document->lexer.next.kind == PM_YACC_STRING) {
        document->name_prefix = document->lexer.next.text;
    }
    skip_arguments(&document->lexer);
}

static const directive directives[] = {
    {.name = "token", read_tokens},
    {.name = "term", read_tokens},
    {.name = "0", read_tokens},
    {.name = "left", read_precedence, PM_ASSOCIATES_LEFT},
    {.name = "<", read_precedence, PM_ASSOCIATES_LEFT},
    {.name = "right", read_precedence, PM_ASSOCIATES_RIGHT},
    {.name = ">", read_precedence, PM_ASSOCIATES_RIGHT},
    {.name = "nonassoc", read_precedence, PM_ASSOCIATES_NEVER},
    {.name = "binary", read_precedence, PM_ASSOCIATES_NEVER},
    {.name = "2", read_precedence, PM_ASSOCIATES_NEVER},
    {.name = "precedence", read_precedence, PM_ASSOCIATES_UNDECLARED},
    {.name = "type", read_types},
    {.name = "nterm", read_types},
    {.name = "start", read_start},
    {.name = "expect", read_expectation},
    {.name = "expect-rr", read_expectation},
    {.name = "default-prec", read_default_precedence},
    {.name = "no-default-prec", read_default_precedence},
    {.name = "define", read_definition},
    {.name = "name-prefix", read_name_prefix},
    {.name = "parse-param", read_host_line},
    {.name = "grmtools", read_grmtools},
    {.name = "actiontype", read_grmtools},
    {.name = "parse-generics", read_grmtools},
    {.name = "epp", read_grmtools},
    {.name = "avoid-insert", read_grmtools},
    {.name = "expect-unused", read_grmtools},
    {.name = "glr-parser", read_glr_parser},
    {.name = "nondeterministic-parser", read_glr_parser},
    {.name = "skeleton", read_skeleton},
    {.name = "implicit-tokens", read_host_line, .warning = "let the scanner skip these tokens"},
};

/* These shape the generated code, and not the language. */
static const char harmless[] =
    " code debug defines destructor error-verbose file-prefix fixed-output-files header ident "
    "initial-action language lex-param locations no-lines output param printer "
    "pure-parser require token-table union verbose yacc ";

void pm_yacc_read_directive(pm_yacc_document *document) {
    const pm_yacc_lexeme lexeme = document->lexer.next;
    directive found = {.name = lexeme.text, read_nothing};
    if (strstr(harmless, pm_format(document->pool, " %s ", lexeme.text)) == NULL) {
        found.warning = "it is not a declaration of Yacc, Bison or grmtools";
    }
    for (size_t i = 0; i < PM_COUNT_OF(directives); i++) {
        if (strcmp(directives[i].name, lexeme.text) == 0) {
            found = directives[i];
        }
    }
    if (found.warning != NULL) {
        pm_diagnose(document->lexer.diagnostics, PM_WARNING, lexeme.place,
                    "%%%.60s is not honoured: %s", lexeme.text, found.warning);
    }
    found.read(document, &found);
}
