#include "read/lex/c_library.h"

#include "read/lex/values.h"

#include <ctype.h>
#include <strings.h>

const char *pm_lex_name_of(const pm_lex_call *call) {
    return call->run->interpreter->program->names.items[call->name].text;
}

pm_code_value pm_lex_argument(const pm_lex_call *call, uint32_t index) {
    return index < call->count ? call->arguments[index] : (pm_code_value){0};
}

pm_code_value pm_lex_unknown_result(const pm_lex_call *call) {
    pm_code_program *program = call->run->interpreter->program;
    if (program->names.items[call->name].result == PM_CODE_ELSEWHERE) {
        const char *name = pm_lex_name_of(call);
        program->names.items[call->name].result = pm_code_add_variable(
            program,
            (pm_code_variable){.name = pm_format(program->pool, "%s()", name + (*name == '.'))});
    }
    return pm_code_unknown(program->names.items[call->name].result, 0);
}

static pm_code_value first_argument(const pm_lex_call *call) {
    return call->count > 0 ? call->arguments[0] : pm_lex_unknown_result(call);
}

static pm_code_value allocate(const pm_lex_call *call) {
    pm_code_value memory = pm_lex_unknown_result(call);
    memory.is_nonzero = true;
    memory.number = 1;
    return memory;
}

static pm_code_value string_length(const pm_lex_call *call) {
    const pm_code_value start = pm_lex_argument(call, 0);
    const char *string = pm_lex_string(call->run, call->state, start);
    if (string != NULL) {
        return pm_code_number((int64_t)strlen(string));
    }
    if (start.kind == PM_CODE_TEXT && !call->state->passing.is_shortened &&
        !call->run->is_of_input) {
        return pm_lex_load(call->run, call->state,
                           (pm_code_value){.kind = PM_CODE_LENGTH, .number = -start.number});
    }
    return pm_code_unknown(pm_lex_blurred(start).id, 1);
}

static pm_code_value compare(const pm_lex_call *call) {
    const char *name = pm_lex_name_of(call);
    const bool ignores_case = strstr(name, "case") != NULL || strstr(name, "icmp") != NULL;
    const pm_code_value sides[] = {pm_lex_argument(call, 0), pm_lex_argument(call, 1)};
    const char *left = pm_lex_string(call->run, call->state, sides[0]);
    const char *right = pm_lex_string(call->run, call->state, sides[1]);
    const pm_code_value limit = pm_lex_argument(call, 2);
    if (call->state->passing.is_handed_out &&
        (sides[0].kind == PM_CODE_TEXT || sides[1].kind == PM_CODE_TEXT)) {
        pm_lex_assume(
            call->run, "%s() is taken to leave the text as it is",
            call->run->interpreter->program->names.items[call->state->passing.unknown_call].text);
    }
    if (call->count > 2 && limit.kind == PM_CODE_NUMBER && left != NULL && right != NULL) {
        const int order = (ignores_case ? strncasecmp : strncmp)(left, right, (size_t)limit.number);
        return pm_code_number((order > 0) - (order < 0));
    }
    const char *known = left != NULL ? left : right;
    const pm_code_value whole =
        pm_lex_compare_strings(call->run, call->state, sides[0], sides[1], ignores_case);
    const bool is_whole = call->count < 3 || (limit.kind == PM_CODE_NUMBER && known != NULL &&
                                              limit.number > (int64_t)strlen(known));
    return is_whole || (whole.kind == PM_CODE_NUMBER && whole.number == 0)
               ? whole
               : pm_code_unknown(PM_LEX_TEXT, whole.number);
}

static pm_code_value search(const pm_lex_call *call) {
    pm_code_value start = pm_lex_argument(call, 0);
    const pm_code_value wanted = pm_lex_argument(call, 1);
    const char *string = pm_lex_string(call->run, call->state, start);
    const char *part = pm_lex_string(call->run, call->state, wanted);
    const char *name = pm_lex_name_of(call);
    if (string == NULL || (part == NULL && wanted.kind != PM_CODE_NUMBER) ||
        (part == NULL) != pm_ends_with(name, "chr")) {
        return pm_code_unknown(pm_lex_blurred(string == NULL ? start : wanted).id, 0);
    }
    const char *found =
        part != NULL
            ? (strcmp(name, "strstr") == 0 ? strstr : strpbrk)(string, part)
            : (strcmp(name, "strchr") == 0 ? strchr : strrchr)(string, (char)wanted.number);
    start.number += found != NULL ? found - string : 0;
    return found != NULL ? start : pm_code_number(0);
}

