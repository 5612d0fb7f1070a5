#include "scanner/patterns.h"

#include "runtime/common/utf8.h"
#include "scanner/dfa.h"

static uint32_t encoded_length(uint32_t code_point) {
    char bytes[PM_UTF8_MAX_BYTES];
    return pm_utf8_encode(code_point, bytes);
}

pm_length_range pm_pattern_lengths(const pm_pattern *pattern, bool matches_bytes) {
    if (pattern->kind == PM_PATTERN_SET) {
        const pm_char_set set = pattern->set;
        return set.count == 0 || matches_bytes
                   ? (pm_length_range){1, 1}
                   : (pm_length_range){encoded_length(set.ranges[0].first),
                                       encoded_length(set.ranges[set.count - 1].last)};
    }
    pm_length_range whole = {pattern->kind == PM_PATTERN_CHOICE ? 1 : 0, 0};
    for (uint32_t i = 0; i < pattern->children.count; i++) {
        const pm_length_range child = pm_pattern_lengths(pattern->children.items[i], matches_bytes);
        if (pattern->kind == PM_PATTERN_SEQUENCE) {
            whole.least += child.least;
            whole.most = (uint32_t)PM_MIN((uint64_t)whole.most + child.most, UINT32_MAX);
        } else if (pattern->kind == PM_PATTERN_CHOICE) {
            whole.least = i == 0 ? child.least : PM_MIN(whole.least, child.least);
            whole.most = PM_MAX(whole.most, child.most);
        } else {
            whole.most = pattern->kind == PM_PATTERN_OPTION ? child.most : UINT32_MAX;
        }
    }
    return whole;
}

bool pm_pattern_is_nullable(const pm_pattern *pattern) {
    if (pattern->kind != PM_PATTERN_SEQUENCE && pattern->kind != PM_PATTERN_CHOICE) {
        return pattern->kind == PM_PATTERN_OPTION || pattern->kind == PM_PATTERN_ITERATION;
    }
    uint32_t nullable = 0;
    for (uint32_t i = 0; i < pattern->children.count; i++) {
        nullable += pm_pattern_is_nullable(pattern->children.items[i]);
    }
    return pattern->kind == PM_PATTERN_CHOICE ? nullable > 0 : nullable == pattern->children.count;
}

static pm_pattern *wrap(pm_pool *pool, pm_pattern_kind kind, const pm_pattern *child) {
    pm_pattern *pattern = pm_pattern_new(pool, kind);
    PM_PUSH(pool, &pattern->children, child);
    return pattern;
}

const pm_pattern *pm_pattern_of_opener(pm_pool *pool, const pm_delimiters *delimiters) {
    pm_pattern *opener = pm_pattern_of_text(pool, delimiters->open, strlen(delimiters->open));
    if (delimiters->fill != '\0') {
        PM_PUSH(pool, &opener->children,
                wrap(pool, PM_PATTERN_ITERATION, pm_pattern_of_text(pool, &delimiters->fill, 1)));
        PM_PUSH(pool, &opener->children,
                pm_pattern_of_text(pool, delimiters->open_end, strlen(delimiters->open_end)));
    }
    return opener;
}

const pm_pattern *pm_pattern_of_ignored(pm_pool *pool, pm_char_set ignored) {
    const pm_char_set others =
        pm_char_set_difference(pool, ignored, pm_char_set_range(pool, 0, PM_ASCII_COUNT - 1));
    const pm_pattern *ascii =
        pm_pattern_of_set(pool, pm_char_set_difference(pool, ignored, others));
    pm_pattern *run = wrap(pool, PM_PATTERN_SEQUENCE, ascii);
    PM_PUSH(pool, &run->children, wrap(pool, PM_PATTERN_ITERATION, ascii));
    pm_pattern *either = wrap(pool, PM_PATTERN_CHOICE, run);
    PM_PUSH(pool, &either->children, pm_pattern_of_set(pool, others));
    return either;
}
