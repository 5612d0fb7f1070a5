/* The conventions are those of the grammars-v4 collection and of ANTLR's Maven plug-ins. */
#include "harness/session/antlr_files.h"

#include "harness/system/files.h"
#include "read/antlr/antlr.h"
#include "support/limits.h"

#include <glob.h>
#include <strings.h>
#include <sys/stat.h>

/* ---- Grammars ---- */

static const pm_source *try_reading(pm_pool *pool, const char *path) {
    pm_file file;
    pm_source *source = PM_NEW(pool, pm_source);
    const bool is_read =
        file_try_read(pool, path, PM_MAX_GRAMMAR_BYTES, &file) == NULL &&
        pm_source_decode(pool, path, file.data, file.size, (pm_decoding){0}, source) == NULL;
    return is_read ? source : NULL;
}

static const char *beside(pm_pool *pool, const char *path, const char *name) {
    return pm_format(pool, "%.*s%s", (int)(path_name(path) - path), path, name);
}

/* `Java`, for Java.g4, JavaLexer.g4 and JavaParser.g4. */
static const char *family_of(pm_pool *pool, const char *path) {
    const char *stem = path_stem(pool, path);
    const size_t suffix = pm_ends_with(stem, "Lexer") ? 5 : pm_ends_with(stem, "Parser") ? 6 : 0;
    return pm_copy_string(pool, stem, strlen(stem) - suffix);
}

static void free_matches(void *matches) {
    globfree(matches);
}

static pm_string_list grammars_beside(pm_pool *pool, const char *path) {
    pm_text pattern = pm_text_new(pool);
    for (const char *at = path; at < path_name(path); at++) {
        pm_text_format(&pattern, "%s%c", strchr("*?[\\", *at) != NULL ? "\\" : "", *at);
    }
    pm_text_add(&pattern, "*.[gG]4");
    glob_t *matches = PM_NEW(pool, glob_t);
    pm_string_list paths = {0};
    if (glob(pattern.data, 0, NULL, matches) == 0) {
        pm_pool_on_delete(pool, free_matches, matches);
        for (size_t i = 0; i < matches->gl_pathc; i++) {
            PM_PUSH(pool, &paths, matches->gl_pathv[i]);
        }
    }
    return paths;
}

const char *antlr_parser_beside(pm_pool *pool, const pm_source *grammar) {
    pm_pool *scratch = pm_pool_child(pool);
    const pm_antlr_heading lexer = pm_antlr_heading_of(scratch, grammar);
    const pm_string_list paths =
        lexer.is_lexer ? grammars_beside(scratch, grammar->path) : (pm_string_list){0};
    const char *found = NULL;
    uint32_t count = 0;
    for (uint32_t i = 0; i < paths.count; i++) {
        const pm_source *source = try_reading(scratch, paths.items[i]);
        const pm_antlr_heading other =
            source != NULL ? pm_antlr_heading_of(scratch, source) : (pm_antlr_heading){0};
        const bool is_namesake =
            strcmp(family_of(scratch, paths.items[i]), family_of(scratch, grammar->path)) == 0;
        const bool takes_tokens =
            other.vocabulary != NULL && strcmp(other.vocabulary, lexer.name) == 0;
        /* A namesake with errors is taken, so that they are shown. */
        if (other.is_lexer || !(takes_tokens || (is_namesake && other.name == NULL))) {
            continue;
        }
        found = pm_format(pool, "%s", paths.items[i]);
        count = is_namesake ? 1 : count + 1;
        if (is_namesake) {
            break;
        }
    }
    pm_pool_delete(scratch);
    return count == 1 ? found : NULL;
}

const char *antlr_file_for(pm_pool *pool, const char *user_path, const char *name) {
    /* Maven keeps imports in src/main/antlr4/imports, and grammars in their package's folder. */
    const char *path = beside(pool, user_path, name);
    if (path_exists(path)) {
        return path;
    }
    path = beside(pool, user_path, pm_format(pool, "imports/%s", name));
    const char *resolved = path_resolved(pool, user_path);
    const char *root = strstr(resolved, "/antlr4/");
    if (!path_exists(path) && root != NULL) {
        path = pm_format(pool, "%.*s/antlr4/imports/%s", (int)(root - resolved), resolved, name);
    }
    return path_exists(path) ? path : NULL;
}

/* ---- Build files ---- */

/* Any field may be NULL. */
typedef struct declared_test {
    const char *entry_point;
    const char *grammar;
    const char *inputs; /* a folder, or a pattern of paths */
    const char *extension;
} declared_test;

typedef PM_VECTOR(declared_test) declared_tests;

/* The text between the next <tag> and its end tag, without the blanks around it. Moves past it. */
static const char *next_element(pm_pool *pool, const char **at, const char *tag) {
    const char *start = strstr(*at, pm_format(pool, "<%s>", tag));
    const char *end = start != NULL ? strstr(start, pm_format(pool, "</%s>", tag)) : NULL;
    if (end == NULL) {
        return NULL;
    }
    *at = end;
    start += strlen(tag) + 2;
    start += strspn(start, " \t\n");
    while (end > start && strchr(" \t\n", end[-1]) != NULL) {
        end--;
    }
    return pm_copy_string(pool, start, (size_t)(end - start));
}

static const char *element(pm_pool *pool, const char *xml, const char *tag, const char *otherwise) {
    const char *text = next_element(pool, &xml, tag);
    return text != NULL ? text : otherwise;
}

