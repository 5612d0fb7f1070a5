#include "corpus/generate/token_text.h"

#include "corpus/generate/mode_writer.h"
#include "corpus/generate/pattern_text.h"
#include "grammar/modes.h"

enum {
    SAMPLE_DRAWS = 200
};

struct speller {
    pm_pool *pool;
    const pm_grammar *grammar;
    const pm_scanner *scanner;
    mode_writer *modes; /* or NULL */
    pm_scan scan;
    pm_text trial;
    bool needs_margin; /* a blank in front keeps a text from being read as a file's first line */
    pm_text with_margin;
    pm_string_list separators; /* the plainest first */
    const char **samples;      /* per kind, once found */
};

bool speller_trusts_samples(const speller *self) {
    return strcmp(self->scanner->name, "host") == 0;
}

static void release_scan(void *scan) {
    pm_scan_release(scan);
}

/* A host scanner may add tokens that stand for no text, such as a last line's end. */
static void drop_empty_tokens(pm_tokens *tokens) {
    uint32_t kept = 0;
    for (pm_token_index token = 0; token < tokens->count; token++) {
        if (tokens->lengths[token] > 0 || token + 1 == tokens->count) {
            tokens->kinds[kept] = tokens->kinds[token];
            tokens->offsets[kept] = tokens->offsets[token];
            tokens->lengths[kept++] = tokens->lengths[token];
        }
    }
    tokens->count = kept;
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
    if (speller_trusts_samples(self)) {
        drop_empty_tokens(&self->scan.tokens);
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
    const pm_symbol_id in_mode =
        self->modes != NULL ? mode_writer_kind_of(self->modes, text) : PM_TERMINAL_NONE;
    return in_mode == PM_TERMINAL_NONE && is_one_token ? self->scan.tokens.kinds[0]
                                                       : (pm_token_kind)in_mode;
}

bool speller_reads_as(speller *self, const char *text, pm_token_kind kind) {
    return speller_kind_of(self, text) == kind ||
           (self->modes != NULL && mode_writer_read(self->modes, kind, text).is_token);
}

mode_writer *speller_modes(const speller *self) {
    return self->modes;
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
    if (self->modes != NULL) {
        return mode_writer_skips(self->modes, text);
    }
    return scan(self, text, strlen(text)) == 0 && self->scan.errors.count == 0;
}

/* ---- Drawing from patterns ---- */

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
    if (self->modes != NULL) {
        return mode_writer_draw(self->modes, kind, random, out);
    }
    const pm_lexical_rule *rule = draw_rule(self, kind, random);
    if (rule == NULL) {
        return false;
    }
    pm_text_truncate(&self->trial, 0);
    if (!draw_match(rule, random, &self->trial)) {
        return false;
    }
    const size_t length = self->trial.length;
    if (length == 0 || !is_utf8(self->trial.data, length) ||
        !draw_context(rule, random, &self->trial)) {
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

static bool is_yielded_at_end(const pm_lexicon *lexicon, pm_token_kind kind) {
    for (uint32_t i = 0; i < lexicon->rules.count; i++) {
        const pm_lexical_rule *rule = &lexicon->rules.items[i];
        if (pm_rule_is_for_end(rule) && rule->terminal == kind && rule->error == NULL) {
            return true;
        }
    }
    return false;
}

/* Empty only if there is no other. */
static const char *shortest_learned(pm_string_list texts) {
    const char *shortest = texts.items[0];
    for (uint32_t i = 1; i < texts.count; i++) {
        const char *text = texts.items[i];
        if (*shortest == '\0' || (*text != '\0' && strlen(text) < strlen(shortest))) {
            shortest = text;
        }
    }
    return shortest;
}

static const char *find_sample(speller *self, pm_token_kind kind) {
    static const char *const plain[] = {"x", "0", "1", "0.0", "\"\"", "'x'", "X", "\n"};
    const pm_symbol *symbol = &self->grammar->symbols.items[kind];
    if (symbol->spelling != NULL && speller_reads_as(self, symbol->spelling, kind)) {
        return symbol->spelling;
    }
    for (uint32_t i = 0; i < symbol->samples.count; i++) {
        if (speller_reads_as(self, symbol->samples.items[i], kind)) {
            return symbol->samples.items[i];
        }
    }
    for (size_t i = 0; i < PM_COUNT_OF(plain); i++) {
        if (speller_reads_as(self, plain[i], kind)) {
            return plain[i];
        }
    }
    if (speller_trusts_samples(self) && symbol->samples.count > 0) {
        return shortest_learned(symbol->samples);
    }
    const char *drawn = shortest_draw(self, kind);
    return drawn == NULL && is_yielded_at_end(&self->grammar->lexicon, kind) ? "" : drawn;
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
        if (rule->terminal != PM_NO_SYMBOL || rule->error != NULL || rule->at_text_start ||
            pm_rule_has_effects(rule)) {
            continue;
        }
        pm_text text = pm_text_new(self->pool);
        if (rule->delimiters != NULL) {
            add_delimited(&text, rule->delimiters, 0, "");
        }
        if (rule->delimiters != NULL || draw_match(rule, &random, &text)) {
            offer_separator(self, text.data);
        }
    }
}

speller *speller_new(pm_pool *pool, const pm_grammar *grammar, const pm_scanner *scanner) {
    pm_diagnostics given_before = {.pool = pool};
    return speller_with_automaton(pool, grammar, scanner,
                                  pm_lexicon_has_modes(&grammar->lexicon)
                                      ? pm_scanner_work_new(pool, grammar, &given_before)
                                      : NULL);
}

speller *speller_with_automaton(pm_pool *pool, const pm_grammar *grammar, const pm_scanner *scanner,
                                const struct pm_scanner_work *automaton) {
    speller *self = PM_NEW(pool, speller);
    *self = (speller){.pool = pool,
                      .grammar = grammar,
                      .scanner = scanner,
                      .trial = pm_text_new(pool),
                      .with_margin = pm_text_new(pool),
                      .samples = PM_NEW_ARRAY(pool, const char *, grammar->terminal_count)};
    pm_pool_on_delete(pool, release_scan, &self->scan);
    /* Modes that were read in part would contradict the project's own scanner. */
    const bool trusts_modes = !speller_trusts_samples(self) || grammar->approximations.count == 0;
    if (automaton != NULL && trusts_modes && pm_lexicon_has_modes(&grammar->lexicon)) {
        self->modes = mode_writer_new(pool, automaton);
    }
    for (uint32_t i = 0; i < grammar->lexicon.rules.count && !self->needs_margin; i++) {
        self->needs_margin =
            grammar->lexicon.rules.items[i].at_text_start && speller_skips(self, " ");
    }
    find_separators(self);
    return self;
}
