/* From a lexicon to its minimal DFA. Each rule becomes a part of one NFA (nfa.c), which is made
 * deterministic (subsets.c) and minimal (minimise.c). Of a delimited rule only the opener is in the
 * automaton. All modes share it, each with roots of its own. Source: Aho, Lam, Sethi and Ullman,
 * "Compilers", 2nd edition, chapter 3. */
#include "scanner/automaton.h"

#include "grammar/modes.h"
#include "scanner/patterns.h"
#include "support/digraph.h"
#include "support/interner.h"
#include "support/limits.h"

#include <assert.h>

/* Ignored characters silence all rules, and a comment's opener silences the patterns. */
enum {
    RANK_PATTERN,
    RANK_DELIMITED,
    RANK_IGNORED
};

typedef struct builder {
    pm_pool *pool;
    pm_pool *scratch;
    pm_scanner_work *work;
    pm_diagnostics *diagnostics;
    pm_nfa nfa;
    PM_VECTOR(pm_index_list) roots;
    pm_index_list part_of_rule;
    pm_interner effects; /* of special actions that rules can share */
    pm_index_list action_of_effect;
} builder;

/* ---- Actions ---- */

static bool is_valid_token(const pm_lexical_rule *rule) {
    return rule->terminal != PM_NO_SYMBOL && rule->error == NULL;
}

static const char *terminal_name(pm_pool *pool, const pm_grammar *grammar, pm_symbol_id terminal) {
    pm_text name = pm_text_new(pool);
    pm_grammar_add_symbol(grammar, terminal, &name);
    return name.data;
}

static const char *rule_name(const builder *self, const pm_lexical_rule *rule) {
    if (rule->error != NULL) {
        return pm_format(self->scratch, "the error rule \"%s\"", rule->error);
    }
    if (pm_rule_is_piece(rule)) {
        return "a rule for a piece of a token";
    }
    if (rule->terminal == PM_NO_SYMBOL) {
        return rule->delimiters != NULL
                   ? pm_format(self->scratch, "the comment from \"%s\"", rule->delimiters->open)
                   : "a rule for skipped text";
    }
    return pm_format(self->scratch, "token %s",
                     terminal_name(self->scratch, self->work->grammar, rule->terminal));
}

pm_symbol_id pm_scanner_terminal(const pm_scanner_work *self, pm_scan_action_id action) {
    const pm_special_action *special = pm_scanner_special(self, action);
    if (special != NULL) {
        return special->rule->terminal;
    }
    return action < PM_SCAN_FIRST_TOKEN ? PM_NO_SYMBOL : action - PM_SCAN_FIRST_TOKEN;
}

const char *pm_scanner_action_name(pm_pool *pool, const pm_scanner_work *self,
                                   pm_scan_action_id action) {
    const pm_special_action *special = pm_scanner_special(self, action);
    const pm_symbol_id terminal = pm_scanner_terminal(self, action);
    if (special != NULL && special->rule->error != NULL) {
        return pm_format(pool, "error: %s", special->rule->error);
    }
    if (terminal != PM_NO_SYMBOL) {
        return terminal_name(pool, self->grammar, terminal);
    }
    if (special != NULL && special->rule->more) {
        return "more";
    }
    return special != NULL && special->rule->delimiters != NULL ? "comment" : "skipped";
}

const char *pm_scanner_maximum(const pm_lexical_rule *rule) {
    const char *digits = rule->maximum;
    while (digits[0] == '0' && digits[1] != '\0') {
        digits++;
    }
    return digits;
}

uint32_t pm_scanner_safe_digits(const pm_scanner_work *self, pm_scan_action_id action) {
    const pm_special_action *special = pm_scanner_special(self, action);
    const pm_lexical_rule *rule = special == NULL ? NULL : special->rule;
    if (rule == NULL || rule->maximum == NULL || !is_valid_token(rule) || rule->context != NULL ||
        rule->delimiters != NULL || pm_rule_has_effects(rule) || special->may_be_empty ||
        self->has_pieces) {
        return 0;
    }
    return (uint32_t)strlen(pm_scanner_maximum(rule)) - 1;
}

