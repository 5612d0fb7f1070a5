/* Watching the code under test: the states and actions that it uses, and the steps that it takes. A
 * step is an edge of its compiled code, so a count is the same on every run. */
#ifndef HARNESS_FUZZ_TARGET_OBSERVE_H
#define HARNESS_FUZZ_TARGET_OBSERVE_H

#include "driver.h"
#include "linked.h"

/* Before the first input. The factor multiplies every bound on steps. */
void observe_configure(uint32_t step_factor, uint32_t symbol_count);
void observe_without_counters(void);
/* From now on keeps what was reached, and says so at the end. */
void observe_for_survey(void);

typedef struct bounds {
    uint64_t steps;
    size_t stack_bytes; /* or 0, for all that there is */
} bounds;

/* Between these two, passing a bound is a finding of that subject. */
void observe_begin(subject_index number, const char *name, bounds allowed);
void observe_end(void);
/* The steps that were taken between the latest two. */
uint64_t observe_latest_steps(void);

/* Since the start: all steps, and the edges and actions that were used for the first time. */
typedef struct progress {
    uint64_t steps;
    uint64_t discoveries;
} progress;

progress observe_progress(void);

/* For the survey: the kinds of these tokens, and the productions of an accepted input's tree. */
void observe_tokens(const pm_tokens *tokens);
void observe_tree(const pm_tree *tree);

#endif
