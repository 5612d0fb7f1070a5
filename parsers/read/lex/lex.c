/* From the rules of the initial start condition to a lexicon. */
#include "read/lex/lex.h"

#include "read/lex/keywords.h"
#include "read/lex/machine.h"
#include "read/lex/start_conditions.h"
#include "runtime/common/utf8.h"

typedef struct builder {
    pm_lex_scanner scanner;
    pm_pool *pool;
    pm_lexicon *lexicon;
    pm_char_set taken;         /* characters that an earlier rule matches on their own */
    pm_char_set starts_longer; /* characters that start a rule which is more than a skipped run */
} builder;

static void warn(const builder *self, const pm_lex_rule *rule, const char *message) {
    pm_diagnose(self->scanner.file->diagnostics, PM_WARNING, rule->place, "%s", message);
}

static bool is_initial(const builder *self, const pm_lex_rule *rule) {
    return pm_lex_rule_is_active(self->scanner.file, rule, PM_CONDITION_INITIAL);
}

static bool leaves_initial(const pm_lex_effect *effect) {
    return effect->change != PM_CONDITION_SAME && effect->change != PM_CONDITION_INITIAL;
}

/* It skips a run of characters, each of which it would skip alone as well. */
static bool skips_run(const builder *self, uint32_t index) {
    const pm_rule_pattern *pattern = &self->scanner.file->rules.items[index].pattern;
    const pm_lex_effect *effect = &self->scanner.effects[index];
    return effect->terminal == PM_NO_SYMBOL && !leaves_initial(effect) && !effect->reads_on &&
           pattern->context == NULL && !pattern->at_line_start &&
           pm_regex_is_blank(pattern->regex) &&
           pm_char_set_difference(self->pool, pm_regex_alphabet(self->pool, pattern->regex),
                                  pm_regex_single_characters(self->pool, pattern->regex))
                   .count == 0;
}

/* What it matches in its own tool, but never the empty string. NULL if that is nothing. */
static const pm_regex *plain_regex(builder *self, const pm_lex_rule *rule) {
    const pm_regex *regex = rule->pattern.regex;
    const bool prefers = self->scanner.file->is_grmtools;
    if (!prefers && !regex->matches_empty) {
        return regex;
    }
    pm_lex_machine machine = {pm_pool_child(self->pool), .steps = &self->scanner.machine_steps};
    uint32_t only = 0;
    pm_lex_machine_build(&machine, &regex, &(pm_index_list){&only, 1, 1}, 1, prefers);
    if (machine.has_preferred || regex->matches_empty) {
        regex = pm_lex_machine_pattern(self->pool, &machine, 0);
    }
    if (machine.is_too_large) {
        regex = rule->pattern.regex;
        warn(self, rule, "this pattern is too large to work out, so it takes its longest match");
    }
    pm_pool_delete(machine.pool);
    return regex;
}

static void add_first_characters(builder *self, const pm_lex_rule *rule, pm_lexical_rule made) {
    const pm_yacc_document *document = self->scanner.document;
    const pm_char_set singles = pm_char_set_difference(
        self->pool, pm_regex_single_characters(self->pool, rule->pattern.regex), self->taken);
    const pm_char_set first = pm_regex_first(self->pool, rule->pattern.regex);
    const bool has_one_start = first.count == 1 && first.ranges[0].first == first.ranges[0].last;
    const bool is_single = pm_regex_is_single(rule->pattern.regex);
    if (!is_single && !has_one_start) {
        warn(self, rule, "this rule returns its first character, so only single ones match here");
    }
    const pm_pattern *whole = made.pattern;
    for (pm_yacc_id id = 0; id < document->symbols.count; id++) {
        const pm_yacc_symbol *symbol = &document->symbols.items[id];
        made.terminal = symbol->number;
        if (!symbol->is_token || symbol->code == 0 || symbol->number == PM_NO_SYMBOL ||
            (symbol->form == PM_YACC_NAME && symbol->code > INT8_MAX)) {
            continue;
        }
        if (!is_single && has_one_start && symbol->code == first.ranges[0].first) {
            made.pattern = whole;
            PM_PUSH(self->pool, &self->lexicon->rules, made);
        } else if (pm_char_set_has(singles, symbol->code)) {
            pm_text text = pm_text_new(self->pool);
            pm_text_add_code_point(&text, symbol->code);
            pm_lex_add_literal(&self->scanner, made, text.data);
        }
    }
}

