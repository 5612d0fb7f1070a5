#include "harness/project/project.h"

#include "harness/build/user_code.h"
#include "harness/session/command_plugin.h"
#include "harness/session/language.h"
#include "harness/system/files.h"
#include "reports/render/words.h"
#include "support/interner.h"

#include <sys/stat.h>
#include <unistd.h>

enum {
    MOST_CONFIG_BYTES = 1 << 20
};

project project_empty(pm_pool *pool) {
    return (project){.pool = pool, .folder = ".", .diagnostics = {.pool = pool}};
}

/* A configuration can name code to run, and anyone may leave one in a folder such as /tmp. */
static bool is_a_strangers(const char *folder, const char *path) {
    struct stat around;
    struct stat file;
    return stat(folder, &around) == 0 && lstat(path, &file) == 0 &&
           (around.st_mode & S_IWOTH) != 0 && file.st_uid != geteuid() &&
           file.st_uid != around.st_uid;
}

const char *project_find(pm_pool *pool) {
    const char *upward = "";
    for (const char *folder = path_resolved(pool, ".");; folder = path_folder(pool, folder)) {
        const char *path = pm_format(pool, "%s" CONFIG_FILE_NAME, upward);
        if (path_exists(path) && !is_a_strangers(folder, path)) {
            return path;
        }
        if (strcmp(folder, path_folder(pool, folder)) == 0) {
            return NULL;
        }
        upward = pm_format(pool, "../%s", upward);
    }
}

const char *project_read(project *self, const char *path) {
    pm_file file;
    pm_source *source = PM_NEW(self->pool, pm_source);
    const char *problem = file_try_read(self->pool, path, MOST_CONFIG_BYTES, &file);
    if (problem != NULL) {
        return pm_format(self->pool, "%s; check the path and its permissions", problem);
    }
    problem = pm_source_decode(self->pool, path, file.data, file.size, (pm_decoding){0}, source);
    if (problem == NULL) {
        self->path = path;
        self->folder = path_folder(self->pool, path);
        self->read = config_read(self->pool, source, &self->diagnostics);
    }
    return problem;
}

const char *project_path(const project *self, const char *path) {
    const char *home = getenv("HOME");
    if (pm_starts_with(path, "~/") && home != NULL) {
        return path_join(self->pool, home, path + 2);
    }
    /* A bare `-` would be standard input. */
    const bool is_as_seen = path[0] == '/' || (strcmp(self->folder, ".") == 0 && path[0] != '-');
    return is_as_seen ? path : path_join(self->pool, self->folder, path);
}

static bool has_string(pm_string_list list, const char *text) {
    for (uint32_t i = 0; i < list.count; i++) {
        if (strcmp(list.items[i], text) == 0) {
            return true;
        }
    }
    return false;
}

setting_list section_find(const project *self, const config_section *section, const char *key) {
    return config_find(self->pool, &self->read, section, key);
}

bool section_has(const project *self, const config_section *section, const char *key) {
    return section_find(self, section, key).count > 0;
}

const char *section_name(const project *self, const config_section *section) {
    return section_has(self, section, "grammar") ? section->heading
                                                 : path_stem(self->pool, section->heading);
}

const char *section_grammar(const project *self, const config_section *section) {
    const setting_list named = section_find(self, section, "grammar");
    if (named.count == 0 && is_built_in_language(self->pool, section->heading)) {
        return section->heading;
    }
    const char *path = project_path(self, named.count > 0 ? named.items[0].text : section->heading);
    return is_built_in_language(self->pool, path) ? path_join(self->pool, ".", path) : path;
}

static bool names_a_file(const config_setting *setting) {
    return setting->key->kind == VALUE_INPUT &&
           !(strcmp(setting->key->name, "lexer") == 0 && strcmp(setting->text, "none") == 0);
}

const char *setting_value(const project *self, const config_setting *setting) {
    const value_kind kind = setting->key->kind;
    return names_a_file(setting) || kind == VALUE_OUTPUT ? project_path(self, setting->text)
           : kind == VALUE_FLAGS   ? user_flags_from(self->pool, setting->text, self->folder)
           : kind == VALUE_COMMAND ? command_from(self->pool, setting->text, self->folder)
           : kind == VALUE_COUNT || kind == VALUE_PERCENT
               ? pm_format(self->pool, "%.16g", setting->number)
               : setting->text;
}

path_exclusions section_exclusions(const project *self, const config_section *section) {
    path_exclusions exclusions = {.folder = self->folder};
    const setting_list found = section_find(self, section, "exclude");
    for (uint32_t i = 0; i < found.count; i++) {
        PM_PUSH(self->pool, &exclusions.patterns, found.items[i].text);
    }
    return exclusions;
}

/* A name that exists is taken as it is, even with a wildcard in it. */
static pm_string_list paths_of(const project *self, const char *text) {
    const char *path = project_path(self, text);
    pm_string_list paths = {0};
    if (path_exists(path)) {
        PM_PUSH(self->pool, &paths, path);
    } else if (path_is_pattern(text)) {
        paths = pattern_expand(self->pool, self->folder, pm_starts_with(text, "~/") ? path : text);
    }
    return paths;
}

