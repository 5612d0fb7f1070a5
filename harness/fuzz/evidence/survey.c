#include "harness/fuzz/evidence/survey.h"

#include "emit/unit.h"
#include "harness/fuzz/campaign/corpus.h"
#include "harness/fuzz/campaign/launch.h"
#include "harness/fuzz/evidence/lines.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/process.h"
#include "reports/record/record.h"

enum {
    MOST_FAILURES = 8,
    MOST_ARGUMENT_BYTES = 1 << 20
};

bool survey_prepare(pm_pool *pool, campaign *self) {
    if (llvm_tool(pool, self->program.compiler, "llvm-cov") == NULL ||
        llvm_tool(pool, self->program.compiler, "llvm-profdata") == NULL) {
        campaign_note(pool, self,
                      "Coverage was not measured: that needs llvm-cov (Debian: apt install llvm).");
        return true;
    }
    return fuzzer_build(pool, &self->plan, FUZZ_COVERAGE, (pm_file_list){0}, self->jobs,
                        &self->surveyor);
}

/* ---- Running ---- */

/* The corpus and the seeds; of too many for one command line, an even spread. */
static pm_string_list inputs_of(pm_pool *pool, campaign *self, const fuzz_target *target) {
    pm_string_list all = {0};
    folder_list(pool, campaign_work_file(pool, self, "seeds", target), &all);
    PM_APPEND(pool, &all, corpus_paths(pool, self, target));
    size_t bytes = 0;
    for (uint32_t i = 0; i < all.count; i++) {
        bytes += strlen(all.items[i]) + 1 + sizeof(char *);
    }
    const uint32_t step = (uint32_t)(bytes / MOST_ARGUMENT_BYTES) + 1;
    pm_string_list spread = {0};
    for (uint32_t i = 0; i < all.count; i += step) {
        PM_PUSH(pool, &spread, all.items[i]);
    }
    if (step > 1) {
        campaign_note(pool, self, "The coverage of %s is that of 1 in %u inputs of its corpus.",
                      target->name, step);
    }
    return spread;
}

/* An input that fails takes the counts of the others with it, so it is left out. NULL if too many
 * do. */
static const char *run_inputs(pm_pool *pool, campaign *self, const fuzz_target *target,
                              double seconds, const char **profiles) {
    pm_string_list paths = inputs_of(pool, self, target);
    for (int attempt = 0; attempt < MOST_FAILURES && paths.count > 0; attempt++) {
        *profiles = campaign_scratch_folder(pool, self);
        if (*profiles == NULL) {
            return NULL;
        }
        const launch done = launch_survey(pool, self, target, paths,
                                          path_join(pool, *profiles, "counts-"), seconds);
        if (done.passed >= paths.count) {
            return done.log;
        }
        paths.items[done.passed] = paths.items[--paths.count];
    }
    return NULL;
}

static const char *output_of(pm_pool *pool, const process_spec *spec) {
    process_result result;
    return process_run(pool, spec, &result) && result.exit_code == 0 ? result.output.data : NULL;
}

static const char *export_lcov(pm_pool *pool, const campaign *self, const fuzz_target *target,
                               const char *profiles) {
    const char *merged = path_join(pool, profiles, "merged");
    process_spec merge = {0};
    PM_PUSH(pool, &merge.words, llvm_tool(pool, self->surveyor.compiler, "llvm-profdata"));
    toolchain_add_words(pool, &merge.words, "merge --num-threads=1 -o");
    PM_PUSH(pool, &merge.words, merged);
    folder_list(pool, profiles, &merge.words);
    process_spec show = {0};
    PM_PUSH(pool, &show.words, llvm_tool(pool, self->surveyor.compiler, "llvm-cov"));
    toolchain_add_words(pool, &show.words, "export --format=lcov --num-threads=1 --instr-profile");
    PM_PUSH(pool, &show.words, merged);
    PM_PUSH(pool, &show.words, self->surveyor.path);
    for (uint32_t i = 0; i < target->subjects.count; i++) {
        const fuzz_subject *subject = target->subjects.items[i];
        if (subject->plugin_path != NULL && !subject_came_compiled(subject)) {
            PM_PUSH(pool, &show.words, "--object");
            PM_PUSH(pool, &show.words, self->surveyor.libraries[subject->number]);
        }
    }
    return output_of(pool, &merge) != NULL ? output_of(pool, &show) : NULL;
}

