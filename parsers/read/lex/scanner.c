#include "read/lex/scanner.h"

#include "read/c/declarations.h"
#include "read/c/preprocessor.h"
#include "support/limits.h"

#include <assert.h>

/* What flex and the C library define in front of the user's code. The user cannot change these. */
static const char fixed_macros[] = "#define BEGIN yy_condition =\n"
                                   "#define YY_START (+yy_condition)\n"
                                   "#define YYSTATE YY_START\n"
                                   "#define YYText() yytext\n"
                                   "#define YYLeng() yyleng\n"
                                   "#define yyget_text(scanner) yytext\n"
                                   "#define yyget_leng(scanner) yyleng\n"
                                   "#define yyget_extra(scanner) yyextra\n"
                                   "#define REJECT yy_reject()\n"
                                   "#define YY_CURRENT_BUFFER yy_current_buffer()\n"
                                   "#define YY_FLUSH_BUFFER yy_flush_buffer()\n"
                                   "#define YY_NEW_FILE yyrestart()\n"
                                   "#define YY_FATAL_ERROR(message) abort()\n"
                                   "#define assert assert\n";
static const char fixed_functions[] = "yyerror input yyinput unput yyless yymore";

static const char open_macros[] = "#define FLEX_SCANNER\n"
                                  "#define YY_FLEX_MAJOR_VERSION 2\n"
                                  "#define YY_FLEX_MINOR_VERSION 6\n"
                                  "#define YY_FLEX_SUBMINOR_VERSION 4\n"
                                  "#define YY_NULL 0\n"
                                  "#define YY_SC_TO_UI(c) ((unsigned char)(c))\n"
                                  "#define EOF (-1)\n"
                                  "#define CHAR_BIT 8\n"
                                  "#define UCHAR_MAX 255\n"
                                  "#define SHRT_MAX 32767\n"
                                  "#define INT_MAX 2147483647\n"
                                  "#define UINT_MAX 4294967295\n"
                                  "#define LONG_MAX 9223372036854775807\n"
                                  "#define __STDC__ 1\n"
                                  "#define __GNUC__ 4\n"
                                  "#define __linux__ 1\n"
                                  "#define __unix__ 1\n";

/* What flex defines behind the user's code, unless that did. */
static const char *const default_macros[][2] = {{"yyterminate", "() return YY_NULL"},
                                                {"ECHO", " ((void)0)"},
                                                {"YY_DECL", " int yylex(void)"},
                                                {"YY_USER_ACTION", ""},
                                                {"YY_USER_INIT", ""},
                                                {"YY_BREAK", " break;"}};

const pm_yacc_symbol *pm_lex_token_of(const pm_lex_scanner *self, int64_t code) {
    const uint32_t key = (uint32_t)code;
    const uint32_t index = pm_interner_find(&self->codes, &key, sizeof key);
    return code != key || index == PM_NOT_INTERNED
               ? NULL
               : &self->document->symbols.items[self->tokens.items[index]];
}

void pm_lex_approximate_name(const pm_lex_scanner *self, const char *name, const char *assumption) {
    pm_grammar *grammar = self->grammar;
    const char *text = self->file->source->text;
    const char *field = strrchr(name, '.') != NULL ? strrchr(name, '.') + 1 : name;
    const char *at = strstr(text, field);
    while (
        at != NULL && *at != '\0' &&
        ((at > text && pm_host_is_name_byte(at[-1])) || pm_host_is_name_byte(at[strlen(field)]))) {
        at = strstr(at + 1, field);
    }
    PM_PUSH(grammar->pool, &grammar->approximations,
            (pm_approximation){{self->file->source, at != NULL ? (pm_offset)(at - text) : 0},
                               pm_format(grammar->pool, "%s", name),
                               pm_format(grammar->pool, "%s", assumption)});
}

static void fix(pm_lex_scanner *self, const char *name, pm_code_value meaning) {
    pm_code_name *entry = pm_code_named(self->program, name);
    entry->has_meaning = entry->is_fixed = true;
    entry->meaning = meaning;
}

