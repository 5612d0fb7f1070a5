#include "grammar/modes.h"

#include "support/interner.h"

pm_index_list pm_rule_modes(const pm_lexical_rule *rule) {
    static const pm_mode_id initial = PM_INITIAL_MODE;
    return rule->modes.count > 0 ? rule->modes
                                 : (pm_index_list){.items = (pm_mode_id *)&initial, .count = 1};
}

bool pm_rule_is_active_in(const pm_lexical_rule *rule, pm_mode_id mode) {
    const pm_index_list modes = pm_rule_modes(rule);
    for (uint32_t i = 0; i < modes.count; i++) {
        if (modes.items[i] == mode) {
            return true;
        }
    }
    return false;
}

bool pm_lexicon_has_modes(const pm_lexicon *lexicon) {
    bool has_modes = false;
    for (uint32_t i = 0; i < lexicon->rules.count; i++) {
        const pm_lexical_rule *rule = &lexicon->rules.items[i];
        has_modes |= pm_rule_has_effects(rule) || pm_rule_is_for_end(rule) || rule->at_line_start;
    }
    return has_modes;
}

/* Patterns share their children, so each is looked at once. */
static bool parts_high_bytes(pm_interner *seen, const pm_pattern *pattern) {
    const uint32_t known = seen->keys.count;
    if (pattern == NULL || pm_interner_add(seen, &pattern, sizeof pattern) != known) {
        return false;
    }
    bool parts = false;
    for (uint32_t i = 0; i < pattern->set.count; i++) {
        const pm_char_range range = pattern->set.ranges[i];
        parts |= range.first > 0x80 || (range.last >= 0x80 && range.last < UINT8_MAX);
    }
    for (uint32_t i = 0; i < pattern->children.count && !parts; i++) {
        parts = parts_high_bytes(seen, pattern->children.items[i]);
    }
    return parts;
}

bool pm_lexicon_reads_encoding(pm_pool *pool, const pm_lexicon *lexicon) {
    pm_interner seen = {.pool = pm_pool_child(pool)};
    bool reads = false;
    for (uint32_t i = 0; i < lexicon->rules.count && !reads; i++) {
        const pm_lexical_rule *rule = &lexicon->rules.items[i];
        reads = rule->matches_bytes &&
                (parts_high_bytes(&seen, rule->pattern) || parts_high_bytes(&seen, rule->context));
    }
    pm_pool_delete(seen.pool);
    return reads;
}

const char *pm_mode_name(const pm_lexicon *lexicon, pm_mode_id mode) {
    return mode < lexicon->modes.count ? lexicon->modes.items[mode].name : "INITIAL";
}

static const char *command_in_words(pm_pool *pool, const pm_lexicon *lexicon,
                                    pm_mode_command command) {
    switch (command.verb) {
    case PM_MODE_BEGIN:
        return pm_format(pool, "begin %s", pm_mode_name(lexicon, command.mode));
    case PM_MODE_PUSH:
        return pm_format(pool, "push %s", pm_mode_name(lexicon, command.mode));
    case PM_MODE_PUSH_CURRENT:
        return "push";
    case PM_MODE_POP:
        return "pop";
    case PM_MODE_DROP:
        return "drop a mode";
    case PM_MODE_CLEAR:
        return "clear the stack";
    case PM_MODE_SET_LINE_START:
        break;
    }
    return command.mode != 0 ? "start a line" : "start no line";
}

pm_string_list pm_rule_effects(pm_pool *pool, const pm_lexicon *lexicon,
                               const pm_lexical_rule *rule) {
    pm_string_list effects = {0};
    for (uint32_t i = 0; i <= rule->commands.count; i++) {
        if (rule->if_stack_empty != NULL && i == rule->commands_before_test) {
            PM_PUSH(pool, &effects, "unless the stack is empty");
        }
        if (i < rule->commands.count) {
            PM_PUSH(pool, &effects, command_in_words(pool, lexicon, rule->commands.items[i]));
        }
    }
    if (rule->keep != PM_KEEP_ALL) {
        PM_PUSH(pool, &effects,
                pm_format(pool, "%s %u", rule->keep == PM_KEEP_ALL_BUT ? "give back" : "keep",
                          rule->keep_count));
    }
    if (rule->ends_input) {
        PM_PUSH(pool, &effects, "end the input");
    }
    return effects;
}
