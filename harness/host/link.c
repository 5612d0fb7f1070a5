#include "harness/host/link.h"

#include "harness/build/toolchain.h"
#include "harness/host/declaration.h"
#include "harness/system/process.h"
#include "support/interner.h"

#include <ctype.h>

enum {
    VARIABLE_BYTES = 1 << 13,
    ARRAY_BYTES = 1 << 26,
    REGISTER_ARGUMENTS = 6,
    MOST_NAMED = 12
};

/* Our objects come first, so they win over an older scanner or parser among the user's. */
#define LINK_FLAGS                                                                                 \
    "-Wl,--gc-sections,--wrap=main,--allow-multiple-definition,--no-demangle,-z,now -pthread -ldl"

/* As GNU ld, gold, lld and mold say it. */
static pm_string_list undefined_symbols(pm_pool *pool, const char *said) {
    static const char *const openers[] = {"undefined reference to ", "undefined symbol: "};
    pm_interner seen = {.pool = pool};
    pm_string_list symbols = {0};
    for (size_t i = 0; i < PM_COUNT_OF(openers); i++) {
        for (const char *at = said; (at = strstr(at, openers[i])) != NULL;) {
            at += strlen(openers[i]) + strspn(at + strlen(openers[i]), "`'");
            const size_t length = strcspn(at, "' \n");
            if (pm_interner_add(&seen, at, length) == symbols.count) {
                PM_PUSH(pool, &symbols, pm_copy_string(pool, at, length));
            }
        }
    }
    return symbols;
}

bool link_program(workshop *shop, pm_string_list objects, pm_string_list *missing) {
    pm_pool *pool = shop->pool;
    pm_string_list words = {0};
    PM_PUSH(pool, &words, shop->compiler);
    PM_APPEND(pool, &words, objects);
    PM_APPEND(pool, &words, shop->user.link_inputs);
    toolchain_add_words(pool, &words, shop->has_cpp ? "-lstdc++" : "");
    toolchain_add_words(pool, &words, LINK_FLAGS " -o " PROGRAM);
    if (workshop_run(shop, words)) {
        return true;
    }
    *missing = undefined_symbols(pool, shop->problem);
    return workshop_fail(shop, "%s could not be linked:\n%.5000s", shop->setup->lexer->path,
                         shop->problem);
}

/* Whether it is `yy` or a prefix that ends so, then the suffix; perhaps mangled. */
static bool is_yy(const char *symbol, const char *suffix) {
    const char *at = strstr(symbol, "yy");
    for (; at != NULL; at = strstr(at + 1, "yy")) {
        if (pm_starts_with(at + 2, suffix) &&
            (at[2 + strlen(suffix)] == '\0' || pm_starts_with(symbol, "_Z"))) {
            return true;
        }
    }
    return false;
}

static bool is_value(const char *symbol) {
    return pm_ends_with(symbol, "lval") || pm_ends_with(symbol, "lloc");
}

/* The parameters and body of a function that can stand in for the symbol, or NULL. */
static const char *stand_in(const char *symbol) {
    return is_yy(symbol, "wrap")    ? "(void) { return 1; }"
           : is_yy(symbol, "alloc") ? "(size_t size) { return (long)malloc(size); }"
           : is_yy(symbol, "realloc")
               ? "(void *old, size_t size) { return (long)realloc(old, size); }"
           : is_yy(symbol, "free") ? "(void *old) { free(old); return 0; }"
                                   : NULL;
}

bool is_supplied_in_silence(const char *symbol) {
    return (is_value(symbol) && !pm_ends_with(symbol, "alloc")) || is_yy(symbol, "error");
}

static void add_yyerror(const char *symbol, uint32_t position, pm_text *out) {
    /* In C++ the message may be a std::string, which we do not read. */
    const bool is_text =
        position < REGISTER_ARGUMENTS &&
        (!pm_starts_with(symbol, "_Z") || pm_ends_with(symbol, "c") || pm_ends_with(symbol, "cz"));
    pm_text_add(out, "(");
    for (uint32_t i = 0; is_text && i < position; i++) {
        pm_text_format(out, "void *other_%u, ", i);
    }
    pm_text_format(out, "const char *message) { pm_host_complain(%s); return 0; }",
                   is_text ? "message" : "NULL");
}

static const char *named_list(pm_pool *pool, pm_string_list symbols) {
    pm_text names = pm_text_new(pool);
    for (uint32_t i = 0; i < PM_MIN(symbols.count, MOST_NAMED); i++) {
        const char *name = symbols.items[i];
        process_spec spec = {0};
        PM_PUSH(pool, &spec.words, "c++filt");
        PM_PUSH(pool, &spec.words, name);
        process_result plain;
        if (pm_starts_with(name, "_Z") && process_run(pool, &spec, &plain) &&
            plain.exit_code == 0) {
            name = plain.output.data;
        }
        pm_text_format(&names, "%s%.*s", i > 0 ? ", " : "", (int)strcspn(name, "\n"), name);
    }
    if (symbols.count > MOST_NAMED) {
        pm_text_format(&names, " and %u more", symbols.count - MOST_NAMED);
    }
    return names.data;
}

/* flex puts its prefix in the place of `yy`. */
static const char *unprefixed(const workshop *shop, const char *symbol) {
    const size_t length = shop->prefix != NULL ? strlen(shop->prefix) : 0;
    const char *at = symbol;
    if (pm_starts_with(at, "_Z")) {
        for (at += 2; isdigit((unsigned char)*at);) {
            at++;
        }
    }
    return length > 0 && pm_starts_with(at, shop->prefix)
               ? pm_format(shop->pool, "%.*syy%s", (int)(at - symbol), symbol, at + length)
               : symbol;
}

bool link_add_stand_ins(workshop *shop, pm_string_list missing, const char *code,
                        uint32_t message_position, pm_text *out) {
    pm_string_list zeroed = {0};
    pm_string_list refused = {0};
    pm_text_add(out, "#include \"pm_glue/hooks.h\"\n#include <stdlib.h>\n");
    for (uint32_t i = 0; i < missing.count; i++) {
        const char *symbol = missing.items[i];
        const char *usual = unprefixed(shop, symbol);
        const name_use use = name_use_in(code, symbol);
        if (is_yy(usual, "error") || stand_in(usual) != NULL) {
            pm_text_format(out, "long %s", symbol);
            if (is_yy(usual, "error")) {
                add_yyerror(symbol, message_position, out);
            } else {
                pm_text_add(out, stand_in(usual));
            }
            pm_text_add(out, "\n");
        } else if (use == NAME_IS_VARIABLE || use == NAME_IS_ARRAY) {
            pm_text_format(out, "_Alignas(64) char %s[%d];\n", symbol,
                           use == NAME_IS_ARRAY ? ARRAY_BYTES : VARIABLE_BYTES);
            if (!is_value(symbol)) {
                PM_PUSH(shop->pool, &zeroed, symbol);
            }
        } else {
            PM_PUSH(shop->pool, &refused, symbol);
        }
    }
    if (zeroed.count > 0) {
        workshop_note(shop,
                      "these variables of the scanner are defined elsewhere, and start as zero "
                      "here: %s; --link takes their files, and --scanner-setup sets them",
                      named_list(shop->pool, zeroed));
    }
    return refused.count == 0 ||
           workshop_fail(shop,
                         "%s needs %s; give --link the sources, objects or libraries that "
                         "define %s",
                         shop->setup->lexer->path, named_list(shop->pool, refused),
                         refused.count > 1 ? "them" : "it");
}
