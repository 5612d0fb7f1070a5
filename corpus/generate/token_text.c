#include "corpus/generate/token_text.h"

enum {
    SAMPLE_DRAWS = 200,
    LONGEST_DRAW = 4096, /* steps; shared sub-patterns can make even a shortest match enormous */
    REPEATING_UNTIL = 24 /* bytes */
};

struct speller {
    pm_pool *pool;
    const pm_grammar *grammar;
    const pm_scanner *scanner;
    pm_scan scan;
    pm_text trial;
    bool needs_margin; /* a blank in front keeps a text from being read as a file's first line */
    pm_text with_margin;
    pm_string_list separators; /* the plainest first */
    const char **samples;      /* per kind, once found */
};

static void release_scan(void *scan) {
    pm_scan_release(scan);
}

/* The number of tokens before end of file. */
static uint32_t scan(speller *self, const char *text, size_t length) {
    const uint32_t margin = self->needs_margin ? 1 : 0;
    if (margin > 0) {
        pm_text_truncate(&self->with_margin, 0);
        pm_text_add_char(&self->with_margin, ' ');
        pm_text_add_bytes(&self->with_margin, text, length);
        text = self->with_margin.data;
    }
    if (!self->scanner->scan(text, (uint32_t)length + margin, &self->scan)) {
        pm_pool_exhausted(self->pool);
    }
    for (pm_token_index token = 0; token < self->scan.tokens.count; token++) {
        self->scan.tokens.offsets[token] -= margin;
    }
    return self->scan.tokens.count - 1;
}

pm_token_kind speller_kind_of(speller *self, const char *text) {
    const size_t length = strlen(text);
    const bool is_one_token = scan(self, text, length) == 1 && self->scan.errors.count == 0 &&
                              self->scan.tokens.lengths[0] == length;
    return is_one_token ? self->scan.tokens.kinds[0] : PM_TERMINAL_NONE;
}

static size_t first_length(const speller *self) {
    const pm_errors *errors = &self->scan.errors;
    const bool is_malformed = errors->count > 0 && errors->items[0].token == 0;
    return is_malformed || self->scan.tokens.offsets[0] != 0 ? 0 : self->scan.tokens.lengths[0];
}

size_t speller_first_length(speller *self, const char *text) {
    scan(self, text, strlen(text));
    return first_length(self);
}

bool speller_skips(speller *self, const char *text) {
    return scan(self, text, strlen(text)) == 0 && self->scan.errors.count == 0;
}

/* ---- Drawing from patterns ---- */

static uint32_t draw_character(pm_char_set set, pm_random *random) {
    static const char prose[] = "eeettaaooiinnsshhrrdlcumwfgypbvk    0123456789ETAOINS";
    for (uint32_t attempt = 0; attempt < 40; attempt++) {
        const uint32_t character = attempt < 8
                                       ? (uint32_t)prose[pm_random_below(random, sizeof prose - 1)]
                                       : ' ' + pm_random_below(random, '~' - ' ' + 1);
        if (pm_char_set_has(set, character)) {
            return character;
        }
    }
    /* Sources reach the scanner with LF alone. */
    if (pm_char_set_has(set, '\n')) {
        return '\n';
    }
    const pm_char_range range = set.ranges[pm_random_below(random, set.count)];
    return range.first + pm_random_below(random, PM_MIN(range.last - range.first + 1, 64));
}

typedef struct drawing {
    pm_random *random;
    pm_text *out;
    uint32_t steps;
} drawing;

