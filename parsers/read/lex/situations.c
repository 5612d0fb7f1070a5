#include "read/lex/situations.h"

#include "read/lex/values.h"
#include "support/bitset.h"

enum {
    MOST_VALUES = 300,       /* of one variable: enough for a byte, or a token */
    HIGHEST_COUNT = 8,       /* to which a counter is kept by its value */
    HIGHEST_SHARED_COUNT = 4 /* likewise, while something else has the stack of modes */
};

typedef struct settlement {
    pm_lex_situations *situations;
    pm_lex_interpreter *interpreter;
    pm_lex_run *run;
    const pm_lex_state *start;
    pm_lex_state *state;
    pm_lex_outcome outcome;
    pm_lex_binding if_empty; /* the counter's value if the stack turns out empty */
} settlement;

uint32_t pm_lex_situation_of(pm_lex_situations *self, const pm_lex_state *state) {
    const uint32_t index = pm_lex_state_intern(state, &self->keys);
    if (index == self->states.count) {
        PM_PUSH(self->pool, &self->states, pm_pool_copy(self->pool, state, 1, sizeof *state));
    }
    return index;
}

/* Whether some path from here reads the variable before it sets it. */
static bool is_read_from(pm_pool *pool, const pm_code_program *program, pm_code_address start,
                         pm_code_variable_id variable) {
    const pm_bitset seen = pm_bitset_new(pool, program->code.count);
    pm_index_list pending = {0};
    PM_PUSH(pool, &pending, start);
    while (pending.count > 0) {
        const pm_code_address at = pending.items[--pending.count];
        const pm_code_instruction *instruction = &program->code.items[at];
        const pm_code_operation operation = instruction->operation;
        if (instruction->value.kind == PM_CODE_VARIABLE && instruction->value.id == variable) {
            return true;
        }
        if (pm_bitset_has(seen, at) || operation == PM_CODE_RETURN ||
            (operation == PM_CODE_SET && instruction->operand == variable)) {
            continue;
        }
        pm_bitset_add(seen, at);
        if (operation == PM_CODE_SWITCH) {
            const pm_code_cases *cases = &program->switches.items[instruction->operand];
            for (uint32_t i = 0; i < cases->list.count; i++) {
                PM_PUSH(pool, &pending, cases->list.items[i].target);
            }
            PM_PUSH(pool, &pending, cases->otherwise);
        } else if (operation == PM_CODE_JUMP_UNLESS) {
            PM_PUSH(pool, &pending, instruction->operand);
            PM_PUSH(pool, &pending, at + 1);
        } else {
            PM_PUSH(pool, &pending, operation == PM_CODE_JUMP ? instruction->operand : at + 1);
        }
    }
    return false;
}

static bool is_live(pm_lex_situations *self, const pm_lex_state *state, pm_code_variable_id id) {
    const pm_code_program *program = self->interpreter->program;
    const pm_code_variable *variable = &program->variables.items[id];
    if (variable->storage != PM_CODE_LOCAL || strchr(variable->name, '.') != NULL ||
        pm_lex_usage_of(self->interpreter, id)->is_pointed_to) {
        return true;
    }
    uint32_t key[] = {state->next, id};
    for (uint32_t i = state->frame_count - 1;
         i > 0 && state->frames[i].function != variable->function; i--) {
        key[0] = state->frames[i].caller;
    }
    const uint32_t index = pm_interner_add(&self->liveness_keys, key, sizeof key);
    if (index == self->liveness.count) {
        pm_pool *scratch = pm_pool_child(self->pool);
        PM_PUSH(self->pool, &self->liveness, is_read_from(scratch, program, key[0], id));
        pm_pool_delete(scratch);
    }
    return self->liveness.items[index];
}

/* What a run finds after its round has become outdated proves nothing. */
static void change_tracking(pm_lex_interpreter *interpreter, pm_code_variable_id variable,
                            pm_lex_tracking tracking) {
    if (!interpreter->is_outdated) {
        pm_lex_usage_of(interpreter, variable)->tracking = tracking;
        interpreter->is_outdated = true;
    }
}

static bool has_other_deep_counter(const pm_lex_state *state, uint64_t variable) {
    bool has = false;
    for (uint32_t i = 0; i < state->binding_count; i++) {
        has |= state->bindings[i].value.kind == PM_CODE_DEEP &&
               state->bindings[i].variable != variable;
    }
    return has;
}

