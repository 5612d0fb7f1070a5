#include "bench/allocation.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/types.h>

#ifdef PARSEMARK_HAS_JEMALLOC
#include <jemalloc/jemalloc.h>
#endif

double allocation_total(void) {
#ifdef PARSEMARK_HAS_JEMALLOC
    uint64_t bytes = 0;
    size_t size = sizeof bytes;
    /* It reads 0 when another allocator was preloaded in jemalloc's place. */
    if (mallctl("thread.allocated", &bytes, &size, NULL, 0) == 0 && bytes > 0) {
        return (double)bytes;
    }
#endif
    return NAN;
}

void allocation_keep_nothing(void) {
#ifdef PARSEMARK_HAS_JEMALLOC
    unsigned thread_arena = 0;
    size_t size = sizeof thread_arena;
    if (mallctl("thread.arena", &thread_arena, &size, NULL, 0) == 0) {
        char name[64];
        ssize_t delay = 0;
        snprintf(name, sizeof name, "arena.%u.dirty_decay_ms", thread_arena);
        mallctl(name, NULL, NULL, &delay, sizeof delay);
        /* What generating a parser left behind lies in the main thread's jemalloc arena. */
        snprintf(name, sizeof name, "arena.%d.purge", MALLCTL_ARENAS_ALL);
        mallctl(name, NULL, NULL, NULL, 0);
    }
#endif
}
