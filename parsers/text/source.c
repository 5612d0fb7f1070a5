#include "text/source.h"

#include "runtime/common/utf8.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>

#define UTF8_BOM "\xEF\xBB\xBF"

enum {
    CTRL_Z = 0x1A
};

typedef struct encoding {
    const char *name;
    uint32_t unit_bytes;
    const char *bom;
    size_t bom_size;
} encoding;

/* UTF-32LE stands before UTF-16LE, whose mark it begins with. */
static const encoding marked_encodings[] = {{"UTF-8", 1, UTF8_BOM, 3},
                                            {"UTF-32LE", 4, "\xFF\xFE\0\0", 4},
                                            {"UTF-32BE", 4, "\0\0\xFE\xFF", 4},
                                            {"UTF-16LE", 2, "\xFF\xFE", 2},
                                            {"UTF-16BE", 2, "\xFE\xFF", 2}};

static const encoding *encoding_by_bom(const char *bytes, size_t size) {
    for (size_t i = 0; i < PM_COUNT_OF(marked_encodings); i++) {
        const encoding *marked = &marked_encodings[i];
        if (size >= marked->bom_size && memcmp(bytes, marked->bom, marked->bom_size) == 0) {
            return marked;
        }
    }
    return NULL;
}

/* Source text is mostly ASCII, which UTF-16 pads with a zero byte on one side. */
static const char *unmarked_utf16(const char *bytes, size_t size) {
    const size_t units = PM_MIN(size / 2, 2048);
    size_t padded[2] = {0, 0};
    for (size_t i = 0; i < units * 2; i += 2) {
        if (bytes[i] == 0 && bytes[i + 1] == 0) {
            return NULL;
        }
        padded[0] += bytes[i] == 0;
        padded[1] += bytes[i + 1] == 0;
    }
    if (units < 2 || (size % 2 != 0 && bytes[size - 1] != CTRL_Z)) {
        return NULL;
    }
    return padded[1] * 2 > units ? "UTF-16LE" : padded[0] * 2 > units ? "UTF-16BE" : NULL;
}

static encoding detect(const char *bytes, size_t size, const char **guess) {
    const char *utf16 = unmarked_utf16(bytes, size);
    if (utf16 != NULL) {
        *guess = "the file has no byte-order mark and was read as UTF-16; --encoding settles it";
        return (encoding){.name = utf16, .unit_bytes = 2};
    }
    bool has_malformed = false;
    bool has_multibyte = false;
    for (size_t at = 0; at < size;) {
        uint32_t code_point = 0;
        const uint32_t length = pm_utf8_decode(bytes + at, size - at, &code_point);
        has_malformed |= code_point == PM_MALFORMED_BYTE;
        has_multibyte |= length > 1;
        at += length;
    }
    if (has_malformed && !has_multibyte) {
        *guess = "the file is not UTF-8 and was read as Windows-1252; --encoding settles it";
        return (encoding){.name = "WINDOWS-1252", .unit_bytes = 1};
    }
    if (has_malformed) {
        *guess =
            "the file mixes UTF-8 with other bytes and was read as UTF-8; --encoding settles it";
    }
    return (encoding){.name = "UTF-8", .unit_bytes = 1};
}

/* `utf-16le` and `UTF16LE` alike become `UTF16LE`. */
static const char *plain_name(pm_pool *pool, const char *name) {
    pm_text plain = pm_text_new(pool);
    for (; *name != '\0'; name++) {
        if (isalnum((unsigned char)*name)) {
            pm_text_add_char(&plain, (char)toupper((unsigned char)*name));
        }
    }
    return plain.data;
}

static encoding choose(pm_pool *pool, const char *named, const char *bytes, size_t size,
                       const char **guess) {
    const encoding *marked = encoding_by_bom(bytes, size);
    if (named == NULL) {
        return marked != NULL ? *marked : detect(bytes, size, guess);
    }
    const char *plain = plain_name(pool, named);
    if (strcmp(plain, "UTF8") == 0) {
        const char *wide =
            marked != NULL && marked->unit_bytes > 1 ? marked->name : unmarked_utf16(bytes, size);
        if (wide != NULL) {
            *guess = pm_format(
                pool, "the file looks like %s, but was read as UTF-8; --encoding settles it", wide);
        }
        return marked_encodings[0];
    }
    /* iconv follows JIS X 0201, which has a yen sign and an overline where programs mean `\` and
     * `~`. Microsoft's form of the encoding keeps ASCII. */
    static const char *const shift_jis[] = {"SHIFTJIS", "SJIS", "MSKANJI", "CSSHIFTJIS"};
    for (size_t i = 0; i < PM_COUNT_OF(shift_jis); i++) {
        if (strcmp(plain, shift_jis[i]) == 0) {
            return (encoding){.name = "CP932", .unit_bytes = 1};
        }
    }
    const uint32_t unit_bytes = pm_starts_with(plain, "UTF16")   ? 2
                                : pm_starts_with(plain, "UTF32") ? 4
                                                                 : 1;
    if (marked != NULL && unit_bytes > 1 && marked->unit_bytes == unit_bytes) {
        return *marked;
    }
    const char *order = strcmp(plain, "UTF16") == 0 ? unmarked_utf16(bytes, size) : NULL;
    return (encoding){.name = order != NULL ? order : named, .unit_bytes = unit_bytes};
}

