/* Where compiled things are kept, and under which names. */
#ifndef HARNESS_BUILD_CACHE_H
#define HARNESS_BUILD_CACHE_H

#include "harness/build/job.h"

/* A hash of everything that went into something. Start from a zeroed one. */
typedef struct cache_key {
    uint64_t words[2];
} cache_key;

void cache_key_add(cache_key *self, const void *bytes, size_t size);
void cache_key_add_strings(cache_key *self, pm_string_list strings);
void cache_key_add_files(cache_key *self, pm_file_list files);
const char *cache_key_name(pm_pool *pool, cache_key key);

/* Under XDG_CACHE_HOME or ~/.cache; where that cannot be written, a temporary folder that goes with
 * the pool. NULL after printing why. */
const char *cache_folder(pm_pool *pool);

/* Writes those of the files that the folder lacks, or has with other contents. False after printing
 * why. */
bool cache_write_sources(pm_pool *pool, const char *folder, const pm_file *files, uint32_t count);

/* Deletes what was used longest ago until the cache is within PARSEMARK_CACHE_MB. What was used in
 * the last two days stays, since another run may need it. */
void cache_trim(pm_pool *pool, const char *root);

/* The modules that the build made for the built-in languages, found from the program's own place.
 */
const char *prebuilt_folder(pm_pool *pool);

/* An entry is a linked file and a note of its sizes, compiler and checksum. If `path` is a whole
 * one, this fills in the job's results. A damaged entry counts as missing, and so is built again.
 */
bool cache_load_entry(pm_pool *pool, const char *path, build_job *job);

/* Writes the note for the job's output. False after printing why. */
bool cache_save_entry(pm_pool *pool, const build_job *job);

#endif
