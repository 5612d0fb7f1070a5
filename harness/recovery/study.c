#include "harness/recovery/study.h"

#include "harness/recovery/examples.h"
#include "harness/recovery/planted_cases.h"
#include "harness/recovery/summary.h"
#include "harness/system/output.h"
#include "harness/system/parallel.h"
#include "harness/system/progress.h"

#include <inttypes.h>
#include <xxhash.h>

/* What a worker leaves of a case. Its strings come from malloc, as the worker's pool is emptied. */
typedef struct case_notes {
    case_fault fault;
    char *name;
    const char *source_path; /* the case set's own */
    uint64_t source;
    uint64_t identity;
    uint32_t kind;
    uint32_t tokens;
    uint32_t errors;
    uint32_t unrelated_changes;
    uint32_t dropped_mutants;
} case_notes;

typedef struct study {
    const session *run;
    const case_set *cases;
    fold_models models;
    score_sheet *sheet;
    case_notes *notes;  /* per case */
    case_score *scores; /* per case and candidate */
    char **crashes;     /* likewise; mostly NULL */
} study;

static void free_strings(void *context) {
    const study *self = context;
    for (size_t i = 0; i < self->cases->count; i++) {
        free(self->notes[i].name);
    }
    for (size_t i = 0; i < (size_t)self->cases->count * self->sheet->candidates.count; i++) {
        free(self->crashes[i]);
    }
}

static char *lasting_copy(pm_pool *pool, const char *text) {
    char *copy = strdup(text);
    if (copy == NULL) {
        pm_pool_exhausted(pool);
    }
    return copy;
}

static const landmarks *landmarks_for(pm_pool *pool, const study *self, const study_case *subject) {
    if (!self->cases->has_truth) {
        return NULL;
    }
    const landmarks marks = landmarks_of(pool, &subject->pair);
    return pm_pool_copy(pool, &marks, 1, sizeof marks);
}

static assessment run_trial(pm_pool *pool, const study *self, const study_case *subject,
                            const landmarks *marks, uint32_t column, trial *done) {
    *done = candidate_try(pool, &self->sheet->candidates.items[column], self->run, self->cases,
                          subject, fold_model_for(&self->models, subject->source));
    return done->rejects_original
               ? (assessment){0}
               : assess(pool, self->run->scanner->vocabulary, subject, marks, done);
}

static uint64_t identity_of(const file_pair *pair) {
    const pm_source *broken = &pair->broken.source;
    const pm_source *fixed = &pair->fixed.source;
    return XXH3_64bits_withSeed(broken->text, broken->length,
                                XXH3_64bits(fixed->text, fixed->length));
}

static void score_case(void *context, uint32_t index, uint32_t worker, pm_pool *scratch) {
    (void)worker;
    const study *self = context;
    progress_update((double)index / self->cases->count);
    study_case subject;
    case_notes *notes = &self->notes[index];
    notes->fault = case_set_load(scratch, self->cases, index, &subject);
    notes->name = lasting_copy(scratch, subject.name);
    notes->dropped_mutants = subject.dropped_mutants;
    if (notes->fault != CASE_USABLE) {
        return;
    }
    const ground_truth *truth = &subject.truth;
    notes->source_path = subject.source_path;
    notes->source = subject.source;
    notes->identity = identity_of(&subject.pair);
    notes->kind = truth->errors.count == 1 ? truth->errors.items[0] : CASE_KIND_SEVERAL;
    notes->tokens = file_end(&subject.pair.broken);
    notes->errors = truth->errors.count;
    notes->unrelated_changes = truth->unrelated_changes;
    const landmarks *marks = landmarks_for(scratch, self, &subject);
    const uint32_t columns = self->sheet->candidates.count;
    for (uint32_t column = 0; column < columns; column++) {
        pm_pool *pool = pm_pool_child(scratch);
        const size_t cell = (size_t)index * columns + column;
        trial done;
        self->scores[cell] = run_trial(pool, self, &subject, marks, column, &done).score;
        self->crashes[cell] = done.crash != NULL ? lasting_copy(pool, done.crash) : NULL;
        pm_pool_delete(pool);
    }
}

