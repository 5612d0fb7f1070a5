#include "read/lex/groups.h"

#include <assert.h>

static pm_char_set set_of_bytes(pm_pool *pool, const bool is_member[UINT8_MAX + 1]) {
    PM_VECTOR(pm_char_range) ranges = {0};
    for (uint32_t byte = 0; byte <= UINT8_MAX; byte++) {
        if (is_member[byte] && byte > 0 && is_member[byte - 1]) {
            ranges.items[ranges.count - 1].last = byte;
        } else if (is_member[byte]) {
            PM_PUSH(pool, &ranges, (pm_char_range){byte, byte});
        }
    }
    return (pm_char_set){ranges.items, ranges.count};
}

static const pm_regex *regex_of_text(pm_pool *pool, pm_lex_text text) {
    pm_regex *sequence = pm_regex_new(pool, PM_PATTERN_SEQUENCE);
    for (uint32_t i = 0; i < text.bytes.length; i++) {
        const uint32_t byte = (unsigned char)text.bytes.data[i];
        pm_char_set set = pm_char_set_range(pool, byte, byte);
        if (text.kind == PM_LEX_IN_ANY_CASE && byte >= 'a' && byte <= 'z') {
            set = pm_char_set_union(pool, set, pm_char_set_range(pool, byte ^ ' ', byte ^ ' '));
        }
        pm_regex_add(pool, sequence, pm_regex_of_set(pool, set));
    }
    return pm_regex_simplest(sequence);
}

/* NULL if nothing matches. */
static const pm_regex *regex_of_group(pm_pool *pool, const pm_regex *whole,
                                      const pm_lex_graph *graph, const pm_lex_group *group) {
    bool is_member[UINT8_MAX + 1] = {false};
    pm_regex *choice = pm_regex_new(pool, PM_PATTERN_CHOICE);
    pm_lex_text_kind kind = PM_LEX_ANY_TEXT;
    for (uint32_t i = 0; i < group->members.count; i++) {
        const pm_lex_text text = graph->matches.items[group->members.items[i]].text;
        kind = text.kind;
        if (kind == PM_LEX_IN_ANY_CASE || (kind == PM_LEX_EXACTLY && text.bytes.length != 1)) {
            pm_regex_add(pool, choice, regex_of_text(pool, text));
            continue;
        }
        for (uint32_t at = 0; at < text.bytes.length; at++) {
            is_member[(unsigned char)text.bytes.data[at]] = true;
        }
    }
    const pm_char_set set = set_of_bytes(pool, is_member);
    if (kind == PM_LEX_ANY_TEXT) {
        return whole;
    }
    if (kind == PM_LEX_STARTS_WITH || kind == PM_LEX_ENDS_WITH) {
        return pm_regex_restricted(pool, whole, set, kind == PM_LEX_ENDS_WITH);
    }
    if (set.count > 0) {
        pm_regex_add(pool, choice, pm_regex_of_set(pool, set));
    }
    return choice->pattern.children.count > 0 ? pm_regex_simplest(choice) : NULL;
}

static pm_lex_groups gather(const pm_lex_graph *graph, const pm_lex_mode *mode) {
    pm_lex_groups groups = {0};
    pm_interner keys = {.pool = graph->pool};
    for (uint32_t i = 0; i < mode->steps.count; i++) {
        const pm_lex_step *step = &mode->steps.items[i];
        const pm_lex_matches *matches = &graph->matches.items[step->matches];
        const pm_lex_text_kind kind = matches->text.kind;
        const struct {
            uint32_t rule;
            pm_lex_text_kind kind;
            pm_lex_outcome outcome;
        } key = {matches->rule, kind, step->outcome};
        const uint32_t index = pm_interner_add(&keys, &key, sizeof key);
        if (index == groups.count) {
            PM_PUSH(graph->pool, &groups,
                    (pm_lex_group){matches->rule,
                                   kind == PM_LEX_EXACTLY       ? PM_LEX_RANK_TEXTS
                                   : kind == PM_LEX_IN_ANY_CASE ? PM_LEX_RANK_ANY_CASE
                                                                : PM_LEX_RANK_REST,
                                   matches->is_of_input, .outcome = step->outcome});
        }
        assert(index < groups.count && groups.items != NULL);
        PM_PUSH(graph->pool, &groups.items[index].members, step->matches);
    }
    return groups;
}

pm_lex_groups pm_lex_group_steps(pm_pool *pool, const pm_lex_file *file, const pm_lex_graph *graph,
                                 pm_mode_id mode) {
    pm_lex_groups groups = gather(graph, &graph->modes.items[mode]);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < groups.count; i++) {
        pm_lex_group group = groups.items[i];
        const bool is_end = graph->matches.items[group.members.items[0]].text.kind == PM_LEX_AT_END;
        if (!is_end) {
            group.regex =
                regex_of_group(pool, file->rules.items[group.rule].pattern.regex, graph, &group);
        }
        if ((is_end || group.regex != NULL) && !group.outcome.effect.rejects) {
            groups.items[kept++] = group;
        }
    }
    groups.count = kept;
    return groups;
}
