/* The readers' fuzzer is compiled from parsemark's source tree, as it stands. */
#include "harness/fuzz/program/fuzzer.h"

#include "emit/unit.h"
#include "harness/fuzz/program/seeds.h"
#include "harness/fuzz/readers/readers.h"
#include "harness/fuzz/target/protocol.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "read/antlr/unicode.h"
#include "support/limits.h"

static const char COMMON_SOURCES[] = "parsers/support parsers/text harness/fuzz/readers/trial.c";
static const char SEED_FOLDERS[] = "corpus examples tests";
static const char LANDMARK[] = "harness/fuzz/readers/readers.h";

static const char *tree_around(pm_pool *pool, const char *path) {
    const char *folder = path_resolved(pool, path);
    while (!path_exists(path_join(pool, folder, LANDMARK))) {
        if (strcmp(folder, path_folder(pool, folder)) == 0) {
            return NULL;
        }
        folder = path_folder(pool, folder);
    }
    return folder;
}

static const char *find_tree(pm_pool *pool, const char *named) {
    const char *tree = tree_around(pool, named != NULL ? named : "/proc/self/exe");
    if (tree == NULL && named == NULL) {
        tree = tree_around(pool, ".");
    }
    if (tree == NULL) {
        say_error("the readers are compiled for fuzzing from parsemark's source tree; name that "
                  "with --source");
    }
    return tree;
}

static bool list_files(pm_pool *pool, const char *tree, const char *places, pm_string_list *paths) {
    pm_string_list words = {0};
    toolchain_add_words(pool, &words, places);
    for (uint32_t i = 0; i < words.count; i++) {
        if (!folder_list(pool, path_join(pool, tree, words.items[i]), paths)) {
            return false;
        }
    }
    return true;
}

/* The toolchain brings the runtime's files itself. */
static bool is_wanted(const fuzzer *self, const char *name) {
    return pm_embedded_find(&pm_runtime_files, name) == NULL &&
           pm_embedded_find(&(pm_embedded_files){self->files.items, self->files.count}, name) ==
               NULL;
}

/* Each file goes by the path under which it is included. */
static bool add_sources(pm_pool *pool, const char *tree, const char *places, const char *extension,
                        fuzzer *self) {
    pm_string_list paths = {0};
    if (!list_files(pool, tree, places, &paths)) {
        return false;
    }
    for (uint32_t i = 0; i < paths.count; i++) {
        const char *name = paths.items[i] + strlen(tree) + 1;
        name += pm_starts_with(name, "parsers/") ? strlen("parsers/") : 0;
        name += pm_starts_with(name, "include/") ? strlen("include/") : 0;
        pm_file file;
        if (pm_ends_with(name, extension) && is_wanted(self, name)) {
            if (!file_read(pool, paths.items[i], PM_MAX_GRAMMAR_BYTES, &file)) {
                return false;
            }
            PM_PUSH(pool, &self->files, (pm_file){name, file.data, file.size});
        }
    }
    return true;
}

static bool add_seeds(pm_pool *pool, const char *tree, const fuzz_reader *reader,
                      const fuzz_settings *settings, pm_file_list *seeds) {
    pm_string_list paths = {0};
    if (!list_files(pool, tree, SEED_FOLDERS, &paths)) {
        return false;
    }
    for (uint32_t i = 0; i < settings->seed_paths.count; i++) {
        if (!folder_list(pool, settings->seed_paths.items[i], &paths)) {
            return false;
        }
    }
    for (uint32_t i = 0; i < paths.count; i++) {
        pm_file file;
        if (strcasecmp(path_extension(paths.items[i]), reader->extension) == 0 &&
            file_try_read(pool, paths.items[i], settings->max_length, &file) == NULL) {
            PM_PUSH(pool, seeds, (pm_file){pm_format(pool, "seed-%u", i), file.data, file.size});
        }
    }
    return true;
}

