#include "harness/store/stores.h"

#include "harness/system/files.h"
#include "harness/system/output.h"
#include "support/interner.h"

#include <fcntl.h>
#include <fnmatch.h>
#include <sys/stat.h>

store *stores_open(pm_pool *pool, const char *folder, store_access access) {
    if (access == STORE_WRITE && !folder_make(pool, folder)) {
        return NULL;
    }
    const char *problem = NULL;
    store *results = store_open(pool, folder, access, &problem);
    if (results == NULL) {
        say_error("%s", problem);
    }
    return results;
}

bool stores_check(const store *results, bool is_done) {
    if (!is_done) {
        say_error("%s", store_problem(results));
    }
    return is_done;
}

static bool is_later(struct timespec left, struct timespec right) {
    return left.tv_sec != right.tv_sec ? left.tv_sec > right.tv_sec : left.tv_nsec > right.tv_nsec;
}

/* A file that both have, and that differs, is a finding's log or state, of which the later counts.
 */
static bool merge_file(pm_pool *pool, const char *from, const char *to, merge_counts *added) {
    struct stat source;
    struct stat target;
    const bool is_there = stat(to, &target) == 0;
    if (stat(from, &source) != 0 || (is_there && !is_later(source.st_mtim, target.st_mtim))) {
        return true;
    }
    pm_file file;
    pm_file old;
    if (!file_read(pool, from, PTRDIFF_MAX / 2, &file)) {
        return false;
    }
    if (is_there && file_try_read(pool, to, PTRDIFF_MAX / 2, &old) == NULL &&
        old.size == file.size && memcmp(old.data, file.data, file.size) == 0) {
        return true;
    }
    if (!file_write(pool, to, file.data, file.size)) {
        return false;
    }
    utimensat(AT_FDCWD, to, (const struct timespec[]){source.st_atim, source.st_mtim}, 0);
    added->files++;
    return true;
}

static bool merge_folder(pm_pool *pool, const char *from, const char *to, merge_counts *added) {
    if (!path_is_folder(from) || strcmp(path_resolved(pool, from), path_resolved(pool, to)) == 0) {
        return true;
    }
    pm_string_list paths = {0};
    bool is_merged = folder_list(pool, from, &paths);
    for (uint32_t i = 0; i < paths.count && is_merged; i++) {
        pm_pool *scratch = pm_pool_child(pool);
        is_merged =
            merge_file(scratch, paths.items[i],
                       pm_format(scratch, "%s%s", to, paths.items[i] + strlen(from)), added);
        pm_pool_delete(scratch);
    }
    return is_merged;
}

bool stores_merge(pm_pool *pool, const char *folder, const char *other, merge_counts *added) {
    static const char *const kept_as_files[] = {"fuzz", "corpus"};
    if (strcmp(path_name(other), STORE_FILE_NAME) == 0) {
        other = path_folder(pool, other);
    }
    bool is_store = path_exists(path_join(pool, other, STORE_FILE_NAME));
    for (size_t i = 0; i < PM_COUNT_OF(kept_as_files); i++) {
        is_store = is_store || path_is_folder(path_join(pool, other, kept_as_files[i]));
    }
    if (!is_store) {
        say_error("%s is no store; name a folder that holds " STORE_FILE_NAME, other);
        return false;
    }
    pm_pool *scratch = pm_pool_child(pool);
    store *from = stores_open(scratch, other, STORE_READ);
    store *to = from != NULL ? stores_open(scratch, folder, STORE_WRITE) : NULL;
    const bool is_itself = strcmp(path_resolved(pool, folder), path_resolved(pool, other)) == 0;
    bool is_merged = to != NULL && (is_itself || stores_check(to, store_merge(to, from, added)));
    for (size_t i = 0; i < PM_COUNT_OF(kept_as_files) && is_merged; i++) {
        is_merged = merge_folder(scratch, path_join(scratch, other, kept_as_files[i]),
                                 path_join(scratch, folder, kept_as_files[i]), added);
    }
    pm_pool_delete(scratch);
    return is_merged;
}

bool stores_prune(pm_pool *pool, store *results, prune_rule rule, stored_baseline_list *dropped) {
    stored_baseline_list all = {0};
    if (!stores_check(results, store_list_baselines(results, pool, &all))) {
        return false;
    }
    const char *cutoff = store_date(pool, rule.least_days);
    pm_interner groups = {.pool = pool};
    uint32_t *newer = PM_NEW_ARRAY(pool, uint32_t, all.count);
    for (uint32_t i = all.count; i-- > 0;) {
        const stored_run *run = &all.items[i].run;
        const bool is_reference = strcmp(all.items[i].name, LAST_GOOD_NIGHT) == 0;
        if (is_reference ? strcmp(rule.names, LAST_GOOD_NIGHT) != 0
                         : fnmatch(rule.names, all.items[i].name, 0) != 0) {
            continue;
        }
        const char *group = pm_format(pool, "%s\n%s\n%s", run->kind, run->language, run->machine);
        if (newer[pm_interner_add(&groups, group, strlen(group))]++ >= rule.keep &&
            (rule.least_days == 0 || strcmp(run->date, cutoff) < 0)) {
            PM_PUSH(pool, dropped, all.items[i]);
        }
    }
    return rule.is_dry_run || dropped->count == 0 ||
           stores_check(results, store_drop_baselines(results, *dropped));
}
