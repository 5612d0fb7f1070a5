/* parsemark corpus generate */
#include "harness/cli/commands.h"
#include "harness/session/generated.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/progress.h"
#include "reports/record/record.h"
#include "reports/render/words.h"
#include "support/limits.h"

enum {
    DEFAULT_BYTES = 4096,
    MOST_PROGRAMS = 1000000,
    GAPS_SHOWN = 10
};

typedef struct batch {
    const language *lang;
    uint32_t count;
    size_t bytes_each;
    const char *out; /* NULL for standard output */
    bool out_is_file;
    bool as_json;
    json_t *programs;
    uint64_t bytes;
    uint64_t tokens;
} batch;

static bool deliver(pm_pool *pool, batch *self, uint32_t number, const pm_text *program,
                    uint32_t tokens) {
    json_t *record =
        json_pack("{sI sI}", "bytes", (json_int_t)program->length, "tokens", (json_int_t)tokens);
    json_array_append_new(self->programs, record);
    self->bytes += program->length;
    self->tokens += tokens;
    if (self->out != NULL) {
        const char *path = self->out_is_file ? self->out
                                             : path_join(pool, self->out,
                                                         generated_name(pool, self->lang, number));
        json_object_set_new(record, "file", json_of_text(path));
        return file_write(pool, path, program->data, program->length);
    }
    if (self->as_json) {
        json_object_set_new(record, "text", json_of_bytes(program->data, program->length));
    } else {
        fwrite(program->data, 1, program->length, stdout);
    }
    return true;
}

static bool write_programs(pm_pool *pool, batch *self, author *by) {
    bool is_written = true;
    for (uint32_t i = 0; is_written && i < self->count; i++) {
        pm_pool *scratch = pm_pool_child(pool);
        const pm_text *program = generated_program(by, self->lang, self->bytes_each);
        is_written =
            program != NULL && deliver(scratch, self, i + 1, program, author_token_count(by));
        pm_pool_delete(scratch);
        progress_update((double)(i + 1) / self->count);
    }
    return is_written;
}

/* `Statement` or `"break" ";" in Statement` */
static const char *gap_name(pm_pool *pool, const pm_grammar *grammar, coverage_gap gap) {
    pm_text name = pm_text_new(pool);
    if (gap.branch != NULL) {
        pm_grammar_add_expr(grammar, gap.branch, &name);
        pm_text_add(&name, name.length == 0 ? "the empty alternative in " : " in ");
    }
    pm_grammar_add_symbol(grammar, gap.production, &name);
    pm_text_add(&name, gap.is_possible ? "" : " (no text scans as one of its tokens)");
    return name.data;
}

static void print_as_json(pm_pool *pool, const batch *self, const coverage_report *covered) {
    pm_string_list gaps = {0};
    for (uint32_t i = 0; i < covered->gaps.count; i++) {
        PM_PUSH(pool, &gaps, gap_name(pool, self->lang->grammar, covered->gaps.items[i]));
    }
    print_json(json_pack("{sO sI sI s{sI sI sI sI so}}", "programs", self->programs, "bytes",
                         (json_int_t)self->bytes, "tokens", (json_int_t)self->tokens, "coverage",
                         "productions", (json_int_t)covered->productions, "productions_covered",
                         (json_int_t)covered->productions_covered, "alternatives",
                         (json_int_t)covered->alternatives, "alternatives_covered",
                         (json_int_t)covered->alternatives_covered, "missing",
                         json_of_strings(gaps)));
}

