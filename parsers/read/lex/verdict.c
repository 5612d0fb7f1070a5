#include "read/lex/verdict.h"

#include "read/lex/paths.h"

enum {
    MOST_OUTCOMES = 64,
    SMALLEST_CATCH_ALL = 64 /* bytes */
};

typedef struct trial {
    pm_lex_situations *situations;
    const pm_lex_scanner *scanner;
    const pm_lex_state *start;
    uint32_t refuge;
    PM_VECTOR(pm_lex_outcome) outcomes; /* the likeliest first */
    bool is_vague;
} trial;

static const char *name_of(const trial *self, pm_code_name_id id) {
    const char *name = self->scanner->program->names.items[id].text;
    return name + (*name == '.');
}

static bool is_exclusive(const trial *self) {
    const pm_code_value *condition = pm_lex_bound(self->start, PM_LEX_CONDITION);
    return self->scanner->file->is_exclusive.items[condition->number];
}

/* An action that yields nothing may leave its work to code that is not here. */
static void doubt_idle_action(const trial *self, pm_lex_run *run, pm_lex_passing *passing) {
    const pm_yacc_symbol *token = pm_lex_token_of(self->scanner, passing->macro_token);
    const bool takes_the_rest = run->text.kind == PM_LEX_ONE_OF &&
                                run->text.bytes.length >= SMALLEST_CATCH_ALL && !is_exclusive(self);
    if (passing->macro_token != 0 && token != NULL && token->number != PM_NO_SYMBOL) {
        passing->effect.terminals[passing->effect.terminal_count++] = token->number;
        pm_lex_assume(run, "%s is not defined here, and is taken to return %s",
                      name_of(self, passing->unknown_macro), token->name);
    } else if (passing->unknown_call != PM_CODE_NO_NAME &&
               (passing->has_message || takes_the_rest)) {
        pm_lex_assume(run, "%s() is not defined here, and is taken to report no error",
                      name_of(self, passing->unknown_call));
    }
}

static pm_lex_outcome outcome_of_stop(const trial *self, const pm_lex_run *run,
                                      pm_lex_effect effect) {
    if (effect.rejects) {
        return (pm_lex_outcome){.effect = {.rejects = true}, .next = PM_LEX_CURRENT};
    }
    /* After an error, the rest of the input is still worth reading. */
    effect.ends_input = effect.failure == PM_LEX_NO_FAILURE || run->text.kind == PM_LEX_AT_END;
    effect.keep = PM_KEEP_ALL;
    effect.keep_count = 0;
    effect.more = false;
    return (pm_lex_outcome){.effect = effect,
                            .next = effect.ends_input ? PM_LEX_CURRENT : self->refuge};
}

static uint64_t finish(pm_lex_run *run, pm_lex_state *state) {
    trial *self = run->context;
    const pm_lex_effect *effect = &state->passing.effect;
    state->passing.has_switched_buffer &=
        self->start->wait != PM_LEX_RUNS; /* to the input itself */
    if (state->passing.has_switched_buffer && run->text.kind != PM_LEX_AT_END) {
        pm_lex_assume(run, "it reads other input, such as an included file, which is left out");
    } else if (state->passing.has_switched_buffer && !effect->ends_input) {
        return 0; /* there is no file to go back to */
    }
    if (effect->rejects) {
        pm_lex_assume(run, "REJECT is taken to undo all that the action did");
    } else if (effect->terminal_count == 0 && effect->failure == PM_LEX_NO_FAILURE) {
        doubt_idle_action(self, run, &state->passing);
    }
    const pm_lex_outcome outcome =
        state->wait == PM_LEX_HAS_STOPPED
            ? outcome_of_stop(self, run, *effect)
            : pm_lex_settle(self->situations, run, self->start, state, &self->is_vague);
    uint32_t index = 0;
    while (index < self->outcomes.count &&
           memcmp(&self->outcomes.items[index], &outcome, sizeof outcome) != 0) {
        index++;
    }
    if (index == self->outcomes.count && index < MOST_OUTCOMES) {
        PM_PUSH(run->pool, &self->outcomes, outcome);
    }
    return UINT64_C(1) << PM_MIN(index, MOST_OUTCOMES - 1);
}

static const pm_yacc_symbol *symbol_of(const trial *self, pm_symbol_id terminal) {
    const pm_yacc_symbol *symbol = self->scanner->document->symbols.items;
    while (symbol->number != terminal) {
        symbol++;
    }
    return symbol;
}

