#include "harness/session/lexer_file.h"

#include "harness/system/files.h"
#include "read/read.h"

#include <dirent.h>
#include <strings.h>

bool is_lexer_path(const char *path) {
    static const char *const extensions[] = {".l", ".ll", ".lex", ".flex", ".lpp", ".lxx", ".l++"};
    for (size_t i = 0; i < PM_COUNT_OF(extensions); i++) {
        if (strcasecmp(path_extension(path), extensions[i]) == 0) {
            return true;
        }
    }
    return false;
}

static void close_folder(void *folder) {
    closedir(folder);
}

static bool have_one_stem(pm_pool *pool, const char *left, const char *right) {
    return strcasecmp(path_stem(pool, left), path_stem(pool, right)) == 0;
}

static const char *choose(pm_pool *pool, const char *grammar, pm_string_list lexers,
                          pm_string_list grammars) {
    const char *namesake = NULL;
    pm_string_list unclaimed = {0};
    for (uint32_t i = 0; i < lexers.count; i++) {
        const char *lexer = lexers.items[i];
        bool is_claimed = false;
        for (uint32_t g = 0; g < grammars.count && unclaimed.count < 2 && !is_claimed; g++) {
            is_claimed = have_one_stem(pool, lexer, grammars.items[g]);
        }
        if (have_one_stem(pool, lexer, grammar)) {
            if (namesake == NULL || strcmp(lexer, namesake) < 0) {
                namesake = lexer;
            }
        } else if (!is_claimed) {
            PM_PUSH(pool, &unclaimed, lexer);
        }
    }
    return namesake != NULL || unclaimed.count != 1 ? namesake : unclaimed.items[0];
}

const char *lexer_beside(pm_pool *pool, const char *grammar_path) {
    DIR *folder = strcmp(grammar_path, "-") != 0 ? opendir(path_folder(pool, grammar_path)) : NULL;
    if (folder == NULL) {
        return NULL;
    }
    pm_pool *scratch = pm_pool_child(pool);
    pm_pool_on_delete(scratch, close_folder, folder);
    pm_string_list lexers = {0};
    pm_string_list grammars = {0};
    for (const struct dirent *entry; (entry = readdir(folder)) != NULL;) {
        const bool is_lexer = is_lexer_path(entry->d_name);
        if (entry->d_name[0] != '.' && (is_lexer || pm_is_yacc_path(entry->d_name))) {
            PM_PUSH(scratch, is_lexer ? &lexers : &grammars,
                    pm_format(scratch, "%s", entry->d_name));
        }
    }
    const char *name = choose(scratch, grammar_path, lexers, grammars);
    const int prefix = (int)(path_name(grammar_path) - grammar_path);
    const char *path = name != NULL ? pm_format(pool, "%.*s%s", prefix, grammar_path, name) : NULL;
    pm_pool_delete(scratch);
    return path;
}
