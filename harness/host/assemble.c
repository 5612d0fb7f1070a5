/* The scanner is called directly where that can be done, since it then needs nothing of the parser
 * but its header. The parser makes the calls if it steers the scanner, wraps it or includes it. It
 * is also linked in if the scanner lacks something that it may define. */
#include "harness/host/assemble.h"

#include "harness/build/user_code.h"
#include "harness/host/compile.h"
#include "harness/host/entry.h"
#include "harness/host/generators.h"
#include "harness/host/headers.h"
#include "harness/host/instrument.h"
#include "harness/host/link.h"
#include "harness/host/token_table.h"
#include "harness/system/files.h"
#include "text/host_lexer.h"

#include <strings.h>

typedef struct assembly {
    workshop *shop;
    pm_pool *pool;
    const char *scanner_code; /* as flex and Bison wrote them; or NULL */
    const char *parser_code;
    translation_unit scanner;
    translation_unit parser;
    bool scanner_is_included; /* by the parser */
    bool lacks_header;        /* so the scanner is given the parser's */
    bool parser_calls;
    bool has_parser; /* among the objects */
    pm_string_list objects;
} assembly;

static bool has_cpp_extension(const char *path) {
    static const char *const extensions[] = {".ll", ".lpp", ".lxx", ".l++",
                                             ".yy", ".ypp", ".yxx", ".y++"};
    bool has = is_cpp_name(path);
    for (size_t i = 0; i < PM_COUNT_OF(extensions); i++) {
        has |= strcasecmp(path_extension(path), extensions[i]) == 0;
    }
    return has;
}

static bool has_cpp_skeleton(const assembly *self) {
    return self->parser_code != NULL && strstr(self->parser_code, " parsers in C++") != NULL;
}

static bool looks_like_cpp(const assembly *self) {
    const host_setup *setup = self->shop->setup;
    bool is_cpp =
        has_cpp_extension(setup->lexer->path) || has_cpp_skeleton(self) ||
        has_cpp_extension(setup->grammar->source->path) ||
        (self->scanner_code != NULL && strstr(self->scanner_code, "<FlexLexer.h>") != NULL);
    const pm_string_list names = included_names(self->pool, setup->grammar->source->text);
    for (uint32_t i = 0; i < names.count; i++) {
        is_cpp |= *path_extension(names.items[i]) == '\0';
    }
    for (uint32_t i = 0; i < self->shop->user.user_sources.count; i++) {
        is_cpp |= is_cpp_name(self->shop->user.user_sources.items[i].path);
    }
    return is_cpp;
}

/* What glue/flex_hooks.h found a macro to stand for; "" if it is not defined. */
static const char *probed(const assembly *self, const char *probe) {
    const char *at =
        strstr(self->scanner.expanded, pm_format(self->pool, "pm_host_probe_%s", probe));
    const char *end = at != NULL ? strstr(at, "pm_host_probe_end") : NULL;
    if (end == NULL) {
        return "";
    }
    at += strcspn(at, " \t\n");
    at += strspn(at, " \t\n");
    while (end > at && strchr(" \t\n", end[-1]) != NULL) {
        end--;
    }
    return pm_copy_string(self->pool, at, (size_t)(end - at));
}

/* Whether YY_INPUT reads yyin or standard input, which hold the text. */
static bool reads_our_text(const assembly *self) {
    const char *const sources[] = {probed(self, "stream"), "stdin", "getchar", "LexerInput", "cin"};
    bool reads = false;
    for (size_t i = 0; i < PM_COUNT_OF(sources); i++) {
        reads |= name_use_in(probed(self, "input"), sources[i]) != NAME_IS_ABSENT;
    }
    return reads;
}

static bool includes_parser_header(const assembly *self) {
    bool includes = self->scanner_is_included || self->parser_code == NULL;
    const pm_string_list included = self->scanner.included;
    for (uint32_t i = 0; i < included.count; i++) {
        includes |= strcmp(path_name(included.items[i]), PARSER_HEADER) == 0 ||
                    foreign_parser_header(self->shop, included.items[i]) != NULL;
    }
    return includes;
}