/* Returns the files and cases that could not be used. */
static unusable_list fill_sheet(pm_pool *pool, const study *self) {
    score_sheet *sheet = self->sheet;
    const uint32_t columns = sheet->candidates.count;
    unusable_list unusable = {0};
    for (uint32_t i = 0; i < self->cases->unusable.count; i++) {
        PM_PUSH(pool, &unusable, self->cases->unusable.items[i]);
    }
    pm_interner sources = {.pool = pool};
    for (uint32_t i = 0; i < self->cases->count; i++) {
        const case_notes *notes = &self->notes[i];
        if (notes->fault != CASE_USABLE) {
            PM_PUSH(pool, &unusable, (unusable_file){notes->name, notes->fault});
            continue;
        }
        PM_PUSH(pool, &sheet->rows,
                (sheet_row){i, notes->name, notes->source_path,
                            pm_interner_add(&sources, &notes->source, sizeof notes->source),
                            notes->kind, notes->tokens, &self->scores[(size_t)i * columns],
                            notes->identity});
    }
    sheet->source_count = sources.keys.count;
    sheet->evidence = PM_NEW_ARRAY(pool, uint32_t, columns);
    for (uint32_t column = 0; column < columns; column++) {
        const candidate *one = &sheet->candidates.items[column];
        bool shows_work = one->parser->plugin_path == NULL;
        for (uint32_t row = 0; row < sheet->rows.count && !shows_work; row++) {
            shows_work = sheet->rows.items[row].scores[column].shows_work;
        }
        sheet->evidence[column] = (self->cases->has_truth ? HAS_TRUTH : 0U) |
                                  (shows_work ? HAS_WORK : 0U) |
                                  (one->role == CANDIDATE_BACKEND ? HAS_COST : 0U);
    }
    return unusable;
}

static json_t *training_to_json(const fold_models *models) {
    if (models->models == NULL) {
        return json_null();
    }
    return json_pack("{sI sI sI sI}", "files", (json_int_t)models->file_count, "invalid_files",
                     (json_int_t)models->invalid_count, "held_out_files",
                     (json_int_t)models->held_out_count, "folds", (json_int_t)models->fold_count);
}

static json_t *count_if(bool applies, json_int_t count) {
    return applies ? json_integer(count) : json_null();
}

static json_t *describe(const study *self, uint64_t seed, const unusable_list *unusable) {
    const case_set *cases = self->cases;
    const score_sheet *sheet = self->sheet;
    json_int_t errors = 0;
    json_int_t with_unrelated = 0;
    json_int_t dropped = 0;
    for (uint32_t i = 0; i < cases->count; i++) {
        errors += self->notes[i].errors;
        with_unrelated += self->notes[i].unrelated_changes > 0;
        dropped += self->notes[i].dropped_mutants;
    }
    return json_pack("{so ss sI sI sO? so sI sI so so so sI so}", "language",
                     json_of_text(self->run->lang->name), "origin", cases->origin, "seed",
                     (json_int_t)seed, "error_distance", (json_int_t)self->run->error_distance,
                     "planting", cases->planting, "training", training_to_json(&self->models),
                     "cases", (json_int_t)sheet->rows.count, "source_files",
                     (json_int_t)sheet->source_count, "errors", count_if(cases->has_truth, errors),
                     "cases_with_unrelated_changes", count_if(cases->has_truth, with_unrelated),
                     "valid_mutants_dropped",
                     count_if(strcmp(cases->origin, "planted") == 0, dropped), "unusable_count",
                     (json_int_t)unusable->count, "unusable", unusable_to_json(unusable));
}

static void add_first_crashes(const study *self, json_t *results) {
    const uint32_t columns = self->sheet->candidates.count;
    for (uint32_t column = 0; column < columns; column++) {
        json_t *first = NULL;
        for (uint32_t i = 0; i < self->cases->count && first == NULL; i++) {
            const char *crash = self->crashes[(size_t)i * columns + column];
            if (crash != NULL) {
                first = json_pack("{so so}", "case", json_of_text(self->notes[i].name), "crash",
                                  json_of_text(crash));
            }
        }
        json_object_set_new(json_array_get(results, column), "first_crash",
                            first != NULL ? first : json_null());
    }
}

typedef struct showing {
    const study *study;
    pm_index_list rows;
    json_t **examples;
} showing;