typedef enum usefulness {
    NOT_UNDERSTOOD,
    FAILS, /* also by a token that no rule of the grammar has, or by cutting the input short */
    UNUSUAL,
    USUAL
} usefulness;

static usefulness usefulness_of(const trial *self, const pm_lex_run *run,
                                const pm_lex_effect *effect) {
    const bool is_at_end = run->text.kind == PM_LEX_AT_END;
    if (effect->failure == PM_LEX_NOT_UNDERSTOOD) {
        return NOT_UNDERSTOOD;
    }
    if (effect->failure != PM_LEX_NO_FAILURE || (effect->ends_input && !is_at_end) ||
        (effect->terminal_count > 0 && !symbol_of(self, effect->terminals[0])->is_used)) {
        return FAILS;
    }
    return effect->rejects || effect->ends_input != is_at_end ? UNUSUAL : USUAL;
}

static const char *describe(const trial *self, pm_pool *pool, const pm_lex_effect *effect) {
    return effect->failure != PM_LEX_NO_FAILURE ? "report an error"
           : effect->terminal_count > 0
               ? pm_format(pool, "return %s",
                           pm_yacc_symbol_text(pool, symbol_of(self, effect->terminals[0])))
           : effect->ends_input ? "end the input"
                                : "return no token";
}

/* Or NULL, if each origin has been named. */
static const char *explain(const trial *self, const pm_lex_run *run, const pm_lex_verdict *verdict,
                           pm_index_list named) {
    uint32_t index = 0;
    while (index < verdict->origins.count &&
           pm_lex_is_listed(named, verdict->origins.items[index])) {
        index++;
    }
    if (index > 0 && index == verdict->origins.count) {
        return NULL;
    }
    const pm_code_variable_id origin =
        index < verdict->origins.count ? verdict->origins.items[index] : PM_CODE_ELSEWHERE;
    const char *name = self->scanner->program->variables.items[origin].name;
    return verdict->only_others_fail
               ? pm_format(run->pool, "whether it fails depends on %s; it is taken not to", name)
               : pm_format(run->pool, "what it does depends on %s; it is taken to %s", name,
                           describe(self, run->pool, &verdict->outcome.effect));
}

pm_lex_verdict pm_lex_judge(pm_pool *pool, pm_lex_situations *situations, const pm_lex_state *start,
                            pm_lex_matches matches, uint32_t refuge, pm_index_list named) {
    trial self = {situations, situations->interpreter->scanner, start, .refuge = refuge};
    const pm_rule_pattern *pattern = &self.scanner->file->rules.items[matches.rule].pattern;
    pm_lex_run run = {situations->interpreter,
                      pool,
                      matches.text,
                      matches.is_of_input,
                      .may_be_empty = pattern->context != NULL && pattern->regex->matches_empty,
                      .finish = finish,
                      .context = &self};
    pm_lex_state state = *start;
    if (state.wait != PM_LEX_RUNS) {
        state.operands[state.operand_count++] = pm_code_number(
            matches.is_of_input ? (unsigned char)*matches.text.bytes.data : matches.rule);
        state.wait = PM_LEX_RUNS;
    }
    pm_lex_follow_paths(&run, &state);

    pm_lex_verdict verdict = {.outcome = {.effect = {.ends_input = true}, .next = PM_LEX_CURRENT}};
    if (self.outcomes.count == 0 && run.text.kind != PM_LEX_AT_END) {
        pm_lex_assume(&run, "it never ends, and is taken to end the input");
    }
    uint32_t failing = 0;
    usefulness best = NOT_UNDERSTOOD;
    for (uint32_t i = 0; i < self.outcomes.count; i++) {
        const usefulness own = usefulness_of(&self, &run, &self.outcomes.items[i].effect);
        failing += own == FAILS;
        if (i == 0 || own > best) {
            best = own;
            verdict.outcome = self.outcomes.items[i];
        }
    }
    for (uint32_t i = 0; (self.outcomes.count > 1 || self.is_vague) && i < run.deciding.count;
         i++) {
        pm_lex_note(pool, &verdict.origins, run.deciding.items[i]);
    }
    PM_APPEND(pool, &verdict.origins, run.needed);
    PM_APPEND(pool, &verdict.compared, run.compared);
    verdict.only_others_fail = run.needed.count == 0 && failing + 1 == self.outcomes.count;
    verdict.assumption = run.assumption;
    if (run.assumption == NULL && (run.needed.count > 0 || self.outcomes.count > 1)) {
        verdict.assumption = explain(&self, &run, &verdict, named);
    }
    return verdict;
}
