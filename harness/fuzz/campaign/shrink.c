/* Minimises a failing input by delta debugging (Zeller and Hildebrandt, "Simplifying and Isolating
 * Failure-Inducing Input", 2002): removes ever shorter pieces, keeps each removal after which the
 * input fails with the same signature, and repeats until none does. One process tries a whole batch
 * of removals, so only one that fails costs a new process. */
#include "harness/fuzz/campaign/shrink.h"

#include "bench/timer.h"
#include "harness/fuzz/campaign/launch.h"
#include "harness/system/files.h"

#include <assert.h>

enum {
    MOST_IN_BATCH = 256,
    FIRST_BATCH = 8,
    LEAST_BATCHES = 12, /* whatever the clock says, so that a busy machine makes progress too */
    SHORT_INPUT = 96    /* up to here every piece is tried; beyond, halves, quarters and so on */
};

typedef struct cut {
    size_t start;
    size_t length; /* 0 once all have been tried */
} cut;

typedef struct shrinking {
    campaign *owner;
    const fuzz_target *target;
    const char *signature;
    char *text;
    size_t size;
    cut next;
    uint32_t batch;
    bool has_shrunk;
} shrinking;

/* The first cut from this one on that lies within the input. */
static cut settled(cut self, size_t size) {
    while (self.length > 0 && self.start + self.length > size) {
        const size_t shorter = size <= SHORT_INPUT ? self.length - 1 : self.length / 2;
        self = (cut){0, PM_MIN(shorter, size)};
    }
    return self;
}

static cut after(cut self, size_t size) {
    self.start += size <= SHORT_INPUT ? 1 : self.length;
    return settled(self, size);
}

static bool write_without(pm_pool *pool, const shrinking *self, cut piece, const char *path) {
    assert(piece.start + piece.length <= self->size);
    pm_text rest = pm_text_new(pool);
    pm_text_add_bytes(&rest, self->text, piece.start);
    pm_text_add_bytes(&rest, self->text + piece.start + piece.length,
                      self->size - piece.start - piece.length);
    return file_write(pool, path, rest.data, rest.length);
}

/* False if the batch could not be run. */
static bool try_batch(pm_pool *pool, shrinking *self) {
    const char *folder = campaign_scratch_folder(pool, self->owner);
    cut cuts[MOST_IN_BATCH] = {{0}};
    pm_string_list paths = {0};
    for (; folder != NULL && self->next.length > 0 && paths.count < self->batch;
         self->next = after(self->next, self->size)) {
        cuts[paths.count] = self->next;
        const char *path = pm_format(pool, "%s/%u", folder, paths.count);
        if (!write_without(pool, self, self->next, path)) {
            return false;
        }
        PM_PUSH(pool, &paths, path);
    }
    if (paths.count == 0) {
        return false;
    }
    const launch tried = launch_replay(pool, self->owner, self->target, paths, REPLAY_TO_SHRINK);
    if (tried.passed >= paths.count) {
        self->batch = PM_MIN(self->batch * 4, MOST_IN_BATCH);
        return true;
    }
    const cut failing = cuts[tried.passed];
    const fuzz_failure failure = fuzz_log_failure(pool, tried.log, self->owner->program.path);
    self->batch = FIRST_BATCH;
    self->next = after(failing, self->size);
    if (tried.has_started && strcmp(failure.signature, self->signature) == 0) {
        self->size -= failing.length;
        memmove(self->text + failing.start, self->text + failing.start + failing.length,
                self->size - failing.start + 1);
        self->next = settled(failing, self->size);
        self->has_shrunk = true;
    }
    return tried.has_started;
}

bool shrink_input(pm_pool *pool, campaign *self, const fuzz_target *target, double deadline,
                  pm_file *input) {
    const launch first = launch_replay_input(pool, self, target, *input, REPLAY_TO_SHRINK);
    shrinking work = {.owner = self,
                      .target = target,
                      .signature = fuzz_log_failure(pool, first.log, self->program.path).signature,
                      .text = pm_copy_string(pool, input->data, input->size),
                      .size = input->size,
                      .batch = FIRST_BATCH,
                      .has_shrunk = true};
    bool can_go_on = first.has_started && first.has_failed;
    for (uint32_t batches = 0; can_go_on && work.has_shrunk;) {
        work.has_shrunk = false;
        work.next = (cut){0, work.size};
        while (can_go_on && work.next.length > 0) {
            pm_pool *scratch = pm_pool_child(pool);
            can_go_on = (batches++ < LEAST_BATCHES || timer_now() < deadline) &&
                        !campaign_is_interrupted() && try_batch(scratch, &work);
            pm_pool_delete(scratch);
        }
    }
    *input = (pm_file){input->path, work.text, work.size};
    return can_go_on;
}
