#include "tests/support/naive_scanner.h"

#include "runtime/common/utf8.h"

#include <ctype.h>

/* The offsets at which a match may have got to. */
typedef struct places {
    uint64_t words[(NAIVE_MAX_TEXT + 1) / 64];
} places;

typedef struct subject {
    const char *text;
    uint32_t length;
    const pm_lexical_rule *rule;
} subject;

static pm_bitset bits_of(places *self) {
    return (pm_bitset){self->words, PM_COUNT_OF(self->words)};
}

static places only(pm_offset at) {
    places one = {0};
    pm_bitset_add(bits_of(&one), at);
    return one;
}

/* Knows ASCII and the letters of Latin-1. */
static bool is_member(const subject *self, pm_char_set set, uint32_t code_point) {
    const uint32_t small = code_point | 0x20;
    const bool is_letter =
        (small >= 'a' && small <= 'z') || (small >= 0xE0 && small <= 0xFE && small != 0xF7);
    return pm_char_set_has(set, code_point) ||
           (self->rule->ignore_case && is_letter && pm_char_set_has(set, code_point ^ 0x20));
}

static places after_set(const subject *self, pm_char_set set, places from, bool is_repeated) {
    const bool takes_any_byte = is_repeated && self->rule->terminal == PM_NO_SYMBOL &&
                                set.count > 0 && set.ranges[set.count - 1].first <= 0x80 &&
                                set.ranges[set.count - 1].last == PM_MAX_CODE_POINT;
    places to = {0};
    PM_FOR_EACH_BIT(at, bits_of(&from)) {
        if (at == self->length) {
            break;
        }
        uint32_t code_point = 0;
        const uint32_t size = pm_utf8_decode(self->text + at, self->length - at, &code_point);
        if (takes_any_byte && code_point >= 0x80) {
            pm_bitset_add(bits_of(&to), at + 1);
        } else if (is_member(self, set, code_point)) {
            pm_bitset_add(bits_of(&to), at + size);
        }
    }
    return to;
}

static places after(const subject *self, const pm_pattern *pattern, places from, bool is_repeated) {
    const pm_pattern *const *children = pattern->children.items;
    if (pm_bitset_next(bits_of(&from), 0) == PM_BITSET_END) {
        return from;
    }
    if (pattern->kind == PM_PATTERN_SET) {
        return after_set(self, pattern->set, from, is_repeated);
    }
    if (pattern->kind == PM_PATTERN_SEQUENCE) {
        for (uint32_t i = 0; i < pattern->children.count; i++) {
            from = after(self, children[i], from, is_repeated && pattern->children.count == 1);
        }
        return from;
    }
    places all = pattern->kind == PM_PATTERN_CHOICE ? (places){0} : from;
    if (pattern->kind == PM_PATTERN_ITERATION) {
        do {
            from = after(self, children[0], from, true);
            pm_bitset_subtract(bits_of(&from), bits_of(&all));
        } while (pm_bitset_unite(bits_of(&all), bits_of(&from)));
        return all;
    }
    for (uint32_t i = 0; i < pattern->children.count; i++) {
        places more = after(self, children[i], from, is_repeated);
        pm_bitset_unite(bits_of(&all), bits_of(&more));
    }
    return all;
}

static bool is_too_large(const char *digits, size_t length, const char *maximum) {
    double value = 0;
    for (size_t i = 0; i < length; i++) {
        if (!isdigit((unsigned char)digits[i])) {
            return false;
        }
        value = value * 10 + (digits[i] - '0');
    }
    return value > strtod(maximum, NULL);
}

