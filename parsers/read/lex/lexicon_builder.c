#include "read/lex/lexicon_builder.h"

#include "read/lex/shortcuts.h"
#include "runtime/common/utf8.h"

/* A rule of the lexicon: a group, and all the modes that have it. */
typedef struct entry {
    pm_lex_group group;
    pm_index_list modes;
    bool ends_pieces; /* in some mode, so that its match is not its token's whole text */
    uint32_t index;
} entry;

typedef struct builder {
    pm_pool *pool; /* the grammar's */
    pm_pool *scratch;
    pm_grammar *grammar;
    pm_lexicon *lexicon;
    const pm_lex_file *file;
    const pm_lex_graph *graph;
    bool *is_within_token; /* by mode */
    pm_interner keys;
    PM_VECTOR(entry) entries;
    bool *is_spelt; /* by terminal: a rule has settled its spelling */
} builder;

/* A mode is within a token if only skipped text leads there, as behind a string's opening quote.
 * That text then counts as part of the token. */
static void find_modes_within_tokens(builder *self) {
    const pm_lex_graph *graph = self->graph;
    bool counts_from_prefix = false;
    bool pops_with_token = false;
    for (pm_mode_id id = 0; id < graph->modes.count; id++) {
        const pm_lex_mode *mode = &graph->modes.items[id];
        self->is_within_token[id] =
            id != PM_INITIAL_MODE &&
            (mode->is_of_input || self->file->is_exclusive.items[mode->condition]);
        for (uint32_t i = 0; i < mode->steps.count; i++) {
            const pm_lex_outcome *outcome = &mode->steps.items[i].outcome;
            counts_from_prefix |= outcome->effect.keep == PM_KEEP_FIRST_OF_WHOLE;
            pops_with_token |= outcome->pops > 0 && outcome->effect.terminal_count > 0;
        }
    }
    for (pm_mode_id id = 0; id < graph->modes.count; id++) {
        const pm_lex_mode *mode = &graph->modes.items[id];
        self->is_within_token[id] &= mode->is_of_input || !counts_from_prefix;
        for (uint32_t i = 0; i < mode->steps.count; i++) {
            pm_lex_outcome outcome = mode->steps.items[i].outcome;
            pm_mode_id *targets[PM_LEX_MOST_SAVED + 2];
            for (uint32_t t = pm_lex_targets_of(&outcome, targets); t-- > 0;) {
                const bool is_pushed =
                    targets[t] != &outcome.next && targets[t] != &outcome.next_if_empty;
                self->is_within_token[*targets[t]] &=
                    is_pushed ? !pops_with_token : outcome.effect.terminal_count == 0;
            }
        }
    }
}

/* Says the same without naming its own mode, so that modes can share it. */
static void make_relative(const builder *self, pm_lex_group *group, pm_mode_id mode) {
    pm_lex_outcome *outcome = &group->outcome;
    pm_lex_effect *effect = &outcome->effect;
    effect->more |= effect->terminal_count == 0 && effect->failure == PM_LEX_NO_FAILURE &&
                    group->regex != NULL && outcome->next != PM_LEX_CURRENT &&
                    self->is_within_token[outcome->next] &&
                    (!outcome->tests_stack || self->is_within_token[outcome->next_if_empty]);
    if (outcome->pops == 0 && outcome->pushed_count > 0 && outcome->pushed[0] == mode) {
        outcome->pushed[0] = PM_LEX_CURRENT;
    } else if (outcome->pops == 0 && outcome->pushed_count == 0 && outcome->next == mode) {
        outcome->next = PM_LEX_CURRENT;
    }
}

static void add_entry(builder *self, const pm_lex_group *group, pm_mode_id mode, bool ends_pieces) {
    pm_text key = pm_text_new(self->scratch);
    pm_text_add_bytes(&key, (const char *)&group->outcome, sizeof group->outcome);
    pm_text_add_bytes(&key, (const char *)group->members.items,
                      group->members.count * sizeof(uint32_t));
    const uint32_t index = pm_interner_add(&self->keys, key.data, key.length);
    if (index == self->entries.count) {
        PM_PUSH(self->scratch, &self->entries, (entry){*group, .index = index});
    }
    PM_PUSH(self->pool, &self->entries.items[index].modes, mode);
    self->entries.items[index].ends_pieces |= ends_pieces;
}