pm_string_list section_files(const project *self, const config_section *section) {
    const path_exclusions exclusions = section_exclusions(self, section);
    const setting_list found = section_find(self, section, "files");
    pm_interner seen = {.pool = self->pool};
    pm_string_list files = {0};
    for (uint32_t i = 0; i < found.count; i++) {
        const pm_string_list paths = paths_of(self, found.items[i].text);
        for (uint32_t p = 0; p < paths.count; p++) {
            const char *path = paths.items[p];
            if (!path_is_excluded(self->pool, &exclusions, path) &&
                pm_interner_add(&seen, path, strlen(path)) == files.count) {
                PM_PUSH(self->pool, &files, path);
            }
        }
    }
    return files;
}

static void check_backends(project *self, const config_setting *setting) {
    const pm_strategy_list strategies = pm_strategies(self->pool);
    pm_string_list known = {0};
    names_split(self->pool, "main all", &known);
    for (uint32_t i = 0; i < strategies.count; i++) {
        PM_PUSH(self->pool, &known, strategies.items[i].name);
    }
    for (const char *at = setting->text + strspn(setting->text, ", "); *at != '\0';
         at += strspn(at, ", ")) {
        const char *name = pm_copy_string(self->pool, at, strcspn(at, ", "));
        if (!has_string(known, name) && pm_strategy_find(&strategies, name) == NULL) {
            const char *suggestion = config_suggestion(self->pool, name, known);
            const pm_place place = {setting->place.source,
                                    setting->place.offset + (pm_offset)(at - setting->text)};
            pm_diagnose(&self->diagnostics, PM_ERROR, place, "there is no back end \"%.60s\"%s",
                        name,
                        suggestion[0] != '\0'
                            ? suggestion
                            : "; `parsemark list` shows their names, and plug-ins need none here");
        }
        at += strlen(name);
    }
}

/* NULL if nothing is wrong with it. */
static const char *flaw_of(const project *self, const config_section *section,
                           const config_setting *setting) {
    const char *name = setting->key->name;
    const bool is_files = setting->key->kind == VALUE_FILES;
    if (is_files ? paths_of(self, setting->text).count == 0
                 : names_a_file(setting) && !path_exists(project_path(self, setting->text))) {
        return pm_format(self->pool, "%s %s; a path starts from the configuration's folder",
                         project_path(self, setting->text),
                         is_files && path_is_pattern(setting->text) ? "matches no file"
                                                                    : "does not exist");
    }
    if (strcmp(name, "exclude") == 0 && section_files(self, section).count == 0) {
        return section_has(self, section, "files") ? "exclude leaves none of the files"
                                                   : "exclude needs files beside it";
    }
    if (strcmp(name, "fixed") == 0 && !section_has(self, section, "broken")) {
        return "fixed needs broken beside it";
    }
    if (strcmp(name, "cases") == 0 && section_has(self, section, "broken")) {
        return "cases counts planted errors; leave it out, or broken";
    }
    return strcmp(name, "slurm") == 0 && setting->text[0] != '-'
               ? "slurm takes one option of sbatch on each line, such as --partition=short"
               : NULL;
}

static void check_settings(project *self, const config_section *section) {
    for (uint32_t i = 0; i < section->settings.count; i++) {
        const config_setting *setting = &section->settings.items[i];
        const char *flaw = flaw_of(self, section, setting);
        if (flaw != NULL) {
            pm_diagnose(&self->diagnostics, PM_ERROR, setting->place, "%s", flaw);
        } else if (setting->key->kind == VALUE_BACKENDS) {
            check_backends(self, setting);
        }
    }
}

static void check_heading(project *self, const config_section *section) {
    const pm_string_list built_in = built_in_languages(self->pool);
    const char *grammar = section_grammar(self, section);
    const bool is_built_in = has_string(built_in, section->heading);
    if (!section_has(self, section, "grammar")) {
        if (!is_built_in && (!path_exists(grammar) || path_is_folder(grammar))) {
            pm_diagnose(&self->diagnostics, PM_ERROR, section->place,
                        "%s is neither a grammar file nor a built-in language (%s)%s", grammar,
                        words_list(self->pool, built_in),
                        config_suggestion(self->pool, section->heading, built_in));
            pm_diagnose_detail(&self->diagnostics,
                               "a name of your own needs `grammar = FILE` under it");
        }
    } else if (is_built_in) {
        pm_diagnose(&self->diagnostics, PM_ERROR, section->place,
                    "%s means the built-in language; give your own another name, such as my-%s",
                    section->heading, section->heading);
    } else if (!config_is_name(section->heading)) {
        pm_diagnose(&self->diagnostics, PM_ERROR, section->place,
                    "with `grammar` under it, a heading is a name of letters, digits, _, + and -");
    }
}

static void check_names(project *self) {
    pm_interner names = {.pool = self->pool};
    for (uint32_t i = 0; i < self->read.languages.count; i++) {
        const config_section *section = &self->read.languages.items[i];
        const char *name = section_name(self, section);
        const uint32_t known = names.keys.count;
        if (pm_interner_add(&names, name, strlen(name)) < known) {
            pm_diagnose(&self->diagnostics, PM_ERROR, section->place,
                        "an earlier language is called %s too, and their results would be mixed; "
                        "join the two sections, or give one a name and `grammar = FILE`",
                        name);
        }
    }
}

void project_check_section(project *self, const config_section *section) {
    check_settings(self, &self->read.general);
    check_heading(self, section);
    check_settings(self, section);
    check_names(self);
}

void project_check(project *self) {
    check_settings(self, &self->read.general);
    for (uint32_t i = 0; i < self->read.languages.count; i++) {
        check_heading(self, &self->read.languages.items[i]);
        check_settings(self, &self->read.languages.items[i]);
    }
    check_names(self);
}
