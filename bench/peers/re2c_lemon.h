/* re2c and Lemon: each action hands its token straight to the parser. */
#include "lemon_engine.h"

#define TOKEN_CODES_DECLARED
#define LEXER_HEAD static size_t push_all(lexer *self, pm_result *result)
#define YIELD(code)                                                                                \
    {                                                                                              \
        Parse(&engine, code, 0);                                                                   \
        if (failure != 0) {                                                                        \
            return (size_t)(token - text);                                                         \
        }                                                                                          \
        goto next;                                                                                 \
    }
#define END_OF_INPUT return Parse(&engine, 0, 0), (size_t)(end - text)
#define LEXICAL_ERROR(message)                                                                     \
    peer_first_error(result, PM_NO_TOKEN, (size_t)(token - text), message)

#include "lexer.h"

static pm_verdict parse_text(const pm_request *request, pm_result *result) {
    const unsigned char *bytes = (const unsigned char *)request->text;
    lexer state = {.text = bytes, .end = bytes + request->length, .token = bytes, .cursor = bytes};
    engine_begin();
    const size_t stop = push_all(&state, result);
    if (failure != 0) {
        engine_report(result, PM_NO_TOKEN, stop);
    }
    return engine_verdict(result);
}

PEER_PLUGIN(PM_READS_TEXT, parse_text);
