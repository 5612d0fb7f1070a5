/* Statements. Each expression is compiled from its own run of tokens, so that one which cannot be
 * parsed spoils nothing around it. */
#include "read/c/compiler.h"

#include "read/c/constants.h"
#include "read/c/declarations.h"
#include "support/limits.h"

#define NO_SWITCH UINT32_MAX

typedef struct label {
    pm_code_name_id name;
    pm_code_address address;
} label;

typedef struct function_compiler {
    pm_code_compiler base;
    pm_code_name_id function;
    pm_index_list *breaks; /* the jumps that wait for the innermost loop or switch, or NULL */
    pm_index_list *continues;
    uint32_t cases; /* of the innermost switch */
    PM_VECTOR(label) labels;
    PM_VECTOR(label) gotos;
} function_compiler;

static pm_code_address here(const function_compiler *self) {
    return self->base.program->code.count;
}

static void land_all(function_compiler *self, pm_index_list jumps) {
    for (uint32_t i = 0; i < jumps.count; i++) {
        pm_code_land(&self->base, jumps.items[i]);
    }
}

static void expression(function_compiler *self, pm_code_cursor tokens) {
    const pm_code_address start = here(self);
    pm_code_compiler inner = {self->base.program, tokens, self->base.depth, false};
    pm_code_compile_expression(&inner);
    if (inner.has_failed || !pm_code_is_over(inner.cursor)) {
        self->base.program->code.count = start;
        pm_code_emit(&self->base, PM_CODE_UNREAD, 0);
        pm_code_emit_push(&self->base, (pm_code_value){0});
    }
}

static pm_code_variable_id add_local(function_compiler *self, const char *name,
                                     pm_code_value meaning) {
    pm_code_program *program = self->base.program;
    PM_PUSH(program->pool, &program->scope,
            (pm_code_local){pm_code_name_of(program, name), meaning});
    if (meaning.kind != PM_CODE_VARIABLE ||
        program->variables.items[meaning.id].storage != PM_CODE_LOCAL) {
        return PM_CODE_ELSEWHERE;
    }
    program->variables.items[meaning.id].function = self->function;
    return meaning.id;
}

/* Returns the last variable. */
static pm_code_variable_id declaration(function_compiler *self, pm_code_cursor tokens) {
    pm_code_program *program = self->base.program;
    const pm_code_specifiers specifiers = pm_code_read_specifiers(program, &tokens);
    pm_code_variable_id variable = PM_CODE_ELSEWHERE;
    while (!pm_code_is_over(tokens) && !specifiers.is_extern && !specifiers.is_typedef) {
        const pm_code_declarator declarator = pm_code_read_declarator(&tokens);
        if (declarator.name == NULL) {
            continue;
        }
        variable =
            add_local(self, declarator.name,
                      pm_code_declare(program, &specifiers, &declarator,
                                      specifiers.is_static ? PM_CODE_PRIVATE : PM_CODE_LOCAL));
        if (variable == PM_CODE_ELSEWHERE) {
            continue;
        }
        /* Of constructors, only a string's is taken to copy its argument. */
        pm_code_cursor initialiser = declarator.initialiser;
        const bool copies_text =
            pm_code_is(initialiser, 0, "yytext") && pm_code_is(initialiser, 1, "");
        if (pm_code_is_over(initialiser) || (declarator.has_parentheses && !copies_text)) {
            pm_code_emit_push(&self->base, (pm_code_value){0});
        } else {
            expression(self, initialiser);
        }
        if (declarator.is_reference) {
            program->variables.items[variable].is_reference = true;
            pm_code_emit(&self->base, PM_CODE_POINT, 0);
        }
        pm_code_emit(&self->base, PM_CODE_SET, variable);
        pm_code_emit(&self->base, PM_CODE_POP, 0);
    }
    return variable;
}

static void simple_statement(function_compiler *self, pm_code_cursor tokens) {
    if (pm_code_starts_declaration(tokens)) {
        declaration(self, tokens);
    } else if (!pm_code_is_over(tokens) && !pm_code_is(tokens, 0, "using")) {
        expression(self, tokens);
        pm_code_emit(&self->base, PM_CODE_POP, 0);
    }
}

