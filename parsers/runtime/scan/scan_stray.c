#include "runtime/scan/scan_stray.h"

#include "runtime/common/utf8.h"

#include <stdio.h>

/* Characters that cannot be seen, or that pass for others. Most come from pasted text. */
typedef struct impostor {
    uint32_t first;
    uint32_t last;
    const char *name;
    const char *remedy; /* or NULL */
} impostor;

static const char use_space[] = "type a plain space instead";
static const char use_minus[] = "type - instead";
static const char use_apostrophe[] = "type a plain ' instead";
static const char use_quote[] = "type a plain \" instead";
static const char remove_it[] = "it is invisible; delete it";

/* The first that fits counts. */
static const impostor impostors[] = {
    {0x00, 0x00, "NUL character", "if the file is UTF-16, say so with --encoding"},
    {'\t', '\t', "tab", NULL},
    {'\n', '\n', "line break", NULL},
    {'\r', '\r', "carriage return", NULL},
    {0x1A, 0x1A, "Ctrl-Z", remove_it},
    {0x01, 0x1F, "control character", NULL},
    {' ', ' ', "space", NULL},
    {0x7F, 0x9F, "control character", NULL},
    {0xA0, 0xA0, "no-break space", use_space},
    {0xAD, 0xAD, "soft hyphen", remove_it},
    {0xB4, 0xB4, "acute accent", use_apostrophe},
    {0xD7, 0xD7, "multiplication sign", "type * instead"},
    {0x37E, 0x37E, "Greek question mark", "type ; instead"},
    {0x2007, 0x2007, "no-break space", use_space},
    {0x2000, 0x200A, "typographic space", use_space},
    {0x200B, 0x200B, "zero-width space", remove_it},
    {0x200C, 0x200C, "zero-width non-joiner", remove_it},
    {0x200D, 0x200D, "zero-width joiner", remove_it},
    {0x200E, 0x200F, "writing-direction mark", remove_it},
    {0x2010, 0x2011, "typographic hyphen", use_minus},
    {0x2013, 0x2013, "en dash", use_minus},
    {0x2014, 0x2014, "em dash", use_minus},
    {0x2012, 0x2015, "dash", use_minus},
    {0x2018, 0x201B, "smart quote", use_apostrophe},
    {0x201C, 0x201F, "smart quote", use_quote},
    {0x2026, 0x2026, "ellipsis", "type ... instead"},
    {0x2028, 0x2029, "Unicode line separator", "type a plain line break instead"},
    {0x202A, 0x202E, "writing-direction mark", remove_it},
    {0x202F, 0x202F, "narrow no-break space", use_space},
    {0x2060, 0x2060, "word joiner", remove_it},
    {0x2066, 0x2069, "writing-direction mark", remove_it},
    {0x2212, 0x2212, "typographic minus sign", use_minus},
    {0x3000, 0x3000, "ideographic space", use_space},
    {0xFEFF, 0xFEFF, "byte order mark (BOM)", remove_it},
    {0xFF01, 0xFF5E, "full-width character", "type its ASCII form instead"},
    {0xFFFD, 0xFFFD, "replacement character", "an earlier change of encoding lost what stood here"},
};

static const impostor *find_impostor(uint32_t code_point) {
    for (size_t i = 0; i < sizeof impostors / sizeof impostors[0]; i++) {
        if (code_point >= impostors[i].first && code_point <= impostors[i].last) {
            return &impostors[i];
        }
    }
    return NULL;
}

static const char *token_begun_by(const pm_scan_rules *rules, uint32_t code_point) {
    for (uint32_t i = 0; i < rules->beginning_count; i++) {
        if (rules->beginnings[i].byte == code_point) {
            return rules->beginnings[i].token;
        }
    }
    return NULL;
}

bool pm_describe_unexpected(const char *text, size_t available, pm_message *message) {
    uint32_t code_point = 0;
    const uint32_t size = pm_utf8_decode(text, available, &code_point);
    char code[32];
    if (code_point == PM_MALFORMED_BYTE) {
        snprintf(code, sizeof code, "invalid byte 0x%02X", (unsigned)(unsigned char)text[0]);
        pm_message_add(message, code);
        pm_message_add(message, ": the file is not UTF-8; name its encoding with --encoding");
        return true;
    }
    const impostor *known = find_impostor(code_point);
    pm_message_add(message, "unexpected ");
    if (known != NULL) {
        pm_message_add(message, known->name);
    } else {
        pm_message_add(message, code_point == '"' ? "character '" : "character \"");
        pm_message_add_source(message, text, size);
        pm_message_add(message, code_point == '"' ? "'" : "\"");
    }
    if (known != NULL || size > 1) {
        snprintf(code, sizeof code, " (U+%04lX)", (unsigned long)code_point);
        pm_message_add(message, code);
    }
    if (known == NULL || known->remedy == NULL) {
        return false;
    }
    pm_message_add(message, ": ");
    pm_message_add(message, known->remedy);
    return true;
}

void pm_scan_describe_stray(const pm_scan_run *run, pm_offset at, pm_message *message) {
    const char *text = (const char *)run->text + at;
    uint32_t code_point = 0;
    pm_utf8_decode(text, run->length - at, &code_point);
    const char *begun = run->state.mode == 0 ? token_begun_by(run->rules, code_point) : NULL;
    if (!pm_describe_unexpected(text, run->length - at, message) && begun != NULL) {
        pm_message_add(message, ": incomplete or malformed ");
        pm_message_add(message, begun);
    }
}