/* Turns what happened to a counter into operations on the stack. False if they cannot say it. */
static bool settle_counter(settlement *self, pm_code_variable_id variable, pm_code_value *value) {
    const pm_code_value *old = pm_lex_bound(self->start, variable);
    const bool is_negative = value->kind == PM_CODE_DEEP ? value->is_negative : value->number < 0;
    const int64_t sign = is_negative ? -1 : 1;
    if (value->number > HIGHEST_COUNT || value->number < -HIGHEST_COUNT) {
        return false;
    }
    const int64_t distance = value->number * sign;
    if (value->kind == PM_CODE_DEEP && value->id == variable && distance >= -1) {
        self->outcome.deepens = (int32_t)distance;
        self->outcome.tests_stack = distance < 0;
        self->if_empty = (pm_lex_binding){variable, pm_code_number(sign)};
        value->number = 0;
        return true;
    }
    if (value->kind != PM_CODE_NUMBER) {
        return false;
    }
    self->outcome.clears |= old != NULL && old->kind == PM_CODE_DEEP;
    const bool is_stack_taken = self->interpreter->uses_mode_stack ||
                                has_other_deep_counter(self->start, variable) ||
                                has_other_deep_counter(self->state, variable);
    if (distance >= 2 && !is_stack_taken) {
        self->outcome.deepens = (int32_t)distance - 2;
        *value = (pm_code_value){.kind = PM_CODE_DEEP, .is_negative = is_negative, .id = variable};
    } else if (distance > HIGHEST_SHARED_COUNT) {
        pm_lex_assume(
            self->run, "%s is taken to count no further than %d while something else is nested",
            self->interpreter->program->variables.items[variable].name, HIGHEST_SHARED_COUNT);
        value->number = sign * HIGHEST_SHARED_COUNT;
    }
    return true;
}

/* What only grows is kept by its value at first, and then as being at least that. */
static bool settle_sum(const settlement *self, pm_code_variable_id variable, pm_code_value *value) {
    const bool is_lowered = pm_lex_usage_of(self->interpreter, variable)->is_lowered;
    if (value->kind == PM_CODE_NUMBER && value->number <= HIGHEST_COUNT &&
        value->number >= -HIGHEST_COUNT) {
        return true;
    }
    if (value->kind == PM_CODE_NUMBER && is_lowered) {
        change_tracking(self->interpreter, variable, PM_LEX_COUNTED);
        return true;
    }
    const int64_t least =
        value->number + (value->kind == PM_CODE_LENGTH && !self->run->may_be_empty);
    const bool is_bounded = value->kind == PM_CODE_NUMBER || value->kind == PM_CODE_LENGTH ||
                            value->kind == PM_CODE_AT_LEAST;
    *value = (pm_code_value){
        .kind = PM_CODE_AT_LEAST, .id = variable, .number = PM_MIN(least, HIGHEST_COUNT + 1)};
    return is_bounded && least >= 0;
}

static bool outlasts_match(pm_code_value value) {
    return value.kind != PM_CODE_UNKNOWN && value.kind < PM_CODE_TEXT;
}

static bool is_within_limit(pm_lex_situations *self, pm_lex_binding binding) {
    const uint32_t known = self->bindings.keys.count;
    while (self->value_counts.count <= binding.variable) {
        PM_PUSH(self->pool, &self->value_counts, 0);
    }
    self->value_counts.items[binding.variable] +=
        pm_interner_add(&self->bindings, &binding, sizeof binding) == known;
    return self->value_counts.items[binding.variable] <= MOST_VALUES;
}

/* A variable that takes over another's number needs that one to tell its own landmarks apart. */
static pm_code_value other_than_landmarks(pm_lex_interpreter *interpreter,
                                          pm_code_variable_id variable, pm_code_value value) {
    const pm_lex_usage usage = *pm_lex_usage_of(interpreter, variable);
    for (uint32_t i = 0; value.kind == PM_CODE_OTHER && i < usage.landmarks.count; i++) {
        pm_lex_add_landmark(interpreter, value.id, usage.landmarks.items[i]);
    }
    return (pm_code_value){.kind = PM_CODE_OTHER, .id = variable};
}

/* Returns whether the value is vague. */
static bool settle_variable(settlement *self, pm_lex_binding *binding) {
    const pm_code_variable_id variable = (pm_code_variable_id)binding->variable;
    const pm_lex_usage usage = *pm_lex_usage_of(self->interpreter, variable);
    bool can_keep = true;
    bool is_vague = false;
    if (usage.tracking == PM_LEX_COUNTED) {
        can_keep = settle_counter(self, variable, &binding->value);
    } else if (usage.is_raised || usage.is_lowered) {
        pm_lex_usage_of(self->interpreter, variable)->is_exact = true;
        self->interpreter->is_outdated |= !usage.is_exact;
        can_keep = settle_sum(self, variable, &binding->value);
    } else if (!usage.is_exact &&
               (binding->value.kind == PM_CODE_OTHER ||
                (binding->value.kind == PM_CODE_NUMBER &&
                 !pm_lex_is_landmark(self->interpreter, variable, binding->value.number)))) {
        binding->value = other_than_landmarks(self->interpreter, variable, binding->value);
    } else if (!outlasts_match(binding->value)) {
        const pm_code_value blurred = pm_lex_blurred(binding->value);
        pm_lex_note(self->run->pool, &self->run->deciding, blurred.id);
        binding->value = pm_code_unknown(variable, blurred.number);
        is_vague = true;
    }
    if (!can_keep || !is_within_limit(self->situations, *binding)) {
        change_tracking(self->interpreter, variable, PM_LEX_ABANDONED);
    }
    return is_vague;
}

