#include "checked_run.h"

#include "harness/foreign/beyond_syntax.h"
#include "harness/foreign/child.h"
#include "observe.h"
#include "oracles.h"

#include <unistd.h>

enum {
    /* The bounds on steps; docs/fuzzing.md gives them as formulas. */
    SCANNER_STEPS_PER_BYTE = 500,
    SPARE_BYTES = 64,
    SPARE_TOKENS = 64,
    STEPS_PER_SEARCH_STEP = 200,
    GENERAL_STEP_WEIGHT =
        16, /* a share of that budget keeps cubic inputs from taking all the time */
    STACK_BYTES_PER_PRODUCTION = 1024,
    SPARE_STACK_BYTES = 32 << 10,
    LEAST_REPAIR_BUDGET = 256,
    REPAIR_BUDGET_DOUBLINGS = 14,
    INPUTS_PER_INJECTION = 16,
    INJECTION_COUNT = 32
};

static void refute(const char *kind, subject_index number, const char *name, const char *flaw) {
    if (flaw != NULL) {
        driver_found(kind, number, "%s %s", name, flaw);
    }
}

static bool has_refused(const pm_allocator *allocator) {
    return allocator->resize == failing_resize &&
           ((failing_allocator *)allocator->context)->has_refused;
}

bool scan_checked(const pm_scanner *scanner, subject_index number, fuzz_input input,
                  pm_scan *scan) {
    const uint64_t steps = SCANNER_STEPS_PER_BYTE * ((uint64_t)input.length + SPARE_BYTES);
    observe_begin(number, scanner->name, (bounds){steps, SPARE_STACK_BYTES});
    const bool is_done = scanner->scan(input.text, input.length, scan);
    observe_end();
    if (!is_done) {
        refute("contract", number, scanner->name,
               has_refused(&scan->allocator) ? NULL : "says that memory ran out");
        return false;
    }
    refute("contract", number, scanner->name,
           flaw_of_tokens(&scan->tokens, scanner->vocabulary->terminal_count, input.length,
                          scanner == fuzz_host.scanner || fuzz_syntax.has_modes));
    refute("diagnostic", number, scanner->name,
           flaw_of_errors(&scan->errors, scan->tokens.count, input.length));
    observe_tokens(&scan->tokens);
    return true;
}

pm_tokens tokens_new(uint32_t count) {
    return (pm_tokens){allocate(count, sizeof(pm_token_kind)), allocate(count, sizeof(pm_offset)),
                       allocate(count, sizeof(uint32_t)), count, count};
}

void tokens_release(const pm_tokens *self) {
    free(self->kinds);
    free(self->offsets);
    free(self->lengths);
}

void scanned_fill(scanned *self, const target *by, fuzz_input input) {
    static pm_scan scan; /* The scanners' own target gives them fresh buffers. */
    scan_checked(by->scanner, NO_SUBJECT, input, &scan);
    const uint32_t count = scan.tokens.count;
    self->tokens = tokens_new(count);
    memcpy(self->tokens.kinds, scan.tokens.kinds, count * sizeof *scan.tokens.kinds);
    memcpy(self->tokens.offsets, scan.tokens.offsets, count * sizeof *scan.tokens.offsets);
    memcpy(self->tokens.lengths, scan.tokens.lengths, count * sizeof *scan.tokens.lengths);
    self->has_lexical_errors = scan.errors.count > 0;
    self->request = pm_request_for(by->scanner, input.text, input.length, &scan);
    self->request.tokens = &self->tokens;
    self->request.max_depth = by->max_depth;
    self->request.error_distance = by->error_distance;
    self->request.model = by->model;
}

void scanned_release(const scanned *self) {
    tokens_release(&self->tokens);
}

/* A search notices only after a step that its budget is spent, hence the margin. */
static uint64_t search_bound(const pm_request *request) {
    const uint64_t budget =
        fuzz_syntax.search_budget + fuzz_syntax.search_budget_per_token * request->tokens->count;
    return budget + budget / 4;
}

static uint64_t step_bound(const subject *who, const pm_request *request) {
    const uint64_t tokens = (uint64_t)request->tokens->count + SPARE_TOKENS;
    const bool may_read_text = who->is_plugin || has_trait(who, PM_READS_TEXT | PM_USES_MODEL);
    return who->steps_per_token * tokens +
           (may_read_text ? SCANNER_STEPS_PER_BYTE * (uint64_t)request->length : 0) +
           (has_trait(who, PM_SEARCHES) ? STEPS_PER_SEARCH_STEP * search_bound(request) : 0);
}

/* The depth is tested once in each cycle of calls, so every production may be open once more. */
static size_t stack_bound(const subject *who, const pm_request *request) {
    const pm_vocabulary *vocabulary = request->vocabulary;
    const size_t open =
        (size_t)request->max_depth + vocabulary->symbol_count - vocabulary->terminal_count;
    return who->is_plugin ? 0 : SPARE_STACK_BYTES + STACK_BYTES_PER_PRODUCTION * open;
}

static const char *flaw_of_verdict(pm_verdict verdict, const pm_result *result) {
    if (verdict == PM_OUT_OF_MEMORY) {
        return has_refused(&result->allocator) ? NULL : "says that memory ran out";
    }
    if (verdict != PM_ACCEPTED && verdict != PM_REJECTED && verdict != PM_LIMIT_REACHED) {
        return "returns no verdict";
    }
    if (verdict == PM_ACCEPTED && result->errors.count + result->edits.count > 0) {
        return "accepts an input, and reports an error in it or edits it";
    }
    return NULL;
}

