/* Candidates come from the grammar's samples, made-up names and literals, the examples and the
 * tokens' patterns. Each is scanned, and filed under the kind that the scanner gives it. */
#include "corpus/generate/lexeme_table.h"

#include "corpus/generate/pattern_text.h"
#include "corpus/generate/phrases.h"
#include "support/interner.h"

enum {
    NAMES_TRIED = 4000,
    LITERALS_TRIED = 1500,
    COMMENTS_TRIED = 300,
    DRAWS_IN_ALL = 2000, /* shared among the token classes */
    HOST_DIVISOR = 16,   /* of those four, since each trial by a host scanner may cost a process */
    ENOUGH_WORDS = 8     /* a class with so many needs nothing drawn from its pattern */
};

typedef struct collector {
    pm_pool *pool;
    const pm_grammar *grammar;
    speller *spelling;
    const pm_string_list *examples;
    size_t *longest; /* per kind, of its examples */
    lexeme_table *lexemes;
    pm_interner seen;
    pm_random random;
    pm_text text;
    pm_text key;
} collector;

static uint32_t trials(const collector *self, uint32_t count) {
    return speller_trusts_samples(self->spelling) ? count / HOST_DIVISOR : count;
}

static void add_word(collector *self, pm_token_kind kind, const char *text) {
    const size_t length = strlen(text);
    /* In different modes one text may be of different kinds. */
    pm_text_truncate(&self->key, 0);
    pm_text_add_bytes(&self->key, (const char *)&kind, sizeof kind);
    pm_text_add_bytes(&self->key, text, length);
    const word_id id = pm_interner_add(&self->seen, self->key.data, self->key.length);
    if (id == self->lexemes->words.count) {
        const char *kept = (const char *)self->seen.keys.items[id].bytes + sizeof kind;
        word added = {.text = kept, .length = (uint32_t)length};
        if (speller_modes(self->spelling) == NULL) {
            pm_text_truncate(&self->text, 0);
            pm_text_format(&self->text, "%s x", kept);
            added.takes_blanks = speller_first_length(self->spelling, self->text.data) != length;
            added.needs_context = speller_kind_of(self->spelling, kept) != kind;
        }
        PM_PUSH(self->pool, &self->lexemes->words, added);
        PM_PUSH(self->pool, &self->lexemes->of_kind[kind].words, id);
    }
}

/* One that is this token only in its context is taken on trust, since every program is checked. */
static void add_learned(collector *self, pm_token_kind kind) {
    const pm_string_list texts = self->grammar->symbols.items[kind].samples;
    for (uint32_t i = 0; i < texts.count; i++) {
        const char *text = texts.items[i];
        const word_id id = self->lexemes->words.count;
        if (*text != '\0' || texts.count == 1) {
            add_word(self, kind, text);
        }
        if (id < self->lexemes->words.count && self->lexemes->words.items[id].needs_context) {
            self->lexemes->words.items[id].needs_context = false;
            self->lexemes->words.items[id].takes_blanks = false;
        }
    }
}

/* A host scanner may drop a line end that stands alone, and yet return others. */
static bool has_learned_line_end(const pm_grammar *grammar) {
    for (pm_symbol_id kind = 0; kind < grammar->terminal_count; kind++) {
        const pm_string_list texts = grammar->symbols.items[kind].samples;
        for (uint32_t i = 0; i < texts.count; i++) {
            if (strcmp(texts.items[i], "\n") == 0) {
                return true;
            }
        }
    }
    return false;
}

static bool is_class(const collector *self, pm_token_kind kind) {
    return kind != PM_TERMINAL_NONE && !self->grammar->lexicon.scans_token_names &&
           self->grammar->symbols.items[kind].spelling == NULL;
}

static void add_samples(collector *self, pm_token_kind kind) {
    const pm_string_list samples = self->grammar->symbols.items[kind].samples;
    for (uint32_t i = 0; i < samples.count; i++) {
        if (speller_reads_as(self->spelling, samples.items[i], kind)) {
            add_word(self, kind, samples.items[i]);
        }
    }
}