bool pm_scanner_looks_far_ahead(pm_pool *pool, const pm_scanner_work *self) {
    const pm_dfa *dfa = &self->dfa;
    pm_index_list *edges = PM_NEW_ARRAY(pool, pm_index_list, dfa->state_count);
    for (pm_dfa_state_id state = PM_DFA_DEAD + 1; state < dfa->state_count; state++) {
        for (uint32_t c = 0; c < dfa->class_count && dfa->actions[state] == PM_SCAN_NO_MATCH; c++) {
            PM_PUSH(pool, &edges[state], pm_dfa_row(dfa, state)[c]);
        }
    }
    const uint32_t *components = pm_digraph_components(pool, edges, dfa->state_count);
    for (pm_dfa_state_id state = 0; state < dfa->state_count; state++) {
        for (uint32_t i = 0; i < edges[state].count; i++) {
            if (components[edges[state].items[i]] == components[state]) {
                return true;
            }
        }
    }
    return false;
}

bool pm_scanner_may_need_care(const pm_scanner_work *self) {
    bool may = self->dfa.roots.count > self->start_count;
    for (uint32_t i = 0; i < self->specials.count; i++) {
        const pm_lexical_rule *rule = self->specials.items[i].rule;
        may |= rule->keep != PM_KEEP_ALL || rule->if_stack_empty != NULL;
    }
    return may;
}

/* ---- Rules ---- */

static pm_scan_action_id add_special(builder *self, pm_special_action special) {
    PM_PUSH(self->pool, &self->work->specials, special);
    return self->work->first_special + self->work->specials.count - 1;
}

/* Rules that do the same get one action, so that the states of their modes can merge. */
static pm_scan_action_id share_special(builder *self, pm_special_action special) {
    const pm_lexical_rule *rule = special.rule;
    pm_text key = pm_text_new(self->scratch);
    pm_text_format(&key, "%u %d %d %d %u %u %u %d", rule->terminal, rule->more, rule->ends_input,
                   (int)rule->keep, rule->keep_count, rule->commands_before_test,
                   special.if_stack_empty, special.may_be_empty);
    for (uint32_t i = 0; i < rule->commands.count; i++) {
        pm_text_format(&key, ",%d %u", (int)rule->commands.items[i].verb,
                       rule->commands.items[i].mode);
    }
    pm_text_format(&key, ";%s", rule->error != NULL ? rule->error : "");
    const uint32_t effect = pm_interner_add(&self->effects, key.data, key.length);
    if (effect == self->action_of_effect.count) {
        PM_PUSH(self->scratch, &self->action_of_effect, add_special(self, special));
    }
    return self->action_of_effect.items[effect];
}

static pm_scan_action_id special_for(builder *self, const pm_lexical_rule *rule,
                                     bool may_be_empty) {
    pm_special_action special = {.rule = rule, .may_be_empty = may_be_empty};
    if (rule->if_stack_empty != NULL) {
        assert(rule->commands_before_test <= rule->commands.count);
        special.if_stack_empty = special_for(self, rule->if_stack_empty, may_be_empty);
    }
    const bool is_own = rule->delimiters != NULL || rule->context != NULL || rule->maximum != NULL;
    self->work->has_modes |= pm_rule_has_effects(rule) || may_be_empty;
    self->work->has_pieces |= pm_rule_is_piece(rule);
    return is_own || !pm_rule_has_effects(rule) ? add_special(self, special)
                                                : share_special(self, special);
}

static pm_scan_action_id action_for(builder *self, const pm_lexical_rule *rule, bool may_be_empty) {
    if (rule->delimiters != NULL || rule->context != NULL || rule->error != NULL ||
        rule->maximum != NULL || pm_rule_has_effects(rule) || may_be_empty) {
        return special_for(self, rule, may_be_empty);
    }
    return rule->terminal == PM_NO_SYMBOL ? PM_SCAN_SKIP : PM_SCAN_FIRST_TOKEN + rule->terminal;
}

