#include "runtime/scan/scan_run.h"

#include "runtime/common/utf8.h"
#include "runtime/scan/scan_delimited.h"
#include "runtime/scan/scan_modes.h"
#include "runtime/scan/scan_stray.h"

enum {
    STRETCH_BYTES = 8192
};

static bool resize_tokens(pm_scan *scan, size_t capacity) {
    pm_tokens *tokens = &scan->tokens;
    if (capacity >= UINT32_MAX || capacity > SIZE_MAX / sizeof(uint32_t)) {
        return false;
    }
    void *block = pm_resize(&scan->allocator, tokens->kinds, capacity * sizeof *tokens->kinds);
    if (block == NULL) {
        return false;
    }
    tokens->kinds = block;
    block = pm_resize(&scan->allocator, tokens->offsets, capacity * sizeof *tokens->offsets);
    if (block == NULL) {
        return false;
    }
    tokens->offsets = block;
    block = pm_resize(&scan->allocator, tokens->lengths, capacity * sizeof *tokens->lengths);
    if (block == NULL) {
        return false;
    }
    tokens->lengths = block;
    tokens->capacity = (uint32_t)capacity;
    return true;
}

/* Grows towards the count that the density so far predicts, so the arrays end up nearly full. */
static bool make_room(pm_scan_run *run, pm_offset at, uint32_t more) {
    const pm_tokens *tokens = &run->scan->tokens;
    const uint64_t needed = (uint64_t)tokens->count + more;
    if (needed <= tokens->capacity) {
        return true;
    }
    const uint64_t predicted = at == 0 ? 0 : (uint64_t)tokens->count * run->length / at;
    uint64_t wanted = predicted + predicted / 16 + more;
    if (wanted > 4 * needed) {
        wanted = 4 * needed;
    } else if (wanted < needed + tokens->count / 8) {
        wanted = needed + tokens->count / 8;
    }
    run->out_of_memory |= wanted > SIZE_MAX || !resize_tokens(run->scan, (size_t)wanted);
    return !run->out_of_memory;
}

/* False if the error is past the limit: then it has been counted, and needs no message. */
static bool wants_message(pm_scan_run *run) {
    const bool is_full = pm_errors_full(&run->scan->errors);
    run->scan->errors.omitted += is_full;
    return !is_full;
}

static void report(pm_scan_run *run, pm_symbol_id terminal, pm_offset start, const char *message) {
    pm_scan *scan = run->scan;
    const pm_token_index token = terminal == PM_NO_SYMBOL ? PM_NO_TOKEN : scan->tokens.count;
    /* Errors stay in order, though a token's own is found after those of its pieces. */
    if (scan->errors.count > 0 && start < scan->errors.items[scan->errors.count - 1].offset) {
        start = scan->errors.items[scan->errors.count - 1].offset;
    }
    run->out_of_memory |= !pm_errors_add(&scan->errors, &scan->allocator, token, start, message);
}

/* Ends the token that is under way. */
static pm_offset yield(pm_scan_run *run, pm_symbol_id terminal, pm_offset end) {
    const pm_offset start = run->state.token_start;
    if (terminal != PM_NO_SYMBOL && make_room(run, start, 1)) {
        pm_scan_put(&run->scan->tokens, (pm_token_kind)terminal, start, end - start);
    }
    run->state.token_start = end;
    return run->out_of_memory ? run->length : end;
}

static pm_offset take_stray(pm_scan_run *run, pm_offset start) {
    uint32_t code_point = 0;
    const uint32_t size =
        pm_utf8_decode((const char *)run->text + start, run->length - start, &code_point);
    if (wants_message(run)) {
        pm_message message = {0};
        pm_scan_describe_stray(run, start, &message);
        report(run, 0, start, message.text);
    }
    return yield(run, 0, start + size);
}

/* Text with anything but digits has no value to compare. */
static bool exceeds(const unsigned char *digits, size_t length, const char *maximum) {
    for (size_t i = 0; i < length; i++) {
        if (digits[i] < '0' || digits[i] > '9') {
            return false;
        }
    }
    for (; length > 0 && *digits == '0'; length--) {
        digits++;
    }
    const size_t allowed = strlen(maximum);
    return length > allowed || (length == allowed && memcmp(digits, maximum, length) > 0);
}

static void report_excess(pm_scan_run *run, const pm_scan_special *special, pm_offset start,
                          pm_offset end) {
    pm_message message = {0};
    pm_message_add(&message, "number ");
    pm_message_add_source(&message, (const char *)run->text + start, end - start);
    pm_message_add(&message, " is too large; the largest is ");
    pm_message_add(&message, special->maximum);
    report(run, special->terminal, start, message.text);
}

pm_offset pm_scan_give_up(pm_scan_run *run, pm_offset at) {
    report(run, PM_NO_SYMBOL, at, "the scanner's rules go round in circles here");
    run->state.has_ended = true;
    return run->length;
}

