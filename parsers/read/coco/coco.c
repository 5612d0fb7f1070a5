/* The sections of a grammar, and its dialect. */
#include "read/coco/coco.h"

#include "read/coco/reader.h"

/* string {string} "." */
static void read_files(pm_coco_reader *self) {
    do {
        const char *extension = pm_coco_read_spelling(self, "an extension such as \".txt\"");
        PM_PUSH(self->pool, &self->grammar->extensions,
                extension[0] == '.' ? extension : pm_format(self->pool, ".%s", extension));
    } while (self->lexer.current.kind == PM_COCO_STRING);
    pm_coco_expect(&self->lexer, ".");
}

/* {name | string} "." */
static void read_greedy(pm_coco_reader *self) {
    pm_coco_lexer *lexer = &self->lexer;
    while (lexer->current.kind == PM_COCO_NAME || lexer->current.kind == PM_COCO_STRING) {
        PM_PUSH(self->pool, &self->greedy, lexer->current);
        pm_coco_advance(lexer);
    }
    pm_coco_expect(lexer, ".");
}

/* {name "=" (name | string) "."}: the older dialects' names for constants in their output. */
static void skip_names(pm_coco_reader *self) {
    pm_coco_lexer *lexer = &self->lexer;
    while (lexer->current.kind == PM_COCO_NAME) {
        pm_coco_advance(lexer);
        pm_coco_expect(lexer, "=");
        pm_coco_advance(lexer);
        pm_coco_expect(lexer, ".");
    }
}

static void read_ignore_case(pm_coco_reader *self) {
    self->ignores_case = true;
}

/* "CASE" | Set */
static void read_ignore(pm_coco_reader *self) {
    if (pm_coco_take(&self->lexer, "CASE")) {
        self->ignores_case = true;
        return;
    }
    const pm_char_set more = pm_coco_read_set(self);
    self->grammar->lexicon.ignored = pm_coco_unite(self, self->grammar->lexicon.ignored, more);
}

typedef struct section {
    const char *keyword;
    void (*read)(pm_coco_reader *self);
    bool may_stand_among_productions;
} section;

static const section sections[] = {
    {"IGNORECASE", read_ignore_case, false},  {"CHARACTERS", pm_coco_read_characters, false},
    {"TOKENS", pm_coco_read_tokens, false},   {"NAMES", skip_names, false},
    {"PRAGMAS", pm_coco_read_pragmas, false}, {"COMMENTS", pm_coco_read_comment, false},
    {"IGNORE", read_ignore, false},           {"$errors", pm_coco_read_errors, false},
    {"$modes", pm_coco_read_modes, false},    {"$files", read_files, true},
    {"$greedy", read_greedy, true},
};

static bool read_section(pm_coco_reader *self, bool among_productions) {
    for (size_t i = 0; i < PM_COUNT_OF(sections); i++) {
        if ((sections[i].may_stand_among_productions || !among_productions) &&
            pm_coco_take(&self->lexer, sections[i].keyword)) {
            sections[i].read(self);
            return true;
        }
    }
    return false;
}

/* Heading {Section} "PRODUCTIONS" {Production} "END" name "." */
static pm_coco_lexeme read_text(pm_coco_reader *self) {
    pm_coco_lexer *lexer = &self->lexer;
    pm_coco_lexeme name = {.place = {lexer->source, 0}};
    self->grammar->declarations = pm_coco_read_heading(&self->host, &name);
    pm_coco_add_terminal(self, "none", name.place);
    while (read_section(self, false)) {
    }
    self->grammar->productions_offset = lexer->current.place.offset;
    if (!pm_coco_take(lexer, "PRODUCTIONS")) {
        pm_coco_fail_expecting(lexer, "a declaration, a section or \"PRODUCTIONS\"");
    }
    while (!lexer->failed && !pm_coco_take(lexer, "END")) {
        if (!read_section(self, true)) {
            pm_coco_read_production(self);
        }
    }
    pm_coco_expect(lexer, pm_coco_text(lexer, name));
    pm_coco_expect(lexer, ".");
    if (lexer->current.kind != PM_COCO_END) {
        pm_coco_fail_expecting(lexer, "the end of the file");
    }
    pm_coco_add_other_token(self);
    return name;
}

typedef struct dialect {
    bool has_escapes;
    bool ignores_case;
} dialect;

typedef struct reading {
    pm_grammar *grammar; /* or NULL */
    pm_diagnostics diagnostics;
    bool ignores_case;
} reading;

static reading read_in_dialect(pm_pool *pool, const pm_source *source, dialect assumed) {
    reading result = {.diagnostics = {.pool = pool}};
    pm_coco_reader self = {
        .pool = pool,
        .diagnostics = &result.diagnostics,
        .grammar = pm_grammar_new(pool, source, PM_NOTATION_COCO),
        .lexer = {pool, source, &result.diagnostics, .has_escapes = assumed.has_escapes},
        .ignores_case = assumed.ignores_case,
        .set_names = {.keys = {.pool = pool}},
        .names = {.keys = {.pool = pool}},
        .literals = {.keys = {.pool = pool}},
    };
    self.host.lexer = &self.lexer;
    const pm_coco_lexeme name = read_text(&self);
    if (!self.lexer.failed) {
        pm_coco_resolve_symbols(&self, name);
    }
    if (result.diagnostics.error_count == 0) {
        pm_coco_finish_lexicon(&self);
        pm_grammar_number(self.grammar);
        pm_coco_spell_out_wildcards(&self);
    }
    result.grammar = result.diagnostics.error_count == 0 ? self.grammar : NULL;
    result.ignores_case = self.ignores_case;
    return result;
}

/* The older IGNORE CASE may follow the declarations that it bears on. */
static reading read_with_case_known(pm_pool *pool, const pm_source *source, bool has_escapes) {
    const reading first = read_in_dialect(pool, source, (dialect){has_escapes, false});
    return first.ignores_case ? read_in_dialect(pool, source, (dialect){has_escapes, true}) : first;
}

pm_grammar *pm_read_coco(pm_pool *pool, const pm_source *source, pm_diagnostics *diagnostics) {
    reading result = read_with_case_known(pool, source, true);
    if (result.grammar == NULL && strstr(source->text, "CHR") != NULL) {
        const reading older = read_with_case_known(pool, source, false);
        if (older.grammar != NULL) {
            result = older;
        }
    }
    PM_APPEND(diagnostics->pool, &diagnostics->list, result.diagnostics.list);
    diagnostics->error_count += result.diagnostics.error_count;
    return result.grammar;
}
