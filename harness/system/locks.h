/* Locks between processes. One is held until its pool goes, or the process ends in any way. */
#ifndef HARNESS_SYSTEM_LOCKS_H
#define HARNESS_SYSTEM_LOCKS_H

#include "support/pool.h"

typedef enum lock_mode {
    LOCK_ALONE,
    LOCK_TOGETHER /* with any number of others who say so */
} lock_mode;

typedef enum lock_outcome {
    LOCK_HELD,
    LOCK_BUSY,       /* also if a signal ended the wait */
    LOCK_UNAVAILABLE /* the reason is in errno */
} lock_outcome;

/* Makes the file if need be, such that every user can lock it. */
lock_outcome lock_take(pm_pool *pool, const char *path, lock_mode mode, bool waits);
/* This lock is held until the descriptor is closed. */
lock_outcome lock_open_file(int descriptor, lock_mode mode, bool waits);

#endif