static pm_code_value constant(pm_code_role role, uint32_t number) {
    return (pm_code_value){.kind = PM_CODE_NUMBER, .id = role, .number = number};
}

static void name_flex_values(pm_lex_scanner *self) {
    static const struct {
        const char *name;
        int value;
    } constants[] = {{"NULL", 0},  {"nullptr", 0}, {"false", 0},        {"true", 1},
                     {"FALSE", 0}, {"TRUE", 1},    {"EXIT_SUCCESS", 0}, {"EXIT_FAILURE", 1}};
    pm_code_program *program = self->program;
    for (pm_code_variable_id id = PM_LEX_TEXT; id < PM_LEX_CONDITION; id++) {
        pm_code_add_variable(program, (pm_code_variable){.name = "the matched text"});
    }
    const pm_code_variable_id condition =
        pm_code_add_variable(program, (pm_code_variable){"the start condition", PM_CODE_PRIVATE,
                                                         .initial = pm_code_number(0)});
    assert(condition == PM_LEX_CONDITION);
    fix(self, "yy_condition", pm_code_place_of(condition));
    fix(self, "errno",
        pm_code_place_of(pm_code_add_variable(program, (pm_code_variable){.name = "errno"})));
    for (size_t i = 0; i < PM_COUNT_OF(constants); i++) {
        pm_code_define(program, constants[i].name, pm_code_number(constants[i].value));
    }
    const char *const prefixes[] = {"yy", self->file->options.prefix};
    for (size_t i = 0; i < PM_COUNT_OF(prefixes); i++) {
        fix(self, pm_format(self->pool, "%stext", prefixes[i]),
            (pm_code_value){.kind = PM_CODE_TEXT});
        fix(self, pm_format(self->pool, "%sleng", prefixes[i]),
            (pm_code_value){.kind = PM_CODE_LENGTH});
    }
}

/* Bison's C++ parsers have a function make_NAME for each token. */
static void name_token(pm_lex_scanner *self, const char *name, uint32_t code) {
    fix(self, pm_format(self->pool, "%s%s", self->document->token_prefix, name),
        constant(PM_CODE_TOKEN, code));
    fix(self, pm_format(self->pool, "make_%s", name), constant(PM_CODE_TOKEN, code));
}

static void name_tokens(pm_lex_scanner *self) {
    const pm_yacc_document *document = self->document;
    const uint32_t *codes = pm_yacc_token_codes(self->pool, document);
    for (pm_yacc_id id = 0; id < document->symbols.count; id++) {
        const pm_yacc_symbol *symbol = &document->symbols.items[id];
        if (!symbol->is_token || symbol->same_as != id || pm_yacc_is_error(symbol)) {
            continue;
        }
        if (symbol->form == PM_YACC_NAME) {
            name_token(self, symbol->name, codes[id]);
        }
        if (pm_interner_add(&self->codes, &codes[id], sizeof *codes) == self->tokens.count) {
            PM_PUSH(self->pool, &self->tokens, id);
        }
    }
    char *capitals = pm_format(self->pool, "%s", document->name_prefix);
    for (char *at = capitals; *at != '\0'; at++) {
        *at = (char)(*at >= 'a' && *at <= 'z' ? *at ^ ' ' : *at);
    }
    const char *const prefixes[] = {"YY", capitals};
    for (size_t i = 0; i < PM_COUNT_OF(prefixes); i++) {
        name_token(self, pm_format(self->pool, "%sEOF", prefixes[i]), 0);
        name_token(self, pm_format(self->pool, "%serror", prefixes[i]), PM_YACC_ERROR_CODE);
        name_token(self, pm_format(self->pool, "%sUNDEF", prefixes[i]), INT32_MAX);
    }
}

/* A start condition is a macro, so it hides a token of its name. */
static void name_conditions(pm_lex_scanner *self) {
    for (pm_condition_id id = 0; id < self->file->conditions.keys.count; id++) {
        fix(self, self->file->conditions.keys.items[id].bytes, constant(PM_CODE_CONDITION, id));
    }
}

