/* Folds start conditions into patterns. A region is the text from a rule that leaves the initial
 * condition to one that returns to it, and is a run of longest matches. Its DFA follows a list of
 * threads through the DFA of the single rules, the oldest first: when one matches, the younger ones
 * were wrong guesses at where that match ended, and a new one starts. */
#include "read/lex/start_conditions.h"

#include "read/lex/machine.h"
#include "runtime/common/utf8.h"
#include "support/limits.h"

typedef struct region {
    pm_lex_scanner *scanner;
    pm_pool *pool;
    uint32_t opener;
    uint32_t default_rule;    /* one past the file's; as a label, a region that has not ended */
    pm_index_list conditions; /* by group; the first is the initial one */
    PM_VECTOR(pm_index_list) groups;
    pm_index_list endings; /* a rule for each way to end */
    bool returns_midway;   /* by a rule that can win, which in an inclusive condition few may */
    pm_lex_machine rule_dfa;
    uint32_t *group_of_state;
} region;

static const pm_lex_rule *rule_of(const region *self, uint32_t rule) {
    return &self->scanner->file->rules.items[rule];
}

/* What happens only under an `if`, such as an overflow, is taken not to happen. */
static pm_lex_effect usual_effect(const region *self, uint32_t rule) {
    pm_lex_effect effect = {.terminal = PM_NO_SYMBOL, .change = PM_CONDITION_SAME};
    const pm_lex_effect *written = &self->scanner->effects[rule];
    if (rule != self->default_rule && !written->returns_only_if) {
        effect.terminal = written->terminal;
        effect.error = written->error;
    }
    if (rule != self->default_rule && !written->changes_only_if) {
        effect.change = written->change;
    }
    return effect;
}

static bool ends_region(pm_lex_effect effect) {
    return effect.change == PM_CONDITION_INITIAL || effect.error != NULL;
}

static uint32_t group_for(region *self, pm_condition_id condition) {
    for (uint32_t group = 0; group < self->conditions.count; group++) {
        if (self->conditions.items[group] == condition) {
            return group;
        }
    }
    PM_PUSH(self->pool, &self->conditions, condition);
    return self->conditions.count - 1;
}

static uint32_t ending_for(region *self, uint32_t rule) {
    const pm_lex_effect effect = usual_effect(self, rule);
    for (uint32_t i = 0; i < self->endings.count; i++) {
        const pm_lex_effect other = usual_effect(self, self->endings.items[i]);
        if (other.terminal == effect.terminal && other.error == effect.error) {
            return self->endings.items[i];
        }
    }
    PM_PUSH(self->pool, &self->endings, rule);
    return rule;
}

/* The opener, and the rules that might take its text instead. */
static void add_first_group(region *self) {
    const pm_lex_file *file = self->scanner->file;
    const pm_char_set first =
        pm_regex_first(self->pool, rule_of(self, self->opener)->pattern.regex);
    pm_index_list rivals = {0};
    for (uint32_t i = 0;
         i < file->rules.count &&
         pm_lex_machine_spend(&self->rule_dfa, rule_of(self, i)->pattern.regex->size, 0);
         i++) {
        const pm_lex_rule *rule = rule_of(self, i);
        if (pm_lex_rule_is_active(file, rule, PM_CONDITION_INITIAL) &&
            (i == self->opener ||
             (rule->pattern.context == NULL && !rule->pattern.at_line_start)) &&
            pm_char_sets_overlap(first, pm_regex_first(self->pool, rule->pattern.regex))) {
            PM_PUSH(self->pool, &rivals, i);
        }
    }
    group_for(self, PM_CONDITION_INITIAL);
    PM_PUSH(self->pool, &self->groups, rivals);
}

static const char *add_groups(region *self) {
    const pm_lex_file *file = self->scanner->file;
    add_first_group(self);
    group_for(self, self->scanner->effects[self->opener].change);
    const char *problem = NULL;
    while (self->groups.count < self->conditions.count &&
           pm_lex_machine_spend(&self->rule_dfa, file->rules.count * self->conditions.count, 0)) {
        pm_index_list rules = {0};
        for (uint32_t i = 0; i < file->rules.count; i++) {
            if (!pm_lex_rule_is_active(file, rule_of(self, i),
                                       self->conditions.items[self->groups.count])) {
                continue;
            }
            PM_PUSH(self->pool, &rules, i);
            const pm_lex_effect effect = usual_effect(self, i);
            if (!ends_region(effect) && effect.change != PM_CONDITION_SAME) {
                if (self->scanner->effects[i].counts_up && rule_of(self, i)->change != NULL) {
                    problem = "it nests other conditions";
                }
                group_for(self, effect.change);
            }
        }
        PM_PUSH(self->pool, &rules, self->default_rule);
        PM_PUSH(self->pool, &self->groups, rules);
    }
    return problem;
}

