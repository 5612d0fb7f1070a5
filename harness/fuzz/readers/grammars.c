/* A grammar is refused with a located message, or goes through analysis and emission. */
#include "harness/fuzz/readers/readers.h"

#include "emit/standalone.h"
#include "emit/workbench.h"
#include "harness/fuzz/target/protocol.h"
#include "read/read.h"
#include "support/random.h"

enum {
    EMITTED_BACKENDS = 3 /* of the many, for one input */
};

static const char YACC_FOR_LEXERS[] = "%token NUMBER NAME STRING IF\n"
                                      "%left '+'\n"
                                      "%%\n"
                                      "list: %empty | list item ';';\n"
                                      "item: NUMBER | NAME | STRING | IF item | '(' item ')'\n"
                                      "    | item '+' item;\n";

static const char *flaw_of_files(pm_file_list files) {
    for (uint32_t i = 0; i < files.count; i++) {
        if (files.items[i].size == 0 || strlen(files.items[i].data) != files.items[i].size) {
            return "emits a file that is empty or holds a NUL";
        }
    }
    return NULL;
}

static const char *try_emitting(pm_generator *generator, pm_random *random) {
    const pm_scanner_strategy *scanner =
        &pm_scanner_strategies[pm_random_below(random, pm_scanner_strategy_count)];
    const char *flaw = flaw_of_files(pm_unit_of_scanner(generator, scanner).files);
    const pm_strategy_list strategies = pm_strategies(generator->pool);
    for (int tried = 0; tried < EMITTED_BACKENDS && flaw == NULL;) {
        const pm_strategy *strategy = &strategies.items[pm_random_below(random, strategies.count)];
        if (strategy->is_variant) {
            continue;
        }
        tried++;
        const pm_fit fit = strategy->assess(strategy, generator);
        if (fit.level != PM_FIT_EXACT && (fit.reason == NULL || fit.reason[0] == '\0')) {
            flaw = "finds a back end unfit without a reason";
        } else if (fit.level != PM_FIT_UNUSABLE) {
            flaw = flaw_of_files(pm_unit_of_backend(generator, strategy).files);
        }
    }
    return flaw;
}

/* The choices follow from the grammar's shape, so that cutting text out of a finding, as minimising
 * does, seldom changes them. */
static const char *try_grammar(pm_pool *pool, const pm_source *source, const pm_source *lexer) {
    pm_diagnostics diagnostics = {.pool = pool};
    const pm_grammar *grammar = pm_grammar_read(pool, source, lexer, &diagnostics);
    if (grammar == NULL) {
        return reader_flaw_of_diagnostics(&diagnostics, true);
    }
    const char *name = grammar->symbols.items[grammar->start].name;
    pm_random random =
        pm_random_new(input_hash(name, strlen(name)),
                      (uint64_t)grammar->terminal_count << 32 | grammar->lexicon.rules.count);
    const pm_generator_options options = {.actions = pm_random_percent(&random, 25),
                                          .trace = pm_random_percent(&random, 25)};
    pm_generator *generator = pm_generator_new(pool, grammar, options);
    const bool is_usable = pm_generator_prepare(generator, &diagnostics);
    const char *flaw = reader_flaw_of_diagnostics(&diagnostics, !is_usable);
    if (flaw != NULL || !is_usable) {
        return flaw;
    }
    pm_top_down_check(generator, &diagnostics);
    pm_bottom_up_check(generator, &diagnostics);
    flaw = reader_flaw_of_diagnostics(&diagnostics, diagnostics.error_count > 0);
    return flaw != NULL ? flaw : try_emitting(generator, &random);
}

static const pm_source *decoded(pm_pool *pool, const char *path, const char *bytes, size_t size) {
    pm_source *source = PM_NEW(pool, pm_source);
    return pm_source_decode(pool, path, bytes, size, (pm_decoding){0}, source) == NULL ? source
                                                                                       : NULL;
}

static const char *try_atg(pm_pool *pool, const char *bytes, size_t size) {
    const pm_source *source = decoded(pool, "input.atg", bytes, size);
    return source != NULL ? try_grammar(pool, source, NULL) : NULL;
}

static const char *try_yacc(pm_pool *pool, const char *bytes, size_t size) {
    const pm_source *source = decoded(pool, "input.y", bytes, size);
    return source != NULL ? try_grammar(pool, source, NULL) : NULL;
}

static const char *try_lex(pm_pool *pool, const char *bytes, size_t size) {
    const pm_source grammar = pm_source_of("input.y", YACC_FOR_LEXERS, strlen(YACC_FOR_LEXERS));
    const pm_source *lexer = decoded(pool, "input.l", bytes, size);
    return lexer != NULL ? try_grammar(pool, &grammar, lexer) : NULL;
}

static const char *try_antlr(pm_pool *pool, const char *bytes, size_t size) {
    const pm_source *source = decoded(pool, "input.g4", bytes, size);
    return source != NULL ? try_grammar(pool, source, NULL) : NULL;
}

const char *fuzz_read_antlr(const char *bytes, size_t size) {
    return reader_try(try_antlr, bytes, size);
}

const char *fuzz_read_atg(const char *bytes, size_t size) {
    return reader_try(try_atg, bytes, size);
}

const char *fuzz_read_yacc(const char *bytes, size_t size) {
    return reader_try(try_yacc, bytes, size);
}

const char *fuzz_read_lex(const char *bytes, size_t size) {
    return reader_try(try_lex, bytes, size);
}
