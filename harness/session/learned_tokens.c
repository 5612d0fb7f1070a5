#include "harness/session/learned_tokens.h"

#include "harness/session/host_scanner.h"
#include "harness/session/inputs.h"
#include "harness/session/parsing.h"
#include "support/interner.h"
#include "text/host_lexer.h"

#include <ctype.h>
#include <sys/stat.h>

enum {
    MOST_FILES = 200,
    MOST_BYTES = 4 << 20,
    MOST_TEXTS = 50, /* for each token */
    LONGEST_TEXT = 400,
    MOST_GUESSES = 3000,
    LONGEST_GUESS = 32
};

typedef struct learner {
    pm_pool *pool;
    pm_pool *scratch;
    const host_scanner *host;
    pm_scan *scan;
    pm_interner seen;
} learner;

static bool is_new(learner *self, uint32_t kind, const char *text, size_t length) {
    const char *key = pm_format(self->scratch, "%u %.*s", kind, (int)length, text);
    const uint32_t known = self->seen.keys.count;
    return pm_interner_add(&self->seen, key, strlen(key)) == known;
}

static void learn(learner *self, pm_token_kind kind, const char *text, size_t length) {
    pm_string_list *texts = &self->host->grammar->symbols.items[kind].samples;
    if (kind != PM_TERMINAL_NONE && texts->count < MOST_TEXTS && length <= LONGEST_TEXT &&
        memchr(text, '\0', length) == NULL && is_new(self, kind, text, length)) {
        PM_PUSH(self->pool, texts, pm_copy_string(self->pool, text, length));
    }
}

/* An empty token in the middle of a file is made by what stands around it, or is an included
 * file's. At either end, it may be one that every text has. */
static void learn_from(learner *self, const pm_source *source) {
    scan_source(self->scratch, self->host->scanner, source, self->scan);
    const pm_tokens *tokens = &self->scan->tokens;
    for (pm_token_index i = 0; self->scan->errors.count == 0 && i + 1 < tokens->count; i++) {
        const bool opens = i == 0 && tokens->offsets[i] == 0 && tokens->lengths[1] > 0;
        if (tokens->lengths[i] > 0 || opens || tokens->offsets[i] == source->length) {
            learn(self, tokens->kinds[i], source->text + tokens->offsets[i], tokens->lengths[i]);
        }
    }
}

/* A pipe can be read once, and that is the command's. */
static bool is_regular(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static bool learn_from_files(learner *self, const language *lang) {
    pm_string_list files = {0};
    source_list sources = {0};
    if (!inputs_find(self->scratch, lang, lang->settings.examples, &files) ||
        !inputs_of_corpus(self->scratch, lang, "valid", &sources)) {
        return false;
    }
    size_t bytes = 0;
    const uint32_t stride = files.count / MOST_FILES + 1;
    for (uint32_t i = 0; i < files.count && bytes < MOST_BYTES; i += stride) {
        pm_source source;
        if (is_regular(files.items[i]) &&
            input_try_read(self->scratch, lang, files.items[i], &source) == NULL) {
            bytes += source.length;
            learn_from(self, &source);
        }
    }
    for (uint32_t i = 0; i < sources.count && bytes < MOST_BYTES; i++) {
        bytes += sources.items[i].length;
        learn_from(self, &sources.items[i]);
    }
    return true;
}

static void try_guess(learner *self, const char *text) {
    const size_t length = strlen(text);
    if (length == 0 || length > LONGEST_GUESS || !is_new(self, UINT32_MAX, text, length)) {
        return;
    }
    const pm_source source = pm_source_of("", text, length);
    scan_source(self->scratch, self->host->scanner, &source, self->scan);
    const pm_tokens *tokens = &self->scan->tokens;
    if (self->scan->errors.count == 0 && tokens->lengths[0] == length &&
        self->host->grammar->symbols.items[tokens->kinds[0]].samples.count == 0) {
        learn(self, tokens->kinds[0], text, length);
    }
}

/* A keyword that the files lack is often its token's name, or stands in the scanner's source. */
static void try_guesses(learner *self) {
    const pm_grammar *grammar = self->host->grammar;
    for (pm_symbol_id kind = 1; kind < pm_grammar_eof(grammar); kind++) {
        char *name = pm_format(self->scratch, "%s", grammar->symbols.items[kind].name);
        for (char *at = name; *at != '\0'; at++) {
            *at = (char)tolower((unsigned char)*at);
        }
        try_guess(self, strchr(name, '_') != NULL ? strchr(name, '_') + 1 : "");
        try_guess(self, name);
    }
    const pm_host_token_list words = pm_host_tokens_of(self->scratch, self->host->lexer->text);
    for (uint32_t i = 0, tried = 0; i < words.count && tried < MOST_GUESSES; i++) {
        const pm_host_token *word = &words.items[i];
        pm_text text = pm_text_new(self->scratch);
        if (word->kind == PM_HOST_STRING) {
            pm_host_read_literal(word->start, &text);
        } else if (word->kind == PM_HOST_NAME && i > 0 && word->start[-1] == '\n') {
            pm_text_add_bytes(&text, word->start, word->length);
        }
        tried += text.length > 0;
        try_guess(self, text.data);
    }
}

bool tokens_learn(pm_pool *pool, const language *lang) {
    if (!lang->settings.spells_tokens) {
        return true;
    }
    pm_pool *scratch = pm_pool_child(pool);
    learner self = {pool, scratch, lang->host, scan_new(scratch), {.pool = scratch}};
    const bool is_read = learn_from_files(&self, lang);
    if (is_read) {
        try_guesses(&self);
    }
    pm_pool_delete(scratch);
    return is_read;
}
