/* The file system. A function that returns false has printed why. */
#ifndef HARNESS_SYSTEM_FILES_H
#define HARNESS_SYSTEM_FILES_H

#include "support/files.h"

/* `-` is standard input. */
bool file_read(pm_pool *pool, const char *path, size_t most_bytes, pm_file *file);
/* The same in silence: returns NULL, or what went wrong. */
const char *file_try_read(pm_pool *pool, const char *path, size_t most_bytes, pm_file *file);
/* Makes the folders, and replaces the file in one step, so no reader ever sees half of it. */
bool file_write(pm_pool *pool, const char *path, const char *data, size_t size);
bool folder_make(pm_pool *pool, const char *path);
/* The same in silence, leaving the reason in errno. */
bool folder_try_make(pm_pool *pool, const char *path);
/* Appends the files at any depth, in byte order of their paths, passing over hidden ones. */
bool folder_list(pm_pool *pool, const char *path, pm_string_list *files);
/* The same for a folder that may not have been made yet, and then has no files. */
pm_string_list folder_list_if_any(pm_pool *pool, const char *path);
/* A new, empty folder under TMPDIR that is removed with the pool; NULL on failure. */
const char *folder_temporary(pm_pool *pool);
/* Has the folder and all in it removed with the pool, which owns the path. */
void folder_remove_with(pm_pool *pool, char *path);

bool path_exists(const char *path);
bool path_is_folder(const char *path);
const char *path_join(pm_pool *pool, const char *folder, const char *name);
const char *path_name(const char *path);
const char *path_folder(pm_pool *pool, const char *path);
/* With the dot; "" if there is none. */
const char *path_extension(const char *path);
const char *path_stem(pm_pool *pool, const char *path);
/* Absolute and without links; unchanged if it does not exist. */
const char *path_resolved(pm_pool *pool, const char *path);
/* A hidden name beside the path that no other thread or process uses, to be renamed to it. */
const char *path_for_draft(pm_pool *pool, const char *path);

#endif
