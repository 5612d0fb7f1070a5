#include "export/export.h"
#include "harness/cli/commands.h"
#include "harness/session/language.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/process.h"
#include "reports/record/record.h"

typedef PM_VECTOR(const pm_exporter *) exporter_list;

static bool choose_exporters(pm_pool *pool, const arguments *given, exporter_list *chosen) {
    const pm_string_list names = option_names(pool, given, "to");
    for (uint32_t i = 0; i < names.count; i++) {
        const pm_exporter *found = pm_exporter_find(names.items[i]);
        if (found == NULL) {
            say_error(
                "--to takes re2c, re2c-sentinel, flex, bison, byacc, lemon or coco, not \"%s\"",
                names.items[i]);
            return false;
        }
        PM_PUSH(pool, chosen, found);
    }
    if (option_given(given, "out") || option_given(given, "json")) {
        for (uint32_t i = 0; i < pm_exporter_count && names.count == 0; i++) {
            PM_PUSH(pool, chosen, &pm_exporters[i]);
        }
    } else if (names.count == 0) {
        PM_PUSH(pool, chosen, pm_exporter_find("bison"));
    } else if (names.count > 1) {
        say_error("only one file can be printed; give --out DIR to write several");
        return false;
    }
    return true;
}

static bool is_same_file(pm_pool *pool, const char *one, const char *other) {
    return path_exists(one) && strcmp(path_resolved(pool, one), path_resolved(pool, other)) == 0;
}

/* A Yacc grammar's own `.y` and `.l` have the very names that its export gets. */
static bool would_overwrite(pm_pool *pool, const language *lang, const char *path) {
    const pm_lexicon *lexicon = &lang->grammar->lexicon;
    bool is_source = is_same_file(pool, path, lang->argument);
    for (uint32_t i = 0; i < lexicon->rules.count && !is_source; i++) {
        const pm_source *source = lexicon->rules.items[i].place.source;
        is_source = source != NULL && is_same_file(pool, path, source->path);
    }
    return is_source;
}

static bool list_paths(pm_pool *pool, const language *lang, const char *folder,
                       exporter_list chosen, const char **paths) {
    for (uint32_t i = 0; i < chosen.count && folder != NULL; i++) {
        paths[i] = path_join(pool, folder,
                             pm_format(pool, "%s%s", lang->name, chosen.items[i]->extension));
        if (!lang->is_built_in && would_overwrite(pool, lang, paths[i])) {
            say_error("%s is the grammar itself; choose another folder for --out", paths[i]);
            return false;
        }
    }
    return true;
}

static void show(pm_pool *pool, const pm_exporter *exporter, const pm_export *made,
                 const char *path) {
    if (path != NULL) {
        printf("%s %s\n", exporter->command, shell_quote(pool, path));
    } else {
        fputs(made->text.data, stdout);
    }
    for (uint32_t i = 0; i < made->differences.count; i++) {
        say_note("for %s, %s", exporter->name, made->differences.items[i]);
    }
}

static exit_status run_export(pm_pool *pool, const arguments *given) {
    exporter_list chosen = {0};
    if (!choose_exporters(pool, given, &chosen)) {
        return EXIT_COULD_NOT_RUN;
    }
    const language *lang = language_open(pool, &given->settings, given->operands.items[0]);
    const char **paths = PM_NEW_ARRAY(pool, const char *, chosen.count);
    if (lang == NULL || !list_paths(pool, lang, option_text(given, "out", NULL), chosen, paths)) {
        return EXIT_COULD_NOT_RUN;
    }
    json_t *rows = json_in_pool(pool, json_array());
    for (uint32_t i = 0; i < chosen.count; i++) {
        const pm_export made = pm_export_grammar(lang->generator, chosen.items[i]);
        if (paths[i] != NULL && !file_write(pool, paths[i], made.text.data, made.text.length)) {
            return EXIT_COULD_NOT_RUN;
        }
        if (!option_given(given, "json")) {
            show(pool, chosen.items[i], &made, paths[i]);
        }
        json_array_append_new(rows,
                              json_pack("{ss so so}", "tool", chosen.items[i]->name,
                                        paths[i] != NULL ? "file" : "text",
                                        json_of_text(paths[i] != NULL ? paths[i] : made.text.data),
                                        "differences", json_of_strings(made.differences)));
    }
    if (option_given(given, "json")) {
        print_json(json_pack("{sO}", "exports", rows));
    }
    return EXIT_ALL_WELL;
}

static const option_spec options[] = {
    {"to", 't', OPTION_TEXT, "TOOL",
     "re2c, re2c-sentinel, flex, bison, byacc, lemon or coco (default: bison, and all with --out)",
     0, 0},
    {"out", 'o', OPTION_TEXT, "DIR", "write files there, and print the commands that read them", 0,
     0},
    {0}};

const command command_grammar_export = {
    .name = "grammar export",
    .operands = "LANG",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "write the grammar for Bison, byacc, Lemon, flex, re2c or Coco/R",
    .description =
        "Writes a recogniser without semantic actions. The scanners for flex and re2c and the "
        "parsers for Bison, byacc and Lemon number their tokens alike, so any two go together. "
        "What a tool cannot express is named in a note, and at the top of its file.",
    .example = "parsemark grammar export microjava --to bison > microjava.y\n"
               "parsemark grammar export json --out exported",
    .setting_groups = SETTINGS_LANGUAGE,
    .options = options,
    .run = run_export,
};
