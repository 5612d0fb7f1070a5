/* Puts the process back as it was before the first text, at a fiftieth of the cost of a fork.
 *
 * All private, writable memory but the stack is copied once, and copied back after each text. That
 * covers the scanner's globals, the heap and the C library's own state. The heap's end, the working
 * directory and the open files are reset too. A process that has mapped or unmapped memory, as
 * threads and dlopen do, is not restored: it ends, and the next text gets a new one. */
#include "server.h"

#include <fcntl.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

enum {
    MOST_REGIONS = 256,
    MOST_BYTES = 8 << 20,
    MAPS_BYTES = 1 << 16
};

typedef struct region {
    char *start;
    size_t size;
} region;

/* It lies in a shared mapping, and so outside of itself. */
struct pm_host_snapshot {
    region regions[MOST_REGIONS];
    size_t region_count;
    long heap_end;
    long pages;
    int sizes_file;
    int directory; /* the highest descriptor that stays open */
    char maps[MAPS_BYTES];
    char copies[MOST_BYTES];
};

static long mapped_pages(const pm_host_snapshot *self) {
    char sizes[32] = {0};
    return pread(self->sizes_file, sizes, sizeof sizes - 1, 0) > 0 ? strtol(sizes, NULL, 10) : -1;
}

static bool read_maps(pm_host_snapshot *self) {
    const int file = open("/proc/self/maps", O_RDONLY);
    size_t size = 0;
    for (ssize_t count; (count = read(file, self->maps + size, MAPS_BYTES - 1 - size)) > 0;) {
        size += (size_t)count;
    }
    close(file);
    return size > 0 && size < MAPS_BYTES - 1;
}

static bool find_regions(pm_host_snapshot *self) {
    size_t total = 0;
    char *rest = NULL;
    for (char *line = strtok_r(self->maps, "\n", &rest); line != NULL;
         line = strtok_r(NULL, "\n", &rest)) {
        void *start = NULL;
        void *end = NULL;
        char rights[5] = {0};
        if (sscanf(line, "%p-%p %4s", &start, &end, rights) != 3) {
            return false;
        }
        if (rights[1] == 'w' && rights[3] == 'p' && strstr(line, "[stack]") == NULL) {
            const size_t size = (uintptr_t)end - (uintptr_t)start;
            total += size;
            if (self->region_count == MOST_REGIONS || total > MOST_BYTES) {
                return false;
            }
            self->regions[self->region_count++] = (region){start, size};
        }
    }
    return true;
}

/* setenv would change the list where it first stands, on the stack. */
static bool move_environment_to_heap(void) {
    size_t count = 0;
    while (environ[count++] != NULL) {
    }
    char **copy = (char **)malloc(count * sizeof *copy);
    if (copy != NULL) {
        environ = (char **)memcpy((void *)copy, (const void *)environ, count * sizeof *copy);
    }
    return copy != NULL;
}

pm_host_snapshot *pm_host_snapshot_take(void) {
    pm_host_snapshot *self =
        mmap(NULL, sizeof *self, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (self == MAP_FAILED || mallopt(M_MMAP_MAX, 0) == 0 || !move_environment_to_heap()) {
        return NULL;
    }
    self->sizes_file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
    self->directory = open(".", O_PATH | O_CLOEXEC);
    if (self->directory < 0 || !read_maps(self) || !find_regions(self)) {
        return NULL;
    }
    self->heap_end = syscall(SYS_brk, 0);
    self->pages = mapped_pages(self);
    char *copy = self->copies;
    for (size_t i = 0; i < self->region_count; copy += self->regions[i++].size) {
        memcpy(copy, self->regions[i].start, self->regions[i].size);
    }
    return self->pages > 0 ? self : NULL;
}

bool pm_host_snapshot_can_restore(const pm_host_snapshot *self) {
    return syscall(SYS_brk, self->heap_end) == self->heap_end &&
           mapped_pages(self) == self->pages && fchdir(self->directory) == 0 &&
           syscall(SYS_close_range, self->directory + 1, ~0U, 0) == 0;
}

void pm_host_snapshot_restore(const pm_host_snapshot *self) {
    const char *copy = self->copies;
    for (size_t i = 0; i < self->region_count; copy += self->regions[i++].size) {
        memcpy(self->regions[i].start, copy, self->regions[i].size);
    }
}
