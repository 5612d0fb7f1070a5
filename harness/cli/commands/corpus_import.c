/* parsemark corpus import */
#include "harness/cli/commands.h"
#include "harness/session/inputs.h"
#include "harness/session/parsing.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/progress.h"
#include "reports/record/record.h"
#include "reports/render/words.h"
#include "support/interner.h"

#include <inttypes.h>
#include <xxhash.h>

enum {
    LONGEST_STEM = 100 /* bytes, so that a name with its hash suits any file system */
};

typedef enum shelf {
    SHELF_VALID,
    SHELF_INVALID,
    SHELF_COUNT
} shelf;

static const char *const shelf_names[SHELF_COUNT] = {"valid", "invalid"};

typedef struct intake {
    const session *run;
    const session_backend *referee;
    pm_interner known; /* hashes of the corpus's texts */
    uint32_t added[SHELF_COUNT];
    uint32_t duplicates;
    uint32_t unreadable;
    json_t *files;
} intake;

/* False if the corpus has this text already. */
static bool note_text(intake *self, const pm_source *source) {
    const XXH128_hash_t hash = XXH3_128bits(source->text, source->length);
    const uint32_t count = self->known.keys.count;
    return pm_interner_add(&self->known, &hash, sizeof hash) == count;
}

static bool note_corpus(pm_pool *pool, intake *self) {
    pm_pool *scratch = pm_pool_child(pool);
    source_list corpus = {0};
    bool is_read = true;
    for (shelf place = 0; place < SHELF_COUNT && is_read; place++) {
        is_read = inputs_of_corpus(scratch, self->run->lang, shelf_names[place], &corpus);
    }
    for (uint32_t i = 0; i < corpus.count; i++) {
        note_text(self, &corpus.items[i]);
    }
    pm_pool_delete(scratch);
    return is_read;
}

/* The hash keeps files of one name apart. A leading dot would hide the file from the corpus. */
static const char *stored_name(pm_pool *pool, const char *path, const pm_source *source) {
    const char *stem = strcmp(path, "-") == 0 ? "input" : path_stem(pool, path);
    stem += strspn(stem, ".");
    size_t length = PM_MIN(strlen(stem), LONGEST_STEM);
    while (length > 0 && (stem[length] & 0xC0) == 0x80) {
        length--;
    }
    return pm_format(pool, "%.*s-%016" PRIx64 "%s", (int)length, stem,
                     (uint64_t)XXH3_64bits(source->text, source->length), path_extension(path));
}

/* False only if the store cannot be written. */
static bool import_file(pm_pool *pool, intake *self, const char *path) {
    const language *lang = self->run->lang;
    json_t *record = json_pack("{so}", "file", json_of_text(path));
    json_array_append_new(self->files, record);
    pm_source source;
    if (!input_read(pool, lang, path, &source)) {
        self->unreadable++;
        json_object_set_new(record, "status", json_string("unreadable"));
        return true;
    }
    if (!note_text(self, &source)) {
        self->duplicates++;
        json_object_set_new(record, "status", json_string("duplicate"));
        return true;
    }
    const shelf place =
        source_is_valid(pool, self->run, self->referee, &source) ? SHELF_VALID : SHELF_INVALID;
    const char *stored = path_join(pool, inputs_imported_folder(pool, lang, shelf_names[place]),
                                   stored_name(pool, path, &source));
    self->added[place]++;
    json_object_set_new(record, "status", json_string(shelf_names[place]));
    json_object_set_new(record, "stored", json_of_text(stored));
    return file_write(pool, stored, source.text, source.length);
}

static void print_summary(pm_pool *pool, const intake *self, bool as_json) {
    const char *folder = inputs_imported_folder(pool, self->run->lang, "");
    if (as_json) {
        print_json(json_pack("{so sI sI sI sI sO}", "folder", json_of_text(folder), "valid",
                             (json_int_t)self->added[SHELF_VALID], "invalid",
                             (json_int_t)self->added[SHELF_INVALID], "duplicates",
                             (json_int_t)self->duplicates, "unreadable",
                             (json_int_t)self->unreadable, "files", self->files));
        return;
    }
    printf("Added %s and %s to %s\n", words_count(pool, self->added[SHELF_VALID], "valid file"),
           words_count(pool, self->added[SHELF_INVALID], "invalid file"), folder);
    if (self->duplicates > 0) {
        printf("Passed over %s that the corpus has already\n",
               words_count(pool, self->duplicates, "file"));
    }
}

static exit_status run_corpus_import(pm_pool *pool, const arguments *given) {
    const language *lang = language_open(pool, &given->settings, given->operands.items[0]);
    pm_string_list files = {0};
    session run;
    if (lang == NULL || !inputs_find(pool, lang, operands_from(given, 1), &files) ||
        !session_open(pool, lang, DEFAULT_NO_BACKEND, &run)) {
        return EXIT_COULD_NOT_RUN;
    }
    intake self = {.run = &run,
                   .referee = session_referee(pool, &run),
                   .known = {.pool = pool},
                   .files = json_in_pool(pool, json_array())};
    if (self.referee == NULL || !note_corpus(pool, &self)) {
        return EXIT_COULD_NOT_RUN;
    }
    progress_begin("importing %s", words_count(pool, files.count, "file"));
    bool is_stored = true;
    for (uint32_t i = 0; i < files.count && is_stored; i++) {
        pm_pool *scratch = pm_pool_child(pool);
        is_stored = import_file(scratch, &self, files.items[i]);
        pm_pool_delete(scratch);
        progress_update((double)(i + 1) / files.count);
    }
    progress_end();
    if (!is_stored) {
        return EXIT_COULD_NOT_RUN;
    }
    print_summary(pool, &self, option_given(given, "json"));
    return self.unreadable > 0 ? EXIT_COULD_NOT_RUN : EXIT_ALL_WELL;
}

const command command_corpus_import = {
    .name = "corpus import",
    .operands = "LANG PATH...",
    .least_operands = 2,
    .most_operands = ANY_NUMBER_OF_OPERANDS,
    .summary = "add your own files to a language's corpus",
    .description =
        "Copies each file into the store as UTF-8, among the valid or the invalid ones, unless the "
        "corpus has its text already. From then on it seeds the fuzzer, trains +smart, and serves "
        "wherever no PATH is given.",
    .example = "parsemark corpus import lua /usr/share/nmap",
    .setting_groups = SETTINGS_LANGUAGE | SETTINGS_SCANNER,
    .run = run_corpus_import,
};