/* An action that reads on by itself behind the opener of a well-known comment. */
static bool add_hand_read_comment(builder *self, const pm_lex_rule *rule, const char *literal) {
    static const pm_delimiters known[] = {
        {.open = "/*", .close = "*/"}, {.open = "(*", .close = "*)"}, {.open = "{", .close = "}"},
        {.open = "//", .close = "\n"}, {.open = "#", .close = "\n"},  {.open = "--", .close = "\n"},
        {.open = "%", .close = "\n"},  {.open = ";", .close = "\n"}};
    for (size_t i = 0; literal != NULL && i < PM_COUNT_OF(known); i++) {
        if (strcmp(literal, known[i].open) == 0) {
            warn(self, rule,
                 pm_format(self->pool,
                           "this action reads on by itself; it is taken for a comment up to %s",
                           *known[i].close == '\n' ? "the line's end" : known[i].close));
            PM_PUSH(self->pool, &self->lexicon->rules,
                    (pm_lexical_rule){rule->place, PM_NO_SYMBOL, .delimiters = &known[i]});
            return true;
        }
    }
    return false;
}

/* True if the regions stand for the rule. */
static bool add_regions(builder *self, uint32_t index, pm_lexical_rule *made) {
    const pm_lex_file *file = self->scanner.file;
    const pm_lex_effect *effect = &self->scanner.effects[index];
    const bool returns = effect->terminal != PM_NO_SYMBOL && effect->error == NULL;
    const char *problem = returns ? "this rule returns a token as it enters"
                                  : pm_lex_add_regions(&self->scanner, index);
    if (problem != NULL) {
        const char *name = file->conditions.keys.items[effect->change].bytes;
        warn(self, &file->rules.items[index],
             pm_format(self->pool, "the start condition %s is not honoured: %s", name, problem));
        if (!returns && file->is_exclusive.items[effect->change]) {
            made->terminal = PM_TERMINAL_NONE;
            made->error = pm_format(self->pool, "this needs the start condition %s", name);
        }
    }
    return problem == NULL;
}

static void add_single_characters(builder *self, const pm_lex_rule *rule, pm_lexical_rule made) {
    const pm_char_set left = pm_char_set_difference(
        self->pool, pm_regex_single_characters(self->pool, rule->pattern.regex), self->taken);
    /* With no rule at all, the scanner names the stray character, which says more. */
    if (left.count > 0 && made.error == NULL) {
        made.pattern = &pm_regex_of_set(self->pool, left)->pattern;
        PM_PUSH(self->pool, &self->lexicon->rules, made);
    }
}

static bool ignore_run(builder *self, uint32_t index) {
    const pm_char_set run =
        pm_regex_alphabet(self->pool, self->scanner.file->rules.items[index].pattern.regex);
    const pm_char_set tokens =
        pm_char_set_difference(self->pool, self->taken, self->lexicon->ignored);
    if (!skips_run(self, index) || pm_char_sets_overlap(run, self->starts_longer) ||
        pm_char_sets_overlap(run, tokens)) {
        return false;
    }
    self->lexicon->ignored = pm_char_set_union(self->pool, self->lexicon->ignored, run);
    return true;
}

static void add_pattern(builder *self, uint32_t index, pm_lexical_rule made) {
    const pm_lex_rule *rule = &self->scanner.file->rules.items[index];
    const pm_lex_effect *effect = &self->scanner.effects[index];
    bool ignores_case = false;
    const char *literal = pm_regex_literal(self->pool, rule->pattern.regex, &ignores_case);
    if (effect->reads_on && made.terminal == PM_NO_SYMBOL &&
        add_hand_read_comment(self, rule, literal)) {
        return;
    }
    if (effect->reads_on) {
        warn(self, rule, "this action reads on by itself, which is not honoured");
    }
    if (literal == NULL && (effect->computes_token || effect->chooses_token)) {
        pm_lex_add_keywords(&self->scanner, index);
    }
    const pm_regex *regex = literal != NULL ? rule->pattern.regex : plain_regex(self, rule);
    if (regex == NULL || ignore_run(self, index)) {
        return;
    }
    made.pattern = &regex->pattern;
    if (effect->returns_first_character) {
        add_first_characters(self, rule, made);
    } else if (literal != NULL) {
        made.ignore_case = ignores_case;
        pm_lex_add_literal(&self->scanner, made, literal);
    } else if (pm_regex_is_single(regex) && made.context == NULL) {
        add_single_characters(self, rule, made);
    } else {
        PM_PUSH(self->pool, &self->lexicon->rules, made);
    }
}

static void add_rule(builder *self, uint32_t index) {
    const pm_lex_rule *rule = &self->scanner.file->rules.items[index];
    const pm_lex_effect *effect = &self->scanner.effects[index];
    self->scanner.is_heeded[index] = true;
    if (rule->pattern.at_line_start) {
        const char *shortest = pm_regex_shortest_text(self->pool, rule->pattern.regex);
        const bool is_layout = shortest[strspn(shortest, " \t\r\n")] == '\0';
        warn(self, rule,
             is_layout ? "\"^\" is not honoured, and this rule is left out"
                       : "\"^\" is not honoured: this rule matches anywhere in a line");
        if (is_layout) {
            return;
        }
    }
    if (rule->pattern.regex->matches_empty && effect->terminal != PM_NO_SYMBOL) {
        warn(self, rule, "this token matches the empty string; here it takes a character or more");
    }
    const pm_regex *context = rule->pattern.context;
    pm_lexical_rule made = {rule->place, effect->terminal, .error = effect->error,
                            .context = context != NULL ? &context->pattern : NULL};
    if (!leaves_initial(effect) || !add_regions(self, index, &made)) {
        add_pattern(self, index, made);
    }
    if (context == NULL) {
        self->taken = pm_char_set_union(
            self->pool, self->taken, pm_regex_single_characters(self->pool, rule->pattern.regex));
    }
}

