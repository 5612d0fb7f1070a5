/* Expressions of C and the common ones of C++, by precedence climbing. */
#include "read/c/compiler.h"

#include "read/c/constants.h"
#include "support/limits.h"

pm_code_address pm_code_emit(pm_code_compiler *self, pm_code_operation operation,
                             uint32_t operand) {
    PM_PUSH(self->program->pool, &self->program->code,
            (pm_code_instruction){.operation = operation, .operand = operand});
    return self->program->code.count - 1;
}

static void emit_with(pm_code_compiler *self, pm_code_operation operation, uint32_t operand,
                      pm_code_value value) {
    PM_PUSH(self->program->pool, &self->program->code,
            (pm_code_instruction){operation, operand, value});
}

void pm_code_emit_push(pm_code_compiler *self, pm_code_value value) {
    emit_with(self, PM_CODE_PUSH, 0, value);
}

void pm_code_land(pm_code_compiler *self, pm_code_address jump) {
    self->program->code.items[jump].operand = self->program->code.count;
}

static void fail(pm_code_compiler *self) {
    self->has_failed = true;
    self->cursor.at = self->cursor.end;
}

static void expect(pm_code_compiler *self, const char *text) {
    if (!pm_code_accept(&self->cursor, text)) {
        fail(self);
    }
}

static void assignment(pm_code_compiler *self);
static void unary(pm_code_compiler *self);

/* An argument that is no expression, such as a macro's type, is unknown. */
static void call(pm_code_compiler *self, const char *name) {
    pm_code_cursor arguments = pm_code_skip_group(&self->cursor);
    int64_t count = 0;
    for (; !pm_code_is_over(arguments); count++) {
        const pm_code_address start = self->program->code.count;
        pm_code_compiler inner = {self->program, arguments, self->depth, false};
        assignment(&inner);
        if (inner.has_failed ||
            !(pm_code_is_over(inner.cursor) || pm_code_is(inner.cursor, 0, ","))) {
            self->program->code.count = start;
            pm_code_emit_push(self, (pm_code_value){0});
            pm_code_skip_until(&arguments, ",");
        } else {
            arguments = inner.cursor;
        }
        pm_code_take(&arguments);
    }
    emit_with(self, PM_CODE_CALL, pm_code_name_of(self->program, name), pm_code_number(count));
}

/* A name that is not declared is another file's variable or constant. */
static void variable(pm_code_compiler *self, const char *name) {
    pm_code_program *program = self->program;
    if (pm_code_look_up(program, name) == NULL) {
        const pm_code_variable foreign = {name, PM_CODE_FOREIGN, .initial = pm_code_number(0)};
        pm_code_define(program, name, pm_code_place_of(pm_code_add_variable(program, foreign)));
    }
    const pm_code_value meaning = *pm_code_look_up(program, name);
    pm_code_emit_push(self, meaning);
    if (meaning.kind == PM_CODE_VARIABLE && program->variables.items[meaning.id].is_reference) {
        pm_code_emit(self, PM_CODE_FOLLOW, 0);
    }
}

/* An assertion is taken to hold, unless it is written never to, as `assert(!"message")` is. */
static void assertion(pm_code_compiler *self) {
    pm_code_cursor condition = pm_code_skip_group(&self->cursor);
    const pm_code_value first =
        pm_code_constant(self->program, pm_code_skip_until(&condition, "&&"));
    if (first.kind == PM_CODE_NUMBER && first.number == 0) {
        pm_code_emit(self, PM_CODE_CALL, pm_code_name_of(self->program, "abort"));
    } else {
        pm_code_emit_push(self, pm_code_number(0));
    }
}

static void named(pm_code_compiler *self, const char *name) {
    pm_code_cursor behind = self->cursor;
    const bool is_template = pm_code_look_up(self->program, name) == NULL &&
                             pm_code_skip_template_arguments(&behind) &&
                             pm_code_is_among(pm_code_peek(behind, 0)->text, "( { ::");
    const pm_code_cursor type = {self->cursor.at + (is_template ? 1 : -1), behind.at - is_template};
    if (is_template) {
        self->cursor = behind;
        name = pm_code_is(behind, 0, "::") ? pm_code_take_qualified_name(&self->cursor) : name;
    }
    if (name == NULL) {
        fail(self);
    } else if (pm_code_is_among(name,
                                "static_cast reinterpret_cast const_cast " PM_CODE_TYPE_WORDS)) {
        expect(self, "(");
        pm_code_compile_expression(self);
        expect(self, ")");
        pm_code_emit(self, PM_CODE_CAST,
                     self->has_failed ? 0 : pm_code_cast_of(self->program, type));
    } else if (strcmp(name, "assert") == 0 && pm_code_is(self->cursor, 0, "(")) {
        assertion(self);
    } else if (pm_code_is(self->cursor, 0, "(") || pm_code_is(self->cursor, 0, "{")) {
        call(self, name);
    } else {
        variable(self, name);
    }
}

