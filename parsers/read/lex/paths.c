/* Abstract interpretation (Cousot and Cousot, 1977) by a depth-first search. Where a condition is
 * unknown both branches are followed, and a state that was seen before is not followed again. In a
 * loop that keeps forking, the variables that change are widened to unknown, so the search ends. */
#include "read/lex/paths.h"

#include "read/c/compiler.h"
#include "read/c/constants.h"
#include "read/lex/library.h"
#include "read/lex/values.h"

enum {
    MOST_STEPS = 400000, /* of one run */
    STEPS_PER_FORK = 20,
    DEEPEST_FORK = 1000,
    FORKS_BEFORE_WIDENING = 2
};

/* A place where the path in hand has branched. */
typedef struct path_fork path_fork;
struct path_fork {
    const pm_lex_state *state;
    const path_fork *earlier;
    uint32_t comparison_count;
    uint32_t depth;
};

typedef struct search {
    pm_lex_run *run;
    pm_code_program *program;
    pm_interner seen;
    PM_VECTOR(uint64_t) outcomes; /* for each state in `seen` */
    uint32_t steps;
} search;

static void stop(pm_lex_run *run, pm_lex_state *state) {
    pm_lex_assume(run, "its code is too involved to follow to the end");
    pm_lex_fail(state, PM_LEX_NOT_UNDERSTOOD);
    state->wait = PM_LEX_HAS_STOPPED;
}

static void push(const search *self, pm_lex_state *state, pm_code_value value) {
    if (state->operand_count + 1 < PM_LEX_MOST_OPERANDS) {
        state->operands[state->operand_count++] = value;
    } else {
        stop(self->run, state);
    }
}

static pm_code_value pop(pm_lex_state *state) {
    return state->operand_count > 0 ? state->operands[--state->operand_count] : (pm_code_value){0};
}

static pm_code_value pop_loaded(const search *self, pm_lex_state *state) {
    return pm_lex_load(self->run, state, pop(state));
}

/* ---- Calls ---- */

static pm_code_address entry_of(pm_code_program *program, pm_code_name_id function) {
    if (program->names.items[function].entry == 0) {
        pm_code_compile(program, function);
    }
    return program->names.items[function].entry;
}

pm_lex_state pm_lex_first_state(pm_lex_interpreter *interpreter) {
    const pm_code_name_id main = interpreter->scanner->main;
    return (pm_lex_state){.next = entry_of(interpreter->program, main),
                          .frame_count = 1,
                          .frames = {{.function = main}}};
}

static void leave_function(const search *self, pm_lex_state *state) {
    const pm_lex_frame frame = state->frames[--state->frame_count];
    for (uint32_t i = state->binding_count; i-- > 0;) {
        const pm_code_variable *variable =
            &self->program->variables.items[state->bindings[i].variable];
        if (variable->storage == PM_CODE_LOCAL && variable->function == frame.function) {
            pm_lex_unbind(state, i);
        }
    }
    state->next = frame.caller;
    state->operand_count = frame.operand_count;
}

static bool can_enter(const search *self, pm_lex_state *state, pm_code_name_id function) {
    /* A function that returns what it calls is done, which makes `return yylex();` a loop. */
    if (state->frame_count > 1 && state->frames[state->frame_count - 1].function == function &&
        self->program->code.items[state->next].operation == PM_CODE_RETURN) {
        leave_function(self, state);
    }
    bool can = state->frame_count < PM_LEX_MOST_FRAMES;
    for (uint32_t i = 0; i < state->frame_count; i++) {
        can &= state->frames[i].function != function;
    }
    if (!can) {
        pm_lex_assume(self->run, "the recursive call of %s() is not followed",
                      self->program->names.items[function].text);
    }
    return can;
}

static pm_code_value point_to(const search *self, pm_code_value place) {
    if (place.kind == PM_CODE_VARIABLE && place.is_place) {
        pm_lex_usage_of(self->run->interpreter, place.id)->is_pointed_to = true;
    }
    place.is_place = false;
    return place;
}

