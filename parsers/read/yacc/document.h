/* A `.y` file as written: its symbols in order of first mention, and its rules. */
#ifndef PM_READ_YACC_DOCUMENT_H
#define PM_READ_YACC_DOCUMENT_H

#include "grammar/grammar.h"
#include "read/yacc/lexer.h"
#include "support/interner.h"

/* An index into a document's symbols, or PM_NO_SYMBOL. */
typedef pm_symbol_id pm_yacc_id;

enum {
    PM_YACC_ERROR_CODE = 256
};

typedef struct pm_yacc_symbol {
    const char *name; /* of a literal, its value */
    pm_place place;
    pm_yacc_lexeme_kind form; /* a name, a character or a string */
    const char *alias;        /* or NULL */
    pm_yacc_id same_as;       /* itself, unless it turned out to be an alias */
    uint32_t code;            /* what yylex returns for it, where the file says so; otherwise 0 */
    uint32_t declared_as;     /* its rank among the declared tokens, from 1; or 0 */
    pm_symbol_id number;      /* in the grammar, or PM_NO_SYMBOL */
    uint32_t precedence;
    pm_associativity associativity;
    bool is_token;
    bool is_end; /* another name for the end of the input */
    bool is_declared_nonterminal;
    bool has_rules;
    bool is_used; /* on the right side of a rule */
} pm_yacc_symbol;

typedef struct pm_yacc_rule {
    pm_yacc_id left;
    pm_place left_place;
    pm_expr *right; /* a sequence of symbols and actions, whose symbols are pm_yacc_ids */
} pm_yacc_rule;

typedef struct pm_yacc_document {
    pm_pool *pool;
    pm_yacc_lexer lexer;
    pm_interner keys; /* by pm_yacc_id */
    PM_VECTOR(pm_yacc_symbol) symbols;
    PM_VECTOR(pm_yacc_rule) rules;
    pm_yacc_id start;
    pm_place start_place;
    uint32_t precedence_levels;
    uint32_t declaration_count;
    uint32_t expected_shift_reduce;
    uint32_t expected_reduce_reduce;
    const char *token_prefix; /* that the scanner's names have in front, or "" */
    const char *name_prefix;  /* in the place of yy in yylex and yyerror */
    bool lacks_default_precedence;
    bool wants_glr;
    bool quotes_names; /* as in grmtools, A, "A" and 'A' are one token */
} pm_yacc_document;

pm_yacc_document *pm_yacc_document_new(pm_pool *pool, const pm_source *source,
                                       pm_diagnostics *diagnostics);

/* The symbol that a name or literal stands for, added if it is new. */
pm_yacc_id pm_yacc_mention(pm_yacc_document *self, pm_yacc_lexeme lexeme);
/* PM_NO_SYMBOL if there is no such token. */
pm_yacc_id pm_yacc_find_token(const pm_yacc_document *self, pm_yacc_lexeme_kind form,
                              const char *name);
void pm_yacc_add_alias(pm_yacc_document *self, pm_yacc_id token, pm_yacc_lexeme alias);

/* By pm_yacc_id, what yylex returns for each token, as Bison numbers them. */
const uint32_t *pm_yacc_token_codes(pm_pool *pool, const pm_yacc_document *self);

static inline bool pm_yacc_is_symbol(pm_yacc_lexeme lexeme) {
    return lexeme.kind == PM_YACC_NAME || lexeme.kind == PM_YACC_CHARACTER ||
           lexeme.kind == PM_YACC_STRING;
}

/* Yacc's own token for error rules. */
bool pm_yacc_is_error(const pm_yacc_symbol *symbol);

/* As the file writes it. */
const char *pm_yacc_symbol_text(pm_pool *pool, const pm_yacc_symbol *symbol);

#endif
