#include "runtime/ll/rd_parser.h"

#include "runtime/ll/ll_trace.h"

/* Apart from pm_rd_run, so that the parser is no local of the function that calls setjmp. */
static void run_until_stopped(pm_rd_parser *self) {
    if (setjmp(self->exit) == 0) {
        self->program->parse(self);
        self->verdict = pm_result_verdict(self->result);
        pm_rd_trace(self, self->start + self->request->tokens->count - 1,
                    self->verdict == PM_ACCEPTED ? "accept" : "reject", PM_NO_SYMBOL);
    }
}

pm_verdict pm_rd_run(const pm_rd_program *program, void *actions, const pm_request *request,
                     pm_result *result) {
    pm_rd_parser self = {.result = result,
                         .start = request->tokens->kinds,
                         .request = request,
                         .program = program,
                         .actions = actions,
                         .right_until = request->tokens->kinds};
    run_until_stopped(&self);
    if (self.predictor != NULL) {
        self.release_predictor(&self);
    }
    pm_resize(&result->allocator, self.open_calls, 0);
    pm_resize(&result->allocator, self.calls, 0);
    pm_resize(&result->allocator, self.sets, 0);
    return result->out_of_memory ? PM_OUT_OF_MEMORY : self.verdict;
}

static void trace_error(pm_rd_parser *self, pm_ll_cursor at, const pm_message *message,
                        bool is_reported) {
    if (self->program->traces) {
        const pm_message action = pm_ll_error_action(message->text, is_reported);
        pm_rd_trace(self, at, action.text, PM_NO_SYMBOL);
    }
}

static void add_error(pm_rd_parser *self, pm_token_index token, const pm_message *message) {
    pm_result_add_error(self->result, token, self->request->tokens->offsets[token], message->text);
}

static void compose(const pm_rd_parser *self, pm_token_kind found, pm_token_kind expected,
                    const char *text, pm_message *message) {
    if (text == NULL) {
        pm_message_add_symbol(message, self->request->vocabulary, expected);
        pm_message_add(message, " expected");
    } else if (text[0] == PM_RD_UNEXPECTED[0]) {
        pm_message_add(message, "unexpected ");
        if (found == 0) {
            pm_message_add(message, "character");
        } else {
            pm_message_add_symbol(message, self->request->vocabulary, found);
        }
        pm_message_add(message, text + 1);
    } else {
        pm_message_add(message, text);
    }
}

void pm_rd_report(pm_rd_parser *self, pm_ll_cursor at, pm_token_kind expected,
                  const char *message) {
    pm_token_index token = pm_rd_index(self, at);
    const bool is_reported = token >= self->quiet_until;
    if (is_reported || self->program->traces) {
        pm_message composed = {0};
        if (self->stuck_at == NULL && at < self->right_until) {
            token = pm_rd_index(self, self->right_until);
            compose(self, *self->right_until, 0, PM_RD_UNEXPECTED, &composed);
        } else {
            compose(self, *at, expected, message, &composed);
        }
        if (self->stuck_at == NULL && self->program->locate_error != NULL) {
            token = self->program->locate_error(self->request, self->result, token, &composed);
        }
        if (is_reported) {
            add_error(self, token, &composed);
        }
        trace_error(self, at, &composed, is_reported);
    }
    /* Whatever the distance, a token gets one message at most. */
    const uint32_t distance = self->request->error_distance;
    const uint64_t quiet_until = (uint64_t)token + (distance > 0 ? distance : 1);
    if (quiet_until > self->quiet_until) {
        self->quiet_until = quiet_until;
    }
    self->stuck_at = at;
    if (self->result->out_of_memory) {
        pm_rd_stop(self, PM_OUT_OF_MEMORY);
    }
}

void pm_rd_stop(pm_rd_parser *self, pm_verdict verdict) {
    self->verdict = verdict;
    self->result->out_of_memory |= verdict == PM_OUT_OF_MEMORY;
    self->result->tree.count = 0;
    longjmp(self->exit, 1);
}

void pm_rd_fail(pm_rd_parser *self, pm_ll_cursor at, pm_token_kind expected, const char *message) {
    pm_rd_report(self, at, expected, message);
    pm_rd_stop(self, PM_REJECTED);
}

void pm_rd_stop_at_limit(pm_rd_parser *self, pm_ll_cursor at, const pm_message *message) {
    pm_errors *errors = &self->result->errors;
    pm_token_index token = pm_rd_index(self, at);
    if (errors->count > 0 && errors->items[errors->count - 1].token > token) {
        token = errors->items[errors->count - 1].token;
    }
    /* The last error must name the limit, even if the list is full. */
    if (pm_errors_full(errors)) {
        errors->count--;
        errors->omitted++;
    }
    add_error(self, token, message);
    trace_error(self, at, message, true);
    pm_rd_stop(self, PM_LIMIT_REACHED);
}

void pm_rd_refuse_depth(pm_rd_parser *self, pm_ll_cursor at) {
    pm_message message = {0};
    pm_message_add(&message, "nesting exceeds the depth limit of ");
    pm_message_add_number(&message, self->request->max_depth);
    pm_message_add(&message, " productions");
    pm_rd_stop_at_limit(self, at, &message);
}

void pm_rd_trace(pm_rd_parser *self, pm_ll_cursor at, const char *verb, pm_symbol_id symbol) {
    if (self->program->traces) {
        const pm_ll_traced_stack stack = {self->request->vocabulary->names, self->calls,
                                          self->call_count};
        pm_ll_trace(self->request, stack, pm_rd_index(self, at), verb, symbol);
    }
}

void pm_rd_trace_call(pm_rd_parser *self, pm_ll_cursor at, pm_symbol_id production) {
    pm_rd_trace(self, at, "call", production);
    pm_symbol_id *calls = pm_reserve(&self->result->allocator, self->calls, &self->call_capacity,
                                     (size_t)self->call_count + 1, sizeof *calls);
    if (calls == NULL) {
        pm_rd_stop(self, PM_OUT_OF_MEMORY);
    }
    self->calls = calls;
    calls[self->call_count++] = production;
}

void pm_rd_trace_return(pm_rd_parser *self, pm_ll_cursor at) {
    pm_rd_trace(self, at, "return from", self->calls[self->call_count - 1]);
    self->call_count--;
}