static const char *dictionary_of(pm_pool *pool, const fuzz_reader *reader) {
    pm_string_list words = {0};
    toolchain_add_words(pool, &words, reader->words);
    pm_text text = pm_text_new(pool);
    for (uint32_t i = 0; i < words.count; i++) {
        dictionary_add(&text, words.items[i]);
    }
    return text.data;
}

/* What the build embeds in the library. */
static pm_file embedded(pm_pool *pool, const char *symbol, const pm_embedded_files *files) {
    pm_text text = pm_text_new(pool);
    pm_text_add(&text, "#include \"emit/unit.h\"\nstatic const pm_file files[] = {\n");
    for (uint32_t i = 0; i < files->count; i++) {
        const pm_file *file = &files->items[i];
        pm_text_format(&text, "{\"%s\", \"", file->path);
        for (size_t at = 0; at < file->size; at++) {
            pm_text_format(&text, "\\%o", (unsigned char)file->data[at]);
        }
        pm_text_format(&text, "\", %zu},\n", file->size);
    }
    pm_text_format(&text, "};\nconst pm_embedded_files %s = {files, %u};\n", symbol, files->count);
    return (pm_file){pm_format(pool, "%s.c", symbol), text.data, text.length};
}

/* Every reader has a target, but only those that are asked for are compiled. */
bool fuzzer_plan_readers(pm_pool *pool, const fuzz_settings *settings, fuzzer *self) {
    *self = (fuzzer){
        .name = FUZZ_READERS,
        .driver_files = fuzzer_driver_files(pool, true),
        .flags =
            "-std=c11 -D_GNU_SOURCE -DPM_CHECKED -DXXH_INLINE_ALL -DPM_VERSION=\"" PM_VERSION "\""};
    const char *tree = find_tree(pool, settings->source);
    if (tree == NULL || !add_sources(pool, tree, "parsers harness/fuzz/readers", ".h", self) ||
        !add_sources(pool, tree, "harness/fuzz/target/read.h harness/fuzz/target/protocol.h", ".h",
                     self) ||
        !add_sources(pool, tree, COMMON_SOURCES, ".c", self)) {
        return false;
    }
    for (const fuzz_reader *reader = fuzz_readers; reader->name != NULL; reader++) {
        PM_PUSH(pool, &self->subjects,
                (fuzz_subject){.name = reader->name, .number = self->subjects.count});
    }
    pm_text list = pm_text_new(pool);
    pm_text libraries = pm_text_new(pool);
    pm_text linked = pm_text_new(pool);
    pm_text_add(&linked, "#include \"harness/fuzz/target/read.h\"\n");
    for (uint32_t i = 0; i < self->subjects.count; i++) {
        const fuzz_reader *reader = &fuzz_readers[i];
        fuzz_target target = {
            .name = reader->name, .check = CHECK_READER, .dictionary = dictionary_of(pool, reader)};
        PM_PUSH(pool, &target.subjects, &self->subjects.items[i]);
        if (settings->targets.count == 0 || names_have(settings->targets, reader->name)) {
            if (!add_sources(pool, tree, reader->sources, ".h", self) ||
                !add_sources(pool, tree, reader->sources, ".c", self) ||
                (settings->has_seeds && !add_seeds(pool, tree, reader, settings, &target.seeds))) {
                return false;
            }
            pm_text_format(&linked, "reader_check %s;\n", reader->symbol);
            pm_text_format(&list, "    {\"%s\", %s},\n", reader->name, reader->symbol);
            pm_text_format(&libraries, "%s ", reader->libraries);
        }
        PM_PUSH(pool, &self->targets, target);
    }
    pm_text_format(&linked, "const linked_reader fuzz_linked_readers[] = {\n%s    {0}};\n",
                   list.data);
    PM_PUSH(pool, &self->files, (pm_file){"linked_readers.c", linked.data, linked.length});
    if (!is_wanted(self, "emit/unit.c")) {
        PM_PUSH(pool, &self->files, embedded(pool, "pm_runtime_files", &pm_runtime_files));
        PM_PUSH(pool, &self->files, embedded(pool, "pm_unicode_files", &pm_unicode_files));
    }
    self->libraries = libraries.data;
    return true;
}
