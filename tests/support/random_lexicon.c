#include "tests/support/random_lexicon.h"

#include "runtime/common/utf8.h"

#define PICK(random, array) ((array)[pm_random_below(random, PM_COUNT_OF(array))])

enum {
    TOKEN_KINDS = 24
};

typedef struct maker {
    pm_pool *pool;
    pm_random *random;
    pm_grammar *grammar;
    bool ignores_case;
} maker;

static const uint32_t few_characters[] = {'a', 'a', 'b', 'b', 'A',  '0',  '1',    '-',    '=',
                                          '"', '_', ' ', 0,   '\n', 0xE4, 0x20AC, 0x1F600};

static bool chance(const maker *self, uint32_t percent) {
    return pm_random_percent(self->random, percent);
}

/* Pairs of first and last. */
static pm_char_set set_of_ranges(const maker *self, const char *pairs) {
    pm_char_set set = {0};
    for (; *pairs != '\0'; pairs += 2) {
        set = pm_char_set_union(self->pool, set, pm_char_set_range(self->pool, pairs[0], pairs[1]));
    }
    return set;
}

static pm_char_set complement(const maker *self, pm_char_set set) {
    return pm_char_set_difference(self->pool, pm_char_set_range(self->pool, 0, PM_MAX_CODE_POINT),
                                  set);
}

static const pm_pattern *one_of(const maker *self, const char *pairs) {
    return pm_pattern_of_set(self->pool, set_of_ranges(self, pairs));
}

static const pm_pattern *literal(const maker *self, const char *text) {
    return pm_pattern_of_text(self->pool, text, strlen(text));
}

/* `second` may be NULL. */
static const pm_pattern *node(const maker *self, pm_pattern_kind kind, const pm_pattern *first,
                              const pm_pattern *second) {
    pm_pattern *pattern = pm_pattern_new(self->pool, kind);
    PM_PUSH(self->pool, &pattern->children, first);
    if (second != NULL) {
        PM_PUSH(self->pool, &pattern->children, second);
    }
    return pattern;
}

static const pm_pattern *then(const maker *self, const pm_pattern *first,
                              const pm_pattern *second) {
    return node(self, PM_PATTERN_SEQUENCE, first, second);
}

static const pm_pattern *then_many(const maker *self, const pm_pattern *first,
                                   const pm_pattern *repeated) {
    return then(self, first, node(self, PM_PATTERN_ITERATION, repeated, NULL));
}

static const pm_pattern *any_set(const maker *self) {
    pm_char_set set = {0};
    do {
        const uint32_t first = PICK(self->random, few_characters);
        const uint32_t last = chance(self, 15) ? PICK(self->random, few_characters) : first;
        set = pm_char_set_union(
            self->pool, set,
            pm_char_set_range(self->pool, PM_MIN(first, last), PM_MAX(first, last)));
    } while (chance(self, 30));
    return pm_pattern_of_set(self->pool, chance(self, 8) ? complement(self, set) : set);
}

static const pm_pattern *any_pattern(const maker *self, uint32_t depth) {
    static const pm_pattern_kind kinds[] = {PM_PATTERN_SET,      PM_PATTERN_SEQUENCE,
                                            PM_PATTERN_SEQUENCE, PM_PATTERN_CHOICE,
                                            PM_PATTERN_OPTION,   PM_PATTERN_ITERATION};
    const pm_pattern_kind kind = PICK(self->random, kinds);
    if (depth == 0 || kind == PM_PATTERN_SET) {
        return any_set(self);
    }
    const pm_pattern *first = any_pattern(self, depth - 1);
    const bool has_two = kind == PM_PATTERN_SEQUENCE || kind == PM_PATTERN_CHOICE;
    return node(self, kind, first, has_two ? any_pattern(self, depth - 1) : NULL);
}

