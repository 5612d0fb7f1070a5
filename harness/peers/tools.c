#include "harness/peers/tools.h"

#include "export/export.h"
#include "harness/build/toolchain.h"
#include "harness/system/files.h"
#include "harness/system/process.h"

#include <ctype.h>

enum {
    TIMEOUT_SECONDS = 120,
    MOST_OUTPUT_BYTES = 16 << 20,
    MOST_WORDS = 8,
    MOST_FILES = 4
};

/* In `words`, `@` stands for the working folder. Whatever names a path or a date is switched off,
 * so that the compiler's cache finds the output again. */
typedef struct tool_spec {
    const char *name;
    const char *program;
    const char *package;
    const char *version_option; /* or NULL, if it tells its version anyway */
    const char *preamble;       /* in front of the exported grammar */
    const char *words[MOST_WORDS];
    const char *files[MOST_FILES][2]; /* as it is written, and as the glue includes it */
    const pm_exporter *exporter;      /* or NULL for the one of its name, with any file name */
} tool_spec;

static const char next_parameter[] = "%parse-param {const pm_token_kind *next}\n";

static const tool_spec specs[] = {
    {"re2c",
     "re2c",
     "re2c",
     "--version",
     "",
     {"-i", "--no-generation-date", "-o", "@/out.c"},
     .files = {{"out.c", "lexer.h"}}},
    {"flex",
     "flex",
     "flex",
     "--version",
     "",
     {"-L", "-w", "-o", "@/out.c"},
     .files = {{"out.c", "lexer.h"}}},
    {"bison",
     "bison",
     "bison",
     "--version",
     next_parameter,
     {"-l", "-Wnone", "-o", "@/out.c"},
     .files = {{"out.c", "parser.h"}}},
    {"byacc",
     "byacc",
     "byacc",
     "-V",
     next_parameter,
     {"-l", "-o", "@/out.c"},
     .files = {{"out.c", "parser.h"}}},
    {"lemon", "lemon", "lemon", "-x", "", {"-l", "-q"}, .files = {{"grammar.c", "parser.h"}}},
    {"coco",
     "cococpp",
     "coco-cpp",
     NULL,
     "",
     {"-o", "@"},
     .files = {{"Scanner.h", "Scanner.h"},
               {"Scanner.cpp", "Scanner.inc"},
               {"Parser.h", "Parser.h"},
               {"Parser.cpp", "Parser.inc"}}},
    {"antlr",
     "antlr4",
     "antlr4",
     NULL,
     "",
     {"-Dlanguage=Cpp", "-no-listener", "-Xexact-output-dir", "-o", "@"},
     .files = {{"PeerParser.h", "PeerParser.h"}, {"PeerParser.cpp", "PeerParser.inc"}},
     .exporter = &pm_antlr_parser_exporter},
    {"antlr-lexer",
     "antlr4",
     "antlr4",
     NULL,
     "",
     {"-Dlanguage=Cpp", "-Xexact-output-dir", "-o", "@"},
     .files = {{"PeerLexer.h", "PeerLexer.h"}, {"PeerLexer.cpp", "PeerLexer.inc"}},
     .exporter = &pm_antlr_lexer_exporter}};

static const char *first_line(pm_pool *pool, const char *text) {
    return pm_copy_string(pool, text, strcspn(text, "\n"));
}

static const char *version_of(pm_pool *pool, const tool_spec *spec) {
    process_spec call = {.timeout_seconds = TIMEOUT_SECONDS};
    PM_PUSH(pool, &call.words, spec->program);
    if (spec->version_option != NULL) {
        PM_PUSH(pool, &call.words, spec->version_option);
    }
    process_result result;
    process_run(pool, &call, &result);
    const char *line = first_line(pool, result.output.data);
    return strpbrk(line, "0123456789") != NULL ? line : spec->program;
}

static pm_text without(pm_pool *pool, const char *text, const char *unwanted) {
    pm_text rest = pm_text_new(pool);
    for (const char *at = strstr(text, unwanted); at != NULL; at = strstr(text, unwanted)) {
        pm_text_add_bytes(&rest, text, (size_t)(at - text));
        text = at + strlen(unwanted);
    }
    pm_text_add(&rest, text);
    return rest;
}

