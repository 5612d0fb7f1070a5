/* What each rule of a `.l` file does, as far as its text shows. Actions are read, and never run. */
#ifndef PM_READ_LEX_EFFECTS_H
#define PM_READ_LEX_EFFECTS_H

#include "read/lex/code.h"
#include "read/lex/lex_file.h"
#include "read/yacc/document.h"

typedef struct pm_lex_effect {
    pm_symbol_id terminal; /* PM_NO_SYMBOL for skipped text */
    const char *error;     /* or NULL */
    const char *caveat;    /* what of the action is not honoured, or NULL */
    pm_condition_id
        change; /* leaving by a stack or a variable counts as going to the initial one */
    bool returns_first_character;
    bool computes_token; /* it may look the text up among keywords */
    bool chooses_token;  /* among several that it names */
    bool reads_on;       /* by input() */
    bool returns_only_if;
    bool changes_only_if;
    bool counts_up; /* a counter, or the stack of conditions */
    bool counts_down;
} pm_lex_effect;

/* A scanner on its way into a grammar whose terminals are numbered. */
typedef struct pm_lex_scanner {
    pm_pool *pool;
    const pm_lex_file *file;
    const pm_yacc_document *document;
    pm_grammar *grammar;
    pm_code code;
    pm_lex_effect *effects; /* per rule */
    bool *is_heeded;        /* per rule: it has gone into the lexicon */
    uint32_t machine_steps;
} pm_lex_scanner;

/* Fills `code` and `effects`. */
void pm_lex_find_effects(pm_lex_scanner *self);

/* The token that a name in the scanner's code stands for, or PM_NO_SYMBOL. */
pm_yacc_id pm_lex_token_named(const pm_lex_scanner *self, const char *name);

const char *pm_lex_in_small_letters(pm_pool *pool, const char *text);

/* Adds the rule to the lexicon, with this text as its pattern and its terminal's spelling. */
void pm_lex_add_literal(pm_lex_scanner *self, pm_lexical_rule rule, const char *text);

#endif
