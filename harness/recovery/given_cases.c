#include "harness/recovery/given_cases.h"

#include "harness/recovery/token_diff.h"
#include "harness/recovery/truth_file.h"
#include "harness/system/files.h"
#include "support/interner.h"

/* All of a case but its tokens and, unless they were recorded, its changes. */
typedef struct given_case {
    study_case known;
    bool is_recorded;
} given_case;

typedef struct folder_files {
    pm_string_list paths;
    pm_interner names; /* numbered as the paths are */
} folder_files;

typedef struct gathering {
    pm_pool *pool;
    const language *lang;
    case_set *set;
    const json_t *truth; /* or NULL */
    PM_VECTOR(given_case) cases;
} gathering;

static case_fault make_case(pm_pool *pool, const case_set *set, uint32_t index, study_case *made) {
    const given_case *given = (const given_case *)set->data + index;
    *made = given->known;
    file_pair *pair = &made->pair;
    pair->broken = judge_scan(pool, &set->judge, pair->broken.source);
    const pm_verdict verdict =
        judge_parse(pool, &set->judge, &pair->broken.source, &pair->broken.scan->tokens).verdict;
    if (verdict == PM_ACCEPTED) {
        return pair->broken.scan->errors.count == 0 ? CASE_BROKEN_IS_VALID : CASE_LEXICAL_ONLY;
    }
    if (!set->has_truth) {
        return verdict == PM_REJECTED ? CASE_USABLE : CASE_LIMIT_REACHED;
    }
    pair->fixed = judge_scan(pool, &set->judge, pair->fixed.source);
    if (!judge_accepts(pool, &set->judge, &pair->fixed)) {
        return CASE_FIXED_IS_INVALID;
    }
    if (given->is_recorded) {
        return pair_is_consistent(pair) ? CASE_USABLE : CASE_TRUTH_MISMATCH;
    }
    return token_diff(pool, pair) ? CASE_USABLE : CASE_TOO_DIFFERENT;
}

/* A file is named by its path below the folder; one that was given by itself has an empty name. */
static bool find_files(gathering *self, const char *folder, folder_files *files) {
    *files = (folder_files){.names = {.pool = self->pool}};
    if (!inputs_find(self->pool, self->lang, (pm_string_list){&folder, 1, 1}, &files->paths)) {
        return false;
    }
    for (uint32_t i = 0; i < files->paths.count; i++) {
        const char *path = files->paths.items[i];
        const char *name = pm_starts_with(path, folder) ? path + strlen(folder) : path_name(path);
        name += strspn(name, "/");
        pm_interner_add(&files->names, name, strlen(name));
    }
    return true;
}

static uint64_t fingerprint_of(const gathering *self, const pm_source *source) {
    pm_pool *scratch = pm_pool_child(self->pool);
    const scanned_file file = judge_scan(scratch, &self->set->judge, *source);
    const uint64_t fingerprint = file_fingerprint(&file);
    pm_pool_delete(scratch);
    return fingerprint;
}

static void set_aside(gathering *self, const char *name, case_fault fault) {
    PM_PUSH(self->pool, &self->set->unusable, (unusable_file){name, fault});
}

static void add_case(gathering *self, const char *name, const char *broken, const char *fixed) {
    given_case given = {.known.name = name};
    study_case *known = &given.known;
    if (!input_read(self->pool, self->lang, broken, &known->pair.broken.source) ||
        (fixed != NULL && !input_read(self->pool, self->lang, fixed, &known->pair.fixed.source))) {
        set_aside(self, name, CASE_UNREADABLE);
        return;
    }
    const pm_source *own = fixed != NULL ? &known->pair.fixed.source : &known->pair.broken.source;
    const uint64_t fingerprint = fingerprint_of(self, own);
    known->source_path = own->path;
    known->source = fingerprint;
    given.is_recorded = truth_file_recall(self->pool, self->truth, known);
    /* Without a fix to compare with, a training file of the same name is taken to be it. */
    PM_PUSH(self->pool, &self->set->held_out,
            (held_out){known->source, fingerprint, fixed == NULL ? path_name(broken) : NULL});
    PM_PUSH(self->pool, &self->set->held_out, (held_out){known->source, known->source, NULL});
    PM_PUSH(self->pool, &self->cases, given);
}

static const char *shown_name(const folder_files *files, uint32_t index) {
    const pm_interned *name = &files->names.keys.items[index];
    return name->size > 0 ? name->bytes : path_name(files->paths.items[index]);
}

static uint32_t partner_of(const folder_files *files, uint32_t index, const folder_files *others) {
    const pm_interned *name = &files->names.keys.items[index];
    return pm_interner_find(&others->names, name->bytes, name->size);
}

static void add_pairs(gathering *self, const folder_files *broken, const folder_files *fixed) {
    for (uint32_t i = 0; i < broken->names.keys.count; i++) {
        const uint32_t partner = partner_of(broken, i, fixed);
        if (partner == PM_NOT_INTERNED) {
            set_aside(self, shown_name(broken, i), CASE_NO_FIXED_FILE);
        } else {
            add_case(self, shown_name(broken, i), broken->paths.items[i],
                     fixed->paths.items[partner]);
        }
    }
    for (uint32_t i = 0; i < fixed->names.keys.count; i++) {
        if (partner_of(fixed, i, broken) == PM_NOT_INTERNED) {
            set_aside(self, shown_name(fixed, i), CASE_NO_BROKEN_FILE);
        }
    }
}

static bool read_truth_beside(gathering *self, const char *folder) {
    const char *path = path_join(self->pool, folder, "../" TRUTH_FILE_NAME);
    if (!path_exists(path)) {
        return true;
    }
    self->truth = truth_file_read(self->pool, path);
    self->set->planting = json_object_get(self->truth, "planting");
    return self->truth != NULL;
}

case_set *given_cases(pm_pool *pool, const session *run, const char *broken, const char *fixed,
                      source_list *fixes) {
    gathering self = {.pool = pool, .lang = run->lang, .set = case_set_new(pool, run)};
    folder_files broken_files;
    folder_files fixed_files;
    if (self.set == NULL || !find_files(&self, broken, &broken_files) ||
        (fixed != NULL && !find_files(&self, fixed, &fixed_files)) ||
        !read_truth_beside(&self, broken)) {
        return NULL;
    }
    if (fixed != NULL) {
        add_pairs(&self, &broken_files, &fixed_files);
        for (uint32_t i = 0; i < self.cases.count; i++) {
            PM_PUSH(pool, fixes, self.cases.items[i].known.pair.fixed.source);
        }
    } else {
        for (uint32_t i = 0; i < broken_files.names.keys.count; i++) {
            add_case(&self, shown_name(&broken_files, i), broken_files.paths.items[i], NULL);
        }
    }
    self.set->count = self.cases.count;
    self.set->has_truth = fixed != NULL;
    self.set->origin = fixed != NULL ? "pairs" : "broken";
    self.set->make = make_case;
    self.set->data = self.cases.items;
    return self.set;
}
