#include "harness/recovery/candidate.h"

#include "harness/session/parsing.h"

#include <math.h>
#include <time.h>

candidate_list candidates_of(pm_pool *pool, const session *run, const session_backend *referee,
                             bool with_controls) {
    candidate_list candidates = {0};
    for (uint32_t i = 0; i < run->backends.count; i++) {
        const session_backend *parser = &run->backends.items[i];
        PM_PUSH(pool, &candidates, (candidate){parser->name, CANDIDATE_BACKEND, parser});
    }
    if (with_controls) {
        PM_PUSH(pool, &candidates, (candidate){"control-stop", CANDIDATE_STOP, referee});
        PM_PUSH(pool, &candidates, (candidate){"control-skip", CANDIDATE_SKIP, referee});
    }
    return candidates;
}

/* This thread's alone, so that other jobs and other programs do not count. */
static double processor_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static pm_request request_for(const session *run, const scanned_file *file,
                              const pm_token_model *model) {
    pm_request request = session_request(run, &file->source, file->scan);
    request.build_tree = true;
    request.model = model;
    return request;
}

/* Every message counts, so there is no cap on them. */
static pm_result *uncapped_result(pm_pool *pool) {
    pm_result *result = result_new(pool);
    result->errors.limit = 0;
    return result;
}

/* The referee parses what precedes the error, as if the file ended there. */
static void skip_to_end(pm_pool *pool, const candidate *self, pm_request request,
                        pm_token_index error, pm_result *result) {
    pm_tokens prefix = *request.tokens;
    const pm_token_index end = prefix.count - 1;
    prefix.count = error + 1;
    prefix.kinds = pm_pool_copy(pool, prefix.kinds, prefix.count, sizeof *prefix.kinds);
    prefix.kinds[error] = request.tokens->kinds[end];
    request.tokens = &prefix;
    backend_parse(pool, self->parser, &request, result);
    pm_errors_clear(&result->errors);
    for (pm_token_index token = error; token < end; token++) {
        pm_result_add_edit(result, PM_EDIT_DELETE, token, 0);
    }
}

static void run_control(pm_pool *pool, const candidate *self, const judge *referee,
                        const scanned_file *broken, const pm_request *request, pm_result *result) {
    const pm_token_index error =
        judge_parse(pool, referee, &broken->source, request->tokens).first_error;
    if (self->role == CANDIDATE_SKIP) {
        skip_to_end(pool, self, *request, error, result);
    }
    pm_result_add_error(result, error, file_token_start(broken, error), "syntax error");
    if (result->out_of_memory) {
        pm_pool_exhausted(pool);
    }
}

static void parse_original(pm_pool *pool, const candidate *self, const pm_request *request,
                           trial *done) {
    pm_result *result = result_new(pool);
    const parse_outcome outcome = backend_parse(pool, self->parser, request, result);
    if (outcome.crash != NULL) {
        done->crash = pm_format(pool, "%s, on the fixed file", outcome.crash);
    } else if (outcome.verdict != PM_ACCEPTED) {
        done->rejects_original = true;
    } else if (result->tree.count > 0) {
        done->original = &result->tree;
    }
}

/* A parser that names only lines is right if it names the line of the first error. */
static void place_within_line(pm_pool *pool, const judge *referee, const scanned_file *broken,
                              const pm_request *request, pm_errors *errors) {
    const pm_token_index token =
        judge_parse(pool, referee, &broken->source, request->tokens).first_error;
    const pm_offset said = errors->items[0].offset;
    const pm_offset real = token != PM_NO_TOKEN ? file_token_start(broken, token) : 0;
    if (real <= said || memchr(request->text + said, '\n', real - said) != NULL) {
        return;
    }
    for (uint32_t i = 0; i < errors->count && errors->items[i].offset == said; i++) {
        errors->items[i].token = token;
        errors->items[i].offset = real;
    }
}

trial candidate_try(pm_pool *pool, const candidate *self, const session *run, const case_set *set,
                    const study_case *subject, const pm_token_model *model) {
    const pm_request request = request_for(run, &subject->pair.broken, model);
    pm_result *result = uncapped_result(pool);
    trial done = {.verdict = PM_REJECTED, .result = result, .seconds = NAN};
    if (self->role == CANDIDATE_BACKEND) {
        const double start = processor_seconds();
        const parse_outcome outcome = backend_parse(pool, self->parser, &request, result);
        /* Our clock does not see another process. */
        const bool is_apart = self->parser->command != NULL || self->parser->isolation != NULL;
        done.seconds = is_apart ? NAN : processor_seconds() - start;
        if (result->precision == PM_PLACES_LINES && result->errors.count > 0) {
            place_within_line(pool, &set->judge, &subject->pair.broken, &request, &result->errors);
        }
        done.traits = self->parser->backend->traits;
        done.verdict = outcome.verdict;
        done.crash = outcome.crash;
    } else {
        run_control(pool, self, &set->judge, &subject->pair.broken, &request, result);
        done.traits = PM_BUILDS_TREE | (self->role == CANDIDATE_SKIP ? PM_RECOVERS : 0);
    }
    if (set->has_truth && done.crash == NULL) {
        const pm_request original = request_for(run, &subject->pair.fixed, model);
        parse_original(pool, self, &original, &done);
    }
    return done;
}
