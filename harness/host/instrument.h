/* Adding the hooks of glue/ to what flex and Bison wrote. The user's own code stays as it is. */
#ifndef HARNESS_HOST_INSTRUMENT_H
#define HARNESS_HOST_INSTRUMENT_H

#include "support/text.h"

typedef struct scanner_hooks {
    bool replaces_input;        /* YY_INPUT reads from somewhere that nobody sets up */
    bool watches_codes;         /* a wrapper stands between flex and the parser */
    bool lacks_header;          /* it does not include the parser's */
    const char *error_function; /* whose calls are lexical errors; or NULL */
} scanner_hooks;

bool scanner_is_reentrant(const char *scanner);

/* These return NULL for code of a shape that they do not know. */
const char *instrument_scanner(pm_pool *pool, const char *scanner, scanner_hooks hooks);
const char *instrument_parser(pm_pool *pool, const char *parser, bool steers);

/* The name of the parser's yylex, which its prefix changes. */
const char *parser_lexer_name(pm_pool *pool, const char *parser);
/* Which of yyerror's arguments is the message, from 0. */
uint32_t parser_message_position(const char *parser);

#endif
