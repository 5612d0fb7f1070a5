#include "read/yacc/document.h"

pm_yacc_document *pm_yacc_document_new(pm_pool *pool, const pm_source *source,
                                       pm_diagnostics *diagnostics) {
    pm_yacc_document *self = PM_NEW(pool, pm_yacc_document);
    *self =
        (pm_yacc_document){.pool = pool,
                           .lexer = {.pool = pool, .source = source, .diagnostics = diagnostics},
                           .keys = {.pool = pool},
                           .start = PM_NO_SYMBOL,
                           .expected_shift_reduce = PM_NOT_EXPECTED,
                           .expected_reduce_reduce = PM_NOT_EXPECTED,
                           .token_prefix = "",
                           .name_prefix = "yy"};
    return self;
}

static const char *key_of(const pm_yacc_document *self, pm_yacc_lexeme_kind form,
                          const char *name) {
    if (form == PM_YACC_NAME) {
        return strcmp(name, "YYerror") == 0 ? "error" : name;
    }
    const bool is_string = form == PM_YACC_STRING || self->quotes_names;
    return pm_format(self->pool, "%c%s", is_string ? '"' : '\'', name);
}

static pm_yacc_id find(const pm_yacc_document *self, pm_yacc_lexeme_kind form, const char *name) {
    const char *key = key_of(self, form, name);
    const uint32_t id = pm_interner_find(&self->keys, key, strlen(key));
    return id == PM_NOT_INTERNED ? PM_NO_SYMBOL : self->symbols.items[id].same_as;
}

pm_yacc_id pm_yacc_find_token(const pm_yacc_document *self, pm_yacc_lexeme_kind form,
                              const char *name) {
    const pm_yacc_id id = find(self, form, name);
    return id != PM_NO_SYMBOL && self->symbols.items[id].is_token ? id : PM_NO_SYMBOL;
}

bool pm_yacc_is_error(const pm_yacc_symbol *symbol) {
    return symbol->form == PM_YACC_NAME && symbol->is_token && strcmp(symbol->name, "error") == 0;
}

static pm_yacc_symbol new_symbol(pm_yacc_lexeme lexeme, const char *key, pm_yacc_id id) {
    const bool is_literal = lexeme.kind == PM_YACC_CHARACTER || lexeme.kind == PM_YACC_STRING;
    const bool is_end =
        strcmp(key, "YYEOF") == 0 || (lexeme.kind == PM_YACC_CHARACTER && lexeme.number == 0);
    return (pm_yacc_symbol){.name = !is_literal ? key
                                    : is_end    ? "\\0"
                                                : lexeme.text,
                            .place = lexeme.place,
                            .form = is_literal ? lexeme.kind : PM_YACC_NAME,
                            .same_as = id,
                            .code = lexeme.kind == PM_YACC_CHARACTER ? lexeme.number : 0,
                            .is_token = is_literal || is_end || strcmp(key, "error") == 0 ||
                                        strcmp(key, "YYUNDEF") == 0,
                            .is_end = is_end};
}

pm_yacc_id pm_yacc_mention(pm_yacc_document *self, pm_yacc_lexeme lexeme) {
    if (lexeme.kind == PM_YACC_RULE_HEAD) {
        lexeme.kind = PM_YACC_NAME;
    }
    if (self->quotes_names && lexeme.kind != PM_YACC_NAME) {
        const pm_yacc_id named = pm_yacc_find_token(self, PM_YACC_NAME, lexeme.text);
        if (named != PM_NO_SYMBOL) {
            return named;
        }
    }
    const char *key = key_of(self, lexeme.kind, lexeme.text);
    const pm_yacc_id id = pm_interner_add(&self->keys, key, strlen(key));
    if (id == self->symbols.count) {
        PM_PUSH(self->pool, &self->symbols, new_symbol(lexeme, key, id));
    }
    return self->symbols.items[id].same_as;
}

void pm_yacc_add_alias(pm_yacc_document *self, pm_yacc_id token, pm_yacc_lexeme alias) {
    const pm_yacc_id id = pm_yacc_mention(self, alias);
    pm_yacc_symbol *named = &self->symbols.items[token];
    pm_yacc_symbol *literal = &self->symbols.items[id];
    if (id == token) {
        return;
    }
    if (literal->form != PM_YACC_STRING || named->alias != NULL) {
        pm_diagnose(self->lexer.diagnostics, PM_WARNING, alias.place,
                    "this alias is ignored: %s already has the alias \"%s\"",
                    named->alias != NULL ? named->name : literal->name,
                    named->alias != NULL ? named->alias : alias.text);
        return;
    }
    literal->same_as = token;
    named->alias = alias.text;
    named->is_used |= literal->is_used;
    if (named->precedence == 0) {
        named->precedence = literal->precedence;
        named->associativity = literal->associativity;
    }
}

const uint32_t *pm_yacc_token_codes(pm_pool *pool, const pm_yacc_document *self) {
    uint32_t *codes = PM_NEW_ARRAY(pool, uint32_t, self->symbols.count);
    uint32_t *ranked = PM_NEW_ARRAY(pool, uint32_t, self->declaration_count + 1);
    uint32_t highest = PM_YACC_ERROR_CODE;
    for (pm_yacc_id id = 0; id < self->symbols.count; id++) {
        const pm_yacc_symbol *symbol = &self->symbols.items[id];
        codes[id] = pm_yacc_is_error(symbol) ? PM_YACC_ERROR_CODE : symbol->code;
        highest = PM_MAX(highest, codes[id]);
        ranked[symbol->declared_as] = id;
    }
    highest++; /* YYUNDEF */
    for (uint32_t i = 0; i < self->declaration_count + self->symbols.count; i++) {
        const pm_yacc_id id =
            i < self->declaration_count ? ranked[i + 1] : i - self->declaration_count;
        const pm_yacc_symbol *symbol = &self->symbols.items[id];
        if (symbol->is_token && symbol->same_as == id && !symbol->is_end && codes[id] == 0 &&
            strcmp(symbol->name, "YYUNDEF") != 0) {
            codes[id] = ++highest;
        }
    }
    return codes;
}

const char *pm_yacc_symbol_text(pm_pool *pool, const pm_yacc_symbol *symbol) {
    if (symbol->form == PM_YACC_NAME) {
        return symbol->name;
    }
    const char quote = symbol->form == PM_YACC_STRING ? '"' : '\'';
    pm_text text = pm_text_new(pool);
    pm_text_add_char(&text, quote);
    for (const char *at = symbol->name; *at != '\0'; at++) {
        if ((unsigned char)*at < ' ') {
            pm_text_format(&text, *at == '\n' ? "\\n" : "\\%03o", (unsigned)*at);
        } else {
            pm_text_add(&text, *at == quote || *at == '\\' ? "\\" : "");
            pm_text_add_char(&text, *at);
        }
    }
    pm_text_add_char(&text, quote);
    return text.data;
}
