/* The tools get copies, in which only what names an output file is blanked out. So nothing is ever
 * written into the project. */
#include "harness/host/generators.h"

#include "emit/c_writer.h"
#include "harness/build/toolchain.h"
#include "harness/system/files.h"
#include "harness/system/shell_words.h"
#include "text/host_lexer.h"

#include <ctype.h>

static char *next_line(char *line) {
    line += strcspn(line, "\n");
    return line + (*line == '\n');
}

/* Blanks out `name "value"` or `name = "value"`, if it starts here, and returns the value. */
static const char *take_setting(pm_pool *pool, char *at, const char *name) {
    if (!pm_starts_with(at, name)) {
        return NULL;
    }
    const char *quote = at + strlen(name) + strspn(at + strlen(name), " \t=");
    const size_t length = *quote == '"' ? strcspn(quote + 1, "\"\n") : 0;
    if (length == 0 || quote[length + 1] != '"') {
        return NULL;
    }
    const char *value = pm_copy_string(pool, quote + 1, length);
    memset(at, ' ', (size_t)(quote + length + 2 - at));
    return value;
}

static bool generate(workshop *shop, const pm_source *source, const char *text, const char *copy,
                     const char *command, pm_string_list flags) {
    pm_text located = pm_text_new(shop->pool);
    const char *path = path_resolved(shop->pool, source->path);
    pm_text_add(&located, "#line 1 ");
    pm_c_add_string(&located, path, strlen(path));
    /* A long string comes in pieces, which these tools do not join. */
    pm_text_truncate(&located, strchr(located.data, '\n') == NULL ? located.length : 0);
    pm_text_format(&located, "%s%s", located.length > 0 ? "\n" : "", text);
    pm_string_list words = {0};
    toolchain_add_words(shop->pool, &words, command);
    for (uint32_t i = 0; i < flags.count; i++) {
        if (!shell_split(shop->pool, flags.items[i], &words)) {
            return workshop_fail(shop, "a quote is left open in %s", flags.items[i]);
        }
    }
    PM_PUSH(shop->pool, &words, copy);
    return workshop_write(shop, copy, located.data) &&
           (workshop_run(shop, words) ||
            workshop_fail(shop, "%s cannot read %s:\n%.6000s", words.items[0], source->path,
                          shop->problem));
}

/* A build may set the prefix on the command line. The scanner then shows it, by names such as
 * calc_yyalloc. Returns that flag, or "". */
static const char *prefix_flag(const workshop *shop, const char *flag) {
    static const char *const endings[] = {"yyalloc", "yyget_extra", "yyget_lineno"};
    const char *text = shop->setup->lexer->text;
    const pm_host_token_list names = pm_host_tokens_of(shop->pool, text);
    const bool is_set = strstr(text, "prefix") != NULL ||
                        strstr(shop->setup->grammar->source->text, "prefix") != NULL;
    for (uint32_t i = 0; i < names.count && !is_set; i++) {
        const char *name = pm_copy_string(shop->pool, names.items[i].start, names.items[i].length);
        for (size_t k = 0; k < PM_COUNT_OF(endings); k++) {
            const char *own = strstr(name, "_yy");
            if (own != NULL && strcmp(own + 1, endings[k]) == 0) {
                return pm_format(shop->pool, "%s%.*s_yy", flag, (int)(own - name), name);
            }
        }
    }
    return "";
}

/* A line such as @REENTRANT_PARSER@, which a configure script would fill in. */
static bool is_placeholder(const char *line) {
    const size_t length = strspn(line + (*line == '@'), "ABCDEFGHIJKLMNOPQRSTUVWXYZ_");
    return *line == '@' && length > 0 && pm_starts_with(line + 1 + length, "@\n");
}

const char *run_bison(workshop *shop) {
    const pm_source *grammar = shop->setup->grammar->source;
    char *text = pm_copy_string(shop->pool, grammar->text, grammar->length);
    for (char *line = text; *line != '\0' && !pm_starts_with(line, "%%"); line = next_line(line)) {
        char *start = line + strspn(line, " \t");
        take_setting(shop->pool, start, "%output");
        take_setting(shop->pool, start, "%file-prefix");
        const char *header = take_setting(shop->pool, start, "%defines");
        header = header != NULL ? header : take_setting(shop->pool, start, "%header");
        shop->parser_header = header != NULL ? header : shop->parser_header;
        if (is_placeholder(line)) {
            memset(line, ' ', strcspn(line, "\n"));
        }
    }
    /* Code that sets yydebug counts on a build that defines it. */
    const char *command =
        pm_format(shop->pool,
                  "bison -Wnone -o " PARSER_SOURCE " --defines=" PARSER_HEADER
                  " --xml=" PARSER_REPORT " %s %s",
                  strstr(text, "yydebug") != NULL ? "-t" : "", prefix_flag(shop, "-p"));
    return generate(shop, grammar, text, "pm_parser.y", command, shop->setup->bison_flags)
               ? workshop_read(shop, PARSER_SOURCE)
               : NULL;
}

const char *run_flex(workshop *shop) {
    const pm_source *lexer = shop->setup->lexer;
    char *text = pm_copy_string(shop->pool, lexer->text, lexer->length);
    for (char *line = text; *line != '\0' && !pm_starts_with(line, "%%"); line = next_line(line)) {
        for (char *at = line; pm_starts_with(line, "%option") && *at != '\n' && *at != '\0'; at++) {
            if (isblank((unsigned char)*at)) {
                take_setting(shop->pool, at + 1, "outfile");
                const char *header = take_setting(shop->pool, at + 1, "header-file");
                header = header != NULL ? header : take_setting(shop->pool, at + 1, "header");
                shop->scanner_header = header != NULL ? header : shop->scanner_header;
            }
        }
    }
    const char *command = pm_format(
        shop->pool, "flex -w -8 -o " SCANNER_SOURCE " --header-file=" SCANNER_HEADER " %s",
        prefix_flag(shop, "-P"));
    if (!generate(shop, lexer, text, "pm_scanner.l", command, shop->setup->flex_flags)) {
        return NULL;
    }
    const char *scanner = workshop_read(shop, SCANNER_SOURCE);
    if (scanner == NULL) {
        workshop_fail(shop, "flex wrote no scanner for %s; remove `%%option stdout`", lexer->path);
    }
    return scanner;
}
