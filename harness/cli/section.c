#include "harness/cli/section.h"

#include "harness/fuzz/fuzz.h"
#include "harness/project/project.h"
#include "harness/session/language.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "reports/render/words.h"

bool command_takes_language(const command *chosen) {
    return pm_starts_with(chosen->operands + (chosen->operands[0] == '['), "LANG");
}

/* The jobs of a night whose keys the command takes, where it has their options. */
static uint32_t jobs_like(const command *chosen) {
    for (job_kind kind = 0; kind < JOB_KIND_COUNT; kind++) {
        if (strcmp(chosen->name, job_kind_name(kind)) == 0) {
            return JOB_BIT(kind);
        }
    }
    return strcmp(chosen->name, "compare") == 0 ? ALL_JOBS
           : strcmp(chosen->name, "parse") == 0 ? JOB_BIT(JOB_RECOVERY)
                                                : 0;
}

static bool asks_for_planting(const arguments *written) {
    static const char *const planting[] = {"cases", "mix", "kind", "errors", "max-tokens"};
    bool asks = written->operands.count > 1;
    for (size_t i = 0; i < PM_COUNT_OF(planting); i++) {
        asks = asks || option_given(written, planting[i]);
    }
    return asks;
}

/* The command line overrides a key, and also those that could not go with what it asks for. */
static bool key_applies(const command *chosen, const arguments *written, const config_key *key) {
    const setting_spec *shared = setting_find(key->option);
    const bool is_taken = shared != NULL && shared->group != 0
                              ? (shared->group & (chosen->setting_groups | SETTINGS_COMMON)) != 0
                              : key->jobs == ALL_JOBS || (key->jobs & jobs_like(chosen)) != 0;
    const bool is_of_real_mistakes =
        strcmp(key->name, "broken") == 0 || strcmp(key->name, "fixed") == 0;
    return is_taken && !option_given(written, key->option) &&
           !((key->traits & KEY_COMPARES) != 0 && !option_given(written, "against")) &&
           !(is_of_real_mistakes &&
             (asks_for_planting(written) || option_given(written, "broken")));
}

static const option_spec *find_option(option_list offered, const char *name) {
    for (uint32_t i = 0; i < offered.count; i++) {
        if (strcmp(offered.items[i]->name, name) == 0) {
            return offered.items[i];
        }
    }
    return NULL;
}

static void add_options(const project *self, const config_section *section, const command *chosen,
                        option_list offered, arguments *given) {
    arguments written = *given;
    written.options.items = pm_pool_copy(self->pool, given->options.items, given->options.count,
                                         sizeof *given->options.items);
    const bool has_real_mistakes =
        option_given(given, "broken") ||
        (find_option(offered, "broken") != NULL && section_has(self, section, "broken"));
    for (uint32_t k = 0; k < self->read.keys.count; k++) {
        const config_key *key = &self->read.keys.items[k];
        const option_spec *spec = key->option != NULL ? find_option(offered, key->option) : NULL;
        if (spec == NULL || !key_applies(chosen, &written, key) ||
            (has_real_mistakes && strcmp(key->name, "cases") == 0)) {
            continue;
        }
        const setting_list found = section_find(self, section, key->name);
        for (uint32_t i = 0; i < found.count; i++) {
            const config_setting *setting = &found.items[i];
            if (key->kind != VALUE_SWITCH || setting->number != 0) {
                option_add(self->pool, given,
                           (given_option){spec, setting_value(self, setting),
                                          (uint64_t)setting->number, setting->number, true});
            }
        }
    }
}

static void apply(const project *self, const config_section *section, const command *chosen,
                  option_list offered, arguments *given) {
    add_options(self, section, chosen, offered, given);
    given->settings.name = section_name(self, section);
    pm_string_list operands = {0};
    PM_PUSH(self->pool, &operands, section_grammar(self, section));
    PM_APPEND(self->pool, &operands, operands_from(given, 1));
    const bool makes_its_own =
        option_given(given, "broken") ||
        (option_given(given, "self-test") && strcmp(chosen->name, "bench") == 0);
    if (operands.count == 1 && chosen->most_operands == ANY_NUMBER_OF_OPERANDS && !makes_its_own) {
        PM_APPEND(self->pool, &operands, section_files(self, section));
        given->settings.exclusions = section_exclusions(self, section);
    }
    if (operands.count == 1 && given->settings.examples.count == 0) {
        given->settings.examples = section_files(self, section);
        given->settings.exclusions = section_exclusions(self, section);
    }
    given->operands = operands;
}

/* A word that meant something before there were sections keeps that meaning, unless --config is
 * given. But `grammar` claims a name even from a file, which is often the project's own program. */
static bool is_meant(const project *self, const config_section *section, const char *word,
                     bool is_named) {
    return strcmp(section_name(self, section), word) == 0 &&
           (is_named || section_has(self, section, "grammar") || !path_exists(word) ||
            path_is_folder(word));
}

bool section_apply(pm_pool *pool, const command *chosen, option_list offered, arguments *given) {
    const char *named = option_text(given, "config", NULL);
    if (given->operands.count == 0 || !command_takes_language(chosen)) {
        if (named != NULL) {
            say_error("--config needs LANG, the name of one of its sections");
        }
        return named == NULL;
    }
    const char *word = given->operands.items[0];
    const bool is_taken = is_built_in_language(pool, word) || strcmp(word, FUZZ_READERS) == 0;
    const char *path = named != NULL                       ? named
                       : config_is_name(word) && !is_taken ? project_find(pool)
                                                           : NULL;
    if (path == NULL) {
        return true;
    }
    project self = project_empty(pool);
    const char *problem = project_read(&self, path);
    pm_string_list names = {0};
    for (uint32_t i = 0; i < self.read.languages.count; i++) {
        const config_section *section = &self.read.languages.items[i];
        if (is_meant(&self, section, word, named != NULL)) {
            project_check_section(&self, section);
            print_diagnostics(stderr, &self.diagnostics);
            if (self.diagnostics.error_count == 0) {
                apply(&self, section, chosen, offered, given);
            }
            return self.diagnostics.error_count == 0;
        }
        PM_PUSH(pool, &names, section_name(&self, section));
    }
    /* `history` also takes the name of a language that only the store knows. */
    if (named == NULL && ((chosen->setting_groups & SETTINGS_LANGUAGE) == 0 ||
                          (path_exists(word) && !path_is_folder(word)))) {
        return true;
    }
    print_diagnostics(stderr, &self.diagnostics);
    if (problem != NULL) {
        say_error("cannot read %s: %s", path, problem);
    } else {
        say_error("\"%s\" is %s section of %s, which has %s%s", word,
                  named != NULL ? "no" : "neither a built-in language, a grammar file nor a", path,
                  names.count > 0 ? words_list(pool, names) : "none",
                  config_suggestion(pool, word, names));
    }
    return false;
}
