/* parsemark corpus break */
#include "harness/cli/commands.h"
#include "harness/cli/job_options.h"
#include "harness/recovery/planted_cases.h"
#include "harness/recovery/truth_file.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/progress.h"
#include "reports/record/record.h"
#include "reports/render/words.h"

enum {
    DEFAULT_COUNT = 100
};

typedef struct harvest {
    const char *folder;
    json_t *truth;
    uint32_t cases;
    uint32_t errors;
    uint32_t errors_by_kind[MISTAKE_KIND_COUNT];
    uint32_t dropped_mutants;
    unusable_list unusable;
} harvest;

/* Files left from another run would be taken for cases of this one. */
static bool folder_is_free(pm_pool *pool, const char *folder) {
    static const char *const parts[] = {"broken", "fixed", TRUTH_FILE_NAME};
    for (size_t i = 0; i < PM_COUNT_OF(parts); i++) {
        const char *path = path_join(pool, folder, parts[i]);
        if (path_exists(path)) {
            say_error("%s is there already; remove it, or choose another folder with --out", path);
            return false;
        }
    }
    return true;
}

/* In the original's encoding and with its line ends, or else as UTF-8. */
static bool save(pm_pool *pool, const harvest *self, const char *side, const char *name,
                 const pm_source *source) {
    pm_text saved = pm_text_new(pool);
    const bool is_encoded = pm_source_encode(source, source->text, source->length, &saved);
    return file_write(pool, path_join(pool, path_join(pool, self->folder, side), name),
                      is_encoded ? saved.data : source->text,
                      is_encoded ? saved.length : source->length);
}

static bool keep_case(pm_pool *pool, harvest *self, const pm_vocabulary *vocabulary,
                      const study_case *made) {
    const file_pair *pair = &made->pair;
    self->cases++;
    self->errors += pair->changes.count;
    for (uint32_t i = 0; i < pair->changes.count; i++) {
        self->errors_by_kind[mistake_classify(vocabulary, pair, pair->changes.items[i])]++;
    }
    truth_file_add(pool, self->truth, vocabulary, made);
    return save(pool, self, "broken", made->name, &pair->broken.source) &&
           save(pool, self, "fixed", made->name, &pair->fixed.source);
}

static bool write_cases(pm_pool *pool, const case_set *cases, harvest *self) {
    bool is_written = true;
    progress_begin("planting errors");
    for (uint32_t i = 0; i < cases->count && is_written; i++) {
        pm_pool *scratch = pm_pool_child(pool);
        study_case made;
        const case_fault fault = case_set_load(scratch, cases, i, &made);
        self->dropped_mutants += made.dropped_mutants;
        if (fault == CASE_USABLE) {
            is_written = keep_case(scratch, self, cases->judge.scanner->vocabulary, &made);
        } else {
            PM_PUSH(pool, &self->unusable,
                    (unusable_file){pm_format(pool, "%s", made.name), fault});
        }
        pm_pool_delete(scratch);
        progress_update((double)i / cases->count);
    }
    progress_end();
    return is_written;
}

static void print_harvest(pm_pool *pool, const harvest *self, bool as_json) {
    json_t *kinds = json_in_pool(pool, json_object());
    pm_string_list counts = {0};
    for (uint32_t kind = 0; kind < PLANTED_KIND_COUNT; kind++) {
        const uint32_t count = self->errors_by_kind[kind];
        json_object_set_new(kinds, mistake_kind_name(kind), json_integer(count));
        if (count > 0) {
            PM_PUSH(pool, &counts, pm_format(pool, "%u %s", count, mistake_kind_name(kind)));
        }
    }
    if (as_json) {
        print_json(json_pack("{so sI sI sO sI so}", "folder", json_of_text(self->folder), "cases",
                             (json_int_t)self->cases, "errors", (json_int_t)self->errors, "kinds",
                             kinds, "valid_mutants_dropped", (json_int_t)self->dropped_mutants,
                             "unusable", unusable_to_json(&self->unusable)));
        return;
    }
    pm_text text = pm_text_new(pool);
    words_add_wrapped(&text, "",
                      pm_format(pool,
                                "%s now has %s with %s (%s), their fixes and " TRUTH_FILE_NAME
                                ". Mutants dropped as still valid: %u.",
                                self->folder, words_count(pool, self->cases, "broken file"),
                                words_count(pool, self->errors, "error"), words_list(pool, counts),
                                self->dropped_mutants));
    fputs(text.data, stdout);
}

static exit_status run_corpus_break(pm_pool *pool, const arguments *given) {
    planting_plan plan;
    if (!planting_plan_read(pool, given, (uint32_t)option_integer(given, "count", DEFAULT_COUNT),
                            &plan)) {
        return EXIT_COULD_NOT_RUN;
    }
    const language *lang = language_open(pool, &given->settings, given->operands.items[0]);
    if (lang == NULL) {
        return EXIT_COULD_NOT_RUN;
    }
    harvest self = {.folder = option_text(given, "out", pm_format(pool, "planted-%s", lang->name))};
    session run;
    source_list sources = {0};
    if (!folder_is_free(pool, self.folder) || !session_open(pool, lang, DEFAULT_NO_BACKEND, &run) ||
        !planting_sources(pool, &run, operands_from(given, 1), plan.seed, &sources)) {
        return EXIT_COULD_NOT_RUN;
    }
    const case_set *cases = planted_cases(pool, &run, &sources, &plan);
    if (cases == NULL) {
        return EXIT_COULD_NOT_RUN;
    }
    PM_APPEND(pool, &self.unusable, cases->unusable);
    self.truth = json_in_pool(pool, truth_file_new(lang->name, plan.seed, cases->planting));
    if (!write_cases(pool, cases, &self)) {
        return EXIT_COULD_NOT_RUN;
    }
    unusable_say(&self.unusable);
    if (self.cases == 0) {
        say_error("no error could be planted; ask for fewer or other kinds, or give longer files");
        return EXIT_COULD_NOT_RUN;
    }
    if (!truth_file_write(pool, self.truth, path_join(pool, self.folder, TRUTH_FILE_NAME))) {
        return EXIT_COULD_NOT_RUN;
    }
    print_harvest(pool, &self, option_given(given, "json"));
    return EXIT_ALL_WELL;
}

static const option_spec options[] = {
    {"out", 0, OPTION_TEXT, "DIR", "where to write (default: planted-LANG)", 0, 0},
    {"count", 0, OPTION_INTEGER, "N", "broken files to make (default 100)", 1, MOST_CASES},
    PLANTING_OPTIONS,
    {0}};

const command command_corpus_break = {
    .name = "corpus break",
    .operands = "LANG [PATH...]",
    .least_operands = 1,
    .most_operands = ANY_NUMBER_OF_OPERANDS,
    .summary = "plant errors in valid files, and record the truth",
    .description =
        "Writes DIR/broken and DIR/fixed, paired by name, and DIR/truth.json, which `recovery "
        "--broken DIR/broken --fixed DIR/fixed` reads back. Without a PATH, the language's corpus "
        "and generated programs serve. Mutants that are still valid are dropped.",
    .example = "parsemark corpus break microjava --count 500 --mix human --out planted\n"
               "parsemark corpus break lua src --kind bracket,misspelt --errors 1 --seed 7",
    .setting_groups = SETTINGS_LANGUAGE | SETTINGS_SCANNER | SETTINGS_SEED,
    .options = options,
    .run = run_corpus_break,
};
