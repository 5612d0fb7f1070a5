#include "read/lex/regex.h"

#include "scanner/letter_case.h"
#include "support/limits.h"

#include <assert.h>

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
    self->pattern.is_lazy = is_lazy;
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
    bool of_bytes;
    bool has_both_cases; /* of some letter */
    bool has_one_case;
} spelling;

static bool spell_set(spelling *self, pm_char_set set) {
    if (set.count == 0 || set.ranges[0].first == 0) {
        return false;
    }
    pm_pool *pool = self->text.pool;
    const uint32_t last = set.ranges[set.count - 1].last;
    const bool is_one = set.ranges[0].first == last;
    if (self->of_bytes && last > INT8_MAX) {
        pm_text_add_char(&self->text, (char)last);
        self->has_one_case = true; /* or the character that it is part of might be folded */
        return is_one;
    }
    const pm_char_set cases = pm_char_set_in_both_cases(pool, pm_char_set_range(pool, last, last));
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

const char *pm_regex_literal(pm_pool *pool, const pm_regex *self, bool of_bytes,
                             bool *ignores_case) {
    spelling found = {.text = pm_text_new(pool), .of_bytes = of_bytes};
    const bool is_literal = spell(&found, self) && !(found.has_both_cases && found.has_one_case);
    *ignores_case = is_literal && found.has_both_cases;
    return is_literal && found.text.length > 0 ? found.text.data : NULL;
}

static const pm_regex *child_from(const pm_regex *self, uint32_t index, bool is_last) {
    return pm_regex_child(self, is_last ? self->pattern.children.count - 1 - index : index);
}

static pm_char_set outermost(pm_pool *pool, const pm_regex *self, bool is_last) {
    pm_char_set set = self->pattern.set;
    for (uint32_t i = 0; i < self->pattern.children.count; i++) {
        const pm_regex *child = child_from(self, i, is_last);
        set = pm_char_set_union(pool, set, outermost(pool, child, is_last));
        if (self->pattern.kind == PM_PATTERN_SEQUENCE && !child->matches_empty) {
            break;
        }
    }
    return set;
}

pm_char_set pm_regex_first(pm_pool *pool, const pm_regex *self) {
    return outermost(pool, self, false);
}

pm_char_set pm_regex_last(pm_pool *pool, const pm_regex *self) {
    return outermost(pool, self, true);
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

/* `part` in the place of the child that stands `index` from one end, with what follows inwards. */
static const pm_regex *with_rest(pm_pool *pool, const pm_regex *self, const pm_regex *part,
                                 uint32_t index, bool is_last) {
    const bool repeats = self->pattern.kind == PM_PATTERN_ITERATION;
    const uint32_t rest = repeats ? 1 : self->pattern.children.count - index - 1;
    pm_regex *whole = pm_regex_new(pool, PM_PATTERN_SEQUENCE);
    for (uint32_t i = 0; i <= rest; i++) {
        const uint32_t inwards = is_last ? rest - i : i;
        pm_regex_add(pool, whole,
                     inwards == 0 ? part
                     : repeats    ? self
                                  : child_from(self, index + inwards, is_last));
    }
    return pm_regex_simplest(whole);
}

const pm_regex *pm_regex_restricted(pm_pool *pool, const pm_regex *self, pm_char_set set,
                                    bool is_last) {
    const pm_pattern_kind kind = self->pattern.kind;
    if (kind == PM_PATTERN_SET) {
        const pm_char_set common = pm_char_set_difference(
            pool, self->pattern.set, pm_char_set_difference(pool, self->pattern.set, set));
        return common.count > 0 ? pm_regex_of_set(pool, common) : NULL;
    }
    pm_regex *ways = pm_regex_new(pool, PM_PATTERN_CHOICE);
    for (uint32_t i = 0; i < self->pattern.children.count && pm_regex_is_in_bounds(ways); i++) {
        const pm_regex *child = child_from(self, i, is_last);
        const pm_regex *part = pm_regex_restricted(pool, child, set, is_last);
        if (part != NULL) {
            const bool has_rest = kind == PM_PATTERN_SEQUENCE || kind == PM_PATTERN_ITERATION;
            pm_regex_add(pool, ways, has_rest ? with_rest(pool, self, part, i, is_last) : part);
        }
        if (kind == PM_PATTERN_SEQUENCE && !child->matches_empty) {
            break;
        }
    }
    return ways->pattern.children.count > 0 ? pm_regex_simplest(ways) : NULL;
}

/* Stops at `most` + 1. */
static uint64_t count_texts(const pm_regex *self, uint64_t most) {
    const pm_pattern_kind kind = self->pattern.kind;
    uint64_t count = kind == PM_PATTERN_ITERATION
                         ? most + 1
                         : kind == PM_PATTERN_SEQUENCE || kind == PM_PATTERN_OPTION;
    for (uint32_t i = 0; i < self->pattern.set.count; i++) {
        count += self->pattern.set.ranges[i].last - self->pattern.set.ranges[i].first + 1;
    }
    for (uint32_t i = 0; i < self->pattern.children.count && count <= most; i++) {
        const uint64_t part = count_texts(pm_regex_child(self, i), most);
        count = kind == PM_PATTERN_SEQUENCE ? count * PM_MAX(part, 1) : count + part;
    }
    return PM_MIN(count, most + 1);
}

/* Each of the prefixes, followed by each match. */
static pm_bytes_list extended(pm_pool *pool, const pm_regex *self, pm_bytes_list prefixes) {
    pm_bytes_list texts = {0};
    if (self->pattern.kind == PM_PATTERN_SEQUENCE) {
        for (uint32_t i = 0; i < self->pattern.children.count; i++) {
            prefixes = extended(pool, pm_regex_child(self, i), prefixes);
        }
        return prefixes;
    }
    if (self->pattern.kind == PM_PATTERN_OPTION) {
        PM_APPEND(pool, &texts, prefixes);
    }
    for (uint32_t i = 0; i < self->pattern.children.count; i++) {
        PM_APPEND(pool, &texts, extended(pool, pm_regex_child(self, i), prefixes));
    }
    for (uint32_t byte = 0; self->pattern.set.count > 0 && byte <= UINT8_MAX; byte++) {
        for (uint32_t i = 0; i < prefixes.count && pm_char_set_has(self->pattern.set, byte); i++) {
            const pm_bytes prefix = prefixes.items[i];
            char *data = pm_copy_string(pool, prefix.data, prefix.length + 1);
            data[prefix.length] = (char)byte;
            PM_PUSH(pool, &texts, (pm_bytes){data, prefix.length + 1});
        }
    }
    return texts;
}

bool pm_regex_list_texts(pm_pool *pool, const pm_regex *self, uint32_t most, pm_bytes_list *texts) {
    if (self->size > most * 8 || count_texts(self, most) > most) {
        return false;
    }
    pm_bytes_list start = {0};
    PM_PUSH(pool, &start, (pm_bytes){"", 0});
    *texts = extended(pool, self, start);
    return true;
}

static bool set_matches(pm_char_set set, unsigned char byte, pm_regex_cases cases) {
    const bool is_letter = (byte | ' ') >= 'a' && (byte | ' ') <= 'z';
    const bool has_own = pm_char_set_has(set, byte);
    if (!is_letter || cases == PM_AS_WRITTEN) {
        return has_own;
    }
    const bool has_other = pm_char_set_has(set, byte ^ ' ');
    return cases == PM_IN_SOME_CASE ? has_own || has_other : has_own && has_other;
}

/* The offsets at which a match can end that starts at one of `starts`; each is a bit. */
static uint64_t match_ends(const pm_regex *self, pm_bytes text, pm_regex_cases cases,
                           uint64_t starts) {
    const pm_pattern_kind kind = self->pattern.kind;
    uint64_t ends = kind == PM_PATTERN_SET || kind == PM_PATTERN_CHOICE ? 0 : starts;
    for (uint32_t at = 0; kind == PM_PATTERN_SET && at < text.length; at++) {
        if ((starts >> at & 1) != 0 &&
            set_matches(self->pattern.set, (unsigned char)text.data[at], cases)) {
            ends |= UINT64_C(2) << at;
        }
    }
    for (uint32_t i = 0; i < self->pattern.children.count && starts != 0;) {
        const uint64_t reached = match_ends(pm_regex_child(self, i), text, cases, starts);
        starts = kind == PM_PATTERN_SEQUENCE    ? reached
                 : kind == PM_PATTERN_ITERATION ? reached & ~ends
                                                : starts;
        ends = kind == PM_PATTERN_SEQUENCE ? reached : ends | reached;
        i += kind != PM_PATTERN_ITERATION;
    }
    return ends;
}

bool pm_regex_matches(const pm_regex *self, pm_bytes text, pm_regex_cases cases) {
    assert(text.length <= PM_LONGEST_MATCHED_TEXT);
    return (match_ends(self, text, cases, 1) >> text.length & 1) != 0;
}
