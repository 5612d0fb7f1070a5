/* flex alone: each action writes its token and stays in the loop. */
#include "glue.h"

static char *flex_text;

#define YY_DECL static uint32_t scan_all(pm_scan *scan, const char *text, PEER_ARRAYS, size_t count)
#define YIELD(code)                                                                                \
    {                                                                                              \
        if (PEER_IS_FULL) {                                                                        \
            END_OF_INPUT;                                                                          \
        }                                                                                          \
        PEER_PUT(PEER_KIND(code), yytext - text, yyleng);                                          \
        break;                                                                                     \
    }
#define END_OF_INPUT return (uint32_t)count
#define LEXICAL_ERROR(message) peer_scan_error(scan, (size_t)(yytext - text), message)

#include "lexer.h"

#include "flex_input.h"

static bool scan_text(const char *text, uint32_t length, pm_scan *scan) {
    const pm_tokens *tokens = &scan->tokens;
    return peer_begin_scan(scan, length) && flex_begin(text, length) &&
           peer_end_scan(
               scan, scan_all(scan, flex_text, tokens->kinds, tokens->offsets, tokens->lengths, 0),
               length);
}

const pm_scanner pm_peer_scanner = {PEER_NAME, NULL, scan_text, 0};
