#include "harness/session/language.h"

#include "grammar/modes.h"
#include "harness/session/antlr_files.h"
#include "harness/session/host_scanner.h"
#include "harness/session/lexer_file.h"
#include "harness/session/lexer_headers.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "read/read.h"
#include "support/limits.h"

static const pm_file *built_in_grammar(pm_pool *pool, const char *name) {
    return pm_embedded_find(&language_files, pm_format(pool, "%s/%s.atg", name, name));
}

bool is_built_in_language(pm_pool *pool, const char *name) {
    return built_in_grammar(pool, name) != NULL;
}

pm_string_list built_in_languages(pm_pool *pool) {
    pm_string_list names = {0};
    for (uint32_t i = 0; i < language_files.count; i++) {
        const char *name = path_folder(pool, language_files.items[i].path);
        if (built_in_grammar(pool, name) == &language_files.items[i]) {
            PM_PUSH(pool, &names, name);
        }
    }
    return names;
}

static const pm_source *read_grammar_file(pm_pool *pool, const char *path, const char *encoding) {
    pm_file file;
    if (!file_read(pool, path, PM_MAX_GRAMMAR_BYTES, &file)) {
        return NULL;
    }
    pm_source *source = PM_NEW(pool, pm_source);
    const char *problem =
        pm_source_decode(pool, path, file.data, file.size, (pm_decoding){0}, source);
    /* --encoding is about the source files first, so a grammar that is plain UTF-8 stays so. */
    if (problem == NULL && source->guess != NULL && encoding != NULL) {
        problem = pm_source_decode(pool, path, file.data, file.size, (pm_decoding){encoding, false},
                                   source);
    }
    if (problem != NULL) {
        say_error("cannot read %s: %s", path, problem);
        return NULL;
    }
    if (source->guess != NULL) {
        say_note("%s: %s", path, source->guess);
    }
    return source;
}

static void explain_unknown(pm_pool *pool, const char *argument) {
    const pm_string_list names = built_in_languages(pool);
    pm_text list = pm_text_new(pool);
    for (uint32_t i = 0; i < names.count; i++) {
        pm_text_format(&list, "%s%s", i > 0 ? ", " : "", names.items[i]);
    }
    say_error("\"%s\" is neither a built-in language (%s) nor a grammar file (.atg, .y, .g4)",
              argument, list.data);
}

static bool find_sources(pm_pool *pool, language *self, const pm_source **grammar,
                         const pm_source **lexer) {
    const pm_file *built_in = built_in_grammar(pool, self->argument);
    if (built_in != NULL) {
        const pm_source source =
            pm_source_of(path_name(built_in->path), built_in->data, built_in->size);
        *grammar = pm_pool_copy(pool, &source, 1, sizeof source);
        self->is_built_in = true;
    } else if (path_is_folder(self->argument) ||
               (!path_exists(self->argument) && strpbrk(self->argument, "./") == NULL &&
                strcmp(self->argument, "-") != 0)) {
        explain_unknown(pool, self->argument);
    } else {
        *grammar = read_grammar_file(pool, self->argument, self->decoding.encoding);
    }
    if (*grammar == NULL) {
        return false;
    }
    const char *lexer_path = self->settings.lexer;
    if (lexer_path != NULL && strcmp(lexer_path, "none") == 0) {
        lexer_path = NULL;
    } else if (lexer_path == NULL && pm_notation_of(*grammar) == PM_NOTATION_YACC) {
        lexer_path = lexer_beside(pool, self->argument);
    } else if (lexer_path == NULL && pm_notation_of(*grammar) == PM_NOTATION_ANTLR) {
        lexer_path = antlr_parser_beside(pool, *grammar);
    }
    *lexer =
        lexer_path != NULL ? read_grammar_file(pool, lexer_path, self->decoding.encoding) : NULL;
    if (*lexer != NULL && pm_notation_of(*grammar) == PM_NOTATION_YACC) {
        *lexer = lexer_with_headers(pool, *lexer, self->settings.cflags);
    }
    return lexer_path == NULL || *lexer != NULL;
}

language *language_sources(pm_pool *pool, const run_settings *settings, const char *argument,
                           const pm_source **grammar, const pm_source **lexer) {
    language *self = PM_NEW(pool, language);
    self->name = settings->name != NULL ? settings->name : path_stem(pool, argument);
    self->argument = argument;
    self->settings = *settings;
    self->diagnostics.pool = pool;
    self->decoding.encoding = settings->encoding;
    pm_source probe;
    const char *problem = pm_source_decode(pool, "", "", 0, self->decoding, &probe);
    if (problem != NULL) {
        say_error("%s", problem);
        return NULL;
    }
    return find_sources(pool, self, grammar, lexer) ? self : NULL;
}

static const pm_source *find_antlr_file(void *context, const pm_source *user, const char *name) {
    const language *self = context;
    pm_pool *pool = self->diagnostics.pool;
    const char *path = antlr_file_for(pool, user->path, name);
    return path != NULL ? read_grammar_file(pool, path, self->decoding.encoding) : NULL;
}

/* Characters that a scanner's file spells out were decoded with it, so its sources must be too. */
static bool spells_beyond_ascii(const pm_source *lexer) {
    for (uint32_t i = 0; lexer != NULL && i < lexer->length; i++) {
        if ((unsigned char)lexer->text[i] > INT8_MAX) {
            return true;
        }
    }
    return false;
}

language *language_read(pm_pool *pool, const run_settings *settings, const char *argument) {
    const pm_source *source = NULL;
    const pm_source *lexer = NULL;
    language *self = language_sources(pool, settings, argument, &source, &lexer);
    if (self == NULL || !host_settings_fit(self, source, lexer)) {
        return NULL;
    }
    pm_read_options reading = {lexer, settings->start, .find = find_antlr_file, .context = self};
    if (pm_notation_of(source) == PM_NOTATION_ANTLR) {
        reading.entry_points = antlr_entry_points(pool, source->path);
    }
    if (settings_want_host(settings)) {
        host_read_grammar(pool, self, source, reading);
    } else {
        self->grammar = pm_grammar_read_with(pool, source, &reading, &self->diagnostics);
    }
    if (self->grammar == NULL) {
        return self;
    }
    if (settings->lexer != NULL && self->host == NULL &&
        self->grammar->notation != PM_NOTATION_YACC &&
        (self->grammar->notation == PM_NOTATION_COCO || lexer == NULL)) {
        say_error("--lexer%s goes with a Yacc grammar; %s defines its own tokens",
                  lexer == NULL ? " none" : "", argument);
        return NULL;
    }
    self->decoding.keep_line_ends =
        pm_lexicon_needs_carriage_returns(pool, &self->grammar->lexicon);
    if (self->decoding.encoding == NULL && !spells_beyond_ascii(lexer) &&
        pm_lexicon_reads_encoding(pool, &self->grammar->lexicon)) {
        self->decoding.encoding = "UTF-8"; /* which leaves every byte as it is */
    }
    const pm_generator_options options = {settings->actions, settings->trace};
    pm_generator *generator = pm_generator_new(pool, self->grammar, options);
    if (self->host != NULL) {
        host_prepare_generated(generator);
    }
    if (pm_generator_prepare(generator, &self->diagnostics)) {
        self->generator = generator;
    }
    return self;
}

language *language_open(pm_pool *pool, const run_settings *settings, const char *argument) {
    language *self = language_read(pool, settings, argument);
    if (self == NULL) {
        return NULL;
    }
    print_diagnostics(stderr, &self->diagnostics);
    if (self->generator == NULL) {
        say_error("the grammar %s cannot be used", argument);
        return NULL;
    }
    return self;
}
