/* Numbers are exact, bounded on one side, or unknown. An unknown value remembers one origin, so
 * that the analysis can be refined there, and its likeliest number, which is 0 for what other files
 * own. */
#include "read/lex/values.h"

#include "read/c/constants.h"

#include <ctype.h>
#include <strings.h>

enum {
    LARGEST_OFFSET = 1 << 20
};

static bool is_pointer(pm_code_value value) {
    return value.kind >= PM_CODE_STRING && value.kind <= PM_CODE_TEXT_END;
}

static bool is_comparison(uint32_t sign) {
    return sign == '<' || sign == '>' || sign >> 8 == '=';
}

pm_code_value pm_lex_blurred(pm_code_value value) {
    if (value.kind == PM_CODE_UNKNOWN || value.kind == PM_CODE_NUMBER) {
        return pm_code_unknown(value.kind == PM_CODE_UNKNOWN ? value.id : PM_CODE_ELSEWHERE,
                               value.number);
    }
    if (value.kind > PM_CODE_LENGTH) {
        return pm_code_unknown(value.id, value.kind >= PM_CODE_OTHER ? 0
                                         : value.is_negative         ? -2
                                                                     : 2);
    }
    return pm_code_unknown(value.kind >= PM_CODE_TEXT ? PM_LEX_TEXT : PM_CODE_ELSEWHERE, 1);
}

/* ---- The matched text ---- */

/* Whether yytext is all and only what the rule's pattern matched. */
static bool is_intact(const pm_lex_run *run, const pm_lex_state *state) {
    return !run->is_of_input && !state->has_prefix && !state->passing.is_shortened;
}

static bool has_known_length(const pm_lex_run *run, const pm_lex_state *state) {
    return is_intact(run, state) &&
           (run->text.kind >= PM_LEX_EXACTLY || run->text.kind == PM_LEX_ONE_OF);
}

static int64_t known_length(const pm_lex_run *run) {
    return run->text.kind == PM_LEX_ONE_OF ? 1 : run->text.bytes.length;
}

static pm_code_value byte_of_text(const pm_lex_run *run, const pm_lex_state *state,
                                  pm_code_value place) {
    const pm_lex_text text = run->text;
    const bool is_first = place.kind == PM_CODE_TEXT && place.number == 0 && !state->has_prefix &&
                          !state->passing.is_overwritten;
    const bool is_last =
        place.kind == PM_CODE_TEXT_END && place.number == -1 && !state->passing.is_shortened;
    if (run->is_of_input || (!is_first && !is_last && !is_intact(run, state))) {
        return pm_code_unknown(PM_CODE_ELSEWHERE, 0);
    }
    const int64_t index = place.number + (place.kind == PM_CODE_TEXT_END ? text.bytes.length : 0);
    if (text.kind >= PM_LEX_EXACTLY && index >= 0 && index <= text.bytes.length) {
        const char byte = text.bytes.data[index];
        return text.kind == PM_LEX_IN_ANY_CASE && isalpha((unsigned char)byte)
                   ? pm_code_unknown(PM_LEX_TEXT, byte)
                   : pm_code_number(byte);
    }
    if ((is_first && text.kind == PM_LEX_STARTS_WITH) ||
        (is_last && text.kind == PM_LEX_ENDS_WITH)) {
        return pm_code_number(*text.bytes.data);
    }
    return pm_code_unknown(is_first  ? PM_LEX_FIRST_BYTE
                           : is_last ? PM_LEX_LAST_BYTE
                                     : PM_LEX_TEXT,
                           0);
}

const char *pm_lex_string(const pm_lex_run *run, const pm_lex_state *state, pm_code_value value) {
    pm_bytes bytes = run->text.bytes;
    if (value.kind == PM_CODE_STRING) {
        const pm_interned *string = &run->interpreter->program->strings.keys.items[value.id];
        bytes = (pm_bytes){string->bytes, (uint32_t)string->size};
    } else if (value.kind != PM_CODE_TEXT || run->text.kind != PM_LEX_EXACTLY ||
               !is_intact(run, state)) {
        return NULL;
    }
    return value.number >= 0 && value.number <= bytes.length ? bytes.data + value.number : NULL;
}

