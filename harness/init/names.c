#include "harness/init/names.h"

#include "harness/fuzz/settings.h"
#include "harness/system/files.h"

#include <ctype.h>

static const char GENERIC_IN_FILES[] =
    "parser parse pars grammar gram yacc bison y yy yyparse syntax lang language rules main tab";
static const char GENERIC_FOLDERS[] =
    "src source sources lib libs include core main compiler frontend front parser parsers parse "
    "parsing grammar grammars syntax lang c cpp cxx antlr antlr4 yacc bison resources internal";

/* Lower case, with a hyphen for each run of other characters. */
static const char *tidied(pm_pool *pool, const char *text) {
    pm_text name = pm_text_new(pool);
    bool follows_gap = false;
    for (const char *at = text; *at != '\0'; at++) {
        const unsigned char character = (unsigned char)*at;
        if (character < 0x80 && (isalnum(character) || character == '+')) {
            pm_text_format(&name, "%s%c", follows_gap && name.length > 0 ? "-" : "",
                           tolower(character));
            follows_gap = false;
        } else {
            follows_gap = true;
        }
    }
    return name.data;
}

static const char *stem_of(pm_pool *pool, const char *path) {
    return pm_copy_string(pool, path_name(path), strcspn(path_name(path), "."));
}

/* `dtc` for dtc-parser.y, `java` for JavaParser.g4, `thrift` for thrifty.yy with thriftl.ll; "" for
 * parser.y. */
static const char *name_from_file(pm_pool *pool, const found_grammar *found) {
    const char *stem = tidied(pool, stem_of(pool, found->path));
    const char *lexer = found->lexer != NULL ? tidied(pool, stem_of(pool, found->lexer)) : "";
    size_t length = strlen(stem);
    if (pm_ends_with(stem, "y") && pm_ends_with(lexer, "l") && strlen(lexer) == length &&
        strncmp(stem, lexer, length - 1) == 0) {
        length--;
    } else if (pm_ends_with(stem, "parser")) {
        length -= strlen("parser");
    }
    pm_text name = pm_text_new(pool);
    for (const char *at = pm_copy_string(pool, stem, length); *at != '\0'; at += strspn(at, "-")) {
        const char *word = pm_copy_string(pool, at, strcspn(at, "-"));
        if (!is_one_of(word, GENERIC_IN_FILES)) {
            pm_text_format(&name, "%s%s", name.length > 0 ? "-" : "", word);
        }
        at += strlen(word);
    }
    return name.data;
}

/* The nearest folder that says something, without the version that an archive's has. */
static const char *name_from_folder(pm_pool *pool, const survey *project, const char *path) {
    const char *root = path_resolved(pool, project->folder);
    const char *folder = path_folder(pool, path_join(pool, root, path));
    /* A project's `src` may be what was surveyed, so the search goes one folder above it. */
    while (is_one_of(path_name(folder), GENERIC_FOLDERS) && strlen(folder) >= strlen(root)) {
        folder = path_folder(pool, folder);
    }
    const char *name = path_name(folder);
    const char *suffix = strrchr(name, '-');
    const bool has_version =
        suffix != NULL && suffix > name &&
        (is_one_of(suffix, "-master -main") ||
         (strchr(suffix, '.') != NULL && suffix[strspn(suffix, "-v.0123456789")] == '\0'));
    return tidied(pool, has_version ? pm_copy_string(pool, name, (size_t)(suffix - name)) : name);
}

static uint32_t count_of(pm_string_list names, const char *name) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < names.count; i++) {
        count += strcmp(names.items[i], name) == 0;
    }
    return count;
}

static bool is_reserved(pm_pool *pool, const char *name) {
    return is_built_in_language(pool, name) || strcmp(name, FUZZ_READERS) == 0;
}

pm_string_list section_names(pm_pool *pool, const survey *project, found_grammar_list grammars) {
    pm_string_list from_files = {0};
    for (uint32_t i = 0; i < grammars.count; i++) {
        PM_PUSH(pool, &from_files, name_from_file(pool, &grammars.items[i]));
    }
    pm_string_list names = {0};
    for (uint32_t i = 0; i < grammars.count; i++) {
        const char *name = from_files.items[i];
        const char *folder = name_from_folder(pool, project, grammars.items[i].path);
        if (name[0] == '\0' || is_reserved(pool, name) || count_of(from_files, name) > 1) {
            name = strstr(folder, name) != NULL
                       ? folder
                       : tidied(pool, pm_format(pool, "%s-%s", folder, name));
        }
        name = name[0] == '\0'           ? "mine"
               : is_reserved(pool, name) ? pm_format(pool, "my-%s", name)
                                         : name;
        const char *unique = name;
        for (uint32_t number = 2; count_of(names, unique) > 0; number++) {
            unique = pm_format(pool, "%s-%u", name, number);
        }
        PM_PUSH(pool, &names, unique);
    }
    return names;
}