static entry_plan plan_for(const assembly *self, declaration function, bool is_parser) {
    return (entry_plan){function, is_parser, scanner_is_reentrant(self->scanner_code),
                        has_cpp_skeleton(self), self->shop->setup->statements};
}

/* Nameless in C++, where only the user can construct the parser. */
static declaration parser_function(const assembly *self) {
    const char *head = has_cpp_skeleton(self) ? NULL : strstr(self->parser_code, "\nyyparse (");
    return head != NULL
               ? declaration_read(self->pool, pm_copy_string(self->pool, head, strcspn(head, "{")))
               : (declaration){0};
}

static bool can_call_parser(const assembly *self) {
    const declaration parser = parser_function(self);
    bool can = parser.name != NULL && !scanner_is_reentrant(self->scanner_code);
    for (uint32_t i = 0; i < parser.parameters.count; i++) {
        can |= is_scanner_parameter(&parser.parameters.items[i]);
    }
    return can;
}

static bool defines_macro(pm_pool *pool, const char *code, const char *name) {
    const pm_host_token_list list = pm_host_tokens_of(pool, code);
    for (uint32_t i = 1; i < list.count; i++) {
        if (pm_host_token_is(&list.items[i - 1], "define") &&
            pm_host_token_is(&list.items[i], name)) {
            return true;
        }
    }
    return false;
}

static bool choose_caller(assembly *self, bool scanner_has_lexer) {
    const host_setup *setup = self->shop->setup;
    const char *text = setup->grammar->source->text;
    const char *name = parser_lexer_name(self->pool, self->parser_code);
    const bool wraps = declaration_find(self->pool, text, "yylex").name != NULL ||
                       declaration_find(self->pool, text, name).name != NULL;
    const bool may_wrap = wraps || defines_macro(self->pool, text, "yylex") || !scanner_has_lexer;
    const bool has_statements = setup->statements.count > 0;
    self->parser_calls = setup->is_steered || self->scanner_is_included ||
                         (may_wrap && can_call_parser(self)) ||
                         (wraps && has_statements && !has_cpp_skeleton(self));
    if (self->parser_calls && !can_call_parser(self) && !has_statements) {
        return workshop_fail(self->shop,
                             "only the project knows how to give its parser a scanner; have "
                             "--scanner-setup call the parser, as in 'parse_file(path)'");
    }
    if (wraps && !self->parser_calls) {
        workshop_note(self->shop,
                      "the yylex in %s is passed over, since its arguments are unknown; if it "
                      "changes tokens, have --scanner-setup call the parser, with --steered",
                      setup->grammar->source->path);
    }
    return true;
}

static bool write_parser(assembly *self) {
    const char *code =
        instrument_parser(self->pool, self->parser_code, self->shop->setup->is_steered);
    if (code == NULL) {
        return workshop_fail(self->shop, "tokens cannot be recorded from this kind of parser; "
                                         "Bison's deterministic ones in C and C++ can steer");
    }
    pm_text text = pm_text_new(self->pool);
    pm_text_add(&text, code);
    if (self->parser_calls) {
        const entry_plan plan = plan_for(self, parser_function(self), true);
        entry_add(&plan, &text);
    }
    return workshop_write(self->shop, PARSER_SOURCE, text.data);
}

static bool write_scanner(assembly *self, scanner_hooks hooks, const char *ending) {
    const char *code = instrument_scanner(self->pool, self->scanner_code, hooks);
    return code != NULL
               ? workshop_write(self->shop, SCANNER_SOURCE,
                                pm_format(self->pool, "%s%s", code, ending))
               : workshop_fail(self->shop, "this flex writes code that we do not know; use 2.6");
}

/* The function that the parser calls, if the scanner's file has it; otherwise flex's own. */
static declaration find_lexer(const assembly *self, declaration own, const char *wanted) {
    /* A scanner's class has members of that name, which come first and are no wrappers. */
    const char *code =
        strstr(self->scanner.expanded, own.scope != NULL ? "pm_host_probe_end" : "yy_buffer_state");
    const declaration wrapper = strcmp(own.name, wanted) != 0 && code != NULL
                                    ? declaration_find(self->pool, code, wanted)
                                    : (declaration){0};
    return wrapper.name != NULL && !self->scanner_is_included ? wrapper : own;
}

