/* What the steps of reading an ANTLR grammar share. They run in the order of their declarations. */
#ifndef PM_READ_ANTLR_READER_H
#define PM_READ_ANTLR_READER_H

#include "read/antlr/document.h"
#include "read/options.h"
#include "support/interner.h"

typedef uint32_t pm_antlr_rule_id;

/* Levels of a recursive lexer rule. */
enum {
    PM_ANTLR_LEAST_UNFOLDING = 2,
    PM_ANTLR_MOST_UNFOLDING = 32
};

typedef struct pm_antlr_reader {
    pm_pool *pool;
    pm_diagnostics *diagnostics;
    const pm_read_options *options;
    pm_grammar *grammar;
    /* Of all files together. */
    const pm_antlr_document *parser; /* NULL for a lexer grammar alone */
    const pm_antlr_document *lexer;  /* the same for a combined grammar */
    PM_VECTOR(pm_antlr_rule) rules;
    pm_interner rule_names; /* by pm_antlr_rule_id */
    pm_antlr_names declared_tokens;
    pm_antlr_names channels;
    /* By lexer rule and alternative; NULL for one that matches nothing. */
    const pm_pattern ***alternative_patterns;
    /* By lexer rule: those that it uses, and how deep its recursion is unfolded, or 0. */
    pm_index_list *references;
    uint32_t *unfolded_depths;
    uint32_t most_unfolding;
    uint32_t deepest_unfolding; /* among the rules that the lexicon uses */
    /* By terminal: its name, or a literal as it is written. */
    pm_interner terminal_keys;
    pm_interner literals;        /* by their code points */
    pm_string_list literal_keys; /* the key of the terminal of each */
    uint32_t expr_count;
} pm_antlr_reader;

/* The rule, or PM_NOT_INTERNED. */
static inline pm_antlr_rule_id pm_antlr_find_rule(const pm_antlr_reader *self, const char *name) {
    return pm_interner_find(&self->rule_names, name, strlen(name));
}

static inline bool pm_antlr_is_command(const pm_antlr_command *command, const char *name) {
    return strcmp(command->name.text, name) == 0;
}

/* files.c: gathers the rules of the grammar, its lexer and their imports. */
void pm_antlr_gather(pm_antlr_reader *self, const pm_source *source);

/* patterns.c: fills `alternative_patterns`. */
void pm_antlr_make_patterns(pm_antlr_reader *reader);
const pm_pattern *pm_antlr_literal_pattern(pm_pool *pool, const pm_antlr_node *literal,
                                           bool ignores_case);

/* NULL if none of them matches anything. */
const pm_pattern *pm_antlr_choice_of(pm_pool *pool, const pm_pattern *const *patterns,
                                     uint32_t count);
/* Of a node that takes one character. */
pm_char_set pm_antlr_set_of(pm_pool *pool, const pm_antlr_node *node, bool ignores_case);
/* Names each bound on recursion that the rule's patterns are subject to, unless that is done. */
void pm_antlr_name_bounds(pm_antlr_reader *self, pm_antlr_rule_id rule);

/* nesting.c: the brackets of a node that only counts them, or NULL. Where that is not exact, it
 * differs from ANTLR on a comment that is never closed. */
const pm_delimiters *pm_antlr_nesting_of(const pm_antlr_reader *self, const pm_antlr_node *node,
                                         bool *is_exact);
/* Whether the pattern has a match of `length` bytes or more that starts as that opener does. The
 * length is at most one more than the opener's. */
bool pm_antlr_starts_alike(const pm_pattern *pattern, const char *opener, size_t length);

/* terminals.c: the terminals, and the lexical rules of the literals that only the parser has. */
void pm_antlr_add_terminals(pm_antlr_reader *self);
/* Of a literal or a reference; PM_NO_SYMBOL for a parser rule. */
pm_symbol_id pm_antlr_terminal_of(const pm_antlr_reader *self, const pm_antlr_node *node);
/* The name of the token that an alternative of a lexer rule gives the parser, or NULL. */
const char *pm_antlr_yielded_token(const pm_antlr_rule *rule, const pm_antlr_node *alternative);

/* lexical_rules.c: the rest of the lexicon. */
void pm_antlr_add_lexical_rules(pm_antlr_reader *reader);

/* spellings.c */
void pm_antlr_find_spellings(pm_antlr_reader *self);

/* start.c: PM_NOT_INTERNED after an error. */
pm_antlr_rule_id pm_antlr_choose_start(pm_antlr_reader *self);

/* productions.c: a production for each parser rule. EOF is the terminal `eof`. */
void pm_antlr_add_productions(pm_antlr_reader *reader, pm_antlr_rule_id start);
/* Counts it against the limit, which is an error once. */
pm_expr *pm_antlr_new_expr(pm_antlr_reader *self, pm_expr_kind kind, pm_place place);

/* endings.c: takes `eof` out of the productions, and drops those that are of no use. */
void pm_antlr_remove_eof(pm_antlr_reader *reader);

/* antlr.c: notes down that the grammar may differ from ANTLR's reading, and warns of it. */
void pm_antlr_approximate(pm_antlr_reader *self, pm_place place, const char *rule,
                          const char *assumption);

#endif