static void report_faults(pm_scan_run *run, pm_scan_outcome outcome, pm_offset start,
                          pm_offset end) {
    const pm_scan_special *special = outcome.special;
    const pm_offset token_start = run->state.token_start;
    if (special->error != NULL) {
        report(run, special->terminal, special->is_piece ? start : token_start, special->error);
    } else if (outcome.fault != NULL) {
        report(run, special->terminal, start, outcome.fault);
    } else if (special->maximum != NULL &&
               exceeds(run->text + token_start, end - token_start, special->maximum) &&
               wants_message(run)) {
        report_excess(run, special, token_start, end);
    }
}

/* Its token may be empty, and it may give back earlier pieces, so it renews the stage's room. */
static pm_offset take_in_mode(pm_scan_run *run, const pm_scan_special *special, pm_offset start,
                              pm_offset end) {
    const pm_scan_outcome outcome = pm_scan_obey_all(run, special);
    const pm_offset next = pm_scan_give_back(run, outcome, start, end);
    report_faults(run, outcome, start, next);
    if (!outcome.special->is_piece) {
        yield(run, outcome.special->terminal, next);
    }
    run->state.has_ended |= outcome.special->ends_input;
    if (run->state.has_ended || run->out_of_memory) {
        return run->length;
    }
    if (!pm_scan_gets_on(run, start, next)) {
        return pm_scan_give_up(run, start);
    }
    const uint32_t ahead = run->stretch_end > next ? run->stretch_end - next : 0;
    return make_room(run, next, ahead + PM_SCAN_SPARE_TOKENS) ? next : run->length;
}

static pm_offset take_special(pm_scan_run *run, const pm_scan_special *special, pm_offset start,
                              pm_offset end) {
    end -= special->context_length;
    const uint32_t opener_length = end - start;
    if (special->ends_with_line) {
        end = run->find(run, end, '\n', '\r');
    } else if (special->closer.head != NULL &&
               !pm_scan_find_closer(run, special, opener_length, &end)) {
        if (wants_message(run)) {
            pm_message message = {0};
            pm_scan_describe_unclosed(special, opener_length, &message);
            report(run, special->terminal, start, message.text);
        }
        return yield(run, special->terminal, run->length);
    }
    if (run->rules->mode_count > 0) {
        return take_in_mode(run, special, start, end);
    }
    report_faults(run, (pm_scan_outcome){.special = special}, start, end);
    return yield(run, special->terminal, end);
}

pm_offset pm_scan_act(pm_scan_run *run, pm_scan_action_id action, pm_offset start, pm_offset end) {
    const pm_scan_rules *rules = run->rules;
    if (rules->mode_count == 0) {
        run->state.token_start = start;
    }
    if (action >= rules->first_special) {
        return take_special(run, pm_scan_special_of(rules, action), start, end);
    }
    if (action == PM_SCAN_NO_MATCH) {
        return take_stray(run, start);
    }
    return yield(run, action == PM_SCAN_SKIP ? PM_NO_SYMBOL : action - PM_SCAN_FIRST_TOKEN, end);
}

/* Carries out the mode's rule for the end of the text. Returns whether the scan goes on, and then
 * `at` says where. */
static bool take_end(pm_scan_run *run, pm_offset *at) {
    const pm_scan_state before = run->state;
    if (run->rules->end_actions == NULL || before.has_ended || run->out_of_memory) {
        return false;
    }
    const pm_scan_action_id action = run->rules->end_actions[pm_scan_start_index(run, *at)];
    if (action == PM_SCAN_NO_MATCH) {
        return false;
    }
    *at = pm_scan_act(run, action, *at, *at);
    return *at < run->length || run->state.mode != before.mode || run->state.depth != before.depth;
}

bool pm_scan_drive(const char *text, uint32_t length, pm_scan *scan, const pm_scan_rules *rules,
                   pm_scan_stage *stage) {
    pm_scan_run run = {.text = (const unsigned char *)text,
                       .length = length,
                       .scan = scan,
                       .rules = rules,
                       .find = pm_scan_find_portably,
                       .state = {.is_line_start = true}};
    scan->tokens.count = 0;
    scan->used = PM_INSTRUCTIONS_PORTABLE;
    pm_errors_clear(&scan->errors);
    for (pm_offset at = 0; at < length || take_end(&run, &at);) {
        const uint32_t stretch = length - at < STRETCH_BYTES ? length - at : STRETCH_BYTES;
        if (!make_room(&run, at, stretch + PM_SCAN_SPARE_TOKENS)) {
            break;
        }
        run.stretch_end = at + stretch;
        at = stage(&run, at, run.stretch_end);
    }
    run.state.token_start = length;
    yield(&run, rules->eof, length);
    pm_resize(&scan->allocator, run.state.stack, 0);
    pm_resize(&scan->allocator, run.memo.latest, 0);
    pm_resize(&scan->allocator, run.memo.entries, 0);
    return !run.out_of_memory;
}
