#include "export/byte_patterns.h"

#include "runtime/common/utf8.h"
#include "scanner/letter_case.h"

enum {
    FIRST_BEYOND_ASCII = 0x80,
    MOST_POSITIONS = 62
};

/* ---- Building, with empty parts left out ---- */

static bool is_empty_string(const pm_pattern *pattern) {
    return pattern->kind == PM_PATTERN_SEQUENCE && pattern->children.count == 0;
}

static const pm_pattern *unwrapped(const pm_pattern *list) {
    return list->children.count == 1 ? list->children.items[0] : list;
}

static void append(pm_pool *pool, pm_pattern *sequence, const pm_pattern *part) {
    if (part->kind == PM_PATTERN_SEQUENCE) {
        PM_APPEND(pool, &sequence->children, part->children);
    } else {
        PM_PUSH(pool, &sequence->children, part);
    }
}

static const pm_pattern *repeated(pm_pool *pool, pm_pattern_kind kind, const pm_pattern *body) {
    if (body == NULL || is_empty_string(body)) {
        return pm_pattern_new(pool, PM_PATTERN_SEQUENCE);
    }
    pm_pattern *made = pm_pattern_new(pool, kind);
    PM_PUSH(pool, &made->children, body);
    return made;
}

/* A choice in the making, whose single bytes become one set. */
typedef struct choice {
    pm_pool *pool;
    const pm_pattern *named; /* stays whole */
    pm_char_set bytes;
    PM_VECTOR(const pm_pattern *) others;
    bool is_optional;
} choice;

static void choice_add(choice *self, const pm_pattern *part) {
    if (part == NULL) {
        return;
    }
    if (part->kind == PM_PATTERN_SET) {
        self->bytes = pm_char_set_union(self->pool, self->bytes, part->set);
    } else if (is_empty_string(part)) {
        self->is_optional = true;
    } else if (part->kind == PM_PATTERN_CHOICE && part != self->named) {
        for (uint32_t i = 0; i < part->children.count; i++) {
            choice_add(self, part->children.items[i]);
        }
    } else {
        PM_PUSH(self->pool, &self->others, part);
    }
}

static const pm_pattern *choice_finish(const choice *self) {
    pm_pattern *made = pm_pattern_new(self->pool, PM_PATTERN_CHOICE);
    if (self->bytes.count > 0) {
        PM_PUSH(self->pool, &made->children, pm_pattern_of_set(self->pool, self->bytes));
    }
    PM_APPEND(self->pool, &made->children, self->others);
    const pm_pattern *whole = made->children.count > 0 ? unwrapped(made) : NULL;
    return self->is_optional ? repeated(self->pool, PM_PATTERN_OPTION, whole) : whole;
}

/* ---- Characters ---- */

/* The scanner's own automaton for a set has no cycles, and reads as a pattern. */
static const pm_pattern *paths_from(const pm_nfa *nfa, pm_nfa_state_id id) {
    pm_pool *pool = nfa->pool;
    const pm_nfa_state *state = &nfa->states.items[id];
    choice paths = {.pool = pool, .is_optional = state->is_final};
    bool *is_taken = PM_NEW_ARRAY(pool, bool, state->edges.count);
    for (uint32_t i = 0; i < state->edges.count; i++) {
        const pm_nfa_state_id target = state->edges.items[i].target;
        const pm_pattern *rest = is_taken[i] ? NULL : paths_from(nfa, target);
        if (rest == NULL) {
            continue;
        }
        pm_char_set bytes = {0};
        for (uint32_t j = i; j < state->edges.count; j++) {
            const pm_nfa_edge edge = state->edges.items[j];
            if (edge.target == target) {
                bytes =
                    pm_char_set_union(pool, bytes, pm_char_set_range(pool, edge.first, edge.last));
                is_taken[j] = true;
            }
        }
        pm_pattern *path = pm_pattern_new(pool, PM_PATTERN_SEQUENCE);
        append(pool, path, pm_pattern_of_set(pool, bytes));
        append(pool, path, rest);
        choice_add(&paths, unwrapped(path));
    }
    return choice_finish(&paths);
}

static const pm_pattern *encodings_of(pm_pool *pool, pm_char_set set) {
    pm_nfa nfa = {.pool = pool};
    const pm_nfa_state_id final = pm_nfa_begin_part(&nfa, (pm_nfa_part){0});
    return paths_from(&nfa, pm_nfa_add_set(&nfa, set, final));
}

static pm_char_set beyond_ascii(pm_pool *pool) {
    return pm_char_set_range(pool, FIRST_BEYOND_ASCII, PM_MAX_CODE_POINT);
}

pm_byte_encoder pm_byte_encoder_new(pm_pool *pool) {
    return (pm_byte_encoder){pool, encodings_of(pool, beyond_ascii(pool))};
}

