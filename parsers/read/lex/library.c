#include "read/lex/library.h"

#include "read/lex/values.h"

#include <ctype.h>

enum {
    MOST_READS_AT_END = 8
};

static pm_lex_effect *effect_of(const pm_lex_call *call) {
    return &call->state->passing.effect;
}

/* ---- The parser ---- */

static pm_code_value deliver(const pm_lex_call *call) {
    pm_code_value value = pm_lex_argument(call, 0);
    if (value.kind == PM_CODE_UNKNOWN && value.number == 0 &&
        value.id == call->run->expected_token.id) {
        value = call->run->expected_token;
    }
    const int64_t code = (int32_t)pm_lex_need(call->run, value);
    const pm_yacc_symbol *token = pm_lex_token_of(call->run->interpreter->scanner, code);
    pm_lex_effect *effect = effect_of(call);
    const bool is_token = code > 0 && token != NULL && token->number != PM_NO_SYMBOL;
    if (effect->terminal_count == PM_LEX_MOST_TOKENS) {
        pm_lex_assume(call->run, "only the first %d tokens of one match count", PM_LEX_MOST_TOKENS);
        call->state->wait = PM_LEX_HAS_STOPPED;
    } else if (is_token) {
        effect->terminals[effect->terminal_count++] = token->number;
    } else if (value.kind != PM_CODE_NUMBER &&
               (code > 0 || call->run->text.kind != PM_LEX_AT_END)) {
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
    return pm_lex_unknown_result(call);
}

static pm_code_value give_up(const pm_lex_call *call) {
    call->state->wait = PM_LEX_HAS_STOPPED;
    return report(call);
}

static pm_code_value leave(const pm_lex_call *call) {
    const pm_code_value status = pm_lex_argument(call, 0);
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
    const pm_code_value count = pm_lex_argument(call, 0);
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
    const pm_code_value byte = pm_lex_cast(PM_CODE_AS_CHAR, pm_lex_argument(call, 0));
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
    effect_of(call)->line_start = pm_lex_need(call->run, pm_lex_argument(call, 0)) != 0 ? 2 : 1;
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
    return pm_lex_store(call->run, state, pm_code_place_of(PM_LEX_CONDITION),
                        pm_lex_argument(call, 0));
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
    return state->saved_count > 0 ? state->saved[state->saved_count - 1]
                                  : pm_lex_unknown_result(call);
}

static pm_code_value switch_buffer(const pm_lex_call *call) {
    call->state->passing.has_switched_buffer = true;
    call->state->passing.has_no_buffer = strcmp(pm_lex_name_of(call), "yypop_buffer_state") == 0;
    return pm_lex_unknown_result(call);
}

static pm_code_value current_buffer(const pm_lex_call *call) {
    pm_code_value buffer = pm_lex_unknown_result(call);
    buffer.is_nonzero = true;
    return call->state->passing.has_no_buffer ? pm_code_number(0) : buffer;
}

/* ---- Other files ---- */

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
    const char *name = pm_lex_name_of(call);
    const pm_code_name *entry = &interpreter->program->names.items[call->name];
    if (entry->is_fixed && pm_starts_with(name, "make_")) {
        return entry->meaning;
    }
    if (entry->is_type && call->count == 1) {
        return pm_lex_cast(entry->cast, call->arguments[0]);
    }
    pm_code_value result = pm_lex_call_harmless(call);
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
    pm_lex_function call;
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
    {"exit _exit _Exit quick_exit err errx", leave}};

static const char *without_prefix(const pm_lex_scanner *scanner, const char *name) {
    const char *const prefixes[] = {scanner->document->name_prefix, scanner->file->options.prefix};
    for (size_t i = 0; i < PM_COUNT_OF(prefixes); i++) {
        const char *rest = pm_starts_with(name, prefixes[i]) ? name + strlen(prefixes[i]) : "";
        if (pm_code_is_among(rest, "error restart _switch_to_buffer push_buffer_state "
                                   "pop_buffer_state _scan_string _scan_bytes _scan_buffer")) {
            return pm_format(scanner->pool, "yy%s", rest);
        }
    }
    return name;
}

static pm_lex_function look_up(pm_lex_interpreter *self, pm_code_name_id id) {
    while (self->functions.count <= id) {
        PM_PUSH(self->program->pool, &self->functions, NULL);
    }
    if (self->functions.items[id] == NULL) {
        const char *name = without_prefix(self->scanner, self->program->names.items[id].text);
        pm_lex_function function = pm_lex_c_function(name);
        for (size_t i = 0; i < PM_COUNT_OF(functions) && function == NULL; i++) {
            function = pm_code_is_among(name, functions[i].names) ? functions[i].call : NULL;
        }
        self->functions.items[id] = function != NULL ? function : unknown;
    }
    return self->functions.items[id];
}

bool pm_lex_is_fixed_function(pm_lex_interpreter *interpreter, pm_code_name_id name) {
    const pm_lex_function function = look_up(interpreter, name);
    bool is_fixed = false;
    for (size_t i = 0; i < PM_COUNT_OF(functions); i++) {
        is_fixed |= functions[i].call == function && function != leave;
    }
    return is_fixed;
}

pm_code_value pm_lex_call_library(const pm_lex_call *call) {
    return look_up(call->run->interpreter, call->name)(call);
}