static int64_t order_of(const char *left, const char *right, bool ignores_case) {
    const int order = ignores_case ? strcasecmp(left, right) : strcmp(left, right);
    return (order > 0) - (order < 0);
}

/* `value` is not known. If it is not yytext either, it is likeliest a copy in one case. */
static pm_code_value compare_with(pm_lex_run *run, const pm_lex_state *state, pm_code_value value,
                                  const char *string, bool ignores_case, int64_t direction) {
    const bool is_text = value.kind == PM_CODE_TEXT && value.number == 0 && is_intact(run, state);
    const size_t length = strlen(string);
    pm_code_value result = pm_lex_blurred(value);
    result.number = direction;
    if (run->is_of_input || (value.kind == PM_CODE_TEXT && value.number != 0) ||
        length > PM_LONGEST_MATCHED_TEXT || state->has_prefix) {
        return result;
    }
    if (run->text.kind >= PM_LEX_EXACTLY) {
        result.number =
            direction * order_of(run->text.bytes.data, string, ignores_case || !is_text);
        if (is_text && ignores_case) {
            return pm_code_number(result.number);
        }
    }
    if (run->text.kind != PM_LEX_EXACTLY && (is_text || run->text.kind != PM_LEX_IN_ANY_CASE)) {
        PM_PUSH(run->pool, &run->compared,
                (pm_lex_text){ignores_case || !is_text ? PM_LEX_IN_ANY_CASE : PM_LEX_EXACTLY,
                              {string, (uint32_t)length}});
    }
    result.is_nonzero = is_text;
    result.number += is_text && result.number == 0;
    return result;
}

pm_code_value pm_lex_compare_strings(pm_lex_run *run, const pm_lex_state *state, pm_code_value left,
                                     pm_code_value right, bool ignores_case) {
    const char *first = pm_lex_string(run, state, left);
    const char *second = pm_lex_string(run, state, right);
    run->comparison_count += left.kind == PM_CODE_STRING || right.kind == PM_CODE_STRING;
    if (first != NULL && second != NULL) {
        return pm_code_number(order_of(first, second, ignores_case));
    }
    if (left.kind == PM_CODE_STRING && first != NULL) {
        return compare_with(run, state, right, first, ignores_case, -1);
    }
    if (right.kind == PM_CODE_STRING && second != NULL) {
        return compare_with(run, state, left, second, ignores_case, 1);
    }
    return pm_code_unknown(pm_lex_blurred(left.kind == PM_CODE_TEXT ? right : left).id, 1);
}

/* ---- Places ---- */

/* The index of the node that the value points to, or UINT32_MAX. */
static uint32_t node_at(const pm_code_program *program, pm_code_value element) {
    const pm_code_node *parent = &program->nodes.items[element.id];
    return !parent->is_written && element.number >= 0 && element.number < parent->children.count
               ? parent->children.items[element.number]
               : UINT32_MAX;
}

static pm_code_value load_element(const pm_code_program *program, pm_code_value place) {
    const pm_code_node *parent = &program->nodes.items[place.id];
    const uint32_t index = node_at(program, place);
    if (index == UINT32_MAX) {
        return parent->is_struct && !parent->is_written ? pm_code_number(0) : (pm_code_value){0};
    }
    const pm_code_node *node = &program->nodes.items[index];
    return node->children.count == 0 ? node->value
           : node->is_struct         ? (pm_code_value){0}
                                     : (pm_code_value){.kind = PM_CODE_ELEMENT, .id = index};
}

pm_code_value pm_lex_load(pm_lex_run *run, const pm_lex_state *state, pm_code_value value) {
    if (!value.is_place) {
        return value.kind == PM_CODE_LENGTH && has_known_length(run, state)
                   ? pm_code_number(known_length(run) + value.number)
                   : value;
    }
    value.is_place = false;
    if (value.kind == PM_CODE_VARIABLE) {
        const pm_code_value *bound = pm_lex_bound(state, value.id);
        const pm_code_value initial = run->interpreter->program->variables.items[value.id].initial;
        return bound != NULL
                   ? *bound
                   : pm_code_unknown(value.id, initial.kind == PM_CODE_NUMBER ? initial.number : 0);
    }
    if (value.kind == PM_CODE_ELEMENT) {
        return load_element(run->interpreter->program, value);
    }
    if (value.kind == PM_CODE_TEXT || value.kind == PM_CODE_TEXT_END) {
        return byte_of_text(run, state, value);
    }
    const char *string = pm_lex_string(run, state, value);
    return string != NULL ? pm_code_number(*string) : pm_code_unknown(pm_lex_blurred(value).id, 0);
}