static void print_summary(pm_pool *pool, const batch *self, const coverage_report *covered) {
    pm_text text = pm_text_new(pool);
    words_add_wrapped(
        &text, "",
        pm_format(pool, "Wrote %s to %s: %s, %s, %u of %u productions, %u of %u alternatives.",
                  words_count(pool, self->count, "program"), self->out,
                  words_bytes(pool, (double)self->bytes),
                  words_count(pool, (double)self->tokens, "token"), covered->productions_covered,
                  covered->productions, covered->alternatives_covered, covered->alternatives));
    for (uint32_t i = 0; i < PM_MIN(covered->gaps.count, GAPS_SHOWN); i++) {
        words_add_wrapped(
            &text, "  not covered: ", gap_name(pool, self->lang->grammar, covered->gaps.items[i]));
    }
    if (covered->gaps.count > GAPS_SHOWN) {
        pm_text_format(&text, "  and %u more, which --json lists\n",
                       covered->gaps.count - GAPS_SHOWN);
    }
    fputs(text.data, stdout);
}

static void note_missed_size(pm_pool *pool, const batch *self) {
    const double each = (double)self->bytes / self->count;
    if (each < (double)self->bytes_each / 2) {
        say_note("no programs of %s were found in %s; these have %s",
                 words_bytes(pool, (double)self->bytes_each), self->lang->argument,
                 words_bytes(pool, each));
    }
}

static batch plan_batch(pm_pool *pool, const arguments *given, const language *lang) {
    batch self = {.lang = lang,
                  .count = (uint32_t)option_integer(given, "count", 1),
                  .bytes_each = option_integer(given, "size", DEFAULT_BYTES),
                  .out = option_text(given, "out", NULL),
                  .as_json = option_given(given, "json"),
                  .programs = json_in_pool(pool, json_array())};
    if (self.out == NULL && self.count > 1 && !self.as_json) {
        self.out = pm_format(pool, "generated-%s", lang->name);
    }
    self.out_is_file = self.out != NULL && self.count == 1 && !path_is_folder(self.out) &&
                       !pm_ends_with(self.out, "/") && path_extension(self.out)[0] != '\0';
    return self;
}

static exit_status run_corpus_generate(pm_pool *pool, const arguments *given) {
    const language *lang = language_open(pool, &given->settings, given->operands.items[0]);
    session run;
    if (lang == NULL || !session_open(pool, lang, DEFAULT_NO_BACKEND, &run)) {
        return EXIT_COULD_NOT_RUN;
    }
    author *by = generated_author(pool, &run, given->settings.seed);
    if (by == NULL) {
        return EXIT_COULD_NOT_RUN;
    }
    batch self = plan_batch(pool, given, lang);
    if (self.out != NULL) {
        progress_begin("generating %s", words_count(pool, self.count, "program"));
    }
    const bool is_written = write_programs(pool, &self, by);
    progress_end();
    if (!is_written) {
        return EXIT_COULD_NOT_RUN;
    }
    note_missed_size(pool, &self);
    const coverage_report covered = author_coverage(pool, by);
    if (self.as_json) {
        print_as_json(pool, &self, &covered);
    } else if (self.out != NULL) {
        print_summary(pool, &self, &covered);
    }
    return EXIT_ALL_WELL;
}

static const option_spec options[] = {
    {"size", 0, OPTION_INTEGER, "BYTES", "of each program, as in 500 or 16M (default 4k)", 1,
     PM_MAX_INPUT_BYTES},
    {"count", 0, OPTION_INTEGER, "N", "programs to write (default 1)", 1, MOST_PROGRAMS},
    {"out", 0, OPTION_TEXT, "PATH", "a folder, or for one program a file name with an extension", 0,
     0},
    {0}};

const command command_corpus_generate = {
    .name = "corpus generate",
    .operands = "LANG",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "write valid programs of any size",
    .description =
        "Programs have ordinary names, layout and comments, and each seeks out the alternatives "
        "that earlier ones left out. The same seed gives the same text on every machine. Without "
        "--out, one program goes to standard output and several to the folder generated-LANG.",
    .example = "parsemark corpus generate microjava --size 16M --out large.mj\n"
               "parsemark corpus generate lua --count 100 --seed 7 --out programs",
    .setting_groups = SETTINGS_LANGUAGE | SETTINGS_SCANNER | SETTINGS_SEED,
    .options = options,
    .run = run_corpus_generate,
};