static void call(const search *self, pm_lex_state *state, pm_code_name_id name, uint32_t count) {
    pm_code_value written[PM_LEX_MOST_OPERANDS];
    pm_code_value loaded[PM_LEX_MOST_OPERANDS];
    count = PM_MIN(count, state->operand_count);
    for (uint32_t i = count; i-- > 0;) {
        written[i] = pop(state);
        loaded[i] = pm_lex_load(self->run, state, written[i]);
    }
    const uint32_t definitions = self->program->names.items[name].definition_count;
    const bool is_own = definitions > 0 && !pm_lex_is_fixed_function(self->run->interpreter, name);
    if (is_own && definitions > 1) {
        pm_lex_assume(self->run, "the overloaded function %s() is not followed",
                      self->program->names.items[name].text);
    }
    if (!is_own || definitions > 1 || !can_enter(self, state, name)) {
        const pm_code_value result =
            pm_lex_call_library(&(pm_lex_call){self->run, state, name, loaded, count});
        if (state->wait == PM_LEX_RUNS) {
            push(self, state, result);
        }
        return;
    }
    state->frames[state->frame_count++] = (pm_lex_frame){name, state->next, state->operand_count};
    state->next = entry_of(self->program, name);
    const pm_index_list parameters = self->program->names.items[name].parameters;
    for (uint32_t i = 0; i < PM_MIN(count, parameters.count); i++) {
        const bool is_reference = self->program->variables.items[parameters.items[i]].is_reference;
        pm_lex_store(self->run, state, pm_code_place_of(parameters.items[i]),
                     is_reference ? point_to(self, written[i]) : loaded[i]);
    }
}

/* ---- Instructions ---- */

/* Returns the new value, or with `yields_old` the one before. */
static pm_code_value update(const search *self, pm_lex_state *state, uint32_t sign,
                            pm_code_value operand, bool yields_old) {
    pm_lex_interpreter *interpreter = self->run->interpreter;
    const pm_code_value place = pop(state);
    const pm_code_value old = pm_lex_load(self->run, state, place);
    if (place.kind == PM_CODE_VARIABLE && (sign == '+' || sign == '-')) {
        pm_lex_usage *usage = pm_lex_usage_of(interpreter, place.id);
        const bool lowers = (sign == '-') != (operand.kind == PM_CODE_NUMBER && operand.number < 0);
        interpreter->is_outdated |=
            lowers && !usage->is_lowered && usage->tracking == PM_LEX_TRACKED;
        *(lowers ? &usage->is_lowered : &usage->is_raised) = true;
    }
    const pm_code_value stored =
        pm_lex_store(self->run, state, place,
                     sign == 0 ? operand : pm_lex_binary(self->run, state, sign, old, operand));
    return yields_old ? old : stored;
}

static pm_code_value unary(const search *self, const pm_lex_state *state, uint32_t sign,
                           pm_code_value operand) {
    if (sign == '!') {
        return pm_lex_binary(self->run, state, PM_CODE_OPERATOR('=', '='), operand,
                             pm_code_number(0));
    }
    if (sign != '+') {
        operand = operand.kind == PM_CODE_NUMBER ? pm_code_number(operand.number)
                                                 : pm_lex_blurred(operand);
        operand.number = pm_code_apply_unary(sign, operand.number);
    }
    return operand;
}

