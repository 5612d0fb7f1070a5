/* A back end keeps to its interface and agrees with itself, whatever it is asked for. */
#include "check_recovery.h"
#include "growth.h"
#include "harness/session/equality.h"

enum {
    LITTLE_DEPTH = 8,
    MANY_TOKENS = 256
};

/* The first injections are unusual requests; each later one refuses another allocation. */
enum {
    WITH_ONE_ERROR_KEPT,
    WITH_TRACE,
    WITH_LITTLE_DEPTH,
    FIRST_ALLOCATION_FAILURE
};

static void expect_same(const subject *who, const checked_parse *given,
                        const checked_parse *expected, const char *circumstance) {
    const bool has_verdicts = given->verdict != PM_LIMIT_REACHED &&
                              given->verdict != PM_OUT_OF_MEMORY &&
                              expected->verdict != PM_LIMIT_REACHED;
    if (has_verdicts &&
        (given->verdict != expected->verdict || given->first_error != expected->first_error)) {
        driver_found("contract", 0, "%s gives another verdict or first error %s", who->name,
                     circumstance);
    }
}

/* For requests that must not change the recovery either. */
static void expect_same_recovery(const subject *who, const checked_parse *given,
                                 const checked_parse *expected, const char *circumstance) {
    if (!who->is_plugin && given->verdict == PM_REJECTED && expected->verdict == PM_REJECTED &&
        (first_different_error(&given->result.errors, &expected->result.errors) != NO_DIFFERENCE ||
         first_different_edit(&given->result.edits, &expected->result.edits) != NO_DIFFERENCE)) {
        driver_found("contract", 0, "%s gives other errors or edits %s", who->name, circumstance);
    }
}

static void read_trace(void *context, const char *stack, pm_token_index next, const char *action) {
    const target *self = the_target();
    const pm_tokens *tokens = context;
    if (next >= tokens->count || strlen(stack) + strlen(action) == 0) {
        driver_found("contract", 0, "%s traces a step that is empty or outside the input",
                     self->subjects[0].name);
    }
}

static void check_injection(const target *self, scanned *input, uint32_t injection,
                            const checked_parse *expected) {
    pm_request request = input->request;
    failing_allocator memory = {.grants_left = injection - FIRST_ALLOCATION_FAILURE};
    checked_parse given = {0};
    const char *circumstance = "when memory is scarce";
    if (injection == WITH_ONE_ERROR_KEPT) {
        circumstance = "when one error is kept";
        given.result.errors.limit = 1;
        request.error_distance = 0;
    } else if (injection == WITH_TRACE) {
        circumstance = "when it traces";
        request.trace = read_trace;
        request.trace_context = &input->tokens;
    } else if (injection == WITH_LITTLE_DEPTH) {
        circumstance = "under a low limit on depth";
        request.max_depth = LITTLE_DEPTH;
    } else {
        given.result.allocator = (pm_allocator){failing_resize, &memory};
    }
    parse_checked(self, 0, request, true, &given);
    expect_same(&self->subjects[0], &given, expected, circumstance);
    if (injection != WITH_ONE_ERROR_KEPT && injection != WITH_LITTLE_DEPTH) {
        expect_same_recovery(&self->subjects[0], &given, expected, circumstance);
    }
    pm_result_release(&given.result);
}

/* As under libFuzzer itself, no NUL follows the bytes. */
static void run_libfuzzer_target(const subject *who, fuzz_input text) {
    uint8_t *bytes = allocate(text.length, 1);
    who->test_one_input(memcpy(bytes, text.text, text.length), text.length);
    free(bytes);
}

static void check_requests(const target *self, fuzz_input text, scanned *input) {
    const subject *who = &self->subjects[0];
    checked_parse full = {0};
    parse_checked(self, 0, input->request, true, &full);
    if (has_trait(who, PM_BUILDS_TREE) && is_in_sample(text, 0)) {
        checked_parse plain = {0};
        parse_checked(self, 0, input->request, false, &plain);
        expect_same(who, &plain, &full, "without a tree");
        expect_same_recovery(who, &plain, &full, "without a tree");
        pm_result_release(&plain.result);
    }
    if (full.verdict == PM_REJECTED) {
        check_recovery(self, text, &input->request, &full);
    }
    /* Only a long input can nest deep, and those are rare. */
    if (input->tokens.count > MANY_TOKENS && !who->is_plugin && is_in_sample(text, 2)) {
        check_injection(self, input, WITH_LITTLE_DEPTH, &full);
    }
    const injection_range tried = injections_for(text);
    for (uint32_t injection = tried.first; injection < tried.end && !who->is_plugin; injection++) {
        check_injection(self, input, injection, &full);
    }
    pm_result_release(&full.result);
}

void check_backend(const target *self, fuzz_input text) {
    const subject *who = &self->subjects[0];
    if (who->test_one_input != NULL) {
        run_libfuzzer_target(who, text);
        return;
    }
    scanned input;
    scanned_fill(&input, self, text);
    const bool searches =
        !who->is_plugin && has_trait(who, PM_SEARCHES) && has_trait(who, PM_REPAIRS);
    input.request.max_steps = searches ? repair_budget_for(text) : 0;
    check_requests(self, text, &input);
    if (searches && driver_is_thorough()) {
        input.request.max_steps = 0;
        check_requests(self, text, &input);
    }
    /* Real compilers have quadratic paths on purpose, so a plug-in is held to its bound alone. */
    if (!who->is_plugin) {
        check_backend_growth(self, text, &input.tokens);
    }
    scanned_release(&input);
}
