#include "read/coco/lexer.h"

#include "runtime/common/utf8.h"
#include "runtime/scan/scan_stray.h"
#include "support/limits.h"

static const char *const keywords[] = {
    "ANY",    "CHARACTERS", "COMMENTS",    "COMPILER", "CONTEXT",     "END",       "FROM",
    "IF",     "IGNORE",     "IGNORECASE",  "NESTED",   "PRAGMAS",     "SYNC",      "PRODUCTIONS",
    "TO",     "TOKENS",     "WEAK",        "$errors",  "$files",      "$greedy",   "$long",
    "$max",   "$message",   "$first_line", "$samples", "$modes",      "$ignoring", "$in",
    "$begin", "$push",      "$pop",        "$more",    "$line_start", "$eof"};

enum {
    LONGEST_QUOTED_WORD = 40
};

static bool is_keyword(const char *text, uint32_t length) {
    for (size_t i = 0; i < PM_COUNT_OF(keywords); i++) {
        if (strlen(keywords[i]) == length && memcmp(keywords[i], text, length) == 0) {
            return true;
        }
    }
    return false;
}

static bool is_digit(uint32_t character) {
    return character >= '0' && character <= '9';
}

/* The blocks of letters, roughly: they must not take in smart quotes or odd spaces. */
static bool is_letter(uint32_t character) {
    return character == '_' || ((character | ' ') >= 'a' && (character | ' ') <= 'z') ||
           (character >= 0xC0 && character < 0x2B0 && character != 0xD7 && character != 0xF7) ||
           (character >= 0x386 && character < 0x1680) ||
           (character >= 0x3040 && character < 0xD7A4);
}

pm_offset pm_coco_name_end(const pm_source *source, pm_offset at) {
    pm_offset end = at + (source->text[at] == '$');
    while (end < source->length) {
        uint32_t character = 0;
        const uint32_t size = pm_utf8_decode(source->text + end, source->length - end, &character);
        if (!is_letter(character) && !(is_digit(character) && end > at)) {
            break;
        }
        end += size;
    }
    return end;
}

void pm_coco_fail(pm_coco_lexer *self, pm_offset offset, const char *format, ...) {
    if (!self->failed) {
        pm_text message = pm_text_new(self->pool);
        va_list values;
        va_start(values, format);
        pm_text_vformat(&message, format, values);
        va_end(values);
        pm_diagnose(self->diagnostics, PM_ERROR, (pm_place){self->source, offset}, "%s",
                    message.data);
    }
    self->failed = true;
    self->position = self->source->length;
    self->current = (pm_coco_lexeme){PM_COCO_END, {self->source, self->position}, 0, {0}};
}

static pm_offset skip_comment(pm_coco_lexer *self, pm_offset opener, const char *closer) {
    const char *text = self->source->text;
    uint32_t depth = 1;
    for (pm_offset at = opener + 2; at + 1 < self->source->length; at++) {
        if (memcmp(text + at, closer, 2) == 0) {
            at++;
            if (--depth == 0) {
                return at + 1;
            }
        } else if (memcmp(text + at, text + opener, 2) == 0) {
            at++;
            depth++;
        }
    }
    pm_coco_fail(self, opener, "this comment is never closed%s",
                 depth > 1 ? "; comments nest in a grammar" : "");
    return self->source->length;
}

