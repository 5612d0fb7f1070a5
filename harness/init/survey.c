#include "harness/init/survey.h"

#include "harness/system/files.h"
#include "harness/system/patterns.h"
#include "support/text.h"

#include <fts.h>
#include <strings.h>

enum {
    MOST_FILES = 500000
};

static const char OTHERS_FOLDERS[] =
    "vendor vendored third_party third-party thirdparty 3rdparty 3rd_party external extern deps "
    "_deps subprojects node_modules bower_components site-packages build _build dist CMakeFiles "
    "autom4te.cache "
    "__pycache__ parsemark-report";
/* What build tools leave in a folder of any name, and the mark of another repository. */
static const char *const MARKS[] = {"CMakeCache.txt", "meson-info",  "CACHEDIR.TAG", "pyvenv.cfg",
                                    "config.status",  "build.ninja", "maven-status", ".git"};

bool is_one_of(const char *word, const char *words) {
    for (const char *at = words; *at != '\0'; at += strspn(at, " ")) {
        const size_t length = strcspn(at, " ");
        if (strlen(word) == length && strncasecmp(word, at, length) == 0) {
            return true;
        }
        at += length;
    }
    return false;
}

static bool has_entry(pm_pool *pool, const char *folder, const char *name) {
    return path_exists(path_join(pool, folder, name));
}

static bool is_not_the_projects(pm_pool *pool, const char *folder) {
    bool is_marked = false;
    for (size_t i = 0; i < PM_COUNT_OF(MARKS) && !is_marked; i++) {
        is_marked = has_entry(pool, folder, MARKS[i]);
    }
    const bool is_built_in_place =
        !has_entry(pool, folder, ".git") &&
        (has_entry(pool, folder, "CMakeLists.txt") || has_entry(pool, folder, "configure"));
    return (is_marked && !is_built_in_place) || is_one_of(path_name(folder), OTHERS_FOLDERS);
}

/* A configuration could not name the others. */
static bool is_plain_name(const char *name) {
    for (const char *at = name; *at != '\0'; at++) {
        if ((unsigned char)*at < ' ' || *at == '"') {
            return false;
        }
    }
    return name[0] != '.';
}

static void close_walk(void *walk) {
    fts_close(walk);
}

survey survey_take(pm_pool *pool, const char *folder) {
    survey self = {.folder = folder};
    char *roots[] = {pm_format(pool, "%s", folder), NULL};
    FTS *walk = fts_open(roots, FTS_PHYSICAL | FTS_COMFOLLOW | FTS_NOCHDIR, NULL);
    if (walk == NULL) {
        PM_PUSH(pool, &self.unreadable, ".");
        return self;
    }
    pm_pool *scratch = pm_pool_child(pool);
    pm_pool_on_delete(scratch, close_walk, walk);
    for (FTSENT *entry; !self.is_cut_short && (entry = fts_read(walk)) != NULL;) {
        const char *inner = entry->fts_path + strlen(folder);
        inner = entry->fts_level > 0 ? inner + strspn(inner, "/") : ".";
        const bool is_folder = entry->fts_info == FTS_D && entry->fts_level > 0;
        if (entry->fts_level > 0 && !is_plain_name(entry->fts_name)) {
            fts_set(walk, entry, FTS_SKIP);
        } else if (is_folder && is_not_the_projects(scratch, entry->fts_path)) {
            fts_set(walk, entry, FTS_SKIP);
            PM_PUSH(pool, &self.passed_over, pm_format(pool, "%s", inner));
        } else if (entry->fts_info == FTS_F) {
            PM_PUSH(pool, &self.files, pm_format(pool, "%s", inner));
            self.is_cut_short = self.files.count == MOST_FILES;
        } else if (entry->fts_info == FTS_DNR) {
            PM_PUSH(pool, &self.unreadable, pm_format(pool, "%s", inner));
        }
    }
    pm_pool_delete(scratch);
    paths_sort(&self.files);
    paths_sort(&self.passed_over);
    paths_sort(&self.unreadable);
    return self;
}

const char *survey_path(pm_pool *pool, const survey *self, const char *path) {
    return strcmp(self->folder, ".") == 0 ? path : path_join(pool, self->folder, path);
}

bool folder_holds(const char *folder, const char *path) {
    const size_t length = strlen(folder);
    return strcmp(folder, ".") == 0 ||
           (strncmp(folder, path, length) == 0 && (path[length] == '/' || path[length] == '\0'));
}

const char *folder_around(pm_pool *pool, const char *folder, const char *path) {
    while (!folder_holds(folder, path)) {
        folder = path_folder(pool, folder);
    }
    return folder;
}
