#include "harness/host/headers.h"

#include "harness/build/user_code.h"
#include "harness/system/files.h"

enum {
    MOST_STEPS_UP = 3
};

typedef enum likeness {
    LIKE_NOTHING,
    LIKE_ANY_HEADER,
    LIKE_A_GENERATED_ONE,
    LIKE_THIS_ONE
} likeness;

pm_string_list included_names(pm_pool *pool, const char *text) {
    pm_string_list names = {0};
    for (const char *at = strchr(text, '#'); at != NULL; at = strchr(at, '#')) {
        at += 1 + strspn(at + 1, " \t");
        if (pm_starts_with(at, "include")) {
            at += strlen("include") + strspn(at + strlen("include"), " \t");
            if (*at == '"' || *at == '<') {
                PM_PUSH(pool, &names, pm_copy_string(pool, at + 1, strcspn(at + 1, "\">\n")));
            }
        }
    }
    return names;
}

/* `parse.tab.h` and `parse.y.in` do. */
static bool share_stem(const char *left, const char *right) {
    const size_t length = strcspn(path_name(left), ".");
    return length == strcspn(path_name(right), ".") &&
           strncmp(path_name(left), path_name(right), length) == 0;
}

static bool mentions(const char *name, const char *one, const char *other) {
    return strcasestr(path_name(name), one) != NULL || strcasestr(path_name(name), other) != NULL;
}

static bool is_named(const char *name, const char *declared) {
    return declared != NULL && strcmp(path_name(name), path_name(declared)) == 0;
}

static likeness like_parser_header(const workshop *shop, const char *name) {
    if (!pm_starts_with(path_extension(name), ".h") || is_named(name, shop->scanner_header)) {
        return LIKE_NOTHING;
    }
    if (is_named(name, shop->parser_header) || mentions(name, ".tab.", "_tab.") ||
        share_stem(name, shop->setup->grammar->source->path)) {
        return LIKE_THIS_ONE;
    }
    return mentions(name, "pars", "gram") || mentions(name, "token", "yacc") ? LIKE_A_GENERATED_ONE
                                                                             : LIKE_ANY_HEADER;
}

static bool is_like_scanner(const workshop *shop, const char *name) {
    return is_named(name, shop->scanner_header) || share_stem(name, shop->setup->lexer->path) ||
           mentions(name, "lex", "scan");
}

static const char *beside(const workshop *shop, const pm_source *source, const char *name) {
    const char *path = path_resolved(shop->pool, source->path);
    return path_join(shop->pool, path_folder(shop->pool, path), name);
}

const char *included_scanner(const workshop *shop) {
    const pm_source *grammar = shop->setup->grammar->source;
    const pm_string_list names = included_names(shop->pool, grammar->text);
    for (uint32_t i = 0; i < names.count; i++) {
        if (is_source_name(names.items[i])) {
            const char *text = workshop_read(shop, beside(shop, grammar, names.items[i]));
            if (text != NULL ? strstr(text, "#define FLEX_SCANNER") != NULL
                             : is_like_scanner(shop, names.items[i])) {
                return names.items[i];
            }
        }
    }
    return NULL;
}

static bool supply(workshop *shop, const char *name, const char *text) {
    uint32_t steps_up = 0;
    for (const char *at = strstr(name, ".."); at != NULL; at = strstr(at + 2, "..")) {
        steps_up++;
    }
    return name[0] != '/' && steps_up <= MOST_STEPS_UP && !path_exists(workshop_path(shop, name)) &&
           workshop_write(shop, name, text);
}

bool header_alias(workshop *shop, const char *name, const char *ours) {
    return supply(shop, name, pm_format(shop->pool, "#include <%s>\n", ours));
}

/* No header was taken for the parser's yet, and the scanner includes no likelier one. */
static bool is_likeliest(const workshop *shop, const char *name) {
    const pm_string_list names = included_names(shop->pool, shop->setup->lexer->text);
    bool is_included = false;
    for (uint32_t i = 0; i < names.count; i++) {
        is_included |= strcmp(names.items[i], name) == 0;
        const char *other = beside(shop, shop->setup->lexer, names.items[i]);
        if (like_parser_header(shop, names.items[i]) > like_parser_header(shop, name) &&
            (!path_exists(other) || foreign_parser_header(shop, other) != NULL)) {
            return false;
        }
    }
    return shop->parser_header == NULL &&
           like_parser_header(shop, name) >= (is_included ? LIKE_ANY_HEADER : LIKE_A_GENERATED_ONE);
}

/* What Autoconf finds on every system that we run on. */
static const char *plain_configuration(pm_pool *pool) {
    static const char *const headers[] = {"ERRNO",   "FCNTL",   "INTTYPES", "LIMITS",    "STDARG",
                                          "STDBOOL", "STDDEF",  "STDINT",   "STDIO",     "STDLIB",
                                          "STRING",  "STRINGS", "SYS_STAT", "SYS_TYPES", "UNISTD"};
    pm_text text = pm_text_new(pool);
    pm_text_add(&text, "#define STDC_HEADERS 1\n");
    for (size_t i = 0; i < PM_COUNT_OF(headers); i++) {
        pm_text_format(&text, "#define HAVE_%s_H 1\n", headers[i]);
    }
    return text.data;
}

bool header_supply(workshop *shop, const char *name) {
    PM_PUSH(shop->pool, &shop->inputs, beside(shop, shop->setup->lexer, name));
    if (strcmp(name, "config.h") == 0) {
        workshop_note(shop,
                      "config.h was not found, so the scanner is built with one that only has "
                      "the standard headers; --cflags -IFOLDER finds the real one");
        return supply(shop, name, plain_configuration(shop->pool));
    }
    const bool has_parser = path_exists(workshop_path(shop, PARSER_HEADER));
    if (has_parser &&
        (like_parser_header(shop, name) == LIKE_THIS_ONE || is_likeliest(shop, name))) {
        if (like_parser_header(shop, name) == LIKE_ANY_HEADER) {
            workshop_note(shop, "%s was not found, and is taken for the parser's header", name);
        }
        shop->parser_header = name;
        return header_alias(shop, name, PARSER_HEADER);
    }
    return pm_starts_with(path_extension(name), ".h") && is_like_scanner(shop, name) &&
           path_exists(workshop_path(shop, SCANNER_HEADER)) &&
           header_alias(shop, name, SCANNER_HEADER);
}

const char *foreign_parser_header(const workshop *shop, const char *path) {
    if (pm_starts_with(path, "/usr/include/") || pm_starts_with(path, shop->folder) ||
        path[0] != '/') {
        return NULL;
    }
    const char *text = workshop_read(shop, path);
    return text != NULL && pm_starts_with(text, "/* A Bison parser, made by") &&
                   strstr(text, "tokentype") != NULL
               ? text
               : NULL;
}

bool header_replace_stale(workshop *shop, pm_string_list included) {
    pm_string_list names = included_names(shop->pool, shop->setup->lexer->text);
    PM_APPEND(shop->pool, &names, included_names(shop->pool, shop->setup->grammar->source->text));
    for (uint32_t i = 0; i < included.count; i++) {
        for (uint32_t k = 0; k < names.count; k++) {
            const char *name = names.items[k];
            if (is_named(included.items[i], name) &&
                (shop->parser_header == NULL || is_named(name, shop->parser_header)) &&
                path_exists(workshop_path(shop, PARSER_HEADER)) &&
                foreign_parser_header(shop, included.items[i]) != NULL &&
                header_alias(shop, name, PARSER_HEADER)) {
                shop->parser_header = name;
                return true;
            }
        }
    }
    return false;
}
