/* From a lexicon to its minimal DFA. Each rule becomes a part of one NFA (nfa.c), which is made
 * deterministic (subsets.c) and minimal (minimise.c). Of a delimited rule only the opener is in the
 * automaton. Source: Aho, Lam, Sethi and Ullman, "Compilers", 2nd edition, chapter 3. */
#include "scanner/automaton.h"

#include "runtime/common/utf8.h"
#include "support/limits.h"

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
        rule->delimiters != NULL) {
        return 0;
    }
    return (uint32_t)strlen(pm_scanner_maximum(rule)) - 1;
}

/* ---- Patterns ---- */

#define UNBOUNDED UINT32_MAX

typedef struct length_range {
    uint32_t least; /* in bytes */
    uint32_t most;
} length_range;

static uint32_t encoded_length(uint32_t code_point) {
    char bytes[PM_UTF8_MAX_BYTES];
    return pm_utf8_encode(code_point, bytes);
}

/* Only for patterns that fitted into the NFA, which bounds the work and the sums. */
static length_range lengths_of(const pm_pattern *pattern) {
    if (pattern->kind == PM_PATTERN_SET) {
        const pm_char_set set = pattern->set;
        return set.count == 0 ? (length_range){1, 1}
                              : (length_range){encoded_length(set.ranges[0].first),
                                               encoded_length(set.ranges[set.count - 1].last)};
    }
    length_range whole = {pattern->kind == PM_PATTERN_CHOICE ? 1 : 0, 0};
    for (uint32_t i = 0; i < pattern->children.count; i++) {
        const length_range child = lengths_of(pattern->children.items[i]);
        if (pattern->kind == PM_PATTERN_SEQUENCE) {
            whole.least += child.least;
            whole.most = (uint32_t)PM_MIN((uint64_t)whole.most + child.most, UNBOUNDED);
        } else if (pattern->kind == PM_PATTERN_CHOICE) {
            whole.least = i == 0 ? child.least : PM_MIN(whole.least, child.least);
            whole.most = PM_MAX(whole.most, child.most);
        } else {
            whole.most = pattern->kind == PM_PATTERN_OPTION ? child.most : UNBOUNDED;
        }
    }
    return whole;
}

static pm_pattern *wrap(pm_pool *pool, pm_pattern_kind kind, const pm_pattern *child) {
    pm_pattern *pattern = pm_pattern_new(pool, kind);
    PM_PUSH(pool, &pattern->children, child);
    return pattern;
}

static const pm_pattern *opener_of(pm_pool *pool, const pm_delimiters *delimiters) {
    pm_pattern *opener = pm_pattern_of_text(pool, delimiters->open, strlen(delimiters->open));
    if (delimiters->fill != '\0') {
        PM_PUSH(pool, &opener->children,
                wrap(pool, PM_PATTERN_ITERATION, pm_pattern_of_text(pool, &delimiters->fill, 1)));
        PM_PUSH(pool, &opener->children,
                pm_pattern_of_text(pool, delimiters->open_end, strlen(delimiters->open_end)));
    }
    return opener;
}

