#include "harness/init/grammars.h"

#include "harness/session/lexer_file.h"
#include "harness/system/files.h"
#include "read/antlr/antlr.h"
#include "read/read.h"
#include "reports/render/words.h"
#include "support/interner.h"
#include "support/limits.h"

#include <ctype.h>
#include <xxhash.h>

enum {
    MOST_GRAMMARS = 16 /* each is compiled */
};

typedef PM_VECTOR(pm_source) text_list;

typedef struct finder {
    pm_pool *pool;
    const survey *project;
    run_settings settings;
    text_list grammars; /* by their paths in the survey */
    text_list lexers;
    pm_string_list *problems;
} finder;

/* Without the `.in` of a file that a configure script fills in. */
static const char *configured_name(pm_pool *pool, const char *path) {
    return pm_ends_with(path, ".in") ? pm_copy_string(pool, path, strlen(path) - 3) : path;
}

static bool is_grammar_path(const char *path) {
    return pm_is_yacc_path(path) || is_one_of(path_extension(path), ".atg .g4");
}

bool is_grammar_or_scanner(const char *path) {
    return is_grammar_path(path) || is_lexer_path(path) || pm_ends_with(path, ".y.in") ||
           pm_ends_with(path, ".l.in");
}

/* Other languages use the extensions of flex as well. */
static bool looks_like_a_scanner(const pm_source *source) {
    return pm_starts_with(source->text, "%%") || strstr(source->text, "\n%%") != NULL;
}

static void gather(finder *self) {
    pm_pool *pool = self->pool;
    pm_interner contents = {.pool = pool};
    for (uint32_t i = 0; i < self->project->files.count; i++) {
        const char *path = self->project->files.items[i];
        const char *name = configured_name(pool, path);
        const bool is_grammar = is_grammar_path(name);
        const char *seen_as =
            is_grammar || is_lexer_path(name) ? survey_path(pool, self->project, path) : NULL;
        /* Once a template has been filled in, the result says more. */
        if (seen_as == NULL ||
            (name != path && path_exists(survey_path(pool, self->project, name)))) {
            continue;
        }
        pm_file file;
        pm_source source;
        const char *problem = file_try_read(pool, seen_as, PM_MAX_GRAMMAR_BYTES, &file);
        if (problem == NULL) {
            problem = pm_source_decode(pool, path, file.data, file.size, (pm_decoding){0}, &source);
        }
        if (problem != NULL) {
            PM_PUSH(pool, self->problems, pm_format(pool, "%s cannot be read: %s.", path, problem));
        } else if (is_grammar) {
            const uint64_t hash = XXH3_64bits(source.text, source.length);
            const uint32_t known = contents.keys.count;
            const bool is_copy = pm_interner_add(&contents, &hash, sizeof hash) < known;
            const bool is_lexer = pm_notation_of(&source) == PM_NOTATION_ANTLR &&
                                  pm_antlr_heading_of(pool, &source).is_lexer;
            if (!is_copy && !is_lexer) {
                PM_PUSH(pool, &self->grammars, source);
            }
        } else if (looks_like_a_scanner(&source)) {
            PM_PUSH(pool, &self->lexers, source);
        }
    }
}

/* An underscore may stand beside it, as in `TOK_NAME` or `make_NAME`. */
static bool has_word(const char *text, const char *word) {
    for (const char *at = strstr(text, word); at != NULL; at = strstr(at + 1, word)) {
        if ((at == text || !isalnum((unsigned char)at[-1])) &&
            !isalnum((unsigned char)at[strlen(word)])) {
            return true;
        }
    }
    return false;
}

/* The share of the grammar's named tokens that the scanner mentions. */
static double share_mentioned(const pm_grammar *grammar, const pm_source *lexer) {
    double named = 0;
    double mentioned = 0;
    for (pm_symbol_id terminal = 1; terminal < pm_grammar_eof(grammar); terminal++) {
        const char *name = grammar->symbols.items[terminal].name;
        if (terminal != grammar->error_terminal && strlen(name) > 1 &&
            (isalpha((unsigned char)name[0]) || name[0] == '_')) {
            named++;
            mentioned += has_word(lexer->text, name);
        }
    }
    return named > 0 ? mentioned / named : 0;
}

/* The scanner that mentions most of the tokens. One that lies farther off must be clearly better,
 * since unrelated languages share many names. */