/* Each phrase goes to whichever token class the scanner takes it for. */
static void add_phrases(collector *self, void (*add_phrase)(pm_text *, pm_random *, uint32_t),
                        uint32_t count) {
    for (uint32_t rank = 0; rank < trials(self, count); rank++) {
        pm_text_truncate(&self->text, 0);
        add_phrase(&self->text, &self->random, rank);
        const pm_token_kind kind = speller_kind_of(self->spelling, self->text.data);
        const bool is_too_long = add_phrase == add_quotation && self->longest[kind] > 0 &&
                                 self->text.length > self->longest[kind];
        if (is_class(self, kind) && !is_too_long) {
            add_word(self, kind, self->text.data);
        }
    }
}

/* These reach the forms that no phrase has. Coming last, they are the rarest words of their kind.
 */
static void add_rare_forms(collector *self, pm_token_kind kind, uint32_t most) {
    const pm_string_list examples = self->examples[kind];
    for (uint32_t i = 0; i < examples.count; i++) {
        if (speller_reads_as(self->spelling, examples.items[i], kind)) {
            add_word(self, kind, examples.items[i]);
        }
    }
    const uint32_t known = self->lexemes->of_kind[kind].words.count;
    const uint32_t count = known < ENOUGH_WORDS ? most
                           : examples.count > 0 ? 0
                                                : PM_MIN(known / 8, most);
    for (uint32_t i = 0; i < count; i++) {
        pm_text_truncate(&self->text, 0);
        if (speller_draw(self->spelling, kind, &self->random, &self->text)) {
            add_word(self, kind, self->text.data);
        }
    }
}

static bool is_among(const char *text, const char *const *texts) {
    while (*texts != NULL && strcmp(*texts, text) != 0) {
        texts++;
    }
    return *texts != NULL;
}

static bool starts_like_a_word(const char *text) {
    const int lower = text[0] | ('a' - 'A');
    return (lower >= 'a' && lower <= 'z') || text[0] == '_' || (unsigned char)text[0] >= 0x80;
}

static token_look look_of_spelling(const char *text) {
    static const struct {
        token_look look;
        const char *texts[8];
    } spellings[] = {{LOOK_SIGN, {"-", "+", "!", "~", "*", "&", "#"}},
                     {LOOK_STEP, {"++", "--"}},
                     {LOOK_SELECTOR, {".", "->", "::"}},
                     {LOOK_ASSIGNMENT, {"=", ":="}},
                     {LOOK_COMMA, {","}},
                     {LOOK_COLON, {":"}},
                     {LOOK_SEMICOLON, {";"}},
                     {LOOK_OPENER, {"(", "["}},
                     {LOOK_CLOSER, {")", "]"}},
                     {LOOK_OPEN_BRACE, {"{"}},
                     {LOOK_CLOSE_BRACE, {"}"}}};
    for (size_t i = 0; i < PM_COUNT_OF(spellings); i++) {
        if (is_among(text, spellings[i].texts)) {
            return spellings[i].look;
        }
    }
    return starts_like_a_word(text) ? LOOK_KEYWORD : LOOK_OPERATOR;
}

static void classify(const lexeme_table *lexemes, token_words *token) {
    static const char *const everyday[] = {
        "=", ":=", "+", "-", "*", "==", "<", ".", "(", "[", NULL};
    if (token->words.count == 0) {
        return;
    }
    const char *text = lexemes->words.items[token->words.items[0]].text;
    if (text[0] != '\0' && text[strspn(text, "\r\n")] == '\0') {
        token->look = LOOK_LINE_END;
        token->words.count = 1;
    } else if (token->words.count > 1) {
        token->look = starts_like_a_word(text) ? LOOK_NAME : LOOK_LITERAL;
    } else {
        token->look = look_of_spelling(text);
        token->is_everyday = is_among(text, everyday);
    }
}

