/* UTF-8, as RFC 3629 defines it: no overlong forms and no surrogates. */
#ifndef PM_RUNTIME_UTF8_H
#define PM_RUNTIME_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    PM_UTF8_MAX_BYTES = 4,
    PM_MAX_CODE_POINT = 0x10FFFF
};

#define PM_MALFORMED_BYTE UINT32_MAX

/* Reads one of `available` (at least 1) bytes' characters and returns its length. A byte that
 * starts no well-formed character has length 1 and the code point PM_MALFORMED_BYTE. */
static inline uint32_t pm_utf8_decode(const char *text, size_t available, uint32_t *code_point) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint32_t lead = (unsigned char)text[0];
    *code_point = lead < 0x80 ? lead : PM_MALFORMED_BYTE;
    if (lead < 0xC0 || lead >= 0xF8) {
        return 1;
    }
    const uint32_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    uint32_t value = lead & (0x7FU >> length);
    for (uint32_t i = 1; i < length; i++) {
        if (i >= available || ((unsigned char)text[i] & 0xC0) != 0x80) {
            return 1;
        }
        value = value << 6 | ((unsigned char)text[i] & 0x3FU);
    }
    if (value < smallest[length] || value > PM_MAX_CODE_POINT || (value & ~0x7FFU) == 0xD800) {
        return 1;
    }
    *code_point = value;
    return length;
}

static inline uint32_t pm_utf8_encode(uint32_t code_point, char bytes[PM_UTF8_MAX_BYTES]) {
    if (code_point < 0x80) {
        bytes[0] = (char)code_point;
        return 1;
    }
    const uint32_t length = code_point < 0x800 ? 2 : code_point < 0x10000 ? 3 : 4;
    for (uint32_t i = length - 1; i > 0; i--) {
        bytes[i] = (char)(0x80 | (code_point & 0x3F));
        code_point >>= 6;
    }
    bytes[0] = (char)((0xF00U >> length) | code_point);
    return length;
}

#endif