/* ---- What it reached ---- */

static const pm_file *find_file(pm_file_list files, const char *path) {
    return pm_embedded_find(&(pm_embedded_files){files.items, files.count}, path);
}

/* A parser's code is what was generated for it and the runtime that this uses; a plug-in's, its own
 * files; a reader's, each file that it entered. The public headers are the caller's as much. */
static json_t *own_files(pm_pool *pool, const fuzz_target *target, json_t *all) {
    pm_file_list files = {0};
    for (uint32_t i = 0; i < target->files.count; i++) {
        pm_runtime_collect(pool, &target->files.items[i], true, &files);
    }
    PM_APPEND(pool, &files, target->files);
    json_t *own = json_in_pool(pool, json_object());
    const char *name = NULL;
    json_t *entry = NULL;
    json_object_foreach(all, name, entry) {
        const bool is_own = strcmp(target->check, CHECK_READER) == 0
                                ? strchr(record_text(entry, "marks"), MARK_REACHED) != NULL
                                : name[0] == '/' || find_file(files, name) != NULL;
        if (is_own && !pm_starts_with(name, "parsemark/")) {
            json_object_set_nocheck(own, name, entry);
        }
    }
    return own;
}

static json_t *new_tally(void) {
    return json_pack("{si si s[]}", "total", 0, "reached", 0, "missed");
}

static void tally_add(json_t *tally, const char *name, bool is_reached) {
    json_t *total = json_object_get(tally, "total");
    json_t *reached = json_object_get(tally, "reached");
    json_integer_set(total, json_integer_value(total) + 1);
    json_integer_set(reached, json_integer_value(reached) + is_reached);
    if (!is_reached) {
        json_array_append_new(json_object_get(tally, "missed"), json_of_text(name));
    }
}

static json_t *tally_or_null(json_t *tally) {
    if (record_number(tally, "total") > 0) {
        return tally;
    }
    json_decref(tally);
    return json_null();
}

static bool holds_any(const char *text, const char *const *parts) {
    while (*parts != NULL && strstr(text, *parts) == NULL) {
        parts++;
    }
    return *parts != NULL;
}

static void tally_error_sites(pm_pool *pool, const pm_file *file, const char *marks,
                              json_t *tally) {
    static const char *const calls[] = {"rd_recover(", "rd_error(",   "rd_synchronise(",
                                        "rd_fail(",    "rd_restart(", NULL};
    const char *at = file->data;
    for (size_t i = 0; marks[i] != '\0' && *at != '\0'; i++) {
        const char *line = pm_copy_string(pool, at, strcspn(at, "\n"));
        at += strlen(line) + (at[strlen(line)] == '\n');
        if (marks[i] != MARK_NO_CODE && holds_any(line, calls)) {
            tally_add(
                tally,
                pm_format(pool, "%s:%zu: %.120s", file->path, i + 1, line + strspn(line, " ")),
                marks[i] == MARK_REACHED);
        }
    }
}

/* Each place in generated code that handles an error, and each function of a recovery. */
static json_t *recovery_paths(pm_pool *pool, const fuzz_target *target, json_t *files) {
    static const char *const recovering[] = {"recovery", "rd_sync", "rd_sets", NULL};
    json_t *tally = new_tally();
    const char *name = NULL;
    json_t *entry = NULL;
    json_object_foreach(files, name, entry) {
        const pm_file *generated = find_file(target->files, name);
        if (generated != NULL) {
            tally_error_sites(pool, generated, record_text(entry, "marks"), tally);
        } else if (name[0] != '/' && holds_any(name, recovering)) {
            const char *function = NULL;
            json_t *was_reached = NULL;
            json_object_foreach(json_object_get(entry, "functions"), function, was_reached) {
                tally_add(tally, pm_format(pool, "%s: %s", name, function),
                          json_is_true(was_reached));
            }
        }
    }
    return tally_or_null(tally);
}