/* Whatever the comparator, it is taken to compare the text with each element's first string. */
static pm_code_value search_table(const pm_lex_call *call) {
    const pm_code_program *program = call->run->interpreter->program;
    pm_code_value element = pm_lex_argument(call, 1);
    if (element.kind != PM_CODE_ELEMENT) {
        return pm_lex_unknown_result(call);
    }
    const pm_code_variable_id comparator = pm_lex_blurred(pm_lex_argument(call, 4)).id;
    const char *name = program->variables.items[comparator].name;

    bool ignores_case = strstr(name, "casecmp") != NULL;
    for (pm_code_cursor body = pm_code_named(call->run->interpreter->program, name)->body;
         !pm_code_is_over(body);) {
        ignores_case |= pm_code_is_among(pm_code_take(&body)->text, "strcasecmp stricmp _stricmp");
    }
    pm_lex_assume(call->run, "bsearch is taken to look the text up%s",
                  ignores_case ? " in any case" : "");
    for (; element.number < program->nodes.items[element.id].children.count; element.number++) {
        const pm_code_node *node =
            &program->nodes.items[program->nodes.items[element.id].children.items[element.number]];
        pm_code_value key = node->value;
        for (uint32_t i = 0; i < node->children.count && key.kind != PM_CODE_STRING; i++) {
            key = program->nodes.items[node->children.items[i]].value;
        }
        const pm_code_value order = pm_lex_compare_strings(
            call->run, call->state, (pm_code_value){.kind = PM_CODE_TEXT}, key, ignores_case);
        if (order.number == 0) {
            return element;
        }
    }
    return pm_code_number(0);
}

/* As in the C locale. */
static pm_code_value classify(const pm_lex_call *call) {
    static const struct {
        const char *name;
        int (*function)(int);
    } classes[] = {{"isalnum", isalnum}, {"isalpha", isalpha}, {"isblank", isblank},
                   {"iscntrl", iscntrl}, {"isdigit", isdigit}, {"isgraph", isgraph},
                   {"islower", islower}, {"isprint", isprint}, {"ispunct", ispunct},
                   {"isspace", isspace}, {"isupper", isupper}, {"isxdigit", isxdigit},
                   {"tolower", tolower}, {"toupper", toupper}};
    const char *name = pm_lex_name_of(call);
    const bool converts = *name == 't';
    pm_code_value value = pm_lex_argument(call, 0);
    value = value.kind == PM_CODE_NUMBER ? pm_code_number(value.number) : pm_lex_blurred(value);
    if (value.number < 0 || value.number > INT8_MAX) {
        value.number = converts ? value.number : 0;
        return value;
    }
    for (size_t i = 0; i < PM_COUNT_OF(classes); i++) {
        if (strcmp(name, classes[i].name) == 0) {
            const int result = classes[i].function((int)value.number);
            value.number = converts ? result : result != 0;
        }
    }
    return value;
}

pm_code_value pm_lex_call_harmless(const pm_lex_call *call) {
    const pm_code_value result = pm_lex_unknown_result(call);
    for (uint32_t i = 0; i < call->count; i++) {
        const pm_code_value pointer = call->arguments[i];
        if (pointer.kind == PM_CODE_VARIABLE && *pm_lex_name_of(call) != '.') {
            pm_lex_store(call->run, call->state, pm_code_place_of(pointer.id), result);
        } else if (pointer.kind == PM_CODE_VARIABLE &&
                   pm_lex_bound(call->state, pointer.id) != NULL) {
            pm_lex_bind(call->state, pointer.id, result);
        }
    }
    return result;
}

/* Writes to where its first argument points, which may be a table or yytext. */
static pm_code_value overwrite(const pm_lex_call *call) {
    pm_code_value target = pm_lex_argument(call, 0);
    const pm_code_value filling = pm_lex_argument(call, 1);
    const bool clears = strcmp(pm_lex_name_of(call), "memset") == 0 &&
                        filling.kind == PM_CODE_NUMBER && filling.number == 0;
    const bool is_struct_cleared = clears && target.kind == PM_CODE_VARIABLE &&
                                   pm_lex_fill_fields(call->run, call->state, target.id, filling);
    const pm_code_value result = pm_lex_unknown_result(call);
    if (!is_struct_cleared) {
        target.is_place = true;
        pm_lex_store(call->run, call->state, target, result);
    }
    return result;
}

pm_lex_function pm_lex_c_function(const char *name) {
    static const struct {
        const char *names;
        pm_lex_function call;
    } functions[] = {
        {"strdup string string_view move symbol_type token_type token_kind_type {}",
         first_argument},
        {"malloc calloc realloc strndup new", allocate},
        {"strlen", string_length},
        {"bsearch", search_table},
        {"strcmp strcasecmp stricmp _stricmp strncmp strncasecmp strnicmp memcmp", compare},
        {"strchr strrchr strstr strpbrk", search},
        {"isalnum isalpha isblank iscntrl isdigit isgraph islower isprint ispunct isspace isupper "
         "isxdigit tolower toupper",
         classify},
        {"sprintf snprintf strcpy strncpy strcat strncat memcpy memmove memset", overwrite},
        {"printf fprintf vfprintf puts fputs putchar putc fputc fwrite fflush perror sscanf atoi "
         "atol atoll atof strtol strtoul strtoll strtoull strtod free va_start va_end",
         pm_lex_call_harmless}};
    for (size_t i = 0; i < PM_COUNT_OF(functions); i++) {
        if (pm_code_is_among(name, functions[i].names)) {
            return functions[i].call;
        }
    }
    return NULL;
}
