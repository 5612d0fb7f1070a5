/* Every limit past which a grammar or an input is refused. docs/limits.md is their manual. */
#ifndef PM_SUPPORT_LIMITS_H
#define PM_SUPPORT_LIMITS_H

enum {
    PM_MAX_INPUT_BYTES = 1 << 30,
    PM_MAX_GRAMMAR_BYTES = 16 << 20,
    PM_MAX_GRAMMAR_NESTING = 250, /* brackets within one production or pattern */
    PM_MAX_TERMINALS = 8000,
    PM_MAX_PRODUCTIONS = 20000,
    PM_MAX_EXPRESSIONS = 200000,           /* symbols and brackets in all productions together */
    PM_MAX_WILDCARDS = 1000,               /* ANY in productions */
    PM_MAX_CHARACTER_SET_STEPS = 20000000, /* ranges that all set operations go through */
    PM_MAX_LEX_PATTERN_NODES = 100000, /* of one rule of a .l file, with its definitions unfolded */
    PM_MAX_LEX_CLASS_RANGES = 2000,
    PM_MAX_LEX_STEPS = 1000000,      /* of reading all its patterns */
    PM_MAX_LEX_CODE_STEPS = 2000000, /* of expanding the macros in its code */
    PM_MAX_LEX_SITUATIONS =
        1000, /* start conditions times the values of the variables that matter */
    PM_MAX_LEX_ANALYSIS_STEPS =
        60000000, /* of interpreting its actions; then no variable is kept */
    PM_MAX_REWRITE_STEPS = 20000000,
    PM_MAX_NFA_STATES = 500000,
    PM_MAX_DFA_STATES = 30000,
    PM_MAX_DFA_CELLS = 8000000,  /* states times classes of bytes */
    PM_MAX_DFA_STEPS = 60000000, /* of the subset construction */
    PM_MAX_LR0_STATES = 50000,
    PM_MAX_LR1_STATES = 50000,
    PM_MAX_LR_STEPS = 100000000, /* items, transitions and lookahead words of one automaton */
    PM_MAX_LR_TABLE_ENTRIES = 20000000,
    PM_MAX_LL_TABLE_ENTRIES = 1 << 24,
    PM_MAX_STEP_TRIALS = 1600000, /* states times terminals, before equal states are merged */
    PM_MAX_STEP_CELLS = 400000,
    PM_MAX_RESHAPING_STEPS = 2000000,   /* of unfolding left recursion and precedence */
    PM_MAX_PREDICTION_STEPS = 20000000, /* of looking ahead in one input, and for each token: */
    PM_MAX_PREDICTION_STEPS_PER_TOKEN = 10000,
    PM_MAX_BACKTRACK_STEPS = 2000000, /* that rd-backtrack may undo, and for each token: */
    PM_MAX_BACKTRACK_STEPS_PER_TOKEN = 256,
    PM_MAX_LOOKAHEAD = 4,             /* the k of LL(k) */
    PM_MAX_LOOKAHEAD_STEPS = 20000000 /* of one First_k, Follow_k or LL(k) analysis */
};

#endif