static void primary(pm_code_compiler *self) {
    pm_code_cursor *cursor = &self->cursor;
    pm_code_value value;
    if (pm_code_is(*cursor, 0, "this") && pm_code_is(*cursor, 1, "->")) {
        cursor->at += 2;
    }
    if (pm_code_read_literal(self->program, cursor, &value)) {
        pm_code_emit_push(self, value);
    } else if (pm_code_accept(cursor, "(")) {
        pm_code_compile_expression(self);
        expect(self, ")");
    } else if (pm_code_is(*cursor, 0, "{")) {
        call(self, "{}");
    } else if (pm_code_accept(cursor, "new")) {
        while (pm_code_take_qualified_name(cursor) != NULL ||
               pm_code_skip_template_arguments(cursor) || pm_code_accept(cursor, "*")) {
        }
        if (pm_code_is_among(pm_code_peek(*cursor, 0)->text, "( [ {")) {
            call(self, "new");
        } else {
            pm_code_emit(self, PM_CODE_CALL, pm_code_name_of(self->program, "new"));
        }
    } else {
        const char *name = pm_code_take_qualified_name(cursor);
        if (name == NULL || pm_code_is_among(name, "return if else goto break continue")) {
            fail(self);
        } else {
            named(self, name);
        }
    }
}

/* A method is a function that is not defined, whatever its name. */
static void member(pm_code_compiler *self, bool follows_pointer) {
    const char *name = pm_code_take_qualified_name(&self->cursor);
    pm_code_cursor behind = self->cursor;
    pm_code_skip_template_arguments(&behind);
    if (name == NULL) {
        fail(self);
    } else if (pm_code_is(behind, 0, "(")) {
        self->cursor = behind;
        if (strcmp(name, "c_str") == 0) {
            pm_code_skip_group(&self->cursor);
            return;
        }
        pm_code_emit(self, PM_CODE_POINT, 0);
        call(self, pm_format(self->program->pool, ".%s", name));
        self->program->code.items[self->program->code.count - 1].value.number++;
    } else {
        if (follows_pointer) {
            pm_code_emit(self, PM_CODE_FOLLOW, 0);
        }
        pm_code_emit(self, PM_CODE_FIELD, pm_code_name_of(self->program, name));
    }
}

static void postfix(pm_code_compiler *self) {
    primary(self);
    for (pm_code_cursor *cursor = &self->cursor;;) {
        if (pm_code_accept(cursor, "[")) {
            pm_code_emit(self, PM_CODE_LOAD, 0);
            pm_code_compile_expression(self);
            expect(self, "]");
            pm_code_emit(self, PM_CODE_BINARY, '+');
            pm_code_emit(self, PM_CODE_FOLLOW, 0);
        } else if (pm_code_is(*cursor, 0, "(")) {
            pm_code_emit(self, PM_CODE_POP, 0);
            call(self, "(*function)");
        } else if (pm_code_is(*cursor, 0, ".") || pm_code_is(*cursor, 0, "->")) {
            member(self, *pm_code_take(cursor)->text == '-');
        } else if (pm_code_is(*cursor, 0, "++") || pm_code_is(*cursor, 0, "--")) {
            emit_with(self, PM_CODE_STEP, true,
                      pm_code_number(*pm_code_take(cursor)->text == '+' ? 1 : -1));
        } else {
            return;
        }
    }
}

static void prefixed(pm_code_compiler *self, const char *sign) {
    unary(self);
    if (pm_code_is_among(sign, "++ --")) {
        emit_with(self, PM_CODE_STEP, false, pm_code_number(*sign == '+' ? 1 : -1));
    } else if (pm_code_is_among(sign, "* &")) {
        pm_code_emit(self, *sign == '*' ? PM_CODE_FOLLOW : PM_CODE_POINT, 0);
    } else {
        pm_code_emit(self, PM_CODE_UNARY, pm_code_operator_of(sign));
    }
}