/* Returns the jump that is taken if the condition fails. */
static pm_code_address test(function_compiler *self, pm_code_cursor tokens) {
    pm_code_cursor rest = tokens;
    pm_code_skip_until(&rest, "=");
    if (pm_code_is_over(tokens)) {
        pm_code_emit_push(&self->base, pm_code_number(1));
    } else if (!pm_code_is_over(rest) && pm_code_starts_declaration(tokens)) {
        pm_code_emit_push(&self->base, pm_code_place_of(declaration(self, tokens)));
    } else {
        expression(self, tokens);
    }
    return pm_code_emit(&self->base, PM_CODE_JUMP_UNLESS, 0);
}

static pm_code_cursor take_until_semicolon(pm_code_cursor *cursor) {
    const pm_code_cursor tokens = pm_code_skip_until(cursor, ";");
    pm_code_take(cursor);
    return tokens;
}

static void statement(function_compiler *self);

static void block(function_compiler *self, pm_code_cursor tokens) {
    const pm_code_cursor behind = self->base.cursor;
    const uint32_t scope = self->base.program->scope.count;
    for (self->base.cursor = tokens; !pm_code_is_over(self->base.cursor);) {
        statement(self);
    }
    self->base.cursor = behind;
    self->base.program->scope.count = scope;
}

/* A chain of `else if` does not nest. */
static void if_statement(function_compiler *self) {
    pm_code_cursor *cursor = &self->base.cursor;
    pm_index_list exits = {0};
    for (bool goes_on = true; goes_on;) {
        const pm_code_address otherwise = test(self, pm_code_skip_group(cursor));
        statement(self);
        const bool has_else = pm_code_accept(cursor, "else");
        if (has_else) {
            PM_PUSH(self->base.program->pool, &exits, pm_code_emit(&self->base, PM_CODE_JUMP, 0));
        }
        pm_code_land(&self->base, otherwise);
        goes_on = has_else && pm_code_accept(cursor, "if");
        if (has_else && !goes_on) {
            statement(self);
        }
    }
    land_all(self, exits);
}

static void loop(function_compiler *self, const char *keyword) {
    pm_code_cursor *cursor = &self->base.cursor;
    pm_index_list *const outer[] = {self->breaks, self->continues};
    pm_index_list breaks = {0};
    pm_index_list continues = {0};
    const uint32_t scope = self->base.program->scope.count;
    pm_code_cursor head = *keyword == 'd' ? (pm_code_cursor){0} : pm_code_skip_group(cursor);
    pm_code_cursor rest = head;
    pm_code_skip_until(&rest, ";");
    const bool is_range = *keyword == 'f' && pm_code_is_over(rest);
    if (*keyword == 'f') {
        simple_statement(self,
                         is_range ? pm_code_skip_until(&head, ":") : take_until_semicolon(&head));
    }
    const pm_code_address start = here(self);
    if (is_range) {
        pm_code_emit_push(&self->base, (pm_code_value){0});
        PM_PUSH(self->base.program->pool, &breaks,
                pm_code_emit(&self->base, PM_CODE_JUMP_UNLESS, 0));
        head.at = head.end;
    } else if (*keyword != 'd') {
        PM_PUSH(self->base.program->pool, &breaks, test(self, take_until_semicolon(&head)));
    }
    self->breaks = &breaks;
    self->continues = &continues;
    statement(self);
    self->breaks = outer[0];
    self->continues = outer[1];
    land_all(self, continues);
    if (*keyword == 'd' && pm_code_accept(cursor, "while")) {
        PM_PUSH(self->base.program->pool, &breaks, test(self, pm_code_skip_group(cursor)));
        pm_code_accept(cursor, ";");
    }
    simple_statement(self, head);
    pm_code_emit(&self->base, PM_CODE_JUMP, start);
    land_all(self, breaks);
    self->base.program->scope.count = scope;
}

