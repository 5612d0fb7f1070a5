/* A flex scanner as one C program: its actions stand in the function that flex would write, and a
 * main function hands what yylex returns to the parser. */
#ifndef PM_READ_LEX_SCANNER_H
#define PM_READ_LEX_SCANNER_H

#include "read/c/program.h"
#include "read/lex/lex_file.h"
#include "read/yacc/document.h"

/* The variables that every scanner has. The first three are origins of unknown values. */
enum {
    PM_LEX_TEXT = PM_CODE_ELSEWHERE + 1,
    PM_LEX_FIRST_BYTE,
    PM_LEX_LAST_BYTE,
    PM_LEX_CONDITION
};

/* The name of the function that waits for a match, and returns its rule's index. */
#define PM_LEX_MATCH "yy_next_match"
/* The name of the one that takes a token to the parser. */
#define PM_LEX_DELIVER "yy_deliver"

typedef struct pm_lex_scanner {
    pm_pool *pool;
    const pm_lex_file *file;
    const pm_yacc_document *document;
    pm_grammar *grammar;
    pm_code_program *program;
    pm_code_name_id main;
    pm_code_name_id matcher;  /* the function that holds the actions */
    pm_code_name_id wrapper;  /* the yylex around it, or PM_CODE_NO_NAME */
    pm_code_cursor input;     /* what YY_INPUT expands to */
    pm_code_cursor wrap;      /* likewise yywrap */
    pm_interner codes;        /* of the tokens, each a uint32_t */
    pm_index_list tokens;     /* the pm_yacc_id of each code */
    const char **assumptions; /* by rule; NULL where there is none */
} pm_lex_scanner;

/* The grammar's terminals must be numbered. */
pm_lex_scanner *pm_lex_scanner_new(pm_pool *pool, const pm_lex_file *file,
                                   const pm_yacc_document *document, pm_grammar *grammar);

/* The token that yylex means by this number, or NULL. */
const pm_yacc_symbol *pm_lex_token_of(const pm_lex_scanner *self, int64_t code);

/* Lists an approximation of the scanner as a whole, at the first mention of a name in it. */
void pm_lex_approximate_name(const pm_lex_scanner *self, const char *name, const char *assumption);

#endif
