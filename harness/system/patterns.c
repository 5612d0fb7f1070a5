#include "harness/system/patterns.h"

#include "harness/system/files.h"
#include "support/text.h"

#include <dirent.h>
#include <fnmatch.h>
#include <sys/stat.h>

enum {
    MOST_ALTERNATIVES = 1024
};

bool path_is_pattern(const char *text) {
    return strpbrk(text, "*?[{") != NULL;
}

const char *pattern_escaped(pm_pool *pool, const char *path) {
    pm_text out = pm_text_new(pool);
    for (; *path != '\0'; path++) {
        pm_text_format(&out, "%s%c", strchr("*?[{}\\", *path) != NULL ? "\\" : "", *path);
    }
    return out.data;
}

/* Appends the pattern once for each choice among its braces. */
static void unfold(pm_pool *pool, const char *pattern, pm_string_list *unfolded) {
    const char *open = NULL;
    const char *close = pattern;
    for (; *close != '\0' && (*close != '}' || open == NULL); close++) {
        open = *close == '{' ? close : open;
        close += close[0] == '\\' && close[1] != '\0';
    }
    if (open == NULL || *close == '\0') {
        PM_PUSH(pool, unfolded, pattern);
        return;
    }
    for (const char *choice = open + 1; choice <= close && unfolded->count < MOST_ALTERNATIVES;) {
        const int length = (int)strcspn(choice, ",}");
        unfold(pool,
               pm_format(pool, "%.*s%.*s%s", (int)(open - pattern), pattern, length, choice,
                         close + 1),
               unfolded);
        choice += length + 1;
    }
}

/* The names between slashes, but for `.` and a repeated `**`. */
static pm_string_list names_on(pm_pool *pool, const char *path) {
    pm_string_list names = {0};
    for (const char *at = path + strspn(path, "/"); *at != '\0'; at += strspn(at, "/")) {
        const char *name = pm_copy_string(pool, at, strcspn(at, "/"));
        const bool repeats = names.count > 0 && strcmp(name, "**") == 0 &&
                             strcmp(names.items[names.count - 1], "**") == 0;
        if (strcmp(name, ".") != 0 && !repeats) {
            PM_PUSH(pool, &names, name);
        }
        at += strlen(name);
    }
    return names;
}

static const char *below(pm_pool *pool, const char *folder, const char *name) {
    return strcmp(folder, ".") == 0 && name[0] != '-' ? name : path_join(pool, folder, name);
}

static pm_string_list entries_of(pm_pool *pool, const char *folder) {
    pm_string_list names = {0};
    DIR *stream = opendir(folder);
    if (stream != NULL) {
        for (const struct dirent *entry; (entry = readdir(stream)) != NULL;) {
            if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0) {
                PM_PUSH(pool, &names, pm_format(pool, "%s", entry->d_name));
            }
        }
        closedir(stream);
    }
    return names;
}

static void expand(pm_pool *pool, const char *path, pm_string_list parts, uint32_t next,
                   pm_string_list *files) {
    struct stat status;
    if (next == parts.count) {
        if (stat(path, &status) == 0 && S_ISREG(status.st_mode)) {
            PM_PUSH(pool, files, path);
        }
        return;
    }
    const char *part = parts.items[next];
    if (strpbrk(part, "*?[\\") == NULL) {
        expand(pool, below(pool, path, part), parts, next + 1, files);
        return;
    }
    const bool is_any_depth = strcmp(part, "**") == 0;
    if (is_any_depth) {
        expand(pool, path, parts, next + 1, files);
    }
    const pm_string_list names = entries_of(pool, path);
    for (uint32_t i = 0; i < names.count; i++) {
        if (fnmatch(part, names.items[i], FNM_PERIOD) != 0) {
            continue;
        }
        const char *entry = below(pool, path, names.items[i]);
        if (is_any_depth && lstat(entry, &status) == 0 && S_ISDIR(status.st_mode)) {
            expand(pool, entry, parts, next, files);
        } else if (!is_any_depth || next + 1 == parts.count) {
            expand(pool, entry, parts, next + 1, files);
        }
    }
}

static int compare_paths(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

void paths_sort(pm_string_list *paths) {
    if (paths->count == 0) {
        return;
    }
    qsort(paths->items, paths->count, sizeof *paths->items, compare_paths);
    uint32_t kept = 1;
    for (uint32_t i = 1; i < paths->count; i++) {
        if (strcmp(paths->items[i], paths->items[kept - 1]) != 0) {
            paths->items[kept++] = paths->items[i];
        }
    }
    paths->count = kept;
}

pm_string_list pattern_expand(pm_pool *pool, const char *folder, const char *pattern) {
    pm_string_list unfolded = {0};
    unfold(pool, pattern, &unfolded);
    pm_string_list files = {0};
    for (uint32_t i = 0; i < unfolded.count; i++) {
        expand(pool, unfolded.items[i][0] == '/' ? "/" : folder, names_on(pool, unfolded.items[i]),
               0, &files);
    }
    paths_sort(&files);
    return files;
}

/* Whether the parts match the first of the names. reached[n] says that those so far match n. */
static bool matches_start(pm_pool *pool, pm_string_list parts, pm_string_list names) {
    bool *reached = PM_NEW_ARRAY(pool, bool, names.count + 1);
    reached[0] = true;
    for (uint32_t p = 0; p < parts.count; p++) {
        if (strcmp(parts.items[p], "**") == 0) {
            for (uint32_t n = 1; n <= names.count; n++) {
                reached[n] = reached[n] || reached[n - 1];
            }
            continue;
        }
        for (uint32_t n = names.count; n > 0; n--) {
            reached[n] = reached[n - 1] && fnmatch(parts.items[p], names.items[n - 1], 0) == 0;
        }
        reached[0] = false;
    }
    return memchr(reached, true, names.count + 1) != NULL;
}

bool path_is_excluded(pm_pool *pool, const path_exclusions *exclusions, const char *path) {
    if (exclusions->patterns.count == 0) {
        return false;
    }
    pm_pool *scratch = pm_pool_child(pool);
    pm_string_list unfolded = {0};
    for (uint32_t i = 0; i < exclusions->patterns.count; i++) {
        unfold(scratch, exclusions->patterns.items[i], &unfolded);
    }
    const char *prefix = path_join(scratch, exclusions->folder, "");
    const char *inner = pm_starts_with(path, prefix) ? path + strlen(prefix) : path;
    bool is_excluded = false;
    for (uint32_t i = 0; i < unfolded.count && !is_excluded; i++) {
        const char *pattern = unfolded.items[i];
        const char *slash = strchr(pattern, '/');
        const bool is_one_name = pattern[0] != '\0' && (slash == NULL || slash[1] == '\0');
        const pm_string_list parts =
            names_on(scratch, is_one_name ? pm_format(scratch, "**/%s", pattern) : pattern);
        is_excluded =
            parts.count > 0 &&
            matches_start(scratch, parts, names_on(scratch, slash == pattern ? path : inner));
    }
    pm_pool_delete(scratch);
    return is_excluded;
}
