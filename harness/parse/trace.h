/* The steps of a traced parse: stack, remaining input and action. */
#ifndef HARNESS_PARSE_TRACE_H
#define HARNESS_PARSE_TRACE_H

#include "support/text.h"
#include "support/vector.h"

#include <jansson.h>

typedef struct trace_step {
    const char *stack;
    const char *input; /* the first few tokens of what remains; `#` is end of file */
    const char *action;
} trace_step;

typedef struct trace_log {
    pm_pool *pool;
    const pm_request *request;
    PM_VECTOR(trace_step) steps;
    uint64_t omitted; /* steps past the limit */
} trace_log;

/* Makes the request report to the log. */
void trace_attach(pm_pool *pool, trace_log *self, pm_request *request);

void trace_add_text(const trace_log *self, pm_text *out);
json_t *trace_to_json(const trace_log *self);

#endif