static void close_converter(void *converter) {
    iconv_close(converter);
}

typedef enum conversion {
    CONVERTED,
    PARTLY_CONVERTED,
    UNKNOWN_ENCODING
} conversion;

/* What cannot be converted becomes a malformed byte, so that a scanner reports it in its place. */
static conversion convert(const char *from, const char *to, uint32_t unit_bytes, const char *bytes,
                          size_t size, pm_text *out) {
    pm_pool *scope = pm_pool_child(out->pool);
    iconv_t converter = iconv_open(to, from);
    if ((intptr_t)converter == -1) {
        pm_pool_delete(scope);
        return UNKNOWN_ENCODING;
    }
    pm_pool_on_delete(scope, close_converter, converter);
    conversion outcome = CONVERTED;
    char *rest = (char *)bytes; /* iconv only reads it */
    for (bool flushed = false; !flushed;) {
        char chunk[4096];
        char *end = chunk;
        size_t room = sizeof chunk;
        flushed = size == 0;
        const bool stuck =
            iconv(converter, flushed ? NULL : &rest, &size, &end, &room) == (size_t)-1 &&
            errno != E2BIG;
        pm_text_add_bytes(out, chunk, (size_t)(end - chunk));
        if (stuck && !flushed) {
            pm_text_add_char(out, '\xFF');
            const size_t skipped = PM_MIN(unit_bytes, size);
            rest += skipped;
            size -= skipped;
            outcome = PARTLY_CONVERTED;
        }
    }
    pm_pool_delete(scope);
    return outcome;
}

/* Returns the first line end as it was. */
static const char *unify_line_ends(pm_text *text) {
    char *const end = text->data + text->length;
    char *from = memchr(text->data, '\r', text->length);
    if (from == NULL) {
        return "\n";
    }
    const char *first = memchr(text->data, '\n', (size_t)(from - text->data)) != NULL ? "\n"
                        : from[1] == '\n'                                             ? "\r\n"
                                                                                      : "\r";
    char *to = from;
    for (; from < end; from++) {
        if (from[0] != '\r') {
            *to++ = *from;
        } else if (from[1] != '\n') {
            *to++ = '\n';
        }
    }
    pm_text_truncate(text, (size_t)(to - text->data));
    return first;
}

const char *pm_source_decode(pm_pool *pool, const char *path, const char *bytes, size_t size,
                             pm_decoding decoding, pm_source *source) {
    *source = pm_source_of(path, "", 0);
    const encoding saved = choose(pool, decoding.encoding, bytes, size, &source->guess);
    source->encoding = saved.name;
    if (size % saved.unit_bytes == 1 && bytes[size - 1] == CTRL_Z) {
        size--; /* `copy` appends one byte, whatever the encoding */
    }
    pm_text text = pm_text_new(pool);
    conversion outcome = CONVERTED;
    if (strcmp(saved.name, "UTF-8") == 0) {
        pm_text_add_bytes(&text, bytes, size);
    } else {
        outcome = convert(saved.name, "UTF-8", saved.unit_bytes, bytes, size, &text);
    }
    if (outcome == UNKNOWN_ENCODING) {
        return pm_format(pool, "unknown encoding \"%s\"; `iconv -l` lists the names", saved.name);
    }
    if (outcome == PARTLY_CONVERTED) {
        source->guess = pm_format(
            pool, "the file was read as %s, which parts of it are not; --encoding settles it",
            saved.name);
    }
    while (text.length > 0 && text.data[text.length - 1] == CTRL_Z) {
        pm_text_truncate(&text, text.length - 1);
        source->has_final_ctrl_z = true;
    }
    if (!decoding.keep_line_ends) {
        source->line_end = unify_line_ends(&text);
    }
    if (text.length >= UINT32_MAX) {
        return "the file is too large";
    }
    source->has_bom = pm_starts_with(text.data, UTF8_BOM);
    const size_t skipped = source->has_bom ? strlen(UTF8_BOM) : 0;
    source->text = text.data + skipped;
    source->length = (uint32_t)(text.length - skipped);
    return NULL;
}

pm_source pm_source_of(const char *path, const char *text, size_t length) {
    return (pm_source){.path = path,
                       .text = text,
                       .length = (uint32_t)length,
                       .encoding = "UTF-8",
                       .line_end = "\n"};
}

bool pm_source_encode(const pm_source *self, const char *text, size_t length, pm_text *saved) {
    pm_text utf8 = pm_text_new(saved->pool);
    pm_text_add(&utf8, self->has_bom ? UTF8_BOM : "");
    for (size_t i = 0; i < length; i++) {
        if (text[i] == '\n') {
            pm_text_add(&utf8, self->line_end);
        } else {
            pm_text_add_char(&utf8, text[i]);
        }
    }
    pm_text_add_repeated(&utf8, CTRL_Z, self->has_final_ctrl_z ? 1 : 0);
    if (strcmp(self->encoding, "UTF-8") == 0) {
        pm_text_add_bytes(saved, utf8.data, utf8.length);
        return true;
    }
    return convert("UTF-8", self->encoding, 1, utf8.data, utf8.length, saved) == CONVERTED;
}
