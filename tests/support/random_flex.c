#include "tests/support/random_flex.h"

#include "grammar/modes.h"
#include "tests/support/random_lexicon.h"

/* A pattern in both forms. */
typedef struct regex {
    const pm_pattern *pattern;
    const char *text;
    bool varies; /* in length, as flex judges it: by the operators that it is written with */
} regex;

typedef struct maker {
    pm_pool *pool;
    pm_random *random;
    pm_lexicon *lexicon;
    pm_text rules;
    bool is_exclusive[4];
    bool ignores_case;
    bool gathers;
    bool has_varying_contexts;
} maker;

static const char signs[] = "()[]{}<=+-#\"\n\0\1\x80\xC3";

static bool chance(const maker *self, uint32_t percent) {
    return pm_random_percent(self->random, percent);
}

static uint32_t below(const maker *self, uint32_t bound) {
    return pm_random_below(self->random, bound);
}

static uint32_t any_sign(const maker *self) {
    return (unsigned char)signs[below(self, sizeof signs - 1)];
}

/* ---- Patterns ---- */

static regex of_set(const maker *self, pm_char_set set) {
    pm_text text = pm_text_new(self->pool);
    for (uint32_t i = 0; i < set.count; i++) {
        pm_text_format(&text, "\\x%02x-\\x%02x", set.ranges[i].first, set.ranges[i].last);
    }
    return (regex){pm_pattern_of_set(self->pool, set), pm_format(self->pool, "[%s]", text.data),
                   false};
}

static regex of_range(const maker *self, uint32_t first, uint32_t last) {
    return of_set(self, pm_char_set_range(self->pool, first, last));
}

static regex of_byte(const maker *self, uint32_t byte) {
    return of_range(self, byte, byte);
}

static regex all_but(const maker *self, uint32_t one, uint32_t other) {
    pm_pool *pool = self->pool;
    return of_set(self,
                  pm_char_set_difference(pool, pm_char_set_range(pool, 0, UINT8_MAX),
                                         pm_char_set_union(pool, pm_char_set_range(pool, one, one),
                                                           pm_char_set_range(pool, other, other))));
}

static regex joined(const maker *self, pm_pattern_kind kind, regex left, regex right) {
    pm_pattern *both = pm_pattern_new(self->pool, kind);
    PM_PUSH(self->pool, &both->children, left.pattern);
    PM_PUSH(self->pool, &both->children, right.pattern);
    const bool is_choice = kind == PM_PATTERN_CHOICE;
    return (regex){both,
                   pm_format(self->pool, is_choice ? "(%s|%s)" : "%s%s", left.text, right.text),
                   is_choice || left.varies || right.varies};
}

static regex then(const maker *self, regex left, regex right) {
    return joined(self, PM_PATTERN_SEQUENCE, left, right);
}

static regex repeated(const maker *self, pm_pattern_kind kind, regex body) {
    pm_pattern *loop = pm_pattern_new(self->pool, kind);
    PM_PUSH(self->pool, &loop->children, body.pattern);
    return (regex){
        loop, pm_format(self->pool, "(%s)%c", body.text, kind == PM_PATTERN_OPTION ? '?' : '*'),
        true};
}

static regex many(const maker *self, regex body) {
    return then(self, body, repeated(self, PM_PATTERN_ITERATION, body));
}

static regex any_regex(const maker *self, uint32_t depth) {
    const uint32_t kind = below(self, depth == 0 ? 5 : 12);
    if (kind < 2) {
        return of_byte(self, any_sign(self));
    }
    if (kind < 4) {
        return of_byte(self, (unsigned char)"abc \n"[below(self, 5)]);
    }
    if (kind == 4) {
        return chance(self, 40) ? all_but(self, any_sign(self), '\n')
               : chance(self, 50)
                   ? of_range(self, 'a', 'b')
                   : of_range(self, chance(self, 50) ? 0 : 0x7F, 0x7F + below(self, 2) * 0x80);
    }
    const regex first = any_regex(self, depth - 1);
    if (kind < 10) {
        return joined(self, kind < 9 ? PM_PATTERN_SEQUENCE : PM_PATTERN_CHOICE, first,
                      any_regex(self, depth - 1));
    }
    return chance(self, 50)
               ? many(self, first)
               : repeated(self, kind == 10 ? PM_PATTERN_OPTION : PM_PATTERN_ITERATION, first);
}