static pm_code_cursor preprocessed(pm_code_preprocessor *preprocessor, const char *text) {
    pm_code_tokens tokens = {0};
    pm_code_preprocess(preprocessor, text, &tokens);
    return pm_code_cursor_of(tokens);
}

static void define_flex_macros(pm_lex_scanner *self, pm_code_preprocessor *preprocessor) {
    preprocessed(preprocessor, fixed_macros);
    for (uint32_t i = 0; i < preprocessor->macros.count; i++) {
        preprocessor->macros.items[i].is_reserved = preprocessor->macros.items[i].is_defined;
    }
    for (pm_code_cursor names = preprocessed(preprocessor, fixed_functions);
         !pm_code_is_over(names);) {
        pm_code_macro_named(preprocessor, pm_code_take(&names)->text)->is_reserved = true;
    }
    preprocessed(preprocessor, open_macros);
    const pm_source *source = self->file->source;
    if (source->header_count > 0 && *source->headers[0].path == '\0') {
        preprocessed(preprocessor, source->headers[0].text);
    }
    const char *extension = strrchr(self->file->source->path, '.');
    if (self->file->options.is_cplusplus ||
        (extension != NULL && pm_code_is_among(extension, ".ll .lpp .lxx .l++"))) {
        preprocessed(preprocessor, "#define __cplusplus 201703\n");
    }
}

/* Or NULL. The parser's own header is generated, and sets nothing that an action would test. */
static const char *unread_header(const pm_lex_scanner *self,
                                 const pm_code_preprocessor *preprocessor) {
    const char *path = self->grammar->source->path;
    const char *name = strrchr(path, '/') != NULL ? strrchr(path, '/') + 1 : path;
    const char *stem = pm_copy_string(self->pool, name, strcspn(name, "."));
    for (uint32_t i = 0; i < preprocessor->unread_headers.count; i++) {
        const char *header = preprocessor->unread_headers.items[i];
        if (strstr(header, ".tab.") == NULL && strstr(header, stem) == NULL) {
            return header;
        }
    }
    return NULL;
}

static bool is_balanced(pm_code_cursor tokens) {
    int32_t depth = 0;
    while (!pm_code_is_over(tokens) && depth >= 0) {
        const char start = *pm_code_take(&tokens)->text;
        depth += (start == '(' || start == '[' || start == '{') -
                 (start == ')' || start == ']' || start == '}');
    }
    return depth == 0;
}

static void add_action(pm_lex_scanner *self, pm_code_preprocessor *preprocessor, uint32_t index,
                       pm_code_tokens *body) {
    const pm_lex_rule *rule = &self->file->rules.items[index];
    pm_code_preprocess(preprocessor, pm_format(self->pool, "case %u: {", index), body);
    const uint32_t start = body->count;
    preprocessor->undefined = NULL;
    pm_code_preprocess(preprocessor,
                       pm_format(self->pool, "%s\n{\n%s\n}",
                                 rule->pattern.regex != NULL ? "YY_USER_ACTION;" : "",
                                 rule->action),
                       body);
    const char *header = preprocessor->undefined != NULL ? unread_header(self, preprocessor) : NULL;
    if (!is_balanced((pm_code_cursor){body->items + start, body->items + body->count})) {
        body->count = start;
        self->assumptions[index] = "its brackets do not balance, so it is taken to do nothing";
    } else if (header != NULL &&
               (strstr(rule->action, "return") || strstr(rule->action, "BEGIN"))) {
        self->assumptions[index] =
            pm_format(self->pool, "%s is taken to be undefined, though %s was not found",
                      preprocessor->undefined, header);
    }
    pm_code_preprocess(preprocessor, "} YY_BREAK", body);
}

static pm_code_name_id define_function(pm_lex_scanner *self, const char *name,
                                       pm_code_cursor body) {
    const pm_code_name_id id = pm_code_name_of(self->program, name);
    self->program->names.items[id].definition_count = 1;
    self->program->names.items[id].body = body;
    self->program->names.items[id].parameter_tokens = (pm_code_cursor){0};
    return id;
}

