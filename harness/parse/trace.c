#include "harness/parse/trace.h"

#include "harness/system/output.h"
#include "runtime/common/message.h"

enum {
    MOST_STEPS = 200000,
    INPUT_WIDTH = 28,
    WIDEST_STACK_COLUMN = 60
};

static const char *remaining_input(const trace_log *self, pm_token_index next) {
    const pm_tokens *tokens = self->request->tokens;
    pm_message input = {0};
    for (; next + 1 < tokens->count && input.length < INPUT_WIDTH; next++) {
        pm_message_add_source(&input, self->request->text + tokens->offsets[next],
                              tokens->lengths[next]);
        pm_message_add(&input, " ");
    }
    return pm_format(self->pool, "%s%s", input.text, next + 1 < tokens->count ? "..." : "#");
}

static void record(void *context, const char *stack, pm_token_index next, const char *action) {
    trace_log *self = context;
    if (self->steps.count == MOST_STEPS) {
        self->omitted++;
        return;
    }
    PM_PUSH(self->pool, &self->steps,
            (trace_step){pm_format(self->pool, "%s", stack), remaining_input(self, next),
                         pm_format(self->pool, "%s", action)});
}

void trace_attach(pm_pool *pool, trace_log *self, pm_request *request) {
    *self = (trace_log){.pool = pool, .request = request};
    request->trace = record;
    request->trace_context = self;
}

void trace_add_text(const trace_log *self, pm_text *out) {
    size_t stack_width = strlen("stack");
    size_t input_width = strlen("input");
    for (uint32_t i = 0; i < self->steps.count; i++) {
        stack_width =
            PM_MAX(stack_width, PM_MIN(strlen(self->steps.items[i].stack), WIDEST_STACK_COLUMN));
        input_width = PM_MAX(input_width, strlen(self->steps.items[i].input));
    }
    for (uint32_t row = 0; row <= self->steps.count; row++) {
        const trace_step step =
            row == 0 ? (trace_step){"stack", "input", "action"} : self->steps.items[row - 1];
        pm_text_format(out, "%-*s | %-*s | %s\n", (int)stack_width, step.stack, (int)input_width,
                       step.input, step.action);
    }
    if (self->omitted > 0) {
        pm_text_format(out, "%llu more steps lie past the limit of %d\n",
                       (unsigned long long)self->omitted, MOST_STEPS);
    }
}

json_t *trace_to_json(const trace_log *self) {
    json_t *steps = json_array();
    for (uint32_t i = 0; i < self->steps.count; i++) {
        const trace_step *step = &self->steps.items[i];
        json_array_append_new(
            steps, json_pack("{s:o, s:o, s:o}", "stack", json_of_text(step->stack), "input",
                             json_of_text(step->input), "action", json_of_text(step->action)));
    }
    if (self->omitted > 0) {
        json_array_append_new(steps,
                              json_pack("{s:I}", "omitted_steps", (json_int_t)self->omitted));
    }
    return steps;
}
