#include "harness/host/token_table.h"

#include "emit/c_writer.h"
#include "harness/host/headers.h"
#include "read/yacc/syntax.h"
#include "text/host_lexer.h"

#include <assert.h>

enum {
    BISON_ERROR_SYMBOL = 1
};

typedef struct token_name {
    const char *name;
    pm_symbol_id kind;
    uint32_t rank; /* among equal names, the lowest counts */
} token_name;

typedef PM_VECTOR(token_name) name_list;

typedef struct tabulator {
    workshop *shop;
    pm_yacc_document *document;
    pm_host_token_list foreign; /* of a header that an earlier run of Bison wrote */
    const char *foreign_path;
    pm_text kinds; /* the cases of two switches */
    pm_text codes;
    name_list names;
} tabulator;

static const char *attribute(pm_pool *pool, const char *element, const char *name) {
    static const char *const entities[] = {"\"&quot;", "&&amp;", "<&lt;", ">&gt;"};
    const char *key = pm_format(pool, " %s=\"", name);
    const char *at = strstr(element, key);
    pm_text value = pm_text_new(pool);
    for (at = at != NULL ? at + strlen(key) : "\""; *at != '"' && *at != '\0';) {
        size_t entity = 0;
        while (entity < PM_COUNT_OF(entities) && !pm_starts_with(at, entities[entity] + 1)) {
            entity++;
        }
        const bool is_entity = entity < PM_COUNT_OF(entities);
        pm_text_add_bytes(&value, is_entity ? entities[entity] : at, 1);
        at += is_entity ? strlen(entities[entity] + 1) : 1;
    }
    return value.data;
}

/* Bison names a token by its alias or literal, as written. NULL for its own. */
static const pm_yacc_symbol *find_symbol(const tabulator *self, const char *written) {
    pm_text value = pm_text_new(self->shop->pool);
    const bool is_literal = *written == '"' || *written == '\'';
    if (is_literal && pm_host_read_literal(written, &value) == NULL) {
        return NULL;
    }
    const pm_yacc_id id = pm_yacc_find_token(self->document,
                                             !is_literal       ? PM_YACC_NAME
                                             : *written == '"' ? PM_YACC_STRING
                                                               : PM_YACC_CHARACTER,
                                             is_literal ? value.data : written);
    return id != PM_NO_SYMBOL ? &self->document->symbols.items[id] : NULL;
}

/* A terminal keeps the place of its first mention. */
static pm_symbol_id kind_of(const pm_grammar *grammar, const pm_yacc_symbol *symbol) {
    for (pm_symbol_id kind = 1; symbol != NULL && kind < pm_grammar_eof(grammar); kind++) {
        if (grammar->symbols.items[kind].place.offset == symbol->place.offset) {
            return kind;
        }
    }
    return PM_NO_SYMBOL;
}

static bool agrees_with_foreign(const tabulator *self, const pm_yacc_symbol *symbol, long code) {
    const char *name =
        pm_format(self->shop->pool, "%s%s", self->document->token_prefix, symbol->name);
    const pm_host_token *tokens = self->foreign.items;
    for (uint32_t i = 0; symbol->form == PM_YACC_NAME && i + 2 < self->foreign.count; i++) {
        if (pm_host_token_is(&tokens[i], name) && pm_host_token_is(&tokens[i + 1], "=") &&
            strtol(tokens[i + 2].start, NULL, 10) != code) {
            return workshop_fail(self->shop,
                                 "%s numbers %s otherwise than Bison does now; generate it again, "
                                 "or remove it",
                                 self->foreign_path, name);
        }
    }
    return true;
}

