/* Compares every scanner and back end with the referee before timing, so that a fast but wrong
 * result never gets into a table. */
#include "harness/speed/workload.h"

#include "glr/tables.h"
#include "harness/session/equality.h"
#include "harness/session/parsing.h"
#include "reports/record/record.h"
#include "reports/render/words.h"

typedef enum fault {
    FAULT_NONE,
    FAULT_TREE,    /* accepted, with another tree */
    FAULT_LIMIT,   /* no verdict */
    FAULT_MEANING, /* rejected for a reason beyond syntax */
    FAULT_VERDICT, /* rejected */
    FAULT_CRASH,
    FAULT_COUNT
} fault;

typedef struct checker {
    benchmark *bench;
    source_list sources;
    pm_scan *scan;
    pm_scan *other_scan;
    pm_result *expected;
    pm_result *result;
    fault *faults;            /* per back end, per source */
    const char **first_words; /* per back end, per fault: what it said or did the first time */
} checker;

static fault *faults_of(const checker *self, uint32_t backend_index) {
    return self->faults + (size_t)backend_index * self->sources.count;
}

static bool scans_alike(checker *self, const pm_scanner *scanner, const pm_source *source,
                        pm_instruction_set ceiling) {
    self->other_scan->ceiling = ceiling;
    scan_source(self->bench->pool, scanner, source, self->other_scan);
    return self->other_scan->errors.count == 0 &&
           first_different_token(&self->scan->tokens, &self->other_scan->tokens) == NO_DIFFERENCE;
}

static void check_scanners(checker *self, const pm_source *source, workload *load) {
    benchmark *bench = self->bench;
    for (uint32_t i = 0; i < session_scanner_count(bench->run); i++) {
        if (!load->times_scanner[i]) {
            continue;
        }
        const pm_scanner *scanner = bench->scanners[i].scanner;
        bool is_right = scans_alike(self, scanner, source, bench->run->instructions);
        bench->vector_path = PM_MAX(bench->vector_path, self->other_scan->used);
        if (is_right && self->other_scan->used > PM_INSTRUCTIONS_AVX2) {
            load->avx2_scanner = scanner->name;
            is_right = scans_alike(self, scanner, source, PM_INSTRUCTIONS_AVX2);
        }
        if (!is_right) {
            load->times_scanner[i] = false;
            benchmark_mismatch(bench, scanner->name, source->path,
                               pm_format(bench->pool,
                                         "gives other tokens than %s, and is not timed",
                                         bench->run->scanner->name),
                               false);
        }
    }
}

static fault try_parse(checker *self, const session_backend *who, pm_request request,
                       bool build_tree, const char **words) {
    request.build_tree = build_tree;
    const parse_outcome outcome = backend_parse(self->bench->pool, who, &request, self->result);
    if (outcome.crash != NULL) {
        *words = outcome.crash;
        return FAULT_CRASH;
    }
    if (outcome.verdict != PM_ACCEPTED) {
        const pm_errors *errors = &self->result->errors;
        *words = errors->count > 0 ? pm_errors_message(errors, 0) : "no message";
        return outcome.verdict == PM_LIMIT_REACHED ? FAULT_LIMIT
               : outcome.is_beyond_syntax          ? FAULT_MEANING
                                                   : FAULT_VERDICT;
    }
    const bool is_comparable = build_tree && self->expected->tree.count > 0;
    return is_comparable &&
                   first_different_node(&self->expected->tree, &self->result->tree) != NO_DIFFERENCE
               ? FAULT_TREE
               : FAULT_NONE;
}