/* The result of an instruction that has one, and does not jump. */
static pm_code_value compute(const search *self, pm_lex_state *state,
                             pm_code_instruction instruction) {
    pm_lex_run *run = self->run;
    pm_code_value value = instruction.value;
    switch (instruction.operation) {
    case PM_CODE_PUSH:
        return value.kind == PM_CODE_LENGTH && (state->passing.is_shortened || run->is_of_input)
                   ? pm_code_unknown(PM_CODE_ELSEWHERE, 1)
                   : value;
    case PM_CODE_FOLLOW:
        value = pop_loaded(self, state);
        value.is_place = true;
        return value;
    case PM_CODE_POINT:
        return point_to(self, pop(state));
    case PM_CODE_FIELD:
        return pm_lex_field(run, state, pop(state), instruction.operand);
    case PM_CODE_SET:
        return pm_lex_store(run, state, pm_code_place_of(instruction.operand),
                            pop_loaded(self, state));
    case PM_CODE_ASSIGN:
        return update(self, state, instruction.operand, pop_loaded(self, state), false);
    case PM_CODE_STEP:
        return update(self, state, '+', value, instruction.operand);
    case PM_CODE_UNARY:
        return unary(self, state, instruction.operand, pop_loaded(self, state));
    case PM_CODE_BINARY:
        value = pop_loaded(self, state);
        return pm_lex_binary(run, state, instruction.operand, pop_loaded(self, state), value);
    case PM_CODE_CAST:
        value = pop_loaded(self, state);
        return instruction.operand == PM_CODE_AS_BOOL ? pm_lex_truth(run, value)
                                                      : pm_lex_cast(instruction.operand, value);
    default:
        return pop_loaded(self, state);
    }
}

/* ---- Forks ---- */

static uint64_t follow(search *self, pm_lex_state *state, const path_fork *latest);

/* A search through a table of strings makes progress, and is left to end by itself. */
static void widen(const search *self, pm_lex_state *state, const path_fork *latest) {
    const pm_lex_state *previous = NULL;
    uint32_t count = 0;
    for (; latest != NULL && latest->comparison_count == self->run->comparison_count &&
           count < FORKS_BEFORE_WIDENING;
         latest = latest->earlier) {
        if (latest->state->next == state->next &&
            latest->state->frame_count == state->frame_count &&
            memcmp(latest->state->frames, state->frames,
                   state->frame_count * sizeof *state->frames) == 0 &&
            count++ == 0) {
            previous = latest->state;
        }
    }
    for (uint32_t i = 0; count == FORKS_BEFORE_WIDENING && i < state->binding_count; i++) {
        pm_code_value *value = &state->bindings[i].value;
        const pm_code_value *old =
            pm_lex_bound(previous, (pm_code_variable_id)state->bindings[i].variable);
        if (old != NULL && !pm_lex_are_equal(*old, *value) &&
            state->bindings[i].variable != PM_LEX_CONDITION) {
            *value = pm_code_unknown(pm_lex_blurred(*value).id, 1);
        }
    }
}

/* Where an unknown value stems from changes no outcome, so it does not tell states apart. */
static uint32_t index_of(search *self, const pm_lex_state *state) {
    pm_lex_state known = *state;
    for (uint32_t i = known.binding_count; i-- > 0;) {
        if (known.bindings[i].value.kind == PM_CODE_UNKNOWN &&
            !known.bindings[i].value.is_nonzero &&
            !pm_lex_is_kept(self->run->interpreter,
                            (pm_code_variable_id)known.bindings[i].variable)) {
            pm_lex_unbind(&known, i);
        }
    }
    return pm_lex_state_intern(&known, &self->seen);
}

static uint64_t branch(search *self, pm_lex_state *state, const path_fork *latest,
                       pm_code_variable_id origin, const pm_code_address *targets, uint32_t count) {
    widen(self, state, latest);
    const uint32_t index = index_of(self, state);
    if (index < self->outcomes.count) {
        return self->outcomes.items[index];
    }
    PM_PUSH(self->run->pool, &self->outcomes, 0);
    const path_fork here = {state, latest, self->run->comparison_count,
                            latest != NULL ? latest->depth + 1 : 0};
    uint64_t all = 0;
    for (uint32_t i = 0; i < count; i++) {
        pm_lex_state taken = *state;
        taken.next = targets[i];
        self->steps += STEPS_PER_FORK;
        self->run->comparison_count = here.comparison_count;
        if (here.depth > DEEPEST_FORK) {
            stop(self->run, &taken);
        }
        const uint64_t outcomes = follow(self, &taken, &here);
        if (all != 0 && outcomes != 0 && outcomes != all) {
            pm_lex_note(self->run->pool, &self->run->deciding, origin);
        }
        all |= outcomes;
    }
    return self->outcomes.items[index] = all;
}

