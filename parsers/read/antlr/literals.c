#include "read/antlr/literals.h"

#include "read/antlr/unicode.h"
#include "runtime/common/utf8.h"
#include "support/limits.h"
#include "text/host_lexer.h"

enum {
    PROPERTY_STEPS = 10000 /* about the lines that one look-up reads */
};

typedef struct reading {
    pm_antlr_lexer *lexer;
    pm_antlr_token token;
    const char *at;
    const char *end; /* the closing quote or bracket */
} reading;

static reading begin(pm_antlr_lexer *lexer, pm_antlr_token token) {
    return (reading){lexer, token, token.text + 1, token.text + strlen(token.text) - 1};
}

static pm_place here(const reading *self) {
    return (pm_place){self->token.place.source,
                      self->token.place.offset + (pm_offset)(self->at - self->token.text)};
}

static bool goes_on(const reading *self) {
    return self->at < self->end && !self->lexer->has_failed;
}

/* \uXXXX or \u{X...} */
static uint32_t read_code_point(reading *self) {
    const bool is_braced = self->at[2] == '{';
    const char *digits = self->at + 2 + is_braced;
    const size_t available = strspn(digits, "0123456789abcdefABCDEF");
    const size_t count = is_braced ? available : PM_MIN(available, 4);
    const unsigned long value = strtoul(pm_copy_string(self->lexer->pool, digits, count), NULL, 16);
    if (is_braced ? count == 0 || digits[count] != '}' || value > PM_MAX_CODE_POINT : count < 4) {
        pm_antlr_fail(self->lexer, here(self),
                      "\\u takes four hexadecimal digits, or in braces a number up to 10FFFF");
        return 0;
    }
    self->at = digits + count + is_braced;
    return (uint32_t)value;
}

static uint32_t read_unit(reading *self) {
    static const char escapes[] = "btnfr\\'\"]-";
    static const char values[] = "\b\t\n\f\r\\'\"]-";
    if (self->at[0] != '\\') {
        return pm_host_read_character(&self->at);
    }
    if (self->at[1] == 'u') {
        return read_code_point(self);
    }
    const char *escape = strchr(escapes, self->at[1]);
    if (escape == NULL) {
        pm_diagnose(
            self->lexer->diagnostics, PM_WARNING, here(self),
            "ANTLR knows no such escape; the character after the backslash is taken as it is");
        self->at++;
        return pm_host_read_character(&self->at);
    }
    self->at += 2;
    return (uint32_t)values[escape - escapes];
}

pm_index_list pm_antlr_literal_value(pm_antlr_lexer *lexer, pm_antlr_token literal) {
    pm_index_list value = {0};
    for (reading self = begin(lexer, literal); goes_on(&self);) {
        const uint32_t unit = read_unit(&self);
        uint32_t *last = value.count > 0 ? &value.items[value.count - 1] : NULL;
        /* A literal is a Java string, in which two surrogates make one character. */
        if (last != NULL && (*last & ~0x3FFU) == 0xD800 && (unit & ~0x3FFU) == 0xDC00) {
            *last = 0x10000 + ((*last & 0x3FF) << 10) + (unit & 0x3FF);
        } else {
            PM_PUSH(lexer->pool, &value, unit);
        }
    }
    if (value.count == 0) {
        pm_antlr_fail(lexer, literal.place, "a literal cannot be empty");
    }
    return value;
}

static bool is_at_property(const reading *self) {
    return self->at[0] == '\\' && (self->at[1] == 'p' || self->at[1] == 'P');
}

static pm_char_set read_property(reading *self) {
    pm_pool *pool = self->lexer->pool;
    const char *close = strchr(self->at, '}');
    pm_char_set set = {0};
    if (self->at[2] != '{' || close == NULL) {
        pm_antlr_fail(self->lexer, here(self), "\\p takes a property in braces, as in \\p{Letter}");
        return set;
    }
    const char *name = pm_copy_string(pool, self->at + 3, (size_t)(close - self->at - 3));
    if (!pm_unicode_is_available()) {
        pm_antlr_fail(self->lexer, here(self),
                      "this build has no Unicode properties: install unicode-data and build again");
    } else if (!pm_unicode_property(pool, name, &set)) {
        pm_antlr_fail(self->lexer, here(self), "there is no Unicode property %s", name);
    }
    const bool is_negated = self->at[1] == 'P';
    self->at = close + 1;
    return is_negated
               ? pm_char_set_difference(pool, pm_char_set_range(pool, 0, PM_MAX_CODE_POINT), set)
               : set;
}

static pm_char_set read_range(reading *self) {
    const pm_place place = here(self);
    const uint32_t first = read_unit(self);
    uint32_t last = first;
    /* A hyphen at either end stands for itself. */
    if (goes_on(self) && self->at[0] == '-' && self->at + 1 < self->end) {
        self->at++;
        if (is_at_property(self)) {
            pm_antlr_fail(self->lexer, here(self), "a property cannot be the end of a range");
        } else {
            last = read_unit(self);
        }
    }
    if (last < first) {
        pm_antlr_fail(self->lexer, place, "this range runs backwards");
    }
    return pm_char_set_range(self->lexer->pool, first, last);
}

void pm_antlr_read_set(pm_antlr_lexer *lexer, pm_antlr_token set, pm_antlr_node *node) {
    reading self = begin(lexer, set);
    if (self.at == self.end) {
        pm_antlr_fail(lexer, set.place, "a set cannot be empty");
    }
    while (goes_on(&self)) {
        pm_char_set *part = is_at_property(&self) ? &node->properties : &node->set;
        *part = pm_char_set_union(lexer->pool, *part,
                                  is_at_property(&self) ? read_property(&self) : read_range(&self));
        lexer->set_steps += part->count + (part == &node->properties ? PROPERTY_STEPS : 0);
        if (lexer->set_steps > PM_MAX_CHARACTER_SET_STEPS) {
            pm_antlr_fail(lexer, set.place, "the sets of characters are too many or too large");
        }
    }
}
