#include "harness/session/host_scanner.h"

#include "harness/build/toolchain.h"
#include "harness/build/user_code.h"
#include "harness/host/origins.h"
#include "harness/session/learned_tokens.h"
#include "harness/session/modules.h"
#include "harness/system/output.h"
#include "read/read.h"

bool settings_want_host(const run_settings *settings) {
    return settings->scanner != NULL && strcmp(settings->scanner, host_strategy.name) == 0;
}

bool host_settings_fit(const language *lang, const pm_source *grammar, const pm_source *lexer) {
    const run_settings *settings = &lang->settings;
    const bool is_glue = lexer != NULL && is_source_name(lexer->path);
    if (!settings_want_host(settings)) {
        if (is_glue) {
            say_error("%s is code, which runs only with --scanner host", lexer->path);
        }
        return !is_glue;
    }
    if (!is_glue && (lexer == NULL || pm_notation_of(grammar) != PM_NOTATION_YACC)) {
        say_error("--scanner host needs --lexer: %sa C or C++ file that defines pm_lex",
                  pm_notation_of(grammar) == PM_NOTATION_YACC ? "a flex scanner, or " : "");
        return false;
    }
    if (is_glue && (settings->is_steered || settings->scanner_setup.count > 0)) {
        say_error("--steered and --scanner-setup go with a flex scanner; let pm_lex do their work");
        return false;
    }
    return true;
}

/* The scanner may return any token. Recoveries insert only those that have a rule, so each gets
 * one, which never matches. */
static void allow_every_token(pm_pool *pool, pm_grammar *grammar) {
    const pm_bitset has_rule = pm_analyse(pool, grammar)->scannable;
    for (pm_symbol_id kind = 1; kind < pm_grammar_eof(grammar); kind++) {
        if (!pm_bitset_has(has_rule, kind) && kind != grammar->error_terminal) {
            PM_PUSH(pool, &grammar->lexicon.rules,
                    (pm_lexical_rule){{grammar->source, 0},
                                      kind,
                                      .pattern = pm_pattern_of_set(pool, (pm_char_set){0})});
        }
    }
    grammar->lexicon.scans_token_names = false;
}

bool host_prepare_generated(pm_generator *generator) {
    pm_diagnostics untold = {.pool = generator->pool};
    return pm_scanner_prepare(generator, &untold);
}

static pm_grammar *read_with_lexer(pm_pool *pool, const pm_source *source,
                                   const pm_read_options *options) {
    pm_diagnostics *untold = PM_NEW(pool, pm_diagnostics);
    untold->pool = pool;
    pm_grammar *grammar = pm_grammar_read_with(pool, source, options, untold);
    if (grammar == NULL || grammar->lexicon.scans_token_names) {
        return NULL;
    }
    allow_every_token(pool, grammar);
    return host_prepare_generated(pm_generator_new(pool, grammar, (pm_generator_options){0}))
               ? grammar
               : NULL;
}

void host_read_grammar(pm_pool *pool, language *lang, const pm_source *grammar,
                       pm_read_options options) {
    host_scanner *host = lang->host = PM_NEW(pool, host_scanner);
    host->lexer = options.lexer;
    pm_grammar *with_lexer =
        is_source_name(host->lexer->path) ? NULL : read_with_lexer(pool, grammar, &options);
    options.lexer = NULL;
    pm_grammar *alone = pm_grammar_read_with(pool, grammar, &options, &lang->diagnostics);
    if (alone != NULL) {
        host->has_generated = with_lexer != NULL || !alone->lexicon.scans_token_names;
        allow_every_token(pool, alone);
        lang->grammar = host->grammar = with_lexer != NULL ? with_lexer : alone;
    }
}

bool host_load(const language *lang) {
    host_scanner *host = lang->host;
    if (host->scanner != NULL) {
        return true;
    }
    /* What is loaded lasts as long as the language. */
    pm_pool *pool = lang->generator->pool;
    const run_settings *settings = &lang->settings;
    const host_setup setup = {lang->grammar,           host->lexer,         settings->flex_flags,
                              settings->bison_flags,   settings->cflags,    settings->link,
                              settings->scanner_setup, settings->is_steered};
    host->program = host_build(pool, &setup);
    if (host->program == NULL) {
        return false;
    }
    for (uint32_t i = 0; i < host->program->notes.count; i++) {
        say_note("%s", host->program->notes.items[i]);
    }
    const pm_unit unit = host_unit(lang->generator, host->program);
    const toolchain tools = toolchain_for_modules(pool);
    build_job job = {.label = pm_format(pool, "the host scanner for %s", lang->name),
                     .files = unit.files};
    const void *locate = toolchain_build(pool, &tools, &job, 1, (uint32_t)settings->jobs)
                             ? module_symbol(pool, job.output, "pm_host_locate")
                             : NULL;
    if (locate == NULL) {
        return false;
    }
    *(__typeof__(origin_of) **)locate = origin_of;
    *(const void **)&host->latest_stop = module_symbol(pool, job.output, "pm_host_latest_stop");
    host->scanner = module_symbol(pool, job.output, unit.symbol);
    return host->scanner != NULL && tokens_learn(pool, lang);
}

void host_note_stop(const language *lang, const pm_source *source) {
    pm_offset offset = 0;
    const char *words = lang->host != NULL ? lang->host->latest_stop(&offset) : NULL;
    if (words != NULL) {
        pm_locator locator = {.source = source};
        say_note("%s:%u: the project's parser gave up, so the later tokens are not steered%s%s",
                 source->path, pm_locator_find(&locator, offset).line,
                 words[0] != '\0' ? "; it printed: " : "", words);
    }
}
