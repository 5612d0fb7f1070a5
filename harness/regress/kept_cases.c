/* `originals` packs each fixed file once. `changes` packs, for each case, the bytes by which its
 * broken file differs, and `cases.json` says where they belong. */
#include "harness/regress/kept_cases.h"

#include "harness/recovery/given_cases.h"
#include "harness/recovery/truth_file.h"
#include "harness/store/pack.h"
#include "harness/system/files.h"
#include "harness/system/output.h"

typedef struct keeper {
    pm_interner originals;
    pm_text original_pack;
    pm_text change_pack;
    json_t *index;
} keeper;

static void keep_case(keeper *self, const char *name, const pm_source *broken,
                      const pm_source *fixed) {
    const uint32_t known = self->originals.keys.count;
    const uint32_t original = pm_interner_add(&self->originals, fixed->text, fixed->length);
    if (original == known) {
        pack_add(&self->original_pack, fixed->text, fixed->length);
    }
    const uint32_t shorter = PM_MIN(broken->length, fixed->length);
    uint32_t head = 0;
    uint32_t tail = 0;
    while (head < shorter && broken->text[head] == fixed->text[head]) {
        head++;
    }
    while (head + tail < shorter &&
           broken->text[broken->length - 1 - tail] == fixed->text[fixed->length - 1 - tail]) {
        tail++;
    }
    pack_add(&self->change_pack, broken->text + head, broken->length - head - tail);
    json_array_append_new(self->index, json_pack("[oIII]", json_of_text(name), (json_int_t)original,
                                                 (json_int_t)head, (json_int_t)tail));
}

/* Names from different folders may be alike, and those of a store must not leave their folder. */
static const char *place_of(pm_pool *pool, size_t number, const char *name) {
    return pm_format(pool, "%zu/%s", number, path_name(name));
}

void kept_cases_save(pm_pool *pool, const session *run, const case_set *cases,
                     const score_sheet *sheet, pm_file_list *files) {
    keeper self = {
        {.pool = pool}, pm_text_new(pool), pm_text_new(pool), json_in_pool(pool, json_array())};
    json_t *truth =
        json_in_pool(pool, truth_file_new(run->lang->name, 0,
                                          cases->planting != NULL ? cases->planting : json_null()));
    const pm_source nothing = pm_source_of("", "", 0);
    for (uint32_t i = 0; i < sheet->rows.count; i++) {
        pm_pool *scratch = pm_pool_child(pool);
        study_case made = {0};
        cases->make(scratch, cases, sheet->rows.items[i].index, &made);
        keep_case(&self, path_name(made.name), &made.pair.broken.source,
                  cases->has_truth ? &made.pair.fixed.source : &nothing);
        if (cases->has_truth) {
            made.name = place_of(scratch, i, made.name);
            truth_file_add(scratch, truth, cases->judge.scanner->vocabulary, &made);
        }
        pm_pool_delete(scratch);
    }
    PM_PUSH(pool, files, file_of_json(pool, "cases.json", self.index));
    PM_PUSH(pool, files,
            (pm_file){"originals", self.original_pack.data, self.original_pack.length});
    PM_PUSH(pool, files, (pm_file){"changes", self.change_pack.data, self.change_pack.length});
    if (cases->has_truth) {
        PM_PUSH(pool, files, file_of_json(pool, TRUTH_FILE_NAME, truth));
    }
}

static size_t number_at(const json_t *entry, size_t position) {
    return (size_t)json_integer_value(json_array_get(entry, position));
}

static bool write_case(pm_pool *pool, const char *folder, size_t number, const json_t *entry,
                       pm_file_list originals, const pm_file *change, bool has_truth) {
    const char *name = json_string_value(json_array_get(entry, 0));
    const pm_file *fixed =
        number_at(entry, 1) < originals.count ? &originals.items[number_at(entry, 1)] : NULL;
    const size_t head = number_at(entry, 2);
    const size_t tail = number_at(entry, 3);
    if (name == NULL || fixed == NULL || head > fixed->size || tail > fixed->size - head) {
        say_error("the baseline's cases are damaged; save it again");
        return false;
    }
    pm_text broken = pm_text_new(pool);
    pm_text_add_bytes(&broken, fixed->data, head);
    pm_text_add_bytes(&broken, change->data, change->size);
    pm_text_add_bytes(&broken, fixed->data + fixed->size - tail, tail);
    const char *place = place_of(pool, number, name);
    return file_write(pool, pm_format(pool, "%s/broken/%s", folder, place), broken.data,
                      broken.length) &&
           (!has_truth || file_write(pool, pm_format(pool, "%s/fixed/%s", folder, place),
                                     fixed->data, fixed->size));
}

const case_set *kept_cases_load(pm_pool *pool, const session *run, pm_file_list files) {
    const json_t *index = files_find_json(pool, files, "cases.json");
    const pm_file *truth = files_find(files, TRUTH_FILE_NAME);
    const pm_file_list originals = pack_read(pool, files_find(files, "originals"));
    const pm_file_list changes = pack_read(pool, files_find(files, "changes"));
    const char *folder = folder_temporary(pool);
    bool is_written =
        folder != NULL && (truth == NULL || file_write(pool, path_join(pool, folder, truth->path),
                                                       truth->data, truth->size));
    for (uint32_t i = 0; i < changes.count && is_written; i++) {
        pm_pool *scratch = pm_pool_child(pool);
        is_written = write_case(scratch, folder, i, json_array_get(index, i), originals,
                                &changes.items[i], truth != NULL);
        pm_pool_delete(scratch);
    }
    if (!is_written) {
        return NULL;
    }
    /* The texts were decoded before they were kept, and had the language's extensions or were
     * named. */
    pm_grammar *grammar = pm_pool_copy(pool, run->lang->grammar, 1, sizeof *grammar);
    language *lang = pm_pool_copy(pool, run->lang, 1, sizeof *lang);
    session *reading = pm_pool_copy(pool, run, 1, sizeof *run);
    grammar->extensions.count = 0;
    lang->grammar = grammar;
    lang->decoding.encoding = NULL;
    reading->lang = lang;
    source_list fixes = {0};
    return given_cases(pool, reading, path_join(pool, folder, "broken"),
                       truth != NULL ? path_join(pool, folder, "fixed") : NULL, &fixes);
}