/* Good until the next rule is added. */
static pm_lexical_rule *add_rule(const maker *self, const pm_pattern *pattern) {
    pm_lexicon *lexicon = &self->grammar->lexicon;
    PM_PUSH(self->pool, &lexicon->rules,
            (pm_lexical_rule){.place = {self->grammar->source, 0},
                              .terminal = 1 + pm_random_below(self->random, TOKEN_KINDS),
                              .pattern = pattern,
                              .ignore_case = self->ignores_case != chance(self, 1)});
    return &lexicon->rules.items[lexicon->rules.count - 1];
}

static void add_any_rule(const maker *self) {
    const pm_pattern *needed = any_set(self);
    const pm_pattern *rest = any_pattern(self, 3);
    pm_lexical_rule *rule =
        add_rule(self, chance(self, 75) ? then(self, needed, rest) : then(self, rest, needed));
    rule->terminal = chance(self, 15) ? PM_NO_SYMBOL : rule->terminal;
    rule->context = chance(self, 20) ? any_pattern(self, 2) : NULL;
    rule->error = chance(self, 10) ? "wrong" : NULL;
    rule->maximum = chance(self, 10) ? "010" : NULL;
    rule->at_text_start = chance(self, 5);
}

static void add_delimited_rule(const maker *self) {
    static const pm_delimiters forms[] = {
        {"/*", "*/", true, 0, NULL, NULL},  {"/*", "*/", false, 0, NULL, NULL},
        {"--", "\n", false, 0, NULL, NULL}, {"rem", "\n", false, 0, NULL, NULL},
        {"#", "\n", false, 0, NULL, NULL},  {"(*", "*)", true, 0, NULL, NULL},
        {"ab", "ba", true, 0, NULL, NULL},  {"-", "a", false, 0, NULL, NULL},
        {"[", "]", false, '=', "[", "]"},   {"--[", "]", true, '=', "[", "]"},
        {"{", "}", true, 0, NULL, NULL},    {"%", "|%", false, 0, NULL, NULL},
        {"=", "=", false, '=', "a", "b"},   {"b", "\"", false, '_', "\"", ""}};
    pm_lexical_rule *rule = add_rule(self, NULL);
    rule->delimiters = &PICK(self->random, forms);
    rule->terminal = chance(self, 70) ? PM_NO_SYMBOL : rule->terminal;
    rule->at_text_start = chance(self, 10);
}

static void add_fixed_tokens(const maker *self, const char *alphabet, uint32_t longest) {
    pm_text text = pm_text_new(self->pool);
    for (uint32_t count = 4 + pm_random_below(self->random, 20); count > 0; count--) {
        /* Often a relative of the one before. */
        pm_text_truncate(&text, pm_random_below(self->random, PM_MIN(text.length + 1, longest)));
        do {
            pm_text_add_char(&text, alphabet[pm_random_below(self->random, strlen(alphabet))]);
        } while (text.length < longest && chance(self, 8 * longest));
        add_rule(self, literal(self, text.data));
    }
}

static void add_number(const maker *self) {
    static const char *const maxima[] = {"7", "255", "2147483647", NULL, NULL};
    const uint32_t first_rule = self->grammar->lexicon.rules.count;
    const pm_pattern *digit = one_of(self, "09");
    const pm_pattern *digits = then_many(self, digit, digit);
    const pm_pattern *unpadded = node(self, PM_PATTERN_CHOICE, literal(self, "0"),
                                      then_many(self, one_of(self, "19"), digit));
    add_rule(self, chance(self, 70) ? digits : unpadded)->maximum = PICK(self->random, maxima);
    if (chance(self, 50)) {
        add_rule(self, then(self, digits, then_many(self, one_of(self, "..ee"), digit)));
    }
    if (chance(self, 30)) {
        add_rule(self, then(self, one_of(self, "--.."), digits));
    }
    if (chance(self, 40)) {
        const pm_symbol_id decimal = self->grammar->lexicon.rules.items[first_rule].terminal;
        const pm_pattern *hex = one_of(self, "09af");
        add_rule(self, then_many(self, then(self, literal(self, "0x"), hex), hex))->terminal =
            decimal;
    }
    if (chance(self, 20)) {
        add_rule(self, digits)->context = literal(self, "..");
    }
}

