#include "read/lex/outside.h"

typedef struct survey {
    pm_lex_interpreter *interpreter;
    const pm_lex_scanner *scanner;
    pm_code_program *program;
    pm_code_cursor parser; /* the tokens of the grammar's file */
    pm_code_cursor rules;  /* those between its %% marks */
    pm_code_cursor own;    /* those of the scanner's file */
} survey;

static bool mentions(pm_code_cursor tokens, const char *name) {
    while (!pm_code_is_over(tokens) && !pm_code_is(tokens, 0, name)) {
        tokens.at++;
    }
    return !pm_code_is_over(tokens);
}

static const char *last_part(const char *name) {
    return strrchr(name, '.') != NULL ? strrchr(name, '.') + 1 : name;
}

/* Giving it the value that it starts with does not count, if `resets` are let pass. */
static bool changes(pm_code_cursor tokens, const char *name, bool lets_resets_pass) {
    for (const char *previous = ""; !pm_code_is_over(tokens);
         previous = pm_code_take(&tokens)->text) {
        if (!pm_code_is(tokens, 0, name)) {
            continue;
        }
        const size_t value = 2 + pm_code_is(tokens, 2, "(");
        const bool resets =
            pm_code_is(tokens, 1, "=") &&
            pm_code_is_among(pm_code_peek(tokens, value)->text, "0 false FALSE NULL INITIAL");
        if (!(resets && lets_resets_pass) &&
            (pm_code_is_among(previous, "++ --") ||
             pm_code_is_among(pm_code_peek(tokens, 1)->text, "= ++ -- += -= |= &= ^="))) {
            return true;
        }
    }
    return false;
}

static bool is_shared(const survey *self, pm_code_variable_id id) {
    return pm_lex_is_kept(self->interpreter, id) &&
           self->program->variables.items[id].storage != PM_CODE_LOCAL;
}

static bool includes_scanner(const survey *self) {
    return mentions(self->parser, "\"lex.yy.c\"");
}

/* Whether a pointer is set to it, or to the struct that holds it. */
static bool is_aliased(const survey *self, const char *name) {
    const char *whole = pm_copy_string(self->scanner->pool, name, strcspn(name, "."));
    for (pm_code_cursor tokens = self->own; !pm_code_is_over(tokens); tokens.at++) {
        if (pm_code_is(tokens, 0, "=") && pm_code_is(tokens, 1, "&") &&
            pm_code_is(tokens, 2, whole)) {
            return true;
        }
    }
    return false;
}

static void list_variables(const survey *self) {
    for (pm_code_variable_id id = 0; id < self->program->variables.count; id++) {
        const pm_code_variable *variable = &self->program->variables.items[id];
        const char *assumption = NULL;
        if (!is_shared(self, id)) {
            continue;
        }
        if ((variable->storage != PM_CODE_PRIVATE || includes_scanner(self)) &&
            changes(self->parser, last_part(variable->name), false)) {
            assumption = "the parser sets this variable, but only the scanner is taken to";
        } else if (variable->storage == PM_CODE_FOREIGN) {
            assumption = "this variable is taken to start at 0, and to be set by the scanner alone";
        } else if (variable->storage == PM_CODE_PUBLIC &&
                   !pm_lex_usage_of(self->interpreter, id)->is_stored) {
            assumption =
                "other files can set this variable, but it is taken to keep its first value";
        } else if (is_aliased(self, variable->name)) {
            assumption = "a pointer is set to this variable, but is taken not to change it later";
        }
        if (assumption != NULL) {
            pm_lex_approximate_name(self->scanner, variable->name, assumption);
        }
    }
}

/* The code, and then the bodies of the scanner's functions that it calls, directly or not. */
static pm_code_cursor with_callees(const survey *self, pm_pool *pool, pm_code_cursor code) {
    pm_code_tokens all = {0};
    pm_index_list callees = {0};
    for (uint32_t next = 0;; code = self->program->names.items[callees.items[next++]].body) {
        for (; !pm_code_is_over(code); code.at++) {
            const pm_code_name_id name = pm_code_name_of(self->program, code.at->text);
            PM_PUSH(pool, &all, *code.at);
            if (self->program->names.items[name].definition_count > 0 &&
                name != self->scanner->matcher && name != self->scanner->wrapper) {
                pm_lex_note(pool, &callees, name);
            }
        }
        if (next == callees.count) {
            return pm_code_cursor_of(all);
        }
    }
}

/* What a function or its callees change that matters, or NULL. */
static const char *changed_by(const survey *self, pm_code_name_id function, bool lets_resets_pass) {
    pm_pool *scratch = pm_pool_child(self->program->pool);
    const pm_code_cursor code =
        with_callees(self, scratch, self->program->names.items[function].body);
    const char *changed = NULL;
    if (changes(code, "yy_condition", lets_resets_pass) || mentions(code, "yy_push_state") ||
        mentions(code, "yy_pop_state")) {
        changed = "the start condition";
    }
    for (pm_code_variable_id id = 0; id < self->program->variables.count; id++) {
        const char *name = self->program->variables.items[id].name;
        if (is_shared(self, id) && changes(code, last_part(name), lets_resets_pass)) {
            changed = name;
        }
    }
    pm_pool_delete(scratch);
    return changed;
}

/* A reader that only copies has no use for any character but the ends of lines and strings. */
static bool may_alter_bytes(pm_code_cursor code) {
    for (; !pm_code_is_over(code); code.at++) {
        if (code.at->kind == PM_HOST_CHARACTER
                ? !pm_code_is_among(code.at->text, "'\\n' '\\0'")
                : pm_code_is_among(code.at->text, "tolower toupper")) {
            return true;
        }
    }
    return false;
}

