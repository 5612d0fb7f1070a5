#include "read/read.h"

#include "grammar/check.h"
#include "read/antlr/antlr.h"
#include "read/coco/coco.h"
#include "read/foreign.h"
#include "read/yacc_reader.h"

#include <strings.h>

static bool has_extension(const char *path, const char *wanted) {
    const char *extension = strrchr(path, '.');
    return extension != NULL && strcasecmp(extension, wanted) == 0;
}

bool pm_is_yacc_path(const char *path) {
    static const char *const extensions[] = {".y",   ".yy",   ".ypp",  ".yxx",
                                             ".y++", ".yacc", ".bison"};
    for (size_t i = 0; i < PM_COUNT_OF(extensions); i++) {
        if (has_extension(path, extensions[i])) {
            return true;
        }
    }
    return false;
}

bool pm_is_antlr_path(const char *path) {
    return has_extension(path, ".g4");
}

static bool has_yacc_mark(const pm_source *source) {
    return pm_starts_with(source->text, "%%") || strstr(source->text, "\n%%") != NULL;
}

pm_notation pm_notation_of(const pm_source *source) {
    if (has_extension(source->path, ".atg")) {
        return PM_NOTATION_COCO;
    }
    if (pm_is_yacc_path(source->path)) {
        return PM_NOTATION_YACC;
    }
    if (pm_is_antlr_path(source->path) || pm_has_antlr_heading(source)) {
        return PM_NOTATION_ANTLR;
    }
    return has_yacc_mark(source) ? PM_NOTATION_YACC : PM_NOTATION_COCO;
}

/* A file that shows the marks of its own notation is taken for another only by its extension. */
static const pm_foreign_notation *foreign_notation_of(const pm_source *source,
                                                      pm_notation notation) {
    const bool has_own_marks =
        notation == PM_NOTATION_ANTLR ? pm_has_antlr_heading(source)
        : notation == PM_NOTATION_YACC
            ? has_yacc_mark(source)
            : has_extension(source->path, ".atg") || strstr(source->text, "PRODUCTIONS") != NULL;
    const pm_foreign_notation *foreign = pm_foreign_notation_of_path(source->path);
    return foreign != NULL || has_own_marks ? foreign : pm_foreign_notation_of_text(source->text);
}

static bool set_start(pm_grammar *grammar, const char *name, pm_diagnostics *diagnostics) {
    for (pm_symbol_id id = grammar->terminal_count; id < grammar->symbols.count; id++) {
        if (strcmp(grammar->symbols.items[id].name, name) == 0) {
            grammar->has_other_start = id != grammar->start;
            grammar->start = id;
            return true;
        }
    }
    pm_diagnose(diagnostics, PM_ERROR, (pm_place){grammar->source, 0},
                "%s cannot be the start symbol: the grammar has no usable production of this name",
                name);
    return false;
}

static pm_grammar *read_unchecked(pm_pool *pool, const pm_source *source,
                                  const pm_read_options *options, pm_diagnostics *diagnostics) {
    const pm_diagnostics before = *diagnostics;
    const pm_notation notation = pm_notation_of(source);
    pm_grammar *grammar =
        notation == PM_NOTATION_ANTLR  ? pm_read_antlr(pool, source, options, diagnostics)
        : notation == PM_NOTATION_YACC ? pm_read_yacc(pool, source, options->lexer, diagnostics)
                                       : pm_read_coco(pool, source, diagnostics);
    const pm_foreign_notation *foreign =
        grammar == NULL ? foreign_notation_of(source, notation) : NULL;
    if (foreign != NULL) {
        diagnostics->list.count = before.list.count;
        diagnostics->error_count = before.error_count;
        pm_diagnose_foreign(diagnostics, source, foreign);
    }
    /* An ANTLR grammar has no start of its own, so its reader has seen to that. */
    const bool moves_start =
        grammar != NULL && options->start != NULL && notation != PM_NOTATION_ANTLR;
    return !moves_start || set_start(grammar, options->start, diagnostics) ? grammar : NULL;
}

pm_grammar *pm_grammar_read_unchecked(pm_pool *pool, const pm_source *source,
                                      const pm_source *lexer, pm_diagnostics *diagnostics) {
    return read_unchecked(pool, source, &(pm_read_options){.lexer = lexer}, diagnostics);
}

pm_grammar *pm_grammar_read_with(pm_pool *pool, const pm_source *source,
                                 const pm_read_options *options, pm_diagnostics *diagnostics) {
    pm_grammar *grammar = read_unchecked(pool, source, options, diagnostics);
    return grammar != NULL && pm_grammar_check(grammar, diagnostics) ? grammar : NULL;
}

pm_grammar *pm_grammar_read(pm_pool *pool, const pm_source *source, const pm_source *lexer,
                            pm_diagnostics *diagnostics) {
    return pm_grammar_read_with(pool, source, &(pm_read_options){.lexer = lexer}, diagnostics);
}
