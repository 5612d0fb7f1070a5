#include "harness/fuzz/campaign/slot.h"

#include "harness/system/files.h"
#include "harness/system/locks.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static void release(void *context) {
    const slot *self = context;
    if (!self->stays) {
        unlink(self->path);
    }
    if (self->contents != NULL) {
        munmap(self->contents, self->size);
    }
    close(self->descriptor);
}

static slot *map_slot(pm_pool *pool, const char *path, int descriptor) {
    struct stat status;
    const size_t size = fstat(descriptor, &status) == 0 ? (size_t)status.st_size : 0;
    void *mapped = size >= sizeof(input_slot)
                       ? mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0)
                       : MAP_FAILED;
    slot *self = PM_NEW(pool, slot);
    *self = (slot){path, descriptor, mapped != MAP_FAILED ? mapped : NULL, size, false};
    pm_pool_on_delete(pool, release, self);
    return self->contents != NULL ? self : NULL;
}

static slot *create_in(pm_pool *pool, const char *folder, size_t size) {
    char *path = pm_format(pool, "%s/slot-XXXXXX", folder);
    const int descriptor = folder_try_make(pool, folder) ? mkostemp(path, O_CLOEXEC) : -1;
    if (descriptor < 0) {
        return NULL;
    }
    lock_open_file(descriptor, LOCK_ALONE, true);
    if (posix_fallocate(descriptor, 0, (off_t)size) != 0) {
        unlink(path);
        close(descriptor);
        return NULL;
    }
    return map_slot(pool, path, descriptor);
}

slot *slot_new(pm_pool *pool, campaign *owner) {
    const size_t size = sizeof(input_slot) + owner->settings.max_length;
    slot *self = create_in(pool, path_join(pool, owner->folder, ".running"), size);
    return self != NULL ? self : create_in(pool, owner->work, size);
}

slot_list slots_abandoned(pm_pool *pool, const campaign *owner) {
    const pm_string_list paths =
        folder_list_if_any(pool, path_join(pool, owner->folder, ".running"));
    slot_list slots = {0};
    for (uint32_t i = 0; i < paths.count; i++) {
        const int descriptor = open(paths.items[i], O_RDWR | O_CLOEXEC);
        struct stat status;
        /* An empty one is about to be locked by its maker. */
        if (descriptor >= 0 && fstat(descriptor, &status) == 0 && status.st_size > 0 &&
            lock_open_file(descriptor, LOCK_ALONE, false) == LOCK_HELD) {
            slot *found = map_slot(pool, paths.items[i], descriptor);
            if (found != NULL && found->contents->is_occupied &&
                found->contents->length <= found->size - sizeof(input_slot)) {
                found->contents->target[sizeof found->contents->target - 1] = '\0';
                PM_PUSH(pool, &slots, found);
            }
        } else if (descriptor >= 0) {
            close(descriptor);
        }
    }
    return slots;
}

void slot_clear(slot *self, const char *target) {
    memset(self->contents, 0, sizeof *self->contents);
    strncpy(self->contents->target, target, sizeof self->contents->target - 1);
}

pm_file slot_input(pm_pool *pool, const slot *self) {
    const size_t length = PM_MIN(self->contents->length, self->size - sizeof(input_slot));
    return (pm_file){self->path, pm_copy_string(pool, (const char *)self->contents->bytes, length),
                     length};
}
