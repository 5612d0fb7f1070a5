#include "read/yacc/host_text.h"

#include "runtime/common/utf8.h"

#include <ctype.h>

const char *pm_host_skip_comment(const char *at) {
    if (at[0] != '/' || (at[1] != '/' && at[1] != '*')) {
        return at;
    }
    if (at[1] == '/') {
        return at + strcspn(at, "\n");
    }
    for (at += 2; *at != '\0'; at++) {
        if (at[0] == '*' && at[1] == '/') {
            return at + 2;
        }
    }
    return NULL;
}

static const char *skip_literal(const char *at) {
    const char quote = *at++;
    while (*at != quote && *at != '\n' && *at != '\0') {
        at += at[0] == '\\' && at[1] != '\0' ? 2 : 1;
    }
    return at + (*at == quote);
}

/* An apostrophe is also a lifetime in Rust and a digit separator in C++. */
static bool starts_character_constant(const char *at) {
    if (*at++ != '\'' || *at == '\0') {
        return false;
    }
    return pm_host_read_character(&at) == '\\' || *at == '\'';
}

const char *pm_host_skip_piece(const char *at) {
    if (*at == '"' || starts_character_constant(at)) {
        return skip_literal(at);
    }
    const char *end = pm_host_skip_comment(at);
    return end == NULL ? at + strlen(at) : end + (end == at);
}

const char *pm_host_skip_block(const char *at) {
    const bool is_prologue = *at == '%';
    for (uint32_t depth = 0; *at != '\0'; at = pm_host_skip_piece(at)) {
        if (is_prologue) {
            if (at[0] == '%' && at[1] == '}') {
                return at + 2;
            }
        } else if (*at == '{') {
            depth++;
        } else if (*at == '}' && --depth == 0) {
            return at + 1;
        }
    }
    return NULL;
}

uint32_t pm_host_read_character(const char **at) {
    uint32_t code_point = 0;
    *at += pm_utf8_decode(*at, PM_UTF8_MAX_BYTES, &code_point); /* the NUL stops it in time */
    return code_point == PM_MALFORMED_BYTE ? 0xFFFD : code_point;
}

static uint32_t read_digits(const char **at, uint32_t base, uint32_t most) {
    uint32_t value = 0;
    for (; most > 0 && isxdigit((unsigned char)**at); most--, ++*at) {
        const int digit = tolower((unsigned char)**at);
        const uint32_t worth = (uint32_t)(isdigit(digit) ? digit - '0' : digit - 'a' + 10);
        if (worth >= base) {
            break;
        }
        value = value * base + worth;
    }
    return value > PM_MAX_CODE_POINT || (value & ~0x7FFU) == 0xD800 ? 0xFFFD : value;
}

uint32_t pm_host_read_escape(const char **at) {
    static const char letters[] = "abfnrtv";
    static const char controls[] = "\a\b\f\n\r\t\v";
    const char first = **at;
    if (first == '\0') {
        return '\\';
    }
    if (first >= '0' && first <= '7') {
        return read_digits(at, 8, 3);
    }
    const uint32_t digits = first == 'x' ? 2 : first == 'u' ? 4 : first == 'U' ? 8 : 0;
    if (digits > 0 && isxdigit((unsigned char)(*at)[1])) {
        ++*at;
        return read_digits(at, 16, digits);
    }
    const char *letter = strchr(letters, first);
    const uint32_t itself = pm_host_read_character(at);
    return letter != NULL ? (uint32_t)controls[letter - letters] : itself;
}

const char *pm_host_read_literal(const char *at, pm_text *value) {
    const char quote = *at++;
    while (*at != quote) {
        if (*at == '\n' || *at == '\0') {
            return NULL;
        }
        const uint32_t character = pm_host_read_character(&at);
        pm_text_add_code_point(value, character == '\\' ? pm_host_read_escape(&at) : character);
    }
    return at + 1;
}

const char *pm_host_typography(uint32_t character) {
    if (character >= 0x2018 && character <= 0x201F) {
        return "a smart quote";
    }
    return character == 0xA0 ? "a no-break space" : NULL;
}