static void check_backends(checker *self, uint32_t source_index, const workload *load) {
    const benchmark *bench = self->bench;
    pm_request request =
        session_request(bench->run, &self->sources.items[source_index], self->scan);
    request.build_tree = (bench->stages & STAGE_BIT(STAGE_TREE)) != 0;
    if (backend_parse(bench->pool, bench->referee, &request, self->expected).verdict !=
        PM_ACCEPTED) {
        pm_result_clear(self->expected);
    }
    for (uint32_t i = 0; i < bench->run->backends.count; i++) {
        const char **first_words = self->first_words + i * FAULT_COUNT;
        if (load->backend_stages[i] == 0 || first_words[FAULT_CRASH] != NULL) {
            continue;
        }
        const session_backend *who = &bench->run->backends.items[i];
        const char *words = "";
        fault found = try_parse(self, who, request, false, &words);
        if (found == FAULT_NONE && (load->backend_stages[i] & STAGE_BIT(STAGE_TREE)) != 0) {
            found = try_parse(self, who, request, true, &words);
        }
        faults_of(self, i)[source_index] = found;
        if (first_words[found] == NULL) {
            first_words[found] = pm_format(bench->pool, "%s", words);
        }
    }
}

static const char *describe_fault(pm_pool *pool, fault kind, uint32_t count, const char *words,
                                  const char *referee) {
    const char *inputs = words_count(pool, count, "valid input");
    switch (kind) {
    case FAULT_TREE:
        return pm_format(pool, "builds another tree than %s for %s", referee, inputs);
    case FAULT_LIMIT:
        return pm_format(pool, "reaches a limit on %s (%s)", inputs, words);
    case FAULT_MEANING:
        return pm_format(pool, "refuses %s for a reason beyond syntax (%s)", inputs, words);
    case FAULT_VERDICT:
        return pm_format(pool, "rejects %s (%s)", inputs, words);
    default:
        return pm_format(pool, "%s on a valid input", words);
    }
}

static bool has_own_trees(const benchmark *bench, const session_backend *who) {
    return who->strategy != NULL && (who->strategy->traits & PM_GENERAL) != 0 &&
           pm_glr_may_choose_other_trees(bench->run->lang->generator);
}

static void report_faults(const checker *self, uint32_t backend_index, fault kind,
                          const char *consequence) {
    benchmark *bench = self->bench;
    const session_backend *who = &bench->run->backends.items[backend_index];
    const char *first_file = NULL;
    uint32_t count = 0;
    for (uint32_t i = 0; i < self->sources.count; i++) {
        if (faults_of(self, backend_index)[i] == kind && count++ == 0) {
            first_file = self->sources.items[i].path;
        }
    }
    if (count == 0) {
        return;
    }
    const char *what =
        describe_fault(bench->pool, kind, count,
                       self->first_words[backend_index * FAULT_COUNT + kind], bench->referee->name);
    if (kind == FAULT_LIMIT || kind == FAULT_MEANING) {
        benchmark_note(bench, "%s %s, %s. The first is %s.", who->name, what, consequence,
                       first_file);
        return;
    }
    const bool are_exact =
        who->fit.level == PM_FIT_EXACT && bench->referee->fit.level == PM_FIT_EXACT;
    const bool is_free_choice =
        kind == FAULT_TREE && (has_own_trees(bench, who) || has_own_trees(bench, bench->referee));
    benchmark_mismatch(bench, who->name, first_file,
                       pm_format(bench->pool, "%s, %s", what, consequence),
                       is_free_choice || (kind != FAULT_CRASH && !are_exact));
}

/* A back end that fails on a few files costs everyone those files; one that fails on most of the
 * input is left out itself. */
