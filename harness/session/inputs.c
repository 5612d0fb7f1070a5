#include "harness/session/inputs.h"

#include "harness/host/origins.h"
#include "harness/session/antlr_files.h"
#include "harness/session/lexer_file.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "support/limits.h"

#include <strings.h>

static bool has_extension_of(const language *lang, const char *path) {
    const pm_string_list *extensions = &lang->grammar->extensions;
    for (uint32_t i = 0; i < extensions->count; i++) {
        const size_t length = strlen(extensions->items[i]);
        if (strlen(path) >= length &&
            strcasecmp(path + strlen(path) - length, extensions->items[i]) == 0) {
            return true;
        }
    }
    /* A grammar often lies among its examples. */
    const pm_notation notation = lang->grammar->notation;
    const bool is_side_file =
        notation == PM_NOTATION_YACC
            ? is_lexer_path(path)
            : notation == PM_NOTATION_ANTLR && antlr_is_side_file(lang->grammar, path);
    return extensions->count == 0 && !is_side_file &&
           strcmp(path_name(path), path_name(lang->argument)) != 0;
}

static bool find_in_folder(pm_pool *pool, const language *lang, const char *folder,
                           pm_string_list *files) {
    pm_string_list all = {0};
    if (!folder_list(pool, folder, &all)) {
        return false;
    }
    for (uint32_t i = 0; i < all.count; i++) {
        if (has_extension_of(lang, all.items[i]) &&
            !path_is_excluded(pool, &lang->settings.exclusions, all.items[i])) {
            PM_PUSH(pool, files, all.items[i]);
        }
    }
    return true;
}

bool inputs_find(pm_pool *pool, const language *lang, pm_string_list paths, pm_string_list *files) {
    for (uint32_t i = 0; i < paths.count; i++) {
        const char *path = paths.items[i];
        const uint32_t before = files->count;
        if (strcmp(path, "-") == 0 || !path_is_folder(path)) {
            PM_PUSH(pool, files, path);
        } else if (!find_in_folder(pool, lang, path, files)) {
            return false;
        }
        if (files->count == before) {
            pm_text wanted = pm_text_new(pool);
            for (uint32_t e = 0; e < lang->grammar->extensions.count; e++) {
                pm_text_format(&wanted, "%s%s ", e > 0 ? "or " : "",
                               lang->grammar->extensions.items[e]);
            }
            say_error("there are no %sfiles in %s%s", wanted.data, path,
                      wanted.length > 0 ? "; files with other endings can be named one by one"
                                        : "");
            return false;
        }
    }
    return true;
}

const char *input_try_read(pm_pool *pool, const language *lang, const char *path,
                           pm_source *source) {
    pm_pool *raw = pm_pool_child(pool);
    pm_file file;
    const char *problem = file_try_read(raw, path, PM_MAX_INPUT_BYTES, &file);
    if (problem != NULL) {
        problem = pm_format(pool, "%s; check the path and its permissions", problem);
    } else {
        problem = pm_source_decode(pool, path, file.data, file.size, lang->decoding, source);
    }
    pm_pool_delete(raw);
    if (problem == NULL && lang->host != NULL) {
        origin_remember(source);
    }
    return problem != NULL ? pm_format(pool, "cannot read %s: %s", path, problem) : NULL;
}

bool input_read(pm_pool *pool, const language *lang, const char *path, pm_source *source) {
    const char *problem = input_try_read(pool, lang, path, source);
    if (problem != NULL) {
        say_error("%s", problem);
    }
    return problem == NULL;
}

static bool read_files(pm_pool *pool, const language *lang, pm_string_list files,
                       source_list *sources) {
    for (uint32_t i = 0; i < files.count; i++) {
        pm_source source;
        if (!input_read(pool, lang, files.items[i], &source)) {
            return false;
        }
        PM_PUSH(pool, sources, source);
    }
    return true;
}

bool inputs_read(pm_pool *pool, const language *lang, pm_string_list paths, source_list *sources) {
    pm_string_list files = {0};
    return inputs_find(pool, lang, paths, &files) && read_files(pool, lang, files, sources);
}

bool inputs_beside_grammar(pm_pool *pool, const language *lang, const char *folder,
                           source_list *sources) {
    pm_string_list files = {0};
    if (lang->is_built_in) {
        const char *prefix = pm_format(pool, "%s/%s/", lang->name, folder);
        for (uint32_t i = 0; i < language_files.count; i++) {
            const pm_file *file = &language_files.items[i];
            if (pm_starts_with(file->path, prefix) && has_extension_of(lang, file->path)) {
                PM_PUSH(pool, sources, pm_source_of(file->path, file->data, file->size));
            }
        }
    } else {
        const char *beside = path_join(pool, path_folder(pool, lang->argument), folder);
        if (path_is_folder(beside) && !find_in_folder(pool, lang, beside, &files)) {
            return false;
        }
        pm_string_list examples = {0};
        if (lang->grammar->notation == PM_NOTATION_ANTLR &&
            !antlr_examples(pool, lang->grammar, strcmp(folder, "valid") == 0, &examples)) {
            return false;
        }
        for (uint32_t i = 0; i < examples.count; i++) {
            if (!path_is_excluded(pool, &lang->settings.exclusions, examples.items[i])) {
                PM_PUSH(pool, &files, examples.items[i]);
            }
        }
    }
    return read_files(pool, lang, files, sources);
}

const char *inputs_imported_folder(pm_pool *pool, const language *lang, const char *folder) {
    return pm_format(pool, "%s/corpus/%s/%s", settings_store(&lang->settings), lang->name, folder);
}

bool inputs_of_corpus(pm_pool *pool, const language *lang, const char *folder,
                      source_list *sources) {
    const char *imported = inputs_imported_folder(pool, lang, folder);
    language as_stored = *lang; /* in UTF-8, whatever --encoding says of other files */
    as_stored.decoding.encoding = "UTF-8";
    pm_string_list files = {0};
    return inputs_beside_grammar(pool, lang, folder, sources) &&
           (!path_is_folder(imported) || folder_list(pool, imported, &files)) &&
           read_files(pool, &as_stored, files, sources);
}
