#include "read/lex/regex.h"

#include "scanner/letter_case.h"
#include "support/limits.h"

pm_regex *pm_regex_new(pm_pool *pool, pm_pattern_kind kind) {
    pm_regex *self = PM_NEW(pool, pm_regex);
    self->pattern.kind = kind;
    self->matches_empty = kind != PM_PATTERN_SET && kind != PM_PATTERN_CHOICE;
    self->size = self->depth = 1;
    return self;
}

const pm_regex *pm_regex_of_set(pm_pool *pool, pm_char_set set) {
    pm_regex *self = pm_regex_new(pool, PM_PATTERN_SET);
    self->pattern.set = set;
    return self;
}

void pm_regex_add(pm_pool *pool, pm_regex *self, const pm_regex *child) {
    PM_PUSH(pool, &self->pattern.children, &child->pattern);
    self->size = (uint32_t)PM_MIN((uint64_t)self->size + child->size, UINT32_MAX);
    self->depth = PM_MAX(self->depth, child->depth + 1);
    if (self->pattern.kind == PM_PATTERN_SEQUENCE) {
        self->matches_empty &= child->matches_empty;
    } else {
        self->matches_empty |= child->matches_empty;
    }
}

const pm_regex *pm_regex_wrap(pm_pool *pool, pm_pattern_kind kind, const pm_regex *child,
                              bool is_lazy) {
    pm_regex *self = pm_regex_new(pool, kind);
    self->is_lazy = is_lazy;
    pm_regex_add(pool, self, child);
    return self;
}

const pm_regex *pm_regex_simplest(const pm_regex *self) {
    const bool is_list =
        self->pattern.kind == PM_PATTERN_SEQUENCE || self->pattern.kind == PM_PATTERN_CHOICE;
    return is_list && self->pattern.children.count == 1 ? pm_regex_child(self, 0) : self;
}

bool pm_regex_is_in_bounds(const pm_regex *self) {
    return self->size <= PM_MAX_LEX_PATTERN_NODES && self->depth <= 3 * PM_MAX_GRAMMAR_NESTING;
}

typedef struct spelling {
    pm_text text;
    bool has_both_cases; /* of some letter */
    bool has_one_case;
} spelling;

static bool spell_set(spelling *self, pm_char_set set) {
    if (set.count == 0 || set.ranges[0].first == 0) {
        return false;
    }
    pm_pool *pool = self->text.pool;
    const uint32_t last = set.ranges[set.count - 1].last;
    const pm_char_set cases = pm_char_set_in_both_cases(pool, pm_char_set_range(pool, last, last));
    const bool is_one = set.ranges[0].first == last;
    self->has_both_cases |= !is_one;
    self->has_one_case |= is_one && cases.ranges[0].first != cases.ranges[cases.count - 1].last;
    pm_text_add_code_point(&self->text, last);
    return pm_char_set_difference(pool, set, cases).count == 0;
}

static bool spell(spelling *self, const pm_regex *regex) {
    if (regex->pattern.kind == PM_PATTERN_SET) {
        return spell_set(self, regex->pattern.set);
    }
    bool is_literal = regex->pattern.kind == PM_PATTERN_SEQUENCE;
    for (uint32_t i = 0; i < regex->pattern.children.count && is_literal; i++) {
        is_literal = spell(self, pm_regex_child(regex, i));
    }
    return is_literal;
}

const char *pm_regex_literal(pm_pool *pool, const pm_regex *self, bool *ignores_case) {
    spelling found = {.text = pm_text_new(pool)};
    const bool is_literal = spell(&found, self) && !(found.has_both_cases && found.has_one_case);
    *ignores_case = is_literal && found.has_both_cases;
    return is_literal && found.text.length > 0 ? found.text.data : NULL;
}

const char *pm_regex_shortest_text(pm_pool *pool, const pm_regex *self) {
    pm_text text = pm_text_new(pool);
    if (self->pattern.set.count > 0) {
        pm_text_add_code_point(&text, self->pattern.set.ranges[0].first);
    }
    for (uint32_t i = 0; i < self->pattern.children.count && !self->matches_empty; i++) {
        const char *part = pm_regex_shortest_text(pool, pm_regex_child(self, i));
        if (self->pattern.kind == PM_PATTERN_SEQUENCE) {
            pm_text_add(&text, part);
        } else if (i == 0 || strlen(part) < text.length) {
            pm_text_truncate(&text, 0);
            pm_text_add(&text, part);
        }
    }
    return text.data;
}

pm_char_set pm_regex_first(pm_pool *pool, const pm_regex *self) {
    pm_char_set first = self->pattern.set;
    for (uint32_t i = 0; i < self->pattern.children.count; i++) {
        const pm_regex *child = pm_regex_child(self, i);
        first = pm_char_set_union(pool, first, pm_regex_first(pool, child));
        if (self->pattern.kind == PM_PATTERN_SEQUENCE && !child->matches_empty) {
            break;
        }
    }
    return first;
}

pm_char_set pm_regex_single_characters(pm_pool *pool, const pm_regex *self) {
    uint32_t needed = 0; /* children of a sequence that take a character */
    for (uint32_t i = 0; i < self->pattern.children.count; i++) {
        needed +=
            self->pattern.kind == PM_PATTERN_SEQUENCE && !pm_regex_child(self, i)->matches_empty;
    }
    pm_char_set singles = self->pattern.set;
    for (uint32_t i = 0; i < self->pattern.children.count && needed <= 1; i++) {
        const pm_regex *child = pm_regex_child(self, i);
        if (needed == 0 || !child->matches_empty) {
            singles = pm_char_set_union(pool, singles, pm_regex_single_characters(pool, child));
        }
    }
    return singles;
}

bool pm_regex_is_single(const pm_regex *self) {
    bool is_single =
        self->pattern.kind == PM_PATTERN_SET || self->pattern.kind == PM_PATTERN_CHOICE;
    for (uint32_t i = 0; i < self->pattern.children.count && is_single; i++) {
        is_single = pm_regex_is_single(pm_regex_child(self, i));
    }
    return is_single;
}

pm_char_set pm_regex_alphabet(pm_pool *pool, const pm_regex *self) {
    pm_char_set all = self->pattern.set;
    for (uint32_t i = 0; i < self->pattern.children.count; i++) {
        all = pm_char_set_union(pool, all, pm_regex_alphabet(pool, pm_regex_child(self, i)));
    }
    return all;
}

bool pm_regex_is_blank(const pm_regex *self) {
    bool is_blank = true;
    for (uint32_t character = '!'; character <= '~' && self->pattern.set.count > 0; character++) {
        is_blank &= !pm_char_set_has(self->pattern.set, character);
    }
    for (uint32_t i = 0; i < self->pattern.children.count && is_blank; i++) {
        is_blank = pm_regex_is_blank(pm_regex_child(self, i));
    }
    return is_blank;
}
