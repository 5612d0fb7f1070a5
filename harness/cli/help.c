#include "harness/cli/help.h"

#include "harness/cli/arguments.h"
#include "harness/cli/commands.h"
#include "harness/session/language.h"

enum {
    WIDTH = 100,
    HELP_COLUMN = 26
};

/* The cursor stands at `indent` already. */
static void print_wrapped(const char *text, size_t indent) {
    for (size_t column = indent; *text != '\0';) {
        const size_t length = strcspn(text, " \n");
        if (column > indent && column + 1 + length > WIDTH) {
            printf("\n%*s", (int)indent, "");
            column = indent;
        }
        column += (size_t)printf("%s%.*s", column > indent ? " " : "", (int)length, text);
        text += length;
        if (*text == '\n') {
            printf("\n%*s", (int)indent, "");
            column = indent;
        }
        text += *text != '\0';
    }
    putchar('\n');
}

void print_overview(pm_pool *pool, FILE *stream, const char *prefix) {
    fputs("parsemark generates parsers of many strategies from one grammar, and compares them.\n\n"
          "Usage: parsemark COMMAND [OPTION...]\n\nCommands:\n",
          stream);
    for (uint32_t i = 0; i < command_count; i++) {
        if (pm_starts_with(all_commands[i]->name, prefix)) {
            fprintf(stream, "  %-17s %s\n", all_commands[i]->name, all_commands[i]->summary);
        }
    }
    fputs("\nLANG is a grammar file (.atg, .y, .g4), a section of parsemark.conf, or one of:\n ",
          stream);
    const pm_string_list languages = built_in_languages(pool);
    for (uint32_t i = 0; i < languages.count; i++) {
        fprintf(stream, " %s", languages.items[i]);
    }
    fputs("\nPATH is a file, a folder, or - for standard input.\n"
          "Exit status: 0 all is well, 1 something was found, 2 the job could not run.\n\n"
          "Example:\n  parsemark compare microjava --quick\n\n"
          "`parsemark COMMAND --help` says more.\n",
          stream);
}

void print_command_help(pm_pool *pool, const command *chosen) {
    printf("Usage: parsemark %s %s [OPTION...]\n\n", chosen->name, chosen->operands);
    print_wrapped(chosen->description != NULL ? chosen->description : chosen->summary, 0);
    if (chosen->more_help != NULL) {
        putchar('\n');
        print_wrapped(chosen->more_help(pool), 0);
    }
    puts("\nOptions:");
    const option_list options = options_of(pool, chosen);
    for (uint32_t i = 0; i < options.count; i++) {
        const option_spec *spec = options.items[i];
        const char *letter = spec->letter != '\0' ? pm_format(pool, "-%c, ", spec->letter) : "";
        const char *usage = pm_format(pool, "  %s--%s %s", letter, spec->name,
                                      spec->kind != OPTION_FLAG ? spec->value_name : "");
        if (strlen(usage) >= HELP_COLUMN) {
            puts(usage);
            usage = "";
        }
        printf("%-*s", HELP_COLUMN, usage);
        print_wrapped(spec->help, HELP_COLUMN);
    }
    puts("\nExample:");
    for (const char *line = chosen->example; *line != '\0';) {
        const size_t length = strcspn(line, "\n");
        printf("  %.*s\n", (int)length, line);
        line += length + (line[length] != '\0');
    }
}