static void add_rule(const region *self, pm_lexical_rule rule) {
    rule.place = rule_of(self, self->opener)->place;
    PM_PUSH(self->scanner->grammar->pool, &self->scanner->grammar->lexicon.rules, rule);
}

/* No pattern can count, but delimiters can nest. */
static bool add_nested(const region *self) {
    pm_pool *pool = self->scanner->pool;
    bool ignores_case = false;
    const char *open =
        pm_regex_literal(pool, rule_of(self, self->opener)->pattern.regex, &ignores_case);
    const pm_index_list rules = self->groups.items[1];
    bool nests = false;
    const char *close = NULL;
    pm_symbol_id terminal = PM_NO_SYMBOL;
    for (uint32_t i = 0; open != NULL && i + 1 < rules.count; i++) {
        const pm_lex_effect *effect = &self->scanner->effects[rules.items[i]];
        const char *text =
            pm_regex_shortest_text(pool, rule_of(self, rules.items[i])->pattern.regex);
        nests |= effect->counts_up && strcmp(text, open) == 0;
        if (effect->counts_down && effect->change == PM_CONDITION_INITIAL && *text != '\0') {
            close = text;
            terminal = effect->error == NULL ? effect->terminal : PM_NO_SYMBOL;
        }
    }
    if (nests && close != NULL) {
        const pm_delimiters delimiters = {.open = open, .close = close, .nested = true};
        add_rule(self, (pm_lexical_rule){.terminal = terminal,
                                         .delimiters =
                                             pm_pool_copy(pool, &delimiters, 1, sizeof delimiters),
                                         .ignore_case = ignores_case});
    }
    return nests && close != NULL;
}

static void build_rule_dfa(region *self) {
    const pm_regex **patterns = PM_NEW_ARRAY(self->pool, const pm_regex *, self->default_rule + 1);
    for (uint32_t i = 0; i < self->default_rule; i++) {
        patterns[i] = rule_of(self, i)->pattern.regex;
    }
    patterns[self->default_rule] =
        pm_regex_of_set(self->pool, pm_char_set_range(self->pool, 0, PM_MAX_CODE_POINT));
    pm_lex_machine *rule_dfa = &self->rule_dfa;
    pm_lex_machine_build(rule_dfa, patterns, self->groups.items, self->groups.count, false);
    if (rule_dfa->is_too_large) {
        return;
    }
    /* Groups share no state, and each state comes after one that leads to it. */
    self->group_of_state = PM_NEW_ARRAY(self->pool, uint32_t, rule_dfa->states.count);
    for (uint32_t group = 1; group < self->groups.count; group++) {
        self->group_of_state[rule_dfa->starts.items[group]] = group;
    }
    for (uint32_t state = 0; state < rule_dfa->states.count; state++) {
        for (uint32_t letter = 0; letter < pm_lex_letter_count(rule_dfa); letter++) {
            const uint32_t next = rule_dfa->states.items[state].next[letter];
            if (next != PM_LEX_NONE) {
                self->group_of_state[next] = self->group_of_state[state];
            }
        }
    }
}

/* A key is a label, and then the threads. */
static void add_thread(const region *self, pm_index_list *key, uint32_t state) {
    for (uint32_t i = 1; i < key->count; i++) {
        if (key->items[i] == state) {
            return;
        }
    }
    PM_PUSH(self->pool, key, state);
}

static void finish_match(region *self, uint32_t state, pm_index_list *key) {
    const uint32_t rule = self->rule_dfa.states.items[state].label;
    uint32_t group = self->group_of_state[state];
    const pm_lex_effect effect = usual_effect(self, rule);
    if (group == 0 && rule != self->opener) {
        return;
    }
    if (group > 0 && ends_region(effect)) {
        key->items[0] = ending_for(self, rule);
        return;
    }
    self->returns_midway |= group > 0 && effect.terminal != PM_NO_SYMBOL;
    if (group == 0 || effect.change != PM_CONDITION_SAME) {
        group = group == 0 ? 1 : group_for(self, effect.change);
    }
    key->items[0] = self->default_rule;
    add_thread(self, key, self->rule_dfa.starts.items[group]);
}

static void step(region *self, pm_interned from, uint32_t letter, pm_index_list *key) {
    const uint32_t *threads = from.bytes;
    key->count = 1;
    key->items[0] = PM_LEX_NONE;
    for (size_t i = 1; i < from.size / sizeof *threads; i++) {
        const uint32_t next = self->rule_dfa.states.items[threads[i]].next[letter];
        if (next == PM_LEX_NONE) {
            continue;
        }
        add_thread(self, key, next);
        if (self->rule_dfa.states.items[next].label != PM_LEX_NONE) {
            finish_match(self, next, key);
            return;
        }
    }
}