/* The scannable tokens, or the productions that the start symbol reaches. */
static json_t *symbols_reached(const pm_analysis *analysis, const char *marks, bool wants_tokens) {
    const pm_grammar *grammar = analysis->grammar;
    const size_t marked = strlen(marks);
    json_t *tally = new_tally();
    for (pm_symbol_id id = 1; id < grammar->symbols.count; id++) {
        const bool is_token = pm_grammar_is_terminal(grammar, id);
        if (is_token == wants_tokens &&
            pm_bitset_has(is_token ? analysis->scannable : analysis->reachable, id)) {
            tally_add(tally, grammar->symbols.items[id].name,
                      id < marked && marks[id] == MARK_REACHED);
        }
    }
    return tally_or_null(tally);
}

static void add_grammar_coverage(pm_pool *pool, const campaign *self, const fuzz_target *target,
                                 const char *log, json_t *coverage) {
    const pm_analysis *analysis = self->plan.run->lang->generator->analysis;
    const char *symbols = fuzz_log_last(pool, log, SAYS_SYMBOLS);
    const char *states = fuzz_log_last(pool, log, SAYS_STATES);
    const char *actions = fuzz_log_last(pool, log, SAYS_ACTIONS);
    if (symbols == NULL || states == NULL || actions == NULL) {
        return;
    }
    json_object_set_new(coverage, "tokens", symbols_reached(analysis, symbols, true));
    if (target->subjects.count > 0 && (target->subjects.items[0]->traits & PM_BUILDS_TREE) != 0) {
        json_object_set_new(coverage, "productions", symbols_reached(analysis, symbols, false));
    }
    /* The states of several machines would mingle. */
    if (target->subjects.count == 1 && states[0] != '\0') {
        json_t *tally = new_tally();
        for (size_t i = 0; states[i] != '\0'; i++) {
            tally_add(tally, pm_format(pool, "%zu", i), states[i] == MARK_REACHED);
        }
        json_object_set_new(coverage, "states", tally);
        json_object_set_new(coverage, "actions", json_integer(strtoll(actions, NULL, 10)));
    }
}

void survey_target(pm_pool *pool, campaign *self, target_index index, const fuzz_target *target,
                   double seconds) {
    if (self->surveyor.path == NULL) {
        return;
    }
    const char *profiles = NULL;
    const char *log = run_inputs(pool, self, target, seconds, &profiles);
    const char *lcov = log != NULL ? export_lcov(pool, self, target, profiles) : NULL;
    if (lcov == NULL) {
        campaign_note(pool, self, "The coverage of %s could not be measured.", target->name);
        return;
    }
    if (strstr(log, SAYS_OVER) != NULL) {
        campaign_note(
            pool, self,
            "%s reached more than is shown: the time did not suffice to measure its whole corpus.",
            target->name);
    }
    json_t *files = own_files(pool, target, lines_read_lcov(pool, lcov));
    json_t *coverage = json_pack("{so sn sn sn sn sn so}", "lines", lines_summary(pool, files),
                                 "tokens", "productions", "states", "actions", "recovery_paths",
                                 "files", json_deep_copy(files));
    if (self->plan.run != NULL) {
        add_grammar_coverage(pool, self, target, log, coverage);
    }
    if (strcmp(target->check, CHECK_BACKEND) == 0) {
        json_object_set_new(coverage, "recovery_paths", recovery_paths(pool, target, files));
    }
    campaign_set(self, index, "coverage", coverage);
}

void survey_conclude(pm_pool *pool, campaign *self) {
    json_t *all = json_in_pool(pool, json_object());
    for (target_index i = 0; i < self->plan.targets.count; i++) {
        json_t *coverage = json_object_get(json_array_get(self->rows, i), "coverage");
        const char *name = NULL;
        json_t *entry = NULL;
        json_object_foreach(json_object_get(coverage, "files"), name, entry) {
            lines_join(pool, all, name, record_text(entry, "marks"));
        }
        json_object_del(coverage, "files");
    }
    json_object_set_new(self->record, "lines",
                        json_object_size(all) > 0 ? lines_summary(pool, all) : json_null());
}