static bool draw_pattern(drawing *self, const pm_pattern *pattern) {
    if (++self->steps > LONGEST_DRAW) {
        return false;
    }
    const pm_pattern *const *children = pattern->children.items;
    bool drawn = true;
    switch (pattern->kind) {
    case PM_PATTERN_SET: {
        const uint32_t character =
            pattern->set.count == 0 ? 0 : draw_character(pattern->set, self->random);
        pm_text_add_code_point(self->out, character);
        return character != 0;
    }
    case PM_PATTERN_SEQUENCE:
        for (uint32_t i = 0; drawn && i < pattern->children.count; i++) {
            drawn = draw_pattern(self, children[i]);
        }
        break;
    case PM_PATTERN_CHOICE: {
        /* Patterns name the usual case first, and escapes after it. */
        const uint32_t count = pm_random_percent(self->random, 60) ? 1 : pattern->children.count;
        return pattern->children.count > 0 &&
               draw_pattern(self, children[pm_random_below(self->random, count)]);
    }
    case PM_PATTERN_OPTION:
        return !pm_random_percent(self->random, 35) || draw_pattern(self, children[0]);
    case PM_PATTERN_END:
    case PM_PATTERN_ITERATION:
        while (drawn && self->out->length < REPEATING_UNTIL &&
               pm_random_percent(self->random, 70)) {
            drawn = draw_pattern(self, children[0]);
        }
        break;
    }
    return drawn;
}

void add_delimited(pm_text *out, const pm_delimiters *delimiters, uint32_t fills,
                   const char *body) {
    pm_text_add(out, delimiters->open);
    if (delimiters->fill != '\0') {
        pm_text_add_repeated(out, delimiters->fill, fills);
        pm_text_add(out, delimiters->open_end);
    }
    pm_text_add(out, body);
    pm_text_add(out, strcmp(delimiters->close, "\n") == 0 ? "" : delimiters->close);
    if (delimiters->fill != '\0') {
        pm_text_add_repeated(out, delimiters->fill, fills);
        pm_text_add(out, delimiters->close_end);
    }
}

static const pm_lexical_rule *draw_rule(const speller *self, pm_token_kind kind,
                                        pm_random *random) {
    const pm_lexical_rule *drawn = NULL;
    uint32_t seen = 0;
    for (uint32_t i = 0; i < self->grammar->lexicon.rules.count; i++) {
        const pm_lexical_rule *rule = &self->grammar->lexicon.rules.items[i];
        if (rule->terminal == kind && rule->error == NULL && pm_random_below(random, ++seen) == 0) {
            drawn = rule;
        }
    }
    return drawn;
}

bool speller_draw(speller *self, pm_token_kind kind, pm_random *random, pm_text *out) {
    static const char *const bodies[] = {"text", "one more line", "a, b and c", "42"};
    const pm_lexical_rule *rule = draw_rule(self, kind, random);
    if (rule == NULL) {
        return false;
    }
    pm_text_truncate(&self->trial, 0);
    drawing pen = {random, &self->trial, 0};
    if (rule->delimiters != NULL) {
        const uint32_t fills = pm_random_below(random, 3);
        add_delimited(&self->trial, rule->delimiters, fills,
                      bodies[pm_random_below(random, PM_COUNT_OF(bodies))]);
    } else if (!draw_pattern(&pen, rule->pattern)) {
        return false;
    }
    const size_t length = self->trial.length;
    if (length == 0 || (rule->context != NULL && !draw_pattern(&pen, rule->context))) {
        return false;
    }
    scan(self, self->trial.data, self->trial.length);
    if (first_length(self) != length || self->scan.tokens.kinds[0] != kind) {
        return false;
    }
    pm_text_add_bytes(out, self->trial.data, length);
    return true;
}

/* ---- Samples ---- */

static const char *shortest_draw(speller *self, pm_token_kind kind) {
    pm_random random = pm_random_new(0, kind);
    pm_text drawn = pm_text_new(self->pool);
    const char *shortest = NULL;
    for (uint32_t i = 0; i < SAMPLE_DRAWS; i++) {
        pm_text_truncate(&drawn, 0);
        if (speller_draw(self, kind, &random, &drawn) &&
            (shortest == NULL || drawn.length < strlen(shortest))) {
            shortest = pm_copy_string(self->pool, drawn.data, drawn.length);
        }
    }
    return shortest;
}