static pm_lex_machine build_whole(region *self) {
    pm_lex_machine whole = {self->pool, self->rule_dfa.steps, self->rule_dfa.letters,
                            .is_too_large = self->rule_dfa.is_too_large};
    pm_interner keys = {.pool = self->pool};
    pm_index_list key = {0};
    PM_PUSH(self->pool, &key, PM_LEX_NONE);
    PM_PUSH(self->pool, &key, self->rule_dfa.starts.items[0]);
    PM_PUSH(self->pool, &whole.starts, pm_interner_add(&keys, key.items, 2 * sizeof *key.items));
    const uint32_t letters = pm_lex_letter_count(&whole);
    while (whole.states.count < keys.keys.count && !self->returns_midway &&
           pm_lex_machine_spend(&whole, letters * (key.count + 4), keys.keys.count)) {
        const pm_interned from = keys.keys.items[whole.states.count];
        uint32_t *next = PM_NEW_ARRAY(self->pool, uint32_t, letters);
        for (uint32_t letter = 0; letter < letters; letter++) {
            step(self, from, letter, &key);
            next[letter] = key.count == 1
                               ? PM_LEX_NONE
                               : pm_interner_add(&keys, key.items, key.count * sizeof *key.items);
        }
        PM_PUSH(self->pool, &whole.states, (pm_lex_state){next, *(const uint32_t *)from.bytes});
    }
    return whole;
}

/* The end of the text closes what a line's end would. */
static pm_lexical_rule unfinished_rule(const region *self) {
    pm_lexical_rule rule = {.terminal = PM_NO_SYMBOL, .error = "this comment is never closed"};
    for (uint32_t i = 0; i < self->endings.count; i++) {
        const pm_lex_effect effect = usual_effect(self, self->endings.items[i]);
        const pm_regex *closer = rule_of(self, self->endings.items[i])->pattern.regex;
        if (effect.error == NULL &&
            pm_ends_with(pm_regex_shortest_text(self->pool, closer), "\n")) {
            return (pm_lexical_rule){.terminal = PM_NO_SYMBOL};
        }
        if (effect.error == NULL && effect.terminal != PM_NO_SYMBOL) {
            rule = (pm_lexical_rule){.terminal = effect.terminal,
                                     .error = "this token is never closed"};
        }
    }
    return rule;
}

static const char *add_patterns(region *self) {
    build_rule_dfa(self);
    pm_lex_machine whole = build_whole(self);
    if (self->returns_midway) {
        return "it returns tokens before it ends";
    }
    if (!whole.is_too_large && self->endings.count == 0) {
        return "no rule simply leads back from it";
    }
    const uint32_t earlier_rules = self->scanner->grammar->lexicon.rules.count;
    for (uint32_t i = 0; i <= self->endings.count; i++) {
        const uint32_t label =
            i < self->endings.count ? self->endings.items[i] : self->default_rule;
        const pm_lex_effect effect = usual_effect(self, label);
        pm_lexical_rule rule =
            label == self->default_rule
                ? unfinished_rule(self)
                : (pm_lexical_rule){.terminal = effect.terminal, .error = effect.error};
        const pm_regex *regex = pm_lex_machine_pattern(self->scanner->pool, &whole, label);
        if (regex != NULL) {
            rule.pattern = &regex->pattern;
            add_rule(self, rule);
        }
    }
    if (whole.is_too_large) {
        self->scanner->grammar->lexicon.rules.count = earlier_rules;
    }
    return whole.is_too_large ? "it is too large" : NULL;
}

const char *pm_lex_add_regions(pm_lex_scanner *self, uint32_t opener) {
    pm_pool *scratch = pm_pool_child(self->pool);
    region work = {self, scratch, opener, self->file->rules.count,
                   .rule_dfa = {scratch, .steps = &self->machine_steps}};
    const char *problem = add_groups(&work);
    if (work.rule_dfa.is_too_large || work.groups.items[0].count == 0) {
        problem = "it is too large, or never entered";
    } else if (add_nested(&work)) {
        problem = NULL;
    } else if (problem == NULL) {
        problem = add_patterns(&work);
    }
    for (uint32_t group = 1; problem == NULL && group < work.groups.count; group++) {
        for (uint32_t i = 0; i + 1 < work.groups.items[group].count; i++) {
            self->is_heeded[work.groups.items[group].items[i]] = true;
        }
    }
    pm_pool_delete(scratch);
    return problem;
}
