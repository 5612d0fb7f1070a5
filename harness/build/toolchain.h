/* Compiling generated C. Objects and what is linked from them are cached under XDG_CACHE_HOME, by a
 * hash of the sources, the runtime they include, the compiler and the flags. */
#ifndef HARNESS_BUILD_TOOLCHAIN_H
#define HARNESS_BUILD_TOOLCHAIN_H

#include "harness/build/job.h"

typedef struct toolchain {
    const char *compiler;
    pm_string_list flags; /* for compiling and linking alike */
    pm_string_list link_flags;
    bool is_standard; /* the one that the build compiled the built-in languages with */
} toolchain;

/* For modules that this process loads: PARSEMARK_CC and PARSEMARK_CFLAGS, or else as it was built.
 */
toolchain toolchain_for_modules(pm_pool *pool);

/* Appends words that stand between spaces. */
void toolchain_add_words(pm_pool *pool, pm_string_list *list, const char *words);

/* A `-std=` goes only to the language that it names. */
bool toolchain_flag_suits(const char *flag, bool is_cpp);

/* Builds whatever is not cached, on `cores` cores, showing progress. False after printing why. */
bool toolchain_build(pm_pool *pool, const toolchain *tools, build_job *jobs, uint32_t count,
                     uint32_t cores);

#endif