/* Lists the cases that may be taken, the likeliest first, and returns the origin of the doubt. */
static pm_code_variable_id find_cases(const search *self, const pm_lex_state *state,
                                      const pm_code_cases *cases, pm_code_value value,
                                      pm_index_list *targets) {
    pm_code_variable_id origin = PM_CODE_ELSEWHERE;
    PM_PUSH(self->run->pool, targets, cases->otherwise);
    for (uint32_t i = 0; i < cases->list.count; i++) {
        const pm_code_case *one = &cases->list.items[i];
        const pm_code_value equality =
            pm_lex_binary(self->run, state, PM_CODE_OPERATOR('=', '='), value, one->value);
        if (equality.kind != PM_CODE_NUMBER) {
            origin = equality.id;
            const bool is_likeliest = equality.number != 0 && one->value.kind == PM_CODE_NUMBER;
            PM_PUSH(self->run->pool, targets, is_likeliest ? targets->items[0] : one->target);
            targets->items[0] = is_likeliest ? one->target : targets->items[0];
        } else if (equality.number != 0) {
            targets->items[0] = one->target;
            targets->count = 1;
            break;
        }
    }
    return origin;
}

/* The cases of the rules are numbered from 0, so most are found at once. */
static bool is_own_index(const pm_code_cases *cases, pm_code_value value) {
    return value.kind == PM_CODE_NUMBER && value.number >= 0 && value.number < cases->list.count &&
           pm_lex_are_equal(cases->list.items[value.number].value, value);
}

static uint64_t follow(search *self, pm_lex_state *state, const path_fork *latest) {
    while (state->wait == PM_LEX_RUNS) {
        const pm_code_instruction instruction = self->program->code.items[state->next++];
        if (++self->steps > MOST_STEPS ||
            (instruction.operation == PM_CODE_RETURN && state->frame_count == 1)) {
            stop(self->run, state);
        } else if (instruction.operation == PM_CODE_UNREAD) {
            pm_lex_assume(self->run, "a statement that could not be parsed is taken to do nothing");
        } else if (instruction.operation == PM_CODE_POP) {
            pop(state);
        } else if (instruction.operation == PM_CODE_JUMP) {
            state->next = instruction.operand;
        } else if (instruction.operation == PM_CODE_JUMP_UNLESS) {
            const pm_code_value truth = pm_lex_truth(self->run, pop_loaded(self, state));
            const pm_code_address targets[] = {state->next, instruction.operand, state->next};
            if (truth.kind != PM_CODE_NUMBER) {
                return branch(self, state, latest, truth.id, targets + (truth.number == 0), 2);
            }
            state->next = targets[truth.number == 0];
        } else if (instruction.operation == PM_CODE_SWITCH) {
            const pm_code_cases *cases = &self->program->switches.items[instruction.operand];
            const pm_code_value value = pop_loaded(self, state);
            if (is_own_index(cases, value)) {
                state->next = cases->list.items[value.number].target;
                continue;
            }
            pm_index_list targets = {0};
            const pm_code_variable_id origin = find_cases(self, state, cases, value, &targets);
            if (targets.count > 1) {
                return branch(self, state, latest, origin, targets.items, targets.count);
            }
            state->next = targets.items[0];
        } else if (instruction.operation == PM_CODE_CALL) {
            call(self, state, instruction.operand, (uint32_t)instruction.value.number);
        } else if (instruction.operation == PM_CODE_RETURN) {
            const pm_code_value result = pop_loaded(self, state);
            leave_function(self, state);
            push(self, state, result);
        } else {
            push(self, state, compute(self, state, instruction));
        }
    }
    return self->run->finish(self->run, state);
}

void pm_lex_follow_paths(pm_lex_run *run, pm_lex_state *state) {
    search self = {run, run->interpreter->program, .seen = {.pool = run->pool}};
    follow(&self, state, NULL);
    run->interpreter->steps += self.steps;
}
