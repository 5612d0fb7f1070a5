#include "harness/init/build_flags.h"

#include "harness/system/files.h"
#include "harness/system/patterns.h"
#include "harness/system/shell_words.h"
#include "reports/record/record.h"

compile_commands compile_commands_find(pm_pool *pool, const survey *project,
                                       pm_string_list *problems) {
    static const char *const places[] = {"", "build/", "*/", "*/*/"};
    for (size_t i = 0; i < PM_COUNT_OF(places); i++) {
        const pm_string_list found = pattern_expand(
            pool, project->folder, pm_format(pool, "%scompile_commands.json", places[i]));
        if (found.count == 0) {
            continue;
        }
        const char *path = found.items[0] + strlen(survey_path(pool, project, ""));
        pm_file file;
        const char *problem = file_try_read(pool, found.items[0], 1 << 30, &file);
        json_error_t error;
        const size_t mark = problem == NULL && pm_starts_with(file.data, "\xEF\xBB\xBF") ? 3 : 0;
        json_t *entries =
            problem == NULL ? json_loadb(file.data + mark, file.size - mark, 0, &error) : NULL;
        if (entries != NULL) {
            json_in_pool(pool, entries);
        }
        if (json_is_array(entries)) {
            return (compile_commands){path, entries};
        }
        PM_PUSH(pool, problems,
                pm_format(pool, "%s cannot be read, so no flags were taken: %s.", path,
                          problem != NULL   ? problem
                          : entries != NULL ? "it is no list of commands"
                                            : error.text));
        break;
    }
    return (compile_commands){0};
}

/* Absolute, and without links if it exists. */
static const char *path_of_entry(pm_pool *pool, const char *directory, const char *path) {
    return path_resolved(pool, path[0] == '/' ? path : path_join(pool, directory, path));
}

static const char *directory_of(pm_pool *pool, compile_commands self, const survey *project,
                                const json_t *entry) {
    return path_of_entry(pool, path_folder(pool, survey_path(pool, project, self.path)),
                         record_text(entry, "directory"));
}

/* Whether the source is what flex or Bison makes of the file: lexer.c, parser.tab.cc,
 * libx_la-lexer.c. */
static bool is_made_from(pm_pool *pool, const char *source, const char *file) {
    const char *stem = pm_copy_string(pool, path_name(file), strcspn(path_name(file), "."));
    const char *name = pm_copy_string(pool, path_name(source), strcspn(path_name(source), "."));
    return strcmp(name, stem) == 0 || pm_ends_with(name, pm_format(pool, "-%s", stem));
}

/* Names count before nearness, since generated sources often lie in the build's folder. */
static size_t closeness(pm_pool *pool, const char *source, const char *grammar_path,
                        const found_grammar *grammar) {
    enum {
        BY_NAME = 1 << 16
    };
    size_t shared = 0;
    for (size_t i = 0; source[i] != '\0' && source[i] == grammar_path[i]; i++) {
        shared = source[i] == '/' ? i : shared;
    }
    const bool is_scanner =
        grammar->lexer != NULL && (is_made_from(pool, source, grammar->lexer) ||
                                   pm_starts_with(path_name(source), "lex.yy."));
    const bool is_beside = strchr(source + shared + (source[shared] != '\0'), '/') == NULL;
    return 2 * shared + is_beside +
           (is_scanner                                  ? 2 * BY_NAME
            : is_made_from(pool, source, grammar->path) ? BY_NAME
                                                        : 0);
}

static const char *flag_before(const char *word, const char *const *flags) {
    while (*flags != NULL && !pm_starts_with(word, *flags)) {
        flags++;
    }
    return *flags;
}

static pm_string_list meaningful_flags(pm_pool *pool, pm_string_list words, const char *directory,
                                       const char *root) {
    static const char *const with_path[] = {"-I",       "-isystem", "-iquote", "-idirafter",
                                            "-include", "-imacros", NULL};
    static const char *const with_name[] = {"-D", "-U", NULL};
    static const char *const whole[] = {"-std=",           "-pthread",        "-fsigned-char",
                                        "-funsigned-char", "-fms-extensions", NULL};
    pm_string_list flags = {0};
    for (uint32_t i = 1; i < words.count; i++) {
        const char *word = words.items[i];
        const char *path_flag = flag_before(word, with_path);
        const char *flag = path_flag != NULL ? path_flag : flag_before(word, with_name);
        if (is_one_of(word, "-Xclang -include-pch")) {
            i++;
        } else if (flag_before(word, whole) != NULL) {
            PM_PUSH(pool, &flags, word);
        } else if (flag != NULL && (word[strlen(flag)] != '\0' || i + 1 < words.count)) {
            const char *value = word[strlen(flag)] != '\0' ? word + strlen(flag) : words.items[++i];
            const char *path = path_flag != NULL ? path_of_entry(pool, directory, value) : NULL;
            /* A header that is not there is looked for on the include path. */
            if (path != NULL && (path_exists(path) || strcmp(flag, "-include") != 0)) {
                value = strcmp(path, root) == 0    ? "."
                        : folder_holds(root, path) ? path + strlen(root) + 1
                                                   : path;
            }
            if (strlen(flag) > 2) {
                PM_PUSH(pool, &flags, flag);
            }
            PM_PUSH(pool, &flags, strlen(flag) > 2 ? value : pm_format(pool, "%s%s", flag, value));
        }
    }
    return flags;
}

pm_string_list compile_commands_flags(pm_pool *pool, compile_commands self, const survey *project,
                                      const found_grammar *grammar) {
    const char *grammar_path = path_resolved(pool, survey_path(pool, project, grammar->path));
    const json_t *best = NULL;
    size_t best_closeness = 0;
    JSON_FOR_EACH(entry, self.entries) {
        pm_pool *scratch = pm_pool_child(pool);
        const char *source = path_of_entry(scratch, directory_of(scratch, self, project, entry),
                                           record_text(entry, "file"));
        const size_t close = closeness(scratch, source, grammar_path, grammar);
        if (best == NULL || close > best_closeness) {
            best = entry;
            best_closeness = close;
        }
        pm_pool_delete(scratch);
    }
    pm_string_list words = record_texts(pool, best, "arguments");
    if (best == NULL ||
        (words.count == 0 && !shell_split(pool, record_text(best, "command"), &words))) {
        return (pm_string_list){0};
    }
    return meaningful_flags(pool, words, directory_of(pool, self, project, best),
                            path_resolved(pool, project->folder));
}