/* A run of ignored ASCII characters, or one other, so that no run ever has to back up. */
static const pm_pattern *ignored_pattern(pm_pool *pool, pm_char_set ignored) {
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

/* ---- Rules ---- */

static pm_scan_action_id add_special(builder *self, pm_special_action special) {
    PM_PUSH(self->pool, &self->work->specials, special);
    return self->work->first_special + self->work->specials.count - 1;
}

static pm_scan_action_id action_for(builder *self, const pm_lexical_rule *rule) {
    if (rule->delimiters != NULL || rule->context != NULL || rule->error != NULL ||
        rule->maximum != NULL) {
        return add_special(self, (pm_special_action){.rule = rule});
    }
    return rule->terminal == PM_NO_SYMBOL ? PM_SCAN_SKIP : PM_SCAN_FIRST_TOKEN + rule->terminal;
}

static pm_nfa_options options_for(const pm_lexical_rule *rule) {
    return (pm_nfa_options){.ignore_case = rule->ignore_case,
                            .tolerates_malformed = rule->terminal == PM_NO_SYMBOL};
}

static void add_to_roots(builder *self, pm_nfa_state_id entry, bool at_text_start) {
    PM_PUSH(self->scratch, &self->roots.items[PM_ROOT_TEXT_START], entry);
    if (!at_text_start) {
        PM_PUSH(self->scratch, &self->roots.items[PM_ROOT_TOKEN], entry);
    }
}

/* Adds a root from which this pattern alone is matched. */
static uint32_t add_root(builder *self, const pm_lexical_rule *rule, const pm_pattern *pattern,
                         pm_scan_action_id action) {
    const pm_nfa_state_id final =
        pm_nfa_begin_part(&self->nfa, (pm_nfa_part){.rule = rule, .action = action});
    pm_index_list root = {0};
    PM_PUSH(self->scratch, &root,
            pm_nfa_add_pattern(&self->nfa, pattern, options_for(rule), final));
    PM_PUSH(self->scratch, &self->roots, root);
    return self->roots.count - 1;
}

/* A context of one length is simply given back. Otherwise the scanner has to find where the
 * pattern ends, and for that matches the pattern and the context separately. */
static void plan_context(builder *self, const pm_lexical_rule *rule, pm_scan_action_id action) {
    const length_range lengths = lengths_of(rule->context);
    pm_special_action special = {.rule = rule};
    if (lengths.least == lengths.most) {
        special.context_length = lengths.least;
    } else {
        const pm_special_action pattern_end = {
            .rule = rule, .context_root = add_root(self, rule, rule->context, PM_SCAN_SKIP)};
        special.pattern_root = add_root(self, rule, rule->pattern, add_special(self, pattern_end));
    }
    self->work->specials.items[action - self->work->first_special] = special;
}

static void add_rule(builder *self, const pm_lexical_rule *rule) {
    pm_nfa_part part = {.rule = rule, .action = action_for(self, rule)};
    const pm_pattern *pattern = rule->pattern;
    if (rule->delimiters != NULL) {
        pattern = opener_of(self->scratch, rule->delimiters);
        part.rank = RANK_DELIMITED;
        part.silences = rule->terminal == PM_NO_SYMBOL ? RANK_DELIMITED : RANK_PATTERN;
    }
    const bool has_context = rule->context != NULL && rule->delimiters == NULL;
    PM_PUSH(self->scratch, &self->part_of_rule, self->nfa.parts.count);
    pm_nfa_state_id next = pm_nfa_begin_part(&self->nfa, part);
    if (has_context) {
        next = pm_nfa_add_pattern(&self->nfa, rule->context, options_for(rule), next);
    }
    add_to_roots(self, pm_nfa_add_pattern(&self->nfa, pattern, options_for(rule), next),
                 rule->at_text_start);
    if (has_context && !self->nfa.is_too_large) {
        plan_context(self, rule, part.action);
    }
    if (self->nfa.is_too_large) {
        pm_diagnose(self->diagnostics, PM_ERROR, rule->place,
                    "%s is too large or too deeply nested: the scanner's NFA is limited to %d "
                    "states",
                    rule_name(self, rule), PM_MAX_NFA_STATES);
    } else if (lengths_of(pattern).least == 0) {
        pm_diagnose(self->diagnostics, PM_ERROR, rule->place, "%s matches the empty string",
                    rule_name(self, rule));
        pm_diagnose_detail(self->diagnostics,
                           "make it take at least one character, as in digit {digit}");
    }
}

static void build_nfa(builder *self) {
    const pm_lexicon *lexicon = &self->work->grammar->lexicon;
    for (uint32_t root = PM_ROOT_TOKEN; root <= PM_ROOT_TEXT_START; root++) {
        PM_PUSH(self->scratch, &self->roots, (pm_index_list){0});
    }
    const pm_nfa_state_id final = pm_nfa_begin_part(
        &self->nfa, (pm_nfa_part){NULL, PM_SCAN_SKIP, RANK_IGNORED, RANK_IGNORED});
    const pm_pattern *ignored = ignored_pattern(self->scratch, lexicon->ignored);
    add_to_roots(self, pm_nfa_add_pattern(&self->nfa, ignored, (pm_nfa_options){0}, final), false);
    for (uint32_t i = 0; i < lexicon->rules.count && !self->nfa.is_too_large; i++) {
        add_rule(self, &lexicon->rules.items[i]);
    }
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
        if (winner == parts[i] || is_skipped_anyway ||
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
    const pm_subset_options limits = {PM_MAX_DFA_STATES, PM_MAX_DFA_CELLS, PM_MAX_DFA_STEPS, false};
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
    self->work->dfa = pm_dfa_minimise(self->pool, &subsets.dfa);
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
                    .nfa = {.pool = scratch}};
    const bool is_built = build(&self);
    pm_pool_delete(scratch);
    return is_built ? work : NULL;
}
