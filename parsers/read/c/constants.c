#include "read/c/constants.h"

#include "runtime/common/utf8.h"
#include "support/limits.h"

enum {
    ELEMENT_SIZE = 8,
    LONGEST_TYPE = 24 /* tokens */
};

uint32_t pm_code_precedence_of(const char *text) {
    static const char *const levels[] = {"||",    "&&",        "|",     "^",   "&",
                                         "== !=", "< > <= >=", "<< >>", "+ -", "* / %"};
    for (uint32_t i = 0; !pm_host_is_name_byte(*text) && i < PM_COUNT_OF(levels); i++) {
        if (pm_code_is_among(text, levels[i])) {
            return i + 1;
        }
    }
    return 0;
}

static int64_t compare(uint32_t sign, int64_t left, int64_t right) {
    switch (sign) {
    case '<':
        return left < right;
    case '>':
        return left > right;
    case PM_CODE_OPERATOR('<', '='):
        return left <= right;
    case PM_CODE_OPERATOR('>', '='):
        return left >= right;
    case PM_CODE_OPERATOR('=', '='):
        return left == right;
    case PM_CODE_OPERATOR('!', '='):
        return left != right;
    case PM_CODE_OPERATOR('&', '&'):
        return left != 0 && right != 0;
    default:
        return left != 0 || right != 0;
    }
}

bool pm_code_apply(uint32_t sign, int64_t left, int64_t right, int64_t *result) {
    switch (sign) {
    case '+':
        return !__builtin_add_overflow(left, right, result);
    case '-':
        return !__builtin_sub_overflow(left, right, result);
    case '*':
        return !__builtin_mul_overflow(left, right, result);
    case '/':
    case '%':
        if (right == 0 || left == INT64_MIN) {
            return false;
        }
        *result = sign == '/' ? left / right : left % right;
        return true;
    case PM_CODE_OPERATOR('<', '<'):
        return right >= 0 && right < 63 &&
               !__builtin_mul_overflow(left, INT64_C(1) << right, result);
    case PM_CODE_OPERATOR('>', '>'):
        *result = left >> (right & 63);
        return right >= 0 && right < 64;
    case '&':
        *result = left & right;
        return true;
    case '|':
        *result = left | right;
        return true;
    case '^':
        *result = left ^ right;
        return true;
    default:
        *result = compare(sign, left, right);
        return true;
    }
}

int64_t pm_code_apply_unary(uint32_t sign, int64_t operand) {
    const int64_t negative = (int64_t)(0 - (uint64_t)operand);
    return sign == '!' ? operand == 0 : sign == '~' ? ~operand : sign == '-' ? negative : operand;
}

int64_t pm_code_apply_cast(pm_code_cast cast, int64_t operand) {
    return cast == PM_CODE_AS_CHAR       ? (char)operand
           : cast == PM_CODE_AS_UNSIGNED ? (uint32_t)operand
           : cast == PM_CODE_AS_BYTE     ? (unsigned char)operand
           : cast == PM_CODE_AS_BOOL     ? operand != 0
                                         : operand;
}

pm_code_cast pm_code_cast_of(pm_code_program *program, pm_code_cursor type) {
    pm_code_cast cast = PM_CODE_AS_IT_IS;
    bool is_unsigned = false;
    while (!pm_code_is_over(type)) {
        const char *word = pm_code_take(&type)->text;
        if (pm_code_is_among(word, "* < {")) {
            return PM_CODE_AS_IT_IS;
        }
        is_unsigned |= strcmp(word, "unsigned") == 0;
        cast = pm_code_is_among(word, "char int8_t")              ? PM_CODE_AS_CHAR
               : pm_code_is_among(word, "uint8_t u_char YY_CHAR") ? PM_CODE_AS_BYTE
               : pm_code_is_among(word, "bool _Bool")
                   ? PM_CODE_AS_BOOL
                   : PM_MAX(cast, pm_code_named(program, word)->cast);
    }
    if (is_unsigned) {
        return cast == PM_CODE_AS_CHAR ? PM_CODE_AS_BYTE : PM_CODE_AS_UNSIGNED;
    }
    return cast;
}

