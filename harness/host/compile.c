#include "harness/host/compile.h"

#include "harness/build/toolchain.h"
#include "harness/host/headers.h"
#include "harness/system/files.h"

/* Sections let the linker drop what the scanner never calls. The rest is for old code, which newer
 * compilers refuse by default. */
#define USUAL_FLAGS "-O2 -w -fPIE -ffunction-sections -fdata-sections -I."
#define C_FLAGS                                                                                    \
    "-x c -std=gnu17 -fcommon -Wno-implicit-function-declaration -Wno-implicit-int "               \
    "-Wno-int-conversion -Wno-incompatible-pointer-types -Wno-return-type"
#define CPP_FLAGS "-x c++ -std=gnu++17 -Wno-register -Wno-reserved-user-defined-literal"
#define DEPENDENCIES "pm_dependencies"

static pm_string_list compiler_words(const workshop *shop, const translation_unit *unit) {
    pm_pool *pool = shop->pool;
    pm_string_list words = {0};
    PM_PUSH(pool, &words, shop->compiler);
    toolchain_add_words(pool, &words, USUAL_FLAGS " -MD -MT unit -MF " DEPENDENCIES);
    toolchain_add_words(pool, &words, unit->is_cpp ? CPP_FLAGS : C_FLAGS);
    const pm_source *const homes[] = {shop->setup->lexer, shop->setup->grammar->source};
    for (size_t i = 0; i < PM_COUNT_OF(homes); i++) {
        const char *folder = path_folder(pool, path_resolved(pool, homes[i]->path));
        PM_PUSH(pool, &words, "-iquote.");
        PM_PUSH(pool, &words, pm_format(pool, "-iquote%s", folder));
        PM_PUSH(pool, &words, pm_format(pool, "-idirafter%s", folder));
    }
    for (uint32_t i = 0; i < shop->user.user_flags.count; i++) {
        const char *flag = shop->user.user_flags.items[i];
        if (toolchain_flag_suits(flag, unit->is_cpp)) {
            PM_PUSH(pool, &words, flag);
        }
    }
    PM_PUSH(pool, &words, unit->path);
    return words;
}

/* In make's syntax. */
static pm_string_list read_dependencies(const workshop *shop) {
    pm_string_list paths = {0};
    const char *text = workshop_read(shop, DEPENDENCIES);
    pm_text path = pm_text_new(shop->pool);
    for (const char *at = text != NULL ? text + strlen("unit:") : ""; *at != '\0'; at++) {
        const bool is_escape =
            (at[0] == '\\' && (at[1] == ' ' || at[1] == '#')) || (at[0] == '$' && at[1] == '$');
        at += is_escape;
        if (is_escape || (*at != ' ' && *at != '\n' && !pm_starts_with(at, "\\\n"))) {
            pm_text_add_char(&path, *at);
        } else if (path.length > 0) {
            PM_PUSH(shop->pool, &paths, path.data);
            path = pm_text_new(shop->pool);
        }
    }
    return paths;
}

/* As clang or gcc says it; or NULL. */
static const char *missing_header(const workshop *shop) {
    const char *at = strstr(shop->problem, "fatal error: ");
    const char *line = at == NULL ? "" : pm_copy_string(shop->pool, at, strcspn(at, "\n"));
    if (strstr(line, "file not found") == NULL && strstr(line, "No such file") == NULL) {
        return NULL;
    }
    line += strlen("fatal error: ");
    line += *line == '\'';
    return pm_copy_string(shop->pool, line, strcspn(line, "':"));
}

static bool translate(workshop *shop, translation_unit *unit, const char *action) {
    for (;;) {
        pm_string_list words = compiler_words(shop, unit);
        toolchain_add_words(shop->pool, &words, action);
        if (workshop_run(shop, words)) {
            unit->included = read_dependencies(shop);
            if (unit->path[0] != '/' && header_replace_stale(shop, unit->included)) {
                continue;
            }
            PM_APPEND(shop->pool, &shop->inputs, unit->included);
            return true;
        }
        const char *said = shop->problem;
        const char *header = missing_header(shop);
        if (header != NULL && !unit->is_cpp && *path_extension(header) == '\0') {
            unit->is_cpp = true;
        } else if (header == NULL) {
            return workshop_fail(shop, "%s could not build %s; it may need --cflags:\n%.5000s",
                                 path_name(shop->compiler), unit->label, said);
        } else if (strcmp(header, "FlexLexer.h") == 0) {
            return workshop_fail(shop, "FlexLexer.h was not found (Debian: apt install libfl-dev)");
        } else if (!header_supply(shop, header)) {
            return workshop_fail(shop,
                                 "%s needs %s, which was not found; name its folder with "
                                 "--cflags -IFOLDER",
                                 unit->label, header);
        }
    }
}

bool unit_preprocess(workshop *shop, translation_unit *unit) {
    if (!translate(shop, unit, "-DPM_HOST_PROBES -E -P -o pm_expanded")) {
        return false;
    }
    unit->expanded = workshop_read(shop, "pm_expanded");
    return unit->expanded != NULL || workshop_fail(shop, "%s is too large", unit->label);
}

bool unit_compile(workshop *shop, translation_unit *unit) {
    const bool is_compiled = translate(shop, unit, pm_format(shop->pool, "-c -o %s", unit->object));
    shop->has_cpp |= is_compiled && unit->is_cpp;
    return is_compiled;
}
