/* Minimises a corpus greedily, as libFuzzer's merge does: the inputs run from the smallest to the
 * largest, and one that adds no coverage feature to those before it is removed. */
#include "harness/fuzz/campaign/corpus.h"

#include "harness/fuzz/campaign/launch.h"
#include "harness/system/files.h"

#include <sys/stat.h>
#include <unistd.h>

enum {
    SMALL_CORPUS = 2000
};

typedef struct entry {
    const char *path;
    size_t size;
    bool is_removed;
} entry;

typedef PM_VECTOR(entry) entry_list;

pm_string_list corpus_paths(pm_pool *pool, const campaign *self, const fuzz_target *target) {
    return folder_list_if_any(pool, campaign_folder(pool, self, "corpus", target->name));
}

static int smallest_first(const void *left, const void *right) {
    const entry *a = left;
    const entry *b = right;
    return a->size != b->size ? (a->size > b->size) - (a->size < b->size)
                              : strcmp(a->path, b->path);
}

static entry_list entries_of(pm_pool *pool, pm_string_list paths) {
    entry_list entries = {0};
    for (uint32_t i = 0; i < paths.count; i++) {
        struct stat status;
        if (strchr(paths.items[i], '\n') == NULL && stat(paths.items[i], &status) == 0) {
            PM_PUSH(pool, &entries, (entry){paths.items[i], (size_t)status.st_size, false});
        }
    }
    if (entries.count > 0) {
        qsort(entries.items, entries.count, sizeof *entries.items, smallest_first);
    }
    return entries;
}

/* libFuzzer's control file lists the inputs. For each it appends `FT NUMBER FEATURE...`. */
static void remove_useless(pm_pool *pool, campaign *self, const fuzz_target *target,
                           entry_list entries, double seconds) {
    pm_text list = pm_text_new(pool);
    pm_text_format(&list, "%u\n0\n", entries.count);
    for (uint32_t i = 0; i < entries.count; i++) {
        pm_text_format(&list, "%s\n", entries.items[i].path);
    }
    const char *folder = campaign_scratch_folder(pool, self);
    const char *control = folder != NULL ? path_join(pool, folder, "control") : NULL;
    pm_file result;
    if (control == NULL || !file_write(pool, control, list.data, list.length) ||
        !launch_merge(pool, self, target, control, seconds).has_started ||
        file_try_read(pool, control, UINT32_MAX, &result) != NULL) {
        return;
    }
    for (const char *at = strstr(result.data, "\nFT "); at != NULL; at = strstr(at + 1, "\nFT ")) {
        char *end = NULL;
        const unsigned long number = strtoul(at + strlen("\nFT "), &end, 10);
        if (*end == '\n' && number < entries.count) {
            entries.items[number].is_removed = unlink(entries.items[number].path) == 0;
        }
    }
}

void corpus_merge(pm_pool *pool, campaign *self, target_index index, const fuzz_target *target,
                  double seconds) {
    const entry_list entries = entries_of(pool, corpus_paths(pool, self, target));
    /* Without some of its back ends, a joint target would drop what only they need. */
    const bool is_whole = target->subjects.count == self->plan.targets.items[index].subjects.count;
    if (is_whole && entries.count > (self->settings.is_part ? SMALL_CORPUS : 0)) {
        remove_useless(pool, self, target, entries, seconds);
    }
    json_int_t files = 0;
    json_int_t bytes = 0;
    for (uint32_t i = 0; i < entries.count; i++) {
        files += !entries.items[i].is_removed;
        bytes += entries.items[i].is_removed ? 0 : (json_int_t)entries.items[i].size;
    }
    campaign_set(self, index, "corpus",
                 json_pack("{sI sI sI}", "files", files, "bytes", bytes, "merged_away",
                           (json_int_t)entries.count - files));
}