bool pm_code_read_cast(pm_code_program *program, pm_code_cursor *cursor, pm_code_cast *cast) {
    const pm_code_token *first = pm_code_peek(*cursor, 1);
    if (!pm_code_is(*cursor, 0, "(") || first->kind != PM_HOST_NAME) {
        return false;
    }
    size_t end = 2;
    bool is_one_name = true;
    for (; !pm_code_is(*cursor, end, ")"); end++) {
        const pm_code_token *token = pm_code_peek(*cursor, end);
        if (end > LONGEST_TYPE ||
            (token->kind != PM_HOST_NAME && !pm_code_is_among(token->text, "* & :: < >"))) {
            return false;
        }
        is_one_name &= token->kind == PM_HOST_NAME || *token->text == ':';
    }
    const char *last = pm_code_peek(*cursor, end - 1)->text;
    const pm_code_token *next = pm_code_peek(*cursor, end + 1);
    const pm_code_name name = *pm_code_named(program, last);
    const bool may_be_type =
        is_one_name && pm_code_look_up(program, last) == NULL && name.definition_count == 0;
    const bool precedes_operand = (next->kind != PM_HOST_OPERATOR && next->kind != PM_HOST_BLANK) ||
                                  pm_code_is_among(next->text, "( ~ !");
    if (!pm_code_is_among(first->text,
                          PM_CODE_TYPE_WORDS " " PM_CODE_TAG_WORDS " " PM_CODE_QUALIFIERS) &&
        !pm_code_is_among(last, "* &") &&
        !(may_be_type && (name.is_type || pm_ends_with(last, "_t") || precedes_operand))) {
        return false;
    }
    *cast = pm_code_cast_of(program, pm_code_skip_group(cursor));
    return true;
}

static pm_code_value read_size(pm_code_program *program, pm_code_cursor *cursor) {
    pm_code_cursor operand = *cursor;
    if (pm_code_is(*cursor, 0, "(")) {
        operand = pm_code_skip_group(cursor);
    } else {
        pm_code_accept(cursor, "*");
        do {
            pm_code_skip_group(cursor);
        } while (pm_code_is(*cursor, 0, "["));
        operand.end = cursor->at;
    }
    const bool is_pointer = !pm_code_is_over(operand) && *operand.end[-1].text == '*';
    bool is_element = false;
    while (pm_code_is_among(pm_code_peek(operand, 0)->text, "( * const struct")) {
        is_element |= *pm_code_take(&operand)->text == '*';
    }
    const pm_code_token *token = pm_code_take(&operand);
    if (token->kind == PM_HOST_STRING) {
        pm_text bytes = pm_text_new(program->pool);
        pm_code_add_literal_bytes(token->text, &bytes);
        return pm_code_number((int64_t)bytes.length + 1);
    }
    const pm_code_value *table = pm_code_look_up(program, token->text);
    if (table != NULL && table->kind == PM_CODE_ELEMENT) {
        const uint32_t count = program->nodes.items[table->id].children.count;
        is_element |= pm_code_is(operand, pm_code_is(operand, 0, ")"), "[");
        return pm_code_number((int64_t)(is_element ? 1 : count) * ELEMENT_SIZE);
    }
    return is_pointer || pm_code_named(program, token->text)->fields.count > 0
               ? pm_code_number(ELEMENT_SIZE)
               : pm_code_unknown(PM_CODE_ELSEWHERE, 1);
}

bool pm_code_read_literal(pm_code_program *program, pm_code_cursor *cursor, pm_code_value *value) {
    const pm_code_token *token = pm_code_peek(*cursor, 0);
    if (pm_code_accept(cursor, "sizeof")) {
        *value = read_size(program, cursor);
    } else if (token->kind == PM_HOST_NUMBER) {
        char *end = NULL;
        const unsigned long long number = strtoull(pm_code_take(cursor)->text, &end, 0);
        const bool is_integer = end[strspn(end, "uUlL")] == '\0' && number <= INT64_MAX;
        *value =
            is_integer ? pm_code_number((int64_t)number) : pm_code_unknown(PM_CODE_ELSEWHERE, 1);
    } else if (token->kind == PM_HOST_CHARACTER) {
        pm_text bytes = pm_text_new(program->pool);
        pm_code_add_literal_bytes(pm_code_take(cursor)->text, &bytes);
        uint32_t code_point = 0;
        const bool is_one = bytes.length > 0 &&
                            pm_utf8_decode(bytes.data, bytes.length, &code_point) == bytes.length;
        *value = bytes.length == 1 ? pm_code_number(*bytes.data)
                 : is_one          ? pm_code_number(code_point)
                                   : pm_code_unknown(PM_CODE_ELSEWHERE, 1);
    } else if (token->kind == PM_HOST_STRING) {
        pm_text bytes = pm_text_new(program->pool);
        while (pm_code_peek(*cursor, 0)->kind == PM_HOST_STRING) {
            pm_code_add_literal_bytes(pm_code_take(cursor)->text, &bytes);
        }
        *value =
            (pm_code_value){.kind = PM_CODE_STRING,
                            .id = pm_interner_add(&program->strings, bytes.data, bytes.length)};
    } else {
        return false;
    }
    return true;
}

