#include "harness/recovery/planted_cases.h"

#include "corpus/plant/excerpt.h"
#include "harness/session/generated.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "reports/record/record.h"

enum {
    GENERATED_PROGRAMS = 100,
    GENERATED_BYTES = 2000,
    EXCERPTS_PER_FILE = 64,
    FILES_TRIED = 8, /* for one case */
    NAME_BYTES = 100
};

/* A valid file. A long one is cut into excerpts; a short one is a single excerpt. */
typedef struct original {
    uint64_t fingerprint;
    uint32_t first_excerpt;
    uint32_t excerpt_count;
} original;

typedef struct planting {
    const pm_grammar *grammar;
    uint64_t seed;
    PM_VECTOR(original) originals;
    scanned_list excerpts;
    uint32_t files_cut;
    planter planter;
} planting;

const char *const planting_mix_names[] = {[PLANT_UNIFORM] = "uniform", [PLANT_HUMAN] = "human"};

planting_plan planting_plan_default(uint32_t case_count, uint64_t seed) {
    return (planting_plan){
        {PLANT_UNIFORM, PLANT_ALL_KINDS, 0}, case_count, DEFAULT_MAX_TOKENS, seed};
}

bool planting_sources(pm_pool *pool, const session *run, pm_string_list paths, uint64_t seed,
                      source_list *sources) {
    if (paths.count > 0) {
        return inputs_read(pool, run->lang, paths, sources);
    }
    session nobody = *run;
    nobody.backends = (backend_list){0};
    return inputs_of_corpus(pool, run->lang, "valid", sources) &&
           inputs_generate(pool, &nobody, seed, GENERATED_PROGRAMS, GENERATED_BYTES, sources);
}

/* Names sort as the cases are numbered, and end as the language's files do. */
static const char *case_name(pm_pool *pool, const planting *self, uint32_t index,
                             const char *path) {
    const char *stem = path_stem(pool, path);
    size_t length = PM_MIN(strlen(stem), (size_t)NAME_BYTES);
    while (length > 0 && ((unsigned char)stem[length] & 0xC0) == 0x80) {
        length--;
    }
    const pm_string_list *extensions = &self->grammar->extensions;
    return pm_format(pool, "%06u-%.*s%s", index + 1, (int)length, stem,
                     extensions->count > 0 ? extensions->items[0] : path_extension(path));
}

static case_fault plant_case(pm_pool *pool, const case_set *set, uint32_t index, study_case *made) {
    const planting *self = set->data;
    pm_random random = pm_random_new(self->seed, index);
    for (uint32_t tried = 0; tried < FILES_TRIED; tried++) {
        const original *file =
            &self->originals.items[pm_random_below(&random, self->originals.count)];
        const scanned_file *valid =
            &self->excerpts
                 .items[file->first_excerpt + pm_random_below(&random, file->excerpt_count)];
        made->name = case_name(pool, self, index, valid->source.path);
        made->source_path = valid->source.path;
        made->source = file->fingerprint;
        if (planter_plant(pool, &self->planter, valid, &random, &made->pair,
                          &made->dropped_mutants)) {
            return CASE_USABLE;
        }
    }
    return CASE_NO_ROOM;
}

static void add_original(pm_pool *pool, case_set *set, planting *self, const pm_source *source,
                         uint32_t max_tokens) {
    pm_pool *whole_pool = pm_pool_child(pool);
    const scanned_file whole = judge_scan(whole_pool, &set->judge, *source);
    if (!judge_accepts(pool, &set->judge, &whole)) {
        PM_PUSH(pool, &set->unusable, (unusable_file){source->path, CASE_SOURCE_IS_INVALID});
        pm_pool_delete(whole_pool);
        return;
    }
    original file = {file_fingerprint(&whole), self->excerpts.count, 0};
    if (max_tokens != 0 && file_end(&whole) > max_tokens) {
        excerpts_cut(pool, &set->judge, &whole, max_tokens, EXCERPTS_PER_FILE, &self->excerpts);
    }
    if (self->excerpts.count == file.first_excerpt) {
        PM_PUSH(pool, &self->excerpts, whole);
    } else {
        self->files_cut++;
        pm_pool_delete(whole_pool);
    }
    file.excerpt_count = self->excerpts.count - file.first_excerpt;
    PM_PUSH(pool, &self->originals, file);
    PM_PUSH(pool, &set->held_out, (held_out){file.fingerprint, file.fingerprint, NULL});
    for (uint32_t i = file.first_excerpt; i < self->excerpts.count; i++) {
        PM_PUSH(pool, &set->held_out,
                (held_out){file.fingerprint, file_fingerprint(&self->excerpts.items[i]), NULL});
    }
}

static json_t *plan_to_json(const planting_plan *plan, uint32_t files_cut) {
    json_t *kinds = json_array();
    for (uint32_t kind = 0; kind < PLANTED_KIND_COUNT; kind++) {
        if ((plan->settings.kinds & 1U << kind) != 0) {
            json_array_append_new(kinds, json_string(mistake_kind_name(kind)));
        }
    }
    const uint32_t errors = plan->settings.mistakes;
    return json_pack("{ss so so sI sI}", "mix", planting_mix_names[plan->settings.mix], "kinds",
                     kinds, "errors", errors == 0 ? json_null() : json_integer(errors),
                     "max_tokens", (json_int_t)plan->max_tokens, "files_cut",
                     (json_int_t)files_cut);
}

case_set *planted_cases(pm_pool *pool, const session *run, const source_list *sources,
                        const planting_plan *plan) {
    case_set *set = case_set_new(pool, run);
    if (set == NULL) {
        return NULL;
    }
    planting *self = PM_NEW(pool, planting);
    self->grammar = run->lang->grammar;
    self->seed = plan->seed;
    for (uint32_t i = 0; i < sources->count; i++) {
        add_original(pool, set, self, &sources->items[i], plan->max_tokens);
    }
    if (self->originals.count == 0) {
        say_error("no file is valid, so there is nothing to plant errors in; `parsemark parse` "
                  "shows why, and `parsemark recovery --broken` takes files that have errors");
        return NULL;
    }
    self->planter = planter_new(pool, self->grammar, &set->judge, plan->settings,
                                self->excerpts.items, self->excerpts.count);
    set->count = plan->case_count;
    set->has_truth = true;
    set->origin = "planted";
    set->planting = json_in_pool(pool, plan_to_json(plan, self->files_cut));
    set->make = plant_case;
    set->data = self;
    return set;
}
