/* Finding the entries from which a parser would reduce for ever without shifting.
 *
 * That takes a cycle or a hidden left recursion, and a conflict settled in favour of reducing.
 * With the terminal fixed, all that happens from a goto (p, A) until p is popped depends on the
 * goto alone. So each goto is run once for each terminal, and its outcome kept; one that is met
 * again while it still runs is a loop. Runs make default reductions, so what ends here ends in
 * every layout. */
#include "lr/construct.h"

#include "support/limits.h"

typedef enum outcome_kind {
    NOT_RUN,
    RUNNING,
    STOPS, /* with a shift, an error or acceptance */
    POPS   /* the goto's state and `below` more, by a reduction to `left` */
} outcome_kind;

typedef struct outcome {
    outcome_kind kind;
    pm_symbol_id left;
    uint32_t below;
} outcome;

typedef struct frame {
    pm_lr_state state;
    uint32_t first_running; /* the gotos from this state stand from here on in `running` */
} frame;

typedef struct running_goto {
    uint32_t number;
    pm_lr_state target;
} running_goto;

typedef struct search {
    pm_pool *pool;
    pm_pool *scratch;
    pm_lr_automaton *automaton;
    const uint32_t *goto_starts;
    pm_rule_id *defaults;
    pm_symbol_id terminal;
    outcome *outcomes;
    PM_VECTOR(frame) frames;
    PM_VECTOR(running_goto) running;
} search;

/* The rule by which some layout reduces, or 0. */
static pm_rule_id reduction_in(const search *self, pm_lr_state state) {
    const pm_lr_node *node = &self->automaton->states.items[state];
    const pm_lr_action action = pm_lr_action_of(node, self->terminal);
    if (action.operation == PM_LR_ERROR && !pm_lr_set_has(node->errors, self->terminal)) {
        return self->defaults[state];
    }
    return action.operation == PM_LR_REDUCE ? action.target : 0;
}

static void make_error(search *self, pm_lr_state state) {
    pm_lr_node *node = &self->automaton->states.items[state];
    const pm_lr_action action = pm_lr_action_of(node, self->terminal);
    if (action.operation == PM_LR_REDUCE && self->automaton->endless.rule == 0) {
        self->automaton->endless = (pm_lr_witness){action.target, self->terminal};
    }
    pm_lr_add_error(self->pool, self->automaton->bnf, node, self->terminal);
}

/* If the goto first ran from a lower frame, the stack grows, and the top state never gets popped.
 * Otherwise the gotos of the top frame take turns, and one of them leads to a state that has a
 * choice, since something outside the cycle must have brought its symbols in. */
static void cut_loop(search *self, uint32_t repeated) {
    const frame top = self->frames.items[self->frames.count - 1];
    pm_lr_state culprit = top.state;
    bool in_cycle = false;
    for (uint32_t i = top.first_running; i < self->running.count; i++) {
        const running_goto step = self->running.items[i];
        in_cycle = in_cycle || step.number == repeated;
        if (in_cycle && !pm_lr_only_reduces(&self->automaton->states.items[step.target],
                                            self->automaton->bnf)) {
            culprit = step.target;
        }
    }
    make_error(self, culprit);
}

/* Takes gotos, starting with the top frame's on `symbol`, until the top frame's fate is known. */
static outcome advance(search *self, pm_symbol_id symbol) {
    for (;;) {
        const pm_lr_state state = self->frames.items[self->frames.count - 1].state;
        const pm_lr_node *node = &self->automaton->states.items[state];
        const uint32_t transition = pm_lr_find_transition(node, symbol);
        const running_goto step = {self->goto_starts[state] + transition - node->shift_count,
                                   node->transitions[transition].target};
        if (self->outcomes[step.number].kind == RUNNING) {
            cut_loop(self, step.number);
            return (outcome){.kind = STOPS};
        }
        if (self->outcomes[step.number].kind != NOT_RUN) {
            return self->outcomes[step.number];
        }
        self->outcomes[step.number].kind = RUNNING;
        PM_PUSH(self->scratch, &self->running, step);
        const pm_rule_id id = reduction_in(self, step.target);
        const pm_rule *rule = &self->automaton->bnf->rules.items[id];
        if (id == 0) {
            return (outcome){.kind = STOPS};
        }
        if (rule->length > 1) {
            return (outcome){POPS, rule->left, rule->length - 2};
        }
        if (rule->length == 0) {
            PM_PUSH(self->scratch, &self->frames, (frame){step.target, self->running.count});
        }
        symbol = rule->left;
    }
}

static void run_goto(search *self, pm_lr_state state, pm_symbol_id symbol) {
    PM_PUSH(self->scratch, &self->frames, (frame){state, 0});
    outcome fate = advance(self, symbol);
    for (;;) {
        const frame popped = self->frames.items[--self->frames.count];
        while (self->running.count > popped.first_running) {
            self->outcomes[self->running.items[--self->running.count].number] = fate;
        }
        if (self->frames.count == 0) {
            return;
        }
        if (fate.kind == POPS && fate.below == 0) {
            fate = advance(self, fate.left);
        } else if (fate.kind == POPS) {
            fate.below--;
        }
    }
}

void pm_lr_cut_endless_reductions(pm_pool *pool, pm_lr_automaton *automaton) {
    if (!pm_lr_find_recursions(pool, automaton->bnf).silent) {
        return;
    }
    pm_pool *scratch = pm_pool_child(pool);
    const uint32_t state_count = automaton->states.count;
    search self = {.pool = pool,
                   .scratch = scratch,
                   .automaton = automaton,
                   .goto_starts = pm_lr_number_gotos(scratch, automaton),
                   .defaults = PM_NEW_ARRAY(scratch, pm_rule_id, state_count)};
    const uint32_t goto_count = self.goto_starts[state_count];
    if ((uint64_t)goto_count * automaton->bnf->terminal_count > PM_MAX_LR_STEPS) {
        *automaton = *pm_lr_automaton_past_limit(pool, automaton->bnf, PM_MAX_LR_STEPS, "steps");
        pm_pool_delete(scratch);
        return;
    }
    self.outcomes = PM_NEW_ARRAY(scratch, outcome, goto_count);
    for (pm_lr_state state = 0; state < state_count; state++) {
        self.defaults[state] = pm_lr_default_rule(&automaton->states.items[state]);
    }
    for (self.terminal = 1; self.terminal < automaton->bnf->terminal_count; self.terminal++) {
        memset(self.outcomes, 0, goto_count * sizeof(outcome));
        for (pm_lr_state state = 0; state < state_count; state++) {
            const pm_lr_node *node = &automaton->states.items[state];
            for (uint32_t i = node->shift_count; i < node->transition_count; i++) {
                run_goto(&self, state, node->transitions[i].symbol);
            }
        }
    }
    pm_pool_delete(scratch);
}
