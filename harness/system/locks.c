#include "harness/system/locks.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static void release(void *descriptor) {
    if (*(int *)descriptor >= 0) {
        close(*(int *)descriptor);
    }
    free(descriptor);
}

/* In a folder such as /tmp, O_CREAT is refused on another user's file even though it exists. */
static int open_for_all(const char *path) {
    const int flags = O_RDWR | O_CLOEXEC | O_NOFOLLOW;
    const int made = open(path, flags | O_CREAT | O_EXCL, 0666);
    if (made < 0) {
        return open(path, flags);
    }
    fchmod(made, 0666);
    return made;
}

lock_outcome lock_take(pm_pool *pool, const char *path, lock_mode mode, bool waits) {
    int *descriptor = malloc(sizeof *descriptor);
    if (descriptor == NULL) {
        pm_pool_exhausted(pool);
    }
    *descriptor = -1;
    pm_pool_on_delete(pool, release, descriptor);
    *descriptor = open_for_all(path);
    return *descriptor >= 0 ? lock_open_file(*descriptor, mode, waits) : LOCK_UNAVAILABLE;
}

lock_outcome lock_open_file(int descriptor, lock_mode mode, bool waits) {
    if (flock(descriptor, (mode == LOCK_ALONE ? LOCK_EX : LOCK_SH) | (waits ? 0 : LOCK_NB)) == 0) {
        return LOCK_HELD;
    }
    return errno == EWOULDBLOCK || errno == EINTR ? LOCK_BUSY : LOCK_UNAVAILABLE;
}
