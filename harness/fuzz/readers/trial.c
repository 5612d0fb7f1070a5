#include "harness/fuzz/readers/readers.h"

#include "harness/fuzz/target/protocol.h"

enum {
    INPUTS_PER_INJECTION = 8
};

typedef struct attempt {
    reader_trial *trial;
    const char *bytes;
    size_t size;
    uint64_t allocations;
    uint64_t refused; /* its number, or 0 */
    pm_pool *pool;
    const char *flaw;
} attempt;

static void *resize_counted(void *context, void *block, size_t size) {
    attempt *self = context;
    const bool is_refused = size > 0 && ++self->allocations == self->refused;
    return is_refused ? NULL : pm_resize(&(pm_allocator){0}, block, size);
}

static void run_trial(void *context) {
    attempt *self = context;
    self->flaw = self->trial(self->pool, self->bytes, self->size);
}

static void run_attempt(attempt *self) {
    self->allocations = 0;
    self->pool = pm_pool_new(&(pm_allocator){resize_counted, self});
    if (self->pool != NULL && !pm_pool_guard(self->pool, run_trial, self) && self->refused == 0) {
        self->flaw = "says that memory ran out";
    }
    pm_pool_delete(self->pool);
}

const char *reader_try_once(reader_trial *trial, const char *bytes, size_t size) {
    attempt self = {.trial = trial, .bytes = bytes, .size = size};
    run_attempt(&self);
    return self.flaw;
}

const char *reader_try(reader_trial *trial, const char *bytes, size_t size) {
    attempt self = {.trial = trial, .bytes = bytes, .size = size};
    run_attempt(&self);
    const uint64_t hash = input_hash(bytes, size) >> 16;
    if (self.flaw == NULL && self.allocations > 0 && hash % INPUTS_PER_INJECTION == 0) {
        self.refused = 1 + hash / INPUTS_PER_INJECTION % self.allocations;
        run_attempt(&self);
    }
    return self.flaw;
}

const char *reader_flaw_of_diagnostics(pm_diagnostics *diagnostics, bool has_refused) {
    if (has_refused != (diagnostics->error_count > 0)) {
        return has_refused ? "refuses in silence" : "accepts in spite of an error";
    }
    for (uint32_t i = 0; i < diagnostics->list.count; i++) {
        const pm_diagnostic *each = &diagnostics->list.items[i];
        if (each->place.source == NULL || each->place.offset > each->place.source->length) {
            return "gives a message without a place in the file";
        }
        if (each->message[0] == '\0') {
            return "gives an empty message";
        }
        pm_text excerpt = pm_text_new(diagnostics->pool);
        pm_source_add_excerpt(each->place.source, each->place.offset, &excerpt);
    }
    pm_diagnostics_sort(diagnostics);
    return NULL;
}