static const char *choose_lexer(const finder *self, const pm_source *source) {
    static const double NEAR = 0.35;
    static const double CONVENTIONAL = 0.7;
    static const double LEAST_MERIT = 0.6;
    pm_pool *scratch = pm_pool_child(self->pool);
    pm_diagnostics ignored = {.pool = scratch};
    const pm_grammar *grammar = pm_grammar_read_unchecked(scratch, source, NULL, &ignored);
    const char *beside = lexer_beside(scratch, survey_path(scratch, self->project, source->path));
    const char *best = NULL;
    double best_merit = LEAST_MERIT;
    for (uint32_t i = 0; i < self->lexers.count && grammar != NULL; i++) {
        const pm_source *lexer = &self->lexers.items[i];
        const bool is_near =
            strcmp(path_folder(scratch, lexer->path), path_folder(scratch, source->path)) == 0;
        const bool is_conventional =
            is_near && beside != NULL && strcmp(path_name(beside), path_name(lexer->path)) == 0;
        const double merit = share_mentioned(grammar, lexer) + (is_conventional ? CONVENTIONAL
                                                                : is_near       ? NEAR
                                                                                : 0);
        if (merit > best_merit) {
            best = lexer->path;
            best_merit = merit;
        }
    }
    pm_pool_delete(scratch);
    return best;
}

static const char *first_error(pm_pool *pool, language *lang) {
    pm_diagnostics_sort(&lang->diagnostics);
    for (uint32_t i = 0; i < lang->diagnostics.list.count; i++) {
        const pm_diagnostic *each = &lang->diagnostics.list.items[i];
        if (each->severity == PM_ERROR) {
            return pm_format(pool, " (%s:%u: %s)", path_name(each->place.source->path),
                             each->position.line, each->message);
        }
    }
    return "";
}

/* Those of tests and examples come last, and then the deeper ones. */
static uint32_t rank_of(pm_pool *pool, const char *path) {
    uint32_t rank = 0;
    for (const char *folder = path_folder(pool, path); strcmp(folder, ".") != 0;
         folder = path_folder(pool, folder)) {
        rank += is_one_of(path_name(folder),
                          "test tests testdata example examples samples doc docs contrib")
                    ? 100
                    : 1;
    }
    return rank;
}

static void sort_by_rank(pm_pool *pool, text_list *grammars) {
    uint32_t *ranks = PM_NEW_ARRAY(pool, uint32_t, grammars->count);
    for (uint32_t i = 0; i < grammars->count; i++) {
        const pm_source moved = grammars->items[i];
        const uint32_t rank = rank_of(pool, moved.path);
        uint32_t at = i;
        for (; at > 0 && ranks[at - 1] > rank; at--) {
            grammars->items[at] = grammars->items[at - 1];
            ranks[at] = ranks[at - 1];
        }
        grammars->items[at] = moved;
        ranks[at] = rank;
    }
}

static bool is_imported(const finder *self, found_grammar_list all, const char *path) {
    const char *own = path_resolved(self->pool, survey_path(self->pool, self->project, path));
    for (uint32_t i = 0; i < all.count; i++) {
        const pm_grammar *grammar = all.items[i].lang->grammar;
        for (uint32_t s = 0; grammar != NULL && s < grammar->other_sources.count; s++) {
            if (strcmp(all.items[i].path, path) != 0 &&
                strcmp(path_resolved(self->pool, grammar->other_sources.items[s]->path), own) ==
                    0) {
                return true;
            }
        }
    }
    return false;
}

found_grammar_list grammars_find(pm_pool *pool, const survey *project, const run_settings *settings,
                                 pm_string_list *problems) {
    finder self = {pool, project, *settings, .problems = problems};
    gather(&self);
    sort_by_rank(pool, &self.grammars);
    found_grammar_list read = {0};
    pm_string_list errors = {0};
    for (uint32_t i = 0; i < PM_MIN(self.grammars.count, MOST_GRAMMARS); i++) {
        const pm_source *source = &self.grammars.items[i];
        found_grammar found = {.path = source->path};
        self.settings.lexer = NULL;
        if (pm_notation_of(source) == PM_NOTATION_YACC) {
            found.lexer = choose_lexer(&self, source);
            self.settings.lexer =
                found.lexer != NULL ? survey_path(pool, project, found.lexer) : "none";
        }
        language *lang =
            language_read(pool, &self.settings, survey_path(pool, project, found.path));
        found.lang = lang;
        if (lang != NULL) {
            PM_PUSH(pool, &read, found);
            PM_PUSH(pool, &errors, first_error(pool, lang));
        }
    }
    found_grammar_list usable = {0};
    for (uint32_t i = 0; i < read.count; i++) {
        const found_grammar *each = &read.items[i];
        if (is_imported(&self, read, each->path)) {
            continue;
        }
        if (each->lang->generator != NULL) {
            PM_PUSH(pool, &usable, *each);
        } else {
            PM_PUSH(pool, problems,
                    pm_format(pool, "%s cannot be used%s; `parsemark grammar check` says more.",
                              each->path, errors.items[i]));
        }
    }
    if (self.grammars.count > MOST_GRAMMARS) {
        PM_PUSH(pool, problems,
                pm_format(pool,
                          "Only %d of %s were looked at, and not %s; run init on their folders.",
                          MOST_GRAMMARS, words_count(pool, self.grammars.count, "grammar"),
                          pm_format(pool, "%s and those after it",
                                    self.grammars.items[MOST_GRAMMARS].path)));
    }
    return usable;
}