bool pm_lex_fill_fields(pm_lex_run *run, pm_lex_state *state, pm_code_variable_id whole,
                        pm_code_value value) {
    const pm_lex_interpreter *interpreter = run->interpreter;
    bool has_fields = false;
    for (uint32_t i = 0; whole != PM_CODE_ELSEWHERE && i < interpreter->fields.count; i++) {
        const pm_code_variable_id field = interpreter->fields.items[i];
        if (memcmp(interpreter->field_keys.keys.items[i].bytes, &whole, sizeof whole) == 0 &&
            interpreter->program->variables.items[field].storage != PM_CODE_FOREIGN) {
            has_fields = true;
            if (!pm_lex_fill_fields(run, state, field, value)) {
                pm_lex_store(run, state, pm_code_place_of(field), value);
            }
        }
    }
    return has_fields;
}

pm_code_value pm_lex_store(pm_lex_run *run, pm_lex_state *state, pm_code_value place,
                           pm_code_value value) {
    pm_lex_interpreter *interpreter = run->interpreter;
    if (place.kind == PM_CODE_VARIABLE && place.is_place) {
        const pm_code_variable *variable = &interpreter->program->variables.items[place.id];
        /* An unsigned counter that passes below 0 comes back as if it were signed. */
        value = variable->cast != PM_CODE_AS_UNSIGNED ? pm_lex_cast(variable->cast, value) : value;
        value.id = value.kind == PM_CODE_NUMBER ? PM_CODE_PLAIN : value.id;
        if (variable->storage != PM_CODE_NOWHERE) {
            pm_lex_usage_of(interpreter, place.id)->is_stored = true;
            pm_lex_bind(state, place.id, value);
            pm_lex_fill_fields(run, state, place.id, pm_code_unknown(PM_CODE_ELSEWHERE, 0));
        }
    } else if (place.kind == PM_CODE_ELEMENT) {
        interpreter->is_outdated |= !interpreter->program->nodes.items[place.id].is_written;
        interpreter->program->nodes.items[place.id].is_written = true;
    } else if ((place.kind >= PM_CODE_TEXT && place.kind <= PM_CODE_LENGTH) ||
               (place.kind == PM_CODE_UNKNOWN && place.id == PM_LEX_TEXT)) {
        state->passing.is_shortened = true;
        state->passing.is_overwritten |= place.kind == PM_CODE_TEXT && place.number == 0;
    }
    return value;
}

/* A field is a variable of its own for each variable that it is reached from. */
static pm_code_variable_id field_variable(pm_lex_interpreter *self, pm_code_value whole,
                                          pm_code_name_id name) {
    const bool is_direct = whole.kind == PM_CODE_VARIABLE;
    const uint32_t key[] = {is_direct ? whole.id : pm_lex_blurred(whole).id, name};
    const uint32_t index = pm_interner_add(&self->field_keys, key, sizeof key);
    if (index == self->fields.count) {
        pm_code_program *program = self->program;
        pm_code_variable field = program->variables.items[key[0]];
        const bool is_deep = strchr(field.name, '.') != strrchr(field.name, '.');
        if (is_deep) {
            PM_PUSH(program->pool, &self->fields,
                    PM_CODE_ELSEWHERE); /* or a list would have no end */
            return PM_CODE_ELSEWHERE;
        }
        field.name = pm_format(program->pool, "%s.%s", field.name, program->names.items[name].text);
        field.cast = PM_CODE_AS_IT_IS;
        field.is_reference = false;
        if (field.storage != PM_CODE_NOWHERE &&
            (!is_direct || field.initial.kind != PM_CODE_NUMBER)) {
            field.storage = PM_CODE_FOREIGN;
        }
        field.initial = pm_code_number(0);
        PM_PUSH(program->pool, &self->fields, pm_code_add_variable(program, field));
    }
    return self->fields.items[index];
}