/* Reads from the preprocessed scanner how it is declared, and writes it with its hooks. */
static bool prepare_scanner(assembly *self) {
    workshop *shop = self->shop;
    if (!write_scanner(self, (scanner_hooks){0}, "") || !unit_preprocess(shop, &self->scanner)) {
        return false;
    }
    const declaration own = declaration_read(self->pool, probed(self, "declaration"));
    if (own.name == NULL) {
        return workshop_fail(shop, "cannot read YY_DECL: %s", probed(self, "declaration"));
    }
    const char *flex_name = probed(self, "name");
    shop->prefix = pm_ends_with(flex_name, "lex")
                       ? pm_copy_string(self->pool, flex_name, strlen(flex_name) - strlen("lex"))
                       : NULL;
    const char *wanted = parser_lexer_name(self->pool, self->parser_code);
    declaration lexer = find_lexer(self, own, wanted);
    lexer = lexer.name == own.name ? find_lexer(self, own, flex_name) : lexer;
    if (!choose_caller(self,
                       strcmp(lexer.name, wanted) == 0 || strcmp(lexer.name, flex_name) == 0)) {
        return false;
    }
    const char *error = probed(self, "error");
    const scanner_hooks hooks = {
        .replaces_input = !reads_our_text(self) && shop->setup->statements.count == 0,
        .watches_codes = self->parser_calls || lexer.name != own.name,
        .lacks_header = self->lacks_header,
        .error_function = name_use_in(error, error) == NAME_IS_VARIABLE &&
                                  pm_host_tokens_of(self->pool, error).count == 1
                              ? error
                              : NULL};
    if (hooks.replaces_input) {
        workshop_note(shop, "the scanner's YY_INPUT does not read yyin, so it is given the text as "
                            "it stands; with --scanner-setup, it reads for itself");
    }
    pm_text ending = pm_text_new(self->pool);
    if (scanner_is_reentrant(self->scanner_code)) {
        entry_add_constructor(probed(self, "extra"), &ending);
    }
    if (!self->parser_calls) {
        const entry_plan plan = plan_for(self, lexer, false);
        entry_add(&plan, &ending);
    }
    return write_scanner(self, hooks, ending.data);
}

/* A file's name does not always tell its language, so the other one is tried too. */
static bool compile_either(assembly *self, translation_unit *unit) {
    if (!unit_compile(self->shop, unit)) {
        const char *first_problem = self->shop->problem;
        unit->is_cpp = !unit->is_cpp;
        if (!unit_compile(self->shop, unit)) {
            self->shop->problem = first_problem;
            return false;
        }
    }
    PM_PUSH(self->pool, &self->objects, unit->object);
    return true;
}

static bool add_parser(assembly *self) {
    self->parser.is_cpp |= self->scanner.is_cpp;
    self->has_parser = write_parser(self) && unit_preprocess(self->shop, &self->parser) &&
                       compile_either(self, &self->parser);
    return self->has_parser;
}

static bool add_scanner(assembly *self) {
    const uint32_t note_count = self->shop->notes.count;
    if (!prepare_scanner(self)) {
        return false;
    }
    if (self->scanner_is_included || compile_either(self, &self->scanner)) {
        return true;
    }
    /* It may count on being compiled after the parser's header. */
    const char *first_problem = self->shop->problem;
    self->scanner.is_cpp = !self->scanner.is_cpp;
    self->shop->notes.count = note_count;
    self->lacks_header = !includes_parser_header(self);
    const bool is_added =
        self->lacks_header && prepare_scanner(self) && compile_either(self, &self->scanner);
    self->shop->problem = first_problem;
    return is_added;
}

static bool add_flex_scanner(assembly *self) {
    workshop *shop = self->shop;
    const char *included = included_scanner(shop);
    if (included != NULL) {
        self->scanner_is_included = header_alias(shop, included, SCANNER_SOURCE);
        self->scanner.path = PARSER_SOURCE;
    }
    return add_scanner(self) && (!self->parser_calls || add_parser(self));
}