static pm_nfa_state_id add_pattern(builder *self, const pm_lexical_rule *rule,
                                   const pm_pattern *pattern, pm_nfa_state_id next) {
    return pm_nfa_add_pattern(&self->nfa, pattern, pm_nfa_options_for(rule), next);
}

static void add_to_mode(builder *self, pm_mode_id mode, const pm_lexical_rule *rule,
                        pm_nfa_state_id entry) {
    pm_index_list *roots = &self->roots.items[mode * PM_SCAN_ANCHOR_COUNT];
    PM_PUSH(self->scratch, &roots[PM_SCAN_AT_TEXT_START], entry);
    if (rule == NULL || !rule->at_text_start) {
        PM_PUSH(self->scratch, &roots[PM_SCAN_AT_LINE_START], entry);
    }
    if (rule == NULL || (!rule->at_text_start && !rule->at_line_start)) {
        PM_PUSH(self->scratch, &roots[PM_SCAN_WITHIN_LINE], entry);
    }
}

/* Adds a root from which this pattern alone is matched. */
static uint32_t add_root(builder *self, const pm_lexical_rule *rule, const pm_pattern *pattern,
                         pm_scan_action_id action) {
    const pm_nfa_state_id final =
        pm_nfa_begin_part(&self->nfa, (pm_nfa_part){.rule = rule, .action = action});
    pm_index_list root = {0};
    PM_PUSH(self->scratch, &root, add_pattern(self, rule, pattern, final));
    PM_PUSH(self->scratch, &self->roots, root);
    return self->roots.count - 1;
}

/* A context of one length is simply given back. Otherwise the scanner has to find where the
 * pattern ends, and for that matches the pattern and the context separately. */
static void plan_context(builder *self, const pm_lexical_rule *rule, pm_scan_action_id action) {
    const pm_length_range lengths = pm_pattern_lengths(rule->context, rule->matches_bytes);
    pm_special_action special = *pm_scanner_special(self->work, action);
    if (rule->splits_greedily) {
        special.pattern_root = add_root(self, rule, rule->pattern, PM_SCAN_SKIP);
    } else if (lengths.least == lengths.most) {
        special.context_length = lengths.least;
    } else {
        const pm_special_action pattern_end = {
            .rule = rule, .context_root = add_root(self, rule, rule->context, PM_SCAN_SKIP)};
        special.pattern_root = add_root(self, rule, rule->pattern, add_special(self, pattern_end));
    }
    self->work->specials.items[action - self->work->first_special] = special;
}

/* Returns the number of its part, which has no action yet. */
static uint32_t add_part(builder *self, const pm_lexical_rule *rule, const pm_pattern *pattern) {
    pm_nfa_part part = {.rule = rule, .ignores_empty = rule->empty != PM_EMPTY_IS_TAKEN};
    if (rule->delimiters != NULL) {
        part.rank = RANK_DELIMITED;
        part.silences = rule->terminal == PM_NO_SYMBOL ? RANK_DELIMITED : RANK_PATTERN;
    }
    pm_nfa_state_id entry = pm_nfa_begin_part(&self->nfa, part);
    if (rule->context != NULL && rule->delimiters == NULL) {
        entry = add_pattern(self, rule, rule->context, entry);
    }
    entry = add_pattern(self, rule, pattern, entry);
    if (rule->is_leftmost_first) {
        entry = pm_nfa_add_lazy(&self->nfa, entry);
    }
    const pm_index_list modes = pm_rule_modes(rule);
    for (uint32_t i = 0; i < modes.count; i++) {
        assert(modes.items[i] < pm_lexicon_mode_count(&self->work->grammar->lexicon));
        add_to_mode(self, modes.items[i], rule, entry);
    }
    return self->nfa.parts.count - 1;
}