static void add_quoted(const maker *self, char mark) {
    const char twice[] = {mark, mark, '\0'};
    const pm_pattern *quote = one_of(self, twice);
    const pm_char_set stops =
        pm_char_set_union(self->pool, set_of_ranges(self, twice), set_of_ranges(self, "\n\n\\\\"));
    const pm_pattern *escape = chance(self, 70)
                                   ? then(self, literal(self, "\\"), one_of(self, " ~"))
                                   : literal(self, twice);
    const pm_pattern *character = node(
        self, PM_PATTERN_CHOICE, pm_pattern_of_set(self->pool, complement(self, stops)), escape);
    const pm_pattern *one = then(self, quote, character);
    if (chance(self, 40)) {
        add_rule(self, then(self, one, quote));
    }
    if (chance(self, 80)) {
        add_rule(self,
                 then(self, then_many(self, chance(self, 70) ? quote : one, character), quote));
    }
    if (chance(self, 30)) {
        add_rule(self, then_many(self, quote, character))->error = "unclosed";
    }
    if (chance(self, 20)) {
        add_rule(self, then(self, literal(self, "b"), then(self, one, quote)));
    }
}

static void add_language(const maker *self) {
    static const char *const firsts[] = {"azAZ", "azAZ__", "az", "azAZ$$"};
    static const char *const followers[] = {"azAZ09__", "azAZ09", "azAZ", "az09--''",
                                            "azAZ09__``@@"};
    add_fixed_tokens(self, chance(self, 80) ? "abeZ" : "ab_1-", 11);
    add_fixed_tokens(self, "+-=<>.()[]{}|\\/*", 4);
    if (chance(self, 90)) {
        const pm_pattern *first = one_of(self, PICK(self->random, firsts));
        pm_char_set rest = set_of_ranges(self, PICK(self->random, followers));
        if (chance(self, 25)) {
            rest = pm_char_set_union(self->pool, rest, pm_char_set_range(self->pool, 0xE0, 0xF6));
        }
        add_rule(self, then_many(self, first, pm_pattern_of_set(self->pool, rest)));
    }
    add_number(self);
    for (const char *mark = "\"'`"; *mark != '\0' && chance(self, 75); mark++) {
        add_quoted(self, *mark);
    }
    if (chance(self, 40)) {
        const pm_char_set in_line = complement(self, set_of_ranges(self, "\n\n"));
        add_rule(self, then_many(self, literal(self, "%"), pm_pattern_of_set(self->pool, in_line)))
            ->terminal = PM_NO_SYMBOL;
    }
}

pm_grammar *grammar_without_rules(pm_pool *pool, uint32_t token_kinds) {
    pm_source *source = PM_NEW(pool, pm_source);
    *source = pm_source_of("random.atg", "", 0);
    pm_grammar *grammar = pm_grammar_new(pool, source, PM_NOTATION_COCO);
    grammar->start = grammar->terminal_count = token_kinds + 2;
    for (pm_symbol_id id = 0; id <= grammar->start; id++) {
        PM_PUSH(pool, &grammar->symbols, (pm_symbol){.name = pm_format(pool, "s%u", id)});
    }
    grammar->symbols.items[grammar->start].body =
        pm_expr_new(pool, PM_EXPR_SEQUENCE, (pm_place){source, 0});
    pm_grammar_number(grammar);
    return grammar;
}

pm_grammar *random_lexicon_grammar(pm_pool *pool, pm_random *random, bool like_a_language) {
    maker self = {pool, random, grammar_without_rules(pool, TOKEN_KINDS),
                  pm_random_percent(random, 30)};
    pm_char_set *ignored = &self.grammar->lexicon.ignored;
    if (chance(&self, 80)) {
        *ignored = set_of_ranges(&self, chance(&self, 80) ? "  \t\n\r\r" : "  ");
    } else {
        const pm_pattern *space = one_of(&self, "  \n\n");
        add_rule(&self, then_many(&self, space, space))->terminal = PM_NO_SYMBOL;
    }
    if (chance(&self, 15)) {
        *ignored = pm_char_set_union(pool, *ignored, pm_char_set_range(pool, 0x20AC, 0x20AC));
    }
    if (like_a_language) {
        add_language(&self);
    }
    for (uint32_t count = like_a_language ? chance(&self, 40) : 2 + pm_random_below(random, 5);
         count > 0; count--) {
        add_any_rule(&self);
    }
    while (chance(&self, 55)) {
        add_delimited_rule(&self);
    }
    return self.grammar;
}

