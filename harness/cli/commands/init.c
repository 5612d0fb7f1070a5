#include "harness/cli/commands.h"
#include "harness/init/starter_files.h"
#include "harness/project/config.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/process.h"
#include "reports/render/escape.h"
#include "reports/render/words.h"

#include <errno.h>
#include <unistd.h>

enum {
    MOST_FOLDERS_NAMED = 5
};

typedef struct outcome {
    const char *folder;
    proposal found;
    const char *configuration; /* NULL without a grammar */
    pm_string_list written;
    pm_string_list kept; /* they were there already */
    bool is_configured;
} outcome;

static const char *path_in(pm_pool *pool, const outcome *self, const char *name) {
    return strcmp(self->folder, ".") == 0 ? name : path_join(pool, self->folder, name);
}

/* Not even a link that leads nowhere is replaced. */
static bool write_if_absent(pm_pool *pool, outcome *self, const char *name, const char *text) {
    const char *path = path_in(pool, self, name);
    FILE *stream = fopen(path, "wxe");
    if (stream == NULL && errno == EEXIST) {
        PM_PUSH(pool, &self->kept, path);
        return true;
    }
    bool is_written = stream != NULL && fputs(text, stream) >= 0;
    is_written = stream != NULL && fclose(stream) == 0 && is_written;
    if (!is_written) {
        say_error("cannot write %s: %s; --dry-run shows the configuration", path, strerror(errno));
        if (stream != NULL) {
            unlink(path);
        }
        return false;
    }
    PM_PUSH(pool, &self->written, path);
    return true;
}

static json_t *text_or_null(const char *text) {
    return text != NULL ? json_of_text(text) : json_null();
}

static json_t *outcome_to_json(const outcome *self) {
    json_t *sections = json_array();
    for (uint32_t i = 0; i < self->found.sections.count; i++) {
        const proposed_section *each = &self->found.sections.items[i];
        const found_samples *samples = &each->samples;
        json_array_append_new(
            sections,
            json_pack(
                "{ss so so so so sI sI sI sI sb so}", "name", each->name, "grammar",
                json_of_text(each->grammar.path), "lexer", text_or_null(each->grammar.lexer),
                "files", json_of_strings(samples->patterns), "exclude",
                json_of_strings(samples->exclusions), "file_count", (json_int_t)samples->files,
                "tried", (json_int_t)samples->tried, "accepted", (json_int_t)samples->accepted,
                "approximated_rules", (json_int_t)each->grammar.lang->grammar->approximations.count,
                "suggests_host", section_wants_host(each), "cflags", text_or_null(each->cflags)));
    }
    return json_pack("{so so so so so so so}", "sections", sections, "missing",
                     json_of_strings(self->found.missing), "passed_over",
                     json_of_strings(self->found.passed_over), "compile_commands",
                     text_or_null(self->found.flags_source), "configuration",
                     text_or_null(self->configuration), "written", json_of_strings(self->written),
                     "kept", json_of_strings(self->kept));
}

static void write_section(const proposed_section *section, pm_text *out) {
    pm_pool *pool = out->pool;
    const char *lexer = section->grammar.lexer;
    escape_labelled_line(out, "",
                         pm_format(pool, "%s: %s%s%s", section->name, section->grammar.path,
                                   lexer != NULL ? " with " : "", lexer != NULL ? lexer : ""));
    if (section->samples.files > 0) {
        words_add_wrapped(out, "  ",
                          pm_format(pool, "%s: %s.", words_list(pool, section->samples.patterns),
                                    samples_in_words(pool, &section->samples)));
    }
    if (section_wants_host(section)) {
        words_add_wrapped(
            out, "  ",
            "The generated scanner may differ from yours; `scanner = host` runs the real one.");
    }
}