static const char *find_sample(speller *self, pm_token_kind kind) {
    static const char *const plain[] = {"x", "0", "1", "0.0", "\"\"", "'x'", "X", "\n"};
    const pm_symbol *symbol = &self->grammar->symbols.items[kind];
    if (symbol->spelling != NULL && speller_kind_of(self, symbol->spelling) == kind) {
        return symbol->spelling;
    }
    for (uint32_t i = 0; i < symbol->samples.count; i++) {
        if (speller_kind_of(self, symbol->samples.items[i]) == kind) {
            return symbol->samples.items[i];
        }
    }
    for (size_t i = 0; i < PM_COUNT_OF(plain); i++) {
        if (speller_kind_of(self, plain[i]) == kind) {
            return plain[i];
        }
    }
    return shortest_draw(self, kind);
}

const char *speller_sample(speller *self, pm_token_kind kind) {
    if (kind == PM_TERMINAL_NONE || kind >= pm_grammar_eof(self->grammar)) {
        return NULL;
    }
    if (self->samples[kind] == NULL) {
        self->samples[kind] = find_sample(self, kind);
    }
    return self->samples[kind];
}

/* ---- Separators ---- */

const char *speller_separator(speller *self, const char *left, size_t left_length,
                              const char *right, size_t right_length) {
    for (uint32_t i = 0; i < self->separators.count; i++) {
        pm_text_truncate(&self->trial, 0);
        pm_text_add_bytes(&self->trial, left, left_length);
        pm_text_add(&self->trial, self->separators.items[i]);
        pm_text_add_bytes(&self->trial, right, right_length);
        const pm_tokens *tokens = &self->scan.tokens;
        if (scan(self, self->trial.data, self->trial.length) == 2 &&
            tokens->lengths[0] == left_length && tokens->lengths[1] == right_length &&
            tokens->offsets[1] == self->trial.length - right_length) {
            return self->separators.items[i];
        }
    }
    return NULL;
}

static void offer_separator(speller *self, const char *text) {
    if (speller_skips(self, text)) {
        PM_PUSH(self->pool, &self->separators, text);
    }
}

static void find_separators(speller *self) {
    static const char *const usual[] = {"", " ", "\n", "\t"};
    for (size_t i = 0; i < PM_COUNT_OF(usual); i++) {
        offer_separator(self, usual[i]);
    }
    const pm_lexicon *lexicon = &self->grammar->lexicon;
    pm_random random = pm_random_new(0, 0);
    if (lexicon->ignored.count > 0) {
        pm_text text = pm_text_new(self->pool);
        pm_text_add_code_point(&text, draw_character(lexicon->ignored, &random));
        offer_separator(self, text.data);
    }
    for (uint32_t i = 0; i < lexicon->rules.count; i++) {
        const pm_lexical_rule *rule = &lexicon->rules.items[i];
        if (rule->terminal != PM_NO_SYMBOL || rule->error != NULL || rule->at_text_start) {
            continue;
        }
        pm_text text = pm_text_new(self->pool);
        drawing pen = {&random, &text, 0};
        if (rule->delimiters != NULL) {
            add_delimited(&text, rule->delimiters, 0, "");
        }
        if (rule->delimiters != NULL || draw_pattern(&pen, rule->pattern)) {
            offer_separator(self, text.data);
        }
    }
}

speller *speller_new(pm_pool *pool, const pm_grammar *grammar, const pm_scanner *scanner) {
    speller *self = PM_NEW(pool, speller);
    *self = (speller){.pool = pool,
                      .grammar = grammar,
                      .scanner = scanner,
                      .trial = pm_text_new(pool),
                      .with_margin = pm_text_new(pool),
                      .samples = PM_NEW_ARRAY(pool, const char *, grammar->terminal_count)};
    pm_pool_on_delete(pool, release_scan, &self->scan);
    for (uint32_t i = 0; i < grammar->lexicon.rules.count && !self->needs_margin; i++) {
        self->needs_margin =
            grammar->lexicon.rules.items[i].at_text_start && speller_skips(self, " ");
    }
    find_separators(self);
    return self;
}