static pm_mode_id add_mode(const builder *self, pm_condition_id condition, bool is_first) {
    const char *name = self->file->conditions.keys.items[condition].bytes;
    const pm_mode_id id = self->lexicon->modes.count;
    PM_PUSH(self->pool, &self->lexicon->modes,
            (pm_mode){.name = is_first ? name : pm_format(self->pool, "%s_%u", name, id)});
    return id;
}

/* A match yields several tokens through further modes, each of which matches the same text again.
 * The last token takes the text. */
static void add_chain(builder *self, pm_lex_group group, pm_mode_id mode) {
    pm_lex_effect *effect = &group.outcome.effect;
    const pm_mode_id origin = mode;
    for (; effect->terminal_count > 1; effect->terminal_count--) {
        pm_lex_group link = group;
        link.outcome = (pm_lex_outcome){
            {{effect->terminals[0]}, 1, .keep = PM_KEEP_FIRST},
            .next = add_mode(self, self->graph->modes.items[origin].condition, false)};
        /* `^` must hold again, and the whole match would decide that. */
        link.outcome.effect.line_start =
            self->file->rules.items[group.rule].pattern.at_line_start ? 2 : 0;
        add_entry(self, &link, mode, true);
        mode = link.outcome.next;
        memmove(effect->terminals, effect->terminals + 1,
                (PM_LEX_MOST_TOKENS - 1) * sizeof(pm_symbol_id));
    }
    if (group.outcome.pops == 0 && group.outcome.next == PM_LEX_CURRENT) {
        group.outcome.next = origin;
    }
    add_entry(self, &group, mode, true);
}

static bool has_anchors(const pm_lex_file *file) {
    bool has = false;
    for (uint32_t i = 0; i < file->rules.count; i++) {
        has |= file->rules.items[i].pattern.at_line_start;
    }
    return has;
}

/* Whether the end of the input does no more than it would without a rule. */
static bool just_ends(pm_lex_outcome outcome) {
    outcome.effect.ends_input = false;
    return pm_lex_only_skips(&outcome, PM_LEX_NO_FAILURE);
}

static void add_entries(builder *self, pm_mode_id mode, bool may_ignore) {
    pm_lex_groups groups = pm_lex_group_steps(self->pool, self->file, self->graph, mode);
    for (uint32_t i = 0; i < groups.count; i++) {
        if (groups.items[i].outcome.effect.terminal_count <= 1) {
            make_relative(self, &groups.items[i], mode);
        }
    }
    if (!self->is_within_token[mode]) {
        const pm_char_set blanks = may_ignore
                                       ? pm_lex_skipped_blanks(self->scratch, self->file, groups)
                                       : (pm_char_set){0};
        if (mode == PM_INITIAL_MODE) {
            self->lexicon->ignored = pm_char_set_union(self->pool, blanks, (pm_char_set){0});
        }
        const bool ignores =
            pm_char_set_difference(self->scratch, self->lexicon->ignored, blanks).count == 0;
        self->lexicon->modes.items[mode].skips_ignored = ignores;
        pm_lex_drop_needless(self->scratch, self->file, &groups,
                             ignores ? self->lexicon->ignored : (pm_char_set){0});
    }
    for (uint32_t i = 0; i < groups.count; i++) {
        const pm_lex_group *group = &groups.items[i];
        if (group->outcome.effect.terminal_count > 1) {
            add_chain(self, *group, mode);
        } else if (group->regex != NULL || !just_ends(group->outcome)) {
            add_entry(self, group, mode, self->is_within_token[mode] || group->is_of_input);
        }
    }
}

static void command(const builder *self, pm_lexical_rule *rule, pm_mode_verb verb,
                    pm_mode_id mode) {
    pm_mode_command *last =
        rule->commands.count > 0 ? &rule->commands.items[rule->commands.count - 1] : NULL;
    if (verb == PM_MODE_BEGIN && mode == PM_LEX_CURRENT) {
        return;
    }
    if (verb == PM_MODE_BEGIN && last != NULL && last->verb == PM_MODE_PUSH_CURRENT) {
        *last = (pm_mode_command){PM_MODE_PUSH, mode};
    } else {
        PM_PUSH(self->pool, &rule->commands, (pm_mode_command){verb, mode});
    }
}

