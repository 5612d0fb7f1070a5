#include "read/lex/library.h"

#include "read/lex/values.h"

#include <ctype.h>
#include <strings.h>

enum {
    MOST_READS_AT_END = 8
};

static const char *name_of(const pm_lex_call *call) {
    return call->run->interpreter->program->names.items[call->name].text;
}

static pm_code_value argument(const pm_lex_call *call, uint32_t index) {
    return index < call->count ? call->arguments[index] : (pm_code_value){0};
}

static pm_lex_effect *effect_of(const pm_lex_call *call) {
    return &call->state->passing.effect;
}

static pm_code_value unknown_result(const pm_lex_call *call) {
    pm_code_program *program = call->run->interpreter->program;
    if (program->names.items[call->name].result == PM_CODE_ELSEWHERE) {
        const char *name = name_of(call);
        program->names.items[call->name].result = pm_code_add_variable(
            program,
            (pm_code_variable){.name = pm_format(program->pool, "%s()", name + (*name == '.'))});
    }
    return pm_code_unknown(program->names.items[call->name].result, 0);
}

/* ---- The parser ---- */

static pm_code_value deliver(const pm_lex_call *call) {
    const pm_code_value value = argument(call, 0);
    const int64_t code = pm_lex_need(call->run, value);
    const pm_yacc_symbol *token = pm_lex_token_of(call->run->interpreter->scanner, code);
    pm_lex_effect *effect = effect_of(call);
    const bool is_token = code > 0 && token != NULL && token->number != PM_NO_SYMBOL;
    if (effect->terminal_count == PM_LEX_MOST_TOKENS) {
        pm_lex_assume(call->run, "only the first %d tokens of one match count", PM_LEX_MOST_TOKENS);
        call->state->wait = PM_LEX_HAS_STOPPED;
    } else if (is_token) {
        effect->terminals[effect->terminal_count++] = token->number;
    } else if (value.kind != PM_CODE_NUMBER) {
        pm_lex_fail(call->state, PM_LEX_NOT_UNDERSTOOD);
    } else if (code <= 0) {
        effect->ends_input = true;
        call->state->wait = PM_LEX_HAS_STOPPED;
    } else {
        pm_lex_fail(call->state,
                    code == PM_YACC_ERROR_CODE ? PM_LEX_REPORTED : PM_LEX_NO_SUCH_TOKEN);
    }
    return value;
}

static pm_code_value report(const pm_lex_call *call) {
    pm_lex_fail(call->state, PM_LEX_REPORTED);
    return unknown_result(call);
}

static pm_code_value give_up(const pm_lex_call *call) {
    call->state->wait = PM_LEX_HAS_STOPPED;
    return report(call);
}

static pm_code_value leave(const pm_lex_call *call) {
    const pm_code_value status = argument(call, 0);
    if (status.kind != PM_CODE_NUMBER || status.number != 0) {
        return give_up(call);
    }
    pm_lex_assume(call->run, "exit(0) is taken for the end of the input");
    effect_of(call)->ends_input = true;
    call->state->wait = PM_LEX_HAS_STOPPED;
    return status;
}

/* ---- flex ---- */

static pm_code_value await_match(const pm_lex_call *call) {
    call->state->wait = PM_LEX_AWAITS_MATCH;
    return pm_code_number(0);
}

/* At the end, flex 2.6 returns 0. A loop that waits for EOF there would never stop. */
static pm_code_value await_byte(const pm_lex_call *call) {
    if (call->run->text.kind != PM_LEX_AT_END) {
        call->state->wait = PM_LEX_AWAITS_BYTE;
    } else if (++call->state->passing.reads_at_end > MOST_READS_AT_END) {
        pm_lex_fail(call->state, PM_LEX_NEVER_CLOSED);
        call->state->wait = PM_LEX_HAS_STOPPED;
    }
    return pm_code_number(0);
}

static pm_code_value keep_more(const pm_lex_call *call) {
    effect_of(call)->more = true;
    return pm_code_number(0);
}

