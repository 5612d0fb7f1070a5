#include "harness/system/files.h"

#include "harness/system/output.h"

#include <errno.h>
#include <fts.h>
#include <ftw.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

const char *file_try_read(pm_pool *pool, const char *path, size_t most_bytes, pm_file *file) {
    const bool is_standard_input = strcmp(path, "-") == 0;
    const char *too_large =
        pm_format(pool, "it is larger than the limit of %zu MiB", most_bytes >> 20);
    struct stat status = {0};
    if (!is_standard_input && stat(path, &status) == 0 && (size_t)status.st_size > most_bytes) {
        return too_large;
    }
    /* One byte more than expected, so that the first read meets the end. */
    size_t capacity = PM_MAX((size_t)status.st_size + 1, S_ISREG(status.st_mode) ? 0 : 1 << 16);
    char *data = pm_pool_resize(pool, NULL, capacity, 1);
    FILE *stream = is_standard_input ? stdin : fopen(path, "rbe");
    if (stream == NULL) {
        return strerror(errno);
    }
    size_t size = fread(data, 1, capacity, stream);
    while (size == capacity && size <= most_bytes) {
        capacity = PM_MIN(capacity * 2, most_bytes + 1);
        data = pm_pool_resize(pool, data, capacity, 1);
        size += fread(data + size, 1, capacity - size, stream);
    }
    const char *problem = ferror(stream) ? strerror(errno) : size > most_bytes ? too_large : NULL;
    if (!is_standard_input) {
        fclose(stream);
    }
    if (problem == NULL) {
        data[size] = '\0';
        *file = (pm_file){path, data, size};
    }
    return problem;
}

bool file_read(pm_pool *pool, const char *path, size_t most_bytes, pm_file *file) {
    const char *problem = file_try_read(pool, path, most_bytes, file);
    if (problem != NULL) {
        say_error("cannot read %s: %s; check the path and its permissions", path, problem);
    }
    return problem == NULL;
}

bool folder_try_make(pm_pool *pool, const char *path) {
    if (path_is_folder(path)) {
        return true;
    }
    const char *parent = path_folder(pool, path);
    if (strcmp(parent, path) != 0 && !path_exists(parent) && !folder_try_make(pool, parent)) {
        return false;
    }
    const int failure = mkdir(path, 0777) == 0 ? 0 : errno;
    if (failure == 0 || path_is_folder(path)) {
        return true;
    }
    errno = failure;
    return false;
}

bool folder_make(pm_pool *pool, const char *path) {
    if (!folder_try_make(pool, path)) {
        say_error("cannot make the folder %s: %s", path, strerror(errno));
        return false;
    }
    return true;
}

const char *path_for_draft(pm_pool *pool, const char *path) {
    /* Containers and hosts that share a folder have the same thread ids. */
    unsigned long long chance = 0;
    if (getrandom(&chance, sizeof chance, 0) < 0) {
        chance = (unsigned long long)clock();
    }
    return pm_format(pool, "%s/.draft-%d-%llx-%.200s", path_folder(pool, path), (int)gettid(),
                     chance, path_name(path));
}

bool file_write(pm_pool *pool, const char *path, const char *data, size_t size) {
    if (!folder_make(pool, path_folder(pool, path))) {
        return false;
    }
    /* A link, a pipe or a device such as /dev/stdout is written through, not replaced. */
    struct stat status;
    const bool in_place = lstat(path, &status) == 0 && !S_ISREG(status.st_mode);
    const char *draft = in_place ? path : path_for_draft(pool, path);
    FILE *stream = fopen(draft, "wbe");
    bool written = stream != NULL && (size == 0 || fwrite(data, 1, size, stream) == size);
    written = stream != NULL && fclose(stream) == 0 && written;
    if (written && (in_place || rename(draft, path) == 0)) {
        return true;
    }
    say_error("cannot write %s: %s", path, strerror(errno));
    if (!in_place) {
        unlink(draft);
    }
    return false;
}

static int compare_paths(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

bool folder_list(pm_pool *pool, const char *path, pm_string_list *files) {
    char *roots[] = {pm_format(pool, "%s", path), NULL};
    FTS *walk = fts_open(roots, FTS_LOGICAL | FTS_NOCHDIR, NULL);
    if (walk == NULL) {
        say_error("cannot read the folder %s: %s", path, strerror(errno));
        return false;
    }
    const uint32_t first = files->count;
    bool is_whole = true;
    for (FTSENT *entry = fts_read(walk); entry != NULL && is_whole; entry = fts_read(walk)) {
        if (entry->fts_level > 0 && entry->fts_name[0] == '.') {
            fts_set(walk, entry, FTS_SKIP);
        } else if (entry->fts_info == FTS_F) {
            PM_PUSH(pool, files, pm_format(pool, "%s", entry->fts_path));
        } else if (entry->fts_info == FTS_DNR || entry->fts_info == FTS_ERR ||
                   (entry->fts_info == FTS_NS && entry->fts_errno != ELOOP)) {
            say_error("cannot read %s: %s", entry->fts_path, strerror(entry->fts_errno));
            is_whole = false;
        }
    }
    fts_close(walk);
    if (files->count > first) {
        qsort(files->items + first, files->count - first, sizeof *files->items, compare_paths);
    }
    return is_whole;
}

pm_string_list folder_list_if_any(pm_pool *pool, const char *path) {
    pm_string_list files = {0};
    if (path_is_folder(path)) {
        folder_list(pool, path, &files);
    }
    return files;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status;
    (void)kind;
    (void)place;
    remove(path);
    return 0;
}

static void remove_tree(void *path) {
    nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

void folder_remove_with(pm_pool *pool, char *path) {
    pm_pool_on_delete(pool, remove_tree, path);
}

const char *folder_temporary(pm_pool *pool) {
    const char *base = getenv("TMPDIR");
    if (base == NULL || base[0] == '\0') {
        base = "/tmp";
    }
    char *path = pm_format(pool, "%s/parsemark-XXXXXX", base);
    if (mkdtemp(path) == NULL) {
        say_error("cannot make a folder in %s: %s; set TMPDIR to a writable one", base,
                  strerror(errno));
        return NULL;
    }
    folder_remove_with(pool, path);
    return path;
}

bool path_exists(const char *path) {
    return access(path, F_OK) == 0;
}

bool path_is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

const char *path_join(pm_pool *pool, const char *folder, const char *name) {
    return pm_format(pool, "%s%s%s", folder, pm_ends_with(folder, "/") ? "" : "/", name);
}

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

const char *path_folder(pm_pool *pool, const char *path) {
    const size_t length = (size_t)(path_name(path) - path);
    return length == 0 ? "." : pm_copy_string(pool, path, PM_MAX(length - 1, 1));
}

const char *path_extension(const char *path) {
    const char *name = path_name(path);
    const char *dot = strrchr(name, '.');
    return dot != NULL && dot != name ? dot : name + strlen(name);
}

const char *path_stem(pm_pool *pool, const char *path) {
    return pm_copy_string(pool, path_name(path), (size_t)(path_extension(path) - path_name(path)));
}

const char *path_resolved(pm_pool *pool, const char *path) {
    char *resolved = realpath(path, NULL);
    if (resolved == NULL) {
        return path;
    }
    pm_pool_on_delete(pool, free, resolved);
    return resolved;
}