/* `$namespace=Demo` and trace switches such as `$AF` or `$01246` steer Coco/R's output alone. */
static pm_offset skip_option(const pm_source *source, pm_offset at) {
    const char *text = source->text;
    const pm_offset end = pm_coco_name_end(source, at);
    if (is_keyword(text + at, end - at)) {
        return at;
    }
    if (text[end] == '=') {
        return end + (pm_offset)strcspn(text + end, " \t\n");
    }
    const size_t switches = strspn(text + at + 1, "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    return at + 1 + switches == end ? end + (text[end] == '+' || text[end] == '-') : at;
}

pm_offset pm_coco_skip_blanks(pm_coco_lexer *self, pm_offset at) {
    const char *text = self->source->text;
    for (pm_offset before = UINT32_MAX; at != before;) {
        before = at;
        at += (pm_offset)strspn(text + at, " \t\n\r\f\v");
        if (pm_starts_with(text + at, "//")) {
            at += (pm_offset)strcspn(text + at, "\n");
        } else if (pm_starts_with(text + at, "/*")) {
            at = skip_comment(self, at, "*/");
        } else if (pm_starts_with(text + at, "(*")) {
            at = skip_comment(self, at, "*)");
        } else if (text[at] == '$') {
            at = skip_option(self->source, at);
        }
    }
    return at;
}

/* `at` is past the backslash. Returns the offset past the escape. */
static pm_offset read_escape(pm_coco_lexer *self, pm_offset at, uint32_t *character) {
    static const char letters[] = "\\'\"0abfnrtv";
    static const char meanings[] = "\\'\"\0\a\b\f\n\r\t\v";
    const char *text = self->source->text + at;
    const char *letter = text[0] == '\0' ? NULL : strchr(letters, text[0]);
    if (letter != NULL) {
        *character = (unsigned char)meanings[letter - letters];
        return at + 1;
    }
    if (text[0] != 'u' && text[0] != 'U' && text[0] != 'x') {
        pm_coco_fail(self, at - 1, "unknown escape; a backslash is written \\\\");
        return at;
    }
    char digits[9] = {0};
    strncpy(digits, text + 1, text[0] == 'U' ? 8 : 4);
    const uint32_t available = (uint32_t)strspn(digits, "0123456789abcdefABCDEF");
    const uint32_t wanted = text[0] == 'U' ? 8 : text[0] == 'x' && available < 4 ? 2 : 4;
    digits[wanted] = '\0';
    *character = (uint32_t)strtoul(digits, NULL, 16);
    if (available < wanted || *character > PM_MAX_CODE_POINT) {
        pm_coco_fail(self, at - 1, "\\%c needs %u hexadecimal digits, up to 10FFFF", text[0],
                     wanted);
        return at;
    }
    return at + 1 + wanted;
}

/* Grammars for Java and C# write a character beyond FFFF as two surrogates. */
static void add_character(pm_pool *pool, pm_index_list *string, uint32_t character) {
    if (string->count > 0 && string->items[string->count - 1] >> 10 == 0xD800 >> 10 &&
        character >> 10 == 0xDC00 >> 10) {
        character =
            0x10000 + ((string->items[--string->count] & 0x3FF) << 10 | (character & 0x3FF));
    }
    PM_PUSH(pool, string, character);
}

static pm_offset read_string(pm_coco_lexer *self, pm_offset opener, pm_index_list *string) {
    const pm_source *source = self->source;
    pm_offset at = opener + 1;
    while (!self->failed && source->text[at] != source->text[opener]) {
        if (at == source->length || source->text[at] == '\n') {
            pm_coco_fail(self, opener, "this string lacks its closing quote");
            break;
        }
        uint32_t character = 0;
        at += pm_utf8_decode(source->text + at, source->length - at, &character);
        if (character == PM_MALFORMED_BYTE) {
            pm_coco_fail(self, at - 1, "this byte is not UTF-8; name the encoding with --encoding");
        } else if (character == '\\' && self->has_escapes) {
            at = read_escape(self, at, &character);
        }
        add_character(self->pool, string, character);
    }
    return at + 1;
}

static pm_offset read_mark(pm_coco_lexer *self, pm_offset at) {
    const char *text = self->source->text + at;
    if (pm_starts_with(text, "..") || pm_starts_with(text, "(.") || pm_starts_with(text, "<.")) {
        return at + 2;
    }
    if (text[0] <= ' ' || text[0] > '~') {
        pm_message message = {0};
        pm_describe_unexpected(text, self->source->length - at, &message);
        pm_coco_fail(self, at, "%s", message.text);
    }
    return at + 1;
}

void pm_coco_advance(pm_coco_lexer *self) {
    const pm_offset at = pm_coco_skip_blanks(self, self->position);
    const char *text = self->source->text + at;
    pm_coco_lexeme lexeme = {.place = {self->source, at}};
    pm_offset end = pm_coco_name_end(self->source, at);
    if (at == self->source->length) {
        lexeme.kind = PM_COCO_END;
    } else if (end > at) {
        lexeme.kind = is_keyword(text, end - at) ? PM_COCO_KEYWORD
                      : text[0] == '$'           ? PM_COCO_MARK
                                                 : PM_COCO_NAME;
    } else if (is_digit((unsigned char)text[0])) {
        lexeme.kind = PM_COCO_NUMBER;
        end = at + (pm_offset)strspn(text, "0123456789");
    } else if (text[0] == '"' || text[0] == '\'') {
        lexeme.kind = PM_COCO_STRING;
        end = read_string(self, at, &lexeme.code_points);
    } else {
        lexeme.kind = PM_COCO_MARK;
        end = read_mark(self, at);
    }
    if (!self->failed) {
        lexeme.length = end - at;
        self->current = lexeme;
        self->position = end;
    }
}

bool pm_coco_is(const pm_coco_lexer *self, const char *text) {
    return self->current.length == strlen(text) &&
           memcmp(self->source->text + self->current.place.offset, text, self->current.length) == 0;
}

bool pm_coco_take(pm_coco_lexer *self, const char *text) {
    const bool is_there = pm_coco_is(self, text);
    if (is_there) {
        pm_coco_advance(self);
    }
    return is_there;
}

const char *pm_coco_text(const pm_coco_lexer *self, pm_coco_lexeme lexeme) {
    return pm_copy_string(self->pool, self->source->text + lexeme.place.offset, lexeme.length);
}

void pm_coco_fail_expecting(pm_coco_lexer *self, const char *wanted) {
    const pm_coco_lexeme lexeme = self->current;
    const char *found = lexeme.kind == PM_COCO_END      ? "the end of the file"
                        : lexeme.kind == PM_COCO_STRING ? "a string"
                        : lexeme.length > LONGEST_QUOTED_WORD
                            ? "a long word"
                            : pm_format(self->pool, "\"%s\"", pm_coco_text(self, lexeme));
    pm_coco_fail(self, lexeme.place.offset, "%s expected, but found %s", wanted, found);
}

void pm_coco_expect(pm_coco_lexer *self, const char *text) {
    if (!pm_coco_take(self, text)) {
        pm_coco_fail_expecting(self, pm_format(self->pool, "\"%s\"", text));
    }
}

pm_coco_lexeme pm_coco_expect_kind(pm_coco_lexer *self, pm_coco_lexeme_kind kind,
                                   const char *wanted) {
    if (self->current.kind != kind) {
        pm_coco_fail_expecting(self, wanted);
    }
    const pm_coco_lexeme lexeme = self->current;
    pm_coco_advance(self);
    return lexeme;
}

pm_coco_lexeme pm_coco_enter_brackets(pm_coco_lexer *self) {
    const pm_coco_lexeme opener = self->current;
    if (++self->depth > PM_MAX_GRAMMAR_NESTING) {
        pm_coco_fail(self, opener.place.offset, "brackets are nested too deeply: the limit is %d",
                     PM_MAX_GRAMMAR_NESTING);
    }
    pm_coco_advance(self);
    return opener;
}

void pm_coco_leave_brackets(pm_coco_lexer *self, pm_coco_lexeme opener) {
    const char open = self->source->text[opener.place.offset];
    const char *close = open == '(' ? ")" : open == '[' ? "]" : "}";
    self->depth--;
    if (!pm_coco_take(self, close) && !self->failed) {
        const pm_position at = pm_source_position(self->source, opener.place.offset);
        pm_coco_fail_expecting(self, pm_format(self->pool, "\"%s\" for the \"%c\" at %u:%u", close,
                                               open, at.line, at.column));
    }
}