/* Only scores are kept of a case, so one that is shown is run again. */
static void show_case(void *context, uint32_t index, uint32_t worker, pm_pool *scratch) {
    (void)worker;
    const showing *shown = context;
    const study *self = shown->study;
    const sheet_row *row = &self->sheet->rows.items[shown->rows.items[index]];
    study_case subject;
    case_set_load(scratch, self->cases, row->index, &subject);
    const landmarks *marks = landmarks_for(scratch, self, &subject);
    const uint32_t columns = self->sheet->candidates.count;
    trial *trials = PM_NEW_ARRAY(scratch, trial, columns);
    assessment *assessments = PM_NEW_ARRAY(scratch, assessment, columns);
    for (uint32_t column = 0; column < columns; column++) {
        assessments[column] = run_trial(scratch, self, &subject, marks, column, &trials[column]);
    }
    shown->examples[index] = example_to_json(scratch, self->run->scanner->vocabulary, self->sheet,
                                             row, &subject, trials, assessments);
}

static json_t *examples_to_json(pm_pool *pool, const study *self, uint32_t count) {
    showing shown = {self, examples_choose(pool, self->sheet, count), NULL};
    shown.examples = PM_NEW_ARRAY(pool, json_t *, shown.rows.count);
    parallel_for(pool, shown.rows.count, self->run->jobs, show_case, &shown);
    json_t *examples = json_array();
    for (uint32_t i = 0; i < shown.rows.count; i++) {
        json_array_append_new(examples, shown.examples[i]);
    }
    return examples;
}

json_t *recovery_study(pm_pool *pool, const session *run, const case_set *cases,
                       const study_settings *settings, score_sheet *sheet) {
    /* The sheet is the caller's, and may be gone by the time the strings are freed. */
    study *self = PM_NEW(pool, study);
    *self = (study){.run = run, .cases = cases, .sheet = PM_NEW(pool, score_sheet)};
    if (!training_by_folds(pool, run, settings->training_paths, &cases->held_out, settings->folds,
                           &self->models)) {
        return NULL;
    }
    self->sheet->candidates = candidates_of(pool, run, cases->referee, settings->with_controls);
    const size_t cells = (size_t)cases->count * self->sheet->candidates.count;
    self->notes = PM_NEW_ARRAY(pool, case_notes, cases->count);
    self->scores = PM_NEW_ARRAY(pool, case_score, cells);
    self->crashes = PM_NEW_ARRAY(pool, char *, cells);
    pm_pool_on_delete(pool, free_strings, self);
    progress_begin("scoring recovery on %u broken file%s", cases->count,
                   cases->count == 1 ? "" : "s");
    parallel_for(pool, cases->count, run->jobs, score_case, self);
    progress_end();

    const unusable_list unusable = fill_sheet(pool, self);
    if (self->sheet->rows.count == 0) {
        unusable_say(&unusable);
        say_error("no case can be used, so there is nothing to score");
        return NULL;
    }
    *sheet = *self->sheet;
    json_t *record = json_in_pool(pool, describe(self, settings->seed, &unusable));
    uint64_t input = 0;
    for (uint32_t i = 0; i < sheet->rows.count; i++) {
        input += sheet->rows.items[i].identity;
    }
    json_object_set_new(record, "input_hash", json_sprintf("%016" PRIx64, input));
    summary_add(pool, sheet, settings->seed, run->jobs, record);
    add_first_crashes(self, json_object_get(record, "results"));
    json_object_set_new(record, "examples", examples_to_json(pool, self, settings->examples));
    return json_incref(record);
}

/* A language that accepts nearly any run of its tokens has none, and searching it is slow. */
static bool has_room_for_errors(pm_pool *pool, const case_set *cases) {
    enum {
        PROBES = 20
    };
    bool has_room = cases->count == 0;
    for (uint32_t i = 0; i < PM_MIN(cases->count, PROBES) && !has_room; i++) {
        pm_pool *scratch = pm_pool_child(pool);
        study_case probe;
        has_room = case_set_load(scratch, cases, i, &probe) != CASE_NO_ROOM;
        pm_pool_delete(scratch);
    }
    return has_room;
}

json_t *recovery_study_planted(pm_pool *pool, const session *run, const source_list *valid,
                               uint32_t case_count, uint64_t seed) {
    const planting_plan plan = planting_plan_default(case_count, seed);
    const case_set *cases = planted_cases(pool, run, valid, &plan);
    const study_settings settings = {
        .seed = seed, .folds = DEFAULT_FOLDS, .examples = DEFAULT_EXAMPLES};
    if (cases != NULL && !has_room_for_errors(pool, cases)) {
        return json_null();
    }
    score_sheet sheet;
    return cases == NULL ? NULL : recovery_study(pool, run, cases, &settings, &sheet);
}