static bool add_source(assembly *self, const char *path) {
    translation_unit unit = {.path = path_resolved(self->pool, path),
                             .label = path,
                             .object = pm_format(self->pool, "pm_%u.o", self->objects.count),
                             .is_cpp = is_cpp_name(path)};
    PM_PUSH(self->pool, &self->objects, unit.object);
    return unit_compile(self->shop, &unit);
}

static bool add_generated(assembly *self, const char *name, const pm_text *text) {
    pm_string_list words = {0};
    const char *object = pm_format(self->pool, "%s.o", name);
    const char *const command[] = {
        self->shop->compiler, "-w", "-O1", "-fPIE", "-I.", "-c", name, "-o", object};
    for (size_t i = 0; i < PM_COUNT_OF(command); i++) {
        PM_PUSH(self->pool, &words, command[i]);
    }
    PM_PUSH(self->pool, &self->objects, object);
    return workshop_write(self->shop, name, text->data) && workshop_run(self->shop, words);
}

/* Whether the grammar's own code may define one of them. */
static bool parser_may_define(const assembly *self, pm_string_list missing) {
    const char *text = self->shop->setup->grammar->source->text;
    bool may = false;
    for (uint32_t i = 0; i < missing.count; i++) {
        const char *symbol = missing.items[i];
        may |= !is_supplied_in_silence(symbol) &&
               (pm_starts_with(symbol, "_Z") || pm_ends_with(symbol, "parse") ||
                name_use_in(text, symbol) != NAME_IS_ABSENT);
    }
    return may && self->parser_code != NULL && !self->has_parser;
}

static bool link_all(assembly *self) {
    workshop *shop = self->shop;
    pm_string_list missing = {0};
    if (link_program(shop, self->objects, &missing)) {
        return true;
    }
    if (parser_may_define(self, missing)) {
        if (!add_parser(self)) {
            workshop_note(shop, "the code of %s is left out, since %.*s",
                          shop->setup->grammar->source->path, (int)strcspn(shop->problem, ";"),
                          shop->problem);
        } else if (link_program(shop, self->objects, &missing)) {
            return true;
        }
    }
    const char *code = pm_format(self->pool, "%s%s", self->scanner.expanded,
                                 self->has_parser ? self->parser.expanded : "");
    const uint32_t position =
        self->parser_code != NULL ? parser_message_position(self->parser_code) : 0;
    pm_text stand_ins = pm_text_new(self->pool);
    return missing.count > 0 && link_add_stand_ins(shop, missing, code, position, &stand_ins) &&
           add_generated(self, "pm_stand_ins.c", &stand_ins) &&
           link_program(shop, self->objects, &missing);
}

bool assemble_program(workshop *shop, const char *server) {
    const host_setup *setup = shop->setup;
    const bool is_glue = is_source_name(setup->lexer->path);
    const bool is_yacc = setup->grammar->notation == PM_NOTATION_YACC;
    assembly self = {
        .shop = shop,
        .pool = shop->pool,
        .scanner = {SCANNER_SOURCE, setup->lexer->path, .object = "pm_scanner.o"},
        .parser = {PARSER_SOURCE, setup->grammar->source->path, .object = "pm_parser.o"}};
    PM_PUSH(self.pool, &self.objects, server);
    if ((is_yacc && (self.parser_code = run_bison(shop)) == NULL) ||
        (!is_glue && (self.scanner_code = run_flex(shop)) == NULL)) {
        return false;
    }
    self.scanner.is_cpp = self.parser.is_cpp = looks_like_cpp(&self);
    if (is_glue) {
        self.scanner.path = path_resolved(self.pool, setup->lexer->path);
        self.scanner.is_cpp = is_cpp_name(setup->lexer->path);
    }
    bool is_built =
        is_glue ? unit_preprocess(shop, &self.scanner) && compile_either(&self, &self.scanner)
                : add_flex_scanner(&self);
    for (uint32_t i = 0; is_built && i < shop->user.user_sources.count; i++) {
        is_built = add_source(&self, shop->user.user_sources.items[i].path);
    }
    pm_text table = pm_text_new(self.pool);
    return is_built && token_table_add(shop, self.scanner.included, &table) &&
           add_generated(&self, "pm_tokens.c", &table) && link_all(&self);
}