static void write_outcome(const outcome *self, pm_text *out) {
    pm_pool *pool = out->pool;
    for (uint32_t i = 0; i < self->found.sections.count; i++) {
        write_section(&self->found.sections.items[i], out);
    }
    pm_text_add(out, out->length > 0 ? "\n" : "");
    words_add_each(out, "- ", self->found.missing);
    const pm_string_list folders = self->found.passed_over;
    if (folders.count > 0) {
        const pm_string_list named = {folders.items, PM_MIN(folders.count, MOST_FOLDERS_NAMED), 0};
        words_add_wrapped(out, "- ",
                          pm_format(pool,
                                    "Passed over as build products or other people's code: %s%s.",
                                    words_list(pool, named),
                                    named.count < folders.count ? ", among others" : ""));
    }
    pm_text_add(out, self->found.missing.count + folders.count > 0 ? "\n" : "");
    if (self->kept.count > 0) {
        words_add_wrapped(out, "",
                          pm_format(pool, "Already there, and left unchanged: %s.",
                                    words_list(pool, self->kept)));
    }
    words_add_wrapped(out, "",
                      self->written.count > 0
                          ? pm_format(pool, "Wrote %s.", words_list(pool, self->written))
                          : "Nothing was written.");
    if (self->is_configured) {
        const bool is_here =
            strcmp(path_resolved(pool, self->folder), path_resolved(pool, ".")) == 0;
        escape_labelled_line(
            out, "Next: ",
            pm_format(pool, "parsemark compare %s --quick%s%s", self->found.sections.items[0].name,
                      is_here ? "" : " --config ",
                      is_here ? "" : shell_quote(pool, path_in(pool, self, CONFIG_FILE_NAME))));
    } else if (self->configuration != NULL) {
        pm_text_add(out, "The configuration would be:\n\n");
        escape_terminal_lines(out, self->configuration);
    }
}

static exit_status run_init(pm_pool *pool, const arguments *given) {
    outcome self = {.folder = given->operands.count > 0 ? given->operands.items[0] : "."};
    if (!path_is_folder(self.folder)) {
        say_error("%s is not a folder; give the one that holds your project", self.folder);
        return EXIT_COULD_NOT_RUN;
    }
    self.found = proposal_for(pool, self.folder, &given->settings);
    self.configuration =
        self.found.sections.count > 0 ? starter_configuration(pool, &self.found) : NULL;
    if (self.configuration != NULL && !option_given(given, "dry-run")) {
        if (!write_if_absent(pool, &self, CONFIG_FILE_NAME, self.configuration)) {
            return EXIT_COULD_NOT_RUN;
        }
        self.is_configured = self.written.count > 0;
        if (!write_if_absent(pool, &self, STARTER_PLUGIN_NAME, starter_plugin)) {
            return EXIT_COULD_NOT_RUN;
        }
    }
    if (option_given(given, "json")) {
        print_json(outcome_to_json(&self));
    } else {
        pm_text out = pm_text_new(pool);
        write_outcome(&self, &out);
        fputs(out.data, stdout);
    }
    return self.configuration != NULL ? EXIT_ALL_WELL : EXIT_FOUND_SOMETHING;
}

static const option_spec options[] = {
    {"dry-run", '\0', OPTION_FLAG, NULL, "show the configuration, and write nothing", 0, 0}, {0}};

const command command_init = {
    .name = "init",
    .operands = "[DIR]",
    .most_operands = 1,
    .summary = "find a project's grammars and files, and write parsemark.conf",
    .description =
        "Finds the grammars in the project's folder, their scanners, and the files that they "
        "accept, and takes flags from compile_commands.json. Writes parsemark.conf and a starter "
        "plug-in there. Every command then takes a section's name as LANG. Nothing is overwritten, "
        "and none of your code is run. The exit status is 1 if no grammar can be used.",
    .more_help = config_keys_help,
    .example = "parsemark init\n"
               "parsemark init ~/src/shop --dry-run",
    .options = options,
    .run = run_init};