static void add_rule(builder *self, const pm_lexical_rule *rule) {
    const pm_pattern *pattern = rule->delimiters != NULL
                                    ? pm_pattern_of_opener(self->scratch, rule->delimiters)
                                    : rule->pattern;
    const uint32_t part = add_part(self, rule, pattern);
    const bool has_context = rule->context != NULL && rule->delimiters == NULL;
    const bool matches_empty = !self->nfa.is_too_large && pm_pattern_is_nullable(pattern);
    const pm_scan_action_id action =
        action_for(self, rule, matches_empty && (has_context || rule->empty == PM_EMPTY_IS_TAKEN));
    self->nfa.parts.items[part].action = action;
    self->work->has_modes |= rule->at_line_start;
    PM_PUSH(self->scratch, &self->part_of_rule, part);
    if (has_context && !self->nfa.is_too_large) {
        plan_context(self, rule, action);
    }
    if (self->nfa.is_too_large) {
        pm_diagnose(self->diagnostics, PM_ERROR, rule->place,
                    "%s is too large or too deeply nested: the scanner's NFA is limited to %d "
                    "states",
                    rule_name(self, rule), PM_MAX_NFA_STATES);
    } else if (matches_empty && rule->empty == PM_EMPTY_IS_REFUSED) {
        pm_diagnose(self->diagnostics, PM_ERROR, rule->place, "%s matches the empty string",
                    rule_name(self, rule));
        pm_diagnose_detail(self->diagnostics,
                           "make it take at least one character, as in digit {digit}");
    }
}

/* Skipped text that belongs to no rule. */
static pm_nfa_state_id add_skipped(builder *self, const pm_pattern *pattern, uint32_t rank,
                                   pm_nfa_options options) {
    const pm_nfa_part part = {.action = PM_SCAN_SKIP, .rank = rank, .silences = rank};
    return pm_nfa_add_pattern(&self->nfa, pattern, options, pm_nfa_begin_part(&self->nfa, part));
}

static void build_nfa(builder *self) {
    const pm_lexicon *lexicon = &self->work->grammar->lexicon;
    const uint32_t mode_count = pm_lexicon_mode_count(lexicon);
    assert(mode_count <= PM_MAX_MODES);
    self->work->start_count = mode_count * PM_SCAN_ANCHOR_COUNT;
    for (uint32_t root = 0; root < self->work->start_count; root++) {
        PM_PUSH(self->scratch, &self->roots, (pm_index_list){0});
    }
    const pm_nfa_state_id ignored =
        add_skipped(self, pm_pattern_of_ignored(self->scratch, lexicon->ignored), RANK_IGNORED,
                    (pm_nfa_options){0});
    for (pm_mode_id mode = 0; mode < mode_count; mode++) {
        if (pm_mode_skips_ignored(lexicon, mode)) {
            add_to_mode(self, mode, NULL, ignored);
        }
    }
    for (uint32_t i = 0; i < lexicon->rules.count && !self->nfa.is_too_large; i++) {
        add_rule(self, &lexicon->rules.items[i]);
    }
    if (lexicon->skips_unmatched && !self->nfa.is_too_large) {
        const pm_pattern *byte =
            pm_pattern_of_set(self->scratch, pm_char_set_range(self->scratch, 0, UINT8_MAX));
        const pm_nfa_state_id unmatched =
            add_skipped(self, byte, RANK_PATTERN, (pm_nfa_options){.matches_bytes = true});
        for (pm_mode_id mode = 0; mode < mode_count; mode++) {
            add_to_mode(self, mode, NULL, unmatched);
        }
    }
    self->work->has_modes |= self->nfa.reads_end;
}

/* ---- Checks ---- */

static void refuse_explosion(const builder *self, const pm_lexical_rule *rule) {
    pm_diagnose(self->diagnostics, PM_ERROR, rule->place,
                "%s makes the scanner's DFA too large: the limit is %d states, or fewer large ones",
                rule_name(self, rule), PM_MAX_DFA_STATES);
    pm_diagnose_detail(self->diagnostics,
                       "after an iteration that can also match what follows it, as in "
                       "{ab} \"a\" ab ab ab, each further character doubles the states");
}