static pm_code_value keep_less(const pm_lex_call *call) {
    const pm_code_value count = argument(call, 0);
    const pm_code_value length =
        pm_lex_load(call->run, call->state, (pm_code_value){.kind = PM_CODE_LENGTH});
    pm_lex_effect *effect = effect_of(call);
    if (call->run->is_of_input) {
        pm_lex_assume(call->run, "yyless after input() is ignored");
    } else if (count.kind == PM_CODE_LENGTH && count.number <= 0 && effect->keep == PM_KEEP_ALL) {
        effect->keep = count.number < 0 ? PM_KEEP_ALL_BUT : PM_KEEP_ALL;
        effect->keep_count = (uint32_t)-count.number;
    } else if (count.kind != PM_CODE_NUMBER) {
        pm_lex_need(call->run, count);
    } else if (count.number >= 0 &&
               (length.kind != PM_CODE_NUMBER || count.number < length.number)) {
        effect->keep = call->state->has_prefix ? PM_KEEP_FIRST_OF_WHOLE : PM_KEEP_FIRST;
        effect->keep_count = (uint32_t)count.number;
    }
    call->state->passing.is_shortened |= effect->keep != PM_KEEP_ALL;
    return count;
}

/* Putting back the byte that was read last is the same as not having taken it. */
static pm_code_value put_back(const pm_lex_call *call) {
    pm_lex_run *run = call->run;
    pm_lex_effect *effect = effect_of(call);
    const pm_lex_text text = run->text;
    const pm_code_value byte = pm_lex_cast(PM_CODE_AS_CHAR, argument(call, 0));
    const bool counts_from_end = effect->keep == PM_KEEP_ALL || effect->keep == PM_KEEP_ALL_BUT;
    const bool is_known = text.kind == PM_LEX_EXACTLY || text.kind == PM_LEX_ENDS_WITH;
    if (byte.kind != PM_CODE_NUMBER) {
        pm_lex_need(run, byte);
    } else if (counts_from_end && is_known && effect->keep_count < text.bytes.length &&
               text.bytes.data[text.bytes.length - 1 - effect->keep_count] == byte.number) {
        effect->keep = PM_KEEP_ALL_BUT;
        effect->keep_count++;
    } else if (!is_known && text.kind != PM_LEX_AT_END) {
        pm_lex_need(run, pm_code_unknown(PM_LEX_LAST_BYTE, 0));
    } else if (call->state->passing.reads_at_end == 0 || byte.number != 0) {
        pm_lex_assume(run, "unput is ignored where it puts back other text than was read");
    }
    return byte;
}

static pm_code_value reject(const pm_lex_call *call) {
    effect_of(call)->rejects = true;
    call->state->wait = PM_LEX_HAS_STOPPED;
    return pm_code_number(0);
}

static pm_code_value set_line_start(const pm_lex_call *call) {
    effect_of(call)->line_start = pm_lex_need(call->run, argument(call, 0)) != 0 ? 2 : 1;
    return pm_code_number(0);
}

/* The stack is part of the state, until a condition is on it twice. */
static pm_code_value push_condition(const pm_lex_call *call) {
    pm_lex_interpreter *interpreter = call->run->interpreter;
    pm_lex_state *state = call->state;
    const pm_code_value current = pm_lex_load(call->run, state, pm_code_place_of(PM_LEX_CONDITION));
    bool is_unbounded = state->saved_count == PM_LEX_MOST_SAVED;
    for (uint32_t i = 0; i < state->saved_count; i++) {
        is_unbounded |= pm_lex_are_equal(state->saved[i], current);
    }
    if (is_unbounded && !interpreter->uses_mode_stack) {
        interpreter->uses_mode_stack = interpreter->is_outdated = true;
    }
    if (state->saved_count == PM_LEX_MOST_SAVED) {
        pm_lex_assume(call->run, "it pushes no more than %d start conditions", PM_LEX_MOST_SAVED);
    } else {
        state->saved[state->saved_count++] = current;
    }
    return pm_lex_store(call->run, state, pm_code_place_of(PM_LEX_CONDITION), argument(call, 0));
}

static pm_code_value pop_condition(const pm_lex_call *call) {
    pm_lex_state *state = call->state;
    pm_code_value condition = {.kind = PM_CODE_RESUMED, .id = PM_LEX_CONDITION};
    if (state->saved_count > 0) {
        condition = state->saved[--state->saved_count];
    } else if (!call->run->interpreter->uses_mode_stack) {
        return give_up(call);
    } else if (state->pops < PM_LEX_MOST_SAVED) {
        state->pops++;
    } else {
        pm_lex_assume(call->run, "it pops no more than %d start conditions", PM_LEX_MOST_SAVED);
    }
    return pm_lex_store(call->run, state, pm_code_place_of(PM_LEX_CONDITION), condition);
}