/* ---- Texts ---- */

static void add_sample(pm_random *random, const pm_pattern *pattern, pm_text *out) {
    const uint32_t count = pattern->children.count;
    if (pattern->kind == PM_PATTERN_SET && pattern->set.count > 0) {
        const pm_char_range range =
            pattern->set.ranges[pm_random_below(random, pattern->set.count)];
        const uint32_t favourite = PICK(random, few_characters);
        const uint32_t span =
            PM_MIN(range.last - range.first + 1, pm_random_percent(random, 95) ? 30 : 200);
        pm_text_add_code_point(out, pm_random_percent(random, 30) &&
                                            pm_char_set_has(pattern->set, favourite)
                                        ? favourite
                                        : range.first + pm_random_below(random, span));
    } else if (pattern->kind == PM_PATTERN_CHOICE && count > 0) {
        add_sample(random, pattern->children.items[pm_random_below(random, count)], out);
    } else if (pattern->kind == PM_PATTERN_SEQUENCE) {
        for (uint32_t i = 0; i < count; i++) {
            add_sample(random, pattern->children.items[i], out);
        }
    } else if (count > 0) {
        const uint32_t most = pattern->kind == PM_PATTERN_OPTION ? 1
                              : pm_random_percent(random, 3)     ? 100
                                                                 : 10;
        for (uint32_t rounds = pm_random_below(random, most + 1); rounds > 0; rounds--) {
            add_sample(random, pattern->children.items[0], out);
        }
    }
}

static void add_delimiter(const pm_delimiters *with, bool opens, uint32_t fills, pm_text *out) {
    pm_text_add(out, opens ? with->open : with->close);
    if (with->fill != '\0') {
        pm_text_add_repeated(out, with->fill, fills);
        pm_text_add(out, opens ? with->open_end : with->close_end);
    }
}

static void add_match(pm_random *random, const pm_lexicon *lexicon, pm_text *out) {
    const pm_lexical_rule *rule =
        &lexicon->rules.items[pm_random_below(random, lexicon->rules.count)];
    if (rule->delimiters == NULL) {
        add_sample(random, rule->pattern, out);
        if (rule->context != NULL) {
            add_sample(random, rule->context, out);
        }
        return;
    }
    const uint32_t fills = pm_random_below(random, 3);
    add_delimiter(rule->delimiters, true, fills, out);
    while (pm_random_percent(random, 45)) {
        add_match(random, lexicon, out);
    }
    add_delimiter(rule->delimiters, false, fills, out);
}

pm_text random_lexical_text(pm_pool *pool, pm_random *random, const pm_lexicon *lexicon,
                            uint32_t length) {
    static const char *const gaps[] = {"", "", " ", " ", "\n", "\n        "};
    pm_text text = pm_text_new(pool);
    while (text.length < length) {
        add_match(random, lexicon, &text);
        pm_text_add(&text, PICK(random, gaps));
    }
    pm_text_truncate(&text, length);
    for (uint32_t harms = pm_random_below(random, 1 + length / 25); harms > 0; harms--) {
        char *byte = &text.data[pm_random_below(random, length)];
        switch (pm_random_below(random, 4)) {
        case 0:
            *byte = (char)pm_random_below(random, 256);
            break;
        case 1:
            *byte = (char)(*byte ^ ('a' ^ 'A'));
            break;
        case 2:
            *byte = text.data[pm_random_below(random, length)];
            break;
        default:
            *byte = (char)PICK(random, few_characters);
        }
    }
    return text;
}