static void add_commands(const builder *self, pm_lexical_rule *rule,
                         const pm_lex_outcome *outcome) {
    if (outcome->tests_stack) {
        pm_lexical_rule *other = pm_pool_copy(self->pool, rule, 1, sizeof *rule);
        command(self, other, PM_MODE_BEGIN, outcome->next_if_empty);
        rule->if_stack_empty = other;
    }
    if (outcome->effect.line_start != 0) {
        command(self, rule, PM_MODE_SET_LINE_START, outcome->effect.line_start - 1U);
    }
    if (outcome->clears) {
        command(self, rule, PM_MODE_CLEAR, 0);
    }
    for (int32_t i = 0; i < abs(outcome->deepens); i++) {
        command(self, rule, outcome->deepens > 0 ? PM_MODE_PUSH_CURRENT : PM_MODE_DROP, 0);
    }
    for (uint32_t i = 0; i < outcome->pops; i++) {
        command(self, rule, PM_MODE_POP, 0);
    }
    for (uint32_t i = 0; i < outcome->pushed_count; i++) {
        command(self, rule, PM_MODE_BEGIN, outcome->pushed[i]);
        command(self, rule, PM_MODE_PUSH_CURRENT, 0);
    }
    command(self, rule, PM_MODE_BEGIN, outcome->next);
}

static bool is_utf8(const char *text) {
    uint32_t code_point = 0;
    for (size_t left = strlen(text); left > 0 && code_point != PM_MALFORMED_BYTE;) {
        const size_t length = pm_utf8_decode(text, left, &code_point);
        text += length;
        left -= length;
    }
    return code_point != PM_MALFORMED_BYTE;
}

static bool has_high_bytes(const builder *self, const pm_regex *regex) {
    return !self->file->is_grmtools && regex != NULL &&
           pm_char_sets_overlap(pm_regex_alphabet(self->scratch, regex),
                                pm_char_set_range(self->scratch, INT8_MAX + 1, UINT8_MAX));
}

/* Returns the one text that it matches, or NULL. */
static const char *set_pattern(const builder *self, const pm_lex_group *group,
                               pm_lexical_rule *rule) {
    const pm_rule_pattern written =
        group->is_of_input ? (pm_rule_pattern){0} : self->file->rules.items[group->rule].pattern;
    const pm_regex *regex = group->regex;
    if (regex == NULL) {
        rule->pattern = pm_pattern_new(self->pool, PM_PATTERN_END);
        return NULL;
    }
    pm_lex_outcome piece = group->outcome;
    piece.effect.more = false;
    if (group->is_of_input && pm_lex_only_skips(&piece, PM_LEX_NO_FAILURE)) {
        pm_regex *run = pm_regex_new(self->pool, PM_PATTERN_SEQUENCE);
        pm_regex_add(self->pool, run, regex);
        pm_regex_add(self->pool, run,
                     pm_regex_wrap(self->pool, PM_PATTERN_ITERATION, regex, false));
        regex = run;
    }
    bool ignores_case = false;
    const char *literal =
        pm_regex_literal(self->pool, regex, !self->file->is_grmtools, &ignores_case);
    rule->pattern = &regex->pattern;
    rule->context = written.context != NULL ? &written.context->pattern : NULL;
    rule->at_line_start = written.at_line_start;
    rule->splits_greedily = written.splits_greedily;
    rule->matches_bytes = has_high_bytes(self, regex) || has_high_bytes(self, written.context);
    rule->is_leftmost_first = self->file->is_grmtools && literal == NULL;
    if (literal != NULL && rule->context == NULL && is_utf8(literal)) {
        rule->pattern = pm_pattern_of_text(self->pool, literal, strlen(literal));
        rule->ignore_case = ignores_case;
        rule->matches_bytes = false;
    }
    return literal != NULL && is_utf8(literal) ? literal : NULL;
}

