#include "harness/build/steps.h"

#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/parallel.h"
#include "harness/system/process.h"
#include "harness/system/progress.h"

#include <errno.h>
#include <stdatomic.h>
#include <unistd.h>

enum {
    MOST_SHOWN = 6000
};

typedef struct batch {
    build_step_list steps;
    atomic_uint done;
    atomic_bool failed;
} batch;

static void run_step(void *context, uint32_t index, uint32_t worker, pm_pool *scratch) {
    (void)worker;
    batch *self = context;
    if (self->failed) {
        return;
    }
    const build_step *step = &self->steps.items[index];
    const char *draft = path_for_draft(scratch, step->output);
    process_spec spec = {0};
    PM_APPEND(scratch, &spec.words, step->words);
    PM_PUSH(scratch, &spec.words, "-o");
    PM_PUSH(scratch, &spec.words, draft);
    process_result result;
    const bool compiled = process_run(scratch, &spec, &result) && result.exit_code == 0;
    if (!compiled || rename(draft, step->output) != 0) {
        const char *reason = compiled ? strerror(errno) : result.output.data;
        if (!atomic_exchange(&self->failed, true)) {
            say_error("%s could not build %s:\n%.*s", path_name(spec.words.items[0]), step->label,
                      MOST_SHOWN, reason);
        }
        unlink(draft);
    }
    progress_update((double)++self->done / self->steps.count);
}

static int heaviest_first(const void *left, const void *right) {
    const build_step *a = left;
    const build_step *b = right;
    return (a->weight < b->weight) - (a->weight > b->weight);
}

bool build_steps_run(pm_pool *pool, build_step_list steps, uint32_t cores) {
    if (steps.count == 0) {
        return true;
    }
    qsort(steps.items, steps.count, sizeof *steps.items, heaviest_first);
    batch self = {.steps = steps};
    parallel_for(pool, steps.count, cores, run_step, &self);
    return !self.failed;
}