static void switch_statement(function_compiler *self) {
    pm_code_program *program = self->base.program;
    pm_index_list *const outer_breaks = self->breaks;
    const uint32_t outer_cases = self->cases;
    pm_index_list breaks = {0};
    expression(self, pm_code_skip_group(&self->base.cursor));
    self->breaks = &breaks;
    self->cases = program->switches.count;
    PM_PUSH(program->pool, &program->switches, (pm_code_cases){0});
    pm_code_emit(&self->base, PM_CODE_SWITCH, self->cases);
    statement(self);
    land_all(self, breaks);
    if (program->switches.items[self->cases].otherwise == 0) {
        program->switches.items[self->cases].otherwise = here(self);
    }
    self->breaks = outer_breaks;
    self->cases = outer_cases;
}

/* GNU C has ranges: `case 'a' ... 'z':`. */
static void case_label(function_compiler *self, pm_code_cursor tokens) {
    pm_code_program *program = self->base.program;
    pm_code_value value = pm_code_constant(program, pm_code_skip_until(&tokens, "..."));
    const pm_code_value last =
        pm_code_accept(&tokens, "...") ? pm_code_constant(program, tokens) : value;
    for (uint32_t count = 0; count <= UINT8_MAX; count++, value.number++) {
        PM_PUSH(program->pool, &program->switches.items[self->cases].list,
                (pm_code_case){value, here(self)});
        if (value.number >= last.number) {
            break;
        }
    }
}

static bool read_label(function_compiler *self) {
    pm_code_program *program = self->base.program;
    pm_code_cursor *cursor = &self->base.cursor;
    if (self->cases != NO_SWITCH && pm_code_accept(cursor, "case")) {
        case_label(self, pm_code_skip_until(cursor, ":"));
    } else if (pm_code_peek(*cursor, 0)->kind != PM_HOST_NAME || !pm_code_is(*cursor, 1, ":")) {
        return false;
    } else if (self->cases != NO_SWITCH && pm_code_accept(cursor, "default")) {
        program->switches.items[self->cases].otherwise = here(self);
    } else {
        PM_PUSH(program->pool, &self->labels,
                (label){pm_code_name_of(program, pm_code_take(cursor)->text), here(self)});
    }
    pm_code_take(cursor);
    return true;
}

/* A name, perhaps with arguments, that stands for a whole statement can only be a macro. It becomes
 * a call. */
static bool unknown_macro(function_compiler *self) {
    pm_code_cursor behind = self->base.cursor;
    const pm_code_token *name = pm_code_take(&behind);
    const bool has_arguments = pm_code_is(behind, 0, "(");
    if (has_arguments) {
        pm_code_skip_group(&behind);
    }
    const pm_code_token *next = pm_code_peek(behind, 0);
    const bool ends = pm_code_is_over(behind) || next->kind == PM_HOST_NAME || *next->text == '{' ||
                      (*next->text == ';' && !has_arguments);
    if (name->kind != PM_HOST_NAME || !ends ||
        pm_code_is_among(name->text, "throw delete new using") ||
        pm_code_look_up(self->base.program, name->text) != NULL ||
        pm_code_starts_declaration(self->base.cursor)) {
        return false;
    }
    if (has_arguments) {
        expression(self, (pm_code_cursor){name, behind.at});
    } else {
        pm_code_emit(&self->base, PM_CODE_CALL, pm_code_name_of(self->base.program, name->text));
    }
    pm_code_emit(&self->base, PM_CODE_POP, 0);
    pm_code_accept(&behind, ";");
    self->base.cursor = behind;
    return true;
}

