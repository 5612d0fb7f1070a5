/* What the parts of the reader of Coco/R's notation share. */
#ifndef PM_READ_COCO_READER_H
#define PM_READ_COCO_READER_H

#include "read/coco/host_code.h"
#include "support/interner.h"

/* Symbols by a key. Start from `{.keys = {.pool = pool}}`. */
typedef struct pm_coco_index {
    pm_interner keys;
    pm_index_list values;
} pm_coco_index;

/* Where a rule stands when several match the same text: the first rank wins. */
typedef enum pm_coco_rank {
    PM_COCO_LITERALS,
    PM_COCO_CLASSES,
    PM_COCO_ERRORS,
    PM_COCO_RANK_COUNT
} pm_coco_rank;

/* A name or string in a production, resolved once all symbols are known. */
typedef struct pm_coco_use {
    pm_expr *expr;
    pm_coco_lexeme lexeme;
} pm_coco_use;

typedef PM_VECTOR(pm_expr *) pm_coco_exprs;

/* Stands in `names` for a pragma, which is scanned and skipped. */
#define PM_COCO_PRAGMA (PM_NO_SYMBOL - 1)

typedef struct pm_coco_reader {
    pm_pool *pool;
    pm_diagnostics *diagnostics;
    pm_grammar *grammar; /* holds the terminals alone until the symbols are resolved */
    pm_coco_lexer lexer;
    pm_coco_host host;
    bool ignores_case;
    pm_coco_index set_names;
    PM_VECTOR(pm_char_set) sets;
    uint32_t set_steps;
    pm_coco_index names;    /* of tokens and pragmas, and in the end of productions */
    pm_coco_index literals; /* by their code points, in one case where case is ignored */
    PM_VECTOR(pm_lexical_rule) rules[PM_COCO_RANK_COUNT];
    PM_VECTOR(pm_symbol) productions;
    PM_VECTOR(pm_coco_use) uses;
    PM_VECTOR(pm_coco_lexeme) greedy;
    pm_coco_exprs any_nodes;
    pm_coco_exprs eof_nodes;
    uint32_t expr_count;
} pm_coco_reader;

/* One way to write a token. */
typedef struct pm_coco_form {
    const pm_pattern *pattern;
    const pm_pattern *context; /* or NULL */
    bool is_nullable;          /* its pattern matches the empty string */
} pm_coco_form;

/* At most one is without a context, and that is the last. */
typedef PM_VECTOR(pm_coco_form) pm_coco_forms;

/* characters.c */
void pm_coco_read_characters(pm_coco_reader *self);
pm_char_set pm_coco_read_set(pm_coco_reader *self);
pm_char_set pm_coco_unite(pm_coco_reader *self, pm_char_set left, pm_char_set right);
/* A set's name, CHR(n) or ANY. */
pm_char_set pm_coco_read_named_set(pm_coco_reader *self);

/* patterns.c */
pm_coco_forms pm_coco_read_pattern(pm_coco_reader *self);
const pm_pattern *pm_coco_pattern_of_string(pm_pool *pool, pm_index_list code_points);
/* In UTF-8; NULL if it is empty, or holds a NUL or a surrogate. */
const char *pm_coco_spelling(pm_pool *pool, pm_index_list code_points);
/* A string that must have a spelling. */
const char *pm_coco_read_spelling(pm_coco_reader *self, const char *wanted);

/* tokens.c */
void pm_coco_read_tokens(pm_coco_reader *self);
void pm_coco_read_pragmas(pm_coco_reader *self);
void pm_coco_read_errors(pm_coco_reader *self);
void pm_coco_read_comment(pm_coco_reader *self);

/* modes.c */
void pm_coco_read_modes(pm_coco_reader *self);
bool pm_coco_is_at_mode_detail(const pm_coco_lexer *lexer);
/* False if none stands here. */
bool pm_coco_read_mode_detail(pm_coco_reader *self, pm_lexical_rule *rule);
void pm_coco_finish_pieces(pm_coco_reader *self);

/* productions.c */
void pm_coco_read_production(pm_coco_reader *self);
pm_expr *pm_coco_new_expr(pm_coco_reader *self, pm_expr_kind kind, pm_place place);

/* symbols.c. Finding gives PM_NO_SYMBOL for an unknown key. */
uint32_t pm_coco_index_find(const pm_coco_index *self, const void *key, size_t size);
void pm_coco_index_add(pm_coco_index *self, const void *key, size_t size, uint32_t value);
pm_symbol_id pm_coco_find(pm_coco_reader *self, pm_coco_lexeme name_or_string);
pm_symbol_id pm_coco_add_terminal(pm_coco_reader *self, const char *name, pm_place place);
/* Makes the string a way to write the rule's terminal or pragma. In a production it stands for the
 * token that it is in the initial mode. */
void pm_coco_add_literal(pm_coco_reader *self, pm_coco_lexeme string, pm_lexical_rule rule);
/* The terminal that a string stands for, which is new at its first use. */
pm_symbol_id pm_coco_literal(pm_coco_reader *self, pm_coco_lexeme string);
void pm_coco_resolve_symbols(pm_coco_reader *self, pm_coco_lexeme start);

/* lexical_rules.c */
void pm_coco_add_rule(pm_coco_reader *self, pm_coco_rank rank, pm_lexical_rule rule);
void pm_coco_finish_lexicon(pm_coco_reader *self);

/* wildcards.c */
void pm_coco_add_other_token(pm_coco_reader *self);
void pm_coco_spell_out_wildcards(pm_coco_reader *self);

#endif
