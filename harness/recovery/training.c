/* Trains token models by k-fold cross-validation, so that no case is scored by a model that has
 * seen its fixed file. A training file is left out of each fold that holds out its fingerprint or
 * its name, and only the models that some source needs are trained. */
#include "harness/recovery/training.h"

#include "corpus/plant/judge.h"
#include "harness/session/generated.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/parallel.h"
#include "runtime/recovery/token_model.h"

enum {
    GENERATED_PROGRAMS = 100,
    GENERATED_BYTES = 4000
};

/* Fixed, so that the model repeats; and unlike a user's seed, so that it trains on no test case. */
static const uint64_t GENERATED_SEED = UINT64_C(0x747261696E696E67);

typedef struct training_file {
    scanned_file file;
    uint32_t keys[2]; /* of its fingerprint and its name */
} training_file;

typedef struct training_set {
    pm_pool *pool;
    const pm_vocabulary *vocabulary;
    PM_VECTOR(training_file) files;
    pm_interner fingerprints;
    pm_interner names;
    uint32_t fold_count;
    pm_bitset *barred[2];    /* per fingerprint and per name, the folds that hold it out */
    pm_bitset wanted;        /* the models that some source needs */
    pm_token_model **models; /* in the caller's pool */
} training_set;

static bool anyone_reads_model(const session *run) {
    for (uint32_t i = 0; i < run->backends.count; i++) {
        const session_backend *one = &run->backends.items[i];
        const uint32_t traits = one->backend != NULL ? one->backend->traits : one->strategy->traits;
        if ((traits & PM_USES_MODEL) != 0) {
            return true;
        }
    }
    return false;
}

static bool read_sources(pm_pool *pool, const session *run, pm_string_list paths,
                         source_list *sources) {
    if (paths.count > 0) {
        return inputs_read(pool, run->lang, paths, sources);
    }
    return inputs_of_corpus(pool, run->lang, "valid", sources) &&
           (sources->count > 0 || inputs_generate(pool, run, GENERATED_SEED, GENERATED_PROGRAMS,
                                                  GENERATED_BYTES, sources));
}

static bool gather_files(training_set *self, const session *run, pm_string_list paths,
                         fold_models *report) {
    source_list sources = {0};
    const session_backend *referee = session_referee(self->pool, run);
    if (referee == NULL || !read_sources(self->pool, run, paths, &sources)) {
        return false;
    }
    const judge validity = {run->scanner, referee->backend, run->max_depth};
    for (uint32_t i = 0; i < sources.count; i++) {
        const scanned_file file = judge_scan(self->pool, &validity, sources.items[i]);
        if (judge_accepts(self->pool, &validity, &file)) {
            const uint64_t fingerprint = file_fingerprint(&file);
            const char *name = path_name(file.source.path);
            PM_PUSH(self->pool, &self->files,
                    (training_file){
                        file,
                        {pm_interner_add(&self->fingerprints, &fingerprint, sizeof fingerprint),
                         pm_interner_add(&self->names, name, strlen(name))}});
        }
    }
    report->file_count = self->files.count;
    report->invalid_count = sources.count - self->files.count;
    if (report->file_count == 0) {
        say_error("no training file is valid; give --train files that `parsemark parse` accepts");
        return false;
    }
    return true;
}

static void assign_folds(training_set *self, const held_out_list *withheld, fold_models *report) {
    self->barred[0] = pm_bitset_new_array(self->pool, self->files.count, self->fold_count + 1);
    self->barred[1] = pm_bitset_new_array(self->pool, self->files.count, self->fold_count + 1);
    self->wanted = pm_bitset_new(self->pool, self->fold_count + 1);
    pm_bitset_add(self->wanted, self->fold_count);
    for (uint32_t i = 0; i < withheld->count; i++) {
        const held_out *file = &withheld->items[i];
        const uint32_t fold = (uint32_t)(file->source % self->fold_count);
        const uint32_t keys[] = {
            pm_interner_find(&self->fingerprints, &file->fingerprint, sizeof file->fingerprint),
            file->name == NULL ? PM_NOT_INTERNED
                               : pm_interner_find(&self->names, file->name, strlen(file->name))};
        for (size_t by = 0; by < PM_COUNT_OF(keys); by++) {
            if (keys[by] != PM_NOT_INTERNED) {
                pm_bitset_add(self->barred[by][keys[by]], fold);
                pm_bitset_add(self->wanted, fold);
                pm_interner_add(&report->folded_sources, &file->source, sizeof file->source);
            }
        }
    }
    for (uint32_t i = 0; i < self->files.count; i++) {
        const uint32_t *keys = self->files.items[i].keys;
        report->held_out_count += pm_bitset_count(self->barred[0][keys[0]]) > 0 ||
                                  pm_bitset_count(self->barred[1][keys[1]]) > 0;
    }
}

static void train_fold(void *context, uint32_t fold, uint32_t worker, pm_pool *scratch) {
    (void)worker;
    const training_set *self = context;
    for (uint32_t i = 0; i < self->files.count && self->models[fold] != NULL; i++) {
        const training_file *one = &self->files.items[i];
        if (!pm_bitset_has(self->barred[0][one->keys[0]], fold) &&
            !pm_bitset_has(self->barred[1][one->keys[1]], fold) &&
            !pm_token_model_train(self->models[fold], one->file.source.text,
                                  one->file.source.length, &one->file.scan->tokens)) {
            pm_pool_exhausted(scratch);
        }
    }
}

static void delete_model(void *model) {
    pm_token_model_delete(model);
}

bool training_by_folds(pm_pool *pool, const session *run, pm_string_list paths,
                       const held_out_list *withheld, uint32_t fold_count, fold_models *self) {
    *self = (fold_models){.fold_count = fold_count, .folded_sources = {.pool = pool}};
    if (!anyone_reads_model(run)) {
        if (paths.count > 0) {
            say_note("--train has no effect, as none of these back ends reads a token model");
        }
        return true;
    }
    pm_pool *scratch = pm_pool_child(pool);
    training_set work = {.pool = scratch,
                         .vocabulary = run->scanner->vocabulary,
                         .fingerprints = {.pool = scratch},
                         .names = {.pool = scratch},
                         .fold_count = fold_count,
                         .models = PM_NEW_ARRAY(pool, pm_token_model *, fold_count + 1)};
    if (!gather_files(&work, run, paths, self)) {
        return false;
    }
    assign_folds(&work, withheld, self);
    PM_FOR_EACH_BIT(fold, work.wanted) {
        work.models[fold] = pm_token_model_new(work.vocabulary, NULL);
        if (work.models[fold] == NULL) {
            pm_pool_exhausted(pool);
        }
        pm_pool_on_delete(pool, delete_model, work.models[fold]);
    }
    parallel_for(pool, fold_count + 1, run->jobs, train_fold, &work);
    self->models = (const pm_token_model **)work.models;
    pm_pool_delete(scratch);
    return true;
}

const pm_token_model *fold_model_for(const fold_models *self, uint64_t source) {
    if (self->models == NULL) {
        return NULL;
    }
    const bool is_folded =
        pm_interner_find(&self->folded_sources, &source, sizeof source) != PM_NOT_INTERNED;
    return self->models[is_folded ? source % self->fold_count : self->fold_count];
}

bool training_for_session(pm_pool *pool, const session *run, pm_string_list paths,
                          const pm_token_model **model) {
    const held_out_list nothing = {0};
    fold_models trained;
    if (!training_by_folds(pool, run, paths, &nothing, 1, &trained)) {
        return false;
    }
    *model = fold_model_for(&trained, 0);
    return true;
}