static void jump(function_compiler *self, const char *keyword) {
    pm_code_program *program = self->base.program;
    const pm_code_cursor tokens = take_until_semicolon(&self->base.cursor);
    pm_index_list *waiting = *keyword == 'b' ? self->breaks : self->continues;
    if (*keyword == 'r') {
        if (pm_code_is_over(tokens)) {
            pm_code_emit_push(&self->base, (pm_code_value){0});
        } else {
            expression(self, tokens);
        }
        pm_code_emit(&self->base, PM_CODE_RETURN, 0);
    } else if (*keyword == 'g') {
        PM_PUSH(program->pool, &self->gotos,
                (label){pm_code_name_of(program, pm_code_peek(tokens, 0)->text),
                        pm_code_emit(&self->base, PM_CODE_UNREAD, 0)});
    } else if (waiting != NULL) {
        PM_PUSH(program->pool, waiting, pm_code_emit(&self->base, PM_CODE_JUMP, 0));
    } else {
        pm_code_emit(&self->base, PM_CODE_UNREAD, 0);
    }
}

static void statement(function_compiler *self) {
    pm_code_cursor *cursor = &self->base.cursor;
    while (read_label(self)) {
    }
    const char *word = pm_code_peek(*cursor, 0)->text;
    if (++self->base.depth > PM_MAX_GRAMMAR_NESTING) {
        pm_code_emit(&self->base, PM_CODE_UNREAD, 0);
        cursor->at = cursor->end;
    } else if (*word == '{') {
        block(self, pm_code_skip_group(cursor));
    } else if (pm_code_accept(cursor, "if")) {
        if_statement(self);
    } else if (pm_code_is_among(word, "for while do")) {
        loop(self, pm_code_take(cursor)->text);
    } else if (pm_code_accept(cursor, "switch")) {
        switch_statement(self);
    } else if (pm_code_is_among(word, "return goto break continue")) {
        jump(self, pm_code_take(cursor)->text);
    } else if (pm_code_accept(cursor, "try")) {
        statement(self);
        while (pm_code_accept(cursor, "catch")) {
            pm_code_skip_group(cursor);
            pm_code_emit(&self->base, PM_CODE_CALL, pm_code_name_of(self->base.program, "catch"));
            const pm_code_address uncaught = pm_code_emit(&self->base, PM_CODE_JUMP_UNLESS, 0);
            statement(self);
            pm_code_land(&self->base, uncaught);
        }
    } else if (!unknown_macro(self)) {
        simple_statement(self, take_until_semicolon(cursor));
    }
    self->base.depth--;
}

static pm_index_list read_parameters(function_compiler *self, pm_code_cursor list) {
    pm_code_program *program = self->base.program;
    pm_index_list parameters = {0};
    while (!pm_code_is_over(list)) {
        pm_code_cursor item = pm_code_skip_until(&list, ",");
        pm_code_take(&list);
        const pm_code_specifiers specifiers = pm_code_read_specifiers(program, &item);
        const pm_code_declarator declarator = pm_code_read_declarator(&item);
        const pm_code_variable parameter = {
            .name = declarator.name != NULL ? declarator.name : "",
            .storage = PM_CODE_LOCAL,
            .cast =
                declarator.is_pointer || declarator.is_array ? PM_CODE_AS_IT_IS : specifiers.cast,
            .is_reference = declarator.is_reference && !specifiers.is_const};
        PM_PUSH(program->pool, &parameters,
                add_local(self, parameter.name,
                          pm_code_place_of(pm_code_add_variable(program, parameter))));
    }
    return parameters;
}

void pm_code_compile(pm_code_program *program, pm_code_name_id function) {
    function_compiler self = {
        .base = {.program = program}, .function = function, .cases = NO_SWITCH};
    const pm_index_list parameters =
        read_parameters(&self, program->names.items[function].parameter_tokens);
    program->names.items[function].parameters = parameters;
    program->names.items[function].entry = here(&self);
    block(&self, program->names.items[function].body);
    pm_code_emit_push(&self.base, (pm_code_value){0});
    pm_code_emit(&self.base, PM_CODE_RETURN, 0);
    program->scope.count = 0;
    for (uint32_t i = 0; i < self.gotos.count; i++) {
        for (uint32_t l = 0; l < self.labels.count; l++) {
            if (self.labels.items[l].name == self.gotos.items[i].name) {
                program->code.items[self.gotos.items[i].address] = (pm_code_instruction){
                    .operation = PM_CODE_JUMP, .operand = self.labels.items[l].address};
            }
        }
    }
}