/* Code that reaches into flex, below the level of its actions. */
static void list_hooks(const survey *self) {
    static const char *const internals[] = {"yy_start", "yy_c_buf_p", "yy_cp", "yy_hold_char"};
    const pm_lex_scanner *scanner = self->scanner;
    if (may_alter_bytes(with_callees(self, scanner->pool, scanner->input))) {
        pm_lex_approximate_name(scanner, "YY_INPUT",
                                "it looks at the bytes, but is taken to deliver them as they are");
    }
    const pm_code_cursor wrap = with_callees(self, scanner->pool, scanner->wrap);
    if (mentions(wrap, "yy_scan_string") || mentions(wrap, "yy_scan_bytes") ||
        mentions(wrap, "unput")) {
        pm_lex_approximate_name(scanner, "yywrap",
                                "it supplies further text, but is taken to end the input");
    }
    const pm_code_cursor actions =
        with_callees(self, scanner->pool, self->program->names.items[scanner->matcher].body);
    for (size_t i = 0; i < PM_COUNT_OF(internals); i++) {
        if (changes(actions, internals[i], false)) {
            pm_lex_approximate_name(scanner, internals[i],
                                    "changes to this variable of flex are taken to do nothing");
        }
    }
}

static void list_functions(const survey *self) {
    const pm_lex_scanner *scanner = self->scanner;
    for (pm_code_name_id id = 0; id < self->program->names.count; id++) {
        const pm_code_name function = self->program->names.items[id];
        if (function.definition_count == 0 || id == scanner->matcher || id == scanner->wrapper ||
            id == scanner->main || pm_code_is_among(function.text, "main yyerror") ||
            strstr(scanner->file->source->text, function.text) == NULL) {
            continue;
        }
        const bool is_parsers = mentions(self->parser, function.text);
        const bool is_actions =
            function.entry != 0 ||
            mentions(self->program->names.items[scanner->matcher].body, function.text);
        const char *changed = is_parsers || !is_actions
                                  ? changed_by(self, id, !mentions(self->rules, function.text))
                                  : NULL;
        if (changed != NULL) {
            pm_lex_approximate_name(
                scanner, function.text,
                pm_format(scanner->pool,
                          "%s %s through this function, which is taken never to happen",
                          is_parsers ? "the parser changes" : "other files can change", changed));
        }
    }
}

static bool defines(pm_code_cursor tokens, const char *function) {
    while (!pm_code_is_over(tokens)) {
        if (strcmp(pm_code_take(&tokens)->text, function) == 0 && pm_code_is(tokens, 0, "(")) {
            pm_code_skip_group(&tokens);
            if (pm_code_is(tokens, 0, "{")) {
                return true;
            }
        }
    }
    return false;
}

static void list_other_yylex(const survey *self) {
    const pm_lex_scanner *scanner = self->scanner;
    const pm_code_name_id outermost =
        scanner->wrapper != PM_CODE_NO_NAME ? scanner->wrapper : scanner->matcher;
    const char *name = self->program->names.items[outermost].text;
    const char *called = pm_format(scanner->pool, "%slex", scanner->document->name_prefix);
    const char *own = strcmp(name, "yylex") == 0
                          ? pm_format(scanner->pool, "%slex", scanner->file->options.prefix)
                          : name;
    /* A prefix is often given on the command line, so plain yylex on one side proves nothing. */
    const bool is_called =
        strcmp(own, called) == 0 || strcmp(name, "yylex") == 0 || mentions(self->parser, name);
    if (!is_called || defines(self->parser, called) || defines(self->parser, "yylex")) {
        pm_lex_approximate_name(scanner, name,
                                "the parser calls a yylex outside this file, which is taken to "
                                "pass this function's tokens on as they are");
    }
}

void pm_lex_list_outside_influences(pm_lex_interpreter *interpreter) {
    const pm_lex_scanner *scanner = interpreter->scanner;
    pm_code_tokens tokens = {0};
    uint32_t marks[] = {0, 0};
    uint32_t mark_count = 0;
    for (const char *at = scanner->grammar->source->text; *at != '\0';) {
        if (pm_starts_with(at, "%%") && mark_count < PM_COUNT_OF(marks)) {
            marks[mark_count++] = tokens.count;
        }
        at = pm_code_add_line(scanner->pool, at, &tokens);
    }
    pm_code_tokens own = {0};
    for (const char *at = scanner->file->source->text; *at != '\0';) {
        at = pm_code_add_line(scanner->pool, at, &own);
    }
    const pm_code_cursor all = pm_code_cursor_of(tokens);
    const survey self = {interpreter,
                         scanner,
                         interpreter->program,
                         all,
                         {all.at + marks[0], mark_count > 1 ? all.at + marks[1] : all.end},
                         pm_code_cursor_of(own)};
    list_variables(&self);
    list_functions(&self);
    list_other_yylex(&self);
    list_hooks(&self);
    if (includes_scanner(&self) && mentions(self.rules, "BEGIN")) {
        pm_lex_approximate_name(
            scanner, "BEGIN",
            "the parser's actions change the start condition, which is taken never to happen");
    }
    for (uint32_t i = 0; i < interpreter->unknown_macros.count; i++) {
        pm_lex_approximate_name(
            scanner, self.program->names.items[interpreter->unknown_macros.items[i]].text,
            "this macro is not defined here, so a return or a change of start condition in it is "
            "missed");
    }
}
