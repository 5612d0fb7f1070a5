#include "corpus/generate/pattern_text.h"

#include "runtime/common/utf8.h"

enum {
    LONGEST_DRAW = 4096, /* steps; shared sub-patterns can make even a shortest match enormous */
    REPEATING_UNTIL = 24 /* bytes */
};

uint32_t draw_character(pm_char_set set, pm_random *random) {
    static const char prose[] = "eeettaaooiinnsshhrrdlcumwfgypbvk    0123456789ETAOINS";
    for (uint32_t attempt = 0; attempt < 40; attempt++) {
        const uint32_t character = attempt < 8
                                       ? (uint32_t)prose[pm_random_below(random, sizeof prose - 1)]
                                       : ' ' + pm_random_below(random, '~' - ' ' + 1);
        if (pm_char_set_has(set, character)) {
            return character;
        }
    }
    /* Sources reach the scanner with LF alone. */
    if (pm_char_set_has(set, '\n')) {
        return '\n';
    }
    const pm_char_range range = set.ranges[pm_random_below(random, set.count)];
    return range.first + pm_random_below(random, PM_MIN(range.last - range.first + 1, 64));
}

typedef struct drawing {
    pm_random *random;
    pm_text *out;
    bool draws_bytes;
    size_t start;
    uint32_t steps;
} drawing;

static bool draw_pattern(drawing *self, const pm_pattern *pattern) {
    if (++self->steps > LONGEST_DRAW) {
        return false;
    }
    const pm_pattern *const *children = pattern->children.items;
    bool drawn = true;
    switch (pattern->kind) {
    case PM_PATTERN_SET: {
        const uint32_t character =
            pattern->set.count == 0 ? 0 : draw_character(pattern->set, self->random);
        if (self->draws_bytes) {
            pm_text_add_char(self->out, (char)character);
        } else {
            pm_text_add_code_point(self->out, character);
        }
        return character != 0;
    }
    case PM_PATTERN_SEQUENCE:
        for (uint32_t i = 0; drawn && i < pattern->children.count; i++) {
            drawn = draw_pattern(self, children[i]);
        }
        break;
    case PM_PATTERN_CHOICE: {
        /* Patterns name the usual case first, and escapes after it. */
        const uint32_t count = pm_random_percent(self->random, 60) ? 1 : pattern->children.count;
        return pattern->children.count > 0 &&
               draw_pattern(self, children[pm_random_below(self->random, count)]);
    }
    case PM_PATTERN_OPTION:
        return !pm_random_percent(self->random, 35) || draw_pattern(self, children[0]);
    case PM_PATTERN_END:
        return false;
    case PM_PATTERN_ITERATION:
        while (drawn && self->out->length - self->start < REPEATING_UNTIL &&
               pm_random_percent(self->random, 70)) {
            drawn = draw_pattern(self, children[0]);
        }
        break;
    }
    return drawn;
}

void add_delimited(pm_text *out, const pm_delimiters *delimiters, uint32_t fills,
                   const char *body) {
    pm_text_add(out, delimiters->open);
    if (delimiters->fill != '\0') {
        pm_text_add_repeated(out, delimiters->fill, fills);
        pm_text_add(out, delimiters->open_end);
    }
    pm_text_add(out, body);
    pm_text_add(out, strcmp(delimiters->close, "\n") == 0 ? "" : delimiters->close);
    if (delimiters->fill != '\0') {
        pm_text_add_repeated(out, delimiters->fill, fills);
        pm_text_add(out, delimiters->close_end);
    }
}

bool draw_match(const pm_lexical_rule *rule, pm_random *random, pm_text *out) {
    static const char *const bodies[] = {"text", "one more line", "a, b and c", "42"};
    if (rule->delimiters == NULL) {
        return draw_pattern(&(drawing){random, out, rule->matches_bytes, out->length, 0},
                            rule->pattern);
    }
    const uint32_t fills = pm_random_below(random, 3);
    add_delimited(out, rule->delimiters, fills,
                  bodies[pm_random_below(random, PM_COUNT_OF(bodies))]);
    return true;
}

bool draw_context(const pm_lexical_rule *rule, pm_random *random, pm_text *out) {
    return rule->context == NULL ||
           draw_pattern(&(drawing){random, out, rule->matches_bytes, out->length, 0},
                        rule->context);
}

bool is_utf8(const char *text, size_t length) {
    uint32_t code_point = 0;
    for (size_t at = 0; at < length && code_point != PM_MALFORMED_BYTE;) {
        at += pm_utf8_decode(text + at, length - at, &code_point);
    }
    return code_point != PM_MALFORMED_BYTE;
}