/* ---- Rules ---- */

static pm_mode_id any_mode(const maker *self) {
    return below(self, self->lexicon->modes.count);
}

/* Where `mode` is none, the rule is written without start conditions. */
static pm_lexical_rule begin_rule(maker *self, const pm_mode_id *mode) {
    pm_lexical_rule rule = {.terminal = PM_NO_SYMBOL,
                            .ignore_case = self->ignores_case,
                            .matches_bytes = true,
                            .empty = PM_EMPTY_IS_IGNORED};
    const bool is_in_all = mode == NULL && chance(self, 10);
    for (pm_mode_id other = 0; other < self->lexicon->modes.count; other++) {
        if (mode != NULL ? other == *mode : is_in_all || !self->is_exclusive[other]) {
            PM_PUSH(self->pool, &rule.modes, other);
        }
    }
    if (mode != NULL || is_in_all) {
        pm_text_format(&self->rules, "<%s>", is_in_all ? "*" : pm_mode_name(self->lexicon, *mode));
    }
    return rule;
}

static void add_command(maker *self, pm_lexical_rule *rule, pm_mode_verb verb, pm_mode_id mode) {
    PM_PUSH(self->pool, &rule->commands, (pm_mode_command){verb, mode});
    const char *name = pm_mode_name(self->lexicon, mode);
    if (verb == PM_MODE_BEGIN || verb == PM_MODE_PUSH) {
        pm_text_format(&self->rules, verb == PM_MODE_BEGIN ? "BEGIN(%s); " : "yy_push_state(%s); ",
                       name);
    } else if (verb == PM_MODE_SET_LINE_START) {
        pm_text_format(&self->rules, "yy_set_bol(%u); ", mode);
    } else {
        pm_text_add(&self->rules,
                    verb == PM_MODE_POP ? "yy_pop_state(); " : "yy_push_state(YY_START); ");
    }
}

static void end_rule(maker *self, pm_lexical_rule rule, bool yields) {
    if (yields) {
        rule.terminal = 1 + below(self, RANDOM_FLEX_TOKENS);
        pm_text_format(&self->rules, "return s%u; ", rule.terminal);
    }
    pm_text_add(&self->rules, rule.ends_input ? "yyterminate(); }\n" : "}\n");
    PM_PUSH(self->pool, &self->lexicon->rules, rule);
}

static void add_plain_rule(maker *self, regex pattern, bool yields) {
    pm_lexical_rule rule = begin_rule(self, NULL);
    rule.pattern = pattern.pattern;
    pm_text_format(&self->rules, "%s { ", pattern.text);
    end_rule(self, rule, yields);
}

/* The pattern takes a byte at least, so that no count is beyond what there is. */
static void add_keep(maker *self, pm_lexical_rule *rule, pm_mode_id from) {
    const bool keeps_first = chance(self, 60);
    rule->keep_count = below(self, 2);
    rule->keep = !keeps_first    ? PM_KEEP_ALL_BUT
                 : self->gathers ? PM_KEEP_FIRST_OF_WHOLE
                                 : PM_KEEP_FIRST;
    pm_text_format(&self->rules, keeps_first ? "yyless(%u); " : "yyless(yyleng - %u); ",
                   rule->keep_count);
    add_command(self, rule, PM_MODE_BEGIN, (from + 1) % self->lexicon->modes.count);
}