static const char *why_it_loses(const builder *self, uint32_t winner) {
    if (winner == PM_NO_PART) {
        return "no text fits it";
    }
    const pm_lexical_rule *rule = self->nfa.parts.items[winner].rule;
    return rule == NULL ? "it starts with an ignored character"
                        : pm_format(self->scratch, "%s takes its text", rule_name(self, rule));
}

/* A token with several forms is fine if one of them can match. */
static void warn_of_losers(const builder *self, const uint32_t *winners) {
    const pm_grammar *grammar = self->work->grammar;
    const pm_lexical_rule *rules = grammar->lexicon.rules.items;
    const uint32_t *parts = self->part_of_rule.items;
    const pm_bitset settled = pm_bitset_new(self->scratch, grammar->terminal_count);
    for (uint32_t i = 0; i < self->part_of_rule.count; i++) {
        if (winners[parts[i]] == parts[i] && is_valid_token(&rules[i])) {
            pm_bitset_add(settled, rules[i].terminal);
        }
    }
    for (uint32_t i = 0; i < self->part_of_rule.count; i++) {
        const uint32_t winner = winners[parts[i]];
        const bool is_skipped_anyway = winner != PM_NO_PART &&
                                       self->nfa.parts.items[winner].action == PM_SCAN_SKIP &&
                                       self->nfa.parts.items[parts[i]].action == PM_SCAN_SKIP;
        /* A rule that modes share is often overruled in some of them, on purpose. */
        const bool may_be_shared = grammar->lexicon.modes.count > 1 && !is_valid_token(&rules[i]);
        if (winner == parts[i] || is_skipped_anyway || may_be_shared ||
            (is_valid_token(&rules[i]) && pm_bitset_has(settled, rules[i].terminal))) {
            continue;
        }
        pm_diagnose(self->diagnostics, PM_WARNING, rules[i].place, "%s can never match: %s",
                    rule_name(self, &rules[i]), why_it_loses(self, winner));
        if (is_valid_token(&rules[i])) {
            pm_bitset_add(settled, rules[i].terminal);
        }
    }
}

static bool build(builder *self) {
    const uint32_t earlier_errors = self->diagnostics->error_count;
    build_nfa(self);
    if (self->diagnostics->error_count > earlier_errors) {
        return false;
    }
    if (self->nfa.is_too_large) {
        pm_diagnose(self->diagnostics, PM_ERROR, (pm_place){self->work->grammar->source, 0},
                    "the scanner's NFA is limited to %d states", PM_MAX_NFA_STATES);
        return false;
    }
    const pm_subset_options limits = {PM_MAX_DFA_STATES, PM_MAX_DFA_CELLS, PM_MAX_DFA_STEPS};
    const pm_subsets subsets =
        pm_dfa_of_nfa(self->scratch, &self->nfa, self->roots.items, self->roots.count, limits);
    if (subsets.exploding_part != PM_NO_PART) {
        const pm_lexical_rule *rule = self->nfa.parts.items[subsets.exploding_part].rule;
        const pm_lexical_rule ignoring = {.place = {self->work->grammar->source, 0},
                                          .terminal = PM_NO_SYMBOL};
        refuse_explosion(self, rule != NULL ? rule : &ignoring);
        return false;
    }
    warn_of_losers(self, subsets.winners);
    self->work->dfa = pm_dfa_minimise(self->pool, &subsets.dfa,
                                      self->work->has_modes ? self->work->start_count : 0);
    return true;
}

pm_scanner_work *pm_scanner_work_new(pm_pool *pool, const pm_grammar *grammar,
                                     pm_diagnostics *diagnostics) {
    pm_scanner_work *work = PM_NEW(pool, pm_scanner_work);
    work->grammar = grammar;
    work->first_special = PM_SCAN_FIRST_TOKEN + grammar->terminal_count;
    pm_pool *scratch = pm_pool_child(pool);
    builder self = {.pool = pool,
                    .scratch = scratch,
                    .work = work,
                    .diagnostics = diagnostics,
                    .nfa = {.pool = scratch},
                    .effects = {.pool = scratch}};
    const bool is_built = build(&self);
    pm_pool_delete(scratch);
    return is_built ? work : NULL;
}
