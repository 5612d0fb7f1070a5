/* Two kinds of recursive lexer rule only count brackets, which a delimited rule does to any depth:
 *
 *     COMMENT : '(*' (COMMENT | .)*? '*)' ;        BLOCK : '{' (BLOCK | ~[{}])* '}' ;
 *
 * In the first, the way that ANTLR prefers tries the closer, then the opener, then any character,
 * and its match silences all others. So the two agree on every comment that is closed. */
#include "read/antlr/reader.h"
#include "runtime/common/utf8.h"

enum {
    LONGEST_DELIMITER = 16,
    MOST_HOPS = 8
};

/* What the node stands for, through brackets and rules that hold nothing else. */
static const pm_antlr_node *resolve(const pm_antlr_reader *self, const pm_antlr_node *node) {
    for (uint32_t hop = 0; hop < 3 * MOST_HOPS; hop++) {
        const bool is_list = node->kind == PM_ANTLR_BLOCK || node->kind == PM_ANTLR_ALTERNATIVE;
        if (node->kind == PM_ANTLR_REFERENCE) {
            node = self->rules.items[pm_antlr_find_rule(self, node->text)].body;
        } else if (is_list && node->children.count == 1) {
            node = node->children.items[0];
        }
    }
    return node;
}

static const char *delimiter_of(const pm_antlr_reader *self, const pm_antlr_node *literal) {
    pm_text text = pm_text_new(self->pool);
    for (uint32_t i = 0; i < literal->code_points.count; i++) {
        const uint32_t character = literal->code_points.items[i];
        const bool is_letter = (character | 0x20) >= 'a' && (character | 0x20) <= 'z';
        if (character <= ' ' || character >= 0x7F || is_letter || i == LONGEST_DELIMITER) {
            return NULL;
        }
        pm_text_add_char(&text, (char)character);
    }
    return literal->kind == PM_ANTLR_LITERAL ? text.data : NULL;
}

static bool is_all_but_brackets(const pm_antlr_reader *self, const pm_antlr_node *node,
                                const pm_delimiters *brackets) {
    if (node->kind != PM_ANTLR_NOT || strlen(brackets->open) + strlen(brackets->close) != 2) {
        return false;
    }
    const pm_char_set set = pm_antlr_set_of(self->pool, node, false);
    uint32_t size = 0;
    for (uint32_t i = 0; i < set.count; i++) {
        size += set.ranges[i].last - set.ranges[i].first + 1;
    }
    return size == PM_MAX_CODE_POINT - 1 && !pm_char_set_has(set, (uint32_t)brackets->open[0]) &&
           !pm_char_set_has(set, (uint32_t)brackets->close[0]);
}

const pm_delimiters *pm_antlr_nesting_of(const pm_antlr_reader *self, const pm_antlr_node *node,
                                         bool *is_exact) {
    const pm_antlr_node *whole = resolve(self, node);
    if (whole->kind != PM_ANTLR_ALTERNATIVE || whole->children.count != 3 ||
        whole->children.items[1]->kind != PM_ANTLR_STAR) {
        return NULL;
    }
    const pm_antlr_node *loop = whole->children.items[1];
    const pm_antlr_node *choice = resolve(self, loop->children.items[0]);
    const pm_delimiters found = {
        .open = delimiter_of(self, resolve(self, whole->children.items[0])),
        .close = delimiter_of(self, resolve(self, whole->children.items[2])),
        .nested = true};
    if (found.open == NULL || found.close == NULL || found.open[0] == found.close[0] ||
        choice->kind != PM_ANTLR_BLOCK || choice->children.count != 2) {
        return NULL;
    }
    const pm_antlr_node *first = resolve(self, choice->children.items[0]);
    const pm_antlr_node *second = resolve(self, choice->children.items[1]);
    *is_exact = (first == whole || second == whole) &&
                is_all_but_brackets(self, first == whole ? second : first, &found);
    return *is_exact || (first == whole && second->kind == PM_ANTLR_ANY && loop->is_lazy)
               ? pm_pool_copy(self->pool, &found, 1, sizeof found)
               : NULL;
}

/* Bit i of `before` says that i bytes of the text have been matched. The next bit, for more than
 * all of it, stays. */
static uint32_t advance(const pm_pattern *pattern, const char *text, uint32_t before) {
    const uint32_t beyond = 2U << strlen(text);
    uint32_t after =
        pattern->kind == PM_PATTERN_SET || pattern->kind == PM_PATTERN_CHOICE ? 0 : before;
    if (before == 0 || before >= beyond) {
        return before & beyond;
    }
    after |= pattern->kind == PM_PATTERN_SET ? before << 1 & beyond : 0;
    for (uint32_t i = 0; text[i] != '\0'; i++) {
        after |= pm_char_set_has(pattern->set, (uint32_t)text[i]) ? (before & 1U << i) << 1 : 0;
    }
    for (uint32_t i = 0; i < pattern->children.count; i++) {
        const pm_pattern *child = pattern->children.items[i];
        if (pattern->kind == PM_PATTERN_SEQUENCE) {
            after = advance(child, text, after);
            continue;
        }
        for (uint32_t fresh = before; fresh != 0;) {
            const uint32_t reached = advance(child, text, fresh);
            fresh = pattern->kind == PM_PATTERN_ITERATION ? reached & ~after : 0;
            after |= reached;
        }
    }
    return after;
}

bool pm_antlr_starts_alike(const pm_pattern *pattern, const char *opener, size_t length) {
    return advance(pattern, opener, 1) >> length != 0;
}
