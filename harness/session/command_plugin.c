#include "harness/session/command_plugin.h"

#include "emit/c_writer.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/process.h"
#include "harness/system/shell_words.h"

#include <ctype.h>

static bool is_assignment(const char *word) {
    return strchr(word, '=') != NULL && strcspn(word, "=") < strcspn(word, "/ ");
}

/* Whether it has a pipe, a redirection, a variable or the like outside single quotes. */
static bool needs_shell(const char *command) {
    char quote = '\0';
    for (const char *at = command; *at != '\0'; at++) {
        if (*at == '\\' && quote != '\'' && at[1] != '\0') {
            at++;
        } else if (*at == quote) {
            quote = '\0';
        } else if (quote == '\0' && (*at == '\'' || *at == '"')) {
            quote = *at;
        } else if (quote != '\'' && strchr(quote == '"' ? "$`" : "$`|&;<>(*~", *at) != NULL) {
            return true;
        }
    }
    return is_assignment(command + strspn(command, " "));
}

const char *command_name(pm_pool *pool, const char *command) {
    pm_string_list words = {0};
    shell_split(pool, command, &words);
    uint32_t first = 0;
    while (first + 3 < words.count && strcmp(words.items[first], "cd") == 0) {
        first += 3; /* cd FOLDER && */
    }
    while (first + 1 < words.count && is_assignment(words.items[first])) {
        first++;
    }
    const char *program = first < words.count ? path_name(words.items[first]) : "";
    char *name = pm_format(pool, "%.60s", program + strspn(program, "."));
    for (char *at = name; *at != '\0'; at++) {
        if (!isalnum((unsigned char)*at) && strchr("-+.", *at) == NULL) {
            *at = '_';
        }
    }
    return name[0] != '\0' ? name : "command";
}

const char *command_from(pm_pool *pool, const char *command, const char *folder) {
    pm_string_list words = {0};
    if (needs_shell(command)) {
        return strcmp(folder, ".") == 0
                   ? command
                   : pm_format(pool, "cd %s && %s", shell_quote(pool, folder), command);
    }
    bool has_moved = false;
    const bool is_whole = shell_split(pool, command, &words);
    for (uint32_t i = 0; is_whole && i < words.count; i++) {
        const char *word = words.items[i];
        const char *path = path_join(pool, folder, word);
        if (word[0] != '/' && strpbrk(word, i == 0 ? "/" : "/.") != NULL &&
            strcmp(word, ".") != 0 && path_exists(path)) {
            words.items[i] = path;
            has_moved = true;
        }
    }
    return has_moved ? shell_join(pool, words) : command;
}

static bool find_words(pm_pool *pool, const char *command, pm_string_list *words) {
    if (!shell_split(pool, command, words) || words->count == 0) {
        say_error("--command %s %s", command,
                  command[strspn(command, " \t\r\n")] == '\0' ? "names no program"
                                                              : "leaves a quote open");
        return false;
    }
    if (needs_shell(command)) {
        words->count = 0;
        PM_PUSH(pool, words, "/bin/sh");
        PM_PUSH(pool, words, "-c");
        PM_PUSH(pool, words, command);
        return true;
    }
    const char *program = process_find(pool, words->items[0]);
    if (program == NULL) {
        say_error("--command names %s, which is no program here; check PATH and its permissions",
                  words->items[0]);
    }
    words->items[0] = program;
    return program != NULL;
}

bool command_plugin_files(pm_pool *pool, const char *command, const char *name,
                          const char *extension, double seconds, pm_file_list *files) {
    pm_string_list words = {0};
    if (!find_words(pool, command, &words)) {
        return false;
    }
    pm_text glue = pm_text_new(pool);
    pm_text_add(&glue, "#include \"harness/foreign/command.h\"\n"
                       "static const char *const words[] = {");
    for (uint32_t i = 0; i < words.count; i++) {
        pm_c_add_string(&glue, words.items[i], strlen(words.items[i]));
        pm_text_add(&glue, ", ");
    }
    pm_text_format(&glue, "0};\nstatic const command_line line = {words, %d, ",
                   needs_shell(command));
    pm_c_add_string(&glue, extension, strlen(extension));
    pm_text_format(&glue,
                   ", %g};\n"
                   "static pm_verdict parse(const pm_request *request, pm_result *result) {\n"
                   "    return command_parse(&line, request, result);\n"
                   "}\n"
                   "const pm_backend pm_plugin = {PM_BACKEND_ABI, \"%s\",\n"
                   "                              PM_READS_TEXT | PM_REENTRANT, parse, 0};\n",
                   seconds, name);
    PM_PUSH(pool, files, (pm_file){"command_plugin.c", glue.data, glue.length});
    for (uint32_t i = 0; i < foreign_files.count; i++) {
        const char *file = path_name(foreign_files.items[i].path);
        if (pm_starts_with(file, "command.") || pm_starts_with(file, "child.")) {
            PM_PUSH(pool, files, foreign_files.items[i]);
        }
    }
    return true;
}
