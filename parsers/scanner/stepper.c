#include "scanner/stepper.h"

#include "grammar/modes.h"
#include "runtime/common/utf8.h"
#include "runtime/scan/scan_delimited.h"

typedef struct stack_node {
    pm_mode_id top;
    pm_mode_stack_id below;
} stack_node;

typedef struct subject {
    const pm_scanner_work *work;
    const unsigned char *text;
    uint32_t length;
    bool is_whole;
} subject;

typedef struct match {
    pm_scan_action_id action;
    pm_offset end;
} match;

static void obey(pm_stepper *self, pm_mode_command command, pm_scan_place *place, bool *is_error) {
    const pm_mode_verb verb = command.verb;
    if (verb == PM_MODE_PUSH || verb == PM_MODE_PUSH_CURRENT) {
        const stack_node node = {place->mode, place->stack};
        place->stack = pm_interner_add(&self->stacks, &node, sizeof node) + 1;
    }
    if (verb == PM_MODE_BEGIN || verb == PM_MODE_PUSH) {
        place->mode = command.mode;
    } else if ((verb == PM_MODE_POP || verb == PM_MODE_DROP) && place->stack != 0) {
        const stack_node *node = self->stacks.keys.items[place->stack - 1].bytes;
        place->mode = verb == PM_MODE_POP ? node->top : place->mode;
        place->stack = node->below;
    } else if (verb == PM_MODE_POP) {
        *is_error = true;
    } else if (verb == PM_MODE_CLEAR) {
        place->stack = 0;
    } else if (verb == PM_MODE_SET_LINE_START) {
        place->is_within_line = command.mode == 0;
    }
}

const pm_lexical_rule *pm_stepper_obey(pm_stepper *self, const pm_lexical_rule *rule,
                                       pm_scan_place *place, bool *is_error) {
    for (uint32_t i = 0; i <= rule->commands.count; i++) {
        if (rule->if_stack_empty != NULL && i == rule->commands_before_test && place->stack == 0) {
            return pm_stepper_obey(self, rule->if_stack_empty, place, is_error);
        }
        if (i < rule->commands.count) {
            obey(self, rule->commands.items[i], place, is_error);
        }
    }
    return rule;
}

/* Whether the match that ends in this state counts: a pattern's end does only if its context then
 * reaches just to `limit`. */
static bool counts(const subject *self, pm_dfa_state_id state, pm_offset at, pm_offset limit);

static match longest(const subject *self, pm_dfa_state_id state, pm_offset at, pm_offset limit) {
    const pm_dfa *dfa = &self->work->dfa;
    match best = {PM_SCAN_NO_MATCH, at};
    for (bool has_read_end = false; state != PM_DFA_DEAD;) {
        if (counts(self, state, at, limit)) {
            best = (match){dfa->actions[state], at};
        }
        if (at < limit) {
            state = pm_dfa_step(dfa, state, self->text[at++]);
        } else {
            const bool reads_end = self->is_whole && at == self->length && !has_read_end;
            state = reads_end ? pm_dfa_step_end(dfa, state) : PM_DFA_DEAD;
            has_read_end = true;
        }
    }
    return best;
}

static bool counts(const subject *self, pm_dfa_state_id state, pm_offset at, pm_offset limit) {
    const pm_dfa *dfa = &self->work->dfa;
    const pm_special_action *special = pm_scanner_special(self->work, dfa->actions[state]);
    if (special == NULL || special->context_root == 0) {
        return dfa->actions[state] != PM_SCAN_NO_MATCH;
    }
    const match context = longest(self, dfa->roots.items[special->context_root], at, limit);
    return context.action != PM_SCAN_NO_MATCH && context.end == limit;
}

