#include "harness/session/parsing.h"

#include "harness/foreign/beyond_syntax.h"
#include "harness/foreign/isolation.h"
#include "harness/session/plugin_guard.h"

#include <pthread.h>

static void release_scan(void *scan) {
    pm_scan_release(scan);
}

static void release_result(void *result) {
    pm_result_release(result);
}

pm_scan *scan_new(pm_pool *pool) {
    pm_scan *scan = PM_NEW(pool, pm_scan);
    pm_pool_on_delete(pool, release_scan, scan);
    return scan;
}

pm_result *result_new(pm_pool *pool) {
    pm_result *result = PM_NEW(pool, pm_result);
    pm_pool_on_delete(pool, release_result, result);
    return result;
}

void scan_source(pm_pool *pool, const pm_scanner *scanner, const pm_source *source, pm_scan *scan) {
    if (!scanner->scan(source->text, source->length, scan)) {
        pm_pool_exhausted(pool);
    }
}

/* The first token that ends after the offset; end of file if there is none. */
static pm_token_index token_at(const pm_tokens *tokens, pm_offset offset) {
    pm_token_index low = 0;
    for (pm_token_index high = tokens->count - 1; low < high;) {
        const pm_token_index middle = low + (high - low) / 2;
        if (tokens->offsets[middle] + tokens->lengths[middle] > offset) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return low;
}

static bool tree_is_sound(const pm_request *request, const pm_tree *tree) {
    for (pm_node_index index = 0; index < tree->count; index++) {
        const pm_node node = tree->nodes[index];
        if (node.symbol >= request->vocabulary->symbol_count) {
            return false;
        }
        if (node.symbol < request->vocabulary->terminal_count) {
            if (node.link != PM_NO_TOKEN && node.link >= request->tokens->count) {
                return false;
            }
            continue;
        }
        /* Stepping from child to child must land exactly on the subtree's start. */
        pm_node_index end = index;
        while (end > node.link) {
            const pm_node child = tree->nodes[end - 1];
            end = child.symbol < request->vocabulary->terminal_count ? end - 1 : child.link;
        }
        if (end != node.link) {
            return false;
        }
    }
    return true;
}

/* Everything downstream indexes with what a back end returns. */
static const char *check_plugin_result(const pm_request *request, pm_verdict verdict,
                                       pm_result *result) {
    if ((unsigned)verdict > PM_CRASHED) {
        return "returned something that is not a pm_verdict";
    }
    if (verdict == PM_ACCEPTED && result->errors.count > 0) {
        return "accepted the input, yet reported an error";
    }
    if (verdict != PM_ACCEPTED && result->errors.count == 0) {
        pm_result_add_error(result, PM_NO_TOKEN, request->length, "rejected, without saying where");
        result->precision = PM_PLACES_UNKNOWN;
    }
    for (uint32_t i = 0; i < result->errors.count; i++) {
        pm_error *error = &result->errors.items[i];
        if (error->offset > request->length ||
            (error->token != PM_NO_TOKEN && error->token >= request->tokens->count)) {
            return "reported an error outside the input";
        }
        error->token =
            error->token == PM_NO_TOKEN ? token_at(request->tokens, error->offset) : error->token;
    }
    for (uint32_t i = 0; i < result->retypings.count; i++) {
        const pm_retyping *typed = &result->retypings.items[i];
        if (typed->first >= typed->end || typed->end >= request->tokens->count ||
            typed->length > PM_RETYPING_BYTES) {
            return "reported a retyping outside the input";
        }
    }
    for (uint32_t i = 0; i < result->edits.count; i++) {
        const pm_edit *edit = &result->edits.items[i];
        if ((unsigned)edit->kind > PM_EDIT_POP || edit->token >= request->tokens->count ||
            (edit->kind == PM_EDIT_INSERT &&
             edit->inserted >= request->vocabulary->terminal_count)) {
            return "reported an edit outside the input or the language";
        }
    }
    return tree_is_sound(request, &result->tree) ? NULL : "built a malformed tree";
}

const char *backend_guard(const session_backend *self, size_t input_bytes,
                          void (*job)(void *context), void *context) {
    if ((self->plugin_path != NULL && self->command == NULL) || self->has_actions) {
        return plugin_guard_call(self->backend, input_bytes, job, context);
    }
    job(context);
    return NULL;
}

typedef struct parse_call {
    const session_backend *who;
    const pm_request *request;
    pm_result *result;
    pm_verdict verdict;
} parse_call;

static void call_backend(void *context) {
    parse_call *call = context;
    const session_backend *who = call->who;
    call->verdict = who->isolation != NULL
                        ? isolated_parse(&(isolation){.seconds = who->timeout_seconds},
                                         who->pristine, call->request, call->result)
                        : who->backend->parse(call->request, call->result);
}

/* Callers keep the words of a crash beyond any pool. There are few distinct ones. */
static const char *lasting_copy(const char *words) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static char kept[32][200];
    pthread_mutex_lock(&lock);
    size_t i = 0;
    while (i < PM_COUNT_OF(kept) && kept[i][0] != '\0' &&
           strncmp(kept[i], words, sizeof kept[i] - 1) != 0) {
        i++;
    }
    if (i < PM_COUNT_OF(kept) && kept[i][0] == '\0') {
        strncpy(kept[i], words, sizeof kept[i] - 1);
    }
    pthread_mutex_unlock(&lock);
    return i < PM_COUNT_OF(kept) ? kept[i] : "crashed";
}