/* The line that is likeliest to say what went wrong. */
static const char *complaint(pm_pool *pool, const process_result *result, const char *folder) {
    if (result->timed_out) {
        return pm_format(pool, "it took over %d s", TIMEOUT_SECONDS);
    }
    const char *said = without(pool, result->output.data, pm_format(pool, "%s/", folder)).data;
    const char *marks[] = {"-- line ", "cannot be distinguished", "-- ", "rror"};
    for (size_t i = 0; i < PM_COUNT_OF(marks); i++) {
        const char *at = strstr(said, marks[i]);
        if (at != NULL) {
            const char *line_end = memrchr(said, '\n', (size_t)(at - said));
            if (line_end != NULL) {
                said = line_end + 1;
            }
            break;
        }
    }
    while (isspace((unsigned char)*said) || *said == '-') {
        said++;
    }
    return *said != '\0' ? first_line(pool, said) : "it wrote nothing";
}

static pm_string_list command_of(pm_pool *pool, const tool_spec *spec, const char *options,
                                 const char *folder, const char *input) {
    pm_string_list words = {0};
    PM_PUSH(pool, &words, spec->program);
    toolchain_add_words(pool, &words, options);
    for (const char *const *word = spec->words; *word != NULL; word++) {
        PM_PUSH(pool, &words, **word == '@' ? pm_format(pool, "%s%s", folder, *word + 1) : *word);
    }
    if (strcmp(spec->name, "coco") == 0) {
        const char *bin = path_folder(pool, process_find(pool, spec->program));
        const char *frames = path_join(pool, bin, "../share/coco-cpp");
        PM_PUSH(pool, &words, "-frames");
        PM_PUSH(pool, &words, path_exists(frames) ? frames : "/usr/share/coco-cpp");
    }
    PM_PUSH(pool, &words, input);
    return words;
}

static const char *generate(const tool_runner *self, const tool_spec *spec, tool_output *output) {
    pm_pool *pool = self->pool;
    if (process_find(pool, spec->program) == NULL) {
        return pm_format(pool, "%s is not installed (Debian: apt install %s)", spec->program,
                         spec->package);
    }
    output->version = version_of(pool, spec);
    const char *options = output->options;
    const char *form = spec->name;
    if (isalpha((unsigned char)*options)) {
        const int length = (int)strcspn(options, " ");
        form = pm_format(pool, "%s-%.*s", form, length, options);
        options += length;
    }
    const pm_export exported = pm_export_grammar(
        self->lang->generator, spec->exporter != NULL ? spec->exporter : pm_exporter_find(form));
    output->differences = exported.differences;
    const char *folder = folder_temporary(pool);
    const char *text = pm_format(pool, "%s%s", spec->preamble, exported.text.data);
    const char *name = spec->exporter != NULL ? pm_format(pool, "%s%s", spec->exporter->name,
                                                          spec->exporter->extension)
                                              : "grammar.y";
    const char *input = folder != NULL ? path_join(pool, folder, name) : NULL;
    if (input == NULL || !file_write(pool, input, text, strlen(text))) {
        return "there is no temporary folder to work in";
    }
    const process_spec call = {command_of(pool, spec, options, folder, input),
                               .timeout_seconds = TIMEOUT_SECONDS};
    process_result result;
    process_run(pool, &call, &result);
    /* Lemon settles conflicts as the others do, but then exits with 1. */
    bool is_done =
        result.exit_code == 0 ||
        (result.exit_code == 1 && strstr(result.output.data, " parsing conflicts.") != NULL);
    for (size_t i = 0; i < MOST_FILES && spec->files[i][0] != NULL && is_done; i++) {
        pm_file file;
        const char *problem = file_try_read(pool, path_join(pool, folder, spec->files[i][0]),
                                            MOST_OUTPUT_BYTES, &file);
        if (problem != NULL) {
            return pm_format(pool, "the output of %s is of no use: %s", spec->program, problem);
        }
        const pm_text code = without(pool, file.data, folder);
        PM_PUSH(pool, &output->files, (pm_file){spec->files[i][1], code.data, code.length});
    }
    return is_done ? NULL
                   : pm_format(pool, "%s refuses the grammar: %s", spec->program,
                               complaint(pool, &result, folder));
}

const tool_output *tool_run(tool_runner *self, const char *tool, const char *options) {
    for (uint32_t i = 0; i < self->done.count; i++) {
        const tool_output *known = self->done.items[i];
        if (strcmp(known->tool, tool) == 0 && strcmp(known->options, options) == 0) {
            return known;
        }
    }
    tool_output *output = PM_NEW(self->pool, tool_output);
    *output = (tool_output){.tool = tool, .options = options, .obstacle = "it is unknown"};
    for (size_t i = 0; i < PM_COUNT_OF(specs); i++) {
        if (strcmp(specs[i].name, tool) == 0) {
            output->obstacle = generate(self, &specs[i], output);
        }
    }
    PM_PUSH(self->pool, &self->done, output);
    return output;
}