/* Moves `end` from behind the opener to behind its closer. False if there is none. */
static bool find_closer(const subject *self, const pm_lexical_rule *rule, pm_offset start,
                        pm_offset *end) {
    const pm_delimiters *ends = rule->delimiters;
    const pm_scan_run run = {
        .text = self->text, .length = self->length, .find = pm_scan_find_portably};
    if (ends->fill == '\0' && strcmp(ends->close, "\n") == 0) {
        *end = pm_scan_find_portably(&run, *end, '\n', '\r');
        return true;
    }
    const pm_scan_special special = {.opener = {ends->open, ends->open_end},
                                     .closer = {ends->close, ends->close_end},
                                     .fill = (unsigned char)ends->fill,
                                     .nests = ends->nested,
                                     .ignores_case = rule->ignore_case};
    return pm_scan_find_closer(&run, &special, *end - start, end);
}

static void advance(const subject *self, pm_scan_place *place, pm_offset end) {
    if (end > place->token_start) {
        place->is_within_line = self->text[end - 1] != '\n';
    }
    place->at = end;
}

static void take_special(pm_stepper *stepper, const subject *self, match found,
                         pm_scan_place *place, pm_scan_step *step) {
    const pm_special_action *special = pm_scanner_special(self->work, found.action);
    const pm_lexical_rule *rule = special->rule;
    const pm_offset start = place->at;
    pm_offset end = found.end - special->context_length;
    if (special->pattern_root != 0) {
        end = longest(self, self->work->dfa.roots.items[special->pattern_root], start, end).end;
    }
    if (rule->delimiters != NULL && !find_closer(self, rule, start, &end)) {
        *step = (pm_scan_step){rule->terminal, place->token_start, true};
        advance(self, place, self->length);
        place->token_start = place->at;
        return;
    }
    advance(self, place, end);
    rule = pm_stepper_obey(stepper, rule, place, &step->is_error);
    const pm_offset from = rule->keep == PM_KEEP_FIRST_OF_WHOLE ? place->token_start : start;
    const uint32_t count = PM_MIN(rule->keep_count, end - from);
    if (rule->keep != PM_KEEP_ALL) {
        place->at = rule->keep == PM_KEEP_ALL_BUT ? end - count : from + count;
    }
    step->terminal = rule->terminal;
    step->is_error |= rule->error != NULL;
    place->has_ended = rule->ends_input;
    place->token_start = pm_rule_is_piece(rule) ? place->token_start : place->at;
}

bool pm_stepper_next(pm_stepper *self, const char *text, uint32_t length, bool is_whole,
                     pm_scan_place *place, pm_scan_step *step) {
    const pm_scanner_work *work = self->work;
    const subject input = {work, (const unsigned char *)text, length, is_whole};
    const pm_scan_place before = *place;
    const bool is_at_end = before.at == length;
    const pm_dfa_state_id start = pm_scanner_start(work, before.mode,
                                                   before.is_within_line ? PM_SCAN_WITHIN_LINE
                                                   : before.at == 0      ? PM_SCAN_AT_TEXT_START
                                                                         : PM_SCAN_AT_LINE_START);
    const match found = is_at_end
                            ? (match){work->dfa.actions[pm_dfa_step_end(&work->dfa, start)], length}
                            : longest(&input, start, before.at, length);
    if (before.has_ended || (is_at_end && (!is_whole || found.action == PM_SCAN_NO_MATCH))) {
        return false;
    }
    *step = (pm_scan_step){pm_scanner_terminal(work, found.action), before.token_start, false};
    if (found.action >= work->first_special) {
        take_special(self, &input, found, place, step);
    } else {
        uint32_t code_point = 0;
        step->is_error = found.action == PM_SCAN_NO_MATCH;
        step->terminal = step->is_error ? PM_TERMINAL_NONE : step->terminal;
        advance(&input, place,
                step->is_error
                    ? before.at + pm_utf8_decode(text + before.at, length - before.at, &code_point)
                    : found.end);
        place->token_start = place->at;
    }
    place->has_ended |= is_at_end && place->at == length && place->mode == before.mode &&
                        place->stack == before.stack;
    return true;
}
