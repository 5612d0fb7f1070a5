/* The parts of a regular expression that match one character. */
#include "read/lex/regex_reader.h"

#include "runtime/common/utf8.h"
#include "scanner/letter_case.h"
#include "support/limits.h"
#include "text/host_lexer.h"

#include <ctype.h>

enum {
    FIRST_HIGH_BYTE = 0x80,
    LAST_BYTE = 0xFF
};

/* Without Unicode's tables, a letter beyond ASCII is whatever lies outside the blocks of
 * punctuation and symbols. */
#define WIDE_LETTERS                                                                               \
    "\u00AA\u00AA\u00B5\u00B5\u00BA\u00BA\u00C0\u00D6\u00D8\u00F6\u00F8\u1FFF\u2C00\u2DFF"         \
    "\u3040\uD7FF\uF900\uFDFF\uFE70\uFEFC\uFF21\uFF3A\uFF41\uFF5A\uFF66\uFFDC"                     \
    "\U00010000\U0001EFFF\U00020000\U0003FFFF"

/* `ranges` holds the first and last character of each. Rust's start with their escape's letter. */
static const struct {
    const char *name;
    const char *ranges;
} named_classes[] = {
    {"alnum", "09AZaz"},
    {"alpha", "AZaz"},
    {"ascii", "\x01\x7F"},
    {"blank", "\t\t  "},
    {"cntrl", "\x01\x1F\x7F\x7F"},
    {"digit", "09"},
    {"graph", "!~"},
    {"lower", "az"},
    {"print", " ~"},
    {"punct", "!/:@[`{~"},
    {"space", "\t\r  "},
    {"upper", "AZ"},
    {"word", "09AZ__az"},
    {"xdigit", "09AFaf"},
    {"d", "09"},
    {"s", "\t\r  \u00A0\u00A0\u2000\u200A\u2028\u2029\u202F\u202F\u205F\u205F\u3000\u3000"},
    {"w", "09AZ__az" WIDE_LETTERS},
    {"pL", "AZaz" WIDE_LETTERS},
    {"pLetter", "AZaz" WIDE_LETTERS},
    {"pAlphabetic", "AZaz" WIDE_LETTERS},
    {"pXID_Start", "AZaz" WIDE_LETTERS},
    {"pXID_Continue", "09AZ__az" WIDE_LETTERS},
    {"pN", "09"},
    {"pNd", "09"},
};

static pm_char_set one(const pm_regex_reader *self, uint32_t character) {
    return pm_char_set_range(self->pool, character, character);
}

static pm_char_set complement(const pm_regex_reader *self, pm_char_set set) {
    const uint32_t last_byte = self->lacks_high_bytes ? FIRST_HIGH_BYTE - 1 : LAST_BYTE;
    return pm_char_set_difference(
        self->pool, pm_char_set_range(self->pool, 0, self->is_rust ? PM_MAX_CODE_POINT : last_byte),
        set);
}

/* flex folds each member of a class on its own terms, as it is read. */
static pm_char_set folded(const pm_regex_reader *self, pm_char_set set) {
    return self->is_rust && self->flags.ignores_case ? pm_char_set_in_both_cases(self->pool, set)
                                                     : set;
}

static bool accept(pm_regex_reader *self, const char *text) {
    const bool is_there = pm_starts_with(self->at, text);
    self->at += is_there ? strlen(text) : 0;
    return is_there;
}

static pm_char_set named_class(pm_regex_reader *self, const char *name, bool is_negated) {
    pm_char_set set = {0};
    for (size_t i = 0; i < PM_COUNT_OF(named_classes); i++) {
        const char *at = strcmp(named_classes[i].name, name) == 0 ? named_classes[i].ranges : "";
        while (*at != '\0') {
            const uint32_t first = pm_host_read_character(&at);
            const uint32_t last = pm_host_read_character(&at);
            set = pm_char_set_union(self->pool, set,
                                    pm_char_set_range(self->pool, first == 1 ? 0 : first, last));
        }
    }
    if (set.count == 0) {
        pm_regex_fail(self, pm_format(self->pool, "the character class %.40s is not known", name));
    }
    return is_negated ? complement(self, set) : set;
}

/* The text up to the closer, which is passed. */
static const char *read_until(pm_regex_reader *self, const char *closer) {
    const size_t length = strcspn(self->at, "}:]\n");
    const char *text = pm_copy_string(self->pool, self->at, length);
    self->at += length;
    if (!accept(self, closer)) {
        pm_regex_fail(self, pm_format(self->pool, "\"%s\" is missing", closer));
    }
    return text;
}

static bool is_at_class_escape(const pm_regex_reader *self) {
    return self->is_rust && self->at[0] == '\\' && self->at[1] != '\0' &&
           strchr("dDsSwWpP", self->at[1]) != NULL;
}

static pm_char_set read_class_escape(pm_regex_reader *self) {
    const unsigned char letter = (unsigned char)self->at[1];
    self->at += 2;
    const char *property = "";
    if (tolower(letter) == 'p' && accept(self, "{")) {
        property = read_until(self, "}");
    } else if (tolower(letter) == 'p' && *self->at != '\0') {
        property = pm_copy_string(self->pool, self->at++, 1);
    }
    return named_class(self, pm_format(self->pool, "%c%s", tolower(letter), property),
                       isupper(letter));
}