static void add_tokens(collector *self) {
    const pm_token_kind eof = (pm_token_kind)pm_grammar_eof(self->grammar);
    uint32_t class_count = 1;
    for (pm_token_kind kind = 1; kind < eof; kind++) {
        if (speller_trusts_samples(self->spelling)) {
            add_learned(self, kind);
        } else {
            add_samples(self, kind);
        }
        for (uint32_t i = 0; i < self->examples[kind].count; i++) {
            self->longest[kind] =
                PM_MAX(self->longest[kind], strlen(self->examples[kind].items[i]));
        }
        class_count += is_class(self, kind);
    }
    const pm_token_kind line_end = speller_kind_of(self->spelling, "\n");
    if (line_end != PM_TERMINAL_NONE) {
        add_word(self, line_end, "\n");
    }
    add_phrases(self, add_name, NAMES_TRIED);
    add_phrases(self, add_number, LITERALS_TRIED);
    add_phrases(self, add_quotation, LITERALS_TRIED);
    for (pm_token_kind kind = 1; kind < eof; kind++) {
        token_words *token = &self->lexemes->of_kind[kind];
        classify(self->lexemes, token);
        if (is_class(self, kind) && (token->look != LOOK_NAME || token->words.count < 100)) {
            add_rare_forms(self, kind,
                           PM_MAX(trials(self, DRAWS_IN_ALL) / class_count, ENOUGH_WORDS));
        }
        if (token->words.count == 0 && speller_sample(self->spelling, kind) != NULL) {
            add_word(self, kind, speller_sample(self->spelling, kind));
        }
        classify(self->lexemes, token);
    }
}

typedef PM_VECTOR(const pm_delimiters *) comment_forms;

static comment_forms find_comment_forms(const collector *self) {
    /* A lexer file gives its comments as patterns, so the well-known forms are tried on it. */
    static const pm_delimiters usual[] = {{.open = "//", .close = "\n"},
                                          {.open = "/*", .close = "*/"},
                                          {.open = "#", .close = "\n"},
                                          {.open = "--", .close = "\n"},
                                          {.open = "(*", .close = "*)"}};
    comment_forms forms = {0};
    for (uint32_t i = 0; i < self->grammar->lexicon.rules.count; i++) {
        const pm_lexical_rule *rule = &self->grammar->lexicon.rules.items[i];
        if (rule->terminal == PM_NO_SYMBOL && rule->delimiters != NULL && !rule->at_text_start) {
            PM_PUSH(self->pool, &forms, rule->delimiters);
        }
    }
    const bool declares_none = forms.count == 0;
    for (size_t i = 0; declares_none && i < PM_COUNT_OF(usual); i++) {
        PM_PUSH(self->pool, &forms, &usual[i]);
    }
    return forms;
}

static void add_comments(collector *self) {
    const comment_forms forms = find_comment_forms(self);
    for (uint32_t i = 0; i < trials(self, COMMENTS_TRIED) && forms.count > 0; i++) {
        const pm_delimiters *form = forms.items[i % forms.count];
        const bool ends_line = strcmp(form->close, "\n") == 0;
        pm_text_truncate(&self->text, 0);
        pm_text_add_char(&self->text, ' ');
        add_sentence(&self->text, &self->random, 2 + pm_random_below(&self->random, 7));
        pm_text_add(&self->text, ends_line ? "" : " ");
        pm_text text = pm_text_new(self->pool);
        add_delimited(&text, form, pm_random_below(&self->random, 2), self->text.data);
        if (speller_skips(self->spelling, text.data)) {
            PM_PUSH(self->pool, &self->lexemes->comments, text.data);
        }
    }
}

const lexeme_table *lexeme_table_new(pm_pool *pool, const pm_grammar *grammar, speller *spelling,
                                     const pm_string_list *examples, uint64_t seed) {
    lexeme_table *lexemes = PM_NEW(pool, lexeme_table);
    lexemes->of_kind = PM_NEW_ARRAY(pool, token_words, grammar->terminal_count);
    lexemes->skips_blanks = speller_skips(spelling, " ");
    lexemes->skips_tabs = speller_skips(spelling, "\t");
    lexemes->skips_line_ends = speller_skips(spelling, "\n") &&
                               !(speller_trusts_samples(spelling) && has_learned_line_end(grammar));
    collector self = {.pool = pool,
                      .grammar = grammar,
                      .spelling = spelling,
                      .examples = examples,
                      .longest = PM_NEW_ARRAY(pool, size_t, grammar->terminal_count),
                      .lexemes = lexemes,
                      .seen = {.pool = pool},
                      .random = pm_random_new(seed, UINT64_MAX),
                      .text = pm_text_new(pool),
                      .key = pm_text_new(pool)};
    add_tokens(&self);
    add_comments(&self);
    return lexemes;
}