static naive_match match_pattern(const subject *self, pm_offset at) {
    const pm_lexical_rule *rule = self->rule;
    naive_match best = {.rule = rule, .terminal = rule->terminal};
    places ends = after(self, rule->pattern, only(at), false);
    PM_FOR_EACH_BIT(end, bits_of(&ends)) {
        places reaches =
            rule->context == NULL ? only(end) : after(self, rule->context, only(end), false);
        PM_FOR_EACH_BIT(reach, bits_of(&reaches)) {
            if (reach >= best.reach) {
                best.reach = reach;
                best.end = end;
            }
        }
    }
    best.is_error =
        rule->error != NULL || (rule->maximum != NULL && best.reach > 0 &&
                                is_too_large(self->text + at, best.end - at, rule->maximum));
    return best;
}

static bool take(const subject *self, const char *string, pm_offset *at) {
    for (; *string != '\0'; string++, ++*at) {
        const int found = (unsigned char)self->text[*at];
        if (found != (unsigned char)*string &&
            !(self->rule->ignore_case && tolower(found) == tolower((unsigned char)*string))) {
            return false;
        }
    }
    return true;
}

/* The end of the opener or closer with so many fills at this place, or 0. */
static pm_offset delimiter_end(const subject *self, bool opens, uint32_t fills, pm_offset at) {
    const pm_delimiters *with = self->rule->delimiters;
    bool fits = take(self, opens ? with->open : with->close, &at);
    for (uint32_t i = 0; fits && i < fills; i++) {
        fits = take(self, (char[]){with->fill, '\0'}, &at);
    }
    fits =
        fits && (with->fill == '\0' || take(self, opens ? with->open_end : with->close_end, &at));
    return fits ? at : 0;
}

static naive_match match_delimited(const subject *self, pm_offset at) {
    const pm_delimiters *with = self->rule->delimiters;
    naive_match found = {.rule = self->rule, .terminal = self->rule->terminal};
    uint32_t fills = 0;
    for (uint32_t tried = 0; tried <= (with->fill == '\0' ? 0 : self->length - at); tried++) {
        if (delimiter_end(self, true, tried, at) != 0) {
            found.reach = delimiter_end(self, true, tried, at);
            fills = tried;
        }
    }
    const bool ends_with_line = with->fill == '\0' && strcmp(with->close, "\n") == 0;
    uint32_t depth = found.reach != 0;
    for (found.end = found.reach; depth > 0 && found.end < self->length;) {
        const pm_offset closed = delimiter_end(self, false, fills, found.end);
        const pm_offset opened = delimiter_end(self, true, fills, found.end);
        if (ends_with_line) {
            depth = self->text[found.end] != '\n' && self->text[found.end] != '\r';
            found.end += depth;
        } else if (closed != 0) {
            depth--;
            found.end = closed;
        } else if (with->nested && opened != 0) {
            depth++;
            found.end = opened;
        } else {
            found.end++;
        }
    }
    found.is_error = depth > 0 && !ends_with_line;
    return found;
}

naive_match naive_match_at(const pm_lexicon *lexicon, const char *text, uint32_t length,
                           pm_offset at) {
    uint32_t code_point = 0;
    const pm_offset next = at + pm_utf8_decode(text + at, length - at, &code_point);
    if (pm_char_set_has(lexicon->ignored, code_point)) {
        return (naive_match){.terminal = PM_NO_SYMBOL, .reach = next, .end = next};
    }
    naive_match best = {.terminal = PM_TERMINAL_NONE, .end = next, .is_error = true};
    naive_match best_delimited = best;
    bool has_comment = false;
    for (uint32_t i = 0; i < lexicon->rules.count; i++) {
        const subject self = {text, length, &lexicon->rules.items[i]};
        if (self.rule->at_text_start && at != 0) {
            continue;
        }
        const bool is_delimited = self.rule->delimiters != NULL;
        const naive_match found =
            is_delimited ? match_delimited(&self, at) : match_pattern(&self, at);
        best = found.reach > best.reach ? found : best;
        if (is_delimited && found.reach > 0) {
            best_delimited = found.reach > best_delimited.reach ? found : best_delimited;
            has_comment |= found.terminal == PM_NO_SYMBOL;
        }
    }
    return has_comment ? best_delimited : best;
}
