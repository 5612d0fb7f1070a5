/* Peers join a workload as it is: one that cannot do all of its work is left out, and costs the
 * others no file. */
#include "harness/speed/workload.h"

#include "harness/session/equality.h"
#include "harness/session/parsing.h"
#include "harness/system/output.h"
#include "harness/system/progress.h"

#include <math.h>

enum {
    TRIAL_BYTES = 2 << 20,
    TRIAL_ROUNDS = 5,
    MOST_CUTS = 8,    /* files, and places in each */
    LONGEST_CUT = 500 /* tokens */
};

typedef struct examination {
    benchmark *bench;
    const workload *load;
    const peer_build *build;
    pass work;
    const pm_request *document;
    bool has_scanned;
    double seconds;
} examination;

static void scan_document(void *context) {
    examination *self = context;
    self->has_scanned =
        self->build->scanner->scan(self->document->text, self->document->length, self->work.scan);
}

static const char *line_of(pm_pool *pool, const pm_request *document, pm_offset offset) {
    uint32_t line = 1;
    for (pm_offset at = 0; at < PM_MIN(offset, document->length); at++) {
        line += document->text[at] == '\n';
    }
    return pm_format(pool, "line %u", line);
}

/* NULL, or what it did wrong, ready for the file's name. */
static const char *check_scan(examination *self) {
    pm_pool *pool = self->bench->pool;
    const pm_request *document = self->document;
    const char *crash = backend_guard(&self->build->who, document->length, scan_document, self);
    if (crash != NULL || !self->has_scanned) {
        return pm_format(pool, "%s on", crash != NULL ? crash : "runs out of memory");
    }
    const pm_scan *scan = self->work.scan;
    if (scan->errors.count > 0) {
        return pm_format(pool, "says \"%s\" on", pm_errors_message(&scan->errors, 0));
    }
    const uint32_t first = first_different_token(document->tokens, &scan->tokens);
    return first == NO_DIFFERENCE
               ? NULL
               : pm_format(
                     pool, "gives other tokens at %s of",
                     line_of(
                         pool, document,
                         document->tokens->offsets[PM_MIN(first, document->tokens->count - 1)]));
}

static const char *check_parse(const examination *self) {
    pm_pool *pool = self->bench->pool;
    const parse_outcome outcome =
        backend_parse(pool, &self->build->who, self->document, self->work.result);
    if (outcome.crash != NULL) {
        return pm_format(pool, "%s on", outcome.crash);
    }
    return outcome.verdict == PM_ACCEPTED
               ? NULL
               : pm_format(pool, "says \"%s\" on",
                           pm_errors_message(&self->work.result->errors, 0));
}

/* Accepting valid files proves little, so it must also reject their beginnings where we do. */
static const char *check_cuts(const examination *self, pm_pool *scratch) {
    const benchmark *bench = self->bench;
    const pm_tokens *tokens = self->document->tokens;
    const pm_token_index first = PM_MIN(tokens->count / 2, LONGEST_CUT);
    for (pm_token_index last = first; last < PM_MIN(first + MOST_CUTS, tokens->count); last++) {
        const pm_offset end = tokens->offsets[last];
        const pm_source cut = {.text = pm_copy_string(scratch, self->document->text, end),
                               .length = end};
        scan_source(scratch, bench->run->scanner, &cut, self->work.scan);
        const pm_request request = session_request(bench->run, &cut, self->work.scan);
        if (backend_parse(scratch, bench->referee, &request, self->work.result).verdict ==
                PM_REJECTED &&
            backend_parse(scratch, &self->build->who, &request, self->work.result).verdict ==
                PM_ACCEPTED) {
            return "accepts an unfinished beginning of";
        }
    }
    return NULL;
}

static const char *check_all(examination *self, pm_pool *scratch) {
    const document_list documents = self->load->documents;
    for (uint32_t i = 0; i < documents.count; i++) {
        self->document = &documents.items[i];
        const bool scans = self->work.stage == STAGE_SCAN;
        const char *fault = scans ? check_scan(self) : check_parse(self);
        if (fault == NULL && !scans && i < MOST_CUTS) {
            fault = check_cuts(self, scratch);
        }
        if (fault != NULL) {
            return pm_format(self->bench->pool, "it %s %s", fault, self->load->paths.items[i]);
        }
    }
    return NULL;
}

