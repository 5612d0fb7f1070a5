#include "grammar/lexicon.h"

#include "runtime/common/utf8.h"
#include "support/interner.h"

pm_char_set pm_char_set_range(pm_pool *pool, uint32_t first, uint32_t last) {
    const pm_char_range range = {first, last};
    return (pm_char_set){pm_pool_copy(pool, &range, 1, sizeof range), first <= last ? 1 : 0};
}

pm_char_set pm_char_set_union(pm_pool *pool, pm_char_set left, pm_char_set right) {
    pm_char_range *ranges = PM_NEW_ARRAY(pool, pm_char_range, left.count + right.count);
    uint32_t count = 0;
    for (uint32_t l = 0, r = 0; l < left.count || r < right.count;) {
        const bool take_left =
            r == right.count || (l < left.count && left.ranges[l].first < right.ranges[r].first);
        const pm_char_range next = take_left ? left.ranges[l++] : right.ranges[r++];
        if (count > 0 && next.first <= ranges[count - 1].last + 1) {
            ranges[count - 1].last = PM_MAX(ranges[count - 1].last, next.last);
        } else {
            ranges[count++] = next;
        }
    }
    return (pm_char_set){ranges, count};
}

pm_char_set pm_char_set_difference(pm_pool *pool, pm_char_set left, pm_char_set right) {
    pm_char_range *ranges = PM_NEW_ARRAY(pool, pm_char_range, left.count + right.count);
    uint32_t count = 0;
    for (uint32_t l = 0, r = 0; l < left.count; l++) {
        pm_char_range rest = left.ranges[l];
        while (r < right.count && right.ranges[r].last < rest.first) {
            r++;
        }
        for (uint32_t hole = r; hole < right.count && right.ranges[hole].first <= rest.last;
             hole++) {
            if (right.ranges[hole].first > rest.first) {
                ranges[count++] = (pm_char_range){rest.first, right.ranges[hole].first - 1};
            }
            rest.first = right.ranges[hole].last + 1;
        }
        if (rest.first <= rest.last) {
            ranges[count++] = rest;
        }
    }
    return (pm_char_set){ranges, count};
}

bool pm_char_set_has(pm_char_set self, uint32_t code_point) {
    for (uint32_t i = 0; i < self.count && self.ranges[i].first <= code_point; i++) {
        if (code_point <= self.ranges[i].last) {
            return true;
        }
    }
    return false;
}

bool pm_char_sets_overlap(pm_char_set left, pm_char_set right) {
    for (uint32_t l = 0, r = 0; l < left.count && r < right.count;) {
        if (left.ranges[l].last < right.ranges[r].first) {
            l++;
        } else if (right.ranges[r].last < left.ranges[l].first) {
            r++;
        } else {
            return true;
        }
    }
    return false;
}

pm_pattern *pm_pattern_new(pm_pool *pool, pm_pattern_kind kind) {
    pm_pattern *self = PM_NEW(pool, pm_pattern);
    self->kind = kind;
    return self;
}

pm_pattern *pm_pattern_of_set(pm_pool *pool, pm_char_set set) {
    pm_pattern *self = pm_pattern_new(pool, PM_PATTERN_SET);
    self->set = set;
    return self;
}

pm_pattern *pm_pattern_of_text(pm_pool *pool, const char *utf8, size_t length) {
    pm_pattern *self = pm_pattern_new(pool, PM_PATTERN_SEQUENCE);
    for (size_t at = 0; at < length;) {
        uint32_t code_point = 0;
        at += pm_utf8_decode(utf8 + at, length - at, &code_point);
        if (code_point == PM_MALFORMED_BYTE) {
            code_point = 0xFFFD;
        }
        PM_PUSH(pool, &self->children,
                pm_pattern_of_set(pool, pm_char_set_range(pool, code_point, code_point)));
    }
    return self;
}

/* Patterns share their children, so each answer is worked out once. */
typedef struct carriage_return_search {
    pm_interner patterns;
    PM_VECTOR(bool) answers;
} carriage_return_search;

static bool needs_carriage_return(carriage_return_search *search, const pm_pattern *pattern) {
    if (pattern->kind == PM_PATTERN_SET) {
        return pattern->set.count == 1 && pattern->set.ranges[0].first == '\r' &&
               pattern->set.ranges[0].last == '\r';
    }
    if (pattern->kind == PM_PATTERN_OPTION || pattern->kind == PM_PATTERN_ITERATION) {
        return false;
    }
    const uint32_t index = pm_interner_add(&search->patterns, &pattern, sizeof pattern);
    if (index == search->answers.count) {
        PM_PUSH(search->patterns.pool, &search->answers, false);
        uint32_t needy = 0;
        for (uint32_t i = 0; i < pattern->children.count; i++) {
            needy += needs_carriage_return(search, pattern->children.items[i]);
        }
        search->answers.items[index] =
            needy > 0 && (pattern->kind == PM_PATTERN_SEQUENCE || needy == pattern->children.count);
    }
    return search->answers.items[index];
}

bool pm_lexicon_needs_carriage_returns(pm_pool *pool, const pm_lexicon *self) {
    carriage_return_search search = {.patterns = {.pool = pm_pool_child(pool)}};
    pm_index_list needy = {0};
    pm_interner content = {.pool = search.patterns.pool}; /* tokens with a form that needs none */
    for (uint32_t i = 0; i < self->rules.count; i++) {
        const pm_lexical_rule *rule = &self->rules.items[i];
        if (rule->terminal == PM_NO_SYMBOL || rule->error != NULL) {
            continue;
        }
        if (rule->pattern != NULL && needs_carriage_return(&search, rule->pattern)) {
            PM_PUSH(content.pool, &needy, rule->terminal);
        } else {
            pm_interner_add(&content, &rule->terminal, sizeof rule->terminal);
        }
    }
    bool needs = false;
    for (uint32_t i = 0; i < needy.count; i++) {
        needs |=
            pm_interner_find(&content, &needy.items[i], sizeof(pm_symbol_id)) == PM_NOT_INTERNED;
    }
    pm_pool_delete(search.patterns.pool);
    return needs;
}
