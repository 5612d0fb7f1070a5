#include "read/lex/shortcuts.h"

bool pm_lex_only_skips(const pm_lex_outcome *outcome, pm_lex_failure failure) {
    const pm_lex_outcome plain = {.effect = {.failure = failure}, .next = PM_LEX_CURRENT};
    return memcmp(outcome, &plain, sizeof plain) == 0;
}

static bool is_unconditional(const pm_lex_file *file, const pm_lex_group *group) {
    const pm_rule_pattern *pattern = &file->rules.items[group->rule].pattern;
    return group->regex != NULL && !group->is_of_input && pattern->context == NULL &&
           !pattern->at_line_start;
}

static bool is_subset(pm_pool *pool, pm_char_set part, pm_char_set whole) {
    return pm_char_set_difference(pool, part, whole).count == 0;
}

static bool skips(const pm_lex_file *file, const pm_lex_group *group) {
    return is_unconditional(file, group) && pm_lex_only_skips(&group->outcome, PM_LEX_NO_FAILURE);
}

/* A blank counts if a rule skips it alone, and each longer match that it starts is skipped and
 * holds only such blanks. */
pm_char_set pm_lex_skipped_blanks(pm_pool *pool, const pm_lex_file *file, pm_lex_groups groups) {
    const pm_char_set blanks = pm_char_set_union(pool, pm_char_set_range(pool, '\t', '\r'),
                                                 pm_char_set_range(pool, ' ', ' '));
    pm_char_set unmatched = blanks;
    pm_char_set skipped = {0};
    for (uint32_t i = 0; i < groups.count; i++) {
        if (groups.items[i].regex != NULL) {
            const pm_char_set rest = pm_char_set_difference(
                pool, unmatched, pm_regex_single_characters(pool, groups.items[i].regex));
            if (skips(file, &groups.items[i])) {
                skipped =
                    pm_char_set_union(pool, skipped, pm_char_set_difference(pool, unmatched, rest));
            }
            unmatched = rest;
        }
    }
    for (bool has_shrunk = true; has_shrunk;) {
        const pm_char_set before = skipped;
        for (uint32_t i = 0; i < groups.count; i++) {
            const pm_lex_group *group = &groups.items[i];
            const pm_regex *context = file->rules.items[group->rule].pattern.context;
            if (group->regex == NULL || (context == NULL && pm_regex_is_single(group->regex))) {
                continue;
            }
            if (!skips(file, group) ||
                !is_subset(pool, pm_regex_alphabet(pool, group->regex), skipped)) {
                skipped = pm_char_set_difference(pool, skipped, pm_regex_first(pool, group->regex));
            }
            if (context != NULL && group->regex->matches_empty) {
                skipped = pm_char_set_difference(pool, skipped, pm_regex_first(pool, context));
            }
        }
        has_shrunk = !is_subset(pool, before, skipped);
    }
    return skipped;
}

void pm_lex_drop_needless(pm_pool *pool, const pm_lex_file *file, pm_lex_groups *groups,
                          pm_char_set ignored) {
    pm_char_set later = {0}; /* what later rules match alone */
    uint32_t first = groups->count;
    for (uint32_t i = groups->count; i-- > 0;) {
        const pm_lex_group group = groups->items[i];
        const pm_char_set singles =
            group.regex != NULL ? pm_regex_single_characters(pool, group.regex) : (pm_char_set){0};
        const bool is_stray =
            is_unconditional(file, &group) && group.rank != PM_LEX_RANK_ANY_CASE &&
            pm_regex_is_single(group.regex) && !pm_char_sets_overlap(singles, later) &&
            (pm_lex_only_skips(&group.outcome, PM_LEX_REPORTED) ||
             pm_lex_only_skips(&group.outcome, PM_LEX_NO_SUCH_TOKEN));
        if (!is_stray && !(skips(file, &group) &&
                           is_subset(pool, pm_regex_alphabet(pool, group.regex), ignored))) {
            groups->items[--first] = group;
            later = pm_char_set_union(pool, later, singles);
        }
    }
    if (first > 0) {
        groups->count -= first;
        memmove(groups->items, groups->items + first, groups->count * sizeof *groups->items);
    }
}
