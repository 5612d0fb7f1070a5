#include "harness/store/recording.h"

#include "bench/machine.h"
#include "harness/session/host_scanner.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/process.h"
#include "reports/regress/regression_report.h"
#include "reports/render/words.h"

#include <unistd.h>

enum {
    LONGEST_NAME = 200,
    MOST_NAMES_SHOWN = 10,
    HELPER_SECONDS = 20
};

/* The store's texts go into JSON, so they must be well-formed. */
static const char *well_formed(pm_pool *pool, const char *text) {
    return json_string_value(json_in_pool(pool, json_of_text(text)));
}

static const char *setting(pm_pool *pool, const char *name) {
    const char *value = getenv(name);
    return value != NULL && value[0] != '\0' ? well_formed(pool, value) : NULL;
}

static const char *first_line_of(pm_pool *pool, pm_string_list words) {
    const process_spec spec = {.words = words, .timeout_seconds = HELPER_SECONDS};
    process_result result;
    if (!process_run(pool, &spec, &result) || result.exit_code != 0) {
        return "";
    }
    pm_text_truncate(&result.output, strcspn(result.output.data, "\n"));
    return well_formed(pool, result.output.data);
}

static const char *commit_at(pm_pool *pool, const char *folder) {
    pm_string_list words = {0};
    toolchain_add_words(pool, &words, "git --no-optional-locks -C");
    PM_PUSH(pool, &words, folder);
    toolchain_add_words(pool, &words, "describe --always --dirty --abbrev=40 --exclude=*");
    return first_line_of(pool, words);
}

stored_run run_describe(pm_pool *pool, const char *kind, const char *folder) {
    const toolchain tools = toolchain_for_modules(pool);
    pm_text flags = pm_text_new(pool);
    for (uint32_t i = 0; i < tools.flags.count; i++) {
        pm_text_format(&flags, "%s%s", i > 0 ? " " : "", tools.flags.items[i]);
    }
    char host[256] = "";
    gethostname(host, sizeof host - 1);
    const char *machine_name = setting(pool, "PARSEMARK_MACHINE");
    const char *commit = setting(pool, "PARSEMARK_COMMIT");
    const char *asking[] = {tools.compiler, "--version"};
    return (stored_run){.kind = kind,
                        .language = "",
                        .night = setting(pool, "PARSEMARK_NIGHT"),
                        .commit = commit != NULL ? commit : commit_at(pool, folder),
                        .compiler = first_line_of(pool, (pm_string_list){asking, 2, 2}),
                        .flags = well_formed(pool, flags.data),
                        .machine = machine_name != NULL ? machine_name : well_formed(pool, host),
                        .processor = machine_describe(pool).processor,
                        .version = PM_VERSION};
}

/* What is most likely being worked on: a plug-in, a grammar, or else the project we are in. */
static const char *working_folder(pm_pool *pool, const session *run) {
    for (uint32_t i = 0; run != NULL && i < run->backends.count; i++) {
        const char *path = run->backends.items[i].plugin_path;
        if (path != NULL && commit_at(pool, path_folder(pool, path))[0] != '\0') {
            return path_folder(pool, path);
        }
    }
    return run == NULL || run->lang->is_built_in ? "." : path_folder(pool, run->lang->argument);
}

static void describe_language(pm_pool *pool, const session *run, stored_run *described) {
    const pm_grammar *grammar = run->lang->grammar;
    pm_text texts = pm_text_new(pool);
    pm_text_add_bytes(&texts, grammar->source->text, grammar->source->length);
    const pm_source *lexer = run->lang->host != NULL ? run->lang->host->lexer : NULL;
    for (uint32_t i = 0; i < grammar->lexicon.rules.count && lexer == NULL; i++) {
        const pm_source *home = grammar->lexicon.rules.items[i].place.source;
        lexer = home != grammar->source ? home : NULL;
    }
    if (lexer != NULL) {
        pm_text_add_bytes(&texts, lexer->text, lexer->length);
    }
    for (uint32_t i = 0; i < grammar->other_sources.count; i++) {
        pm_text_add(&texts, grammar->other_sources.items[i]->text);
    }
    if (grammar->has_other_start || grammar->notation == PM_NOTATION_ANTLR) {
        pm_text_add(&texts, grammar->symbols.items[grammar->start].name);
    }
    described->language = well_formed(pool, run->lang->name);
    described->grammar_hash = store_hash(pool, texts.data, texts.length);
    /* Modules that came with the program were not made by the compiler that is installed now. */
    if (run->backends.count > 0 && run->backends.items[0].strategy != NULL &&
        run->backends.items[0].compiler_version != NULL) {
        described->compiler = well_formed(pool, run->backends.items[0].compiler_version);
    }
}