static void time_trial(void *context) {
    examination *self = context;
    self->seconds = fmin(self->seconds, pass_time(&self->work, 1));
}

static document_list trial_documents(document_list all) {
    document_list some = {all.items, 0, 0};
    for (size_t bytes = 0; some.count < all.count && bytes < TRIAL_BYTES; some.count++) {
        bytes += all.items[some.count].length;
    }
    return some;
}

/* The fastest build that does the work right; otherwise NULL, and the reason. */
static const peer_build *choose_build(benchmark *bench, const workload *load, const peer *candidate,
                                      const char **reason) {
    pm_pool *scratch = pm_pool_child(bench->pool);
    pass work = {candidate->stage, trial_documents(load->documents), .scan = scan_new(scratch),
                 .result = result_new(scratch)};
    PM_VECTOR(examination) passed = {0};
    *reason = candidate->obstacle;
    for (uint32_t i = 0; i < candidate->builds.count; i++) {
        const peer_build *build = &candidate->builds.items[i];
        work.scanner = build->scanner;
        work.backend = build->who.backend;
        examination next = {bench, load, build, work, .seconds = INFINITY};
        *reason = check_all(&next, scratch);
        if (*reason == NULL) {
            PM_PUSH(scratch, &passed, next);
        }
    }
    for (uint32_t trial = 0; passed.count > 1 && trial < TRIAL_ROUNDS * passed.count; trial++) {
        examination *next = &passed.items[trial % passed.count];
        backend_guard(&next->build->who, load->bytes, time_trial, next);
    }
    const examination *best = NULL;
    for (uint32_t i = 0; i < passed.count; i++) {
        if (best == NULL || passed.items[i].seconds < best->seconds) {
            best = &passed.items[i];
        }
    }
    const peer_build *chosen = best != NULL ? best->build : NULL;
    pm_pool_delete(scratch);
    return chosen;
}

static json_t *describe(pm_pool *pool, const peer *candidate, const peer_build *chosen,
                        const char *reason) {
    json_t *row =
        json_pack("{ss ss}", "name", candidate->name, "stage", stage_name(candidate->stage));
    if (chosen == NULL) {
        if (candidate->builds.count > 0 && candidate->differences.count > 0) {
            reason = pm_format(pool, "%s; for it, %s", reason, candidate->differences.items[0]);
        }
        json_object_set_new(row, "left_out", json_of_text(reason));
        return row;
    }
    const build_sizes sizes = chosen->who.sizes;
    json_object_update_new(row, json_pack("{sn so ss sI sI}", "left_out", "version",
                                          json_of_text(chosen->who.peer), "options",
                                          chosen->options, "code_bytes", (json_int_t)sizes.code,
                                          "data_bytes", (json_int_t)sizes.data));
    return row;
}

/* The limit for anything that reads the text and writes as much. Any buffer of the scan will do. */
static bool copy_text(const char *text, uint32_t length, pm_scan *scan) {
    pm_errors *buffer = &scan->errors;
    char *copy = pm_reserve(&scan->allocator, buffer->messages, &buffer->messages_capacity,
                            (size_t)length + 1, 1);
    if (copy != NULL) {
        buffer->messages = memcpy(copy, text, length);
    }
    return copy != NULL;
}

void workload_add_peers(benchmark *bench, workload *self) {
    static const pm_scanner copier = {.name = "memcpy", .scan = copy_text};
    if (bench->peers.count == 0 || self->documents.count == 0) {
        return;
    }
    progress_begin("checking the peers' results, and choosing their fastest options");
    for (uint32_t i = 0; i < bench->peers.count; i++) {
        const peer *candidate = &bench->peers.items[i];
        const char *reason = NULL;
        const peer_build *chosen = choose_build(bench, self, candidate, &reason);
        json_array_append_new(self->peers, describe(bench->pool, candidate, chosen, reason));
        if (chosen != NULL) {
            PM_PUSH(bench->pool, &self->references,
                    (reference){candidate->name, "peer", candidate->stage, chosen->scanner,
                                &chosen->who});
        }
        progress_update((i + 1.0) / bench->peers.count);
    }
    PM_PUSH(bench->pool, &self->references,
            (reference){copier.name, "limit", STAGE_SCAN, &copier, NULL});
    progress_end();
}
