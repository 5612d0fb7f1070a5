#include "emit/standalone.h"
#include "harness/cli/commands.h"
#include "harness/session/session.h"
#include "harness/system/files.h"
#include "harness/system/output.h"

#include <ctype.h>

static const char *default_prefix(pm_pool *pool, const char *language_name) {
    char *prefix = pm_format(pool, "%.32s", language_name);
    for (char *at = prefix; *at != '\0'; at++) {
        *at = (char)(isalnum((unsigned char)*at) ? tolower((unsigned char)*at) : '_');
    }
    return pm_is_valid_prefix(prefix) ? prefix : pm_format(pool, "parser_%s", prefix);
}

static exit_status run_emit(pm_pool *pool, const arguments *given) {
    const char *folder = option_text(given, "out", NULL);
    if (folder == NULL) {
        say_error("emit needs --out DIR, the folder to write to");
        return EXIT_COULD_NOT_RUN;
    }
    const language *lang = language_open(pool, &given->settings, given->operands.items[0]);
    session run;
    /* Coco/R settles conflicts by rule too, so what replaces its parser should keep recovering. */
    const bool is_coco = lang != NULL && lang->grammar->notation == PM_NOTATION_COCO;
    if (lang == NULL ||
        !session_select(pool, lang, is_coco ? DEFAULT_ONE_DETERMINISTIC : DEFAULT_ONE_BACKEND,
                        &run)) {
        return EXIT_COULD_NOT_RUN;
    }
    if (lang->host != NULL) {
        say_error("emit writes a generated scanner, and the host scanner is your own; choose "
                  "another --scanner");
        return EXIT_COULD_NOT_RUN;
    }
    if (run.backends.count != 1) {
        say_error("emit writes one back end at a time; give each its own run and --prefix");
        return EXIT_COULD_NOT_RUN;
    }
    const char *prefix = option_text(given, "prefix", default_prefix(pool, lang->name));
    /* `mj_` and `mj` mean the same. */
    prefix = pm_copy_string(pool, prefix, strlen(prefix) - pm_ends_with(prefix, "_"));
    if (!pm_is_valid_prefix(prefix)) {
        say_error(
            "--prefix takes a C identifier of up to 40 characters that begins with a lower-case "
            "letter, not \"%s\"",
            prefix);
        return EXIT_COULD_NOT_RUN;
    }
    const session_backend *chosen = &run.backends.items[0];
    const pm_file_list files =
        pm_standalone_files(lang->generator, run.scanner_strategy, chosen->strategy, prefix);
    pm_string_list paths = {0};
    for (uint32_t i = 0; i < files.count; i++) {
        PM_PUSH(pool, &paths, path_join(pool, folder, files.items[i].path));
        if (!file_write(pool, paths.items[i], files.items[i].data, files.items[i].size)) {
            return EXIT_COULD_NOT_RUN;
        }
    }
    if (option_given(given, "json")) {
        print_json(json_pack("{s:s, s:s, s:s, s:o}", "backend", chosen->name, "scanner",
                             run.scanner_strategy->name, "prefix", prefix, "files",
                             json_of_strings(paths)));
        return EXIT_ALL_WELL;
    }
    for (uint32_t i = 0; i < paths.count; i++) {
        puts(paths.items[i]);
    }
    say_note("compile these .c files with your program, include %s.h and call %s_parse_text",
             prefix, prefix);
    return EXIT_ALL_WELL;
}

static const option_spec options[] = {
    {"backend", 'b', OPTION_TEXT, "NAME",
     "the back end (default: the one that suits the grammar best)", 0, 0},
    {"out", 'o', OPTION_TEXT, "DIR", "the folder to write to", 0, 0},
    {"prefix", 0, OPTION_TEXT, "NAME", "of every file and name (default: the language's name)", 0,
     0},
    {"actions", 0, OPTION_FLAG, NULL, "include the grammar's semantic actions, which must be C", 0,
     0},
    {0}};

const command command_emit = {
    .name = "emit",
    .operands = "LANG",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "write a back end and its scanner as dependency-free C",
    .description =
        "Writes one back end with its scanner as C11 that needs the standard library alone. "
        "Parsers with different prefixes link into one program.",
    .example = "parsemark emit json -b rd-sync --out generated --prefix config",
    .setting_groups = SETTINGS_LANGUAGE | SETTINGS_SCANNER,
    .options = options,
    .run = run_emit,
};