pm_code_value pm_lex_field(pm_lex_run *run, const pm_lex_state *state, pm_code_value whole,
                           pm_code_name_id name) {
    const pm_code_program *program = run->interpreter->program;
    if (whole.kind == PM_CODE_VARIABLE && pm_lex_bound(state, whole.id) != NULL) {
        whole = pm_lex_blurred(*pm_lex_bound(state, whole.id));
    }
    if (whole.kind != PM_CODE_ELEMENT) {
        return pm_code_place_of(field_variable(run->interpreter, whole, name));
    }
    const uint32_t node = node_at(program, whole);
    if (node != UINT32_MAX && program->nodes.items[node].is_struct) {
        const pm_index_list fields = program->names.items[program->nodes.items[node].type].fields;
        for (uint32_t i = 0; i < fields.count; i++) {
            if (fields.items[i] == name) {
                return (pm_code_value){
                    .kind = PM_CODE_ELEMENT, .is_place = true, .id = node, .number = i};
            }
        }
    }
    return pm_code_place_of(PM_CODE_ELSEWHERE);
}

/* ---- Arithmetic ---- */

pm_code_value pm_lex_cast(pm_code_cast cast, pm_code_value value) {
    if (cast == PM_CODE_AS_IT_IS || (cast == PM_CODE_AS_UNSIGNED && value.kind != PM_CODE_NUMBER)) {
        return value;
    }
    if (value.kind != PM_CODE_NUMBER) {
        value = pm_lex_blurred(value);
    }
    value.number = pm_code_apply_cast(cast, value.number);
    return value;
}

typedef struct interval {
    int64_t least;
    int64_t most;
} interval;

static interval bounds_of(const pm_lex_run *run, pm_code_value value) {
    switch (value.kind) {
    case PM_CODE_NUMBER:
        return (interval){value.number, value.number};
    case PM_CODE_LENGTH:
        return (interval){value.number + !run->may_be_empty, INT64_MAX};
    case PM_CODE_AT_LEAST:
        return (interval){value.number, INT64_MAX};
    case PM_CODE_DEEP:
        return value.is_negative ? (interval){INT64_MIN, value.number - 2}
                                 : (interval){value.number + 2, INT64_MAX};
    default:
        return (interval){INT64_MIN, INT64_MAX};
    }
}

/* Of two origins, the one at which the analysis can be refined. */
static pm_code_variable_id better_origin(pm_lex_run *run, pm_code_variable_id left,
                                         pm_code_variable_id right) {
    const pm_code_variable_id origins[] = {left, right};
    int ranks[2];
    for (size_t i = 0; i < PM_COUNT_OF(origins); i++) {
        ranks[i] = pm_lex_can_refine(run->interpreter, origins[i]) ? 3
                   : origins[i] > PM_LEX_LAST_BYTE                 ? 2
                                                   : origins[i] != PM_CODE_ELSEWHERE;
    }
    return ranks[0] >= ranks[1] ? left : right;
}

/* A sum keeps the likeliest number that it had, or a loop would have endless states. */
static pm_code_value unknown_result(pm_lex_run *run, uint32_t sign, pm_code_value left,
                                    pm_code_value right) {
    const pm_code_value first = pm_lex_blurred(left);
    const pm_code_value second = pm_lex_blurred(right);
    int64_t likeliest = left.kind == PM_CODE_NUMBER ? second.number : first.number;
    if (is_comparison(sign) || sign == '&') {
        pm_code_apply(sign, first.number, second.number, &likeliest);
        /* Nothing speaks for a test between two unknown numbers, such as errno and ERANGE. */
        if (left.kind == PM_CODE_UNKNOWN && right.kind == PM_CODE_UNKNOWN &&
            first.number == second.number) {
            likeliest = 0;
        }
    }
    return pm_code_unknown(better_origin(run, first.id, second.id), likeliest);
}

static bool is_zero(pm_code_value value) {
    return value.kind == PM_CODE_NUMBER && value.number == 0;
}