static const char *without(pm_pool *pool, const char *xml, const char *opener, const char *closer) {
    pm_text rest = pm_text_new(pool);
    for (const char *start;
         (start = strstr(xml, opener)) != NULL && strstr(start, closer) != NULL;) {
        pm_text_add_bytes(&rest, xml, (size_t)(start - xml));
        xml = strstr(start, closer) + strlen(closer);
    }
    pm_text_add(&rest, xml);
    return rest.data;
}

static const char *read_xml(pm_pool *pool, const char *grammar_path, const char *name) {
    const pm_source *source = try_reading(pool, beside(pool, grammar_path, name));
    return source != NULL ? without(pool, source->text, "<!--", "-->") : "";
}

static declared_test test_of_desc(pm_pool *pool, const char *xml, declared_test around) {
    return (declared_test){element(pool, xml, "entry-point", around.entry_point),
                           element(pool, xml, "grammar-name", around.grammar),
                           element(pool, xml, "inputs", around.inputs), NULL};
}

/* Those that name another grammar come last. */
static declared_tests tests_beside(pm_pool *pool, const char *grammar_path) {
    declared_tests all = {0};
    const char *desc = read_xml(pool, grammar_path, "desc.xml");
    const declared_test whole =
        test_of_desc(pool, without(pool, desc, "<test>", "</test>"), (declared_test){0});
    for (const char *test; (test = next_element(pool, &desc, "test")) != NULL;) {
        PM_PUSH(pool, &all, test_of_desc(pool, test, whole));
    }
    PM_PUSH(pool, &all, whole);
    const char *pom = read_xml(pool, grammar_path, "pom.xml");
    const char *unit = strstr(pom, "<scenario>") != NULL ? "scenario" : "configuration";
    for (const char *test; (test = next_element(pool, &pom, unit)) != NULL;) {
        PM_PUSH(pool, &all,
                (declared_test){element(pool, test, "entryPoint", NULL),
                                element(pool, test, "grammarName", NULL),
                                element(pool, test, "exampleFiles", NULL),
                                element(pool, test, "testFileExtension", NULL)});
    }
    declared_tests own = {0};
    declared_tests others = {0};
    for (uint32_t i = 0; i < all.count; i++) {
        const char *name = all.items[i].grammar;
        const bool is_own = name == NULL || strcasecmp(name, family_of(pool, grammar_path)) == 0;
        PM_PUSH(pool, is_own ? &own : &others, all.items[i]);
    }
    PM_APPEND(pool, &own, others);
    return own;
}

pm_string_list antlr_entry_points(pm_pool *pool, const char *grammar_path) {
    const declared_tests tests = tests_beside(pool, grammar_path);
    pm_string_list names = {0};
    for (uint32_t i = 0; i < tests.count; i++) {
        if (tests.items[i].entry_point != NULL) {
            PM_PUSH(pool, &names, tests.items[i].entry_point);
        }
    }
    return names;
}

/* ---- Examples ---- */

bool antlr_is_side_file(const pm_grammar *grammar, const char *path) {
    static const char *const extensions[] = {".errors", ".tree"};
    for (size_t i = 0; i < PM_COUNT_OF(extensions); i++) {
        if (pm_ends_with(path, extensions[i]) &&
            path_exists(
                pm_copy_string(grammar->pool, path, strlen(path) - strlen(extensions[i])))) {
            return true;
        }
    }
    for (uint32_t i = 0; i < grammar->other_sources.count; i++) {
        if (strcmp(path_name(path), path_name(grammar->other_sources.items[i]->path)) == 0) {
            return true;
        }
    }
    return false;
}

/* Of a pattern, only the folder in front of its first wildcard and its extension count. */
static declared_test examples_of(pm_pool *pool, const pm_grammar *grammar) {
    const char *path = grammar->source->path;
    const declared_tests tests = tests_beside(pool, path);
    for (uint32_t i = 0; i < tests.count; i++) {
        declared_test test = tests.items[i];
        if (test.inputs == NULL ||
            (test.entry_point != NULL &&
             strcmp(test.entry_point, grammar->symbols.items[grammar->start].name) != 0)) {
            continue;
        }
        const size_t plain = strcspn(test.inputs, "*?");
        if (test.inputs[plain] != '\0') {
            const char *extension = path_extension(test.inputs);
            test.extension = strpbrk(extension, "*?") == NULL ? extension : NULL;
            test.inputs = beside(pool, pm_copy_string(pool, test.inputs, plain), "");
        }
        test.inputs = beside(pool, path, test.inputs);
        if (path_is_folder(test.inputs)) {
            return test;
        }
    }
    return (declared_test){.inputs = beside(pool, path, "examples")};
}

bool antlr_examples(pm_pool *pool, const pm_grammar *grammar, bool valid, pm_string_list *files) {
    const declared_test test = examples_of(pool, grammar);
    pm_string_list all = {0};
    if (path_is_folder(test.inputs) && !folder_list(pool, test.inputs, &all)) {
        return false;
    }
    for (uint32_t i = 0; i < all.count; i++) {
        const char *path = all.items[i];
        struct stat errors;
        const bool has_errors =
            stat(pm_format(pool, "%s.errors", path), &errors) == 0 && errors.st_size > 0;
        if (has_errors != valid && !antlr_is_side_file(grammar, path) &&
            (test.extension == NULL || pm_ends_with(path, test.extension))) {
            PM_PUSH(pool, files, path);
        }
    }
    return true;
}