typedef struct evaluator {
    pm_code_program *program;
    pm_code_cursor cursor;
    uint32_t depth;
} evaluator;

static pm_code_value conditional(evaluator *self);

static pm_code_value operand(evaluator *self) {
    pm_code_value value = {0};
    pm_code_cast cast = PM_CODE_AS_IT_IS;
    if (++self->depth > PM_MAX_GRAMMAR_NESTING) {
        self->cursor.at = self->cursor.end;
    } else if (pm_code_read_cast(self->program, &self->cursor, &cast)) {
        value = operand(self);
        value.number = pm_code_apply_cast(cast, value.number);
    } else if (pm_code_is_among(pm_code_peek(self->cursor, 0)->text, "! ~ - +")) {
        const uint32_t sign = pm_code_operator_of(pm_code_take(&self->cursor)->text);
        value = operand(self);
        value = sign == '!' && value.kind == PM_CODE_STRING ? pm_code_number(1) : value;
        value = value.kind == PM_CODE_NUMBER
                    ? pm_code_number(pm_code_apply_unary(sign, value.number))
                    : (pm_code_value){0};
    } else if (pm_code_accept(&self->cursor, "(")) {
        value = conditional(self);
        pm_code_accept(&self->cursor, ")");
    } else if (!pm_code_read_literal(self->program, &self->cursor, &value)) {
        const char *name = pm_code_take_qualified_name(&self->cursor);
        const pm_code_value *meaning = name != NULL ? pm_code_look_up(self->program, name) : NULL;
        if (meaning != NULL && !meaning->is_place) {
            value = *meaning;
        }
    }
    self->depth--;
    return value;
}

static pm_code_value binary(evaluator *self, uint32_t weakest) {
    pm_code_value left = operand(self);
    for (uint32_t level;
         (level = pm_code_precedence_of(pm_code_peek(self->cursor, 0)->text)) >= weakest;) {
        const uint32_t sign = pm_code_operator_of(pm_code_take(&self->cursor)->text);
        const pm_code_value right = binary(self, level + 1);
        int64_t result = 0;
        if (left.kind == PM_CODE_ELEMENT && right.kind == PM_CODE_NUMBER &&
            pm_code_precedence_of("+") == level &&
            pm_code_apply(sign, left.number, right.number, &result)) {
            left.number = result;
        } else {
            const bool is_known = left.kind == PM_CODE_NUMBER && right.kind == PM_CODE_NUMBER &&
                                  pm_code_apply(sign, left.number, right.number, &result);
            left = is_known ? pm_code_number(result) : (pm_code_value){0};
        }
    }
    return left;
}

static pm_code_value conditional(evaluator *self) {
    const pm_code_value test = binary(self, 1);
    if (self->depth > PM_MAX_GRAMMAR_NESTING || !pm_code_accept(&self->cursor, "?")) {
        return test;
    }
    self->depth++;
    const pm_code_value first = conditional(self);
    pm_code_accept(&self->cursor, ":");
    const pm_code_value second = conditional(self);
    self->depth--;
    return test.kind != PM_CODE_NUMBER ? (pm_code_value){0} : test.number != 0 ? first : second;
}

pm_code_value pm_code_constant(pm_code_program *program, pm_code_cursor cursor) {
    evaluator self = {program, cursor, 0};
    const pm_code_value value = conditional(&self);
    return pm_code_is_over(self.cursor) ? value : (pm_code_value){0};
}