static const char *declared_name(pm_code_cursor declaration) {
    const char *name = "yylex";
    for (; !pm_code_is_over(declaration); pm_code_skip_group(&declaration)) {
        if (declaration.at->kind == PM_HOST_NAME && pm_code_is(declaration, 1, "(") &&
            !pm_code_is_among(declaration.at->text, "__attribute__ __declspec noexcept throw")) {
            name = declaration.at->text;
        }
    }
    return name;
}

/* The parser calls yylex under its own prefix. */
static pm_code_name_id find_wrapper(pm_lex_scanner *self, pm_code_preprocessor *preprocessor) {
    const char *const names[] = {pm_format(self->pool, "%slex", self->document->name_prefix),
                                 pm_format(self->pool, "%slex", self->file->options.prefix),
                                 "yylex",
                                 pm_code_peek(preprocessed(preprocessor, "yylex"), 0)->text};
    for (size_t i = 0; i < PM_COUNT_OF(names); i++) {
        const pm_code_name_id id = pm_code_name_of(self->program, names[i]);
        if (id != self->matcher && self->program->names.items[id].definition_count == 1) {
            return id;
        }
    }
    return PM_CODE_NO_NAME;
}

pm_lex_scanner *pm_lex_scanner_new(pm_pool *pool, const pm_lex_file *file,
                                   const pm_yacc_document *document, pm_grammar *grammar) {
    pm_lex_scanner *self = PM_NEW(pool, pm_lex_scanner);
    *self = (pm_lex_scanner){pool,
                             file,
                             document,
                             grammar,
                             pm_code_program_new(pool),
                             .codes = {.pool = pool},
                             .assumptions = PM_NEW_ARRAY(pool, const char *, file->rules.count)};
    pm_code_preprocessor preprocessor = {self->program, file->source, .names = {.pool = pool}};
    name_flex_values(self);
    name_tokens(self);
    name_conditions(self);
    define_flex_macros(self, &preprocessor);
    pm_code_read_file(self->program, preprocessed(&preprocessor, file->definitions_code.data));
    for (size_t i = 0; i < PM_COUNT_OF(default_macros); i++) {
        if (!pm_code_macro_named(&preprocessor, default_macros[i][0])->is_defined) {
            preprocessed(&preprocessor, pm_format(pool, "#define %s%s", default_macros[i][0],
                                                  default_macros[i][1]));
        }
    }
    self->input = preprocessed(&preprocessor, "YY_INPUT(buffer, result, size)");
    self->wrap = preprocessed(&preprocessor, "yywrap()");
    const char *matcher = declared_name(preprocessed(&preprocessor, "YY_DECL"));
    pm_code_tokens body = {0};
    pm_code_preprocess(&preprocessor, file->entry_code.data, &body);
    pm_code_preprocess(&preprocessor, "; for (;;) switch (" PM_LEX_MATCH "()) {", &body);
    for (uint32_t i = 0; i < file->rules.count; i++) {
        add_action(self, &preprocessor, i, &body);
    }
    pm_code_preprocess(&preprocessor, "}", &body);
    pm_code_tokens main = {0};
    pm_code_preprocess(&preprocessor, "YY_USER_INIT;", &main);
    pm_code_read_file(self->program, preprocessed(&preprocessor, file->user_code));
    self->matcher = define_function(self, matcher, pm_code_cursor_of(body));
    self->wrapper = find_wrapper(self, &preprocessor);
    pm_code_add_line(pool,
                     pm_format(pool, "for (;;) " PM_LEX_DELIVER "(%s());",
                               self->wrapper != PM_CODE_NO_NAME
                                   ? self->program->names.items[self->wrapper].text
                                   : matcher),
                     &main);
    self->main = define_function(self, "the parser", pm_code_cursor_of(main));
    if (preprocessor.steps > PM_MAX_LEX_CODE_STEPS) {
        pm_lex_approximate_name(self, "#define",
                                "the macros are too large, so some are not expanded");
    }
    return self;
}