static void explain_missing(pm_pool *pool, stored_baseline_list all, const char *name,
                            const stored_run *run, const char *folder) {
    pm_string_list names = {0};
    for (uint32_t i = all.count; i-- > 0 && names.count < MOST_NAMES_SHOWN;) {
        if (baselines_find(all, all.items[i].name, run) == &all.items[i]) {
            PM_PUSH(pool, &names, all.items[i].name);
        }
    }
    say_error("%s has no %s baseline \"%s\" for %s; %s", folder, run->kind, name, run->language,
              names.count > 0 ? pm_format(pool, "it has %s", words_list(pool, names))
                              : "make one with --save");
}

static const reference *load_reference(pm_pool *pool, const char *folder, const char *name,
                                       const stored_run *run) {
    store *results = stores_open(pool, folder, STORE_READ);
    stored_baseline_list all = {0};
    if (results == NULL || !stores_check(results, store_list_baselines(results, pool, &all))) {
        return NULL;
    }
    const stored_baseline *found = baselines_find(all, name, run);
    if (found == NULL) {
        explain_missing(pool, all, name, run, folder);
        return NULL;
    }
    reference *self = PM_NEW(pool, reference);
    self->baseline = *found;
    self->record = store_load_record(results, pool, found->run.id);
    return stores_check(results, store_load_baseline(results, pool, found, &self->files)) ? self
                                                                                          : NULL;
}

static bool is_fit_name(pm_pool *pool, const char *name) {
    pm_text harmless = pm_text_new(pool);
    add_harmless(&harmless, well_formed(pool, name));
    if (name[0] == '\0' || strlen(name) > LONGEST_NAME || strcmp(harmless.data, name) != 0) {
        say_error("a baseline's name has 1 to %d bytes of UTF-8, and no control characters",
                  LONGEST_NAME);
        return false;
    }
    return true;
}

bool recording_begin(pm_pool *pool, const run_settings *settings, baseline_settings baselines,
                     const char *kind, const session *run, recording *self) {
    *self = (recording){.pool = pool,
                        .run = run_describe(pool, kind, working_folder(pool, run)),
                        .contents.baseline = baselines.save,
                        .markdown_path = baselines.markdown_path,
                        .allows_missing = baselines.allows_missing};
    self->run.seed = settings->seed;
    if (run != NULL) {
        describe_language(pool, run, &self->run);
    }
    const char *folder = settings_store(settings);
    const char *against = baselines.against;
    if (against == NULL && self->markdown_path != NULL) {
        say_error("--markdown writes a comparison, so it needs --against");
        return false;
    }
    if (self->contents.baseline != NULL && !is_fit_name(pool, self->contents.baseline)) {
        return false;
    }
    if (against != NULL) {
        self->against = load_reference(pool, baselines.store != NULL ? baselines.store : folder,
                                       against, &self->run);
        if (self->against == NULL) {
            return false;
        }
    }
    const bool is_asked_for = self->contents.baseline != NULL || settings->store != NULL ||
                              setting(pool, "PARSEMARK_STORE") != NULL;
    if (!is_asked_for && (!folder_try_make(pool, folder) || access(folder, W_OK) != 0)) {
        say_note("%s cannot be written, so this run is not kept; --store names another place",
                 folder);
        return true;
    }
    self->results = stores_open(pool, folder, STORE_WRITE);
    return self->results != NULL;
}

static exit_status status_of_comparison(const recording *self, const json_t *record) {
    const json_t *comparison = json_object_get(record, "comparison");
    if (self->markdown_path != NULL) {
        pm_text text = pm_text_new(self->pool);
        regression_report_write(comparison, TABLE_MARKDOWN, &text);
        if (!file_write(self->pool, self->markdown_path, text.data, text.length)) {
            return EXIT_COULD_NOT_RUN;
        }
    }
    /* With --save this is no error: the run replaces the baseline that could not be used. */
    if (record_has_text(comparison, "verdict", "not compared") && self->contents.baseline == NULL) {
        say_error("nothing could be compared with the baseline; --save makes a new one");
        return EXIT_COULD_NOT_RUN;
    }
    const bool is_unfinished = regression_is_incomplete(comparison) && !self->allows_missing;
    if (is_unfinished) {
        say_note("not all that the baseline had was compared; --allow-missing lets that pass");
    }
    return is_unfinished || record_count(record, "regressions") > 0 ? EXIT_FOUND_SOMETHING
                                                                    : EXIT_ALL_WELL;
}

exit_status recording_finish(recording *self, const json_t *record, exit_status status) {
    if (self->against != NULL) {
        const exit_status compared = status_of_comparison(self, record);
        status = PM_MAX(status, compared);
    }
    const json_t *timed = json_object_get(record, "bench");
    self->run.corpus_hash = record_text(timed != NULL ? timed : record, "input_hash");
    self->run.status = (int)status;
    self->contents.record = record;
    if (self->results == NULL) {
        return status;
    }
    if (!stores_check(self->results,
                      store_add_runs(self->results, &self->run, &self->contents, 1))) {
        return EXIT_COULD_NOT_RUN;
    }
    if (self->contents.baseline != NULL) {
        say_note("saved as the baseline %s", self->contents.baseline);
    }
    return status;
}