static pm_code_value settled_condition(const settlement *self, pm_code_value value) {
    if (value.kind == PM_CODE_RESUMED) {
        return value;
    }
    const int64_t number = pm_lex_need(self->run, value);
    const bool exists =
        number >= 0 && number < self->interpreter->scanner->file->conditions.keys.count;
    if (!exists) {
        pm_lex_assume(
            self->run,
            "it enters a start condition that does not exist, which is taken for INITIAL");
    }
    return pm_code_number(exists ? number : PM_CONDITION_INITIAL);
}

static pm_mode_id situation_in(const settlement *self, pm_code_value condition) {
    pm_lex_state state = *self->state;
    pm_lex_bind(&state, PM_LEX_CONDITION, condition);
    return condition.kind == PM_CODE_RESUMED && state.wait == PM_LEX_AWAITS_MATCH
               ? PM_LEX_CURRENT
               : pm_lex_situation_of(self->situations, &state);
}

/* Moves what the action pushed and popped from the state to the stack of modes. */
static void settle_stack(settlement *self) {
    pm_lex_state *state = self->state;
    self->outcome.pops = state->pops;
    self->outcome.pushed_count = state->saved_count;
    state->pops = state->saved_count = 0;
    for (uint32_t i = 0; i < self->outcome.pushed_count; i++) {
        self->outcome.pushed[i] = situation_in(self, state->saved[i]);
    }
    if (self->outcome.pops + self->outcome.pushed_count > 0) {
        pm_lex_state rest = *state;
        pm_lex_bind(&rest, PM_LEX_CONDITION, pm_code_number(0));
        pm_lex_state_intern(&rest, &self->situations->stacked);
    }
}

pm_lex_outcome pm_lex_settle(pm_lex_situations *self, pm_lex_run *run, const pm_lex_state *start,
                             pm_lex_state *state, bool *is_vague) {
    settlement work = {
        self, self->interpreter, run, start, state, .outcome = {.effect = state->passing.effect}};
    const pm_code_value condition =
        settled_condition(&work, pm_lex_load(run, state, pm_code_place_of(PM_LEX_CONDITION)));
    state->has_prefix =
        state->passing.effect.more || (state->has_prefix && state->wait == PM_LEX_AWAITS_BYTE);
    state->passing = (pm_lex_passing){0};
    for (uint32_t i = 0; i < state->operand_count; i++) {
        if (!outlasts_match(state->operands[i])) {
            state->operands[i] =
                pm_code_unknown(state->operands[i].kind > PM_CODE_LENGTH ? state->operands[i].id
                                                                         : PM_CODE_ELSEWHERE,
                                0);
        }
    }
    for (uint32_t i = 0; i < state->saved_count; i++) {
        state->saved[i] = settled_condition(&work, state->saved[i]);
    }
    for (uint32_t i = state->binding_count; i-- > 0;) {
        const pm_code_variable_id variable = (pm_code_variable_id)state->bindings[i].variable;
        if (!pm_lex_is_kept(self->interpreter, variable) || !is_live(self, state, variable)) {
            work.outcome.clears |= pm_lex_bound(start, variable) != NULL &&
                                   pm_lex_bound(start, variable)->kind == PM_CODE_DEEP;
            pm_lex_unbind(state, i);
        } else {
            *is_vague |= settle_variable(&work, &state->bindings[i]);
        }
    }
    if (self->interpreter->uses_mode_stack && state->wait == PM_LEX_AWAITS_MATCH) {
        settle_stack(&work);
    }
    work.outcome.next = situation_in(&work, condition);
    if (work.outcome.tests_stack) {
        pm_lex_bind(state, (pm_code_variable_id)work.if_empty.variable, work.if_empty.value);
        work.outcome.next_if_empty = situation_in(&work, condition);
    }
    return work.outcome;
}

pm_code_variable_id pm_lex_least_useful_variable(pm_lex_situations *self) {
    pm_code_variable_id worst = PM_CODE_ELSEWHERE;
    uint32_t highest = 0;
    for (pm_code_variable_id id = 0; id < self->value_counts.count; id++) {
        const pm_lex_usage *usage = pm_lex_usage_of(self->interpreter, id);
        const uint32_t count = self->value_counts.items[id];
        const uint32_t rank =
            (usage->steers ? 0 : 2) + (usage->is_raised && !usage->is_lowered ? 1U : 0);
        const uint32_t burden = count > 1 ? rank * (MOST_VALUES + 1) + count : count;
        if (pm_lex_is_kept(self->interpreter, id) && burden > highest) {
            worst = id;
            highest = burden;
        }
    }
    return worst;
}