/* An error given by its offset alone belongs to the first token that ends behind it. */
static pm_token_index token_of_error(const pm_tokens *tokens, const pm_error *error) {
    if (error->token != PM_NO_TOKEN) {
        return error->token;
    }
    pm_token_index token = 0;
    while (token + 1 < tokens->count &&
           tokens->offsets[token] + tokens->lengths[token] <= error->offset) {
        token++;
    }
    return token;
}

static void check_result(const subject *who, subject_index number, const pm_request *request,
                         const checked_parse *given) {
    const pm_result *result = &given->result;
    const bool is_accepted = given->verdict == PM_ACCEPTED;
    refute("diagnostic", number, who->name,
           flaw_of_errors(&result->errors, request->tokens->count, request->length));
    refute("diagnostic", number, who->name,
           !is_accepted && !who->is_plugin && result->errors.count == 0 ? "rejects in silence"
                                                                        : NULL);
    refute("repair", number, who->name, flaw_of_edits(&result->edits, request));
    refute("steps", number, who->name,
           has_trait(who, PM_SEARCHES) && result->search_steps > search_bound(request)
               ? "searches beyond its budget"
               : NULL);
    const bool has_recovered = given->verdict == PM_REJECTED && has_trait(who, PM_RECOVERS);
    if (request->build_tree && (is_accepted || (has_recovered && result->tree.count > 0))) {
        refute("tree", number, who->name,
               flaw_of_tree(&result->tree, request, fuzz_syntax.start, is_accepted));
    }
    if (is_accepted) {
        observe_tree(&result->tree);
    }
}

/* A refusal beyond syntax says nothing of the syntax, so it counts as no verdict. */
static pm_verdict call_subject(const target *self, subject_index number, const pm_request *request,
                               pm_result *result) {
    const subject *who = &self->subjects[number];
    isolation apart = {.coverage = who->coverage, .crash_log = driver_log()};
    const pm_verdict verdict = who->is_isolated
                                   ? isolated_parse(&apart, who->backend, request, result)
                                   : who->backend->parse(request, result);
    if (verdict == PM_CRASHED && who->is_isolated) {
        _exit(EXIT_FAILURE); /* its process has written the report */
    }
    if (verdict == PM_CRASHED && who->is_plugin) {
        const char *how =
            result->errors.count > 0 ? pm_errors_message(&result->errors, 0) : "crashed";
        driver_found(option_value(how, CHILD_HANGS) != NULL ? "timeout" : "crash", number, "%s %s",
                     who->name, how);
    }
    return who->is_plugin && is_beyond_syntax(verdict, &result->errors, self->beyond_syntax)
               ? PM_LIMIT_REACHED
               : verdict;
}

void parse_checked(const target *self, subject_index number, pm_request request, bool build_tree,
                   checked_parse *given) {
    const subject *who = &self->subjects[number];
    request.build_tree = build_tree && has_trait(who, PM_BUILDS_TREE);
    if (request.max_steps == 0 && !has_trait(who, PM_REPAIRS)) {
        request.max_steps = search_bound(&request) / GENERAL_STEP_WEIGHT;
    }
    observe_begin(number, who->name,
                  (bounds){step_bound(who, &request), stack_bound(who, &request)});
    given->verdict = call_subject(self, number, &request, &given->result);
    observe_end();
    given->first_error = PM_NO_TOKEN;
    refute("contract", number, who->name, flaw_of_verdict(given->verdict, &given->result));
    if (given->verdict == PM_OUT_OF_MEMORY) {
        return;
    }
    check_result(who, number, &request, given);
    if (given->verdict == PM_REJECTED && given->result.errors.count > 0 &&
        given->result.precision != PM_PLACES_UNKNOWN) {
        given->first_error = token_of_error(request.tokens, &given->result.errors.items[0]);
    }
}

void *failing_resize(void *context, void *block, size_t size) {
    failing_allocator *self = context;
    if (size > 0 && self->grants_left-- == 0) {
        self->has_refused = true;
        return NULL;
    }
    return pm_resize(&(pm_allocator){0}, block, size);
}

bool is_in_sample(fuzz_input input, uint32_t check) {
    return driver_is_thorough() || input.hash >> 62 == check;
}

uint64_t repair_budget_for(fuzz_input input) {
    const uint32_t bits = (uint32_t)(input.hash >> 36) | 1U << REPAIR_BUDGET_DOUBLINGS;
    const uint64_t budget = (uint64_t)LEAST_REPAIR_BUDGET << __builtin_ctz(bits);
    return budget < fuzz_syntax.search_budget ? budget : fuzz_syntax.search_budget;
}

injection_range injections_for(fuzz_input input) {
    if (driver_is_thorough()) {
        return (injection_range){0, INJECTION_COUNT};
    }
    /* The shift favours low numbers: every input makes the first allocations, and few the later. */
    const uint32_t bits = (uint32_t)(input.hash >> 32);
    const uint32_t chosen = (bits >> 8) % INJECTION_COUNT >> (bits >> 16) % 3;
    return (injection_range){chosen, chosen + (bits % INPUTS_PER_INJECTION == 0)};
}
