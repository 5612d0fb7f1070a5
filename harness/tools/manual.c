/* Run by the build: writes the man page and the bash completion from the commands' declarations. */
#include "harness/cli/arguments.h"
#include "harness/cli/commands.h"
#include "harness/session/language.h"
#include "harness/system/files.h"

/* Each line starts with a zero-width character, so that none is taken for a request. */
static void add_roff(pm_text *out, const char *text) {
    pm_text_add(out, "\\&");
    for (; *text != '\0'; text++) {
        const char *escape = *text == '-'    ? "\\-"
                             : *text == '\\' ? "\\e"
                             : *text == '\'' ? "\\(aq"
                             : *text == '`'  ? "\\(ga"
                             : *text == '\n' ? "\n\\&"
                                             : NULL;
        pm_text_add_bytes(out, escape != NULL ? escape : text, escape != NULL ? strlen(escape) : 1);
    }
    pm_text_add_char(out, '\n');
}

static void add_man_command(pm_text *out, const command *described) {
    pm_text_format(out, ".SS \"%s %s\"\n", described->name, described->operands);
    add_roff(out, described->description != NULL ? described->description : described->summary);
    if (described->more_help != NULL) {
        pm_text_add(out, ".PP\n");
        add_roff(out, described->more_help(out->pool));
    }
    const option_list options = options_of(out->pool, described);
    for (uint32_t i = 0; i < options.count; i++) {
        const option_spec *spec = options.items[i];
        pm_text_add(out, ".TP\n.B\n");
        add_roff(out,
                 pm_format(out->pool, "%s--%s %s",
                           spec->letter != '\0' ? pm_format(out->pool, "-%c, ", spec->letter) : "",
                           spec->name, spec->kind != OPTION_FLAG ? spec->value_name : ""));
        add_roff(out, spec->help);
    }
    pm_text_add(out, ".PP\nExample:\n.RS\n.EX\n");
    add_roff(out, described->example);
    pm_text_add(out, ".EE\n.RE\n");
}

static const char *language_words(pm_pool *pool) {
    const pm_string_list names = built_in_languages(pool);
    pm_text words = pm_text_new(pool);
    for (uint32_t i = 0; i < names.count; i++) {
        pm_text_format(&words, "%s%s", i > 0 ? " " : "", names.items[i]);
    }
    return words.data;
}

static const char *man_commands(pm_pool *pool) {
    pm_text out = pm_text_new(pool);
    for (uint32_t i = 0; i < command_count; i++) {
        add_man_command(&out, all_commands[i]);
    }
    pm_text_truncate(&out, out.length - 1);
    return out.data;
}

/* A line for each command: its name, a bar, its options. Those that take a value end in `=`. */
static const char *completion_options(pm_pool *pool) {
    pm_text out = pm_text_new(pool);
    for (uint32_t i = 0; i < command_count; i++) {
        pm_text_format(&out, "%s|", all_commands[i]->name);
        const option_list options = options_of(pool, all_commands[i]);
        for (uint32_t o = 0; o < options.count; o++) {
            const option_spec *spec = options.items[o];
            const char *mark = spec->kind != OPTION_FLAG ? "=" : "";
            pm_text_format(&out, " --%s%s", spec->name, mark);
            if (spec->letter != '\0') {
                pm_text_format(&out, " -%c%s", spec->letter, mark);
            }
        }
        pm_text_add(&out, i + 1 < command_count ? "\n" : "");
    }
    return out.data;
}

static const char *strategy_words(pm_pool *pool, bool scanners) {
    const pm_strategy_list strategies = pm_strategies(pool);
    pm_text words = pm_text_new(pool);
    for (uint32_t i = 0; i < (scanners ? pm_scanner_strategy_count : strategies.count); i++) {
        pm_text_format(&words, "%s%s", i > 0 ? " " : "",
                       scanners ? pm_scanner_strategies[i].name : strategies.items[i].name);
    }
    return words.data;
}

static bool fill_template(pm_pool *pool, const char *from, const char *to) {
    const char *const values[][2] = {{"@VERSION@", PM_VERSION},
                                     {"@LANGUAGES@", language_words(pool)},
                                     {"@BACKENDS@", strategy_words(pool, false)},
                                     {"@SCANNERS@", strategy_words(pool, true)},
                                     {"@COMMANDS@", man_commands(pool)},
                                     {"@OPTIONS@", completion_options(pool)}};
    pm_file form;
    if (!file_read(pool, from, PTRDIFF_MAX / 2, &form)) {
        return false;
    }
    pm_text out = pm_text_new(pool);
    for (const char *at = form.data; *at != '\0';) {
        size_t i = 0;
        while (i < PM_COUNT_OF(values) && !pm_starts_with(at, values[i][0])) {
            i++;
        }
        if (i == PM_COUNT_OF(values)) {
            pm_text_add_char(&out, *at++);
        } else {
            pm_text_add(&out, values[i][1]);
            at += strlen(values[i][0]);
        }
    }
    return file_write(pool, to, out.data, out.length);
}

int main(int argc, char **argv) {
    pm_pool *pool = pm_pool_new(NULL);
    const bool is_done = argc == 3 && pool != NULL && fill_template(pool, argv[1], argv[2]);
    pm_pool_delete(pool);
    return is_done ? EXIT_SUCCESS : EXIT_FAILURE;
}
