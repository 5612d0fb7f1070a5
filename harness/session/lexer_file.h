/* The scanner that lies beside a Yacc grammar. */
#ifndef HARNESS_SESSION_LEXER_FILE_H
#define HARNESS_SESSION_LEXER_FILE_H

#include "support/pool.h"

bool is_lexer_path(const char *path);

/* The one with the grammar's name; or else the only one in its folder that is not named after
 * another grammar, as scan.l beside parse.y; or NULL. */
const char *lexer_beside(pm_pool *pool, const char *grammar_path);

#endif