static parse_outcome outcome_of(pm_pool *pool, const parse_call *call, const char *crash) {
    pm_result *result = call->result;
    parse_outcome outcome = {.verdict = call->verdict, .crash = crash};
    if (outcome.crash == NULL && call->verdict == PM_CRASHED) {
        outcome.crash = result->errors.count > 0
                            ? lasting_copy(pm_errors_message(&result->errors, 0))
                            : "crashed";
    } else if (outcome.crash == NULL && call->who->plugin_path != NULL) {
        outcome.is_beyond_syntax =
            is_beyond_syntax(call->verdict, &result->errors, call->who->beyond_syntax);
        outcome.verdict = outcome.is_beyond_syntax ? PM_REJECTED : call->verdict;
        outcome.crash = check_plugin_result(call->request, outcome.verdict, result);
    }
    if (outcome.crash != NULL) {
        pm_result_clear(result);
        outcome = (parse_outcome){PM_REJECTED, .crash = outcome.crash};
    }
    if (outcome.verdict == PM_OUT_OF_MEMORY || result->out_of_memory) {
        pm_pool_exhausted(pool);
    }
    return outcome;
}

parse_outcome backend_parse_unguarded(pm_pool *pool, const session_backend *self,
                                      const pm_request *request, pm_result *result) {
    pm_result_clear(result);
    parse_call call = {self, request, result, PM_REJECTED};
    call_backend(&call);
    return outcome_of(pool, &call, NULL);
}

parse_outcome backend_parse(pm_pool *pool, const session_backend *self, const pm_request *request,
                            pm_result *result) {
    if (self->isolation != NULL) {
        return backend_parse_unguarded(pool, self, request, result);
    }
    pm_result_clear(result);
    parse_call call = {self, request, result, PM_REJECTED};
    const char *crash = backend_guard(self, request->length, call_backend, &call);
    return outcome_of(pool, &call, crash);
}

bool parse_has_tree(const session_backend *by, parse_outcome outcome) {
    const uint32_t traits = by->backend->traits;
    return outcome.crash == NULL && (traits & PM_BUILDS_TREE) != 0 &&
           (outcome.verdict == PM_ACCEPTED ||
            (outcome.verdict == PM_REJECTED && (traits & PM_RECOVERS) != 0));
}

bool source_is_valid(pm_pool *pool, const session *run, const session_backend *referee,
                     const pm_source *source) {
    pm_pool *scratch = pm_pool_child(pool);
    pm_scan *scan = scan_new(scratch);
    pm_result *result = result_new(scratch);
    scan->errors.limit = result->errors.limit = 1;
    scan_source(scratch, run->scanner, source, scan);
    const pm_request request = session_request(run, source, scan);
    const bool is_valid = scan->errors.count == 0 &&
                          backend_parse(scratch, referee, &request, result).verdict == PM_ACCEPTED;
    pm_pool_delete(scratch);
    return is_valid;
}

static void add_error(const pm_source *source, const pm_errors *errors, uint32_t index,
                      pm_diagnostics *diagnostics) {
    pm_diagnose(diagnostics, PM_ERROR, (pm_place){source, errors->items[index].offset}, "%s",
                pm_errors_message(errors, index));
}

void collect_errors(const pm_source *source, const pm_scan *scan, const session_backend *by,
                    const pm_result *result, pm_diagnostics *diagnostics) {
    const pm_errors none = {0};
    const uint32_t traits = by != NULL ? by->backend->traits : PM_RECOVERS;
    const pm_errors *lexical = (traits & PM_READS_TEXT) != 0 ? &none : &scan->errors;
    const pm_errors *syntax = result != NULL ? &result->errors : &none;
    uint32_t next = 0;
    for (uint32_t i = 0; i < syntax->count; i++) {
        const pm_error *error = &syntax->items[i];
        while (next < lexical->count && lexical->items[next].offset <= error->offset) {
            add_error(source, lexical, next++, diagnostics);
        }
        if (next == 0 || lexical->items[next - 1].offset != error->offset) {
            add_error(source, syntax, i, diagnostics);
        }
    }
    while (next < lexical->count && (syntax->count == 0 || (traits & PM_RECOVERS) != 0)) {
        add_error(source, lexical, next++, diagnostics);
    }
}