static pm_code_value top_condition(const pm_lex_call *call) {
    const pm_lex_state *state = call->state;
    return state->saved_count > 0 ? state->saved[state->saved_count - 1] : unknown_result(call);
}

static pm_code_value switch_buffer(const pm_lex_call *call) {
    call->state->passing.has_switched_buffer = true;
    call->state->passing.has_no_buffer = strcmp(name_of(call), "yypop_buffer_state") == 0;
    return unknown_result(call);
}

static pm_code_value current_buffer(const pm_lex_call *call) {
    pm_code_value buffer = unknown_result(call);
    buffer.is_nonzero = true;
    return call->state->passing.has_no_buffer ? pm_code_number(0) : buffer;
}

/* ---- C ---- */

static pm_code_value first_argument(const pm_lex_call *call) {
    return call->count > 0 ? call->arguments[0] : unknown_result(call);
}

static pm_code_value allocate(const pm_lex_call *call) {
    pm_code_value memory = unknown_result(call);
    memory.is_nonzero = true;
    memory.number = 1;
    return memory;
}

static pm_code_value string_length(const pm_lex_call *call) {
    const pm_code_value start = argument(call, 0);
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
    const char *name = name_of(call);
    const bool ignores_case = strstr(name, "case") != NULL || strstr(name, "icmp") != NULL;
    const pm_code_value sides[] = {argument(call, 0), argument(call, 1)};
    const char *left = pm_lex_string(call->run, call->state, sides[0]);
    const char *right = pm_lex_string(call->run, call->state, sides[1]);
    const pm_code_value limit = argument(call, 2);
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
    pm_code_value start = argument(call, 0);
    const pm_code_value wanted = argument(call, 1);
    const char *string = pm_lex_string(call->run, call->state, start);
    const char *part = pm_lex_string(call->run, call->state, wanted);
    const char *name = name_of(call);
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
    const char *name = name_of(call);
    const bool converts = *name == 't';
    pm_code_value value = argument(call, 0);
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

/* ---- The rest ---- */

/* It may change what it is given a pointer to, and no more. */
static pm_code_value harmless(const pm_lex_call *call) {
    const pm_code_value result = unknown_result(call);
    for (uint32_t i = 0; i < call->count; i++) {
        const pm_code_value pointer = call->arguments[i];
        if (pointer.kind == PM_CODE_VARIABLE && *name_of(call) != '.') {
            pm_lex_store(call->run, call->state, pm_code_place_of(pointer.id), result);
        } else if (pointer.kind == PM_CODE_VARIABLE &&
                   pm_lex_bound(call->state, pointer.id) != NULL) {
            pm_lex_bind(call->state, pointer.id, result);
        }
    }
    return result;
}

static bool is_in_capitals(const char *name) {
    return isupper((unsigned char)*name) && strpbrk(name, "abcdefghijklmnopqrstuvwxyz") == NULL;
}

/* Those that are tracked are named as approximated instead. */
static void forget_foreign_variables(pm_lex_interpreter *interpreter, pm_lex_state *state) {
    for (uint32_t i = state->binding_count; i-- > 0;) {
        const pm_code_variable_id variable = (pm_code_variable_id)state->bindings[i].variable;
        if (interpreter->program->variables.items[variable].storage == PM_CODE_FOREIGN &&
            state->bindings[i].value.kind != PM_CODE_UNKNOWN &&
            !pm_lex_is_kept(interpreter, variable)) {
            pm_lex_unbind(state, i);
        }
    }
}

/* Its likeliest result is the first token that it is given. */
static pm_code_value unknown(const pm_lex_call *call) {
    pm_lex_interpreter *interpreter = call->run->interpreter;
    pm_lex_state *state = call->state;
    const char *name = name_of(call);
    const pm_code_name *entry = &interpreter->program->names.items[call->name];
    if (entry->is_fixed && pm_starts_with(name, "make_")) {
        return entry->meaning;
    }
    if (entry->is_type && call->count == 1) {
        return pm_lex_cast(entry->cast, call->arguments[0]);
    }
    pm_code_value result = harmless(call);
    bool has_message = false;
    for (uint32_t i = call->count; i-- > 0;) {
        const pm_code_value value = call->arguments[i];
        const char *string =
            value.kind == PM_CODE_STRING ? pm_lex_string(call->run, state, value) : NULL;
        has_message |= string != NULL && strchr(string + strspn(string, " "), ' ') != NULL;
        state->passing.is_handed_out |= value.kind == PM_CODE_TEXT;
        if (value.kind == PM_CODE_NUMBER && value.id == PM_CODE_TOKEN) {
            result.number = value.number;
        } else if (value.kind == PM_CODE_NUMBER && value.id == PM_CODE_CONDITION) {
            pm_lex_assume(
                call->run,
                "%s is not defined here, and is taken to leave the start condition as it is",
                name + (*name == '.'));
        }
    }
    forget_foreign_variables(interpreter, state);
    if (state->passing.unknown_call == PM_CODE_NO_NAME || has_message) {
        state->passing.unknown_call = call->name;
        state->passing.has_message = has_message;
    }
    if (is_in_capitals(name) &&
        interpreter->program->code.items[state->next].operation == PM_CODE_POP) {
        pm_lex_note(interpreter->program->pool, &interpreter->unknown_macros, call->name);
        state->passing.unknown_macro = call->name;
        state->passing.macro_token = (uint32_t)result.number;
    }
    return result;
}

static const struct {
    const char *names;
    pm_code_value (*call)(const pm_lex_call *call);
} functions[] = {
    {"yyerror", report},
    {"yy_fatal_error LexerError abort throw longjmp siglongjmp _longjmp", give_up},
    {PM_LEX_DELIVER, deliver},
    {PM_LEX_MATCH, await_match},
    {"input yyinput", await_byte},
    {"yymore", keep_more},
    {"yyless", keep_less},
    {"unput yyunput", put_back},
    {"yy_reject", reject},
    {"yy_set_bol", set_line_start},
    {"yy_push_state", push_condition},
    {"yy_pop_state", pop_condition},
    {"yy_top_state", top_condition},
    {"yy_current_buffer", current_buffer},
    {"yy_switch_to_buffer yypush_buffer_state yypop_buffer_state yy_scan_string yy_scan_bytes "
     "yy_scan_buffer yyrestart yy_flush_buffer switch_streams",
     switch_buffer},
    /* A scanner's own functions go before the following. */
    {"exit _exit _Exit quick_exit err errx", leave},
    {"strdup string string_view move symbol_type token_type token_kind_type {}", first_argument},
    {"malloc calloc realloc strndup new", allocate},
    {"strlen", string_length},
    {"strcmp strcasecmp stricmp _stricmp strncmp strncasecmp strnicmp memcmp", compare},
    {"strchr strrchr strstr strpbrk", search},
    {"isalnum isalpha isblank iscntrl isdigit isgraph islower isprint ispunct isspace isupper "
     "isxdigit tolower toupper",
     classify},
    {"printf fprintf sprintf snprintf vfprintf puts fputs putchar putc fputc fwrite fflush perror "
     "sscanf atoi atol atoll atof strtol strtoul strtoll strtoull strtod strcpy strncpy strcat "
     "strncat memcpy memmove memset free va_start va_end",
     harmless},
    {"", unknown}};

static uint32_t look_up(pm_lex_interpreter *self, pm_code_name_id id) {
    pm_pool *pool = self->program->pool;
    while (self->meanings.count <= id) {
        PM_PUSH(pool, &self->meanings, 0);
    }
    if (self->meanings.items[id] == 0) {
        const char *name = self->program->names.items[id].text;
        const char *const prefixes[] = {self->scanner->document->name_prefix,
                                        self->scanner->file->options.prefix};
        for (size_t i = 0; i < PM_COUNT_OF(prefixes); i++) {
            const char *plain = pm_starts_with(name, prefixes[i])
                                    ? pm_format(pool, "yy%s", name + strlen(prefixes[i]))
                                    : name;
            name = strcmp(plain, "yyerror") == 0 || strstr(plain, "_buffer") != NULL ? plain : name;
        }
        uint32_t index = 0;
        while (functions[index].call != unknown &&
               !pm_code_is_among(name, functions[index].names)) {
            index++;
        }
        self->meanings.items[id] = index + 1;
    }
    return self->meanings.items[id] - 1;
}

bool pm_lex_is_fixed_function(pm_lex_interpreter *interpreter, pm_code_name_id name) {
    uint32_t index = look_up(interpreter, name);
    while (index > 0 && functions[index].call != leave) {
        index--;
    }
    return index == 0;
}

pm_code_value pm_lex_call_library(const pm_lex_call *call) {
    return functions[look_up(call->run->interpreter, call->name)].call(call);
}
