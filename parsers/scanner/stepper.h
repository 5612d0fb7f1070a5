/* Scanning one match at a time, from any mode, by the automaton as it is in memory. It is for
 * programs that write text and must know how it will be read. A place is a plain value, so they can
 * go back to it. The text should be short: unlike a generated scanner, this one is not linear. */
#ifndef PM_SCANNER_STEPPER_H
#define PM_SCANNER_STEPPER_H

#include "scanner/automaton.h"
#include "support/interner.h"

/* Start from `{.work = work, .stacks = {.pool = pool}}`. */
typedef struct pm_stepper {
    const pm_scanner_work *work;
    pm_interner stacks; /* each is its top and the stack below that */
} pm_stepper;

/* Equal stacks have equal numbers, and the empty one has 0. */
typedef uint32_t pm_mode_stack_id;

/* A zeroed one is where a scan begins. */
typedef struct pm_scan_place {
    pm_offset at;
    pm_offset token_start;
    pm_mode_id mode;
    pm_mode_stack_id stack;
    bool is_within_line;
    bool has_ended;
} pm_scan_place;

typedef struct pm_scan_step {
    pm_symbol_id terminal; /* or PM_NO_SYMBOL; the token runs from `start` to the new place */
    pm_offset start;
    bool is_error; /* a number beyond its $max is none here */
} pm_scan_step;

/* Carries out the next match; false if there is none. Unless the text `is_whole`, more may follow,
 * and so nothing matches its end. text[length] must be NUL. Rules that go round in circles make it
 * go on for ever. */
bool pm_stepper_next(pm_stepper *self, const char *text, uint32_t length, bool is_whole,
                     pm_scan_place *place, pm_scan_step *step);

/* Carries out the rule's commands. Returns the rule whose outcome holds: it or an `if_stack_empty`.
 * Popping an empty stack sets `is_error`. */
const pm_lexical_rule *pm_stepper_obey(pm_stepper *self, const pm_lexical_rule *rule,
                                       pm_scan_place *place, bool *is_error);

#endif
