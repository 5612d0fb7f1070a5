/* Deriving the vector scanner's plan from the DFA; runtime/scan/scan_plan.h says what the parts
 * mean. The choice of classes is a heuristic, and decides only the speed: whatever it is, a lexeme
 * gets a kind only where the DFA proves it. */
#ifndef PM_SCANNER_VECTOR_PLAN_H
#define PM_SCANNER_VECTOR_PLAN_H

#include "runtime/scan/scan_plan.h"
#include "scanner/automaton.h"
#include "scanner/byte_set.h"

/* Words, or numbers. */
typedef struct pm_run_class {
    pm_byte_set bytes;
    pm_byte_set continuations; /* other bytes with which such a token may go on */
} pm_run_class;

typedef struct pm_quote_class {
    uint32_t mark;
    pm_byte_set body;
    bool may_be_empty;
    bool may_hold_one;
    bool may_hold_more;
} pm_quote_class;

typedef struct pm_lexeme_entry {
    uint64_t key;
    pm_token_kind kind;
} pm_lexeme_entry;

/* The start states in which the kernel runs. */
typedef struct pm_vector_starts {
    uint32_t *serves;      /* per start state, 1 or 0; NULL for a scanner without modes */
    pm_byte_set forfeited; /* first bytes on which they differ */
    bool stops_at_lines;   /* a line's start is not served, so LF falls back */
} pm_vector_starts;

/* The mode to make the plan for. In starts.c. */
pm_mode_id pm_vector_main_mode(pm_pool *pool, const pm_scanner_work *work);
/* No `essential` byte is forfeited. In starts.c. */
pm_vector_starts pm_vector_choose_starts(pm_pool *pool, const pm_scanner_work *work,
                                         pm_mode_id main_mode, pm_byte_set essential);

typedef struct pm_vector_plan {
    pm_vector_starts starts;
    pm_byte_set spaces;
    pm_run_class words;
    pm_run_class numbers;
    uint32_t fallback_digits;
    bool ignores_case; /* in words that start with a letter */
    pm_quote_class quotes[PM_SCAN_MAX_QUOTES];
    uint32_t quote_count;
    pm_scan_opener hex_prefix;
    pm_byte_set hex_digits;
    pm_scan_opener comments[PM_SCAN_MAX_COMMENTS];
    uint32_t comment_count;
    pm_byte_set paired[PM_ASCII_COUNT]; /* per byte, those that may continue an operator after it */
    PM_VECTOR(pm_lexeme_entry) entries;
    pm_token_kind usual_kinds[PM_ASCII_COUNT]; /* per first byte, of a lexeme that is no entry */
} pm_vector_plan;

pm_vector_plan *pm_vector_plan_new(pm_pool *pool, const pm_scanner_work *work);

/* The bytes that are sure to end such a run, as a lexeme and as a token. */
pm_byte_set pm_vector_plan_enders(const pm_vector_plan *self, const pm_run_class *run);

/* Fills as few banks as hold the operator pairs exactly, or else all, with few pairs too many.
 * Returns how many. In banks.c. */
uint32_t pm_vector_plan_banks(pm_pool *pool, const pm_vector_plan *self,
                              pm_scan_bank banks[PM_SCAN_MAX_BANKS]);

/* Writes the tables of a pm_scan_lanes, and its initialiser into `fields`. Returns their bytes. In
 * lanes.c. */
size_t pm_vector_plan_add_lanes(pm_pool *pool, const pm_vector_plan *self, pm_text *out,
                                pm_text *fields);

/* Writes the pm_scan_plan `plan`, and returns the bytes of its tables. In emit.c. */
size_t pm_vector_plan_add(const pm_generator *generator, pm_text *out);

#endif