static const char *message_of(const entry *source) {
    static const char *const messages[] = {
        [PM_LEX_NO_FAILURE] = NULL,
        [PM_LEX_REPORTED] = "the scanner's rule for this text reports an error",
        [PM_LEX_NO_SUCH_TOKEN] =
            "the scanner's rule for this text returns a token that the grammar lacks",
        [PM_LEX_NEVER_CLOSED] = "this is never closed",
        [PM_LEX_NOT_UNDERSTOOD] = "the scanner's rule for this text is not understood"};
    const pm_lex_failure failure = source->group.outcome.effect.failure;
    const bool is_open = source->group.regex == NULL && failure == PM_LEX_REPORTED;
    return !is_open              ? messages[failure]
           : source->ends_pieces ? messages[PM_LEX_NEVER_CLOSED]
                                 : "the input must not end here";
}

static void add_rule(const builder *self, const entry *source) {
    const pm_lex_effect *effect = &source->group.outcome.effect;
    pm_lexical_rule rule = {.place = self->file->rules.items[source->group.rule].place,
                            .terminal = effect->terminal_count > 0 ? effect->terminals[0]
                                        : effect->failure != PM_LEX_NO_FAILURE ? PM_TERMINAL_NONE
                                                                               : PM_NO_SYMBOL,
                            .error = message_of(source),
                            .empty = PM_EMPTY_IS_IGNORED,
                            .keep = effect->keep,
                            .keep_count = effect->keep_count,
                            .more = effect->more,
                            .ends_input = effect->ends_input};
    add_commands(self, &rule, &source->group.outcome);
    const char *literal = set_pattern(self, &source->group, &rule);
    if (self->lexicon->modes.count > 1) {
        rule.modes = source->modes;
    }
    PM_PUSH(self->pool, &self->lexicon->rules, rule);
    if (effect->terminal_count > 0 && rule.error == NULL) {
        const char **spelling = &self->grammar->symbols.items[rule.terminal].spelling;
        const bool agrees =
            !self->is_spelt[rule.terminal] ||
            (*spelling != NULL && literal != NULL && strcmp(*spelling, literal) == 0);
        *spelling = agrees && !source->ends_pieces && rule.keep == PM_KEEP_ALL ? literal : NULL;
        self->is_spelt[rule.terminal] = true;
    }
}

static int by_priority(const void *left, const void *right) {
    const entry *const sides[] = {left, right};
    uint64_t ranks[2];
    for (size_t i = 0; i < PM_COUNT_OF(sides); i++) {
        ranks[i] =
            ((uint64_t)sides[i]->group.rule * 4 + sides[i]->group.rank) << 32 | sides[i]->index;
    }
    return (ranks[0] > ranks[1]) - (ranks[0] < ranks[1]);
}

void pm_lex_build_lexicon(pm_grammar *grammar, const pm_lex_file *file, const pm_lex_graph *graph) {
    pm_pool *scratch = graph->pool;
    builder self = {grammar->pool,
                    scratch,
                    grammar,
                    &grammar->lexicon,
                    file,
                    graph,
                    PM_NEW_ARRAY(scratch, bool, graph->modes.count),
                    .keys = {.pool = scratch},
                    .is_spelt = PM_NEW_ARRAY(scratch, bool, grammar->terminal_count)};
    find_modes_within_tokens(&self);
    bool *is_named = PM_NEW_ARRAY(scratch, bool, file->conditions.keys.count);
    for (pm_mode_id id = 0; id < graph->modes.count; id++) {
        const pm_condition_id condition = graph->modes.items[id].condition;
        add_mode(&self, condition, !is_named[condition]);
        is_named[condition] = true;
    }
    const bool may_ignore = !has_anchors(file);
    for (pm_mode_id id = 0; id < graph->modes.count; id++) {
        add_entries(&self, id, may_ignore);
    }
    if (self.entries.count > 0) {
        qsort(self.entries.items, self.entries.count, sizeof(entry), by_priority);
    }
    for (uint32_t i = 0; i < self.entries.count; i++) {
        add_rule(&self, &self.entries.items[i]);
    }
}