static void unary(pm_code_compiler *self) {
    pm_code_cast cast = PM_CODE_AS_IT_IS;
    if (++self->depth > PM_MAX_GRAMMAR_NESTING) {
        fail(self);
    } else if (pm_code_read_cast(self->program, &self->cursor, &cast)) {
        unary(self);
        pm_code_emit(self, PM_CODE_CAST, cast);
    } else if (pm_code_is_among(pm_code_peek(self->cursor, 0)->text, "! ~ - + * & ++ --")) {
        prefixed(self, pm_code_take(&self->cursor)->text);
    } else if (pm_code_accept(&self->cursor, "throw")) {
        self->cursor.at = self->cursor.end;
        pm_code_emit(self, PM_CODE_CALL, pm_code_name_of(self->program, "throw"));
    } else if (pm_code_accept(&self->cursor, "delete")) {
        self->cursor.at = self->cursor.end;
        pm_code_emit_push(self, (pm_code_value){0});
    } else {
        postfix(self);
    }
    self->depth--;
}

static void binary(pm_code_compiler *self, uint32_t weakest);

static void short_circuit(pm_code_compiler *self, bool is_or, uint32_t level) {
    if (is_or) {
        pm_code_emit(self, PM_CODE_UNARY, '!');
    }
    const pm_code_address settled = pm_code_emit(self, PM_CODE_JUMP_UNLESS, 0);
    binary(self, level + 1);
    pm_code_emit(self, PM_CODE_CAST, PM_CODE_AS_BOOL);
    const pm_code_address done = pm_code_emit(self, PM_CODE_JUMP, 0);
    pm_code_land(self, settled);
    pm_code_emit_push(self, pm_code_number(is_or));
    pm_code_land(self, done);
}

static void binary(pm_code_compiler *self, uint32_t weakest) {
    unary(self);
    for (uint32_t level;
         (level = pm_code_precedence_of(pm_code_peek(self->cursor, 0)->text)) >= weakest;) {
        const char *sign = pm_code_take(&self->cursor)->text;
        if (pm_code_is_among(sign, "&& ||")) {
            short_circuit(self, *sign == '|', level);
        } else {
            pm_code_emit(self, PM_CODE_LOAD, 0);
            binary(self, level + 1);
            pm_code_emit(self, PM_CODE_BINARY, pm_code_operator_of(sign));
        }
    }
}

static void conditional(pm_code_compiler *self) {
    const pm_code_address otherwise = pm_code_emit(self, PM_CODE_JUMP_UNLESS, 0);
    pm_code_compile_expression(self);
    const pm_code_address done = pm_code_emit(self, PM_CODE_JUMP, 0);
    expect(self, ":");
    pm_code_land(self, otherwise);
    assignment(self);
    pm_code_land(self, done);
}

static void assignment(pm_code_compiler *self) {
    pm_code_program *program = self->program;
    const pm_code_address start = program->code.count;
    self->depth++;
    binary(self, 1);
    const char *sign = pm_code_peek(self->cursor, 0)->text;
    if (pm_code_accept(&self->cursor, "?")) {
        conditional(self);
    } else if (pm_code_accept(&self->cursor, "=")) {
        const pm_code_value target = program->code.items[start].value;
        const bool is_variable =
            program->code.count == start + 1 && target.kind == PM_CODE_VARIABLE;
        program->code.count -= is_variable;
        assignment(self);
        pm_code_emit(self, is_variable ? PM_CODE_SET : PM_CODE_ASSIGN, is_variable ? target.id : 0);
    } else if (pm_code_is_among(sign, "+= -= *= /= %= &= |= ^= <<= >>=")) {
        pm_code_take(&self->cursor);
        assignment(self);
        pm_code_emit(self, PM_CODE_ASSIGN, PM_CODE_OPERATOR(*sign, sign[1] == '=' ? 0 : sign[1]));
    }
    self->depth--;
}

void pm_code_compile_expression(pm_code_compiler *self) {
    assignment(self);
    while (pm_code_accept(&self->cursor, ",")) {
        pm_code_emit(self, PM_CODE_POP, 0);
        assignment(self);
    }
}