static bool add_terminal(tabulator *self, const char *element) {
    pm_pool *pool = self->shop->pool;
    const long number = strtol(attribute(pool, element, "symbol-number"), NULL, 10);
    const long code = strtol(attribute(pool, element, "token-number"), NULL, 10);
    pm_text_format(&self->codes, "    case %ld: return %ld;\n", number, code);
    if (number <= BISON_ERROR_SYMBOL) {
        pm_text_format(&self->kinds, "    case %ld: return HOST_ERROR_CODE;\n", code);
        return true;
    }
    const char *written = attribute(pool, element, "name");
    const pm_yacc_symbol *symbol = find_symbol(self, written);
    const pm_symbol_id kind = kind_of(self->shop->setup->grammar, symbol);
    if (kind == PM_NO_SYMBOL) {
        return symbol != NULL || *written == '$' ||
               workshop_fail(self->shop, "Bison has the token %s, which we did not read", written);
    }
    pm_text_format(&self->kinds, "    case %ld: return %u;\n", code, kind);
    PM_PUSH(pool, &self->names, (token_name){symbol->name, kind, 1});
    if (symbol->alias != NULL) {
        PM_PUSH(pool, &self->names, (token_name){symbol->alias, kind, 2});
    }
    return agrees_with_foreign(self, symbol, code);
}

static bool add_terminals(tabulator *self, const char *report, pm_string_list included) {
    pm_pool *pool = self->shop->pool;
    pm_diagnostics *told_before = PM_NEW(pool, pm_diagnostics);
    told_before->pool = pool;
    self->document = pm_yacc_document_new(pool, self->shop->setup->grammar->source, told_before);
    pm_yacc_read_sections(self->document);
    for (uint32_t i = 0; i < included.count && self->foreign_path == NULL; i++) {
        const char *text = foreign_parser_header(self->shop, included.items[i]);
        if (text != NULL) {
            self->foreign = pm_host_tokens_of(pool, text);
            self->foreign_path = included.items[i];
        }
    }
    for (const char *at = report; (at = strstr(at + 1, "<terminal ")) != NULL;) {
        if (!add_terminal(self, at)) {
            return false;
        }
    }
    return true;
}

static int compare_names(const void *left, const void *right) {
    const token_name *a = left;
    const token_name *b = right;
    const int order = strcmp(a->name, b->name);
    return order != 0 ? order : (a->rank > b->rank) - (a->rank < b->rank);
}

static void add_names(tabulator *self, pm_text *out) {
    const pm_grammar *grammar = self->shop->setup->grammar;
    for (pm_symbol_id kind = 0; kind < pm_grammar_eof(grammar); kind++) {
        const pm_symbol *symbol = &grammar->symbols.items[kind];
        PM_PUSH(out->pool, &self->names, (token_name){symbol->name, kind, kind == 0 ? 3 : 0});
        if (symbol->spelling != NULL) {
            PM_PUSH(out->pool, &self->names, (token_name){symbol->spelling, kind, 2});
        }
    }
    token_name *names = self->names.items;
    assert(names != NULL); /* there is always `none` */
    qsort(names, self->names.count, sizeof *names, compare_names);
    pm_text_add(out, "const pm_host_name pm_host_names[] = {\n");
    for (uint32_t i = 0; i < self->names.count; i++) {
        if (i == 0 || strcmp(names[i].name, names[i - 1].name) != 0) {
            pm_text_add(out, "    {");
            pm_c_add_string(out, names[i].name, strlen(names[i].name));
            pm_text_format(out, ", %u},\n", names[i].kind);
        }
    }
    pm_text_add(
        out,
        "};\nconst size_t pm_host_name_count = sizeof pm_host_names / sizeof(pm_host_name);\n");
}

bool token_table_add(workshop *shop, pm_string_list included, pm_text *out) {
    tabulator self = {
        .shop = shop, .kinds = pm_text_new(shop->pool), .codes = pm_text_new(shop->pool)};
    const char *report = workshop_read(shop, PARSER_REPORT);
    if (report != NULL && !add_terminals(&self, report, included)) {
        return false;
    }
    pm_text_format(out,
                   "#include \"pm_glue/server.h\"\n"
                   "int pm_host_kind_of_code(int code) {\n    switch (code) {\n%s    }\n"
                   "    return HOST_UNKNOWN_CODE;\n}\n"
                   "int pm_host_code_of_symbol(int symbol) {\n    switch (symbol) {\n%s    }\n"
                   "    return __INT_MAX__;\n}\n",
                   self.kinds.data, self.codes.data);
    add_names(&self, out);
    return true;
}