static uint32_t read_character(pm_regex_reader *self) {
    if (self->is_rust && (accept(self, "\\x{") || accept(self, "\\u{") || accept(self, "\\U{"))) {
        const unsigned long value = strtoul(read_until(self, "}"), NULL, 16);
        return (uint32_t)PM_MIN(value, PM_MAX_CODE_POINT);
    }
    const bool is_escape = accept(self, "\\");
    const unsigned char first = (unsigned char)*self->at;
    if (first == '\0') {
        return '\\';
    }
    if (self->is_rust) {
        return is_escape ? pm_host_read_escape(&self->at) : pm_host_read_character(&self->at);
    }
    const uint32_t byte = is_escape && first < FIRST_HIGH_BYTE && tolower(first) != 'u'
                              ? pm_host_read_escape(&self->at) & LAST_BYTE
                              : (unsigned char)*self->at++;
    if (byte >= FIRST_HIGH_BYTE && self->lacks_high_bytes) {
        pm_regex_fail(self, "a byte beyond ASCII needs %option 8bit");
    }
    return byte;
}

static bool is_ascii_letter(uint32_t character) {
    return (character | ' ') >= 'a' && (character | ' ') <= 'z';
}

static pm_char_set read_range(pm_regex_reader *self, bool in_class) {
    const uint32_t first = read_character(self);
    uint32_t last = first;
    if (in_class && self->at[0] == '-' && self->at[1] != '\0' &&
        strchr(self->is_rust ? "]-" : "]\n", self->at[1]) == NULL) {
        self->at++;
        last = read_character(self);
    }
    if (last < first) {
        pm_regex_fail(self, "a range of characters runs backwards");
    }
    const pm_char_set range = pm_char_set_range(self->pool, first, last);
    /* flex adds the other case only if both ends have one. */
    if (self->is_rust || !self->flags.ignores_case || !is_ascii_letter(first) ||
        !is_ascii_letter(last)) {
        return range;
    }
    return pm_char_set_union(self->pool, range,
                             pm_char_set_range(self->pool, first ^ ' ', last ^ ' '));
}

static pm_char_set read_class(pm_regex_reader *self);

static pm_char_set read_member(pm_regex_reader *self) {
    if (self->at[0] == '[' && self->at[1] == ':' &&
        (islower((unsigned char)self->at[2]) || self->at[2] == '^')) {
        self->at += 2;
        const bool is_negated = accept(self, "^");
        const char *name = read_until(self, ":]");
        if (!self->is_rust && self->flags.ignores_case &&
            (strcmp(name, "lower") == 0 || strcmp(name, "upper") == 0)) {
            return is_negated ? (pm_char_set){0} : named_class(self, "alpha", false);
        }
        return named_class(self, name, is_negated);
    }
    if (self->is_rust && self->at[0] == '[') {
        return read_class(self);
    }
    return is_at_class_escape(self) ? read_class_escape(self) : read_range(self, true);
}

static bool is_at_operator(const pm_regex_reader *self) {
    return self->is_rust && (pm_starts_with(self->at, "&&") || pm_starts_with(self->at, "--"));
}

/* A bracket at the very front is a member. */
static pm_char_set read_members(pm_regex_reader *self) {
    pm_char_set set = {0};
    do {
        if (*self->at == '\0' || *self->at == '\n') {
            pm_regex_fail(self, "\"]\" is missing");
        } else if (set.count > PM_MAX_LEX_CLASS_RANGES) {
            pm_regex_fail(self, "a class has too many ranges");
        } else {
            set = pm_char_set_union(self->pool, set, read_member(self));
            self->steps += set.count / 8;
        }
    } while (self->problem == NULL && *self->at != ']' && !is_at_operator(self));
    return folded(self, set);
}

static pm_char_set read_class(pm_regex_reader *self) {
    if (++self->depth > PM_MAX_GRAMMAR_NESTING) {
        pm_regex_fail(self, "its brackets nest too deeply");
        return (pm_char_set){0};
    }
    self->at++;
    const bool is_negated = accept(self, "^");
    pm_char_set set = read_members(self);
    while (self->problem == NULL && !accept(self, "]")) {
        const bool intersects = *self->at == '&';
        self->at += 2;
        const pm_char_set other = read_members(self);
        set = pm_char_set_difference(self->pool, set, intersects ? complement(self, other) : other);
    }
    self->depth--;
    return is_negated ? complement(self, set) : set;
}

pm_char_set pm_regex_read_set(pm_regex_reader *self) {
    if (accept(self, ".")) {
        return complement(self,
                          self->flags.dot_matches_newline ? (pm_char_set){0} : one(self, '\n'));
    }
    if (*self->at != '[') {
        return is_at_class_escape(self) ? read_class_escape(self) : pm_regex_read_quoted(self);
    }
    pm_char_set set = read_class(self);
    while (pm_starts_with(self->at, "{-}[") || pm_starts_with(self->at, "{+}[")) {
        const bool adds = self->at[1] == '+';
        self->at += strlen("{-}");
        set =
            (adds ? pm_char_set_union : pm_char_set_difference)(self->pool, set, read_class(self));
    }
    return set;
}

pm_char_set pm_regex_read_quoted(pm_regex_reader *self) {
    return folded(self, read_range(self, false));
}