static void add_any_rule(maker *self, pm_mode_id mode, regex pattern) {
    pm_lexical_rule rule =
        begin_rule(self, mode == PM_INITIAL_MODE && chance(self, 70) ? NULL : &mode);
    const bool gives_back = self->lexicon->modes.count > 1 && chance(self, 15);
    if (gives_back || chance(self, 70)) {
        pattern = then(self, of_byte(self, any_sign(self)), pattern);
    }
    rule.pattern = pattern.pattern;
    rule.at_line_start = chance(self, 15);
    pm_text_format(&self->rules, "%s%s", rule.at_line_start ? "^" : "", pattern.text);
    if (chance(self, 8)) {
        rule.context = of_byte(self, '\n').pattern;
        pm_text_add_char(&self->rules, '$');
    } else if (chance(self, 20)) {
        const regex context =
            any_regex(self, self->has_varying_contexts || !pattern.varies ? 2 : 0);
        rule.context = context.pattern;
        rule.splits_greedily = pattern.varies && context.varies;
        pm_text_format(&self->rules, "/%s", context.text);
    }
    pm_text_add(&self->rules, " { ");
    if (gives_back) {
        add_keep(self, &rule, mode);
    }
    for (uint32_t percent = 45; self->lexicon->modes.count > 1 && chance(self, percent);
         percent = 15) {
        const uint32_t kind = below(self, 10);
        if (kind == 0) {
            add_command(self, &rule, PM_MODE_SET_LINE_START, below(self, 2));
        } else if (kind < 3 && mode != PM_INITIAL_MODE) {
            add_command(self, &rule, PM_MODE_POP, 0);
        } else {
            add_command(self, &rule,
                        kind < 7   ? PM_MODE_BEGIN
                        : kind < 9 ? PM_MODE_PUSH
                                   : PM_MODE_PUSH_CURRENT,
                        any_mode(self));
        }
    }
    rule.more = self->gathers && chance(self, 30);
    rule.ends_input = !rule.more && chance(self, 1);
    pm_text_add(&self->rules, rule.more ? "yymore(); " : "");
    end_rule(self, rule, !rule.more && !rule.ends_input && chance(self, 80));
}

/* flex repeats such a rule until it ends the input, so each goes to an earlier mode or ends it. */
static void add_end_rule(maker *self, pm_mode_id mode) {
    pm_lexical_rule rule = begin_rule(self, &mode);
    rule.pattern = pm_pattern_new(self->pool, PM_PATTERN_END);
    rule.ends_input = mode == PM_INITIAL_MODE;
    pm_text_add(&self->rules, "<<EOF>> { ");
    if (!rule.ends_input) {
        add_command(self, &rule, PM_MODE_BEGIN, below(self, mode));
    }
    end_rule(self, rule, !rule.ends_input && chance(self, 70));
}

static void add_language(maker *self) {
    const regex letter = of_range(self, 'a', 'z');
    const regex blank = of_byte(self, ' ');
    const regex line_end = of_byte(self, '\n');
    const regex quote = of_byte(self, '"');
    add_plain_rule(self, then(self, of_byte(self, 'a'), of_byte(self, 'b')), true);
    add_plain_rule(self, many(self, letter), true);
    add_plain_rule(self, many(self, of_range(self, '0', '9')), true);
    const regex space = chance(self, 50) ? blank : joined(self, PM_PATTERN_CHOICE, blank, line_end);
    add_plain_rule(self, chance(self, 50) ? space : many(self, space), false);
    add_plain_rule(self, line_end, chance(self, 30));
    if (chance(self, 50)) {
        const regex body = repeated(self, PM_PATTERN_ITERATION, all_but(self, '"', '\n'));
        add_plain_rule(self, then(self, quote, then(self, body, quote)), true);
    }
    for (const char *sign = signs; *sign != '#'; sign++) {
        regex longer = of_byte(self, (unsigned char)*sign);
        add_plain_rule(self, longer, true);
        while (chance(self, 40)) {
            longer = then(self, longer, of_byte(self, any_sign(self)));
            if (chance(self, 70)) {
                add_plain_rule(self, longer, true);
            }
        }
    }
}