static void settle_backend(const checker *self, uint32_t index, workload *load, bool *is_dropped) {
    const fault *faults = faults_of(self, index);
    size_t bytes[FAULT_COUNT] = {0};
    for (uint32_t i = 0; i < self->sources.count; i++) {
        bytes[faults[i]] += (size_t)self->sources.items[i].length + 1;
    }
    const bool is_out =
        bytes[FAULT_CRASH] > 0 || bytes[FAULT_LIMIT] + bytes[FAULT_MEANING] + bytes[FAULT_VERDICT] >
                                      bytes[FAULT_NONE] + bytes[FAULT_TREE];
    if (is_out) {
        load->backend_stages[index] = 0;
    } else if (bytes[FAULT_TREE] > 0) {
        load->backend_stages[index] &= ~STAGE_BIT(STAGE_TREE);
    }
    for (uint32_t i = 0; i < self->sources.count && !is_out; i++) {
        is_dropped[i] = is_dropped[i] || faults[i] >= FAULT_LIMIT;
    }
    for (fault kind = FAULT_TREE; kind < FAULT_COUNT; kind++) {
        report_faults(self, index, kind,
                      is_out               ? "so it is not timed"
                      : kind == FAULT_TREE ? "so it is not timed with a tree"
                                           : "so nothing is timed on those");
    }
}

static const pm_tokens *keep_tokens(pm_pool *pool, const pm_tokens *tokens) {
    pm_tokens *copy = PM_NEW(pool, pm_tokens);
    const uint32_t count = tokens->count;
    *copy = (pm_tokens){pm_pool_copy(pool, tokens->kinds, count, sizeof *tokens->kinds),
                        pm_pool_copy(pool, tokens->offsets, count, sizeof *tokens->offsets),
                        pm_pool_copy(pool, tokens->lengths, count, sizeof *tokens->lengths), count,
                        count};
    return copy;
}

static workload empty_workload(const benchmark *bench, const char *kind) {
    const backend_list backends = bench->run->backends;
    workload load = {.kind = kind,
                     .peers = json_in_pool(bench->pool, json_array()),
                     .times_scanner =
                         PM_NEW_ARRAY(bench->pool, bool, session_scanner_count(bench->run)),
                     .backend_stages = PM_NEW_ARRAY(bench->pool, stage_set, backends.count)};
    for (uint32_t i = 0; i < session_scanner_count(bench->run); i++) {
        load.times_scanner[i] = (bench->stages & STAGE_BIT(STAGE_SCAN)) != 0;
    }
    for (uint32_t i = 0; i < backends.count; i++) {
        for (stage each = STAGE_PARSE; each < STAGE_COUNT; each++) {
            if (stage_applies(each, backends.items[i].backend) && !backends.items[i].is_untimed) {
                load.backend_stages[i] |= STAGE_BIT(each) & bench->stages;
            }
        }
    }
    return load;
}

workload workload_check(benchmark *bench, const char *kind, source_list valid) {
    pm_pool *scratch = pm_pool_child(bench->pool);
    const uint32_t backend_count = bench->run->backends.count;
    checker self = {bench,
                    valid,
                    scan_new(scratch),
                    scan_new(scratch),
                    result_new(scratch),
                    result_new(scratch),
                    PM_NEW_ARRAY(scratch, fault, (size_t)backend_count * valid.count),
                    PM_NEW_ARRAY(scratch, const char *, backend_count *FAULT_COUNT)};
    workload load = empty_workload(bench, kind);
    pm_request *requests = PM_NEW_ARRAY(scratch, pm_request, valid.count);
    for (uint32_t i = 0; i < valid.count; i++) {
        scan_source(scratch, bench->run->scanner, &valid.items[i], self.scan);
        check_scanners(&self, &valid.items[i], &load);
        check_backends(&self, i, &load);
        requests[i] = session_request(bench->run, &valid.items[i], self.scan);
        requests[i].tokens = keep_tokens(bench->pool, &self.scan->tokens);
    }
    bool *is_dropped = PM_NEW_ARRAY(scratch, bool, valid.count);
    for (uint32_t i = 0; i < backend_count; i++) {
        settle_backend(&self, i, &load, is_dropped);
    }
    for (uint32_t i = 0; i < valid.count; i++) {
        if (!is_dropped[i]) {
            PM_PUSH(bench->pool, &load.documents, requests[i]);
            PM_PUSH(bench->pool, &load.paths, valid.items[i].path);
            load.bytes += requests[i].length;
            load.tokens += requests[i].tokens->count;
        }
    }
    pm_pool_delete(scratch);
    return load;
}