static pm_code_value compare(pm_lex_run *run, uint32_t sign, pm_code_value left,
                             pm_code_value right) {
    const bool tests_equality =
        sign == PM_CODE_OPERATOR('=', '=') || sign == PM_CODE_OPERATOR('!', '=');
    if (tests_equality && left.kind == PM_CODE_NUMBER && right.kind == PM_CODE_OTHER) {
        return compare(run, sign, right, left);
    }
    if (tests_equality && left.kind == PM_CODE_OTHER && right.kind == PM_CODE_NUMBER) {
        pm_lex_add_landmark(run->interpreter, left.id, right.number);
        return pm_code_number((sign & UINT8_MAX) == '!');
    }
    if (left.kind == PM_CODE_UNKNOWN && right.kind == PM_CODE_NUMBER && right.id == PM_CODE_TOKEN &&
        run->expected_token.number == 0) {
        run->expected_token = pm_code_unknown(left.id, right.number);
    }
    const interval first = bounds_of(run, left);
    const interval second = bounds_of(run, right);
    int64_t lowest = 0;
    int64_t highest = 0;
    pm_code_apply(sign, first.least, second.most, &lowest);
    pm_code_apply(sign, first.most, second.least, &highest);
    const bool differ = first.most < second.least || second.most < first.least ||
                        (is_zero(right) && (left.is_nonzero || is_pointer(left))) ||
                        (is_zero(left) && (right.is_nonzero || is_pointer(right)));
    if (tests_equality ? differ : lowest == highest) {
        return pm_code_number(tests_equality ? (sign & UINT8_MAX) == '!' : lowest);
    }
    return unknown_result(run, sign, left, right);
}

pm_code_value pm_lex_truth(pm_lex_run *run, pm_code_value value) {
    return value.kind == PM_CODE_NUMBER
               ? pm_code_number(value.number != 0)
               : compare(run, PM_CODE_OPERATOR('!', '='), value, pm_code_number(0));
}

static pm_code_value add(pm_lex_run *run, uint32_t sign, pm_code_value left, pm_code_value right) {
    if (sign == '+' && (left.kind == PM_CODE_NUMBER ||
                        (left.kind == PM_CODE_LENGTH && right.kind == PM_CODE_TEXT))) {
        const pm_code_value other = left;
        left = right;
        right = other;
    }
    const bool has_offset =
        left.kind != PM_CODE_UNKNOWN && left.kind != PM_CODE_VARIABLE && left.kind < PM_CODE_OTHER;
    const bool finds_end = sign == '+' && left.kind == PM_CODE_TEXT && right.kind == PM_CODE_LENGTH;
    int64_t sum = 0;
    if (has_offset && (right.kind == PM_CODE_NUMBER || finds_end) &&
        pm_code_apply(sign, left.number, right.number, &sum) && sum < LARGEST_OFFSET &&
        sum > -LARGEST_OFFSET) {
        left.number = sum;
        left.kind = finds_end ? PM_CODE_TEXT_END : left.kind;
        return left;
    }
    const int64_t least[] = {bounds_of(run, left).least, bounds_of(run, right).least};
    if (sign == '+' && least[0] >= 0 && least[1] >= 0) {
        return (pm_code_value){
            .kind = PM_CODE_AT_LEAST, .id = PM_LEX_TEXT, .number = least[0] > 0 || least[1] > 0};
    }
    return unknown_result(run, sign, left, right);
}

pm_code_value pm_lex_binary(pm_lex_run *run, const pm_lex_state *state, uint32_t sign,
                            pm_code_value left, pm_code_value right) {
    const bool are_numbers = left.kind == PM_CODE_NUMBER && right.kind == PM_CODE_NUMBER;
    const bool share_base = left.kind == right.kind && left.id == right.id && is_pointer(left) &&
                            (sign == '-' || is_comparison(sign));
    int64_t result = 0;
    if (are_numbers || share_base) {
        return pm_code_apply(sign, left.number, right.number, &result) ? pm_code_number(result)
                                                                       : (pm_code_value){0};
    }
    if (!is_comparison(sign)) {
        return sign == '+' || sign == '-' ? add(run, sign, left, right)
                                          : unknown_result(run, sign, left, right);
    }
    /* Only a C++ string is worth comparing with a literal. */
    if ((left.kind == PM_CODE_STRING && !is_zero(right)) ||
        (right.kind == PM_CODE_STRING && !is_zero(left))) {
        return pm_lex_binary(run, state, sign,
                             pm_lex_compare_strings(run, state, left, right, false),
                             pm_code_number(0));
    }
    return compare(run, sign, left, right);
}
