/* A grammar in EBNF, whatever notation it was read from. */
#ifndef PM_GRAMMAR_GRAMMAR_H
#define PM_GRAMMAR_GRAMMAR_H

#include "grammar/lexicon.h"
#include "support/bitset.h"

typedef uint32_t pm_expr_id;

typedef enum pm_expr_kind {
    PM_EXPR_SYMBOL,
    PM_EXPR_SEQUENCE,  /* of no children: the empty string */
    PM_EXPR_CHOICE,    /* two or more children */
    PM_EXPR_OPTION,    /* one child */
    PM_EXPR_ITERATION, /* one child, zero or more times */
    /* These three derive the empty string. */
    PM_EXPR_SYNC,
    PM_EXPR_ACTION,
    PM_EXPR_RESOLVER
} pm_expr_kind;

/* Code in the host language, without its brackets. `text` is NULL when there is none. */
typedef struct pm_host_code {
    const char *text;
    pm_place place;
} pm_host_code;

/* A tree: no node is shared. Readers spell Coco/R's ANY out as a choice of terminals. */
typedef struct pm_expr pm_expr;
struct pm_expr {
    pm_expr_kind kind;
    pm_place place;
    PM_VECTOR(pm_expr *) children;
    pm_symbol_id symbol;
    bool weak;         /* a WEAK terminal */
    pm_host_code code; /* an action, a resolver's condition, or a symbol's attributes */
    /* On an alternative of a Yacc rule: the terminal that %prec names; otherwise PM_NO_SYMBOL. */
    pm_symbol_id precedence_of;
    uint32_t rank; /* on such an alternative: its %dprec, or 0 */
    /* On an alternative of a left-recursive ANTLR rule: higher binds tighter; otherwise 0. If the
     * alternative ends in its own rule, that operand holds only operators that bind tighter; and
     * those that bind alike, if it `binds_right` or does not begin with its own rule. */
    uint32_t binding;
    bool binds_right;
    bool is_lazy; /* an option or iteration that is skipped if the parse can do without */
    /* Set by pm_grammar_number. */
    pm_expr_id id;
    pm_symbol_id production;
    const pm_expr *parent; /* NULL for a production's body */
};

typedef enum pm_associativity {
    PM_ASSOCIATES_UNDECLARED, /* %precedence, or no precedence at all */
    PM_ASSOCIATES_LEFT,
    PM_ASSOCIATES_RIGHT,
    PM_ASSOCIATES_NEVER
} pm_associativity;

typedef struct pm_symbol {
    const char *name; /* for a literal that was never named, its text without quotes */
    pm_place place;
    /* Terminals. */
    const char *spelling;   /* the one text of a keyword or operator; NULL for a token class */
    pm_string_list samples; /* $samples: typical texts of a token class, for generated programs */
    bool greedy;            /* $greedy: where this token can be taken or left, it is taken */
    uint32_t precedence;    /* higher binds tighter; 0 for none */
    pm_associativity associativity;
    /* Productions. */
    pm_expr *body;
    pm_host_code attributes;
    pm_host_code locals; /* the action in front of `=` */
} pm_symbol;

typedef enum pm_notation {
    PM_NOTATION_COCO,
    PM_NOTATION_YACC,
    PM_NOTATION_ANTLR /* of the branches that lead to a whole parse, the first wins */
} pm_notation;

enum {
    PM_TERMINAL_NONE = 0
};

#define PM_NOT_EXPECTED UINT32_MAX

/* Host code that is not understood for certain, or a rule that is not read exactly, so that the
 * generated scanner or parsers may differ from the real ones. The reader also gives a warning for
 * each. */
typedef struct pm_approximation {
    pm_place place;
    const char *rule;       /* its pattern as written, or the name of a function or variable */
    const char *assumption; /* a sentence without its capital and full stop */
} pm_approximation;

typedef struct pm_grammar {
    pm_pool *pool;
    const pm_source *source;
    pm_notation notation;
    bool wants_glr;               /* %glr-parser: conflicts are meant to stay */
    pm_offset productions_offset; /* of the word PRODUCTIONS */
    /* `none`, the tokens in order of declaration, `eof`, then the productions. */
    PM_VECTOR(pm_symbol) symbols;
    uint32_t terminal_count;
    pm_symbol_id start;
    pm_symbol_id error_terminal; /* Yacc's `error`, or PM_NO_SYMBOL */
    pm_lexicon lexicon;
    pm_string_list extensions;                  /* $files: of the language's files, with the dot */
    pm_host_code declarations;                  /* what actions may use */
    uint32_t expected_shift_reduce;             /* %expect, or PM_NOT_EXPECTED */
    uint32_t expected_reduce_reduce;            /* %expect-rr, or PM_NOT_EXPECTED */
    PM_VECTOR(pm_expr *) exprs;                 /* by id; a parent comes before its children */
    PM_VECTOR(pm_approximation) approximations; /* in source order */
    PM_VECTOR(const pm_source *) other_sources; /* of an ANTLR grammar: its lexer and imports */
    bool has_other_start;                       /* than the grammar's own, by --start */
} pm_grammar;

/* A grammar without symbols, for a reader or a rewrite to fill. */
pm_grammar *pm_grammar_new(pm_pool *pool, const pm_source *source, pm_notation notation);
pm_expr *pm_expr_new(pm_pool *pool, pm_expr_kind kind, pm_place place);
/* Fills `exprs` and each node's id, production and parent. Call it after any change. */
void pm_grammar_number(pm_grammar *self);

static inline pm_symbol_id pm_grammar_eof(const pm_grammar *self) {
    return self->terminal_count - 1;
}

static inline bool pm_grammar_is_terminal(const pm_grammar *self, pm_symbol_id symbol) {
    return symbol < self->terminal_count;
}

/* `"while"` for a fixed spelling, otherwise the name. */
void pm_grammar_add_symbol(const pm_grammar *self, pm_symbol_id symbol, pm_text *out);
/* The terminals in order, between separators. */
void pm_grammar_add_terminals(const pm_grammar *self, pm_bitset terminals, const char *separator,
                              pm_text *out);
/* In EBNF on one line, without host code. */
void pm_grammar_add_expr(const pm_grammar *self, const pm_expr *expr, pm_text *out);

#endif