/* flex copies what no rule matches to its output, and scanners rely on that for white space. */
static void add_default_rule(builder *self) {
    const pm_char_set blanks =
        pm_char_set_union(self->pool, pm_char_set_range(self->pool, '\t', '\r'),
                          pm_char_set_range(self->pool, ' ', ' '));
    const pm_char_set left = pm_char_set_difference(self->pool, blanks, self->taken);
    const pm_char_set free = pm_char_set_difference(self->pool, left, self->starts_longer);
    const pm_char_set shared = pm_char_set_difference(self->pool, left, free);
    self->lexicon->ignored = pm_char_set_union(self->pool, self->lexicon->ignored, free);
    if (shared.count > 0) {
        PM_PUSH(self->pool, &self->lexicon->rules,
                (pm_lexical_rule){{self->scanner.file->source, 0},
                                  PM_NO_SYMBOL,
                                  .pattern = &pm_regex_of_set(self->pool, shared)->pattern});
    }
}

static void warn_of_the_rest(const builder *self) {
    const pm_lex_file *file = self->scanner.file;
    for (uint32_t i = 0; i < file->rules.count; i++) {
        const pm_lex_rule *rule = &file->rules.items[i];
        const pm_lex_effect *effect = &self->scanner.effects[i];
        if (!self->scanner.is_heeded[i]) {
            uint32_t more = 0;
            for (; i + 1 < file->rules.count && !self->scanner.is_heeded[i + 1]; i++) {
                more++;
            }
            warn(
                self, rule,
                pm_format(self->pool, "this rule%s left out for its start condition",
                          more == 0 ? " is" : pm_format(self->pool, " and the next %u are", more)));
        } else if (!is_initial(self, rule) &&
                   (rule->pattern.context != NULL || rule->pattern.at_line_start)) {
            warn(self, rule, "within a start condition, \"^\", \"$\" and \"/\" are not honoured");
        } else if (effect->caveat != NULL && (is_initial(self, rule) || !effect->returns_only_if)) {
            warn(self, rule, effect->caveat);
        }
    }
}

/* A terminal has a spelling only if all its rules are for that one text. */
static void keep_sole_spellings(const builder *self) {
    pm_grammar *grammar = self->scanner.grammar;
    uint32_t *counts = PM_NEW_ARRAY(self->pool, uint32_t, grammar->terminal_count);
    for (uint32_t i = 0; i < self->lexicon->rules.count; i++) {
        const pm_lexical_rule *rule = &self->lexicon->rules.items[i];
        if (rule->terminal != PM_NO_SYMBOL && rule->error == NULL && ++counts[rule->terminal] > 1) {
            grammar->symbols.items[rule->terminal].spelling = NULL;
        }
    }
}

bool pm_read_lex(pm_grammar *grammar, const pm_yacc_document *document, const pm_source *source,
                 pm_diagnostics *diagnostics) {
    pm_pool *pool = grammar->pool;
    const pm_lex_file *file = pm_lex_file_read(pool, source, diagnostics);
    if (file->is_broken) {
        return false;
    }
    builder self = {
        {pool, file, document, grammar, .is_heeded = PM_NEW_ARRAY(pool, bool, file->rules.count)},
        pool,
        .lexicon = &grammar->lexicon};
    pm_lex_find_effects(&self.scanner);
    for (uint32_t i = 0; i < file->rules.count; i++) {
        const pm_rule_pattern *pattern = &file->rules.items[i].pattern;
        const bool is_single = pm_regex_is_single(pattern->regex) && pattern->context == NULL;
        if (is_initial(&self, &file->rules.items[i]) && !is_single && !skips_run(&self, i)) {
            self.starts_longer =
                pm_char_set_union(pool, self.starts_longer, pm_regex_first(pool, pattern->regex));
        }
    }
    for (uint32_t i = 0; i < file->rules.count; i++) {
        if (is_initial(&self, &file->rules.items[i])) {
            add_rule(&self, i);
        }
    }
    if (!file->is_grmtools && !file->lacks_default_rule) {
        add_default_rule(&self);
    }
    warn_of_the_rest(&self);
    keep_sole_spellings(&self);
    return true;
}
