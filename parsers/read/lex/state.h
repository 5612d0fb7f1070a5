/* The state of a scanner's program as it is interpreted, and what one match has done so far. */
#ifndef PM_READ_LEX_STATE_H
#define PM_READ_LEX_STATE_H

#include "read/lex/scanner.h"

enum {
    PM_LEX_MOST_TOKENS = 4, /* from one match */
    PM_LEX_MOST_SAVED = 4,
    PM_LEX_MOST_FRAMES = 12,
    PM_LEX_MOST_OPERANDS = 40,
    PM_LEX_MOST_BINDINGS = 48
};

typedef enum pm_lex_failure {
    PM_LEX_NO_FAILURE,
    PM_LEX_REPORTED,
    PM_LEX_NO_SUCH_TOKEN,
    PM_LEX_NEVER_CLOSED,
    PM_LEX_NOT_UNDERSTOOD
} pm_lex_failure;

/* What the parser and the input see of a match. It has no padding. */
typedef struct pm_lex_effect {
    pm_symbol_id terminals[PM_LEX_MOST_TOKENS];
    uint32_t terminal_count;
    pm_lex_failure failure;
    pm_keep keep;
    uint32_t keep_count;
    bool more;
    bool ends_input;
    bool rejects;
    uint8_t line_start; /* 1 more than what yy_set_bol was given, or 0 */
} pm_lex_effect;

typedef enum pm_lex_wait {
    PM_LEX_RUNS,
    PM_LEX_AWAITS_MATCH,
    PM_LEX_AWAITS_BYTE, /* in input() */
    PM_LEX_HAS_STOPPED
} pm_lex_wait;

typedef struct pm_lex_frame {
    pm_code_name_id function;
    pm_code_address caller; /* where that goes on */
    uint32_t operand_count; /* below its own */
} pm_lex_frame;

typedef struct pm_lex_binding {
    uint64_t variable;
    pm_code_value value;
} pm_lex_binding;

/* What is forgotten when the next match begins. */
typedef struct pm_lex_passing {
    pm_lex_effect effect;
    pm_code_name_id unknown_call;  /* a function that was called and is not known */
    pm_code_name_id unknown_macro; /* one in capitals, which was given the token `macro_token` */
    uint32_t macro_token;
    uint8_t reads_at_end;
    bool is_shortened;   /* only the first byte of yytext is as it was matched */
    bool is_overwritten; /* not even that */
    bool is_handed_out;  /* to a function that is not known */
    bool has_switched_buffer;
    bool has_no_buffer;
    bool has_message; /* `unknown_call` was given words */
    uint8_t unused;
} pm_lex_passing;

typedef struct pm_lex_state {
    pm_lex_passing passing;
    pm_code_address next;
    pm_lex_wait wait;
    uint32_t has_prefix; /* yytext starts with what yymore() kept */
    uint32_t pops;       /* that went past `saved`, to the stack of modes */
    uint32_t saved_count;
    uint32_t frame_count;
    uint32_t operand_count;
    uint32_t binding_count;
    pm_code_value saved[PM_LEX_MOST_SAVED]; /* by yy_push_state */
    pm_lex_frame frames[PM_LEX_MOST_FRAMES];
    pm_code_value operands[PM_LEX_MOST_OPERANDS];
    pm_lex_binding bindings[PM_LEX_MOST_BINDINGS]; /* by variable; the others are unknown */
} pm_lex_state;

/* NULL if the variable is not bound. */
const pm_code_value *pm_lex_bound(const pm_lex_state *self, pm_code_variable_id variable);
/* If there is no room, it stays unknown. */
void pm_lex_bind(pm_lex_state *self, pm_code_variable_id variable, pm_code_value value);
/* Takes off the binding at this index. */
void pm_lex_unbind(pm_lex_state *self, uint32_t index);

/* Equal states get one number. */
uint32_t pm_lex_state_intern(const pm_lex_state *self, pm_interner *states);

static inline bool pm_lex_are_equal(pm_code_value left, pm_code_value right) {
    return left.kind == right.kind && left.is_place == right.is_place && left.id == right.id &&
           left.number == right.number && left.is_nonzero == right.is_nonzero &&
           left.is_negative == right.is_negative;
}

#endif
