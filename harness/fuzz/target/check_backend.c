/* A back end keeps to its interface and agrees with itself, whatever it is asked for. */
#include "checked_run.h"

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

/* An inserted token is empty, and stands where the next one starts. */
static pm_tokens apply_edits(const pm_tokens *tokens, const pm_edits *edits) {
    struct fate {
        uint32_t inserts;
        uint32_t next_place;
        bool is_removed;
    } *fates = allocate(tokens->count, sizeof *fates);
    for (uint32_t i = 0; i < edits->count; i++) {
        fates[edits->items[i].token].inserts += edits->items[i].kind == PM_EDIT_INSERT;
        fates[edits->items[i].token].is_removed |= edits->items[i].kind != PM_EDIT_INSERT;
    }
    uint32_t count = 0;
    for (pm_token_index i = 0; i < tokens->count; i++) {
        fates[i].next_place = count;
        count += fates[i].inserts + !fates[i].is_removed;
    }
    const pm_tokens repaired = tokens_new(count);
    for (uint32_t i = 0; i < edits->count; i++) {
        const pm_edit *edit = &edits->items[i];
        if (edit->kind == PM_EDIT_INSERT) {
            const uint32_t place = fates[edit->token].next_place++;
            repaired.kinds[place] = edit->inserted;
            repaired.offsets[place] = tokens->offsets[edit->token];
        }
    }
    for (pm_token_index i = 0; i < tokens->count; i++) {
        if (!fates[i].is_removed) {
            repaired.kinds[fates[i].next_place] = tokens->kinds[i];
            repaired.offsets[fates[i].next_place] = tokens->offsets[i];
            repaired.lengths[fates[i].next_place] = tokens->lengths[i];
        }
    }
    free(fates);
    return repaired;
}

static bool has_same_shape(const pm_tree *left, const pm_tree *right) {
    bool is_same = left->count == right->count;
    for (pm_node_index i = 0; is_same && i < left->count; i++) {
        const pm_node node = left->nodes[i];
        is_same = node.symbol == right->nodes[i].symbol &&
                  (node.symbol < fuzz_syntax.terminal_count || node.link == right->nodes[i].link);
    }
    return is_same;
}

static void check_repair(const target *self, pm_request request, const pm_result *result) {
    const char *name = self->subjects[0].name;
    const pm_tokens repaired = apply_edits(request.tokens, &result->edits);
    request.tokens = &repaired;
    checked_parse again = {0};
    parse_checked(self, 0, request, true, &again);
    if (again.verdict == PM_REJECTED) {
        driver_found("repair", 0, "%s rejects its own repair", name);
    }
    if (again.verdict == PM_ACCEPTED && result->tree.count > 0 &&
        !has_same_shape(&result->tree, &again.result.tree)) {
        driver_found("repair", 0, "%s builds another tree than that of its repair", name);
    }
    pm_result_release(&again.result);
    tokens_release(&repaired);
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
    pm_result_release(&given.result);
}

/* As under libFuzzer itself, no NUL follows the bytes. */
static void run_libfuzzer_target(const subject *who, fuzz_input text) {
    uint8_t *bytes = allocate(text.length, 1);
    who->test_one_input(memcpy(bytes, text.text, text.length), text.length);
    free(bytes);
}

void check_backend(const target *self, fuzz_input text) {
    const subject *who = &self->subjects[0];
    if (who->test_one_input != NULL) {
        run_libfuzzer_target(who, text);
        return;
    }
    scanned input;
    scanned_fill(&input, self, text);
    checked_parse full = {0};
    parse_checked(self, 0, input.request, true, &full);
    if (has_trait(who, PM_BUILDS_TREE) && is_in_sample(text, 0)) {
        checked_parse plain = {0};
        parse_checked(self, 0, input.request, false, &plain);
        expect_same(who, &plain, &full, "without a tree");
        pm_result_release(&plain.result);
    }
    /* A table whose conflicts were settled by rule may have states from which nothing is valid. */
    if (full.verdict == PM_REJECTED && has_trait(who, PM_REPAIRS) &&
        !has_trait(who, PM_READS_TEXT) && !who->may_differ && is_in_sample(text, 1)) {
        check_repair(self, input.request, &full.result);
    }
    /* Only a long input can nest deep, and those are rare. */
    if (input.tokens.count > MANY_TOKENS && !who->is_plugin && is_in_sample(text, 2)) {
        check_injection(self, &input, WITH_LITTLE_DEPTH, &full);
    }
    const injection_range tried = injections_for(text);
    for (uint32_t injection = tried.first; injection < tried.end && !who->is_plugin; injection++) {
        check_injection(self, &input, injection, &full);
    }
    pm_result_release(&full.result);
    scanned_release(&input);
}