static const pm_pattern *encode_set(const pm_byte_encoder *self, pm_char_set set,
                                    pm_nfa_options options, bool is_repeated) {
    pm_pool *pool = self->pool;
    if (options.matches_bytes) {
        set = pm_char_set_difference(pool,
                                     options.ignore_case ? pm_bytes_in_both_cases(pool, set) : set,
                                     pm_char_set_range(pool, PM_LAST_BYTE + 1, PM_MAX_CODE_POINT));
        return set.count > 0 ? pm_pattern_of_set(pool, set) : NULL;
    }
    if (options.ignore_case) {
        set = pm_char_set_in_both_cases(pool, set);
    }
    if (pm_char_set_difference(pool, beyond_ascii(pool), set).count > 0) {
        return encodings_of(pool, set);
    }
    choice either = {.pool = pool,
                     .named = self->multibyte,
                     .bytes = pm_char_set_difference(pool, set, beyond_ascii(pool))};
    choice_add(&either, options.tolerates_malformed && is_repeated
                            ? pm_pattern_of_set(
                                  pool, pm_char_set_range(pool, FIRST_BEYOND_ASCII, PM_LAST_BYTE))
                            : self->multibyte);
    return choice_finish(&either);
}

/* `is_repeated`: the pattern is a whole round of an iteration. */
static const pm_pattern *encode(const pm_byte_encoder *self, const pm_pattern *pattern,
                                pm_nfa_options options, bool is_repeated) {
    if (pattern->kind == PM_PATTERN_SET) {
        return encode_set(self, pattern->set, options, is_repeated);
    }
    if (pattern->kind == PM_PATTERN_END) {
        return NULL;
    }
    const uint32_t count = pattern->children.count;
    if (pattern->kind == PM_PATTERN_SEQUENCE) {
        pm_pattern *sequence = pm_pattern_new(self->pool, PM_PATTERN_SEQUENCE);
        for (uint32_t i = 0; i < count; i++) {
            const pm_pattern *part =
                encode(self, pattern->children.items[i], options, is_repeated && count == 1);
            if (part == NULL) {
                return NULL;
            }
            append(self->pool, sequence, part);
        }
        return unwrapped(sequence);
    }
    choice either = {.pool = self->pool, .named = self->multibyte};
    for (uint32_t i = 0; i < count; i++) {
        choice_add(&either, encode(self, pattern->children.items[i], options,
                                   is_repeated || pattern->kind == PM_PATTERN_ITERATION));
    }
    return pattern->kind == PM_PATTERN_CHOICE
               ? choice_finish(&either)
               : repeated(self->pool, pattern->kind, choice_finish(&either));
}

const pm_pattern *pm_byte_pattern_of(const pm_byte_encoder *self, const pm_pattern *pattern,
                                     pm_nfa_options options) {
    return encode(self, pattern, options, false);
}

/* ---- Questions ---- */

int pm_byte_pattern_byte(const pm_pattern *pattern) {
    const pm_char_set set = pattern->set;
    const bool is_single =
        pattern->kind == PM_PATTERN_SET && set.count == 1 && set.ranges->first == set.ranges->last;
    return is_single ? (int)set.ranges->first : -1;
}

static bool overlap(pm_char_set one, pm_char_set other) {
    for (uint32_t byte = 0; byte <= PM_LAST_BYTE; byte++) {
        if (pm_char_set_has(one, byte) && pm_char_set_has(other, byte)) {
            return true;
        }
    }
    return false;
}

/* Bit i of `before` and of the result: i bytes have fitted the sets. Bit count + 1: more followed.
 */
static uint64_t advance(const pm_pattern *pattern, const pm_char_set *sets, uint32_t count,
                        uint64_t before) {
    uint64_t after =
        pattern->kind == PM_PATTERN_SET || pattern->kind == PM_PATTERN_CHOICE ? 0 : before;
    for (uint32_t i = 0; i <= count + 1 && pattern->kind == PM_PATTERN_SET; i++) {
        if ((before >> i & 1) != 0 && (i >= count || overlap(pattern->set, sets[i]))) {
            after |= UINT64_C(1) << PM_MIN(i + 1, count + 1);
        }
    }
    for (uint32_t i = 0; i < pattern->children.count && before != 0; i++) {
        const pm_pattern *child = pattern->children.items[i];
        if (pattern->kind == PM_PATTERN_SEQUENCE) {
            after = advance(child, sets, count, after);
            continue;
        }
        uint64_t fresh = before;
        do {
            fresh = advance(child, sets, count, fresh) & ~after;
            after |= fresh;
        } while (fresh != 0 && pattern->kind == PM_PATTERN_ITERATION);
    }
    return after;
}

bool pm_byte_pattern_runs_past(const pm_pattern *pattern, const pm_char_set *sets, uint32_t count) {
    count = PM_MIN(count, MOST_POSITIONS);
    return (advance(pattern, sets, count, 1) >> (count + 1) & 1) != 0;
}