random_flex random_flex_new(pm_pool *pool, pm_random *random, bool like_a_language) {
    pm_grammar *grammar = grammar_without_rules(pool, RANDOM_FLEX_TOKENS);
    maker self = {
        .pool = pool, .random = random, .lexicon = &grammar->lexicon, .rules = pm_text_new(pool)};
    self.ignores_case = chance(&self, 20);
    self.gathers = chance(&self, 60);
    self.has_varying_contexts = chance(&self, 40);
    self.lexicon->skips_unmatched = true;
    pm_text declarations = pm_text_new(pool);
    pm_text_format(&declarations, "%%option 8bit stack%s\n", self.ignores_case ? " caseless" : "");
    PM_PUSH(pool, &self.lexicon->modes, (pm_mode){.name = "INITIAL"});
    for (uint32_t count = below(&self, PM_COUNT_OF(self.is_exclusive)); count > 0; count--) {
        const pm_mode_id mode = self.lexicon->modes.count;
        self.is_exclusive[mode] = chance(&self, 50);
        PM_PUSH(pool, &self.lexicon->modes, (pm_mode){.name = pm_format(pool, "M%u", mode)});
        pm_text_format(&declarations, "%%%c M%u\n", self.is_exclusive[mode] ? 'x' : 's', mode);
    }
    for (pm_mode_id mode = self.lexicon->modes.count; mode-- > 0;) {
        const uint32_t count = like_a_language && !self.is_exclusive[mode] ? 2 : 6;
        for (uint32_t i = 0; i < count; i++) {
            add_any_rule(&self, mode, any_regex(&self, below(&self, like_a_language ? 2 : 4)));
        }
        /* Each mode is entered and left now and then. */
        pm_lexical_rule rule = begin_rule(&self, &mode);
        rule.pattern = of_byte(&self, '!').pattern;
        pm_text_add(&self.rules, "! { ");
        add_command(&self, &rule, chance(&self, 50) ? PM_MODE_PUSH : PM_MODE_BEGIN,
                    (mode + 1) % self.lexicon->modes.count);
        end_rule(&self, rule, chance(&self, 50));
        if (chance(&self, 50)) {
            add_end_rule(&self, mode);
        }
    }
    if (like_a_language) {
        add_language(&self);
    }
    for (uint32_t i = 0; i < self.lexicon->rules.count; i++) {
        self.lexicon->rules.items[i].place = (pm_place){grammar->source, 0};
    }
    return (random_flex){grammar, declarations.data, self.rules.data};
}

/* ---- Texts ---- */

static void add_match(pm_random *random, const pm_pattern *pattern, uint32_t repeats,
                      pm_text *out) {
    const pm_pattern *const *children = pattern->children.items;
    if (pattern->kind == PM_PATTERN_SET) {
        const pm_char_range range =
            pattern->set.ranges[pm_random_below(random, pattern->set.count)];
        pm_text_add_char(
            out, (char)(range.first + pm_random_below(random, range.last - range.first + 1)));
    } else if (pattern->kind == PM_PATTERN_CHOICE) {
        add_match(random, children[pm_random_below(random, pattern->children.count)], repeats, out);
    } else if (pattern->kind == PM_PATTERN_SEQUENCE) {
        for (uint32_t i = 0; i < pattern->children.count; i++) {
            add_match(random, children[i], repeats, out);
        }
    } else if (pattern->kind != PM_PATTERN_END) {
        const uint32_t most = pattern->kind == PM_PATTERN_OPTION ? 1 : repeats;
        for (uint32_t count = pm_random_below(random, most + 1); count > 0; count--) {
            add_match(random, children[0], 2, out);
        }
    }
}

pm_text random_flex_text(pm_pool *pool, pm_random *random, const pm_lexicon *lexicon,
                         uint32_t length) {
    pm_text text = pm_text_new(pool);
    const uint32_t noise = 1 + pm_random_below(random, 20);
    while (text.length < length) {
        const pm_lexical_rule *rule =
            &lexicon->rules.items[pm_random_below(random, lexicon->rules.count)];
        const uint32_t repeats = pm_random_percent(random, 3) ? 90 : 4;
        pm_text_add(&text, rule->at_line_start || pm_random_percent(random, 5) ? "\n"
                           : pm_random_percent(random, 30)                     ? " "
                                                                               : "");
        add_match(random, rule->pattern, repeats, &text);
        if (rule->context != NULL) {
            add_match(random, rule->context, repeats, &text);
        }
        if (pm_random_percent(random, noise)) {
            pm_text_add_char(
                &text, (char)(pm_random_percent(random, 50) ? 0 : pm_random_below(random, 256)));
        }
    }
    return text;
}
