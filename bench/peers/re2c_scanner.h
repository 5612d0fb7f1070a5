/* re2c alone: each action writes its token and stays in the loop. */
#include "glue.h"

#define LEXER_HEAD static uint32_t scan_all(lexer *self, pm_scan *scan, PEER_ARRAYS, size_t count)
#define YIELD(code)                                                                                \
    {                                                                                              \
        if (PEER_IS_FULL) {                                                                        \
            END_OF_INPUT;                                                                          \
        }                                                                                          \
        PEER_PUT(PEER_KIND(code), token - text, cursor - token);                                   \
        goto next;                                                                                 \
    }
#define END_OF_INPUT return (uint32_t)count
#define LEXICAL_ERROR(message) peer_scan_error(scan, (size_t)(token - text), message)

#include "lexer.h"

static bool scan_text(const char *text, uint32_t length, pm_scan *scan) {
    const unsigned char *bytes = (const unsigned char *)text;
    lexer state = {.text = bytes, .end = bytes + length, .token = bytes, .cursor = bytes};
    const pm_tokens *tokens = &scan->tokens;
    return peer_begin_scan(scan, length) &&
           peer_end_scan(scan,
                         scan_all(&state, scan, tokens->kinds, tokens->offsets, tokens->lengths, 0),
                         length);
}

const pm_scanner pm_peer_scanner = {PEER_NAME, NULL, scan_text, 0};
